"""Strong coupling of two cells that are small beside their radius, with no filaments at all.

With m the mean radius of two circles, and ρ and ζ their steps in r and z,

    M/μ0 = m (ln(8m/D) − 2) + [(3ζ² + ρ²) ln(8m/D) − ζ² + ρ²]/(16 m) + …

The mean of m ln D has a closed form. The bracket is smaller by (D/m)², so it is enough to take its
logarithm at a typical distance. The constants of the bound are a quarter above the largest errors
found by search.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells, separation
from .bounds import closed_form_rounding
from .strong import mean_logarithm, overlap

WIDEST = 0.1  # ⟨D²⟩/m², past which the series above is not to be trusted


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
