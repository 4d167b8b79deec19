"""The model as the integrator sees it: loops whose flux and resistance change."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...constants import Array
from ...induced.moving.magnetics import Magnetics
from ...induced.moving.travel import Travel
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from ...parts.resistance import resistance
from ...response.patterns import Metal
from ..bodies import Warm

_Cells = tuple[Array, Array, Array, Array]
"""Currents (cells, loops), R [Ω], volumes [m³] and points (r, z)."""


@dataclass(frozen=True, eq=False)
class HotCells:
    """The pieces of the warming bodies, each at one temperature: a winding, or a point of a solid.

    A cell is heated by one resistor or more: a winding has one for each eddy loop of its strands.

    For each resistor:
        currents: for one ampere in each loop, (resistors, loops). ohms: when cold.
        coefficient [1/K]: as in `Circuit.warm`. cell: the index of the cell that it heats.
    For each cell:
        capacity [J/K]. points: its (r, z). owner: the index of its body among those that warm.
    body_capacity [J/K]: of each of those bodies.
    """

    currents: Array
    ohms: Array
    coefficient: Array
    cell: Array
    capacity: Array
    points: Array
    owner: Array
    body_capacity: Array


@dataclass(frozen=True, eq=False)
class Plant:
    """resistance [Ω]: of the cold loops, which are the task's ports and then the closed loops.

    travels: for each two sets of bodies that move against each other.
    """

    magnetics: Magnetics
    resistance: Array
    cells: HotCells
    travels: Sequence[Travel] = ()


def hot_cells(
    model: Parts,
    warm: Sequence[Warm],
    currents: Array,
    metal: Callable[[str], Metal],
    strands: Mapping[str, tuple[Array, Array]] | None = None,
) -> HotCells:
    """currents: (conductors, loops). metal: gives the loops' patterns in a solid.
    strands: by a winding's name, the currents (k, loops) and R [Ω] of its strands' eddy loops.
    """
    floats, indices = np.empty(0), np.empty(0, int)
    rows = [(currents[:0], floats, floats, indices, floats, np.empty((0, 2)), indices, floats)]
    first = 0
    for owner, each in enumerate(warm):
        body = model[each.name]
        if isinstance(body, Conductor):
            own, per_volume = currents[model.names.index(each.name)], each.heat_capacity * body.fill
            amperes, ohms, volume, points = _conductor_cells(body, own, metal)
            whole = _volume(body) if body.path else volume.sum()
        else:
            amperes, ohms, volume, points = _solid_cells(metal(each.name))
            per_volume, whole = each.heat_capacity, volume.sum()
        cell = first + np.arange(len(volume))
        if strands and each.name in strands:
            eddies, eddy_ohms = strands[each.name]
            amperes, ohms = np.vstack([amperes, eddies]), np.append(ohms, eddy_ohms)
            cell = cell.repeat(len(ohms))
        of_resistors = amperes, ohms, np.full(len(ohms), each.coefficient), cell
        of_cells = per_volume * volume, points, np.full(len(volume), owner)
        rows.append((*of_resistors, *of_cells, np.array([per_volume * whole])))
        first += len(volume)
    return HotCells(*map(np.concatenate, zip(*rows, strict=True)))


def _conductor_cells(body: Conductor, currents: Array, metal: Callable[[str], Metal]) -> _Cells:
    """A winding is one cell. So is what a solid helix has beyond its rings: pitch and leads.

    Rings that stand for more than a turn have too much resistance. That cell's R and volume are
    then both negative, so that it warms as the wire does and takes back the excess heat.
    """
    ohms = resistance(body) or 0.0
    point = np.array([body.sections[0].centroid])
    if not body.solid:
        return currents[None], np.array([ohms]), np.array([_volume(body)]), point
    cells = _solid_cells(metal(body.name))
    rings = replace(body, turns=body.section_turns, path=None) if body.path else body
    if not (beyond := ohms - (resistance(rings) or 0.0)):
        return cells
    rest = currents[None], np.array([beyond]), np.array([_volume(body) * beyond / ohms]), point
    amperes, resistors, volume, points = (np.concatenate(x) for x in zip(cells, rest, strict=True))
    return amperes, resistors, volume, points


def _solid_cells(at: Metal) -> _Cells:
    around = 2 * np.pi * at.r
    amperes, ohms = at.density * at.area[:, None], around * at.resistivity / at.area
    return amperes, ohms, around * at.area, np.column_stack([at.r, at.z])


def _volume(body: Conductor) -> float:
    """[m³]. A helix's is that of its whole wire."""
    if body.path:
        return body.sections[0].area * body.path.length
    return sum(2 * np.pi * s.centroid[0] * s.area for s in body.sections)
