"""Which loose lines and arcs belong together as one section."""

from __future__ import annotations

from collections.abc import Sequence

import Part

from .preparation import connected


def outline_groups(shapes: Sequence[Part.Shape]) -> list[list[int]]:
    """The indices of the shapes that join end to end, each group with the outlines inside it."""
    wires = connected(Part.makeCompound(list(shapes))).Wires
    ends = {_key(edge): index for index, wire in enumerate(wires) for edge in wire.Edges}
    owners = [outermost(index, wires) for index in range(len(wires))]
    groups: list[tuple[set[int], list[int]]] = []
    for index, shape in enumerate(shapes):
        held = {owners[_wire_of(edge, wires, ends)] for edge in shape.Edges}
        met = [group for group in groups if group[0] & held]
        groups = [group for group in groups if not group[0] & held]
        members = sorted([index, *(each for group in met for each in group[1])])
        groups.append((held.union(*(group[0] for group in met)), members))
    return sorted(members for _, members in groups)


def is_loose(shape: Part.Shape) -> bool:
    """Whether it is only lines, and they enclose nothing by themselves."""
    if shape.isNull() or shape.Faces or not shape.Edges:
        return False
    return not all(wire.isClosed() for wire in connected(shape).Wires)


def _key(edge: Part.Edge) -> tuple[float, ...]:
    return tuple(round(x, 5) for x in edge.CenterOfMass)


def _wire_of(edge: Part.Edge, wires: list[Part.Wire], known: dict[tuple[float, ...], int]) -> int:
    if not isinstance(edge.Curve, Part.Line) or _key(edge) not in known:  # circles share centres
        middle = Part.Vertex(edge.valueAt((edge.FirstParameter + edge.LastParameter) / 2))
        near = [n for n, w in enumerate(wires) if w.BoundBox.intersect(edge.BoundBox)]
        return min(near or range(len(wires)), key=lambda n: wires[n].distToShape(middle)[0])
    return known[_key(edge)]


def outermost(index: int, wires: list[Part.Wire]) -> int:
    """The outline of which this one is a hole, or else itself. An island is its own."""
    point = wires[index].Vertexes[0].Point
    around = [
        other
        for other, wire in enumerate(wires)
        if other != index
        and wires[index].isClosed()
        and wire.isClosed()
        and wire.BoundBox.DiagonalLength > wires[index].BoundBox.DiagonalLength
        and wire.BoundBox.intersect(wires[index].BoundBox)
        and wire.findPlane()
        and Part.Face(wire).isInside(point, 1e-6, True)
        and wire.distToShape(wires[index])[0] > 1e-6
    ]
    if len(around) % 2 == 0:
        return index
    return min(around, key=lambda other: wires[other].BoundBox.DiagonalLength)
