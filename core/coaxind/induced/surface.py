"""Nodes along the surface of a polygon, where its rings meet side by side."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..constants import Array
from .spacing import Spacing

SHARP = math.radians(25)
"""An outline that turns by more than this has a corner; by less, it draws a curve."""


@dataclass(frozen=True)
class Surface:
    """region: the polygon to cut. A finely drawn curve is redrawn through the nodes, equal in area.
    nodes, inward: points r + iz, and the step from each that goes one unit deeper.
    pitch: the distance from each node to the nearer of its neighbours.
    features: the outline's own; see Spacing.
    """

    region: shapely.Polygon
    features: Array
    nodes: Array
    inward: Array
    pitch: Array


def surface_of(region: shapely.Polygon, thickness: float, spacing: Spacing) -> Surface:
    region = shapely.geometry.polygon.orient(region.simplify(1e-9 * thickness))
    outlines = [
        np.array(ring.coords)[:-1] @ [1, 1j] for ring in (region.exterior, *region.interiors)
    ]
    r0, z0, r1, z1 = region.bounds
    span, edge = max(r1 - r0, z1 - z0), spacing.edge(thickness)
    features = np.vstack([_features(outline, edge, span) for outline in outlines])
    runs = [_runs(outline) for outline in outlines]
    nodes = [[_nodes(run, features, span, spacing) for run in ring] for ring in runs]
    # A thin wall cannot be redrawn with chords that stray far from it; those take more corners.
    for between in (1, 2, 4, 8, math.inf):
        drawn = [
            [_redrawn(run, at, between) for run, at in zip(ring, places, strict=True)]
            for ring, places in zip(runs, nodes, strict=True)
        ]
        rings = [np.concatenate([points[:-1] for points, _ in ring]) for ring in drawn]
        outer, *holes = (np.column_stack([ring.real, ring.imag]) for ring in rings)
        candidate = shapely.Polygon(outer, holes)
        if candidate.is_valid and outer[:, 0].min() >= 0:
            stray = shapely.hausdorff_distance(candidate.boundary, region.boundary)
            if stray < 0.15 * thickness / spacing.density:
                break
    found = [
        _node_steps(ring, np.concatenate([is_node[:-1] for _, is_node in pieces]))
        for ring, pieces in zip(rings, drawn, strict=True)
    ]
    return Surface(
        candidate, features, *(np.concatenate(each) for each in zip(*found, strict=True))
    )


def _turns(outline: Array) -> tuple[Array, Array]:
    """The angle that the outline turns through at each point, and the edge that leaves it."""
    edges = np.roll(outline, -1) - outline
    return np.angle(edges / np.roll(edges, 1)), edges


def _on_axis(points: Array) -> Array:
    return points.real <= 1e-9 * points.real.max()


def _features(outline: Array, edge: float, span: float) -> Array:
    """Rows (r, z, size): a curve's radius, or the width of the peak of current at a corner."""
    turns, edges = _turns(outline)
    lengths = np.abs(edges)
    shorter = np.minimum(lengths, np.roll(lengths, 1))
    radius = shorter / np.maximum(np.abs(turns), 1e-9)
    # Current crowds at a corner the more, the sharper it is; it avoids a hollow one.
    crowding = np.where(turns > 0, (math.pi / 2 / np.maximum(turns, SHARP)) ** 4, 8).clip(1)
    corner = np.minimum(edge * crowding, np.maximum(shorter, edge / 4))
    size = np.where(np.abs(turns) > SHARP, np.minimum(corner, span / 4), radius)
    size[_on_axis(outline)] = span / 3
    return np.column_stack([outline.real, outline.imag, np.minimum(size, span / 2)])


def _runs(outline: Array) -> list[Array]:
    """The stretches from corner to corner, with both ends."""
    turns, edges = _turns(outline)
    lengths = np.abs(edges)
    # Where a fillet meets a straight edge, the straight edge must stay as it is.
    uneven = np.abs(np.log(lengths / np.roll(lengths, 1))) > math.log(8)
    ends = np.flatnonzero((np.abs(turns) > SHARP) | _on_axis(outline) | uneven).tolist() or [0]
    twice = np.concatenate([outline, outline, outline[:1]])
    stops = [*ends[1:], ends[0] + len(outline)]
    return [twice[start : stop + 1] for start, stop in zip(ends, stops, strict=True)]


def _distances(run: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.abs(np.diff(run)))])


def _nodes(run: Array, features: Array, span: float, spacing: Spacing) -> Array:
    """Distances along a run at which rings meet."""
    along = _distances(run)
    if run.real.max() <= 1e-9 * span:
        return along[[0, -1]]

    def size(at: Array) -> Array:
        points = np.interp(at, along, run)
        return spacing.along(np.column_stack([points.real, points.imag]), features)

    return spacing.nodes(along[-1], size, least=6 if run[0] == run[-1] else 1)


def _redrawn(run: Array, at: Array, between: float) -> tuple[Array, Array]:
    """The run's points, `between` of them to a node if that is fewer, and which are nodes."""
    along = _distances(run)
    if (len(at) - 1) * between >= len(run) - 1 or len(at) < 3:
        nearest = along[np.abs(at[:, None] - along).argmin(axis=1)]
        steps = np.diff(at)
        room = np.minimum(np.append(steps, math.inf), np.insert(steps, 0, math.inf))
        at = np.where(np.abs(nearest - at) < 0.3 * room, nearest, at)
        places = np.union1d(along, at)
        return np.interp(places, along, run), np.isin(places, at)
    count = (len(at) - 1) * int(between) + 1
    places = np.interp(np.arange(count) / between, np.arange(len(at)), at)
    points = np.interp(places, along, run)
    # The area swept from the run's start is linear in the distance along each straight edge.
    swept = np.concatenate([[0], np.cumsum(_swept(run))])
    lost = np.diff(np.interp(places, along, swept)) - _swept(points)
    lost[[0, -1]] *= 2  # the ends stay, so their neighbours make up for all of those chords
    across = points[2:] - points[:-2]
    points[1:-1] -= 1j * across * (lost[1:] + lost[:-1]) / np.abs(across) ** 2
    return points, np.arange(count) % between == 0


def _swept(points: Array) -> Array:
    from_start = points - points[0]
    return (from_start[:-1].conj() * from_start[1:]).imag / 2


def _node_steps(outline: Array, is_node: Array) -> tuple[Array, Array, Array]:
    turns, edges = _turns(outline)
    inward = 1j * edges / np.abs(edges) * np.exp(-0.5j * turns) / np.cos(turns / 2).clip(0.2)
    nodes = outline[is_node]
    gaps = np.abs(np.roll(nodes, -1) - nodes)
    clear = ~_on_axis(outline)[is_node]
    return nodes[clear], inward[is_node][clear], np.minimum(gaps, np.roll(gaps, 1))[clear]
