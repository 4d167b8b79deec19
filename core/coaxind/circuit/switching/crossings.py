"""Finding the first time at which a diode must turn, however briefly it is wrong."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...constants import Array
from .diodes import Diodes
from .propagator import Propagator
from .topology import Topology

BLOCK_BITS = 5
BLOCK = 2**BLOCK_BITS
"""The guards are looked at in blocks of this many even steps, at the cost of one product."""

STEPS_PER_SWING = 24
DIED_AWAY = 30
"""After this many time constants, a mode is under any rounding."""


class Crossing(NamedTuple):
    ticks: int
    state: Array
    diode: int


class Lookout:
    """Looks ahead along one topology's exact solution.

    Its steps follow every swing that has not died away, and grow with the time since the last
    change, as what is left of the decays gets slower. Between two looks a guard is then close to a
    parabola. Wherever one twice as curved would pass zero, that step is searched in finer ones.
    """

    def __init__(
        self, diodes: Diodes, topology: Topology, propagator: Propagator, tick: float
    ) -> None:
        self._diodes, self._topology, self._propagator = diodes, topology, propagator
        roots = np.linalg.eigvals(topology.matrix) * tick
        self._first = 0.1 / max(np.abs(roots).max(), 1e-300)
        self._swings = [
            (2 * math.pi / root.imag, DIED_AWAY / -root.real if root.real < 0 else math.inf)
            for root in sorted(roots[roots.imag > 0].tolist(), key=lambda root: -root.imag)
        ]
        self._stacks: dict[int, Array] = {}

    def period(self, elapsed: int) -> float:
        """In ticks, of the fastest swing that still lasts `elapsed` ticks after a change."""
        return next((period for period, life in self._swings if life > elapsed), math.inf)

    def next_block(self, state: Array, elapsed: int, most: int) -> Crossing:
        """Look up to `most` ticks ahead. The diode is −1 if none turns in the ticks covered."""
        step = min(self.period(elapsed) / STEPS_PER_SWING, max(elapsed / 4, self._first))
        power = min(int(max(step, 1)).bit_length() - 1, ((most - 1) // BLOCK).bit_length())
        ticks = min(BLOCK << power, most)
        following = self._propagator.advanced(state, BLOCK << power)
        self._diodes.watch(self._topology, following if ticks < most else state)
        slack = self._diodes.slack(self._topology, np.maximum(abs(state), abs(following)))
        return self._search(state, power, ticks, slack) or Crossing(ticks, following, -1)

    def _search(self, state: Array, power: int, most: int, slack: Array) -> Crossing | None:
        guards = self._stack(power) @ state
        wrong = guards[1:] > slack
        suspect = wrong | (_highest(guards) > 1.5 * slack) if power else wrong
        for step in np.flatnonzero(suspect.any(axis=1)).tolist():
            start, stop = step << power, (step + 1) << power
            if start >= most:
                break
            placed = not power or (guards[step + 1] <= 2 * slack).all()
            if placed and stop <= most and wrong[step].any():
                there = self._propagator.advanced(state, stop)
                return Crossing(stop, there, int(wrong[step].argmax()))
            there = self._propagator.advanced(state, start)
            finer = max(power - BLOCK_BITS, 0)
            if found := self._search(there, finer, min(stop, most) - start, slack):
                return found._replace(ticks=start + found.ticks)
        return None

    def _stack(self, power: int) -> Array:
        """The guards after 0 to BLOCK steps of 2**power ticks, (BLOCK + 1, diodes, states)."""
        if power not in self._stacks:
            stack = self._diodes.guards[self._topology][0][None]
            for doubling in range(BLOCK_BITS + 1):
                known = stack if doubling < BLOCK_BITS else stack[:1]
                later = known + known @ self._propagator.change(power + doubling)
                stack = np.concatenate([stack, later])
            self._stacks[power] = stack
        return self._stacks[power]


def _highest(guards: Array) -> Array:
    """The top within each step of a parabola through its ends, twice as curved as the samples."""
    bend = 2 * guards[1:-1] - guards[:-2] - guards[2:]
    bend = np.concatenate([bend[:1], np.maximum(bend[:-1], bend[1:]), bend[-1:]])
    rise = np.diff(guards, axis=0)
    within = np.abs(rise) < bend
    top = (bend - np.abs(rise)) ** 2 / np.where(within, 4 * bend, np.inf)
    return np.maximum(guards[:-1], guards[1:]) + top
