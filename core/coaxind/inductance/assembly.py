"""Filling the matrix: far blocks by interpolation, tiles by the weak method, the rest by a plan."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..constants import MU0, Array
from ..geometry.runs import batches
from ..kernels.filament import mutual_over_squares
from ..parallel import Workers, product
from ..parts.conductor import Conductor
from . import codes
from .blocks import Blocks, Far, at_row_nodes
from .bodies import bodies_of
from .close import close_sums
from .quantity import SERIES_ERROR, Circles, Mutual, squared_distance
from .target import FAR_SHARE, Target
from .tree import Tree, tree_of
from .weak import outlines_of, weak_error, weak_mutual
from .windings import Windings

LEAF = 80  # bodies in the smallest cluster
TILE = 20_000  # entries at a time: within the cache, yet long enough to free the GIL usefully
BAND = 80_000  # near entries in one task, whose close pairs are planned together
FEW_ENTRIES = 150_000  # too few for far blocks to pay


class Assembly:
    """The conductors, prepared once for any rows of their matrix."""

    def __init__(
        self, conductors: Sequence[Conductor], tolerance: float, workers: Workers, divide: int = 0
    ) -> None:
        self.count, self.tolerance, self.workers = len(conductors), tolerance, workers
        self.limit = tolerance * (1 - SERIES_ERROR - 1e-6)
        self.mutual = Mutual(tolerance)
        self.bodies = bodies_of(conductors, tolerance, divide)
        cells, owner = self.bodies.cells, self.bodies.owner
        self.precision, self.rounding = self.mutual.precision(cells)
        self.outlines = outlines_of(cells, owner)
        self.windings = Windings(cells, owner, self.mutual)

    @cached_property
    def tree(self) -> Tree:
        return tree_of(self.bodies.cells, self.bodies.owner, self.tolerance)

    def whole(self, share: float) -> tuple[Array, Array]:
        """The matrix and its codes, but for the rows of conductors with turns of both signs."""
        everyone = np.arange(self.count)
        return self._fill(everyone, everyone, share)

    def rows(self, rows: Array, share: float, start: int = 0) -> tuple[Array, Array, Array]:
        """Entries of `rows` from column `start` on, their codes, and their all-positive values."""
        mixed, count = self.bodies.mixed, self.count
        folded = np.flatnonzero(np.isin(rows, mixed))
        extra = count + np.searchsorted(mixed, rows[folded])
        inside = mixed[mixed >= start]
        spans = slice(start, count), slice(count + len(mixed) - len(inside), count + len(mixed))
        widths = [span.stop - span.start for span in spans]
        blocks = [
            self._fill(np.append(rows, extra), np.r_[span], share * width / sum(widths))
            for span, width in zip(spans, widths, strict=True)
            if width
        ]
        matrix, coded = map(np.hstack, zip(*blocks, strict=True))
        down = _fold(matrix, coded, np.abs(matrix), folded, len(rows))
        across = _fold(down[0].T, down[1].T, down[2].T, inside - start, count - start)
        return across[0].T, across[1].T, across[2].T

    def _fill(self, rows: Array, columns: Array, share: float) -> tuple[Array, Array]:
        """The bodies `rows` against `columns`. If they are one array, each pair is found once."""
        target = Target(rows, columns, self.bodies.turns)
        own = self.bodies.clusters(rows, LEAF)
        others = own if rows is columns else self.bodies.clusters(columns, LEAF)
        allowed = (FAR_SHARE - SERIES_ERROR) * self.tolerance - 2 * self.bodies.drawing_error.max()
        pair_cost = 6 * (1e-4 / self.tolerance) ** 0.25 * (target.matrix.size > FEW_ENTRIES)
        blocks = Blocks(own, others, allowed, pair_cost, steep=False)
        near_share = share * blocks.near_pairs / (blocks.near_pairs + target.matrix.size / 100)
        self._fill_far(blocks, target, share - near_share)

        bands: list[list[tuple[Array, Array]]] = [[]]
        size = 0
        for tile in blocks.near():
            if size > BAND:
                bands, size = [*bands, []], 0
            bands[-1].append(tile)
            size += len(tile[0]) * len(tile[1])

        def fill_band(tiles: list[tuple[Array, Array]]) -> None:
            left = [part for tile in tiles for part in self._fill_weak(target, *tile)]
            if left and (places := np.hstack(left)).size:
                self._fill_close(target, self._fill_wound(target, places))

        self.workers.map(fill_band, bands, near_share)
        return target.matrix, target.codes

    def _fill_far(self, blocks: Blocks, target: Target, share: float) -> None:
        def kernel(pair: Circles) -> Array:
            return mutual_over_squares(
                pair.a * pair.b, squared_distance(pair), self.mutual.cut / 10
            )

        def with_turns(items: Array, moments: Array) -> tuple[Array, Array]:
            moments *= MU0 * target.column_turns[items, None, None]
            return items, moments

        def fill(far: Far, sources: list[tuple[Array, Array]]) -> None:
            columns, moments = map(list, zip(*sources, strict=True))
            j = np.concatenate(columns)
            flux = np.hstack(at_row_nodes(far, blocks.tables(far, kernel), moments))
            order = np.argsort(j)
            j, flux = j[order], flux.take(order, axis=1)
            for i, weights in blocks.row_weights(far, 2, 256):
                weights *= target.row_turns[i, None]
                step = 5 * TILE // len(i)
                for start in range(0, len(j), step):
                    part = slice(start, start + step)
                    target.put_block(i, j[part], product(weights, flux[:, part]))

        blocks.each_far(with_turns, fill, self.workers, share)

    def _fill_weak(self, target: Target, down: Array, across: Array) -> list[Array]:
        """Serve a tile's weak pairs, and return the places (2, pairs) that are left."""
        drawing, left = self.bodies.drawing_error, []
        for part in batches(np.arange(len(across)), TILE // len(down)):
            own, part = part >= len(across) - len(down), across[part]
            i, j = target.rows[down], target.columns[part]
            error = weak_error(self.outlines, i, j)
            error += (drawing[i, None] + drawing[j] if drawing.any() else 0) + self.rounding
            wanted = (down[:, None] >= part) | ~(own & target.symmetric)
            served = wanted & (error <= self.limit)
            places = np.empty((2, *served.shape), np.intp)
            places[0], places[1] = down[:, None], part
            places = places.reshape(2, -1)
            if len(k := np.flatnonzero(served)):
                some = places.take(k, axis=1)
                values = weak_mutual(
                    self.outlines, target.bodies(some), self.mutual.cut, self.precision
                )
                target.put(some, values, self._encode(error.take(k), codes.WEAK))
            left.append(places.take(np.flatnonzero(wanted ^ served), axis=1))
        return left

    def _fill_wound(self, target: Target, places: Array) -> Array:
        """Serve pairs of windings, and return the places that are left."""
        if not self.windings.wound.any():
            return places
        k = np.flatnonzero(self.windings.both(*target.bodies(places)))
        if len(k):
            i, j = target.bodies(places[:, k])
            reach = self.outlines.reach[i] + self.outlines.reach[j]
            gap = np.hypot(*(self.outlines.centroid[:, i] - self.outlines.centroid[:, j])) - reach
            values, error = self.windings.mutual(i, j, gap, gap < reach, self.limit, self.workers)
            met = error <= self.limit
            method = np.where(i == j, codes.STRONG, codes.MEDIUM).astype(np.uint8)
            k = k[met]
            target.put(places[:, k], values[met], self._encode(error[met], method[met]))
        return np.delete(places, k, axis=1)

    def _fill_close(self, target: Target, places: Array) -> None:
        if places.size:
            bodies = target.bodies(places)
            drawn = self.bodies.drawing_error[bodies].sum(axis=0)
            sums = close_sums(self.mutual, self.tree, bodies, self.limit - drawn, self.workers)
            target.put(places, sums.value, self._encode(sums.error + drawn, sums.method))

    def _encode(self, error: Array, method: Array | int) -> Array:
        with np.errstate(over="ignore"):
            return codes.encode(error / self.tolerance + SERIES_ERROR, method)


def _fold(
    matrix: Array, coded: Array, scale: Array, into: Array, count: int
) -> tuple[Array, Array, Array]:
    """Add the rows after `count`, which are negative parts, to the rows of their conductors."""
    matrix[into] += matrix[count:]
    scale[into] += scale[count:]
    coded[into] = codes.worse(coded[into], coded[count:])
    return matrix[:count], coded[:count], scale[:count]
