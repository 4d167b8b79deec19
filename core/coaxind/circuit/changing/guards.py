"""What ends a stretch of smooth integration, and the search for its first occurrence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import optimize

from ...constants import Array

NODES = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
"""Lobatto's rule over one step. It integrates the heat, and the guards are looked at there."""

_FINE = np.linspace(0, 1, 49)[1:]
_BETWEEN = np.vander(_FINE, len(NODES)) @ np.linalg.inv(np.vander(NODES))


class Event(NamedTuple):
    """number: of the branch, the body or the travel. side: −1 below and +1 above."""

    kind: Literal["diode", "release", "stop", "close", "open", "collision"]
    number: int
    side: int = 0


class Guards:
    """Functions of time that are negative until their events happen."""

    def __init__(self, events: Sequence[Event], values: Callable[[float, Array], Array]) -> None:
        self._events, self._values = events, values
        self._last = self._lowest = self._highest = np.empty(0)

    def at_start(self, time: float, u: Array) -> Event | None:
        self._last = self._lowest = self._highest = self._values(time, u)
        return self._events[int(self._last.argmax())] if (self._last > 0).any() else None

    def in_step(
        self, times: Array, states: Array, between: Callable[[float], Array]
    ) -> tuple[float, Event] | None:
        """The first event in a step, whose states at its NODES are the rows of `states`."""
        if not self._events:
            return None
        first, last = self._last, self._values(times[-1], states[-1])
        self._last = last
        self._lowest = np.minimum(self._lowest, last)
        self._highest = np.maximum(self._highest, last)
        # A step follows the waveforms closely, so within it none bulges by this much.
        reach = np.abs(last - first) + 0.2 * (self._highest - self._lowest)
        if (np.maximum(first, last) + reach < 0).all():
            return None
        inner = [self._values(t, u) for t, u in zip(times[1:-1], states[1:-1], strict=True)]
        fine = _BETWEEN @ np.array([first, *inner, last])
        fine[-1] = last
        for fraction in _FINE[(fine > 0).any(axis=1)]:
            stop = min(times[0] + fraction * (times[-1] - times[0]), times[-1])
            past = np.flatnonzero(self._values(stop, between(stop)) > 0).tolist()
            if past:
                time, index = min((self._root(n, times[0], stop, between), n) for n in past)
                return time, self._events[index]
        return None

    def _root(
        self, index: int, start: float, stop: float, between: Callable[[float], Array]
    ) -> float:
        def value(time: float) -> float:
            return float(self._values(time, between(time))[index])

        if value(start) >= 0:
            return float(start)
        return float(optimize.brentq(value, start, stop, xtol=1e-13 * (stop - start), disp=False))
