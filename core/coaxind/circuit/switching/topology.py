"""A circuit's equation z' = A z while its switches and diodes stay as they are."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from ...constants import Array
from .equations import Equations
from .spanning_tree import Rank, spanning_tree


class Topology:
    """The state z is the currents of the inductive loops, then the tail; see Equations.

    matrix: A. currents, voltages: those of every branch, from z.
    """

    def __init__(self, equations: Equations, blocked: frozenset[int]) -> None:
        self.equations, self.blocked = equations, blocked
        self.tree = spanning_tree(equations.branches, blocked)
        inductance, resistance = equations.inductance, equations.resistance
        size, count = len(inductance), len(equations.branches)
        loops = {r: np.pad(x, [(0, size - count), (0, 0)]) for r, x in self.tree.loops.items()}
        self.inductive = np.hstack([loops[Rank.INDUCTIVE], np.eye(size)[:, equations.modes]])
        self.capacitive, resistive = loops[Rank.CAPACITIVE], loops[Rank.RESISTIVE]
        self.forced = loops[Rank.FORCED] @ equations.forced[self.tree.closers[Rank.FORCED]]
        self.free = self.inductive.shape[1]
        tail = np.eye(self.free + len(equations.rates))[self.free :]

        emf = equations.emf @ tail
        linking = np.hstack([self.inductive, self.forced])  # all that flows in an inductance
        currents = linking - _circulating(resistive, resistance, resistance @ linking + emf)
        # Round a loop of capacitors and sources, the voltages keep summing to zero.
        self.elastance = equations.emf @ equations.charging
        drift = self.elastance @ currents + equations.emf @ equations.rates @ tail
        self.currents = currents - _circulating(self.capacitive, self.elastance, drift)
        tail_rates = equations.charging @ self.currents + equations.rates @ tail

        self.flux = self.inductive.T @ inductance
        self.factor = linalg.cho_factor(self.flux @ self.inductive) if self.free else None
        drop = resistance @ self.currents + emf
        push = self.inductive.T @ drop + self.flux @ self.forced @ tail_rates
        self.matrix = np.vstack([-self._solve(push), tail_rates])
        self.voltages = self.across(inductance @ linking @ self.matrix + drop)

    def state(self, currents: Array, tail: Array) -> tuple[Array, Array]:
        """z just after a sudden change, and the charge that passes through each branch in it.

        Every inductive loop keeps its flux, and charge moves only round capacitive loops.
        """
        charge = np.zeros(len(currents))
        if self.capacitive.size:
            charge -= _circulating(self.capacitive, self.elastance, self.equations.emf @ tail)
            tail = tail + self.equations.charging @ charge
        return np.append(self._solve(self.flux @ (currents - self.forced @ tail)), tail), charge

    def kick(self, change: Array) -> Array:
        """The volt-seconds across each branch when the currents change suddenly."""
        return self.across(self.equations.inductance @ change)

    def across(self, voltages: Array) -> Array:
        """Fill in the open branches and current sources, which take what the tree leaves."""
        count = len(self.equations.branches)
        voltages[list(self.blocked)] = 0
        for rank in (Rank.OPEN, Rank.FORCED):
            voltages[self.tree.closers[rank]] -= self.tree.loops[rank].T @ voltages[:count]
        return voltages

    def _solve(self, flux: Array) -> Array:
        return linalg.cho_solve(self.factor, flux, check_finite=False) if self.free else flux


def _circulating(loops: Array, impedance: Array, voltages: Array) -> Array:
    """The branches' currents that `voltages` would drive round `loops`."""
    return loops @ np.linalg.solve(loops.T @ impedance @ loops, loops.T @ voltages)
