"""The model as the integrator sees it: loops whose flux and resistance change."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...constants import Array
from ...induced.moving.magnetics import Magnetics
from ...induced.moving.travel import Travel
from ...parts.parts import Parts
from ...parts.resistance import resistance
from ...response.patterns import Metal
from ..bodies import Warm


@dataclass(frozen=True, eq=False)
class HotCells:
    """The pieces of the warming bodies, each at one temperature: a winding, or a point of a solid.

    currents: each cell's current for one ampere in each loop, (cells, loops).
    ohms: its resistance when cold. coefficient [1/K], capacity [J/K]: as in `Circuit.warm`.
    points: its (r, z). owner: the index of its body among those that warm.
    """

    currents: Array
    ohms: Array
    coefficient: Array
    capacity: Array
    points: Array
    owner: Array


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
    model: Parts, warm: Sequence[Warm], currents: Array, metal: Callable[[str], Metal]
) -> HotCells:
    """`currents`: (conductors, loops). `metal` gives the loops' patterns in a solid."""
    columns: list[list[Array]] = [
        [np.empty((0, currents.shape[1]))],
        *([np.empty(0)] for _ in "123"),
    ]
    columns += [[np.empty((0, 2))], [np.empty(0, int)]]
    for owner, each in enumerate(warm):
        body = model[each.name]
        filled = body.fill if each.name in model.names else 1.0
        if each.name in model.names and not body.solid:
            amperes = currents[[model.names.index(each.name)]]
            ohms, points = np.array([resistance(body)]), np.array([body.sections[0].centroid])
            volume = np.array([sum(2 * np.pi * s.centroid[0] * s.area for s in body.sections)])
        else:
            at = metal(each.name)
            amperes, points = at.density * at.area[:, None], np.column_stack([at.r, at.z])
            ohms, volume = 2 * np.pi * at.r * at.resistivity / at.area, 2 * np.pi * at.r * at.area
        ones = np.ones(len(ohms), int)
        found = amperes, ohms, each.coefficient * ones, each.heat_capacity * filled * volume
        for column, values in zip(columns, (*found, points, owner * ones), strict=True):
            column.append(values)
    return HotCells(*map(np.concatenate, columns))
