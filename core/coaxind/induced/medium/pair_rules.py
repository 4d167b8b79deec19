"""Rules on the square of two panels' parameters (u, v), for kernels that are singular in it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...constants import Array
from .panels import legendre
from .shape_functions import unit_gauss


@dataclass(frozen=True)
class Counts:
    """Gauss points along a panel for far and for near pairs, and beside a logarithm."""

    order: int
    far: int
    near: int
    singular: int

    @staticmethod
    def reaching(order: int, digits: float) -> Counts:
        near = max(order + 2, math.ceil(digits))
        far = max(order + 1, math.ceil(digits / 1.55))
        return Counts(order, far, near, max(order + 5, math.ceil(1.4 * 10 ** (digits / 8))))


@dataclass(frozen=True)
class PairRule:
    """difference: u − v, with its digits where it is tiny. moments: weights times Pᵢ(u) Pⱼ(v)."""

    u: Array
    v: Array
    difference: Array
    moments: Array


@lru_cache(256)
def pair_rule(kind: str, depth: int, sharpness: int, counts: Counts) -> PairRule:
    """The kernel changes over 2^−depth of a panel: that is the gap, or the distance to the axis.

    apart: smooth. facing: two panels side by side, nearly singular on u = v.
    self: a panel with itself, on the half u > v. axis: the same where it starts on the axis.
    corner: two equally long panels that start at one point, at an angle of 2^−sharpness or more.
    """
    plain, scale = unit_gauss(counts.near), 0.5**depth
    if kind == "apart":
        (u, v), weights = _product(plain, plain)
        difference = u - v
    elif kind in ("self", "facing"):
        across = _graded(scale, counts) if kind == "self" else _beside(scale, counts.near)
        (difference, along), weights = _product(across, plain)
        v, weights = along * (1 - difference), weights * (1 - difference)
        u = v + difference
    else:  # Duffy's map: the distance from the shared point, and the direction from the diagonal
        turning = _beside(0.5**sharpness, counts.near) if sharpness else plain
        angles = _graded(0.25, counts) if kind == "axis" else turning
        (u, angle), weights = _product(_graded(scale, counts), angles)
        v, difference, weights = u * (1 - angle), u * angle, weights * u
    if kind in ("facing", "corner"):
        u, v, weights = np.append(u, v), np.append(v, u), np.tile(weights, 2)
        difference = np.append(difference, -difference)
    first, second = legendre(u, counts.order), legendre(v, counts.order)
    moments = weights[:, None, None] * first[:, :, None] * second[:, None]
    return PairRule(u, v, difference, moments.reshape(len(u), -1))


def _product(a: tuple[Array, Array], b: tuple[Array, Array]) -> tuple[tuple[Array, Array], Array]:
    return (np.repeat(a[0], len(b[0])), np.tile(b[0], len(a[0]))), np.outer(a[1], b[1]).ravel()


def _graded(scale: float, counts: Counts) -> tuple[Array, Array]:
    """For a logarithm at 0: x = t⁴ smooths it up to `scale`, and the intervals then grow."""
    t, weights = unit_gauss(counts.singular)
    breaks = np.geomspace(scale, 1, 1 + math.ceil(math.log(1 / scale, 4.01)))
    x, rest = _composite(breaks, counts.near)
    return np.append(scale * t**4, x), np.append(scale * 4 * t**3 * weights, rest)


def _beside(gap: float, count: int) -> tuple[Array, Array]:
    """For a pole that stands `gap` off the line, up to three gaps from 0."""
    breaks = [0.0]
    while breaks[-1] < 1:
        breaks.append(min(1.0, breaks[-1] + max(1.3 * gap, 2.5 * (breaks[-1] - 3.3 * gap))))
    return _composite(np.array(breaks), count)


def _composite(breaks: Array, count: int) -> tuple[Array, Array]:
    t, weights = unit_gauss(count)
    widths = np.diff(breaks)[:, None]
    return (breaks[:-1, None] + widths * t).ravel(), (widths * weights).ravel()
