"""Weak coupling: two bodies act as two circles at their geometric mean distance.

For circles of radii a and b, a distance D apart in the half-plane, M = √(ab)·Q(t) with
t = ln(D²/ab). Q is nearly straight in t: its slope is −μ0/2 for close circles. So M over two bodies
follows from the mean and the variance of t, with their currents weighted by √r:

    M = ⟨√a⟩⟨√b⟩ · [Q(t̄ + σ) + Q(t̄ − σ)]/2.

With points as complex numbers r + iz, w the step between the centroids, and δ and δ′ the offsets
from them, the mean of ln D is the multipole series  ln|w| − Re Σ ⟨(δ′ − δ)ⁿ⟩/(n wⁿ).

The error has two parts. The series' tail has a strict bound, and more terms shrink it. The bend of
Q leaves terms of the third and fourth order in the bodies' sizes, which vanish as the circles come
close beside their radius. Their constants are a quarter above the largest found by search.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..geometry.runs import batches
from ..kernels.filament import mutual_from_squares
from .bounds import EPSILON

FEW_TERMS, MANY_TERMS = 4, 12  # of the series: for whole tiles, and for the pairs that they leave
DOUBLE_ERROR = 1e-14  # its rounding in double precision
APART = 1.15  # distance over reach, past which the series falls usefully
STRAIGHT = 1.4  # a quarter above 9/8, which distant circles reach with their Q ∝ exp(−3t/2)


class Outlines(NamedTuple):
    """What bodies look like from afar. ⟨ ⟩ is the mean over a body's current weighted by √r."""

    r: Array  # with z, the centroid; these two always have double precision
    z: Array
    root: Array  # the plain mean of √r
    inverse: Array  # exp⟨−ln r⟩
    moments: Array  # (terms − 1, bodies): ⟨δⁿ⟩/n!, from n = 2 on
    spread: Array  # 2⟨|δ|²⟩
    lean: Array  # 4⟨δ·δr⟩/r
    width: Array  # ⟨δr²⟩/r²
    # What the bound on the error reads.
    reach: Array  # the most of |δ|
    tail: Array  # at least the (terms + 1)th root of ⟨|δ|^(terms + 1)⟩
    skew: Array  # the third moments, over r³
    fourth: Array  # 4√⟨|δ|⁴⟩
    fourth_radial: Array  # √⟨δr⁴/r⁴⟩, with the lesser r of the point and the centroid
    straight: Array  # the most that it adds to σ²Q″/2Q, at any distance

    def of(self, bodies: Array) -> Outlines:
        """Those of `bodies`, in its shape."""
        return Outlines(*(column.take(bodies, axis=-1) for column in self))

    def shortened(self, terms: int, precision: type) -> Outlines:
        """Those for a series of fewer `terms`."""
        # Hölder's inequality bounds the mean of a power of |δ| by those of a lower and a higher.
        highest = len(self.moments) + 2
        lower = 4 * (highest - terms - 1) / (highest - 4) / (terms + 1)
        tail = np.sqrt(self.fourth / 4) ** lower * self.tail ** (1 - lower)
        short = self._replace(moments=self.moments[: terms - 1], tail=tail)
        return Outlines(self.r, self.z, *_in_precision(short[2:], precision))

    def distance(self, i: Array, j: Array) -> Array:
        return np.sqrt((self.r[i] - self.r[j]) ** 2 + (self.z[i] - self.z[j]) ** 2)

    def are_apart(self, i: Array, j: Array) -> Array:
        """Whether the bodies `i` and `j` are far enough apart for the series to fall usefully."""
        return self.distance(i, j) > APART * (self.reach[i] + self.reach[j])


class Weak(NamedTuple):
    """For pairs of bodies with one turn each. The two errors are relative, and add."""

    value: Array
    series_error: Array  # above 1 where the bodies are too close for the series
    bend_error: Array


def outlines_of(cells: Cells, owner: Array, terms: int, precision: type) -> Outlines:
    """owner: the body of each cell, ascending. terms: of the series; even, and 4 or more."""
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    order = terms // 2 + 1
    order += order % 2 * bool(cells.radius.any())
    parts = batches(np.arange(len(cells)), 25_000 // order**2)

    @lru_cache(maxsize=1)  # a small model has one part, and needs its rule twice
    def rule(part: int) -> tuple[Array, Array, Array]:
        """Points from the cells' centres, their radii, and their weights: (points, cells)."""
        some = cells[parts[part]] if len(parts) > 1 else cells
        points, weights = (np.ascontiguousarray(each.T) for each in some.mean_rule(order))
        r = np.maximum(points.real + some.centre.real, 1e-300)
        return points, r, weights * some.weight * np.sqrt(r)

    def totals(of_cells: Callable[[Array, Array, Array, Array], ArrayLike]) -> Array:
        found = [of_cells(some, *rule(part)) for part, some in enumerate(parts)]
        return np.add.reduceat(np.hstack(found), starts, axis=1)

    # Offsets are summed, and not places, so that thin bodies keep their digits.
    origin = np.add.reduceat(cells.centroid * cells.weight, starts)
    place = cells.centre - origin[owner]
    root, shift, logarithm = totals(
        lambda k, points, r, w: [(w * x).sum(axis=0) for x in (1, points + place[k], np.log(r))]
    )
    root, shift, logarithm = root.real, shift / root, logarithm.real / root.real
    centroid, place = origin + shift, place - shift[owner]
    means = (
        totals(lambda k, p, _, w: _moments(p + place[k], w, centroid.real[owner[k]], terms)) / root
    )
    powers, skew, (square, fourth, radial, last) = means[: terms - 1], means[-5], means[-4:].real

    r, corners = centroid.real, np.abs(cells.corners(centroid[owner])).max(axis=0)
    around = np.abs(cells.centre - centroid[owner]) + cells.radius
    reach = np.maximum.reduceat(np.where(cells.radius > 0, around, corners), starts)
    innermost = np.maximum(r - reach, 1e-3 * np.sqrt(square))
    factorials = np.cumprod(np.arange(2.0, terms + 1))[:, None]
    # The centroid is rounded, which counts between tiny bodies: hence EPSILON in the bounds.
    columns = (
        root,
        np.exp(-logarithm),
        powers / factorials,
        2 * square,
        2 * (powers[0] + square) / r,
        (powers[0].real + square) / (2 * r * r),
        reach,
        (last * reach) ** (1 / (terms + 1)),
        (np.abs(powers[1]) + np.abs(skew)) / r**3 + 4 * EPSILON,
        4 * np.sqrt(fourth),
        np.sqrt(radial),
        STRAIGHT * square / innermost**2 + EPSILON * r / reach,
    )
    return Outlines(r, centroid.imag, *_in_precision(columns, precision))


def _in_precision(columns: Sequence[Array], precision: type) -> list[Array]:
    kinds: dict[str, Any] = {"f": precision, "c": np.result_type(precision, np.complex64)}
    return [each.astype(kinds[each.dtype.kind], copy=False) for each in columns]


def _moments(offsets: Array, weights: Array, r: Array, terms: int) -> Array:
    """Each cell's sums of δ² … δ^terms, and then of δ|δ|², |δ|², |δ|⁴, δr⁴/r⁴ and |δ|^terms."""
    square, power, sums = offsets.real**2 + offsets.imag**2, offsets * weights, []
    radial = (offsets.real / np.clip(r + offsets.real, 0.01 * r, r)) ** 2
    skew = (power * square).sum(axis=0)
    for _ in range(terms - 1):
        power *= offsets
        sums.append(power.sum(axis=0))
    fourth = square * square
    sizes = square, fourth, radial * radial, math.prod([square] * (terms // 2 - 2), start=fourth)
    return np.array([*sums, skew, *((each * weights).sum(axis=0) for each in sizes)])


def weak_mutual(first: Outlines, second: Outlines, cut: float, spare: float = 0.0) -> Weak:
    """M [H] between the bodies `first` and `second`, whose shapes broadcast.

    spare: a relative error that may be made by taking σ as 0, which halves the work.
    """
    step = Step(first, second)
    ratio = np.exp(step.series()[0].real * -2)
    ratio *= step.ratio
    if first.straight.max() + second.straight.max() <= spare:
        mean = mutual_from_squares(1.0, ratio, cut)
        bend_error = first.straight + second.straight
    else:
        spread = np.exp(np.sqrt(step.variance()[0]))
        mean, above = mutual_from_squares(1.0, np.array([ratio / spread, ratio * spread]), cut)
        mean += above
        mean /= 2
        bend_error = step.bend((0.15, 0.68), (0.115, 0.35, 0.65))
    # The tail is an error in ln D, and M changes by at most μ0√(ab), or 3 M, times that.
    series_error = step.tail()
    series_error /= np.maximum(mean, MU0 / 3)
    series_error *= MU0 / (step.terms + 1)
    mean *= first.root
    mean *= second.root
    return Weak(mean, series_error, bend_error)


class Step:
    """From the centroids of `second` to those of `first`, and the moments of t over both."""

    def __init__(self, first: Outlines, second: Outlines) -> None:
        self.first, self.second, self.terms = first, second, len(first.moments) + 1
        floats = first.root.dtype
        dr, dz = (first.r - second.r).astype(floats), (second.z - first.z).astype(floats)
        self.reach = first.reach + second.reach
        # Bodies that are too close are given a value that is finite, and is not used.
        square = np.maximum(dr * dr + dz * dz, self.reach * self.reach)
        self.per_square = 1 / square
        self.per_step = np.empty(square.shape, first.lean.dtype)  # 1/w
        np.multiply(dr, self.per_square, out=self.per_step.real)
        np.multiply(dz, self.per_square, out=self.per_step.imag)
        square *= first.inverse
        square *= second.inverse
        self.ratio = square  # D²/ab at the centroids

    def series(self, derivative: bool = False) -> list[Array]:
        """Σ ⟨(δ′ − δ)ⁿ⟩/(n wⁿ); and with `derivative`, also that sum without the n below."""
        own = [-each if n % 2 else each for n, each in enumerate(self.first.moments)]
        other = self.second.moments
        sums: list[Array] = []
        for n in range(self.terms, 1, -1):
            term = own[n - 2] + other[n - 2]
            for k in range(2, n - 1):
                term += own[k - 2] * other[n - k - 2]
            sums = sums or [np.zeros_like(term) for _ in range(1 + derivative)]
            for extra, total in enumerate(sums):  # Horner's rule, with the factorials in it
                total += term
                total *= self.per_step
                total *= n - 1 + extra if n > 2 else self.per_step
        if derivative:
            sums[1] *= 2
        return sums

    def variance(self, derivative: bool = False) -> list[Array]:
        """Of t, to the second order in the sizes; and its `derivative` as the first rises."""
        first, second, per_step = self.first, self.second, self.per_step
        stretch = 4 * first.moments[0] + 4 * second.moments[0]
        stretch *= per_step
        turning = stretch - first.lean
        turning += second.lean
        spread = first.spread + second.spread
        spread *= self.per_square
        variance = first.width + second.width
        variance += (turning * per_step).real
        variance += spread
        # For sheets the terms can cancel, and what is left of them is rounding.
        np.maximum(variance, 8 * np.finfo(spread.dtype).eps * spread, out=variance)
        if not derivative:
            return [variance]
        turning += stretch
        turning *= per_step
        turning += 2 * spread
        return [variance, (turning * per_step).imag]

    def tail(self) -> Array:
        """A bound on the sum of ⟨|δ′ − δ|ⁿ⟩/|w|ⁿ over the n that the series leaves out."""
        per_distance = np.sqrt(self.per_square)
        size = self.first.tail + self.second.tail
        size *= per_distance
        square = size * size
        for _ in range(self.terms // 2):
            size *= square
        per_distance *= self.reach
        size /= np.maximum(1 - 1e-6 - per_distance, 1e-30)
        return np.asarray(size)

    def bend(self, third: tuple[float, float], fourth: tuple[float, float, float]) -> Array:
        """The bound on what the bend of Q leaves, from the constants of its two orders.

        Those are of powers of f and of f², where f is the least distance over the greatest.
        """
        first, second = self.first, self.second
        f_squared = self.ratio / (self.ratio + 4)
        size = first.fourth + second.fourth
        size *= self.per_square
        size += first.fourth_radial
        size += second.fourth_radial
        size *= size
        size *= ((fourth[2] * f_squared + fourth[1]) * f_squared + fourth[0]) * f_squared
        size += (first.skew + second.skew) * (third[0] / np.sqrt(f_squared) + third[1])
        return np.asarray(size)
