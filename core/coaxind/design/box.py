"""The parameters' ranges, mapped on to the unit cube in which a search moves."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..checks import finite, finite_array, index_of
from ..constants import Array
from ..errors import CoaxindError
from .trials import Point

_DECADES = 100  # a range whose ends differ by this factor is searched by ratios, not by steps


class Interval:
    """One parameter's range, with `at` and `fraction` to map between it and 0 to 1."""

    step = 0.0
    """The distance between neighbouring values, on the scale from 0 to 1."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high
        self._by_ratio = 0 < _DECADES * low <= high

    def at(self, fraction: float) -> float:
        if not 1e-12 < fraction < 1 - 1e-12:
            return self.low if fraction < 0.5 else self.high
        if self._by_ratio:
            return float(self.low * (self.high / self.low) ** fraction)
        return float(self.low + (self.high - self.low) * fraction)

    def fraction(self, value: float) -> float:
        if self._by_ratio:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


class WholeNumbers(Interval):
    def __init__(self, values: range) -> None:
        self._values = values if values.step > 0 else values[::-1]
        self.low, self.high, self._by_ratio = self._values[0], self._values[-1], False
        self.step = 1 / (len(values) - 1)

    def at(self, fraction: float) -> int:
        return self._values[round(min(max(fraction, 0), 1) / self.step)]


class Box:
    """A point has the parameters' values by name; a position is its place in the unit cube."""

    def __init__(self, bounds: Mapping[str, Any]) -> None:
        self.ranges = {name: _checked_range(given, name) for name, given in bounds.items()}
        self.steps = np.array([each.step for each in self.ranges.values()])

    def point(self, position: Array) -> Point:
        pairs = zip(self.ranges.items(), position, strict=True)
        return {name: each.at(fraction) for (name, each), fraction in pairs}

    def position(self, point: Mapping[str, Any]) -> Array:
        return np.array([each.fraction(point[name]) for name, each in self.ranges.items()])

    def checked_start(self, start: Any) -> Array:
        """Parameters that `start` leaves out begin in the middle of their ranges."""
        if not isinstance(start, Mapping):
            raise CoaxindError(f"Give the start as a dict of values by name, not {start!r:.60}.")
        position = np.full(len(self.ranges), 0.5)
        for name, value in start.items():
            index, number = index_of(name, list(self.ranges)), finite(value, f'The start "{name}"')
            each = self.ranges[name]
            if not each.low <= number <= each.high:
                raise CoaxindError(
                    f'"{name}" cannot start at {number:g}, which is outside its range of '
                    f"{each.low:g} to {each.high:g}. Widen the range, or start within it."
                )
            position[index] = each.fraction(number)
        return position


def _checked_range(given: Any, name: str) -> Interval:
    if isinstance(given, range) and len(given) > 1:
        return WholeNumbers(given)
    ends = None if isinstance(given, range) else finite_array(given)
    if ends is None or ends.shape != (2,) or not 0 < float(ends[1]) - float(ends[0]) < math.inf:
        raise CoaxindError(
            f'The range of "{name}" cannot be {given!r:.60}. Give (low, high) with low < high, '
            "or range(low, high + 1) for whole numbers."
        )
    return Interval(*ends.tolist())
