"""Loops' flux linkage and bodies' forces, from the loops' currents and the bodies' positions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar, Protocol

import numpy as np

from ...constants import Array
from .position_table import PositionTable


class Magnetics(Protocol):
    """All of it derives from one co-energy, so that a run's energy balance closes exactly."""

    linear: ClassVar[bool]

    def linkage(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        """∂flux/∂current (loops, loops), ∂flux/∂position (loops, free), and the forces (free,)."""

    def linkages(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        """The same for many instants, with a first axis over them."""

    def flux(self, currents: Array, positions: Array) -> Array: ...

    def energy(self, currents: Array, positions: Array) -> float:
        """The stored energy [J]; with magnets, up to a constant."""

    @property
    def tables(self) -> Sequence[PositionTable]:
        """What depends on the positions."""


class LinearMagnetics:
    """The co-energy is ½ aᵀ Λ a, where a is the currents and then a 1 for the magnets.

    Λ is `fixed`, plus the first series of each table at its own relative position.
    """

    linear: ClassVar[bool] = True

    def __init__(self, fixed: Array, tables: Sequence[PositionTable] = ()) -> None:
        self._fixed, self.tables = fixed, tables

    def linkage(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        amounts = np.empty(len(self._fixed))
        amounts[:-1], amounts[-1] = currents, 1
        matrix, pull = self._fixed, np.zeros((len(amounts), len(positions)))
        for table in self.tables:
            weights = table.travel.weights
            value, slope = table.at(float(weights @ positions))
            matrix = matrix + value
            pull += (slope @ amounts)[:, None] * weights
        return matrix[:-1, :-1], pull[:-1], amounts @ pull / 2

    def linkages(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        amounts = np.pad(currents, [(0, 0), (0, 1)], constant_values=1)
        matrix = np.broadcast_to(self._fixed, (len(amounts), *self._fixed.shape))
        pull = np.zeros((*amounts.shape, positions.shape[1]))
        for table in self.tables:
            value, slope = table.at_many(positions @ table.travel.weights, 0)
            matrix = matrix + value
            pull += (slope @ amounts[..., None]) * table.travel.weights
        return matrix[:, :-1, :-1], pull[:, :-1], np.einsum("kn,knm->km", amounts, pull) / 2

    def flux(self, currents: Array, positions: Array) -> Array:
        return self._matrix(positions)[:-1] @ np.append(currents, 1)

    def energy(self, currents: Array, positions: Array) -> float:
        matrix = self._matrix(positions)
        return float(currents @ matrix[:-1, :-1] @ currents - matrix[-1, -1]) / 2

    def _matrix(self, positions: Array) -> Array:
        parts = (table.at(float(table.travel.weights @ positions))[0] for table in self.tables)
        return sum(parts, self._fixed)
