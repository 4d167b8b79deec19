"""M and ∂M/∂z of circles that are close beside their radius, as series in m = (near/far)².

`near` and `far` are the least and greatest distances between the circles. With the complete
elliptic integrals K and E of the parameter 1 − m,

    M = μ0 far · [(1 + m) K/2 − E],        ∂M/∂z = −μ0 z/(far·m) · [(1 + m) E/2 − m K].

About m = 0 each bracket is a power series plus ln m times another (DLMF 19.12). A few terms of
them cost half as much as the arithmetic-geometric mean, which is slowest for close circles.
"""

from __future__ import annotations

import math

import numpy as np

from ..constants import Array

MOST_TERMS = 5


def _coefficients() -> tuple[Array, Array]:
    """(2, terms) for each bracket: the plain series, and the one that ln m multiplies."""
    n = np.arange(1, MOST_TERMS)
    squares = np.cumprod(np.append(1, (1 - 0.5 / n) ** 2))
    steps = np.append(0, 1 / ((2 * n - 1) * 2 * n))
    constants = math.log(4) - 2 * np.cumsum(steps)
    k = squares * [constants, np.full(MOST_TERMS, -0.5)]
    e = np.append(0, 2 * n / (2 * n - 1)) * (k + squares * [steps, 0 * steps])
    e[0, 0] = 1
    k_m, e_m = (np.pad(each, [(0, 0), (1, 0)])[:, :-1] for each in (k, e))  # times m
    return (k + k_m) / 2 - e, (e + e_m) / 2 - k_m


MUTUAL, AXIAL = _coefficients()


def close_series(coefficients: Array, m: Array, tolerance: float) -> Array | None:
    """The bracket `MUTUAL` or `AXIAL`; None if some `m` is too large for the relative `tolerance`.

    What is cut off after n terms is below mⁿ/8 of the sum, for n of 3 or more.
    """
    largest, tolerance = float(m.max(initial=1e-30)), 8 * tolerance
    if largest > 0.05 or largest**MOST_TERMS > tolerance:
        return None
    terms = min(max(math.ceil(math.log(tolerance) / math.log(largest)), 3), MOST_TERMS)
    sums = []
    for series in coefficients[:, terms - 1 :: -1].tolist():
        total = m * series[0]
        for coefficient in series[1:-1]:
            total += coefficient
            total *= m
        total += series[-1]
        sums.append(total)
    sums[1] *= np.log(m)
    sums[1] += sums[0]
    return sums[1]
