"""The grid, and the way in to all that is computed over it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import finite
from ..constants import MU0, Array, Progress
from ..errors import CoaxindError
from ..output.notes import warn
from ..parts.conductor import Conductor
from .coupling import MOST_WIRES, endless_mutual, finite_mutual, odd_orders, phasors
from .parts import Part, blocks, parts_of
from .search import Optimum, checked_range, least_error
from .sensors import Sensor, checked_length, lengths, resized
from .signals import Channels, Harmonics

_STEPS_PER_PITCH = 128
_MOST_HARMONICS = 1000


class GridField(NamedTuple):
    """The field [T] of one ampere, across the wires and normal to their plane."""

    by: Array
    bz: Array


@dataclass(frozen=True)
class Meander:
    """Long thin wires along x in the plane z = 0: wire n at y = n · `pitch` [m] carries (−1)ⁿ I.

    A sensor is a Conductor, a Ring, a Frame, or a flat outline: points (x, y) in the direction of
    its current. Its axis stands at `y` and its z = 0 at `height` over the wires. Inductances are
    good to 1e-9 of their peak over the travel.

    Args:
        pitch: [m] from one wire to the next, which is half a period.
        wires: how many, or None for an endless grid. Nine are n = −4…4, and ten are n = −4…5.
            A range gives the n themselves.

    Raises:
        CoaxindError: a sensor touches the wires' plane, or a length is out of range.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.008, 0.010, 0, 0.004), turns=40)
    >>> print(f"{ci.Meander(0.0256).mutual(coil, y=0.0128, height=0.005):.3g}")
    1.77e-07
    """

    pitch: float
    wires: int | range | None = None

    def __post_init__(self) -> None:
        vars(self)["pitch"] = checked_length(self.pitch, "The pitch")
        if isinstance(self.wires, range):
            first, stop = self.wires.start, self.wires.stop
            if self.wires.step != 1 or not -MOST_WIRES <= first < stop <= MOST_WIRES:
                raise CoaxindError(
                    f"The wires {self.wires} are not a grid. Give consecutive numbers within "
                    f"±{MOST_WIRES:,}, such as range(-4, 5)."
                )
        elif self.wires is not None:
            vars(self)["wires"] = _checked_count(self.wires, "wires", MOST_WIRES)

    @property
    def wire_numbers(self) -> range:
        """The n of each wire of a finite grid."""
        if self.wires is None:
            raise CoaxindError("An endless grid's wires cannot be listed. Give a number of wires.")
        if isinstance(self.wires, range):
            return self.wires
        return range(-((self.wires - 1) // 2), self.wires // 2 + 1)

    def field(self, y: ArrayLike, z: ArrayLike) -> GridField:
        """By and Bz [T] of one ampere at points (y, z), which broadcast."""
        y, z = _broadcast(y, z, "z")
        nearest = np.round(y / self.pitch)
        if self.wires:
            nearest = np.clip(nearest, self.wire_numbers[0], self.wire_numbers[-1])
        offset = y - nearest * self.pitch
        if (on_wire := np.hypot(offset, z) <= 1e-14 * np.maximum(np.abs(y), self.pitch)).any():
            raise CoaxindError(
                f"The point y = {y[on_wire][0]:g} m, z = 0 is on a wire, where the field is "
                "infinite. Move it off the wire."
            )
        if self.wires:
            wires, points = np.array(self.wire_numbers), (y + 1j * np.abs(z)).ravel()
            total: Array = np.empty(len(points), complex)
            for block in blocks(len(points), len(wires)):
                total[block] = 1 / (points[block, None] - wires * self.pitch) @ (-1.0) ** wires
            total = total.reshape(y.shape)
        else:
            # k / sin kw, in a form that cannot overflow high above the grid.
            k = math.pi / self.pitch
            phase = k * (1j * offset - np.abs(z))
            total = (-1.0) ** nearest * 2j * k * np.exp(phase) / special.expm1(2 * phase)
        total = total * MU0 / (2 * math.pi)
        return GridField(np.sign(z) * total.imag, total.real)

    def mutual(self, sensor: Sensor, y: ArrayLike, height: ArrayLike) -> Any:
        """M [H] with `sensor`: a number, or an array where `y` or `height` is one."""
        y, height = _broadcast(y, height, "The height")
        _warn_of_what_is_lost(sensor)
        result = np.empty(y.shape)
        for level in np.unique(height):
            there = height == level
            result[there] = self._mutual(parts_of(sensor, float(level)), y[there])
        return result if result.ndim else float(result)

    def harmonics(self, sensor: Sensor, height: float, count: int = 5) -> Harmonics:
        """The first `count` harmonics of M(y), of orders 1, 3, 5, …; the even ones vanish."""
        if self.wires:
            raise CoaxindError(
                "A finite grid's coupling is not periodic, so it has no harmonics. Leave out the "
                "number of wires for those of the endless grid."
            )
        count = _checked_count(count, "harmonics", _MOST_HARMONICS)
        _warn_of_what_is_lost(sensor)
        series = phasors(parts_of(sensor, _checked_height(height)), self.pitch, count)
        return Harmonics(odd_orders(count), np.abs(series), np.angle(series + 0.0))

    def channels(self, sensor: Sensor, height: float, y: ArrayLike | None = None) -> Channels:
        """The sine and cosine channels at each of `y`, and the error in position that they give.

        y: by default 257 points over one period, from −pitch to pitch.
        """
        _warn_of_what_is_lost(sensor)
        parts = parts_of(sensor, _checked_height(height))
        if not self._signal(parts):
            raise CoaxindError(
                f"The sensor picks up no fundamental at a pitch of {self.pitch:g} m, so it cannot "
                "read a position. Make it about one pitch wide, and keep it within a few pitches "
                "of the wires."
            )
        return self._channels(parts, self._travel(y))

    def best_sensor(
        self,
        sensor: Sensor | Callable[[float], Sensor],
        sizes: ArrayLike,
        heights: ArrayLike,
        *,
        least_signal: float = 0.0,
        y: ArrayLike | None = None,
        progress: Progress | None = None,
    ) -> Optimum:
        """The size and height that make the worst position error over `y` least.

        sensor: a function that makes the sensor of a size; or a sensor, which is scaled until
            its half-width across the wires, a coil's outer radius, is the size.
        sizes, heights [m]: each (least, greatest), or one number to hold it fixed.
        least_signal [H]: the least amplitude of the fundamental. Height smooths the harmonics away
            along with the signal, so without this an endless grid's best height is the greatest.
        """
        size_range, height_range = checked_range(sizes, "sizes"), checked_range(heights, "heights")
        checked_length(size_range[0], "The least size")
        if (least_signal := finite(least_signal, "The least signal")) < 0:
            raise CoaxindError(f"The least signal cannot be negative: {least_signal:g} H.")
        travel = self._travel(y)
        if y is None and not self.wires:
            travel = travel[: _STEPS_PER_PITCH // 2]  # the error repeats every half pitch

        def make(size: float) -> Sensor:
            return sensor(size) if callable(sensor) else resized(sensor, size)

        def worst_error(size: float, height: float) -> float:
            parts = parts_of(make(size), height)
            return self._channels(parts, travel).worst_error if self._signal(parts) else self.pitch

        size, height = least_error(
            worst_error,
            lambda size, height: self._signal(parts_of(make(size), height)),
            size_range,
            height_range,
            least_signal,
            self.pitch,
            progress or (lambda fraction: None),
        )
        best = make(size)
        return Optimum(best, size, height, self.channels(best, height, y))

    def _mutual(self, parts: list[Part], y: Array) -> Array:
        if self.wires:
            return finite_mutual(parts, self.pitch, self.wire_numbers, y)
        return endless_mutual(parts, self.pitch, y)

    def _signal(self, parts: list[Part]) -> float:
        """The fundamental's amplitude, or 0 where all that is left of it is rounding error."""
        amplitude = float(abs(phasors(parts, self.pitch, 1)[0]))
        k = math.pi / self.pitch
        scale = max((part.span[1] - part.span[0]) * math.exp(-k * part.gap) for part in parts)
        return amplitude if amplitude > 1e-13 * MU0 * scale else 0.0

    def _channels(self, parts: list[Part], y: Array) -> Channels:
        sine, cosine = self._mutual(parts, np.concatenate([y, y + self.pitch / 2])).reshape(2, -1)
        fundamental = phasors(parts, self.pitch, 1)[0]
        k = math.pi / self.pitch
        error = np.angle((cosine + 1j * sine) * np.exp(-1j * (k * y + np.angle(fundamental)))) / k
        return Channels(y, sine, cosine, error, float(abs(fundamental)))

    def _travel(self, y: ArrayLike | None) -> Array:
        if y is None:
            return self.pitch * np.linspace(-1, 1, 2 * _STEPS_PER_PITCH + 1)
        travel = lengths(y)
        if travel is None or travel.ndim > 1 or not travel.size:
            raise CoaxindError(f"The travel y must be a list of finite numbers, not {y!r:.60}.")
        return np.atleast_1d(travel)


def _broadcast(y: Any, other: Any, what: str) -> tuple[Array, Array]:
    arrays = []
    for given, name in ((y, "y"), (other, what)):
        if (array := lengths(given)) is None:
            raise CoaxindError(f"{name} must be one or more finite numbers, not {given!r:.60}.")
        arrays.append(array)
    try:
        first, second = np.broadcast_arrays(*arrays)
    except ValueError:
        raise CoaxindError(
            f"{what} has the shape {arrays[1].shape} and y has {arrays[0].shape}. "
            "Give them the same shape, or shapes that broadcast."
        ) from None
    return first, second


def _checked_height(height: Any) -> float:
    if (level := lengths(height)) is None or level.ndim:
        raise CoaxindError(f"The height must be one finite number, not {height!r:.60}.")
    return float(level)


def _checked_count(value: Any, what: str, most: int) -> int:
    count = finite(value, f"The number of {what}")
    if not (count.is_integer() and 1 <= count <= most):
        raise CoaxindError(
            f"The number of {what} must be a whole number from 1 to {most:,}, not {count:g}."
        )
    return int(count)


def _warn_of_what_is_lost(sensor: Sensor) -> None:
    if isinstance(sensor, Conductor) and sensor.solid:
        warn(f'"{sensor.name}" is solid, but over a grid its current is taken as uniform.')
    if isinstance(sensor, Conductor) and sensor.path:
        warn(f'Over a grid "{sensor.name}" is taken as its coaxial turns, without pitch or leads.')
