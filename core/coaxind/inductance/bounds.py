"""How many points a rule needs, and the error that is then left.

M = μ0 a²b² ∫₀^π sin²φ/D³ dφ, with D the distance between points of the two circles. Along any line,
the kth Taylor coefficient of 1/D³ is at most (k+1)(k+2)/2 · D⁻ᵏ times its value (Gegenbauer), and
the integrand is positive. So the same holds for M/a², with the gap in place of D. For close
circles M tends to a logarithm, whose coefficients fall as 1/k. With f the least distance over the
greatest, the factor in between is below

    A(k) = 5/(5 − k ln f) + k(k + 3)/2 · f^(0.4 k),

an envelope that the tests hold against Gegenbauer's integrals.

A rule of degree k errs by such a coefficient's growth times ρ⁻ᵏ, where ρ measures the Bernstein
ellipse about the line that reaches the gap.

A *steep* kernel is a gradient of M: a field or a force. Its errors are relative to the size of the
whole gradient, since one component can pass through zero.

Orders and errors are shaped (2, sides, pairs): along x and along y, of each side of a pair.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..kernels.round_wire import FATTEST, MOST_FILAMENTS

EPSILON = float(np.finfo(float).eps)
STRONG_POINTS = np.array([1, 2, 3, 4, 6, 8], np.int16)

Single = np.float32  # ample for a count or a bound, and three times as quick


def directions_of(nodes: Cells, most: int, is_cluster: Array | bool = False) -> Array:
    """What `medium_orders` reads of each node: (5, 2, nodes).

    Along x and y: the half length, its change of r over 2r, the degree that each point adds to the
    rule, the most points, and the logarithm of the constant in the error.
    """
    table = np.empty((5, 2, len(nodes)), Single)
    table[0] = nodes.length_u, nodes.length_v
    table[1] = np.array([nodes.radial_u, nodes.radial_v]) / (2 * nodes.centroid.real)
    table[2], table[3], table[4] = 2 - is_cluster, most, np.log(2)
    if (wire := nodes.radius > 0).any():
        table[3, 0, wire], table[4, 0, wire] = min(most, MOST_FILAMENTS), np.log(8)
        # A wire's u reaches both ways from its centre, but its filaments span only the inner half.
        table[0, 0, wire & (nodes.radius <= FATTEST * nodes.centre.real)] /= 2
    return table


def gap_between(nodes: Cells, both: Array, solid_wires: bool = False) -> Array:
    """A lower bound on the distance between nodes: their gap along the line of their centres.

    A round wire counts as its filaments. With `solid_wires` the gap is 0 unless its rim is clear.
    """
    centre = nodes.centre[both]
    apart = (centre[1] - centre[0]).conj()
    distance = np.sqrt(apart.real**2 + apart.imag**2)
    shadow = np.abs((nodes.u[both] * apart).real)
    shadow += np.abs((nodes.v[both] * apart).real) * (1 + np.abs(nodes.taper[both]))
    shadow /= distance + 1e-300
    gap = distance - shadow[0] - shadow[1]
    if solid_wires and (radius := nodes.radius[both]).any():
        gap *= np.where(radius > 0, radius, shadow).sum(axis=0) <= distance * (1 + 1e-9)
    return gap


def medium_orders(
    directions: Array, gap: Array, inner: Array, allowed: Array | float, steep: bool
) -> tuple[Array, Array]:
    """Orders for separate nodes, and the bound on their relative error.

    directions: (5, 2, sides, pairs). inner: the product of the two innermost radii.
    allowed: the relative error to aim for.
    """
    length, radial, degree, most, constant = directions
    spread = np.minimum(4 * inner / (gap * gap), 1e30).astype(Single) + 1  # (far/near distance)²
    gap = gap.astype(Single)
    clearance = gap / np.maximum(length, Single(1e-12) * gap)
    rho = clearance + np.sqrt(clearance * clearance + 1)
    rate = np.maximum(np.log(rho), Single(1e-6))
    growth = radial * rho  # of the factor a² on the ellipse, against that of the rest

    gain, share = rate * degree, np.asarray(allowed / (2 * length.shape[1]), Single)
    if steep:
        constant = constant + 2 * np.log((1 + growth) * (1 + 1 / clearance))
    shape = Single(0.25) / np.sqrt(spread) if steep else np.log(spread) * Single(-0.5)

    def log_amplitude(k: Array, pairs: Array | slice = slice(None)) -> Array:
        if steep:  # close circles give a simple pole, and distant ones a dipole's field
            k = k + 2
            return np.log(k * k * k * shape[pairs] + 2) + constant[..., pairs]
        root = np.sqrt(taylor_growth(np.maximum(k - 2, 0), shape[pairs])) * growth[..., pairs]
        root += np.sqrt(taylor_growth(k, shape[pairs]))
        return 2 * np.log(root) + constant[..., pairs]

    def errors_at(order: Array, pairs: Array | slice) -> Array:
        exponent = log_amplitude(order * degree[..., pairs], pairs) - order * gain[..., pairs]
        return np.exp(np.maximum(exponent, -60))

    # The amplitude changes slowly with the order, so a guess and a few corrections find it.
    # Most directions end well under their share, so each is first allowed more than that.
    target, k = np.log(2.5 * share), np.full(1, 4, Single)
    for _ in range(2 if steep or share.min() < 3e-6 else 1):
        order = np.minimum(np.maximum(np.ceil((log_amplitude(k) - target) / gain), 1), most)
        k = order * degree
    errors = errors_at(order, slice(None))
    total, share = errors.sum(axis=(0, 1)), np.broadcast_to(share, gap.shape)
    for _ in range(2):
        if not len(short := np.flatnonzero((total > allowed) & (total < 1))):
            break
        some = order[..., short]
        some += (errors[..., short] > share[short]) & (some < most[..., short])
        order[..., short], errors[..., short] = some, errors_at(some, short)
        total = errors.sum(axis=(0, 1))
    return order.astype(np.int16), total


def taylor_growth(k: Array, log_f: Array) -> Array:
    """A(k) of this module's summary."""
    power = k * log_f
    return 5 / (5 - power) + k * (k + 3) * Single(0.5) * np.exp(
        np.maximum(Single(0.4) * power, -60)
    )


def grid_orders(
    half: Array, centre: Array, allowed: float, most: int, steep: bool
) -> tuple[Array, Array]:
    """Chebyshev orders for pairs of boxes, and the bound on the relative error at any two points.

    half, centre: complex, (2, pairs). The kernel has its factors a² and b² taken out. The
    constants are a third above the largest errors found by search; the tests repeat that search.
    """
    apart, both = centre[1] - centre[0], half.sum(axis=0)
    clear = np.maximum(np.abs([apart.real, apart.imag]) - [both.real, both.imag], 0)
    gap, sides = np.hypot(*clear), np.array([half.real, half.imag])
    too_close, gap = gap < 0.1 * np.abs(both), np.maximum(gap, 0.1 * np.abs(both))
    # Bernstein's ellipse about each side. It is longer than wide, so a gap ahead counts for more.
    ahead, beside = clear[:, None] / sides, clear[::-1, None] / sides
    through = (np.hypot(ahead, beside) + np.hypot(ahead + 2, beside)) / 2
    rate = np.arccosh(np.where(ahead > 0, through, np.hypot(1, beside)))
    inner = 4 * np.maximum(centre.real - half.real, 0).prod(axis=0)
    distant, wider = gap / np.sqrt(gap**2 + inner), 1 + 2 * sides / gap
    n = np.arange(1.0, most + 1)[:, None, None, None]
    if steep:
        amplitude = 3.1 * wider**0.6 + 0.56 * distant ** (1.1 + 0.15 * n) * (n + 2) ** 3 * wider
    else:
        logarithm = np.log1p(inner / (gap + 2 * np.abs(both)) ** 2) / 2
        amplitude = 3.9 / (logarithm + 0.5) * wider**0.25 / n
        amplitude += 1.3 * distant ** (0.6 + 0.3 * n) * (n + 2) ** 2 * wider
    errors = amplitude * np.exp(-n * rate)
    order = np.minimum((errors > allowed / 4).sum(axis=0), most - 1)
    error = np.take_along_axis(errors, order[None], axis=0).sum(axis=(0, 1, 2)) + 1e-14
    return order + 1, np.where(too_close, np.inf, error)


def strong_orders(
    first: Cells, second: Cells, gap: Array, normal: Array, allowed: Array, shift: str
) -> tuple[Array, Array]:
    """Orders for M + μ0 m ln D on cells at any distance, and the bound [H] on the pair's error.

    gap, normal: from `separation`. shift: for a derivative, whether "one" cell moves or "both".

    The remainder's worst part is D² ln D/m, or like D ln D on the axis. The constants are the
    largest errors of n Gauss points on it along a line, over all places of the singular point.
    That error is made only where the point is within about 1/n of the line's length, so it is
    scaled by the share of such pairs of points.
    """
    pair = first, second
    length = np.array([[c.length_u for c in pair], [c.length_v for c in pair]])
    reach = np.abs(first.centre - second.centre) + length.sum(axis=(0, 1))
    area = np.array([(c.u.conj() * c.v).imag for c in pair])
    # How far each cell extends along the normal and across it, as the real and imaginary parts.
    u, v = (np.array([getattr(c, side) for c in pair]) * normal.conj() for side in "uv")
    widest = 1 + np.abs([c.taper for c in pair])
    depth = 2 * np.maximum(np.abs(u.real) + np.abs(v.real), np.abs(v.real) * widest)
    breadth = 2 * (np.abs(u.imag) + np.abs(v.imag)).max(axis=0)
    apart = gap > -1e-9 * reach
    inner = (first.innermost + second.innermost) / 2

    def scaled(each: Array) -> Array:
        return (each / reach).astype(Single) + Single(1e-12)

    length, depth, gap, radius = map(scaled, (length, depth, np.maximum(gap, 0), inner))
    slender = length / np.maximum(radius, Single(1e-6))
    n = STRONG_POINTS[1:, None, None, None].astype(Single)
    along_a_line = length * np.minimum(0.3, 0.16 * slender / n) / n**2
    along_a_line[n.ravel() > 5] *= 1.3  # the constants creep up to their limits as n grows
    clearance = np.minimum(gap / length, 1e6)
    felt = np.sqrt(length * length + gap * gap) / n
    if_apart = 2 * (1 + (n * clearance) ** 2) * _decay(clearance, n)
    if_apart *= np.minimum(1, felt / depth[0]) * np.minimum(1, felt / depth[1])
    # The error of two points falls only as 1/D², so that all of the depth adds to it.
    if_apart[0] *= 1 + 1.5 * np.log(np.maximum(depth.min(axis=0) / felt[0], 1))
    width = scaled(area / reach) / length
    if_overlapping = 0.6 * (1 + length / width) / n
    share = np.minimum(1, np.where(apart, if_apart, if_overlapping))
    # The circles' greatest distance vanishes at the mirror image beyond the axis.
    mirror = 0.3 * (radius + length) * _decay(2 / slender, n) / n**2
    one_point = length * np.minimum(0.3, slender * (0.16 + np.log(1 + 1 / slender) / 15))
    along_a_line *= share
    rounding = closed_form_rounding(first, second)

    # A derivative divides each part of the error by the length over which that part changes.
    if shift:
        mirror *= 4 * n / (radius + length)
    if shift == "both":
        along_a_line *= 2 / np.maximum(radius, length / n)
        one_point *= 2 / np.maximum(radius, length / 2)
        rounding /= inner + reach
    elif shift == "one":
        along_a_line *= 6 / felt * np.minimum(1, 4 * felt / scaled(breadth))
        one_point *= 8
        rounding *= 4 / reach
    errors = np.concatenate([one_point[None], along_a_line + mirror]) * (1 if shift else reach)
    order = np.minimum((errors > allowed / (4 * MU0)).sum(axis=0), len(STRONG_POINTS) - 1)
    error = np.take_along_axis(errors, order[None], axis=0).sum(axis=(0, 1, 2))
    return STRONG_POINTS[order], MU0 * (error + rounding)


def closed_form_rounding(first: Cells, second: Cells) -> Array:
    """The error [m] of the mean of m ln D, whose terms are as large as the pair and cancel."""
    reach = np.abs(first.centre - second.centre)
    reach += first.length_u + first.length_v + second.length_u + second.length_v
    rounding = 4 * EPSILON * ((first.innermost + second.innermost) / 2 + reach)
    for cells in (first, second):
        area = (cells.u.conj() * cells.v).imag
        rounding *= reach / np.where(area > 0, 4 * area / reach, 2 * cells.length_u)
    return np.asarray(rounding)


def _decay(clearance: Array, points: Array) -> Array:
    """ρ^(−2·points), for a singularity `clearance` half lengths beside a line."""
    rate = np.log(clearance + np.sqrt(clearance * clearance + 1))
    return np.exp(np.maximum(-2 * points * rate, -60))
