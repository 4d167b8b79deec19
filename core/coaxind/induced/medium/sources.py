"""Where the windings stand: in which room of the air, or so deep in a body that they are meshed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ...constants import Array
from ...errors import CoaxindError
from ...geometry.overlap import overlapping
from ...geometry.section import SheetSection
from ...parts.conductor import Conductor
from ..mesh.faces import CONTACT, Faces
from ..mesh.region import Region

MESHED = -1
GRAZE = 1e-3
"""Sections that reach into each other by less than this part of their thickness only touch, as
the polygons of two curved faces do. The flux is continuous, so that costs only its square."""


def meshed_windings(
    windings: Sequence[Conductor], regions: Sequence[Region]
) -> list[tuple[int, Region, float]]:
    """(winding, region, turns) for each section of the windings that overlap a region."""
    owners = [w for w, winding in enumerate(windings) for _ in winding.sections]
    sections = [section for winding in windings for section in winding.sections]
    bodies = [section for region in regions for section in region.sections]
    inside = overlapping(sections, bodies, GRAZE)[:, 0].tolist() if sections else []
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
        for w in np.flatnonzero(~meshed).tolist():
            inner = shapely.point_on_surface([s.to_shapely() for s in windings[w].sections])
            section, face = tree.query(inner, "dwithin", CONTACT * faces.size)
            spanned = [*air[face], *[0] * (len(set(section)) < len(inner))]
            room[np.isin(room, room[spanned])] = room[spanned[0]]
            first_face[w] = spanned[0]
    return room, np.where(meshed, MESHED, room[first_face])
