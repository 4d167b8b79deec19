"""A model as rings of uniform current: its windings whole, and its solids cut up."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..constants import Array, Progress
from ..geometry.section import Section
from ..inductance import Inductance, inductance
from ..parts.conductor import Conductor
from ..parts.parts import Parts, refuse_cores
from ..parts.resistance import extent, resistance, series_parts, solid_resistivity
from .cut_inductance import CutInductance, cut_inductance

Cuts = dict[int, list[list[Section]]]
"""For each solid that is cut, by its index in the model: the rings of each of its series parts."""


@dataclass(frozen=True, eq=False, repr=False)
class Rings:
    """owner: the index in the model of each ring's conductor; it never decreases.
    share: each ring's current when its conductor carries one ampere, spread uniformly.
    resistance [Ω]: NaN where unknown.
    parts: (owner, rings) for each set of rings that are in parallel.
    """

    model: Parts
    conductors: tuple[Conductor, ...]
    owner: Array
    share: Array
    resistance: Array
    parts: tuple[tuple[int, range], ...]
    inductance: Inductance | CutInductance

    @cached_property
    def _starts(self) -> list[int]:
        return np.searchsorted(self.owner, np.arange(len(self.model.conductors) + 1)).tolist()

    def of(self, owner: int) -> range:
        """The rings of one of the model's conductors."""
        return range(self._starts[owner], self._starts[owner + 1])

    def by_body(self, values: Array) -> Array:
        """Sums over each conductor's rings, along the first axis."""
        return np.add.reduceat(values, self._starts[:-1], axis=0)

    def body_currents(self, currents: Array) -> Array:
        """The current at each conductor's terminals, from its rings' along the first axis."""
        weight = np.ones(len(self.owner))
        weight[[ring for _, part in self.parts for ring in part]] = 0
        largest = dict(sorted(self.parts, key=self._size))
        for part in largest.values():
            weight[part] = 1 / self.share[part].sum()
        return self.by_body((currents.T * weight).T)

    def _size(self, part: tuple[int, range]) -> float:
        return abs(self.share[part[1]].sum())


def rings_of(
    model: Parts,
    cuts: Cuts,
    tolerance: float,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Rings:
    """The rings of `model` with their resistances and inductances."""
    refuse_cores(model, "A circuit")
    conductors: list[Conductor] = []
    rows: list[tuple[int, float, float | None]] = []
    parts = []
    prefix = "#" * (1 + max(len(name) - len(name.lstrip("#")) for name in model.names))
    for owner, body in enumerate(model.conductors):
        if owner not in cuts:
            conductors.append(body)
            rows.append((owner, 1.0, resistance(body)))
            continue
        resistivity = solid_resistivity(body)
        assert resistivity is not None
        for (turns, _), cells in zip(series_parts(body), cuts[owner], strict=True):
            parts.append((owner, range(len(rows), len(rows) + len(cells))))
            sizes = [extent(cell) for cell in cells]
            total = sum(sizes)
            for cell, size in zip(cells, sizes, strict=True):
                conductors.append(Conductor(f"{prefix}{len(rows)} of {body.name}", cell))
                ohms = 2 * math.pi * resistivity * cell.centroid[0] / size
                rows.append((owner, turns * size / total, ohms))
    owners, share, resistances = np.array(rows, dtype=float).T
    if cuts:
        is_cut = np.isin(owners, list(cuts))
        matrix: Inductance | CutInductance = cut_inductance(conductors, is_cut, tolerance, progress)
    else:
        matrix = inductance(conductors, tolerance, reuse=reuse, progress=progress)
    return Rings(
        model, tuple(conductors), owners.astype(int), share, resistances, tuple(parts), matrix
    )
