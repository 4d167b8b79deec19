"""What sources put out over time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite, not_negative, positive, real_numbers, whole_number
from ..errors import CoaxindError


@dataclass(frozen=True)
class Step:
    """0 before `time` [s], and `value` [V or A] from then on.

    >>> Step(12, time=1e-3)
    Step(value=12, time=0.001)
    """

    value: float
    time: float = 0.0

    def __post_init__(self) -> None:
        finite(self.value, "The step's value")
        not_negative(self.time, "The step's time")


@dataclass(frozen=True)
class Sine:
    """amplitude · sin(2π · frequency · (t − start) + phase) from `start` [s] on, and 0 before.

    The amplitude is the peak [V or A], the frequency is in Hz and the phase in radians.

    >>> Sine(325, 50).frequency
    50
    """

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
    """Straight lines between points; the end values hold outside them. A time given twice jumps.

    `times` are in seconds and `values` in volts or amperes.

    >>> Table([0, 1e-3], [0, 100]).values
    (0.0, 100.0)
    """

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


@dataclass(frozen=True)
class Pulses:
    """A train of rectangular or trapezoidal pulses.

    Args:
        value: the height of a pulse [V or A].
        width: [s] of its flat top.
        period: [s] from one pulse to the next.
        start: [s] at which the first begins to rise.
        rise, fall: [s] of its edges; 0 for a jump.
        count: how many there are. By default they go on to the end of the run.
        base: the value before, between and after them.

    Raises:
        CoaxindError: a pulse with its edges is longer than the period.

    >>> Pulses(24, width=2e-3, period=10e-3, count=5).base
    0.0
    """

    value: float
    width: float
    period: float
    start: float = 0.0
    rise: float = 0.0
    fall: float = 0.0
    count: int | None = None
    base: float = 0.0

    def __post_init__(self) -> None:
        finite(self.value, "The pulses' value")
        finite(self.base, "The pulses' base")
        not_negative(self.start, "The pulses' start")
        parts = ("rise", "width", "fall")
        length = sum(not_negative(getattr(self, part), f"The pulses' {part}") for part in parts)
        if not 0 < length <= positive(self.period, "The pulses' period") * (1 + 1e-12):
            raise CoaxindError(
                f"A pulse lasts {length:g} s with its edges. Make that more than 0, and no more "
                f"than the period of {self.period:g} s."
            )
        if self.count is not None:
            whole_number(self.count, "The number of pulses", 1)


Waveform = Step | Sine | Table | Pulses | Callable[[float], float]


def checked_waveform(given: Any) -> Waveform:
    if isinstance(given, Step | Sine | Table | Pulses) or callable(given):
        return given
    return Step(finite(given, "A waveform that is no Step, Sine, Table, Pulses or function"))
