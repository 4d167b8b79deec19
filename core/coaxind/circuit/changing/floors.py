"""The integrator's absolute tolerances: for each state, the size that counts as small."""

from __future__ import annotations

import numpy as np

from ...constants import Array
from ..switching.diodes import Sizes
from ..switching.equations import Equations
from .dynamics import Dynamics


class Floors:
    """They derive from the peak magnetic energy so far, which starts as a low guess.

    length [m]: the size of the bodies. mechanical [J]: what their loads and speed could supply.
    """

    def __init__(
        self, system: Equations, sizes: Sizes, duration: float, length: float, mechanical: float
    ) -> None:
        self._sizes, self._duration, self._length = sizes, duration, length
        henries = system.inductance.diagonal()[: len(system.branches)]
        least = henries[henries > 0].min() if henries.any() else 0.0
        self._joules = float(least * sizes.amperes**2 / 2 or 1e-4 * mechanical or 1e-12)
        self._largest: dict[Dynamics, Array] = {}

    def of(self, dynamics: Dynamics, u: Array, henries: Array) -> Array:
        """For the whole state `u`. `henries`: each inductive loop's own inductance."""
        floors, cells = np.ones(len(u)), dynamics.plant.cells
        floors[dynamics.electric] = 0.1 * (self._sizes.volts or 1.0)
        floors[: len(henries)] = self.of_currents(dynamics, u, henries)
        floors[dynamics.position] = 1e-2 * self._length
        floors[dynamics.velocity] = 0.1 * np.sqrt(2 * self._joules / dynamics.mechanics.mass)
        floors[dynamics.work] = self._joules
        capacities = np.bincount(cells.owner, cells.capacity)[cells.owner]
        floors[dynamics.temperature] = 10 * self._joules / capacities
        return floors

    def of_currents(self, dynamics: Dynamics, u: Array, henries: Array) -> Array:
        """A tenth of the current at which each loop would hold the peak energy.

        A loop that its resistance rules, such as a pick-up and its meter, carries far less.
        """
        currents = np.abs(u[: len(henries)])
        self._joules = max(self._joules, henries @ currents**2 / 2)
        largest = self._largest[dynamics] = np.maximum(self._largest.get(dynamics, 0), currents)
        full = 0.1 * np.sqrt(2 * self._joules / henries)
        resisted = full / (1 + dynamics.circuit_ohms * self._duration / henries / 100)
        return np.clip(0.1 * largest, np.maximum(resisted, 1e-8 * full), full)
