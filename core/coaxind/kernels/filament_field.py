"""The two integrals that give the flux and the field of a circle, and every gradient of its M."""

import numpy as np

from ..constants import Array
from .close_circles import AXIAL, close_series


def circle_integrals(
    product: Array | float, near_squared: Array, tolerance: float = 1e-16
) -> tuple[Array, Array]:
    """P = ∫ sin²φ/D³ dφ and Q = 3 ∫ sin²φ/D⁵ dφ over 0…π, for circles of radii a and r.

    D is the distance between their points, `product` is a·r and `near_squared` the least D².
    With the circle r standing ζ above the circle a, which carries one ampere,

        M = μ0 a² r² P,   Br = μ0 a² r ζ Q / 2π,   Bz = μ0 a² (P + (a² − r² + ζ²) Q) / 4π.

    Both come from the arithmetic-geometric mean with a·r divided out, so they keep their digits
    on the axis and far away. `product` broadcasts to the other, and the circles must not coincide.
    """
    far_squared = 4 * product + near_squared
    near, far = np.sqrt(near_squared), np.sqrt(far_squared)
    ratio = float(np.min(near / far, initial=1.0))
    slowest = (1 + ratio) / 2, ratio**0.5
    mean = near + far  # twice the arithmetic mean; the scale doubles at each step
    geometric = np.multiply(near, far, out=near)
    term = 1 / mean
    term *= term
    total = term.copy()
    for step in range(12):
        if slowest[0] - slowest[1] <= max(tolerance / 16, 4e-16) * slowest[1]:
            break
        slowest = sum(slowest) / 2, (slowest[0] * slowest[1]) ** 0.5
        np.sqrt(geometric, out=geometric)
        geometric += geometric
        np.add(mean, geometric, out=far)
        geometric *= mean
        mean, far = far, mean
        term *= product
        term /= mean
        term *= term
        term *= 2 ** (step + 3)
        total += term
    scale = np.divide(np.pi * 2 ** (step + 2), mean, out=mean)
    q = near_squared + far_squared
    q *= total
    np.subtract(2, q, out=q)
    q *= scale
    far_squared *= near_squared
    far_squared += far_squared
    q /= far_squared
    total *= scale
    return total, q


def axial_integral(product: Array | float, near_squared: Array, tolerance: float) -> Array:
    """Q of `circle_integrals` alone, which for close circles has a quicker series."""
    far = near_squared + 4 * product
    if (bracket := close_series(AXIAL, near_squared / far, tolerance)) is None:
        return circle_integrals(product, near_squared, tolerance)[1]
    bracket *= np.sqrt(far, out=far)
    bracket /= np.multiply(near_squared, product * product, out=far)
    return bracket
