"""The search for the size and height of a sensor that make its position error least."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import optimize

from ..constants import Array, Progress
from ..errors import CoaxindError
from .sensors import Sensor, lengths
from .signals import Channels

# The third harmonic vanishes at sizes a third of a pitch apart, and each such size is a valley.
_SIZES_PER_PITCH = 36
_MOST_PITCHES = 100
_VALLEYS = 16
_HEIGHTS = 5


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `sensor`, its `size` and `height` [m], and the `channels` that it gives."""

    sensor: Sensor
    size: float
    height: float
    channels: Channels


def checked_range(given: Any, what: str) -> tuple[float, float]:
    """(least, greatest) from one number or two."""
    values = lengths(given)
    if values is None or values.shape not in ((), (2,)):
        raise CoaxindError(
            f"Give the {what} as one number, or as (least, greatest), not {given!r:.60}."
        )
    return float(values.min()), float(values.max())


def least_error(
    error: Callable[[float, float], float],
    signal: Callable[[float, float], float],
    sizes: tuple[float, float],
    heights: tuple[float, float],
    least_signal: float,
    pitch: float,
    progress: Progress,
) -> tuple[float, float]:
    """The (size, height) of least `error` among those whose `signal` exceeds `least_signal`.

    The valleys are narrow in size and long in height, which stalls a search in both at once. So
    each size is given its best height, and the deepest valleys of a scan in size are refined.
    """
    if sizes[1] - sizes[0] > _MOST_PITCHES * pitch:
        raise CoaxindError(
            f"The sizes span {(sizes[1] - sizes[0]) / pitch:.3g} pitches, and the limit is "
            f"{_MOST_PITCHES}. Narrow the range, and check that it is in metres."
        )
    out_of_reach = 2 * pitch  # above any position error
    low, high = heights

    @cache
    def at_greatest_height(size: float) -> tuple[float, float]:
        if (strongest := signal(size, low)) <= least_signal:
            # Leads the search toward sizes that have the signal, should the scan step over them.
            return out_of_reach * (2 - strongest / (least_signal or 1)), low
        top, margin = high, 1e-9 * pitch
        if least_signal and signal(size, high) < least_signal:
            top = optimize.brentq(lambda h: signal(size, h) - least_signal, low, high, xtol=margin)
            top = max(low, top - 2 * margin)
        return error(size, top), top

    @cache
    def at_best_height(size: float) -> tuple[float, float]:
        value, top = at_greatest_height(size)
        if value >= out_of_reach or top == low:
            return value, top
        scan = np.linspace(low, top, _HEIGHTS)
        errors = [error(size, height) for height in scan[:-1]] + [value]
        return _refined(partial(error, size), scan, errors, int(np.argmin(errors)), 1e-4 * pitch)

    count = 9 + math.ceil(_SIZES_PER_PITCH * (sizes[1] - sizes[0]) / pitch)
    scan = np.unique(np.linspace(*sizes, count))
    # The error often falls gently all the way up to the greatest height, where a search in height
    # stops short. So the sizes are also scanned at that height itself.
    least, size, height = min(
        _along_sizes(at_greatest_height, scan, pitch, lambda done: progress(0.1 * done)),
        _along_sizes(at_best_height, scan, pitch, lambda done: progress(0.1 + 0.9 * done)),
    )
    if least >= out_of_reach:
        raise CoaxindError(
            f"No size gives a signal above {least_signal:g} H: the most found is "
            f"{signal(size, low):.3g} H. Ask for less, lower the sensor or add turns."
        )
    return size, height


def _along_sizes(
    profile: Callable[[float], tuple[float, float]], scan: Array, pitch: float, progress: Progress
) -> tuple[float, float, float]:
    """The least (error, size, height), where `profile` gives the (error, height) of a size."""
    errors, found = [], []
    for size in scan:
        errors.append(profile(size)[0])
        progress(0.5 * len(errors) / len(scan))
    valleys = _valleys(np.array(errors))
    for index in valleys:
        found.append(_refined(lambda size: profile(size)[0], scan, errors, index, 1e-8 * pitch))
        progress(0.5 + 0.5 * len(found) / len(valleys))
    least, size = min(found)
    return least, size, profile(size)[1]


def _valleys(values: Array) -> list[int]:
    """The local minima of a scan that promise most, were each the tip of a V."""
    padded = np.pad(values, 1, mode="edge")
    left, right = padded[:-2], padded[2:]
    minima = np.flatnonzero((values <= left) & (values <= right))
    floor = np.maximum(2 * values - np.maximum(left, right), 0)
    hopeful = minima[floor[minima] <= values.min()]
    return hopeful[np.argsort(values[hopeful])][:_VALLEYS].tolist()


def _refined(
    function: Callable[[float], float], scan: Array, values: list[float], index: int, step: float
) -> tuple[float, float]:
    """(value, argument) of the minimum beside `scan[index]`, with the argument good to `step`."""
    best = (values[index], float(scan[index]))
    left, right = scan[max(index - 1, 0)], scan[min(index + 1, len(scan) - 1)]
    if right - left <= step:
        return best
    if index in (0, len(scan) - 1) and function(best[1] + (-step if index else step)) >= best[0]:
        return best
    result = optimize.minimize_scalar(
        function, bounds=(left, right), method="bounded", options={"xatol": step}
    )
    return min(best, (float(result.fun), float(result.x)))
