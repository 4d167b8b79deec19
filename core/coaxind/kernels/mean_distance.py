"""The singular part of the mutual inductance, averaged over two sections in closed form.

Close circles have M ≈ −μ0 m ln D, with m their mean radius and D their distance in the half-plane.
Its mean is the geometric mean distance of Astapkovich and Sadakov, weighted by radius. With
Φ = D²(ln D − 1)/4, whose Laplacian is ln D, the divergence theorem gives

    ∬∬ m ln D = −∮∮ (n·n′) m Φ,        ∬′ m ln D = ∮′ (m ∂Φ/∂n′ − n′ᵣ Φ/2)

so that all cases are sums over pairs of edges, whether the sections lie apart, touch or overlap.
Points are complex numbers r + iz.
"""

from collections.abc import Callable

import numpy as np

from ..constants import Array

HARMONIC = (0.0, 1.0, 3 / 2, 11 / 6, 25 / 12, 137 / 60, 49 / 20)
FACTORIAL = (1, 1, 2, 6, 24, 120)
_SIGNS = np.repeat([1.0, -1, -1, 1], 4)

# Of (w, m, ln w) at the corners of an edge pair's domain, and the directions in which w moves.
Antiderivative = Callable[[Array, Array, Array, Array, Array], Array]


def log_integral_of_areas(first: Array, second: Array, radius: Array) -> Array:
    """∬∬ m ln D over pairs of polygons, given as anticlockwise corners shaped (corners, pairs).

    The corners are measured from a point of each pair, and `radius` is that point's r.
    """
    return _over_edges(_edges(first), _edges(second), radius, _area_area, skip_square=True)


def log_integral_of_own_area(corners: Array, radius: Array) -> Array:
    """The same of each polygon with itself. Two edges give the same either way round."""
    start, end = edges = _edges(corners)
    square = (end - start).real ** 2 + (end - start).imag ** 2
    alone = square**2 * (np.log(square + 1e-300) / 2 - 19 / 12) / 24
    alone *= (start.real + end.real) / 2 + radius
    mixed = _over_edges(edges, edges, radius, _area_area, skip_square=True, once=True)
    return 2 * mixed - alone.sum(axis=0)


def log_integral_of_sheet_and_area(ends: Array, corners: Array, radius: Array) -> Array:
    """∫∬ m ln D between segments, with ends shaped (2, pairs), and polygons."""
    return _over_edges((ends[:1], ends[1:]), _edges(corners), radius, _sheet_area)


def log_integral_of_sheets(first: Array, second: Array, radius: Array) -> Array:
    """∫∫ m ln D between segments."""
    return _over_edges((first[:1], first[1:]), (second[:1], second[1:]), radius, _sheet_sheet)


def log_integral_of_separate_trapezoids(
    first: Array, second: Array, radius: Array, away: Array, shift: complex | None = None
) -> Array:
    """∬∬ m ln D over separate trapezoids; or its derivative as the first moves by `shift`.

    The arguments are those of `CornerPairs`. ln w has one branch for the whole pair, so the sum
    over pairs of edges collapses to one over pairs of corners, with a quarter of the terms:

        Re Σ [ c c′ m H₄(w) + (d c′ − c d′)/2 · H₅(w) ],    w = p − p′.
    """
    corners = CornerPairs(first, second, radius, away)
    w, (c, c2), (sum_a, sum_b) = corners.w, corners.factors, corners.sums
    both = c * c2
    mixed = both * (sum_b - sum_a) / 4
    power = w * w
    if shift is None:
        order, power = 4, power * power
    else:
        order, power, mixed = 3, power * w * shift, mixed + both * (shift.real / shift / 2)
    terms = corners.log - HARMONIC[order]
    terms *= both / FACTORIAL[order]
    terms *= corners.m
    w *= mixed / FACTORIAL[order + 1]
    w *= corners.log - HARMONIC[order + 1]
    terms += w
    terms *= power
    return corners.total(terms)


def pull_integral_of_separate_trapezoids(
    first: Array, second: Array, radius: Array, middle: Array, away: Array
) -> Array:
    """∬∬ m ζ/D² + g ζ (3 ln D² − 9/2 + 2ζ²/D²)/16, where g is the tangent of 1/m at `middle`.

    The other arguments are those of `CornerPairs`. With H₋₁ = 1/w, the integrand is

        Im [−m H₋₁ + g (3 H₁ − 3 w̄ H₀ + w̄² H₋₁/2)/16].

    Each of the four edges at a pair of corners divides it by ∂/∂w + α ∂/∂w̄ + μ ∂/∂m, where
    μ = ±(1 + α)/4. As it is a polynomial in w̄ and m, the series of those quotients ends.
    """
    corners = CornerPairs(first, second, radius, away)
    (sum_a, sum_b), (product_a, product_b) = corners.sums, corners.products
    # Of the four α: their sum, their products by twos, and Σμ, Σμα and Σμα².
    h, twos = sum_a + sum_b, product_a + product_b + sum_a * sum_b
    squares = (sum_a * sum_a - 2 * product_a) - (sum_b * sum_b - 2 * product_b)
    cubes = sum_a * (sum_a * sum_a - 3 * product_a) - sum_b * (sum_b * sum_b - 3 * product_b)
    k0 = (sum_a - sum_b) / 4
    k1 = k0 + squares / 4 + h * k0
    k2 = (squares + cubes) / 4 + h * k1 - twos * k0

    w, slope = corners.w, -1 / (16 * middle * middle)
    mirrored, g = w.conj(), (corners.m - 2 * middle) * slope
    third = mirrored * mirrored
    fourth = mirrored * (k0 * (slope / -2)) - g * (3 + h)
    fourth *= mirrored
    fourth += k0
    third *= g / 2
    third -= corners.m
    fifth = mirrored * ((3 * k0 + k1) * slope) + g * (3 + h * (3 + h) - twos)
    terms = (corners.log - HARMONIC[6]) * ((3 * (k0 + k1) + k2) * -slope)
    for order, factor in ((5, fifth), (4, fourth), (3, third)):
        terms *= w
        terms *= 1 / (order + 1)
        factor *= corners.log - HARMONIC[order]
        terms += factor
    terms *= w * w * w
    terms *= corners.factors[0] * (corners.factors[1] * (-1j / FACTORIAL[3]))
    return corners.total(terms)


class CornerPairs:
    """w, m and ln w between the corners of separate trapezoids.

    first, second: (7, pairs): the first corners of the lower and the upper side, going
        anticlockwise; their last corners; the directions of the bases and of those two sides.
    away: a direction from the first to the second, across a line that parts them.

    The arrays are shaped (ends, ends, sides, sides, pairs). With α = ē/e of the bases and β of a
    side, the corners at its ends have ±c, where c = i(α − β)/2, and ±d = ∓c(1 + (α + β)/2).
    `factors`, `sums` and `products` are c, α + β and αβ of the two, and broadcast with the rest.
    """

    def __init__(self, first: Array, second: Array, radius: Array, away: Array) -> None:
        p, q = first[:4].reshape(2, 1, 2, 1, -1), second[:4].reshape(2, 1, 2, -1)
        self.w = p - q
        self.m = (p.real / 2 + radius) + q.real / 2
        self.log = _logarithm(self.w, -away)
        a, b = (each[4:].conj() / each[4:] for each in (first, second))
        self.factors = 0.5j * (a[0] - a[1:, None]), 0.5j * (b[0] - b[1:])
        self.sums = a[0] + a[1:, None], b[0] + b[1:]
        self.products = a[0] * a[1:, None], b[0] * b[1:]

    @staticmethod
    def total(terms: Array) -> Array:
        """The real part of the sum over the corners, with their signs."""
        return np.asarray((_SIGNS @ terms.reshape(16, -1).view(float))[::2])


def _logarithm(w: Array, facing: Array) -> Array:
    """ln w with its cut opposite to `facing`, less a constant angle that drops out of the sums."""
    turned, log = w * facing.conj(), np.empty_like(w)
    size = np.abs(turned)
    size += 1e-150
    np.log(size, out=log.real)
    # By the half angle, since arctan takes a third of the time of arctan2.
    size += turned.real
    np.multiply(np.arctan(turned.imag / np.maximum(size, 1e-150, out=size)), 2, out=log.imag)
    return log


def _edges(corners: Array) -> tuple[Array, Array]:
    return corners, np.roll(corners, -1, axis=0)


def _over_edges(
    first: tuple[Array, Array],
    second: tuple[Array, Array],
    radius: Array,
    antiderivative: Antiderivative,
    skip_square: bool = False,
    once: bool = False,
) -> Array:
    turn = (first[1] - first[0])[:, None].conj() * (second[1] - second[0])
    if once:
        turn[np.tri(len(turn), dtype=bool)] = 0
    i, j, pair = np.nonzero(turn.real if skip_square else turn)
    p0, p1, q0, q1 = first[0][i, pair], first[1][i, pair], second[0][j, pair], second[1][j, pair]

    # Where two edges cross, ln w has no single branch; so the first is cut at the crossing.
    before, after = (((q1 - q0).conj() * (p - q0)).imag for p in (p0, p1))
    left, right = (((p1 - p0).conj() * (q - p0)).imag for q in (q0, q1))
    k = np.flatnonzero((before * after < 0) & (left * right < 0))
    u, v = (p1 - p0) / np.abs(p1 - p0), (q0 - q1) / np.abs(q0 - q1)
    if len(k):
        crossing = p0[k] + (p1 - p0)[k] * before[k] / (before - after)[k]
        p0, p1, q0, q1, u, v, pair = (np.append(x, x[k]) for x in (p0, p1, q0, q1, u, v, pair))
        p1[k] = p0[-len(k) :] = crossing

    p, q = np.array([p0, p1, p0, p1]), np.array([q0, q1, q1, q0])
    w = p - q
    log = _logarithm(w, _clear_of_the_cut(w[:2], u, v))
    at = antiderivative(w, (p.real + q.real) / 2 + radius[pair], log, u, v).real
    return np.bincount(pair, (at[0] + at[1]) - (at[2] + at[3]), len(radius))


def _clear_of_the_cut(diagonal: Array, u: Array, v: Array) -> Array:
    """The inward normal of that side of the parallelogram of w which 0 lies furthest outside.

    With the cut of ln w opposite to it, a 0 that rounding has put just inside does no harm.
    """
    normals = 1j * np.array([u, v])
    first, second = (normals.conj() * diagonal[:, None]).real
    outside = np.abs(first + second) - np.abs(first - second)
    normals[first + second < 0] *= -1
    return np.where(outside[0] >= outside[1], normals[0], normals[1])


def _log_antiderivative(order: int, power: Array, log: Array) -> Array:
    """Hₙ(w) = wⁿ (ln w − 1 − … − 1/n)/n!, the nth antiderivative of ln w; `power` is wⁿ."""
    return power * ((log - HARMONIC[order]) * (1 / FACTORIAL[order]))


def _by_parts(
    order: int,
    w: Array,
    log: Array,
    u: Array,
    v: Array,
    first: tuple[Array | float, Array | float, Array | float],
    second: tuple[Array | float, Array | float, Array | float],
) -> Array:
    """∫∫ f g Hₙ(w) ds dt for n = 0 or 1, w = w₀ + su + tv, and linear f and g: (value, ∂s, ∂t)."""
    (f, fs, ft), (g, gs, gt) = first, second
    u, v = u.conj(), v.conj()
    uv = u * v
    power = w * w * w if order else w * w
    total = (uv * f) * g * _log_antiderivative(order + 2, power, log)
    power *= w
    slope = (uv * (u * fs + v * ft)) * g + (uv * (u * gs + v * gt)) * f
    total -= slope * _log_antiderivative(order + 3, power, log)
    power *= w
    bend = 2 * u * u * fs * gs + uv * (fs * gt + ft * gs) + 2 * v * v * ft * gt
    total += (uv * bend) * _log_antiderivative(order + 4, power, log)
    return total


def _radius(m: Array, u: Array, v: Array) -> tuple[Array, Array, Array]:
    return m, u.real / 2, -v.real / 2


def _conjugate(w: Array, u: Array, v: Array) -> tuple[Array, Array, Array]:
    return w.conj(), u.conj(), v.conj()


def _area_area(w: Array, m: Array, log: Array, u: Array, v: Array) -> Array:
    # Φ = Re(w̄ H₁)/4, and n·n′ = −u·v
    facing = (u * v.conj()).real / 4
    return facing * _by_parts(1, w, log, u, v, _radius(m, u, v), _conjugate(w, u, v)).real


def _sheet_area(w: Array, m: Array, log: Array, u: Array, v: Array) -> Array:
    normal = 1j * v
    height = ((w * normal.conj()).real, (u * normal.conj()).real, 0.0)
    flux = _by_parts(0, w, log - 0.5, u, v, _radius(m, u, v), height)
    potential = _by_parts(1, w, log, u, v, (1.0, 0.0, 0.0), _conjugate(w, u, v))
    return -flux / 2 - normal.real * potential / 8


def _sheet_sheet(w: Array, m: Array, log: Array, u: Array, v: Array) -> Array:
    return _by_parts(0, w, log, u, v, _radius(m, u, v), (1.0, 0.0, 0.0))
