"""The currents of a moving model's loops: in its windings, and in the patterns of its solids."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...constants import Array
from ...geometry.section import Section
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from ...parts.resistance import extent, resistance
from ...wound.pitch import pitch_correction
from ..eddy.densities import MOST_CUTS, cell_sections, cells_of
from .eddies import Eddies

CELLS = 3000
"""About this many show each part's solids: few enough to draw again at every instant."""


class Loops:
    """First come the loops `through` the conductors, (conductors, loops); then the eddies' modes.

    windings: the conductors of uniform current, and `in_windings` their currents (windings, loops).
    mixes: for each of `eddies`, how much of its patterns is in each loop.
    currents: (conductors, loops). resistance [Ω]: (loops, loops).
    """

    def __init__(self, model: Parts, through: Array, eddies: Sequence[Eddies] = ()) -> None:
        self.model, self.eddies = model, tuple(eddies)
        self.windings = [each for each in model.conductors if not each.solid]
        modes = [len(each) - len(each.driven) for each in eddies]
        self.currents = np.pad(through, [(0, 0), (0, sum(modes))])
        self.count = self.currents.shape[1]
        self.in_windings = self.currents[[not each.solid for each in model.conductors]]
        firsts = through.shape[1] + np.cumsum([0, *modes])
        self.mixes = [
            np.vstack([self.currents[list(each.driven)], np.eye(count, self.count, first)])
            for each, count, first in zip(eddies, modes, firsts.tolist(), strict=False)
        ]
        self._ohms = np.array([resistance(each) for each in model.conductors], float)
        self._losses: dict[int, Array] = {}
        for each, mix in zip(self.eddies, self.mixes, strict=True):
            self._add_solids(each, mix)
        self.resistance = sum(self._losses.values(), self.currents.T * self._ohms @ self.currents)

    def _add_solids(self, eddies: Eddies, mix: Array) -> None:
        currents = eddies.point_currents()
        for owner in eddies.owners:
            own = eddies.samples.owner == owner
            losses = currents[own].T / eddies.samples.siemens[own] @ currents[own]
            self._losses[owner] = mix.T @ losses @ mix
            if owner in eddies.driven:  # what is left, of either sign, is a helix's pitch and leads
                place = eddies.driven.index(owner)
                self._ohms[owner] -= losses[place, place]
            elif owner < len(self._ohms):
                turns = sum(piece.turns for piece in eddies.pieces if piece.owner == owner)
                self.currents[owner] = currents[own].sum(axis=0) @ mix / (turns or 1)
                self._ohms[owner] = 0

    def pitch(self) -> Array:
        """What solid helices add to the loops' inductance, over that of their turns."""
        henries = [pitch_correction(c)[0] if c.solid else 0.0 for c in self.model.conductors]
        return self.currents.T * np.array(henries) @ self.currents

    def losses(self, amounts: Array, others: Array) -> Array:
        """∫ ρ J J′ dV between the same columns of the two, (bodies, k)."""
        watts = self._ohms[:, None] * (self.currents @ amounts) * (self.currents @ others)
        watts = np.pad(watts, [(0, len(self.model.cores)), (0, 0)])
        for owner, matrix in self._losses.items():
            watts[owner] += np.sum(amounts * (matrix @ others), axis=0)
        return watts

    def metal(self, owner: int) -> tuple[Array, Array, Array, Array]:
        """One solid's points r + iz, their areas and resistivities, and J (points, loops)."""
        eddies, mix = next(
            pair for pair in zip(self.eddies, self.mixes, strict=True) if owner in pair[0].owners
        )
        samples = eddies.samples
        own = samples.owner == owner
        density = eddies.point_currents()[own] @ mix / samples.areas[own, None]
        return samples.points[own], samples.areas[own], 1 / samples.conductivity[own], density

    def cells(self, amounts: Array, shifts: Array) -> Iterator[tuple[int, list[Section], Array]]:
        """(body, cells, J (cells, k)) over all that carries current. `shifts`: of each body."""
        for owner, body in enumerate(self.model.conductors):
            if not body.solid:
                sections = [section.moved(float(shifts[owner])) for section in body.sections]
                yield owner, sections, np.outer(_per_ampere(body), self.currents[owner] @ amounts)
        for eddies, mix in zip(self.eddies, self.mixes, strict=True):
            medium = eddies.medium
            cuts = int(np.clip(np.sqrt(CELLS / (1 + len(medium.elements.unknowns))), 1, MOST_CUTS))
            for k, voltages in eddies.voltages(np.eye(len(eddies))).items():
                (corners, means), piece = cells_of(medium, k, cuts), eddies.pieces[k]
                density = (
                    piece.region.conductivity * means(medium.lifted(voltages)) @ (mix @ amounts)
                )
                moved = corners + 1j * shifts[piece.owner]
                yield piece.owner, cell_sections(moved, piece.region.sections), density


def _per_ampere(winding: Conductor) -> list[float]:
    return [n / extent(s) for n, s in zip(winding.section_turns, winding.sections, strict=True)]
