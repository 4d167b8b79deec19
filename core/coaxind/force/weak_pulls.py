"""Axial pulls between separate bodies, as the derivative of the formula in `inductance.weak`."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..constants import MU0, Array
from ..geometry.runs import batches
from ..inductance.bodies import Bodies
from ..inductance.weak import DOUBLE_ERROR, MANY_TERMS, Outlines, Step, outlines_of
from ..kernels.filament_field import axial_integral
from .gradients import LOW, Axial

TERMS = 6  # of the series at first; a pull needs more digits than an entry of the matrix
PAIRS_AT_ONCE = 10_000
FEW_PAIRS = 500  # that are not worth a step of their own


class Pulls(NamedTuple):
    """dM/dz [H/m] as the first body of each pair moves, and two bounds [H/m] that add."""

    value: Array
    steepness: Array  # what it would be if the step between the two were all along z
    height: Array  # the root mean square of the step in z, over the distance
    series_error: Array
    bend_error: Array


def weak_pulls(first: Outlines, second: Outlines, cut: float) -> Pulls:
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
    return Pulls(
        value, steepness, np.sqrt(height * step.per_square), tail * steepness, bend * steepness
    )


class WeakPulls:
    """Serves those pairs of `bodies` that the weak method is good enough for."""

    def __init__(self, bodies: Bodies, quantity: Axial, floor: float) -> None:
        """floor: the least part of its steepness that a pull's error is taken relative to."""
        self.bodies, self.cut, self.floor = bodies, quantity.cut, floor
        precision, self.rounding = quantity.precision(bodies.cells)
        self.outlines = outlines_of(bodies.cells, bodies.owner, TERMS, precision)

    @cached_property
    def fine_outlines(self) -> Outlines:
        return outlines_of(self.bodies.cells, self.bodies.owner, MANY_TERMS, np.float64)

    def serve(self, both: Array, limits: Array) -> tuple[Array, Array]:
        """The pull, size, error and rounding of each of `both` (2, pairs); and which to keep."""
        found, served = np.empty((4, len(limits))), np.zeros(len(limits), bool)

        def attempt(outlines: Outlines, k: Array, rounding: float) -> Array:
            """Returns those that more terms may serve."""
            pulls = weak_pulls(outlines.of(both[0, k]), outlines.of(both[1, k]), self.cut)
            size = np.maximum(np.abs(pulls.value), LOW * pulls.steepness * pulls.height)
            allowed = limits[k] * np.maximum(size, self.floor * pulls.steepness)
            error, noise = pulls.series_error + pulls.bend_error, rounding * pulls.steepness
            run = slice(k[0], k[-1] + 1) if k[-1] - k[0] < len(k) else k
            found[:, run], served[run] = (pulls.value, size, error, noise), error < allowed
            return k[(error >= allowed) & (pulls.bend_error < allowed)]

        everyone, rounding = np.arange(len(limits)), self.rounding + DOUBLE_ERROR
        left = [attempt(self.outlines, k, rounding) for k in batches(everyone, PAIRS_AT_ONCE)]
        again = np.concatenate([everyone[:0], *left])
        again = again[self.outlines.are_apart(*both[:, again])]
        if len(again) > FEW_PAIRS * len(self.bodies.cells) / len(self.bodies.turns):
            for k in batches(again, PAIRS_AT_ONCE // 2):
                attempt(self.fine_outlines, k, DOUBLE_ERROR)
        return found, served
