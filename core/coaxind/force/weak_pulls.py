"""Axial pulls between separate bodies, as the derivative of the formula in `inductance.weak`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..constants import MU0, Array
from ..inductance.weak import Outlines, Step
from ..kernels.filament_field import axial_integral

TERMS = 6  # of the series at first; a pull needs more digits than an entry of the matrix


class WeakPulls(NamedTuple):
    """dM/dz [H/m] as the first body of each pair moves, and two bounds [H/m] that add."""

    value: Array
    steepness: Array  # what it would be if the step between the two were all along z
    height: Array  # the root mean square of the step in z, over the distance
    series_error: Array
    bend_error: Array


def weak_pulls(first: Outlines, second: Outlines, cut: float) -> WeakPulls:
    step = Step(first, second)
    series, derivative = step.series(True)
    derivative += 1
    derivative *= step.per_step
    ratio = np.exp(series.real * -2)
    ratio *= step.ratio
    variance, change = step.variance(True)
    sigma = np.sqrt(variance)
    spread = np.exp(sigma)
    ratios = np.array([ratio / spread, ratio * spread])
    below, above = axial_integral(1.0, ratios, cut) * ratios  # dQ/dt, over −μ0/2
    roots = first.root * (-MU0 / 2) * second.root
    slope = (below + above) * roots
    value = (above - below) * roots * change / (4 * sigma) - slope * derivative.imag
    steepness = slope * -np.sqrt(step.per_square)
    # ⟨δz²⟩ = (⟨|δ|²⟩ − Re ⟨δ²⟩)/2
    height = first.spread / 4 - first.moments[0].real + (second.spread / 4 - second.moments[0].real)
    height = np.abs(height) + np.square(step.per_step.imag / step.per_square)
    # The tail is an error in the slope of ln D, and a smaller one in t and so in the slope of Q.
    tail, bend = 1.75 * step.tail(), step.bend((0.95, 1.2), (0.9, 0.0, 1.7))
    bend *= np.maximum(np.log(16 / step.ratio) / 10, 1)  # Q″ has a logarithm that Q′ lacks
    return WeakPulls(
        value, steepness, np.sqrt(height * step.per_square), tail * steepness, bend * steepness
    )
