"""From the loops' currents and the bodies' positions to fields and forces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..constants import Array
from ..parts.parts import Parts
from ..response.patterns import Patterns


class Scene(Protocol):
    """`amounts` are the loops' currents, (loops, k), and `shifts` the positions, (free, k)."""

    @property
    def model(self) -> Parts:
        """The bodies where they start."""

    def currents(self) -> Array:
        """The current in each conductor for one ampere in each loop, (conductors, loops)."""

    def heat(self, squares: Array) -> Array:
        """The heat [J] in each cold body, where the amounts x gave ∫ x xᵀ dt = `squares`."""

    def forces(self, amounts: Array, shifts: Array) -> Array:
        """The force [N] along +z on each body, (bodies, k)."""

    def probe_field(self, amounts: Array, shifts: Array, probes: Array) -> Array:
        """Br, Bz and the flux, (3, k, probes)."""

    def patterns(self, amounts: Array, shifts: Array) -> tuple[Patterns, Array]:
        """Patterns and their amounts for one instant, `amounts` (loops,) and `shifts` (free,)."""


@dataclass(frozen=True, eq=False)
class StillScene:
    """Nothing moves or saturates, so one set of patterns serves all instants at once."""

    loops: Patterns

    @property
    def model(self) -> Parts:
        return self.loops.model

    def currents(self) -> Array:
        return self.loops.currents()

    def heat(self, squares: Array) -> Array:
        return self.loops.heat(squares)

    def forces(self, amounts: Array, shifts: Array) -> Array:
        return self.loops.forces(amounts, standing=True)

    def probe_field(self, amounts: Array, shifts: Array, probes: Array) -> Array:
        if not len(probes):
            return np.zeros((3, amounts.shape[1], 0))
        field = self.loops.field(probes[:, 0], probes[:, 1], amounts, standing=True)
        return np.array([field.br, field.bz, field.flux])

    def patterns(self, amounts: Array, shifts: Array) -> tuple[Patterns, Array]:
        return self.loops, amounts
