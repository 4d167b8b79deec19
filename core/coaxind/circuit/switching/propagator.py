"""Exact steps of z' = A z, in whole ticks, with the integral of z zᵀ along the way."""

from __future__ import annotations

import math

import numpy as np

from ...constants import Array


class Propagator:
    """Any number of ticks is taken as steps of 2ⁿ, so any time costs only a few products.

    Each step is held as exp(A·h) − 1, which doubles without losing the digits of slow modes
    beside fast ones, and needs no eigenvectors: critical damping and ramps have none.
    """

    def __init__(self, matrix: Array, tick: float) -> None:
        size = float(np.abs(matrix).sum(axis=0).max()) * tick
        self._below = max(0, math.ceil(math.log2(size / 1e-4))) if size else 0
        self._least = tick / 2**self._below
        self._small = small = matrix * self._least
        one = np.eye(len(matrix))
        self._changes = [small @ (one + small @ (one + small @ (one + small / 4) / 3) / 2)]
        self._starts: dict[int, list[Array]] = {}
        self._sums: dict[int, Array] = {}

    def change(self, power: int) -> Array:
        """exp(A·h) − 1 for a step h of 2**power ticks."""
        while len(self._changes) <= power + self._below:
            last = self._changes[-1]
            self._changes.append(2 * last + last @ last)
        return self._changes[power + self._below]

    def advanced(self, state: Array, ticks: int, counted: bool = False) -> Array:
        """The state `ticks` later. If `counted`, the way there adds to the integral."""
        while ticks:
            power = ticks.bit_length() - 1
            following = state + self.change(power) @ state
            if counted:
                self._count(state, power)
            state, ticks = following, ticks - 2**power
        return state

    def _count(self, state: Array, power: int) -> None:
        starts = self._starts.setdefault(power + self._below, [])
        starts.append(state)
        if len(starts) >= 256:
            self._gather(power + self._below)

    def integral(self) -> Array:
        """∫ z zᵀ dt over the steps counted. A step is two of half the length, down to the least."""
        for level in list(self._starts):
            self._gather(level)
        total = np.zeros_like(self._small)
        for level in range(max(self._sums, default=0), 0, -1):
            total = total + self._sums.get(level, 0)
            step = np.eye(len(total)) + self._changes[level - 1]
            total = total + step @ total @ step.T
        term = total = total + self._sums.get(0, 0)
        for order in (2, 3):
            term = (self._small @ term + term @ self._small.T) / order
            total = total + term
        return total * self._least

    def _gather(self, level: int) -> None:
        starts = np.array(self._starts.pop(level))
        self._sums[level] = self._sums.get(level, 0) + starts.T @ starts
