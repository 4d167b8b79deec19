"""Which diodes conduct."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from ...constants import Array
from ...errors import CoaxindError, quoted
from .equations import Equations
from .topology import Topology

SLACK = 1e-10
"""A diode switches once it is wrong by this part of the largest current or voltage so far."""

MOST_CANDIDATES = 4096


@dataclass
class Sizes:
    """The largest current and voltage so far, of which the part `slack` counts as rounding."""

    amperes: float
    volts: float
    slack: float = SLACK

    def note(self, currents: Array, voltages: Array) -> None:
        self.amperes = max(self.amperes, np.abs(currents).max(initial=0))
        self.volts = max(self.volts, np.abs(voltages).max(initial=0))

    def allowed(self, off: Array) -> Array:
        """The forward voltage of the diodes that are `off`, and the reverse current of the rest."""
        return self.slack * np.where(off, self.volts, self.amperes)


class Diodes:
    """Finds, and keeps, the topologies in which no diode is against its current or voltage.

    guards: for each topology a matrix, and which diodes are off. Times the state, the matrix gives
        the forward voltage past its drop of each diode that is off, and the reverse current of
        each that is on.
    """

    def __init__(self, equations: Equations, sizes: Sizes) -> None:
        self.equations, self.sizes = equations, sizes
        self.indices = [n for n, each in enumerate(equations.branches) if each.kind == "diode"]
        self.guards: dict[Topology, tuple[Array, Array]] = {}
        self._topologies: dict[frozenset[int], Topology] = {}

    def slack(self, topology: Topology, state: Array) -> Array:
        """How far each guard may pass zero, by rounding alone."""
        guard, off = self.guards[topology]
        return self.sizes.allowed(off) + 1e-12 * (np.abs(guard) @ np.abs(state))

    def any_wrong(self, topology: Topology, state: Array) -> bool:
        return bool((self.guards[topology][0] @ state > self.slack(topology, state)).any())

    def watch(self, topology: Topology, state: Array) -> None:
        """Note the size of the currents and voltages, which sets what counts as rounding."""
        count = len(self.equations.branches)
        self.sizes.note(topology.currents[:count] @ state, topology.voltages[:count] @ state)

    def consistent(self, blocked: frozenset[int], currents: Array, tail: Array) -> Topology:
        """The topology nearest to `blocked` that suits the state, changing only diodes."""
        refusal = None
        for candidate in islice(self._candidates(blocked, currents, tail), MOST_CANDIDATES):
            try:
                if not self._against(candidate, currents, tail):
                    return self._topologies[candidate]
            except CoaxindError as error:  # it shorts or blocks a source; another may not
                refusal = refusal or error
        names = (self.equations.branches[n].name for n in self.indices)
        raise refusal or CoaxindError(
            f"No state of the diodes {quoted(names)} fits the circuit. Give them a resistance."
        )

    def _candidates(
        self, blocked: frozenset[int], currents: Array, tail: Array
    ) -> Iterator[frozenset[int]]:
        """Turning the first wrong diode, again and again, settles any network of passive parts.

        That is Murty's rule. Only ideal diodes that short a source need the search after it.
        """
        tried: set[frozenset[int]] = set()
        following = blocked
        while following not in tried:
            tried.add(following)
            yield following
            if following in self._topologies:
                following ^= set(self._against(following, currents, tail)[:1])
        for count in range(1, len(self.indices) + 1):
            yield from (blocked ^ set(some) for some in combinations(self.indices, count))

    def _against(self, blocked: frozenset[int], currents: Array, tail: Array) -> list[int]:
        """The diodes that would have to change."""
        if blocked not in self._topologies:
            self._add(Topology(self.equations, blocked))
        if not self.indices:
            return []
        topology = self._topologies[blocked]
        state, charge = topology.state(currents, tail)
        guard, off = self.guards[topology]
        # A sudden change acts through impulses, which outweigh any finite voltage or current.
        kick = topology.kick(topology.currents @ state - currents)
        henries = self.equations.inductance.diagonal()[: len(self.equations.branches)].max()
        webers = henries * max(
            self.sizes.amperes, np.abs(currents[: self.equations.modes.start]).max()
        )
        farads = self.equations.capacitance
        coulombs = farads.max() * max(self.sizes.volts, np.abs(tail[farads > 0]).max(initial=0))
        impulse = np.where(off, kick[self.indices], -charge[self.indices])
        slack = 100 * self.sizes.slack * np.where(off, webers, coulombs)
        slack = slack + 1e-9 * np.where(off, np.abs(kick).max(), np.abs(charge).max())
        wrong = impulse > slack
        if not wrong.any():
            wrong = (guard @ state > self.slack(topology, state)) & (impulse >= -slack)
        return [index for index, bad in zip(self.indices, wrong, strict=True) if bad]

    def _add(self, topology: Topology) -> None:
        off = np.array([index in topology.blocked for index in self.indices], dtype=bool)
        forward = topology.voltages[self.indices]
        forward[:, -1] -= [self.equations.branches[index].voltage for index in self.indices]
        guard = np.where(off[:, None], forward, -topology.currents[self.indices])
        self._topologies[topology.blocked], self.guards[topology] = topology, (guard, off)
