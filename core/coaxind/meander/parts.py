"""A sensor at its height, cut into parts that know their coupling with one wire and one wave.

Flat outlines have closed forms. A section is swept by upright columns of circles, each of which
has a closed form, so that one integral is left to Gauss's rule.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..geometry.section import RoundSection, Section, SheetSection
from ..kernels.straight_wire import column_and_wave, column_and_wire, edge_and_wave, edge_and_wire
from ..parts.conductor import Conductor
from .sensors import Frame, Ring, Sensor, checked_points, size_of, upright

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# Ten points reach rounding error on a panel that spans this many radians of a wave,
_RADIANS_PER_PANEL = 5.0
# or whose middle is this many half-lengths from the wire: the error falls as 5.8⁻²ⁿ.
_CLEARANCE = 3.0
_TOUCHING = 1e-12


class Part(ABC):
    """A piece of a sensor, with its share of the turns. z is measured from the wires' plane."""

    @property
    @abstractmethod
    def gap(self) -> float:
        """The height [m] of its lowest point."""

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """Its least and greatest y [m], from the sensor's axis."""

    @abstractmethod
    def with_wire(self, y: Array) -> Array:
        """M [H] with one wire, the sensor's axis standing at each of `y` from it."""

    @abstractmethod
    def with_waves(self, wavenumbers: Array) -> Array:
        """∮ exp(iκy − κz) dx [m] along all its turns, for each κ."""


@dataclass(frozen=True)
class _Outline(Part):
    points: Array
    height: float
    turns: float

    @property
    def gap(self) -> float:
        return self.height

    @property
    def span(self) -> tuple[float, float]:
        return self.points[:, 1].min(), self.points[:, 1].max()

    def with_wire(self, y: Array) -> Array:
        total = np.zeros(len(y))
        for dx, start, dy in self._edges(len(y)):
            total += edge_and_wire(dx, y[:, None] + start, dy, self.height).sum(axis=1)
        return self.turns * total

    def with_waves(self, wavenumbers: Array) -> Array:
        total = np.zeros(len(wavenumbers), complex)
        for dx, start, dy in self._edges(len(wavenumbers)):
            total += edge_and_wave(dx, start, dy, self.height, wavenumbers[:, None]).sum(axis=1)
        return self.turns * total

    def _edges(self, rows: int) -> Iterator[tuple[Array, Array, Array]]:
        dx, dy = (np.roll(self.points, -1, axis=0) - self.points).T
        for block in blocks(len(dx), rows):
            yield dx[block], self.points[block, 1], dy[block]


class _Columns(Part):
    """A region that upright columns sweep as u runs from 0 to 1."""

    least_panels = 1

    @abstractmethod
    def columns(self, u: Array) -> tuple[Array, Array, Array, Array]:
        """Radius, lower z, upper z, and turns per unit of u."""

    @property
    @abstractmethod
    def length(self) -> float:
        """The longer of the paths of the columns' two ends."""

    def with_wire(self, y: Array) -> Array:
        distance, total = np.abs(y), np.zeros(len(y))
        half = 0.5 / self.least_panels
        index = np.repeat(np.arange(len(y)), self.least_panels)
        middle = np.tile(np.arange(half, 1, 2 * half), len(y))
        while len(index):
            # The integrand is singular only where a column's end would touch the wire.
            r, low, _, _ = self.columns(middle)
            clear = np.hypot(r - distance[index], low) >= _CLEARANCE * half * self.length
            done, centres = index[clear], middle[clear]
            for block in blocks(len(done), len(_NODES)):
                r, low, high, turns = self.columns(centres[block, None] + half * _NODES)
                values = turns * column_and_wire(r, low, high, distance[done[block], None])
                np.add.at(total, done[block], half * (values @ _WEIGHTS))
            half /= 2
            index = np.repeat(index[~clear], 2)
            middle = (middle[~clear, None] + (-half, half)).ravel()
        return np.sign(y) * total

    def with_waves(self, wavenumbers: Array) -> Array:
        radians = wavenumbers.max() * self.length
        panels = self.least_panels + math.floor(radians / _RADIANS_PER_PANEL)
        total = np.zeros(len(wavenumbers), complex)
        for block in blocks(panels, len(wavenumbers) * len(_NODES)):
            u = (np.arange(block.start, block.stop)[:, None] + (_NODES + 1) / 2) / panels
            r, low, high, turns = self.columns(u)
            values = turns * column_and_wave(r, low, high, wavenumbers[:, None, None])
            total += (values @ _WEIGHTS).sum(axis=1)
        return total / (2 * panels)


@dataclass(frozen=True)
class _Trapezoid(_Columns):
    """Each pair holds the values at the two ends. A sheet has no height, a ring no width either."""

    r: tuple[float, float]
    low: tuple[float, float]
    high: tuple[float, float]
    turns: tuple[float, float]

    @property
    def gap(self) -> float:
        return min(self.low)

    @property
    def span(self) -> tuple[float, float]:
        return -max(self.r), max(self.r)

    @property
    def length(self) -> float:
        return max(math.hypot(self.r[1] - self.r[0], z[1] - z[0]) for z in (self.low, self.high))

    def columns(self, u: Array) -> tuple[Array, Array, Array, Array]:
        r, low, high, turns = (
            a + (b - a) * u for a, b in (self.r, self.low, self.high, self.turns)
        )
        return r, low, high, turns


@dataclass(frozen=True)
class _Round(_Columns):
    r: float
    z: float
    radius: float
    turns: float

    least_panels = 4

    @property
    def gap(self) -> float:
        return self.z - self.radius

    @property
    def span(self) -> tuple[float, float]:
        return -self.r - self.radius, self.r + self.radius

    @property
    def length(self) -> float:
        return math.pi * self.radius

    def columns(self, u: Array) -> tuple[Array, Array, Array, Array]:
        sine = np.sin(np.pi * u)
        r, rise = self.r - self.radius * np.cos(np.pi * u), self.radius * sine
        return r, self.z - rise, self.z + rise, 2 * self.turns * sine**2


def parts_of(sensor: Sensor, height: float) -> list[Part]:
    """The parts of `sensor` with its z = 0 at `height`, all of them clear of the wires' plane."""
    if isinstance(sensor, Conductor):
        sensor = upright(sensor)
        bounds = np.array([section.bounds for section in sensor.sections])
        _check_clear(
            f'"{sensor.name}"', height, bounds[:, 2].min(), bounds[:, 3].max(), size_of(sensor)
        )
        pairs = zip(sensor.sections, sensor.section_turns, strict=True)
        return [part for section, turns in pairs for part in _swept(section, turns, height)]
    part: Part
    if isinstance(sensor, Ring):
        level = (height, height)
        part = _Trapezoid((sensor.radius,) * 2, level, level, (sensor.turns,) * 2)
    elif isinstance(sensor, Frame):
        part = _Outline(sensor.outline, height, sensor.turns)
    else:
        part = _Outline(checked_points(sensor), height, 1.0)
    _check_clear("The sensor", height, 0.0, 0.0, size_of(sensor))
    return [part]


def blocks(count: int, width: int, values: int = 2**15) -> Iterator[slice]:
    """Slices of `count` rows of `width` that hold about `values`: by default, a cache's worth."""
    step = max(values // max(width, 1), 1)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def _swept(section: Section, turns: float, height: float) -> Iterator[Part]:
    if isinstance(section, RoundSection):
        density = turns * math.pi / section.area
        yield _Round(section.r, section.z + height, section.radius, density * section.radius**2)
        if section.bore:
            yield _Round(section.r, section.z + height, section.bore, -density * section.bore**2)
    elif isinstance(section, SheetSection):
        z = (section.start[1] + height, section.end[1] + height)
        yield _Trapezoid((section.start[0], section.end[0]), z, z, (turns, turns))
    else:
        density = turns / section.area
        for (r0, low0), (r1, low1), (_, high1), (_, high0) in section.trapezoids().tolist():
            share = density * (r1 - r0)
            yield _Trapezoid(
                (r0, r1),
                (low0 + height, low1 + height),
                (high0 + height, high1 + height),
                (share * (high0 - low0), share * (high1 - low1)),
            )


def _check_clear(name: str, height: float, bottom: float, top: float, size: float) -> None:
    if height + bottom > _TOUCHING * max(abs(height), top - bottom, size):
        return
    fault = "lies below" if height + top < 0 else "cuts or touches"
    raise CoaxindError(
        f"{name} {fault} the wires' plane: at a height of {height:g} m its lowest point is at "
        f"{height + bottom:g} m. Give a height above {0.0 - bottom:g} m."
    )
