"""What a user's choice of objects holds: loose lines as sections, and strays that are left out."""

from __future__ import annotations

from collections.abc import Sequence

import Part

from ...shapes.outlines import is_loose, outline_groups
from ..references import Reference, from_top, global_shape, is_mesh

Chosen = tuple[Reference, float]
"""A body and its turns."""


def with_lines_joined(chosen: Sequence[Chosen]) -> list[Chosen]:
    """Lines that meet become one body: a new object that holds them, and follows their changes."""
    document = chosen[0][0].obj.Document
    if len(chosen) < 2:
        return list(chosen)
    if touched := [reference.obj for reference, _ in chosen if "Touched" in reference.obj.State]:
        document.recompute(touched)  # not the analysis, which is still empty
    shapes = {n: global_shape(r) for n, (r, _) in enumerate(chosen) if not is_mesh(r.target)}
    lines = {n: s for n, s in shapes.items() if not s.isNull() and s.Edges and not s.Faces}
    loose = {n for n, shape in lines.items() if is_loose(shape)}
    if not loose:
        return list(chosen)
    indices, joined = list(lines), dict(enumerate(chosen))
    for group in outline_groups(list(lines.values())):
        members = [indices[each] for each in group]
        if len(members) > 1 and loose.intersection(members):
            binder = document.addObject("PartDesign::SubShapeBinder", "Section")
            binder.MakeFace = False
            binder.Support = [from_top(joined.pop(each)[0]) for each in members]
            joined[members[0]] = Reference(binder), chosen[members[0]][1]
    return [joined[index] for index in sorted(joined)]


def is_stray(reference: Reference) -> bool:
    """Whether a container's member is a mesh, or a flat face that is neither a disc nor a ring."""
    if is_mesh(reference.target):
        return True
    shape = global_shape(reference)
    if shape.Solids or not shape.findPlane():
        return False
    return not all(isinstance(edge.Curve, Part.Circle) for edge in shape.Edges)
