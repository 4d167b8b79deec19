"""M and ∂M/∂z of circles that are close beside their radius, as short series.

With `near` and `far` the least and greatest distances between the circles, x = near²/ab and
m = (near/far)², K and E the complete elliptic integrals of the parameter 1 − m,
and Q½ Legendre's function of the second kind,

    M = μ0 √(ab) · [Q½(1 + x/2)],        ∂M/∂z = −μ0 z/(far·m) · [(1 + m) E/2 − m K].

About 0 each bracket is a power series plus a logarithm times another (DLMF 19.12). A few
terms cost half as much as the arithmetic-geometric mean, which is slowest for close circles.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..constants import MU0, Array

MOST_TERMS = 5


class Series(NamedTuple):
    """What is cut off after n terms, 3 or more, is below `tail`·(argument/`radius`)ⁿ of the sum."""

    coefficients: Array  # (2, terms): the plain series, and the one that the logarithm multiplies
    radius: float
    tail: float


def _mutual() -> Series:
    """μ0 times the bracket, from Legendre's equation."""
    plain, logarithmic = [math.log(8) - 2], [-0.5]
    for n in range(MOST_TERMS - 1):
        a, b, factor, divisor = plain[n], logarithmic[n], 0.75 - n * (n + 1), 4 * (n + 1) ** 2
        logarithmic.append(factor * b / divisor)
        plain.append((factor * a - (2 * n + 1) * b - 8 * (n + 1) * logarithmic[-1]) / divisor)
    return Series(MU0 * np.array([plain, logarithmic]), 4, 0.27)


def _axial() -> Series:
    n = np.arange(1, MOST_TERMS)
    squares = np.cumprod(np.append(1, (1 - 0.5 / n) ** 2))
    steps = np.append(0, 1 / ((2 * n - 1) * 2 * n))
    constants = math.log(4) - 2 * np.cumsum(steps)
    k = squares * [constants, np.full(MOST_TERMS, -0.5)]
    e = np.append(0, 2 * n / (2 * n - 1)) * (k + squares * [steps, 0 * steps])
    e[0, 0] = 1
    k_m, e_m = (np.pad(each, [(0, 0), (1, 0)])[:, :-1] for each in (k, e))  # times m
    return Series((e + e_m) / 2 - k_m, 1, 1 / 8)


MUTUAL, AXIAL = _mutual(), _axial()


def close_series(series: Series, argument: Array, tolerance: float) -> Array | None:
    """`MUTUAL` of x or `AXIAL` of m; None if some is too large for the relative `tolerance`."""
    largest, tolerance = float(argument.max(initial=1e-30)) / series.radius, tolerance / series.tail
    if not largest <= 0.05 or largest**MOST_TERMS > tolerance:
        return None
    terms = min(max(math.ceil(math.log(tolerance) / math.log(largest)), 3), MOST_TERMS)
    sums = []
    for coefficients in series.coefficients[:, terms - 1 :: -1].tolist():
        total = argument * coefficients[0]
        for coefficient in coefficients[1:-1]:
            total += coefficient
            total *= argument
        total += coefficients[-1]
        sums.append(total)
    sums[1] *= np.log(argument)
    sums[1] += sums[0]
    return sums[1]
