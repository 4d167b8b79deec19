"""Neumann's integral ∬ dl·dl′/D between legs that wind about one axis.

Take two points a fixed angle u apart, one on each leg, and follow them in a frame that turns with
them. There both move on straight lines, so dl·dl′ and D² are quadratics, and the integral along
the wires is elementary. What is left is one integral over u, with a peak at each whole turn. So
the cost grows with the turns, and not with their square or with the closeness of the winding.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..constants import Array
from ..geometry.rules import gauss
from .curves import Legs, even_panels

LEG_ERROR = 2e-7
"""The relative error of these integrals, found by comparing with rules of twice their order."""
_PANELS_AT_ONCE = 4000
# The Gauss order for half a turn of u, by the least width [rad] of the peak at its end.
_ORDERS = ((1.0, 8), (0.1, 12), (0.01, 16), (0.0, 26))


def between_legs(first: Legs, second: Legs, closest: float, check_in: Callable[[], None]) -> float:
    """The integral [m] between two wires, which are taken to stay `closest` [m] apart."""
    i, j = np.indices((len(first), len(second))).reshape(2, -1)
    return _sum_over(first, second, i, j, closest, check_in)


def along_legs(legs: Legs, distance: float, check_in: Callable[[], None]) -> float:
    """The integral [m] of a wire with itself, whose section has the geometric mean `distance`.

    A thin wire acts as a filament whose points closer than half that distance do not couple.
    """
    span, (dr, dz) = legs.span, legs.slopes
    nodes, weights = gauss(16)
    speed = np.hypot(legs.r[:, :1] + np.diff(legs.r) * (nodes + 1) / 2, np.hypot(dr, dz)[:, None])
    length, reach = speed @ weights * span, np.minimum(span, np.pi)
    # Within half a turn the integrand is length/u, which integrates to a logarithm, and a rest.
    logarithm = (speed * np.log(2 * reach[:, None] * speed / distance)) @ weights * span
    u, leg = reach[:, None] * (nodes + 1) / 2, np.arange(len(legs))[:, None]
    rest = (_along_wires(legs, legs, leg, leg, u, 0.0) - length[:, None] / u) @ weights * reach
    i, j = np.triu_indices(len(legs))
    others = _sum_over(legs, legs, i, j, distance, check_in, own=True)
    return 2 * (float(np.sum(logarithm + rest)) + others)


def _sum_over(
    first: Legs,
    second: Legs,
    i: Array,
    j: Array,
    closest: float,
    check_in: Callable[[], None],
    own: bool = False,
) -> float:
    """Over the pairs of legs (i, j). If they are of one wire, a leg's own u starts at π."""
    # The stretch on which both points exist grows, stays and shrinks as u runs through its range.
    corners = np.sort((second.angle[j, :, None] - first.angle[i, None, :]).reshape(-1, 4), axis=1)
    if own:
        corners[i == j] = corners[i == j].clip(np.pi)
    low, high, pair = corners[:, :3].ravel(), corners[:, 1:].ravel(), np.arange(len(i)).repeat(3)
    low, high, pair = (each[high - low > 1e-11] for each in (low, high, pair))
    first_half = np.floor(low / np.pi + 1e-12)
    halves = np.maximum(np.ceil(high / np.pi - 1e-12) - first_half, 1)
    total = 0.0
    cuts = np.flatnonzero(np.diff(np.cumsum(halves) // _PANELS_AT_ONCE)) + 1
    for some in np.split(np.arange(len(low)), cuts):
        check_in()
        which, start, width = even_panels(halves[some])
        which = some[which]
        half = first_half[which] + np.rint(start / width)
        ends = np.clip(np.pi * np.array([half, half + 1]), low[which], high[which])
        peak, legs = 2 * np.pi * np.ceil(half / 2), (i[pair[which]], j[pair[which]])
        total += _over_panels(first, second, *legs, ends, peak, closest, 0.0 if own else closest)
    return total


def _over_panels(
    first: Legs,
    second: Legs,
    i: Array,
    j: Array,
    ends: Array,
    peak: Array,
    closest: float,
    floor: float,
) -> float:
    """Gauss points in u between `ends`, crowded towards `peak` by the substitution of a sinh."""
    _, _, (across, along), (drift, climb), width = _lines(first, second, i, j, peak)
    shift = -(across * drift + along * climb) / (drift**2 + climb**2).clip(1e-300)
    shift = shift.clip(-width / 2, width / 2)
    gap = np.hypot(across + shift * drift, along + shift * climb).clip(closest)
    narrow = (gap / np.maximum(first.r[i].max(axis=1), second.r[j].max(axis=1))).clip(max=4)
    total, wider = 0.0, np.inf
    for least, order in _ORDERS:
        k = np.flatnonzero((narrow >= least) & (narrow < wider))[:, None]
        wider = least
        if len(k):
            nodes, weights = gauss(order)
            low, high = np.arcsinh((ends[:, k] - peak[k]) / narrow[k])
            t = low + (high - low) * (nodes + 1) / 2
            values = _along_wires(
                first, second, i[k], j[k], peak[k] + narrow[k] * np.sinh(t), floor
            )
            total += float(np.sum((values * np.cosh(t) * narrow[k] * (high - low)) @ weights))
    return total


def _lines(
    first: Legs, second: Legs, i: Array, j: Array, u: Array
) -> tuple[tuple[Array, ...], tuple[Array, ...], tuple[Array, ...], tuple[Array, ...], Array]:
    """Midway along the stretch that the legs share at `u`: (r, dr, dz) of each point, their
    distance in r and z, its change for each radian, and the stretch's angle."""
    start, other_start = first.angle[i, 0], second.angle[j, 0] - u
    low = np.maximum(start, other_start)
    high = np.minimum(first.angle[i, 1], second.angle[j, 1] - u)
    here, there = (low + high) / 2 - start, (low + high) / 2 - other_start
    dr, dz = (each[i] for each in first.slopes)
    other_dr, other_dz = (each[j] for each in second.slopes)
    r, other_r = first.r[i, 0] + dr * here, second.r[j, 0] + other_dr * there
    rise = first.z[i, 0] + dz * here - second.z[j, 0] - other_dz * there
    change = dr - other_dr, dz - other_dz
    width = np.maximum(high - low, 0)
    return (r, dr, dz), (other_r, other_dr, other_dz), (r - other_r, rise), change, width


def _along_wires(first: Legs, second: Legs, i: Array, j: Array, u: Array, floor: float) -> Array:
    """∫ t·t′/D dφ with the second point `u` ahead of the first. t is dl for each radian."""
    (r, dr, dz), (s, ds, dw), (across, along), (drift, climb), width = _lines(
        first, second, i, j, u
    )
    chord, sin = 4 * np.sin(u / 2) ** 2, np.sin(u)
    cos, mixed = 1 - chord / 2, r * ds + s * dr
    # At x radians from the middle, t·t′ = n0 + n1 x + n2 x² and D² = d0 + 2 d1 x + d2 x².
    n0 = dz * dw + (dr * ds + r * s) * cos + (r * ds - s * dr) * sin
    n1, n2 = mixed * cos, dr * ds * cos
    d0 = np.maximum(across**2 + along**2 + r * s * chord, floor**2)
    d1 = across * drift + along * climb + mixed * chord / 2
    d2 = drift**2 + climb**2 + dr * ds * chord
    total = np.zeros(u.shape)
    for node, weight in zip(*gauss(4), strict=True):
        x = width * (node / 2)
        squared = np.maximum(d0 + x * (2 * d1 + x * d2), 1e-300)
        total += weight * (n0 + x * (n1 + x * n2)) / np.sqrt(squared)
    total *= width
    # Gauss's rule needs D to vary little. The closed form cancels there, and nowhere else.
    if (near := 9 * d2 * width**2 > d0).any():
        n0, n1, n2, d0, d1, d2, width = (each[near] for each in (n0, n1, n2, d0, d1, d2, width))
        x = -d1 / d2
        least = np.maximum(d0 + d1 * x, floor**2 + 1e-16 * d0 + 1e-300) / d2
        y = np.array([-width / 2, width / 2]) - x
        root, angle = np.sqrt(y * y + least), np.arcsinh(y / np.sqrt(least))
        ends = (n0 + x * (n1 + x * n2) - n2 * least / 2) * angle
        ends += (n1 + n2 * (2 * x + y / 2)) * root
        total[near] = (ends[1] - ends[0]) / np.sqrt(d2)
    return total
