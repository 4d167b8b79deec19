"""Strong coupling: the mean of the logarithm in M over two close cells, in closed form."""

from __future__ import annotations

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..kernels.mean_distance import (
    log_integral_of_areas,
    log_integral_of_own_area,
    log_integral_of_separate_trapezoids,
    log_integral_of_sheet_and_area,
    log_integral_of_sheets,
    trapezoid_terms,
)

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
        a, b = (trapezoid_terms(x, c.u, c.v, c.taper)[:, k] for x, c in ((p, first), (q, second)))
        integral[k] = log_integral_of_separate_trapezoids(a, b, radius[k], normal[k], shift)
    overlapping = ~sheet_p & ~sheet_q & ~separate
    if (own := overlapping & (p == q).all(axis=0)).any():
        integral[own] = log_integral_of_own_area(p[:, own], radius[own])
    if (k := overlapping & ~own).any():
        integral[k] = log_integral_of_areas(p[:, k], q[:, k], radius[k])
    if (k := sheet_p & ~sheet_q).any():
        integral[k] = log_integral_of_sheet_and_area(p[:2, k], q[:, k], radius[k])
    if (k := ~sheet_p & sheet_q).any():
        integral[k] = log_integral_of_sheet_and_area(q[:2, k], p[:, k], radius[k])
    if (k := sheet_p & sheet_q).any():
        integral[k] = log_integral_of_sheets(p[:2, k], q[:2, k], radius[k])
    mean = integral * unit ** (4 - sheet_p - sheet_q) / (first.measure * second.measure)
    if not weighted:
        return mean / _REMOTE + np.log(unit)
    if shift is not None:
        return mean + shift.real / 2 * np.log(unit)
    return unit * mean + (first.centroid.real + second.centroid.real) / 2 * np.log(unit)
