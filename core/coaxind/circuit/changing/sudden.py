"""Crossing a switching, where the inductances are those of the moment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...constants import Array
from ...induced.moving.magnetics import Magnetics
from ..switching.equations import Equations
from ..switching.topology import Topology

MOST_ITERATIONS = 60


class Frozen:
    """The circuit with its bodies held at `position`."""

    def __init__(self, system: Equations, magnetics: Magnetics, position: Array) -> None:
        self._system, self._magnetics, self._position = system, magnetics, position
        self._block = np.ix_(system.loops, system.loops)
        self._outer = system.inductance.copy()
        self._outer[self._block] = 0

    def linearised(self, currents: Array, emf: Array) -> Equations:
        """With the incremental inductances at `currents`, and `emf` in series with the loops."""
        series = self._system.emf.copy()
        series[self._system.loops, -1] += emf
        return replace(self._system, inductance=self._incremental(currents), emf=series)

    def stored(self, currents: Array, tail: Array) -> tuple[float, float]:
        """The magnetic and the electric energy [J]."""
        inner = self._magnetics.energy(currents[self._system.loops], self._position)
        outer = float(currents @ self._outer @ currents / 2)
        return inner + outer, float(self._system.capacitance @ tail**2 / 2)

    def state(self, topology: Topology, currents: Array, tail: Array) -> Array:
        """As `Topology.state`. Where a core saturates, keeping the flux takes Newton's method."""
        z, free, loops = topology.state(currents, tail)[0], topology.free, topology.inductive
        if self._magnetics.linear or not free:
            return z
        kept = self._flux(currents) @ loops
        z[:free] = np.linalg.lstsq(loops, currents - topology.forced @ z[free:], rcond=None)[0]

        def missing(state: Array) -> Array:
            return kept - self._flux(topology.currents @ state) @ loops

        for _ in range(MOST_ITERATIONS):
            henries, wanted = loops.T @ self._incremental(topology.currents @ z) @ loops, missing(z)
            step = np.pad(np.linalg.solve(henries, wanted), (0, len(tail)))
            if np.abs(step).max() <= 1e-13 * np.abs(np.append(z[:free], currents)).max():
                break
            for _ in range(MOST_ITERATIONS):
                if np.abs(missing(z + step)).max() < np.abs(wanted).max():
                    break
                step /= 2
            z = z + step
        return z

    def lost(self, before: tuple[Array, Array], after: tuple[Array, Array]) -> float:
        """The energy [J] that vanishes between two (currents, tail). If linear, ½LΔi² + ½CΔu²."""
        released = self.stored(*before)[0] - self.stored(*after)[0]
        returned = after[0] @ (self._flux(before[0]) - self._flux(after[0]))
        electric = self._system.capacitance @ (after[1] - before[1]) ** 2 / 2
        return max(float(released - returned + electric), 0.0)

    def _flux(self, currents: Array) -> Array:
        flux, loops = self._outer @ currents, self._system.loops
        flux[loops] += self._magnetics.flux(currents[loops], self._position)
        return flux

    def _incremental(self, currents: Array) -> Array:
        matrix, in_loops = self._outer.copy(), currents[self._system.loops]
        matrix[self._block] = self._magnetics.linkage(in_loops, self._position)[0]
        return matrix
