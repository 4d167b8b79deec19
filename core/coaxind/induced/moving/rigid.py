"""A model as sets of bodies that move as one, and how finely each is to be solved."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ...constants import Array
from ...errors import CoaxindError
from ...parts.parts import Body, Parts
from ..eddy.layout import Piece, layout_of
from ..medium.medium import HIGHEST_ORDER, order_for
from .travel import Travel


class Rigid:
    """parts: the bodies of each free set, and last those that stay, if there are any.

    pairs: the two parts of each of `travels`. carried: (bodies, free), 1 where a body is in a set.
    """

    def __init__(
        self, model: Parts, free: Sequence[Collection[str]], stops: Sequence[tuple[float, float]]
    ) -> None:
        self.model = model
        inside = [[body.name in names for names in free] for body in model.bodies]
        self.carried = np.reshape(inside, (len(inside), len(free))).astype(float)
        members = [*self.carried.T, 1 - self.carried.sum(axis=1)]
        self.parts: list[list[Body]] = [
            [model.bodies[n] for n in np.flatnonzero(each)] for each in members if each.any()
        ]
        self.weights = np.eye(len(self.parts), len(free))
        """(parts, free): each part's shift from the free sets' positions."""
        limits = [*stops, (0.0, 0.0)]
        self.pairs = list(combinations(range(len(self.parts)), 2))
        self.travels = [
            Travel(
                self.parts[a],
                self.parts[b],
                self.weights[a] - self.weights[b],
                (limits[a][0] - limits[b][1], limits[a][1] - limits[b][0]),
            )
            for a, b in self.pairs
        ]

    def moved(self, positions: Array) -> Parts:
        shifts = zip(self.model.bodies, (self.carried @ positions).tolist(), strict=True)
        return self.model.with_bodies(body.moved(shift) for body, shift in shifts if shift)

    def pieces(self, closed: Collection[str], frequency: float) -> list[Piece]:
        """The solids and cores. All are meshed, round turns too."""
        layout = layout_of(self.model, closed, frequency)
        pieces = sorted([*layout.wound, *layout.meshed], key=lambda piece: piece.owner)
        for piece in pieces:
            if piece.ideal:
                raise CoaxindError(
                    f'"{piece.region.name}" is a solid with no resistance, which a transient with '
                    "motion cannot take. Give it a small resistivity, or make it a closed winding."
                )
        return pieces


@dataclass(frozen=True)
class Detail:
    """How finely the solids of a moving model are solved.

    order: of the elements. cutoff: see `eddies_of`. spacing: of the snapshots, in `Travel.scale`s.
    band: the lowest and highest rate [1/s]. table: the error allowed in the tables over position.
    """

    order: int
    cutoff: float
    spacing: float
    band: tuple[float, float]
    table: float

    @staticmethod
    def first(tolerance: float, duration: float, frequency: float) -> Detail:
        band = 1 / duration, max(2 * math.pi * frequency, 10 / duration)
        order = min(order_for(tolerance) + 1, HIGHEST_ORDER)  # cheaper than a second round
        # Galerkin's error in flux, force and heat is about the square of what the modes leave out.
        return Detail(order, 0.02 * math.sqrt(tolerance), 0.5, band, 0.2 * tolerance)

    def finer(self) -> Detail:
        order = min(self.order + 1, HIGHEST_ORDER)
        return replace(self, order=order, cutoff=self.cutoff / 4, spacing=self.spacing * 0.7)

    def snapshots(self, coarse: bool) -> tuple[Array, float]:
        """The rates [1/s] and the cutoff. The coarser companion's rates lie between the others."""
        high = 3 * self.band[1]  # so that the companion's rates reach the top of the band too
        low = max(self.band[0], 1e-7 * high)
        rates = np.geomspace(low, high, 2 + math.ceil(math.log10(high / low) * 0.66 / self.spacing))
        if coarse:
            return np.sqrt(rates[1:] * rates[:-1]), 3 * self.cutoff
        return rates, self.cutoff
