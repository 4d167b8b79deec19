"""Strong coupling: the mean of the logarithm in M over two close cells, in closed form.

What that leaves is smooth, and a plan gives it to Gauss points. *Thin* cells, which are small
beside their radius, need none. With m the mean radius of two circles, and ρ and ζ their steps in r
and z,

    M/μ0 = m (ln(8m/D) − 2) + [(3ζ² + ρ²) ln(8m/D) − ζ² + ρ²]/(16 m) + …

The bracket is smaller by (D/m)², so it is enough to take its logarithm at a typical distance. The
constants of that bound are a quarter above the largest errors found by search.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells, separation
from ..geometry.runs import picked
from ..kernels.mean_distance import (
    log_integral_of_areas,
    log_integral_of_own_area,
    log_integral_of_separate_trapezoids,
    log_integral_of_sheet_and_area,
    log_integral_of_sheets,
)
from .bounds import closed_form_rounding

WIDEST = 0.1  # ⟨D²⟩/m², past which the series above is not to be trusted
_REMOTE = 1e30  # a radius at which m is the same all over a pair


def are_separate_areas(first: Cells, second: Cells, gap: Array) -> Array:
    """Whether both have an area, and they overlap by no more than rounding."""
    return (first.v != 0) & (second.v != 0) & (gap > -2e-15 * np.abs(first.centre))


def overlap(first: Cells, second: Cells, gap: Array) -> Array:
    """Whether they do more than touch. The gap is known, so this spares `geometry.overlap`."""
    reach = np.abs(first.centre - second.centre) + first.size + second.size
    return np.asarray(gap < -np.maximum(1e-12 * np.abs(first.centre), 1e-6 * reach))


def mean_logarithm(
    first: Cells,
    second: Cells,
    gap: Array,
    normal: Array,
    shift: complex | None = None,
    weighted: bool = True,
) -> Array:
    """The mean of m ln D over pairs of flat cells, with m the mean of the two radii.

    shift: give its derivative as the first moves this way; only for `are_separate_areas`.
    weighted: False for the mean of ln D alone.
    """
    # In units of the pair's size the logarithms are small, and so is their rounding.
    unit = np.abs(first.centre - second.centre) + first.size + second.size
    p, q = first.corners(first.centre) / unit, second.corners(first.centre) / unit
    radius = first.centre.real / unit if weighted else np.full(len(unit), _REMOTE)
    sheet_p, sheet_q = first.v == 0, second.v == 0
    integral = np.empty(len(unit))
    if (k := (separate := are_separate_areas(first, second, gap))).any():
        a, b = (picked(trapezoid_terms(x, c), k) for x, c in ((p, first), (q, second)))
        integral[k] = log_integral_of_separate_trapezoids(a, b, radius[k], normal[k], shift)
    overlapping = ~sheet_p & ~sheet_q & ~separate
    if (own := overlapping & (p == q).all(axis=0)).any():
        integral[own] = log_integral_of_own_area(picked(p, own), radius[own])
    if (k := overlapping & ~own).any():
        integral[k] = log_integral_of_areas(picked(p, k), picked(q, k), radius[k])
    if (k := sheet_p & ~sheet_q).any():
        integral[k] = log_integral_of_sheet_and_area(p[:2, k], picked(q, k), radius[k])
    if (k := ~sheet_p & sheet_q).any():
        integral[k] = log_integral_of_sheet_and_area(q[:2, k], picked(p, k), radius[k])
    if (k := sheet_p & sheet_q).any():
        integral[k] = log_integral_of_sheets(p[:2, k], q[:2, k], radius[k])
    mean = integral * unit ** (4 - sheet_p - sheet_q) / (first.measure * second.measure)
    if not weighted:
        return mean / _REMOTE + np.log(unit)
    if shift is not None:
        return mean + shift.real / 2 * np.log(unit)
    return unit * mean + (first.centroid.real + second.centroid.real) / 2 * np.log(unit)


def trapezoid_terms(corners: Array, cells: Cells) -> Array:
    """(7, cells), as `CornerPairs` takes them."""
    bend = cells.taper * cells.v
    return np.array([*corners[[0, 2, 1, 3]], cells.v, cells.u - bend, cells.u + bend])


def mean_squares(cells: Cells, both: Array) -> tuple[Array, Array, Array, Array]:
    """The means of m, ρ² and ζ² over pairs of flat cells, and the variance of m."""
    u, v, taper = cells.u[both], cells.v[both], cells.taper[both] ** 2
    along, across = 1 / 3 - taper / 9, (1 + taper) / 3
    in_r = (u.real**2 * along + v.real**2 * across).sum(axis=0)
    in_z = (u.imag**2 * along + v.imag**2 * across).sum(axis=0)
    first, second = cells.centroid[both]
    step = first - second
    return (first.real + second.real) / 2, in_r + step.real**2, in_z + step.imag**2, in_r / 4


def thin_error(m: Array, rho: Array, zeta: Array) -> Array:
    """The bound on the relative error of `thin_mutual` but for rounding, from `mean_squares`."""
    ratio = (rho + zeta) / (m * m)
    least = np.maximum(np.log(64 / ratio) / 2 - 2, 1)  # of M/(μ0 m)
    return np.where(ratio < WIDEST, ratio * (0.02 + 0.1 * np.sqrt(ratio)) / least, np.inf)


def thin_mutual(cells: Cells, both: Array) -> tuple[Array, Array, Array]:
    """M [H] of pairs of flat cells, the bound on its relative error, and whether they overlap."""
    m, rho, zeta, variance = mean_squares(cells, both)
    first, second = cells[both[0]], cells[both[1]]
    gap, normal = separation(first, second)
    weighted = mean_logarithm(first, second, gap, normal)
    # Where D varies widely, its geometric mean lies below its root mean square, and the distance
    # that the bracket weighs most lies above.
    rms = np.log(rho + zeta) / 2
    below = np.maximum(rms - weighted / m, 0)
    typical = rms + below / (1 + 2 * below)
    eight = np.log(8 * m)
    bracket = (3 * zeta + rho) * (eight - typical) - zeta + rho + 8 * variance
    value = m * (eight - 2) - weighted + bracket / (16 * m)
    error = thin_error(m, rho, zeta) + closed_form_rounding(first, second) / np.abs(value)
    return MU0 * value, error, overlap(first, second, gap)
