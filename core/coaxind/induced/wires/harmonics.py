"""Fourier harmonics around a wire: 1, cos θ, sin θ, cos 2θ…, with θ = 0 pointing off the axis.

To all that is outside it, a turn acts as a current on its surface. The *moments* of that current
are its integrals against the harmonics, so the first is the turn's net current.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy import linalg, special

from ...checks import frozen
from ...constants import MU0, Array
from ...kernels.filament import filament_mutual


def orders(highest: int) -> Array:
    """The order of each harmonic: 0, 1, 1, 2, 2…"""
    return (np.arange(2 * highest + 1) + 1) // 2


def harmonics(highest: int, angles: Array) -> Array:
    """Their values, (angles, 2·highest + 1)."""
    phases = angles[:, None] * orders(highest)
    phases[:, 2::2] -= np.pi / 2
    return np.cos(phases)


@cache
def circle(count: int) -> Array:
    """`count` points of the unit circle, as complex r + iz, mirrored about the midplane."""
    return frozen(np.exp(2j * np.pi * (np.arange(count) + 0.5) / count))


@cache
def spread(highest: int, count: int) -> Array:
    """The currents in filaments on `circle(count)` for each unit moment, (count, moments)."""
    weights = np.where(orders(highest), 2, 1) / count
    return frozen(harmonics(highest, np.angle(circle(count))) * weights)


def ring_mutual(first: Array, second: Array, tolerance: float = 1e-16) -> Array:
    """M [H] of the circles through points r + iz."""
    return filament_mutual(first.real, second.real, first.imag - second.imag, tolerance)


def surface_inductance(rings: Array, highest: int) -> Array:
    """L [H] among the moments of one turn, (rings, moments, moments), for a wire of radius 1 m.

    M of two points of the surface is a smooth function times the logarithm of their distance,
    plus a smooth rest. The logarithm is replaced by the part of its Fourier series that the
    points can carry, which makes the trapezoidal rule converge geometrically (Kress's rule).
    """
    count = 4 * highest + 8 + 2 * int(24 / rings.min())
    points, diagonal = rings[:, None] + circle(count), np.arange(count)
    chords = np.abs(circle(count)[:, None] - circle(count)) ** 2
    product = points.real[:, :, None] * points.real[:, None]
    strength = MU0 / 2 * np.sqrt(product) * special.hyp2f1(-0.5, 1.5, 1, -chords / (4 * product))
    mutual = ring_mutual(points[:, :, None], points[:, None] + 1j * np.eye(count))
    mutual += strength * np.log(chords + np.eye(count))
    mutual[:, diagonal, diagonal] = MU0 * points.real * (np.log(8 * points.real) - 2)
    waves = np.arange(1, count // 2)
    series = np.cos(2 * np.pi / count * np.outer(diagonal, waves)) @ (2 / waves)
    mutual += strength * linalg.circulant(series)
    return spread(highest, count).T @ mutual @ spread(highest, count)
