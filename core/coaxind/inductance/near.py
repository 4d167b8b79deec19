"""The entries of the near tiles: each method in turn, from the cheapest, serves what it can.

Each step takes *places* (2, pairs) of a `Target`, and returns those that it leaves.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..constants import Array
from ..geometry.runs import batches, picked
from ..parallel import Workers
from . import codes
from .bodies import Bodies
from .close import close_sums
from .quadrupoles import Quadrupoles
from .quantity import SERIES_ERROR, Mutual
from .strong import mean_squares, thin_error, thin_mutual
from .target import FEW_ENTRIES, Part, Target, Tile
from .tree import Tree, tree_of
from .weak import DOUBLE_ERROR, FEW_TERMS, MANY_TERMS, Outlines, outlines_of, weak_mutual
from .windings import Windings

TILE = 150_000  # entries at a time; threads gain nothing on much shorter arrays
SERIES_AT_ONCE, THIN_AT_ONCE = 5000, 3500
WEAK_SHARE = 0.3  # of the progress
FEW_PAIRS = 1000  # that are not worth a step of their own

Left = tuple[Array, Array]
"""The places that a tile misses, and whether more terms of the series may serve each."""


class Near:
    def __init__(self, bodies: Bodies, tolerance: float, workers: Workers) -> None:
        self.bodies, self.tolerance, self.workers = bodies, tolerance, workers
        self.limit = tolerance * (1 - SERIES_ERROR - 1e-6)
        self.mutual = Mutual(tolerance)
        cells, owner = bodies.cells, bodies.owner
        precision, self.rounding = self.mutual.precision(cells)
        self.quadrupoles: Quadrupoles | None = None
        if len(bodies.turns) ** 2 > FEW_ENTRIES and bodies.cells_per_body < 2:
            self.outlines = self.fine_outlines.shortened(FEW_TERMS, precision)
            room = self.limit - self.rounding - DOUBLE_ERROR - 2 * bodies.drawing_error.max()
            self.quadrupoles = Quadrupoles(self.fine_outlines, room, precision)
        else:
            self.outlines = outlines_of(cells, owner, FEW_TERMS, precision)
        self.windings = Windings(cells, owner, self.mutual)
        self.lone_cell = bodies.lone_cell

    @cached_property
    def tree(self) -> Tree:
        return tree_of(self.bodies.cells, self.bodies.owner, self.tolerance)

    @cached_property
    def fine_outlines(self) -> Outlines:
        return outlines_of(self.bodies.cells, self.bodies.owner, MANY_TERMS, np.float64)

    def fill(self, target: Target, tiles: list[Tile], share: float) -> None:
        """share: of the progress, for each entry of the tiles."""
        left = []
        for tile in tiles:
            for part in target.parts(tile):
                left += self._quadrupoles(target, part) or self._weak(target, part)
                del part  # before the next is made, or both would count in the peak of memory
            self.workers.advance(WEAK_SHARE * share * (tile.size + 1))
        places = self._longer_series(target, *map(np.hstack, zip(*left, strict=True)))
        for step in (self._thin, self._wound):
            if places.size:
                places = step(target, places)
        self._planned(target, places, (1 - WEAK_SHARE) * share * sum(t.size + 1 for t in tiles))

    def _quadrupoles(self, target: Target, part: Part) -> list[Left]:
        """Fill a part of small bodies. Returns nothing if too many of its entries would miss."""
        if not len(part.across):
            target.put_part(part, np.empty((len(part.down), 0), np.float32), None)
            return [(np.zeros((2, 0), int), np.zeros(0, bool))]
        if self.quadrupoles is None or not target.is_large:
            return []
        found = self.quadrupoles.mutual(target.rows[part.down], target.columns[part.across])
        if found is None:
            return []
        target.put_part(part, found[0], None)
        places, _ = _places(target, part.down, part.across, found[1])
        return [(places, np.ones(places.shape[1], bool))]

    def _weak(self, target: Target, part: Part) -> list[Left]:
        """Fill any part of a tile."""
        (down, across, _), drawing, left = part, self.bodies.drawing_error, []
        i, values = target.rows[down], np.empty((len(down), len(across)), self.outlines.root.dtype)
        rows, limit = self.outlines.of(i[:, None]), self.limit
        coded = None if target.is_large else np.empty(values.shape, np.uint8)
        for some in batches(np.arange(len(across)), TILE // len(down)):
            run, j = slice(some[0], some[-1] + 1), target.columns[across[some]]
            found = weak_mutual(rows, self.outlines.of(j[None]), self.mutual.cut, 0.6 * limit)
            values[:, run], error, lasting = found
            lasting += self.rounding + DOUBLE_ERROR
            if drawing.any():
                lasting += drawing[i, None] + drawing[j]
            error += lasting
            if coded is not None:
                coded[:, run] = self._encode(error, codes.WEAK)
            places, missed = _places(target, down, across[run], np.flatnonzero(~(error <= limit)))
            left.append((places, lasting.take(missed) < limit))
        target.put_part(part, values, coded)
        return left

    def _longer_series(self, target: Target, places: Array, hopeful: Array) -> Array:
        both = target.bodies(places)
        tried = np.flatnonzero(hopeful & self.outlines.are_apart(*both))
        # The moments of bodies of many cells cost more than they save, unless they are at hand.
        cost = 0.2 if self.quadrupoles else self.bodies.cells_per_body
        if len(tried) < FEW_PAIRS * cost:
            return places
        outlines, served = self.fine_outlines, np.zeros(len(hopeful), bool)
        for k in batches(tried, SERIES_AT_ONCE):
            i, j = picked(both, k)
            found = weak_mutual(outlines.of(i), outlines.of(j), self.mutual.cut, self.limit / 3)
            drawn = self.bodies.drawing_error[i] + self.bodies.drawing_error[j]
            error = found.series_error + found.bend_error + drawn + DOUBLE_ERROR
            served[k] = self._put(target, picked(places, k), found.value, error, codes.WEAK)
        return picked(places, ~served)

    def _thin(self, target: Target, places: Array) -> Array:
        cells, both = self.bodies.cells, self.lone_cell[target.bodies(places)]
        tried, served = np.flatnonzero(both.min(axis=0) >= 0), np.zeros(places.shape[1], bool)
        tried = tried[thin_error(*mean_squares(cells, picked(both, tried))[:3]) < self.limit]
        if len(tried) < min(FEW_PAIRS, len(served) / 2):
            return places  # the plan must run anyway, and takes these along
        for k in batches(tried, THIN_AT_ONCE):
            value, error, overlap = thin_mutual(cells, picked(both, k))
            method = np.where(overlap, np.uint8(codes.OVERLAP), np.uint8(codes.STRONG))
            served[k] = self._put(target, picked(places, k), value, error, method)
            self.workers.check_in()
        return picked(places, ~served)

    def _wound(self, target: Target, places: Array) -> Array:
        if not len(k := np.flatnonzero(self.windings.both(*target.bodies(places)))):
            return places
        i, j = target.bodies(picked(places, k))
        reach = self.outlines.reach[i] + self.outlines.reach[j]
        gap = self.outlines.distance(i, j) - reach
        values, error = self.windings.mutual(i, j, gap, gap < reach, self.limit, self.workers)
        method = np.where(i == j, np.uint8(codes.STRONG), np.uint8(codes.MEDIUM))
        return np.delete(
            places, k[self._put(target, picked(places, k), values, error, method)], axis=1
        )

    def _planned(self, target: Target, places: Array, share: float) -> None:
        if not places.size:
            self.workers.advance(share)
            return
        bodies = target.bodies(places)
        drawn = self.bodies.drawing_error[bodies].sum(axis=0)
        sums = close_sums(self.mutual, self.tree, bodies, self.limit - drawn, self.workers, share)
        target.put(places, sums.value, self._encode(sums.error + drawn, sums.method))

    def _put(
        self, target: Target, places: Array, values: Array, error: Array, method: Array | int
    ) -> Array:
        """Put those that meet the limit, and return which do."""
        met = error <= self.limit
        target.put(picked(places, met), values[met], self._encode(error, method)[met])
        return met

    def _encode(self, error: Array, method: Array | int) -> Array:
        with np.errstate(over="ignore"):
            return codes.encode(error / self.tolerance + SERIES_ERROR, method)


def _places(target: Target, down: Array, across: Array, flat: Array) -> tuple[Array, Array]:
    """The places of those `flat` positions in a tile that count, and those positions."""
    row, column = np.divmod(flat, len(across))
    places = np.array([down[row], across[column]])
    k = np.flatnonzero((places[0] >= places[1]) | (not target.symmetric))
    return places.take(k, axis=1), flat[k]
