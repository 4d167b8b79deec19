"""Where the windings stand: in which room of the air, or so deep in a body that they are meshed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...constants import Array
from ...errors import CoaxindError
from ...geometry.section import RoundSection, Section, SheetSection
from ...parts.conductor import Conductor
from ..mesh.faces import CONTACT, Faces, shape_of
from ..mesh.region import Region

MESHED = -1


def reaching_into(sections: Sequence[Section], others: Sequence[Section]) -> Array:
    """(2, pairs): which of `sections` reach into which of `others` by more than rounding."""
    shapes, obstacles = (np.array([s.to_shapely() for s in each]) for each in (sections, others))
    if not len(shapes) or not len(obstacles):
        return np.empty((2, 0), int)
    pairs = shapely.STRtree(obstacles).query(shapes, "intersects")
    return pairs[:, [_overlap(sections[i], others[j]) for i, j in pairs.T]]


def _overlap(first: Section, second: Section) -> bool:
    # A circle's polygon stands out from it by 3e-6 of its radius.
    slack = sum(1e-5 * s.radius for s in (first, second) if isinstance(s, RoundSection))
    slack += 10 * CONTACT * max(map(abs, first.bounds + second.bounds))
    body = shape_of(second).buffer(-slack, join_style="mitre")
    return bool(body.intersects(shape_of(first)))


def meshed_windings(
    windings: Sequence[Conductor], regions: Sequence[Region]
) -> list[tuple[int, Region, float]]:
    """(winding, region, turns) for each section of the windings that overlap a region."""
    owners = [w for w, winding in enumerate(windings) for _ in winding.sections]
    sections = [section for winding in windings for section in winding.sections]
    inside = reaching_into(sections, [s for region in regions for s in region.sections])[0]
    found = []
    for w in sorted({owners[n] for n in inside}):
        for section, turns in zip(windings[w].sections, windings[w].section_turns, strict=True):
            if isinstance(section, SheetSection):
                raise CoaxindError(
                    f'"{windings[w].name}" reaches into a solid or a core, and is drawn with a '
                    "sheet. Move it onto the surface, or draw it as a thin rectangle."
                )
            found.append((w, Region(windings[w].name, (section,)), turns))
    return found


def rooms_of(
    faces: Faces, windings: Sequence[Conductor], meshed: Array, joined: bool
) -> tuple[Array, Array]:
    """The room of each face and of each winding. Bodies and meshed windings have `MESHED`.

    Parts of the air that no winding spans are solved apart, so that the faint field in a screened
    cavity is not the difference of strong ones. joined: make all the air one room all the same.
    """
    room = np.where(faces.filled, MESHED, 0 if joined else np.arange(len(faces.filled)))
    for chain in faces.chains:  # a sheet's two sides share their flux
        if chain.sheets:
            room[room == room[chain.left]] = room[chain.right]
    first_face = np.zeros(len(windings), int)
    air = np.flatnonzero(room[1:] != MESHED) + 1
    if len(np.unique(room[air])) + (room[0] not in room[air]) > 1:
        tree = shapely.STRtree(faces.shapes[air])
        for w in np.flatnonzero(~meshed):
            inner = shapely.point_on_surface([s.to_shapely() for s in windings[w].sections])
            section, face = tree.query(inner, "dwithin", CONTACT * faces.size)
            spanned = [*air[face], *[0] * (len(set(section)) < len(inner))]
            room[np.isin(room, room[spanned])] = room[spanned[0]]
            first_face[w] = spanned[0]
    return room, np.where(meshed, MESHED, room[first_face])
