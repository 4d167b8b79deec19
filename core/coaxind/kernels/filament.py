"""Mutual inductance of two coaxial circles."""

import numpy as np

from ..constants import MU0, Array
from .close_circles import MUTUAL, close_series


def filament_mutual(a: Array, b: Array, z: Array, tolerance: float = 1e-16) -> Array:
    """Mutual inductance [H] of coaxial circles of radii `a` and `b` [m], `z` [m] apart.

    Maxwell's formula as a series over the arithmetic-geometric mean of the greatest and least
    distances between the circles. No term is negative, so distant and tiny circles keep their
    digits. The series stops once every value is within the relative `tolerance`.
    The arguments broadcast to at least one dimension; the circles must not coincide.
    """
    return mutual_from_squares(a * b, np.square(a - b) + np.square(z), tolerance)


def mutual_from_distances(product: Array, near: Array, far: Array, tolerance: float) -> Array:
    """The same from a·b and the least and greatest distances; `near` and `far` are overwritten."""
    return _series(product, near, far, tolerance, None, divided=False)


def mutual_from_squares(product: Array | float, near_squared: Array, tolerance: float) -> Array:
    """The same from a·b and the least distance squared, which is overwritten."""
    unit = isinstance(product, float) and product == 1  # as in the weak method; saves two passes
    with np.errstate(all="ignore"):  # on the axis, where the series is not used
        ratio = near_squared if unit else near_squared / product
    if (values := close_series(MUTUAL, ratio, tolerance)) is not None:
        return values if unit else np.multiply(values, np.sqrt(product), out=values)
    least = float(np.fmin.reduce(ratio, axis=None, initial=1e9))
    far = near_squared + 4 * product
    near, far = np.sqrt(near_squared, out=near_squared), np.sqrt(far, out=far)
    return _series(product, near, far, tolerance, (least / (least + 4)) ** 0.5, divided=False)


def mutual_over_squares(product: Array, near_squared: Array, tolerance: float) -> Array:
    """M/(μ0 a²b²), which stays smooth on the axis. `near_squared` is overwritten."""
    far = np.sqrt(4 * product + near_squared)
    return _series(product, np.sqrt(near_squared, out=near_squared), far, tolerance, None, True)


def _series(
    product: Array | float,
    near: Array,
    far: Array,
    tolerance: float,
    closest: float | None,
    divided: bool,
) -> Array:
    if closest is None:
        closest = float((near / far).min(initial=1.0))
    steps = _steps(closest, tolerance)
    mean = far + near  # twice the arithmetic mean; the scale doubles at each step
    term = (1 if divided else product) / mean
    term *= term
    total = term.copy()
    geometric = np.multiply(near, far, out=near)
    for step in range(steps):
        np.sqrt(geometric, out=geometric)
        geometric += geometric
        np.add(mean, geometric, out=far)
        if step < steps - 1:
            geometric *= mean
        mean, far = far, mean
        if divided:
            term *= product
        term /= mean
        term *= term
        term *= 2.0 ** (step + 3)
        total += term
    total /= mean
    total *= (1 if divided else MU0) * np.pi * 2 ** (steps + 2)
    return total


def _steps(ratio: float, tolerance: float) -> int:
    """Steps after the first that the closest pair needs: until the two means agree."""
    mean, geometric = (1 + ratio) / 2, ratio**0.5
    steps = 0
    while steps < 12 and mean - geometric > max(tolerance, 4e-16) * geometric:
        mean, geometric = (mean + geometric) / 2, (mean * geometric) ** 0.5
        steps += 1
    return steps
