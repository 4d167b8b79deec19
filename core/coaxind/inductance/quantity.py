"""What is averaged over pairs of sections: M here, and its derivatives in `force.gradients`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..kernels.filament import mutual_from_squares
from ..kernels.round_wire import ROUND_ERROR, round_self_inductance
from .strong import mean_logarithm

SERIES_SHARE = 0.002
"""The part of the tolerance at which the filament formula's series is cut."""
SERIES_ERROR = 0.01
"""The part that this can cost, once a cluster's signed weights or a strong pair magnify it."""
SINGLE_ERROR = 2e-6
"""What single precision can cost a sum over filaments: three times the most found by search."""


class Circles(NamedTuple):
    """Pairs of filaments. The arrays broadcast, and a kernel may overwrite `dr` and `dz`."""

    a: Array
    b: Array
    dr: Array  # a − b, without the rounding of either
    dz: Array
    ring_a: Array  # the radius of its round wire's centre, or else `a` itself
    ring_b: Array


class Mutual:
    """M [H] of one turn with one turn, to a relative `tolerance`."""

    parity = 1  # what swapping the two sections multiplies it by; 0 if that is another quantity
    shift = ""  # for a derivative, whether "one" section moves or "both"
    series_share = SERIES_SHARE
    single_from = 20 * SINGLE_ERROR  # the least tolerance at which single precision is used

    def __init__(self, tolerance: float) -> None:
        self.tolerance, self.cut = tolerance, self.series_share * tolerance

    def precision(self, cells: Cells) -> tuple[type, float]:
        """The floats that suffice for filaments of these cells, and their relative error."""
        if self.tolerance >= self.single_from and fit_single_precision(cells):
            return np.float32, SINGLE_ERROR
        return np.float64, 0.0

    def sizes(self, nodes: Cells, both: Array) -> tuple[Array, Array]:
        """Estimates of what the tolerance is relative to, and of what a rule's error is.

        They are those of two filaments at the pair's root-mean-square distance.
        """
        centroid = nodes.centroid[both]
        spread = nodes.length_u[both] ** 2 + nodes.length_v[both] ** 2 + nodes.radius[both] ** 2
        apart, product = centroid[0] - centroid[1], centroid[0].real * centroid[1].real
        near = apart.real**2 + apart.imag**2 + (spread[0] + spread[1]) / 3
        rough = mutual_from_squares(product, near, 0.02)
        return rough, rough

    def settled_sizes(self, mean: Array, size: Array, scale: Array) -> tuple[Array, Array]:
        """The two `sizes` again, now that the pair's `mean` is known."""
        return mean, np.abs(mean)

    def kernel(self, pair: Circles) -> Array:
        return mutual_from_squares(pair.a * pair.b, squared_distance(pair), self.cut)

    def remainder(self, pair: Circles) -> Array:
        """M + μ0 (a + b)/2 · ln D, which is finite where the circles meet."""
        product, near = pair.a * pair.b, squared_distance(pair)
        near += 1e-4 * self.cut * product  # moves the remainder by less than that part of μ0·a
        return np.log(near) * (pair.a + pair.b) * (MU0 / 4) + mutual_from_squares(
            product, near, self.cut
        )

    def singular_part(self, first: Cells, second: Cells, gap: Array, normal: Array) -> Array:
        """The mean of what `remainder` leaves out. `gap` and `normal` are from `separation`."""
        return -MU0 * mean_logarithm(first, second, gap, normal)

    def direct(self, nodes: Cells, both: Array, allowed: Array) -> tuple[Array, Array]:
        """Means and their errors for pairs that no rule serves: here, a round wire with itself."""
        wires = nodes[both[0]]
        own = round_self_inductance(wires.centre.real, wires.radius, wires.bore)
        return own, ROUND_ERROR * own


def squared_distance(pair: Circles) -> Array:
    """The least distance between the circles, squared. It takes the place of `dr`."""
    near = np.square(pair.dr, out=pair.dr)
    near += np.square(pair.dz, out=pair.dz)
    return near


def fit_single_precision(cells: Cells) -> bool:
    """Single precision is up to three times as quick, but kernels go as fifth powers of length."""
    extent = cells.centre.real.max() + np.ptp(cells.centre.imag) + cells.size.max()
    smallest = np.maximum(cells.size, cells.radius).min()
    return bool(extent < 1e3 and cells.centroid.real.min() > 1e-4 and smallest > 1e-6)
