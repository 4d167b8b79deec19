"""The equations of a circuit and its bodies while switches, diodes and stops stay as they are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...constants import Array
from ...errors import CoaxindError
from ..bodies import Free
from ..switching.topology import Topology
from .forcing import Forcing
from .plant import Plant


class Mechanics:
    """The free bodies' constants, as arrays over them."""

    def __init__(self, free: Sequence[Free]) -> None:
        self.mass = np.array([each.mass for each in free])
        self.spring = np.array([each.spring for each in free])
        self.damping = np.array([each.damping for each in free])
        self.load = np.array([each.preload - each.mass * each.gravity for each in free])
        self.stops = np.reshape([each.stops for each in free], (-1, 2))

    def kinetic(self, velocity: Array) -> float:
        return float(self.mass @ velocity**2 / 2)

    def potential(self, position: Array) -> float:
        return float((self.spring * position / 2 - self.load) @ position)


class Instant(NamedTuple):
    """z: as in `Topology`. slope: z′. force: the magnetic one on each body, and `net` all of them.

    inductance: the loops' incremental matrix. emf: what motion and warmth add to their voltages.
    pull: ∂(flux)/∂(position), (loops, free). cells: the current in each resistor of `HotCells`.
    """

    z: Array
    slope: Array
    force: Array
    net: Array
    inductance: Array
    emf: Array
    pull: Array
    cells: Array


class Dynamics:
    """The state u is the inductive loops' currents and the capacitors' voltages; then the bodies'
    positions and velocities; then the work of current sources and of damping; then temperatures.

    The circuit's graph fixes every current in terms of z, whatever the inductances are, so only
    the inductive loops' equation changes from one instant to the next.
    """

    def __init__(self, topology: Topology, plant: Plant, mechanics: Mechanics) -> None:
        system, free = topology.equations, topology.free
        self.topology, self.plant, self.mechanics = topology, plant, mechanics
        self.electric = slice(0, free + np.count_nonzero(system.capacitance))
        start, count = self.electric.stop, len(mechanics.mass)
        self.position = slice(start, start + count)
        self.velocity = slice(start + count, start + 2 * count)
        self.work = slice(start + 2 * count, start + 2 * count + 2)
        self.temperature = slice(self.work.stop, None)

        self.outer = system.inductance.copy()
        """The inductances that are no part of the model."""
        self.outer[np.ix_(system.loops, system.loops)] = 0
        self._loops = topology.currents[system.loops]
        self._through = topology.inductive[system.loops]
        self._tail_rates = topology.matrix[free:]
        self._outer_mass = topology.inductive.T @ self.outer @ topology.inductive
        drop = system.resistance @ topology.currents + np.pad(system.emf, [(0, 0), (free, 0)])
        forced = topology.forced @ self._tail_rates
        self._push = topology.inductive.T @ (drop + self.outer @ forced)
        self._forced = forced[system.loops] if forced[system.loops].any() else None
        # Voltages are  by_state·z + by_slope·z′ + by_loop·(the voltages induced in the model).
        across = topology.across(np.eye(len(drop)))[: system.modes.start]
        self._by_state, self._by_loop = across @ drop, across[:, system.loops]
        self._by_slope = across @ self.outer @ np.hstack([topology.inductive, topology.forced])
        self._sources = [n for n, b in enumerate(system.branches) if b.kind == "current source"]
        self._source_currents = topology.currents[self._sources]
        imposed = np.pad(topology.forced, [(0, 0), (free, 0)])
        self._imposed = imposed.T @ system.inductance @ imposed * plant.magnetics.linear
        self.circuit_ohms = np.sum(topology.inductive * drop[:, :free], axis=0)
        """The resistance round each inductive loop that passes through the circuit."""
        self.circuit_ohms[free - len(system.modes) :] = 0
        cells = plant.cells
        self._cell, self._growth = cells.cell, cells.ohms * cells.coefficient
        self._heating = cells.ohms / cells.capacity[cells.cell]

    def at(self, forcing: Forcing, time: float, u: Array) -> Instant:
        z = np.concatenate([u[self.electric], forcing.at(time)])
        currents, x, v = self._loops @ z, u[self.position], u[self.velocity]
        inductance, pull, force = self.plant.magnetics.linkage(currents, x)
        emf = pull @ v
        cells = self._growth
        if len(cells):
            cells = self.plant.cells.currents @ currents
            emf = emf + (self._added_ohms(u) * cells) @ self.plant.cells.currents
        induced = emf if self._forced is None else emf + inductance @ (self._forced @ z)
        rise = self._solve(inductance, self._push @ z + induced @ self._through)
        slope = np.concatenate([-rise, self._tail_rates @ z])
        net = force + self.mechanics.load - self.mechanics.spring * x - self.mechanics.damping * v
        return Instant(z, slope, force, net, inductance, emf, pull, cells)

    def voltages(self, now: Instant) -> Array:
        """Those of the branches and the open ports."""
        induced = now.inductance @ (self._loops @ now.slope) + now.emf
        return self._by_state @ now.z + self._by_slope @ now.slope + self._by_loop @ induced

    def waveforms(self, forcing: Forcing, times: Array, u: Array) -> tuple[Array, Array, Array]:
        """z, the voltages and the forces, as rows: `at` and `voltages` for many instants."""
        z = np.hstack([u[:, self.electric], forcing.at(times[:, None]) + 0 * times[:, None]])
        currents, cells, through = z @ self._loops.T, self.plant.cells.currents, self._through
        inductance, pull, force = self.plant.magnetics.linkages(currents, u[:, self.position])
        emf = np.einsum("knm,km->kn", pull, u[:, self.velocity])
        emf += (self._added_ohms(u) * (currents @ cells.T)) @ cells
        forced = 0 * currents if self._forced is None else z @ self._forced.T
        push = z @ self._push.T + (emf + np.einsum("knm,km->kn", inductance, forced)) @ through
        rise = np.linalg.solve(self.mass(inductance), push[..., None])[..., 0]
        slope = np.hstack([-rise, z @ self._tail_rates.T])
        induced = emf + np.einsum("knm,km->kn", inductance, slope @ self._loops.T)
        return z, z @ self._by_state.T + slope @ self._by_slope.T + induced @ self._by_loop.T, force

    def imposed_energy(self, tail: Array) -> float:
        """What the current sources alone would store in the inductances of the start.

        It swings far more than their net work grows, so the integral of that work leaves it out.
        """
        z = np.pad(tail, (self.topology.free, 0))
        return float(z @ self._imposed @ z / 2)

    def rates(self, forcing: Forcing, mobility: Array, time: float, u: Array) -> Array:
        """u′. `mobility` is 1/mass for each body, or 0 while it rests at a stop."""
        now, v = self.at(forcing, time, u), u[self.velocity]
        given = 0.0
        if self._sources:
            given = -self.voltages(now)[self._sources] @ (self._source_currents @ now.z)
            given -= now.z @ self._imposed @ now.slope
        parts = [now.slope[self.electric], v, mobility * now.net]
        parts.append(np.array([given, self.mechanics.damping @ (v * v)]))
        if len(now.cells):
            warmer = 1 + self.plant.cells.coefficient * u[self.temperature][self._cell]
            parts.append(np.bincount(self._cell, self._heating * warmer * now.cells**2))
        return np.concatenate(parts)

    def jacobian(self, forcing: Forcing, mobility: Array, time: float, u: Array) -> Array:
        """The stiff part of ∂u′/∂u, short of the temperatures. It only speeds the iteration."""
        now, free, electric = self.at(forcing, time, u), self.topology.free, self.electric
        cells, loops = self.plant.cells.currents, self._loops[:, electric]
        warmth = cells.T * self._added_ohms(u) @ cells
        push = self._push[:, electric] + self._through.T @ warmth @ loops
        matrix = np.zeros((self.work.stop,) * 2)
        matrix[:free, electric] = -self._solve(now.inductance, push)
        matrix[free : electric.stop, electric] = self._tail_rates[: electric.stop - free, electric]
        if len(mobility):
            matrix[:free, self.velocity] = -self._solve(now.inductance, self._through.T @ now.pull)
            matrix[self.position, self.velocity] = np.eye(len(mobility))
            matrix[self.velocity, electric] = mobility[:, None] * (now.pull.T @ loops)
            matrix[self.velocity, self.position] = -np.diag(mobility * self.mechanics.spring)
            matrix[self.velocity, self.velocity] = -np.diag(mobility * self.mechanics.damping)
        return matrix

    def mass(self, inductance: Array) -> Array:
        """The inductive loops' own inductance matrix."""
        return self._outer_mass + self._through.T @ inductance @ self._through

    def _added_ohms(self, u: Array) -> Array:
        """What warmth adds to each resistor of `HotCells`, for one state or for rows of them."""
        return self._growth * u[..., self.temperature][..., self._cell]

    def _solve(self, inductance: Array, voltages: Array) -> Array:
        if not voltages.size:
            return voltages
        _, solution, failed = lapack.dposv(self.mass(inductance), voltages, overwrite_a=True)
        if failed:
            raise CoaxindError(
                "Where the bodies have moved to, some current stores no energy within the "
                "inductances' error. Tighten the tolerances, or give the bodies more clearance."
            )
        return solution
