"""The pulls outside the far blocks: each method in turn, from the cheapest, serves what it can."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from ..constants import Array
from ..geometry.runs import batches, picked
from ..inductance.bodies import Bodies
from ..inductance.close import close_sums
from ..inductance.quantity import SERIES_ERROR
from ..inductance.tree import tree_of
from ..inductance.weak import APART, DOUBLE_ERROR, MANY_TERMS, Outlines, outlines_of
from ..parallel import Workers
from .gradients import LOW, Axial, Gradient, Radial, Swelling
from .thin_pulls import ORDERS, thin_pull_error, thin_pulls
from .weak_pulls import TERMS, weak_pulls

BIAS = 0.1  # the part of a pair's rounding that may be alike from pair to pair
SHORT_SHARE = 0.3  # of the limit; the longer series costs less than a second pass for this error
SERIES_AT_ONCE = 8000
CLOSED_FORMS_AT_ONCE = 1500
FEW_PAIRS = 500  # that are not worth a step of their own


class NearPulls:
    """Pulls [H/m] between `bodies` of one turn, along the axis or away from it.

    They come as (5, pairs): the pull, its size, its error, what its limit was relative to, and its
    *noise*: the part of rounding that adds in squares.
    """

    def __init__(self, bodies: Bodies, axial: bool, workers: Workers) -> None:
        self.bodies, self.axial, self.workers = bodies, axial, workers
        self.tree = cache(partial(tree_of, bodies.cells, bodies.owner))
        self.outlines = cache(self._outlines)
        cell = bodies.lone_cell
        self.trapezoid = np.where(bodies.cells.v[cell] != 0, cell, -1)

    def between(self, both: Array, limits: Array, least: float, floor: float) -> Array:
        """As the first of `both` (2, pairs) moves, each to its relative limit, `least` or more.

        floor: the least part of its whole gradient that a pull's limit is relative to. Above 0 it
            saves work, but pulls that are small beside their gradient may then miss their limit.
        """
        if not self.axial:
            return self._planned(Radial(least), both, limits)
        job = _Job(Axial(least), both, limits, floor)
        for step in (self._weak, self._thin):
            if job.left.any():
                step(job)
        k = np.flatnonzero(job.left)
        job.found[:, k] = self._planned(job.quantity, picked(both, k), limits[k])
        return job.found

    def swelling(self, bodies: Array, limits: Array, least: float) -> Array:
        """The outward pull of each of `bodies` on itself."""
        return self._planned(Swelling(least), np.array([bodies, bodies]), limits)

    def _outlines(self, terms: int, precision: type) -> Outlines:
        if terms < MANY_TERMS and self.bodies.cells_per_body < 2:
            return self.outlines(MANY_TERMS, np.float64).shortened(terms, precision)
        return outlines_of(self.bodies.cells, self.bodies.owner, terms, precision)

    def _weak(self, job: _Job) -> None:
        precision, rounding = job.quantity.precision(self.bodies.cells)
        short = self.outlines(TERMS, precision)
        distance = short.distance(*job.both)
        reach, tail = (each[job.both].sum(axis=0) for each in (short.reach, short.tail))
        hopeful = distance > APART * reach
        enough = hopeful & (tail < distance * (SHORT_SHARE * job.limits) ** (1 / (TERMS + 1)))
        hopeful[self._series(job, short, np.flatnonzero(enough), rounding + DOUBLE_ERROR)] = False
        # The moments of bodies of many cells cost more than they save.
        if hopeful.sum() > FEW_PAIRS * self.bodies.cells_per_body:
            fine = self.outlines(MANY_TERMS, np.float64)
            self._series(job, fine, np.flatnonzero(hopeful), DOUBLE_ERROR)

    def _series(self, job: _Job, outlines: Outlines, tried: Array, rounding: float) -> Array:
        """Returns those for which more terms are of no use."""
        ended = [tried[:0]]
        for k in batches(tried, SERIES_AT_ONCE):
            i, j = picked(job.both, k)
            pulls = weak_pulls(outlines.of(i), outlines.of(j), job.quantity.cut)
            size = np.maximum(np.abs(pulls.value), LOW * pulls.steepness * pulls.height)
            error, noise = pulls.series_error + pulls.bend_error, rounding * pulls.steepness
            allowed = job.put(k, pulls.value, size, pulls.steepness, error, noise)
            ended.append(k[(error < allowed) | (pulls.bend_error >= allowed)])
        return np.concatenate(ended)

    def _thin(self, job: _Job) -> None:
        cells, tried = self.bodies.cells, np.flatnonzero(job.left)
        both = self.trapezoid[picked(job.both, tried)]
        tried, both = (picked(each, both.min(axis=0) >= 0) for each in (tried, both))
        if not len(tried):
            return
        size, steepness = job.quantity.sizes(cells, both)
        allowed = 0.9 * job.limits[tried] * np.maximum(size, job.floor * steepness)
        for order in ORDERS:
            error = thin_pull_error(cells, both, order)
            able = error < allowed
            for k in batches(np.flatnonzero(able), CLOSED_FORMS_AT_ONCE):
                value, rounding = thin_pulls(cells, picked(both, k), order, job.quantity.cut)
                rounding += job.quantity.cut * steepness[k]
                sizes = np.maximum(size[k], np.abs(value)), steepness[k]
                job.put(tried[k], value, *sizes, error[k] + rounding, 0 * value)
                self.workers.check_in()
            tried, both, size, steepness, allowed = (
                picked(each, ~able) for each in (tried, both, size, steepness, allowed)
            )

    def _planned(self, quantity: Gradient, both: Array, limits: Array) -> Array:
        if not both.size:
            return np.zeros((5, 0))
        tree, limits = self.tree(quantity.tolerance), limits * (1 - SERIES_ERROR)
        value, error, size, _ = close_sums(quantity, tree, both, limits, self.workers)
        rounding = quantity.precision(tree.nodes)[1]
        error += SERIES_ERROR * quantity.tolerance - (1 - BIAS) * rounding
        return np.array([value, size, error * size, size, rounding * size])


class _Job:
    """Pairs that are being served, and which are `left`."""

    def __init__(self, quantity: Axial, both: Array, limits: Array, floor: float) -> None:
        self.quantity, self.both, self.limits, self.floor = quantity, both, limits, floor
        self.found, self.left = np.empty((5, len(limits))), np.ones(len(limits), bool)

    def put(
        self, k: Array, value: Array, size: Array, steepness: Array, error: Array, noise: Array
    ) -> Array:
        """Store the pairs `k`, and return the error allowed to each. Those past it stay `left`."""
        scale = np.maximum(size, self.floor * steepness)
        allowed = self.limits[k] * (1 - SERIES_ERROR) * scale
        self.left[k] = ~(error < allowed)
        error = error + (SERIES_ERROR * self.quantity.tolerance * size + BIAS * noise)
        for row, column in zip(self.found, (value, size, error, scale, noise), strict=True):
            row[k] = column
        return np.asarray(allowed)
