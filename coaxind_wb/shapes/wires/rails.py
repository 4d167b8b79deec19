"""The centre line of a wire with corners, from the edges that run along it from an end face."""

from __future__ import annotations

import math

import numpy as np
import Part

from coaxind.constants import Array

from .trace import Trace, bends, distances, edge_points, smooth, unit

_MOST_CORNERS = 16
_MOST_END_FACES = 4


def cornered_trace(shape: Part.Shape) -> Trace | None:
    if len(shape.Solids) != 1:
        return None
    ends = sorted(filter(_may_be_an_end, shape.Faces), key=lambda face: face.Area)
    if not ends:
        return None
    leaving: dict[int, list[tuple[int, Part.Edge]]] = {}
    for edge in shape.Edges:
        if len(keys := [vertex.hashCode() for vertex in edge.Vertexes]) == 2:
            leaving.setdefault(keys[0], []).append((keys[1], edge))
            leaving.setdefault(keys[1], []).append((keys[0], edge))
    for end in ends[:_MOST_END_FACES]:
        stretches = _stretches(end.OuterWire.Vertexes, leaving)
        followed = (len(stretches) + 1) * len(end.Vertexes)
        if stretches and followed == len(shape.Vertexes) and (trace := _trace(end, stretches)):
            return trace
    return None


def _may_be_an_end(face: Part.Face) -> bool:
    surface = face.Surface
    simple = isinstance(surface, Part.BSplineSurface) and surface.NbUPoles * surface.NbVPoles == 4
    if not (isinstance(surface, Part.Plane) or simple):
        return False
    edges = face.OuterWire.Edges
    return 3 <= len(edges) <= _MOST_CORNERS and any(
        math.isclose(edge.Length, math.dist(*(edge.Vertexes[k].Point for k in (0, -1))))
        for edge in edges
    )


def _stretches(
    start: list[Part.Vertex], leaving: dict[int, list[tuple[int, Part.Edge]]]
) -> list[list[Array]]:
    """For each stretch of the wire, the points of each corner's edge. Empty if the edges branch."""
    front, places = [vertex.hashCode() for vertex in start], [tuple(v.Point) for v in start]
    passed = set(front)
    stretches: list[list[Array]] = []
    while True:
        onward = [[way for way in leaving.get(key, ()) if way[0] not in passed] for key in front]
        if not any(onward):
            return stretches
        if any(len(ways) != 1 for ways in onward):
            return []
        rails = [edge_points(edge) for ((_, edge),) in onward]
        rails = [
            rail if math.dist(rail[0], place) < math.dist(rail[-1], place) else rail[::-1]
            for rail, place in zip(rails, places, strict=True)
        ]
        stretches.append(rails)
        front, places = [key for ((key, _),) in onward], [rail[-1] for rail in rails]
        passed.update(front)


def _trace(end: Part.Face, stretches: list[list[Array]]) -> Trace | None:
    if sum(bends(rails[0]).sum() for rails in stretches) < 1:
        return None
    first, *rest = map(_side_by_side, stretches)
    corners = np.concatenate([first, *(each[1:] for each in rest)])
    points = corners.mean(axis=1)
    heading = unit(smooth(first.mean(axis=1))(0, 1))
    slant = abs(float(heading @ tuple(end.normalAt(0, 0))))
    whole = Part.Face(end.OuterWire).Area if len(end.Wires) > 1 else end.Area
    bore = math.sqrt(max(whole - end.Area, 0) * slant / math.pi)
    # A hole of another shape is taken as a round one of its area.
    rims = sum(wire.Length for wire in end.Wires) - end.OuterWire.Length
    doubt = 0.02 * abs(rims / (2 * math.pi * bore) - 1) if bore else 0.0
    return Trace(points, 0.0, bore, corners - points[:, None], whole * slant, doubt=doubt)


def _side_by_side(rails: list[Array]) -> Array:
    """(n, corners, 3): the points of the first rail, and those of the others level with them."""
    lead = max(rails, key=len)
    reach = distances(lead)
    heading = unit(smooth(lead)(reach, 1))
    columns = []
    for rail in rails:
        curve, length = smooth(rail), distances(rail)[-1]
        along = reach * length / reach[-1]
        # Follow the ends' slant, which keeps the stations apart where an end is cut askew.
        slants = np.sum((rail[[0, -1]] - lead[[0, -1]]) * heading[[0, -1]], axis=1)
        ahead = np.interp(reach, reach[[0, -1]], slants)
        for _ in range(6):
            miss = np.sum((lead - curve(along)) * heading, axis=1) + ahead
            along = (along + miss * length / reach[-1]).clip(0, length)
        columns.append(curve(along))
    return np.stack(columns, axis=1)
