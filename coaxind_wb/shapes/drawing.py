"""The sections in a flat drawing, among its centre lines, repeated lines and mirror images."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import FreeCAD as App
import numpy as np
import Part

from .outlines import outermost
from .preparation import JOINED, connected


def sections_of(shapes: Sequence[Part.Shape]) -> tuple[list[Part.Compound], int]:
    """Each closed outline with its holes, and the number of lines that are part of none."""
    drawn = [wire for shape in shapes for wire in shape.Wires if wire.isClosed()]
    held = {edge.hashCode() for wire in drawn for edge in wire.Edges}
    loose = [edge for shape in shapes for edge in shape.Edges if edge.hashCode() not in held]
    loops = _distinct([*drawn, *(Part.Wire(edge) for edge in loose if edge.isClosed())])
    lines = _distinct([edge for edge in loose if not edge.isClosed()])
    joined, branched = _without_loose_ends(lines)
    if joined:
        loops += _regions(joined) if branched else connected(Part.makeCompound(joined)).Wires
    groups: dict[int, list[Part.Wire]] = {}
    for index, wire in enumerate(loops):
        groups.setdefault(outermost(index, loops), []).append(wire)
    return list(map(Part.makeCompound, groups.values())), len(lines) - len(joined)


def without_mirror_images(sections: Sequence[Part.Compound]) -> list[Part.Compound]:
    """A drawing of the whole cut shows each ring twice, on both sides of the Y axis."""
    right = {_key(each) for each in sections if each.BoundBox.Center.x > 0}
    mirror = App.Vector(), App.Vector(1, 0, 0)
    return [s for s in sections if s.BoundBox.Center.x > 0 or _key(s.mirror(*mirror)) not in right]


def _key(shape: Part.Shape) -> tuple[float, ...]:
    box = shape.BoundBox
    middle = sum((e.CenterOfMass * e.Length for e in shape.Edges), App.Vector()) / shape.Length
    return tuple(round(each, 4) for each in (*middle, shape.Length, box.XLength, box.YLength))


def _distinct(shapes: Sequence[Part.Shape]) -> list[Part.Shape]:
    return list({_key(shape): shape for shape in shapes if shape.Length > 0}.values())


def _without_loose_ends(lines: list[Part.Edge]) -> tuple[list[Part.Edge], bool]:
    """The lines that meet others at both ends, and whether three of them meet anywhere."""
    from scipy.spatial import KDTree

    if not lines:
        return [], False
    ends = np.array([tuple(edge.Vertexes[k].Point) for edge in lines for k in (0, -1)])
    near = KDTree(ends).query_ball_point(ends, JOINED * np.linalg.norm(np.ptp(ends, axis=0)))
    nodes = np.reshape([min(each) for each in near], (-1, 2)).tolist()
    kept = set(range(len(lines)))
    while True:
        meeting = Counter(node for index in kept for node in nodes[index])
        dangling = {index for index in kept if min(meeting[node] for node in nodes[index]) < 2}
        if not dangling:
            return [lines[index] for index in sorted(kept)], max(meeting.values(), default=0) > 2
        kept -= dangling


def _regions(lines: list[Part.Edge]) -> list[Part.Wire]:
    """The outlines of the regions into which lines part the plane, where sections share sides."""
    box = Part.makeCompound(lines).BoundBox
    size = box.DiagonalLength
    sheet = Part.makePlane(
        3 * size, 3 * size, App.Vector(box.XMin - size, box.YMin - size, box.ZMin)
    )
    faces = sheet.generalFuse(lines, JOINED * size)[0].Faces
    return [face.OuterWire for face in faces if face.BoundBox.DiagonalLength < 2 * size]
