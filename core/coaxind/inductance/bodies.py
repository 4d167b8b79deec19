"""Conductors as bodies: sets of cells whose currents all have one sign and sum to 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..geometry.cells import Cells, cells_of
from ..geometry.clusters import Clusters
from ..geometry.overlap import overlapping
from ..geometry.runs import runs
from ..geometry.section import RoundSection, Section
from ..kernels.round_wire import FATTEST
from ..parts.axes import on_z_axis
from ..parts.conductor import Conductor

POLYGON_SHARE = 0.1
"""The part of the tolerance that drawing a round wire as a polygon may use."""


@dataclass(frozen=True)
class Bodies:
    """Body n belongs to conductor n. After those come the negative parts of `mixed` conductors."""

    cells: Cells
    owner: Array  # the body of each cell, ascending
    turns: Array  # signed, of each body
    drawing_error: Array  # relative, of each body
    mixed: Array

    @property
    def conductor(self) -> Array:
        """The conductor of each body."""
        return np.append(np.arange(len(self.turns) - len(self.mixed)), self.mixed)

    @property
    def cells_per_body(self) -> float:
        """On average. The cost of the bodies' multipole moments grows with it."""
        return len(self.cells) / len(self.turns)

    @property
    def lone_cell(self) -> Array:
        """The cell of each body that is one flat cell; −1 for the others."""
        count = np.bincount(self.owner)
        last = np.cumsum(count) - 1
        return np.where((count == 1) & (self.cells.radius[last] == 0), last, -1)

    def clusters(self, bodies: Array, leaf: int) -> Clusters:
        """Clusters whose items are the places in `bodies`."""
        count = np.bincount(self.owner)
        index, _ = runs((np.cumsum(count) - count)[bodies], count[bodies])
        return Clusters(self.cells[index], leaf, np.repeat(np.arange(len(bodies)), count[bodies]))


def listed_conductors(given: Iterable[Conductor]) -> list[Conductor]:
    listed = list(given) if isinstance(given, Iterable) else [given]
    for item in listed:
        if not isinstance(item, Conductor):
            raise CoaxindError(
                f"Give a list of Conductors, such as model.conductors, not {item!r:.60}."
            )
    return listed


def bodies_of(
    conductors: Sequence[Conductor], tolerance: float | None = None, divide: int = 0
) -> Bodies:
    """With a `tolerance`, round wires that their filaments cannot stand for become polygons.

    With `divide`, the conductors before that index will be paired only with those after it.
    """
    conductors = on_z_axis(conductors, "The coaxial method")
    sections = [section for conductor in conductors for section in conductor.sections]
    turns = np.array([each for conductor in conductors for each in conductor.section_turns], float)
    conductor_of = np.repeat(
        np.arange(len(conductors)), np.array([len(c.sections) for c in conductors], int)
    )
    signs = [np.bincount(conductor_of, side, len(conductors)) for side in (turns > 0, turns < 0)]
    is_mixed = (signs[0] > 0) & (signs[1] > 0)
    negative_part = len(conductors) + np.cumsum(is_mixed) - 1
    owner = np.where(
        is_mixed[conductor_of] & (turns < 0), negative_part[conductor_of], conductor_of
    )
    kept = np.flatnonzero(turns)
    kept = kept[np.argsort(owner[kept], kind="stable")]
    sections, turns, owner = [sections[n] for n in kept.tolist()], turns[kept], owner[kept]

    total = np.bincount(owner, turns)
    drawing_error = np.zeros(len(total))
    cells, section_of = cells_of(sections)
    if tolerance and cells.radius.any():
        side = np.where(conductor_of[kept] < divide, -1, 1) * bool(divide)
        if drawn := _wires_to_draw(sections, side, tolerance):
            for index, wire in drawn.items():
                sections[index] = wire.to_polygon(_sides(wire, POLYGON_SHARE * tolerance))
            drawing_error[owner[list(drawn)]] = POLYGON_SHARE * tolerance
            cells, section_of = cells_of(sections)
    cells.weight[:] *= (turns / total[owner])[section_of]
    return Bodies(cells, owner[section_of], total, drawing_error, np.flatnonzero(is_mixed))


def _wires_to_draw(
    sections: Sequence[Section], side: Array, tolerance: float
) -> dict[int, RoundSection]:
    """Round wires that their filaments cannot stand for: very fat, or with something inside.

    Sections meet only where the product of their `side`s is not positive.
    """
    wires = {n: s for n, s in enumerate(sections) if type(s) is RoundSection}
    drawn = {n for n, wire in wires.items() if wire.radius > FATTEST * wire.r}
    # At a depth ε·a inside the rim the filaments err by ε², so wires that only graze stay round.
    pairs = overlapping(sections, graze=math.sqrt(1e-3 * tolerance), wires_only=True)
    pairs = pairs[side[pairs].prod(axis=1) <= 0].tolist()
    drawn.update(n for i, j in pairs if sections[i] != sections[j] for n in (i, j))
    # Two equal wires have the L of one as their M, unless one of them had to be drawn.
    drawn.update([n for i, j in pairs if i in drawn or j in drawn for n in (i, j)])
    return {n: wires[n] for n in drawn & wires.keys()}


def _sides(wire: RoundSection, error: float) -> int:
    """Sides of a polygon of equal area whose flux is within the relative `error` everywhere.

    Its outline ripples about the circle by 2a/n², which moves the flux close to it by 5/n³ of
    μ0R for a solid wire. In a thin tube the two outlines' ripples cancel only to first order.
    """
    hollow = wire.bore / wire.radius
    solid_wire = (5 / error) ** (1 / 3)
    tube = min((5 / (error * (1 - hollow**2))) ** (1 / 3), (3 / error) ** (1 / 2))
    return 4 * math.ceil(max(solid_wire, tube) / 4)
