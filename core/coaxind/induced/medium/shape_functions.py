"""Hierarchical polynomials on the triangle (0, 0), (1, 0), (0, 1), and a rule to integrate them.

First come the three vertices' functions, then those of degree 2…p on each of `SIDES`, then the
bubbles, which vanish on all sides. Along its side, the function of degree k is Pₖ₋₂ − Pₖ in
Legendre's polynomials. Leaving out the highest degree leaves the basis of the order below.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from ...constants import Array
from ...geometry.rules import gauss

SIDES = ((0, 1), (0, 2), (1, 2))


def unit_gauss(count: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights on 0…1."""
    nodes, weights = gauss(count)
    return (nodes + 1) / 2, weights


def bubble_degrees(order: int) -> list[int]:
    return [i + j + 3 for i in range(order - 2) for j in range(order - 2 - i)]


def shape_functions(order: int, xi: Array, eta: Array) -> Array:
    """(3, points, functions): the values, and the derivatives by ξ and by η."""
    step = 1e-30  # an imaginary step differentiates a polynomial with no rounding
    by_xi, by_eta = _values(order, xi + [[1j * step], [0]], eta + [[0], [1j * step]])
    return np.array([by_xi.real, by_xi.imag / step, by_eta.imag / step])


def side_series(order: int, ends: Array) -> Array:
    """(sides, order + 1, order + 1): along sides that run between the vertices `ends`, the Legendre
    series of the lower vertex's function, the higher one's, and the side's own.
    """
    series = np.eye(order + 1, k=2) - np.eye(order + 1)
    series[:, :2] = 0
    series[:2, :2] = [[0.5, 0.5], [-0.5, 0.5]]
    falling = (ends[:, 0] > ends[:, 1])[:, None, None]
    return np.where(falling, (-1) ** np.arange(order + 1)[:, None], 1) * series


@cache
def triangle_rule(order: int) -> tuple[Array, Array, Array, Array]:
    """ξ, η and weights that integrate products of two functions; and `shape_functions` there."""
    x, w = unit_gauss(order + 2)
    xi, eta = np.repeat(x, len(x)), np.outer(1 - x, x).ravel()
    return xi, eta, np.outer(w * (1 - x), w).ravel(), shape_functions(order, xi, eta)


@cache
def products(order: int) -> tuple[Array, Array]:
    """At each point of the rule, the products of all pairs of functions; and those of their
    derivatives, ξξ, ξη + ηξ and ηη one after the other. Weights times these are element matrices.
    """
    values, by_xi, by_eta = triangle_rule(order)[3]

    def outer(a: Array, b: Array) -> Array:
        return (a[:, :, None] * b[:, None]).reshape(len(a), -1)

    mixed = outer(by_xi, by_eta) + outer(by_eta, by_xi)
    return outer(values, values), np.vstack([outer(by_xi, by_xi), mixed, outer(by_eta, by_eta)])


def _values(order: int, xi: Array, eta: Array) -> Array:
    share = [1 - xi - eta, xi, eta]
    functions = list(share)
    for a, b in SIDES:
        along = _jacobi(order - 1, 1, 1, share[b] - share[a], share[a] + share[b])
        hump = share[a] * share[b]
        functions += [hump * each * (4 * k - 2) / (k - 1) for k, each in enumerate(along, 2)]
    bubble = 27 * share[0] * share[1] * share[2]
    for i, first in enumerate(_jacobi(order - 2, 2, 2, xi - share[0], 1 - eta)):
        seconds = _jacobi(order - 2 - i, 2 * i + 5, 2, 2 * eta - 1, 1.0)
        functions += [bubble * first * second for second in seconds]
    return np.stack(functions, axis=-1)


def _jacobi(count: int, a: int, b: int, x: Array, t: Array | float) -> list[Array]:
    """tⁿ Pₙ(x/t) for Jacobi's polynomials with the weights (a, b), n < `count`."""
    values = [np.ones_like(x), ((a + b + 2) * x + (a - b) * t) / 2]
    for n in range(2, count):
        c = 2 * n + a + b
        rising = (c - 1) * (c * (c - 2) * x + (a * a - b * b) * t) * values[-1]
        falling = 2 * (n + a - 1) * (n + b - 1) * c * t * t * values[-2]
        values.append((rising - falling) / (2 * n * (n + a + b) * (c - 2)))
    return values[: max(count, 0)]
