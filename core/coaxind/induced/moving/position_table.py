"""Arrays as functions of one body's position: Chebyshev series, made where the body gets to."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ...constants import Array
from .travel import Travel

SCALES_PER_PANEL = 3.0
"""The length of one series' range, in `Travel.scale`s."""
MOST_SPLITS = 4

Fit = Callable[[Array, Array, Sequence[Any]], tuple[list[Array], float]]
"""From nodes ξ in [−1, 1], ds/dξ there and the samples: series (terms, …), and their error."""


@dataclass(eq=False)
class Panel:
    """From `low` to `high`. ξ is linear in asinh((s − a)/b), where a + ib is the `pole`.

    Well away from the pole that is the logarithm of the gap, in which a coupling is smoothest.
    """

    low: float
    high: float
    pole: complex
    splits: int = 0
    series: list[Array] = field(default_factory=list)
    """Each (terms, 2, …): of the value, and of its derivative in ξ."""

    def __post_init__(self) -> None:
        first, last = (
            math.asinh((s - self.pole.real) / self.pole.imag) for s in (self.low, self.high)
        )
        self._middle, self._half = (first + last) / 2, (last - first) / 2

    def shifts(self, xi: Array) -> tuple[Array, Array]:
        """s and ds/dξ."""
        angle = self._middle + self._half * xi
        shifts = self.pole.real + self.pole.imag * np.sinh(angle)
        shifts = np.where(xi == -1, self.low, np.where(xi == 1, self.high, shifts))
        return shifts, self.pole.imag * self._half * np.cosh(angle)

    def at(self, shift: float, which: int) -> tuple[Array, Array]:
        """A series' value and its slope in s. Past the panel's ends it goes on straight."""
        within, series = min(max(shift, self.low), self.high), self.series[which]
        ratio = (within - self.pole.real) / self.pole.imag
        xi = (math.asinh(ratio) - self._middle) / self._half
        terms = np.cos(np.arange(len(series)) * math.acos(min(max(xi, -1.0), 1.0)))
        value, slope = (terms @ series.reshape(len(series), -1)).reshape(series.shape[1:])
        slope /= self.pole.imag * self._half * math.hypot(1, ratio)
        return (value if shift == within else value + slope * (shift - within)), slope

    def at_many(self, shifts: Array, which: int) -> Array:
        """As `at` for many: (shifts, 2, …), with the value and then the slope."""
        within = shifts.clip(self.low, self.high)
        ratio = (within - self.pole.real) / self.pole.imag
        xi, series = (np.arcsinh(ratio) - self._middle) / self._half, self.series[which]
        found = np.tensordot(chebyshev.chebvander(xi, len(series) - 1), series, 1)
        found.T[..., 1, :] /= self.pole.imag * self._half * np.hypot(1, ratio)
        found.T[..., 0, :] += found.T[..., 1, :] * (shifts - within)
        return found


class PositionTable:
    """`sample(s)` is called at more and more nodes of a panel until `fit` meets `tolerance`.

    error: the largest of the panels made so far.
    check_in: is called before each sample, so that the work can be cancelled.
    """

    def __init__(
        self,
        travel: Travel,
        sample: Callable[[float], Any],
        fit: Fit,
        tolerance: float,
        first: int = 9,
    ) -> None:
        self.travel, self.error = travel, 0.0
        self.check_in: Callable[[], object] | None = None
        self._sample, self._fit, self._tolerance = sample, fit, tolerance
        self._counts = [count for count in (5, 9, 17) if count >= first]
        self._samples: dict[float, Any] = {}
        self.panels = [self._panel(*travel.first_range(SCALES_PER_PANEL), 0)]
        self._last = self.panels[0]

    def at(self, shift: float, which: int = 0) -> tuple[Array, Array]:
        return self.panel_at(shift).at(shift, which)

    def at_many(self, shifts: Array, which: int) -> tuple[Array, Array]:
        """The same with a first axis over `shifts`."""
        panels = [self.panel_at(shift) for shift in shifts.tolist()]
        found = np.empty((len(shifts), *panels[0].series[which].shape[1:]))
        for panel in {id(each): each for each in panels}.values():
            here = np.array([each is panel for each in panels])
            found[here] = panel.at_many(shifts[here], which)
        return found[:, 0], found[:, 1]

    def panel_at(self, shift: float) -> Panel:
        if not (self._last.low <= shift <= self._last.high and self._last.series):
            # A trial step may go anywhere, and nothing is coupled at a million times the size.
            far = 1e6 * self.travel.size + max(map(abs, self.travel.near))
            within = min(max(shift, self.travel.ends[0], -far), self.travel.ends[1], far)
            while not (panel := self._holding(within)).series:
                self._fill(panel)
            self._last = panel
        return self._last

    def strides(self, before: Array, after: Array) -> float:
        """A move, in lengths over which the couplings may change altogether."""
        start, stop = (float(self.travel.weights @ each) for each in (before, after))
        if abs(stop - start) < 1e-3 * self.travel.size:
            return 0.0
        return abs(stop - start) / self.travel.scale(start)

    def _holding(self, shift: float) -> Panel:
        while shift < (low := self.panels[0].low):
            self.panels.insert(0, self._panel(self._next_edge(low, -1), low, 0))
        while shift > (high := self.panels[-1].high):
            self.panels.append(self._panel(high, self._next_edge(high, 1), 0))
        return self.panels[max(bisect_right(self.panels, shift, key=lambda p: p.low) - 1, 0)]

    def _next_edge(self, edge: float, sign: int) -> float:
        end, covered = self.travel.marched(edge, sign * 1.3 * SCALES_PER_PANEL)
        if covered < 1.29 * SCALES_PER_PANEL:  # the way ends soon, so leave no sliver of a panel
            return end
        return self.travel.marched(edge, sign * SCALES_PER_PANEL)[0]

    def _panel(self, low: float, high: float, splits: int) -> Panel:
        scales = [self.travel.scale(shift) for shift in np.linspace(low, high, 5)]
        pole = self.travel.nearest_pole(low, high)
        if max(scales) < 0.6 * max(abs(pole - low), abs(pole - high)):  # other poles are as near
            pole = complex((low + high) / 2, high - low)
        return Panel(low, high, pole, splits)

    def _fill(self, panel: Panel) -> None:
        for count in self._counts:
            nodes = np.sin(np.pi * (np.arange(count) / (count - 1) - 0.5))
            shifts, stretch = panel.shifts(nodes)
            series, error = self._fit(nodes, stretch, [self._sampled(s) for s in shifts.tolist()])
            # Doubling the nodes squares the error, at best.
            hopeless = count == 9 and error**3 > self._tolerance and panel.splits < MOST_SPLITS
            if error <= self._tolerance or hopeless:
                break
        if error > self._tolerance and panel.splits < MOST_SPLITS:
            middle, at = float(shifts[count // 2]), self.panels.index(panel)
            halves = (panel.low, middle), (middle, panel.high)
            self.panels[at : at + 1] = [self._panel(*half, panel.splits + 1) for half in halves]
            return
        self.error = max(self.error, error)
        for each in series:
            slope = np.concatenate([chebyshev.chebder(each), 0 * each[:1]])
            panel.series.append(np.stack([each, slope], axis=1))

    def _sampled(self, shift: float) -> Any:
        if shift not in self._samples:
            if self.check_in:
                self.check_in()
            self._samples[shift] = self._sample(shift)
        return self._samples[shift]


def through_values(nodes: Array, values: Array) -> Array:
    """The series through `values` (nodes, …)."""
    return np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1)), values, 1)


def through_values_and_slopes(nodes: Array, values: Array, slopes: Array) -> Array:
    """Hermite's series, of twice the degree. It needs values that are good to many digits."""
    unit = np.eye(2 * len(nodes))
    rows = [chebyshev.chebval(nodes, each).T for each in (unit, chebyshev.chebder(unit))]
    return np.tensordot(np.linalg.inv(np.vstack(rows)), np.concatenate([values, slopes]), 1)


def along_slopes(nodes: Array, values: Array, slopes: Array) -> Array:
    """The integral of the slopes' series, tilted to meet the values at both ends.

    Each position has its own mesh and its own error, which differentiating would magnify.
    """
    series = chebyshev.chebint(through_values(nodes, slopes))
    first, last = (values[end] - chebyshev.chebval(nodes[end], series) for end in (0, -1))
    series[0] += (last + first) / 2
    series[1] += (last - first) / 2
    return series


def tail_of(series: Array) -> Array:
    """An estimate of what a series leaves out, for each of its entries."""
    last, before = np.abs(series[-2:]).max(axis=0), np.abs(series[-4:-2]).max(axis=0)
    return last * np.minimum(1, np.sqrt(last.max(initial=0) / (before.max(initial=0) or 1)))


def blocks_of(count: int) -> list[slice]:
    """For going through many instants without holding a table's arrays for all of them."""
    return [slice(start, start + 128) for start in range(0, count, 128)]
