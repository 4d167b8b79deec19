"""Conductors as bodies: sets of cells whose currents all have one sign and sum to 1."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..constants import Array
from ..geometry.cells import Cells, cells_of
from ..geometry.section import RoundSection, Section
from ..kernels.round_wire import FATTEST
from ..parts.conductor import Conductor

POLYGON_SHARE = 0.1
"""The part of the tolerance that drawing a round wire as a polygon may use."""


@dataclass(frozen=True)
class Bodies:
    """Body n belongs to conductor n. After those come the negative parts of `mixed` conductors."""

    cells: Cells
    owner: Array  # the body of each cell
    turns: Array  # signed, of each body
    drawing_error: Array  # relative, of each body
    mixed: Array


def bodies_of(conductors: Sequence[Conductor], tolerance: float, divide: int = 0) -> Bodies:
    """With `divide`, the conductors before that index will be paired only with those after it."""
    sections: list[Section] = []
    turns: list[float] = []
    owners: list[int] = []
    mixed: list[int] = []
    for index, conductor in enumerate(conductors):
        each = conductor.section_turns
        opposite = index
        if min(each) < 0 < max(each):
            opposite = len(conductors) + len(mixed)
            mixed.append(index)
        for section, count in zip(conductor.sections, each, strict=True):
            if count:
                sections.append(section)
                turns.append(count)
                owners.append(index if count > 0 else opposite)

    owner, total = np.array(owners), np.bincount(owners, turns)
    drawing_error = np.zeros(len(total))
    conductor_of = np.append(np.arange(len(conductors)), mixed)[owner]
    side = np.where(conductor_of < divide, -1, 1) * bool(divide)
    for index, wire in _wires_to_draw(sections, side, tolerance).items():
        sections[index] = wire.to_polygon(_sides(wire, POLYGON_SHARE * tolerance))
        drawing_error[owner[index]] = POLYGON_SHARE * tolerance
    cells, section_of = cells_of(sections)
    cells.weight[:] *= (np.array(turns) / total[owner])[section_of]
    return Bodies(cells, owner[section_of], total, drawing_error, np.array(mixed, int))


def _wires_to_draw(
    sections: Sequence[Section], side: Array, tolerance: float
) -> dict[int, RoundSection]:
    """Round wires that their filaments cannot stand for: very fat, or with something inside.

    Sections meet only where the product of their `side`s is not positive.
    """
    wires = {n: s for n, s in enumerate(sections) if isinstance(s, RoundSection)}
    if not wires:
        return {}
    index = np.array(list(wires))
    shapes = np.array([(s.r, s.z, s.radius, s.bore) for s in wires.values()])
    r, z, size, bore = shapes.T
    drawn = size > FATTEST * r
    # At a depth ε·a inside the rim the filaments err by ε², so wires that only graze stay round.
    size = size * (1 - np.sqrt(1e-3 * tolerance * (1 - (bore / size) ** 2)))
    boxes = shapely.box(r - size, z - size, r + size, z + size)
    tree = shapely.STRtree(boxes)
    if len(rest := np.setdiff1d(np.arange(len(sections)), index)):
        others = np.array([sections[n].to_shapely() for n in rest])
        other, i = tree.query(others)
        inside = shapely.distance(others[other], shapely.points(r[i], z[i])) < size[i]
        drawn[i[inside & (side[rest[other]] * side[index[i]] <= 0)]] = True
    i, j = tree.query(boxes)
    inside = np.hypot(r[i] - r[j], z[i] - z[j]) < size[i] + size[j]
    inside &= side[index[i]] * side[index[j]] <= 0
    twins = (shapes[i] == shapes[j]).all(axis=1)  # their M is the L of one
    drawn[i[inside & ~twins]] = True
    drawn[i[inside & drawn[j]]] = True
    return {n: wires[n] for n in index[drawn].tolist()}


def _sides(wire: RoundSection, error: float) -> int:
    """Sides of a polygon of equal area whose flux is within the relative `error` everywhere.

    Its outline ripples about the circle by 2a/n², which moves the flux close to it by 5/n³ of
    μ0R for a solid wire. In a thin tube the two outlines' ripples cancel only to first order.
    """
    hollow = wire.bore / wire.radius
    solid_wire = (5 / error) ** (1 / 3)
    tube = min((5 / (error * (1 - hollow**2))) ** (1 / 3), (3 / error) ** (1 / 2))
    return 4 * math.ceil(max(solid_wire, tube) / 4)
