"""Waveforms as pieces that the circuit's own equation can carry.

Each piece is the solution of a small linear equation w' = S w whose first component is the value.
Joined to the circuit's equation, it is solved exactly with it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...checks import finite
from ...constants import Array
from ...errors import CoaxindError
from ..waveforms import Pulses, Sine, Step, Table, Waveform

DEGREE = 5  # of the polynomials that follow a function of time
FUNCTION_TOLERANCE = 1e-9  # as a part of its peak
MOST_PIECES = 100_000
MOST_PULSES = 100_000

SAMPLES = 30_000
"""How often a function is looked at over a run, unless its resolution is given."""

MOST_SAMPLES = 20_000_000


@dataclass(frozen=True)
class Pieces:
    """From each of `times` on, w follows `rates` from that row of `states`; before them it is 0.

    peak: the largest size of the value.
    spacing: of a function, the longest time [s] between two looks at it.
    doubt: why a function may hold more than was seen; empty if nothing suggests that.
    """

    rates: Array
    times: Array
    states: Array
    peak: float
    spacing: float = 0.0
    doubt: str = ""

    @property
    def omega(self) -> float:
        """The angular frequency [1/s] of a sine, and 0 for any other waveform."""
        return float(-self.rates[1, 0]) if len(self.rates) > 1 else 0.0


def pieces(waveform: Waveform, times: Array, resolution: float | None = None) -> Pieces:
    """`waveform` from 0 to the last of `times`. `resolution` [s]: a function's shortest feature."""
    if isinstance(waveform, Step):
        start, state = np.array([waveform.time]), np.array([[waveform.value]])
        return Pieces(np.zeros((1, 1)), start, state, abs(waveform.value))
    if isinstance(waveform, Sine):
        omega, phase = 2 * math.pi * waveform.frequency, waveform.phase
        state = waveform.amplitude * np.array([[math.sin(phase), math.cos(phase)]])
        rates = np.array([[0, omega], [-omega, 0]])
        return Pieces(rates, np.array([waveform.start]), state, abs(waveform.amplitude))
    if isinstance(waveform, Table):
        return _lines(np.array(waveform.times), np.array(waveform.values), times[-1])
    if isinstance(waveform, Pulses):
        return _lines(*_corners(waveform, times[-1]), times[-1])
    return _polynomials(waveform, times, resolution)


def _corners(train: Pulses, end: float) -> tuple[Array, Array]:
    begun = max(1, math.floor((end - train.start) / train.period + 1e-9) + 1)
    count = min(begun, train.count or begun)
    if count > MOST_PULSES:
        raise CoaxindError(
            f"It has {count:,} pulses in the run, past the limit of {MOST_PULSES:,}. Shorten it."
        )
    if train.rise + train.width + train.fall <= 1e-11 * end:
        raise CoaxindError("Its pulses are under 1e-11 of the run, too short to place. Shorten it.")
    corners = np.cumsum([train.start, train.rise, train.width, train.fall])
    times = (train.period * np.arange(count)[:, None] + corners).ravel()
    values = np.tile([train.base, train.value, train.value, train.base], count).astype(float)
    return np.maximum.accumulate(times), values


def _lines(times: Array, values: Array, end: float) -> Pieces:
    steps = np.append(np.diff(times), math.inf)
    lasting = steps > 1e-13 * end
    slopes = np.append(np.diff(values), 0)[lasting] / steps[lasting]
    starts, states = times[lasting], np.column_stack([values[lasting], slopes * end])
    if times[0] > 0:
        starts, states = np.append(0, starts), np.vstack([[values[0], 0], states])
    first = np.searchsorted(starts, 0, side="right") - 1
    states[first, 0] -= starts[first] * states[first, 1] / end
    peak = max(
        np.abs(states[first:, 0][starts[first:] <= end]).max(), abs(np.interp(end, times, values))
    )
    return Pieces(np.eye(2, k=1) / end, np.maximum(starts[first:], 0), states[first:], float(peak))


def _sample_times(end: float, resolution: float | None) -> Array:
    count = SAMPLES if resolution is None else max(SAMPLES, math.ceil(4 * end / resolution))
    if count > MOST_SAMPLES:
        raise CoaxindError(
            f"A resolution of {resolution:g} s takes {count:,} looks at its function, and the "
            f"limit is {MOST_SAMPLES:,}. Give it as a Table or Pulses, or shorten the run."
        )
    # Evenly spaced samples could all fall between the pulses of a periodic function.
    steps = np.arange(count)
    return (steps + steps * (math.sqrt(5) - 1) / 2 % 1) * (end / count)


def _polynomials(
    function: Callable[[float], float], asked: Array, resolution: float | None
) -> Pieces:
    """Polynomials that follow `function` to FUNCTION_TOLERANCE of its peak, halved as needed."""

    def values(at: Array) -> Array:
        found = [function(t) for t in at.tolist()]
        plain = {*map(type, found)} <= {float, int, np.float64}
        if plain and np.isfinite(numbers := np.array(found, float)).all():
            return numbers
        return np.array(
            [finite(x, f"Its value at {t:g} s") for x, t in zip(found, at, strict=True)]
        )

    end = float(asked[-1])
    samples = _sample_times(end, resolution)
    spacing = float(np.diff(samples).max())
    times = np.union1d(samples, asked)
    seen = values(times)
    # Every other point fixes the polynomial, and those between them test it.
    points = (1 - np.cos(np.linspace(0, math.pi, 2 * DEGREE + 1))) / 2
    fit = np.linalg.inv(np.vander(points[::2], increasing=True))
    powers = np.arange(DEGREE + 1)
    factorials = np.cumprod(np.maximum(powers, 1))
    borders = np.linspace(0, end, 65)
    peak = float(np.abs(seen).max())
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
                f"Its function is too rough to follow, near {start:g} s. Give it as a Table, or "
                "as Pulses."
            )
    doubt = "" if resolution else _doubt(seen, np.array([*starts, end]), spacing)
    rates = np.eye(DEGREE + 1, k=1) / end
    return Pieces(rates, np.array(starts), np.array(states), peak, spacing, doubt)


def _doubt(seen: Array, borders: Array, spacing: float) -> str:
    """A function that is smooth between the samples gives no reason to look closer."""
    if not np.ptp(seen):
        return f"was {seen[0]:g} at every look"
    abrupt = np.flatnonzero(np.diff(borders) < spacing / 2)
    return f"changes abruptly near {borders[abrupt[0]]:.4g} s" if len(abrupt) else ""
