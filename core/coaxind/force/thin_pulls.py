"""Axial pulls between close cells that are small beside their radius, without a plan.

The series in `inductance.strong` has the logarithm twice. Both terms have a closed form, so that
what is left to Gauss points is smaller than the pull by the fourth power of size over radius:

    ∂M/∂ζ = −μ0 [m ζ/D² + ζ (3 ln D² − 9/2 + 2ζ²/D²)/(16 m)] + …

The constants of the bound are a quarter above the largest errors found by search.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells, separation
from ..geometry.runs import batches
from ..inductance.bounds import closed_form_rounding
from ..inductance.strong import are_separate_areas, trapezoid_terms
from ..kernels.filament_field import axial_integral
from ..kernels.mean_distance import pull_integral_of_separate_trapezoids

ORDERS = {2: 0.009, 3: 0.003}  # Gauss points in each direction, and the constant of their bound
TAPER = 0.009
WIDEST = 0.5  # of the pair over its radius, past which the series above is not to be trusted
VALUES_AT_ONCE = 30_000


def thin_pull_error(cells: Cells, both: Array, order: int) -> Array:
    """The bound [H/m] on the error of `thin_pulls` but for rounding."""
    size, centre = np.hypot(cells.length_u, cells.length_v)[both], cells.centre[both]
    total, apart = size[0] + size[1], np.abs(centre[0] - centre[1])
    radius = (centre[0].real + centre[1].real) / 2
    distance, slender = np.maximum(apart, total), size / radius
    cube = slender * slender * slender
    error = ORDERS[order] * cube * (size / distance) * (total / distance) ** (2 * order - 4)
    if order == 2:  # which is not exact for the third moments of a trapezoid
        error += TAPER * np.abs(cells.taper[both]) * cube * np.log(2 + radius / distance)
    return np.where(apart + total < WIDEST * radius, MU0 * (error[0] + error[1]), np.inf)


def thin_pulls(cells: Cells, both: Array, order: int, cut: float) -> tuple[Array, Array]:
    """dM/dz [H/m] as the first of each pair of trapezoids moves, and its rounding.

    The rounding is infinite where they overlap.
    """
    first, second = cells[both[0]], cells[both[1]]
    gap, normal = separation(first, second)
    step = first.centre - second.centre
    unit = np.abs(step) + first.size + second.size
    radius = (first.centre.real + second.centre.real) / 2
    p, q = (trapezoid_terms(c.corners(first.centre) / unit, c) for c in (first, second))
    mean = pull_integral_of_separate_trapezoids(
        p, q, first.centre.real / unit, radius / unit, normal
    )
    mean *= -(unit**4) / (first.measure * second.measure)

    (p, own), (q, other) = (
        (np.ascontiguousarray(x.T) for x in c.mean_rule(order)) for c in (first, second)
    )
    a, b = (p.real + first.centre.real) / unit, (q.real + second.centre.real) / unit
    p, q, radius = (p + step) / unit, q / unit, radius / unit
    for some in batches(np.arange(len(unit)), VALUES_AT_ONCE // order**4):
        k = slice(some[0], some[-1] + 1)
        rho, zeta = p.real[:, None, k] - q.real[:, k], p.imag[:, None, k] - q.imag[:, k]
        left = _remainder(a[:, None, k], b[:, k], rho, zeta, radius[k], cut)
        mean[k] += np.einsum("qn,qn->n", np.einsum("pqn,pn->qn", left, own[:, k]), other[:, k])
    rounding = 4 * closed_form_rounding(first, second) / unit
    return MU0 * mean, np.where(are_separate_areas(first, second, gap), MU0 * rounding, np.inf)


def _remainder(a: Array, b: Array, rho: Array, zeta: Array, radius: Array, cut: float) -> Array:
    """∂M/∂ζ over μ0, less the two terms. In the second, 1/m is its tangent at `radius`."""
    height, product, m = zeta * zeta, a * b, a / 2 + b / 2
    near = np.square(rho, out=rho)
    near += height
    near += 1e-30  # points of cells that overlap may meet
    exact = axial_integral(product, near, cut)
    exact *= np.square(product, out=product)
    height /= near
    height += np.log(near) * 1.5 - 2.25
    height *= (2 * radius - m) * (0.125 / radius**2)
    m /= near
    m -= exact
    m += height
    m *= zeta
    return m
