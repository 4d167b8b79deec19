"""Curves as polylines that keep the area under them. Points are complex numbers r + iz.

Corners on the curve would lose area, and an inductance would err as the square of a side's length.
With the area kept, side by side, it errs as the fourth power.
"""

from __future__ import annotations

import math

import numpy as np

from ..constants import Array

LEAST_SWEEP = 1e-8  # rad; a flatter arc is nearer to its chord than to what its far centre gives


def keep_area(points: Array, cut_off: Array) -> Array:
    """The corners of an open polyline, moved off its curve so that the area under it is kept.

    points: (n,) on the curve, at least three. The two ends stay in place.
    cut_off: (n − 1,), the area between each chord and the curve; positive where it turns left.
    """
    corners = np.array(points, complex)
    wanted = _swept_area(corners) + cut_off.sum()
    # Each inner corner makes up half of the loss of both its chords, and all that of an end chord.
    shares = (cut_off[:-1] + cut_off[1:]) / 2
    shares[0] += cut_off[0] / 2
    shares[-1] += cut_off[-1] / 2
    step_per_area = -2j / (corners[2:] - corners[:-2]).conj()
    corners[1:-1] += shares * step_per_area
    sizes = np.abs(shares) + 1e-300
    for _ in range(8):  # neighbours move together, which adds a little area of second order
        corners[1:-1] += (wanted - _swept_area(corners)) * (sizes / sizes.sum()) * step_per_area
    return corners


def arc_corners(start: complex, end: complex, sweep: float, sides: int) -> Array:
    """Corners for an arc that turns left by `sweep` [rad]: `start` first, and without `end`.

    A `sweep` of 0 is a straight edge. The two end sides begin on the arc. At 1/√2 of the others'
    length they too gain as much area as they lose, so all inner corners stand equally far out.
    """
    if not sweep:
        return np.array([start])
    steps = np.ones(sides)
    steps[[0, -1]] = math.sqrt(0.5)
    steps *= sweep / steps.sum()
    spoke = start - arc_centre(start, end, sweep)
    on_arc = spoke * np.expm1(1j * np.append(0, np.cumsum(steps)))
    return start + keep_area(on_arc, abs(spoke) ** 2 * (steps - np.sin(steps)) / 2)[:-1]


def arc_centre(start: complex, end: complex, sweep: float) -> complex:
    return (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)


def circle_corners(sides: int) -> Array:
    """The regular polygon with the unit circle's area. With even `sides`, a flat faces the axis."""
    step = 2 * math.pi / sides
    return math.sqrt(step / math.sin(step)) * np.exp(1j * step * (np.arange(sides) + 0.5))


def _swept_area(corners: Array) -> float:
    """The signed area between a polyline and the chord of its ends."""
    arms = corners - corners[0]
    return float((arms[:-1].conj() * arms[1:]).imag.sum() / 2)
