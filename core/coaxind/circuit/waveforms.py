"""What sources put out over time.

Each waveform is, piece by piece, the solution of a small linear equation w' = S w whose first
component is the value. Joined to the circuit's own equation, it is solved exactly with it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite, not_negative, positive, real_numbers
from ..constants import Array
from ..errors import CoaxindError

DEGREE = 5
FUNCTION_TOLERANCE = 1e-9
MOST_PIECES = 100_000


@dataclass(frozen=True)
class Pieces:
    """From each of `times` on, w follows `rates` from that row of `states`; before them it is 0."""

    rates: Array
    times: Array
    states: Array


@dataclass(frozen=True)
class Step:
    """0 before `time` [s], and `value` from then on."""

    value: float
    time: float = 0.0

    def __post_init__(self) -> None:
        finite(self.value, "The step's value")
        not_negative(self.time, "The step's time")


@dataclass(frozen=True)
class Sine:
    """amplitude · sin(2π · frequency · (t − start) + phase) from `start` [s] on; phase [rad]."""

    amplitude: float
    frequency: float
    phase: float = 0.0
    start: float = 0.0

    def __post_init__(self) -> None:
        finite(self.amplitude, "The sine's amplitude")
        positive(self.frequency, "The sine's frequency")
        finite(self.phase, "The sine's phase")
        not_negative(self.start, "The sine's start")


@dataclass(frozen=True, init=False)
class Table:
    """Straight lines between points; the end values hold outside them. A time given twice jumps."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    def __init__(self, times: ArrayLike, values: ArrayLike) -> None:
        t, v = real_numbers(times, "The table's times"), real_numbers(values, "The table's values")
        if len(t) != len(v):
            raise CoaxindError(f"The table has {len(t)} times and {len(v)} values. Give as many.")
        if len(back := np.flatnonzero(np.diff(t) < 0)):
            raise CoaxindError(
                f"The table's time goes back at point {back[0] + 2}, to {t[back[0] + 1]:g} s. "
                "List the points in order."
            )
        vars(self).update(times=tuple(t.tolist()), values=tuple(v.tolist()))


Waveform = Step | Sine | Table | Callable[[float], float]


def checked_waveform(given: Any) -> Waveform:
    if isinstance(given, Step | Sine | Table) or callable(given):
        return given
    return Step(finite(given, "A waveform that is no Step, Sine, Table or function"))


def pieces(waveform: Waveform, times: Array) -> Pieces:
    """`waveform` from 0 to the last of `times`, at all of which a function is looked at."""
    if isinstance(waveform, Step):
        return Pieces(np.zeros((1, 1)), np.array([waveform.time]), np.array([[waveform.value]]))
    if isinstance(waveform, Sine):
        omega, phase = 2 * math.pi * waveform.frequency, waveform.phase
        state = waveform.amplitude * np.array([[math.sin(phase), math.cos(phase)]])
        return Pieces(np.array([[0, omega], [-omega, 0]]), np.array([waveform.start]), state)
    if isinstance(waveform, Table):
        return _lines(np.array(waveform.times), np.array(waveform.values), times[-1])
    return _polynomials(waveform, times)


def _lines(times: Array, values: Array, end: float) -> Pieces:
    steps = np.append(np.diff(times), math.inf)
    lasting = steps > 1e-13 * end
    slopes = np.append(np.diff(values), 0)[lasting] / steps[lasting]
    starts, states = times[lasting], np.column_stack([values[lasting], slopes * end])
    if times[0] > 0:
        starts, states = np.append(0, starts), np.vstack([[values[0], 0], states])
    first = np.searchsorted(starts, 0, side="right") - 1
    states[first, 0] -= starts[first] * states[first, 1] / end
    return Pieces(np.eye(2, k=1) / end, np.maximum(starts[first:], 0), states[first:])


def _polynomials(function: Callable[[float], float], times: Array) -> Pieces:
    """Polynomials that follow `function` to FUNCTION_TOLERANCE of its peak, halved as needed."""

    def values(at: Array) -> Array:
        return np.array([finite(function(t), f"Its value at {t:g} s") for t in at.tolist()])

    end, seen = times[-1], values(times)
    # Every other point fixes the polynomial, and those between them test it.
    points = (1 - np.cos(np.linspace(0, math.pi, 2 * DEGREE + 1))) / 2
    fit = np.linalg.inv(np.vander(points[::2], increasing=True))
    powers = np.arange(DEGREE + 1)
    factorials = np.cumprod(np.maximum(powers, 1))
    borders = np.linspace(0, end, 65)
    peak = max(np.abs(seen).max(), np.abs(values(borders * 0.9973)).max())
    waiting = list(zip(borders[-2::-1], borders[:0:-1], strict=True))
    starts, states = [], []
    while waiting:
        start, stop = waiting.pop()
        width = stop - start
        found = values(start + width * points)
        peak = max(peak, np.abs(found).max())
        terms = fit @ (found[::2] - found[0])
        terms[0] = found[0]
        inside = slice(*np.searchsorted(times, [start, stop]))
        tests = np.concatenate([points, (times[inside] - start) / width])
        miss = np.abs(np.polyval(terms[::-1], tests) - np.concatenate([found, seen[inside]])).max()
        if miss <= FUNCTION_TOLERANCE * peak:
            starts.append(start)
            states.append(terms * factorials * (end / width) ** powers)
        elif width > 1e-11 * end:
            waiting += [(start + width / 2, stop), (start, start + width / 2)]
        else:  # a jump, taken at the start so that a time asked for at it sees the new value
            starts.append(start)
            states.append(np.eye(DEGREE + 1)[0] * found[-1])
        if len(starts) > MOST_PIECES:
            raise CoaxindError(
                f"Its function is too rough to follow, near {start:g} s. Give it as a Table."
            )
    return Pieces(np.eye(DEGREE + 1, k=1) / end, np.array(starts), np.array(states))
