"""Filling rows of the matrix: tiles by the weak method, and what it leaves by the others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ..constants import Array
from ..parallel import Workers
from ..parts.conductor import Conductor
from . import codes
from .bodies import bodies_of
from .close import SERIES_ERROR, SERIES_SHARE, close_mutual
from .tree import Tree, tree_of
from .weak import outlines_of, weak_error, weak_mutual
from .windings import Windings

TILE = 24_000  # entries at a time: within the cache, yet long enough to free the GIL usefully
BAND = 1_000_000  # entries between one round of close pairs and the next, which bounds memory
BATCH = 16_000  # close pairs of cells planned together


class Assembly:
    """The conductors, prepared once for any rows of their matrix."""

    def __init__(
        self, conductors: Sequence[Conductor], tolerance: float, workers: Workers, divide: int = 0
    ) -> None:
        self.count, self.tolerance, self.workers = len(conductors), tolerance, workers
        self.bodies = bodies_of(conductors, tolerance, divide)
        cells, owner = self.bodies.cells, self.bodies.owner
        self.outlines = outlines_of(cells, owner)
        self.windings = Windings(cells, owner)

    @cached_property
    def tree(self) -> Tree:
        order = 2 * max(3, math.ceil(1 - 0.7 * math.log10(self.tolerance)))
        return tree_of(self.bodies.cells, self.bodies.owner, order)

    def whole(self, share: float) -> tuple[Array, Array]:
        """The matrix and its codes, but for the rows of conductors with turns of both signs."""
        matrix, coded = self._block(np.arange(self.count), slice(0, self.count), share, lower=True)
        for square in (matrix, coded):
            _mirror(square)
        return matrix, coded

    def rows(self, rows: Array, share: float, start: int = 0) -> tuple[Array, Array, Array]:
        """Entries of `rows` from column `start` on, their codes, and their all-positive values."""
        mixed, count = self.bodies.mixed, self.count
        folded = np.flatnonzero(np.isin(rows, mixed))
        extra = count + np.searchsorted(mixed, rows[folded])
        inside = mixed[mixed >= start]
        spans = slice(start, count), slice(count + len(mixed) - len(inside), count + len(mixed))
        widths = [span.stop - span.start for span in spans]
        blocks = [
            self._block(np.append(rows, extra), span, share * width / sum(widths))
            for span, width in zip(spans, widths, strict=True)
            if width
        ]
        matrix, coded = map(np.hstack, zip(*blocks, strict=True))
        down = _fold(matrix, coded, np.abs(matrix), folded, len(rows))
        across = _fold(down[0].T, down[1].T, down[2].T, inside - start, count - start)
        return across[0].T, across[1].T, across[2].T

    def _block(
        self, rows: Array, columns: slice, share: float, lower: bool = False
    ) -> tuple[Array, Array]:
        """Bodies `rows` against `columns`. With `lower`, only up to the diagonal."""
        width = columns.stop - columns.start
        matrix, coded = np.empty((len(rows), width)), np.empty((len(rows), width), np.uint8)
        turns, drawing = self.bodies.turns, self.bodies.drawing_error
        limit = self.tolerance * (1 - SERIES_ERROR - 1e-6)

        def weak(tile: tuple[slice, slice]) -> Array:
            down, across = tile
            i, j = rows[down], slice(across.start + columns.start, across.stop + columns.start)
            error = weak_error(self.outlines, i, j)
            if drawing.any():
                error += drawing[i, None] + drawing[j]
            served = error <= limit
            if served.any():
                values = weak_mutual(self.outlines, i, j, served, SERIES_SHARE * self.tolerance)
                values *= turns[i, None]
                np.multiply(values, turns[j], out=matrix[tile])
                coded[tile] = self._encode(error, codes.WEAK)
            left = np.array(np.divmod(np.flatnonzero(~served), served.shape[1]))
            left += [[down.start], [across.start]]
            return left[:, left[0] >= left[1]] if lower else left

        def wound(places: Array) -> Array:
            """Serve pairs of windings, and return the places that are left."""
            i, j = rows[places[0]], places[1] + columns.start
            reach = self.outlines.reach[i] + self.outlines.reach[j]
            gap = np.hypot(*(self.outlines.centroid[:, i] - self.outlines.centroid[:, j])) - reach
            cut = SERIES_SHARE * self.tolerance
            values, error = self.windings.mutual(i, j, gap, gap < reach, limit, cut, self.workers)
            met = error <= limit
            method = np.where(i == j, codes.STRONG, codes.MEDIUM).astype(np.uint8)
            matrix[tuple(places[:, met])] = (values * turns[i] * turns[j])[met]
            coded[tuple(places[:, met])] = self._encode(error[met], method[met])
            return places[:, ~met]

        def close(tree: Tree, places: Array) -> None:
            i, j = rows[places[0]], places[1] + columns.start
            drawn = drawing[i] + drawing[j]
            values, error, method = close_mutual(
                tree, i, j, self.tolerance, limit - drawn, self.workers
            )
            matrix[tuple(places)] = values * (turns[i] * turns[j])
            coded[tuple(places)] = self._encode(error + drawn, method)

        leaves = self.windings.count
        bands = _bands(len(rows), width, lower)
        for tiles in bands:
            part = share * len(tiles) / sum(map(len, bands))
            left = np.concatenate(self.workers.map(weak, tiles, 0.2 * part), axis=1)
            if (k := self.windings.both(rows[left[0]], left[1] + columns.start)).any():
                left = np.hstack([left[:, ~k], wound(left[:, k])])
            if not left.size:
                self.workers.done = min(self.workers.done + 0.8 * part, 1.0)
                continue
            work = np.cumsum(np.maximum(leaves[rows[left[0]]], leaves[left[1] + columns.start]))
            breaks = np.flatnonzero(np.diff(work // BATCH)) + 1
            self.workers.map(partial(close, self.tree), np.split(left, breaks, axis=1), 0.8 * part)
        return matrix, coded

    def _encode(self, error: Array, method: Array | int) -> Array:
        with np.errstate(over="ignore"):
            return codes.encode(error / self.tolerance + SERIES_ERROR, method)


def _bands(height: int, width: int, lower: bool) -> list[list[tuple[slice, slice]]]:
    tall = max(TILE // width, min(32, height))
    if lower:
        tall = min(tall, math.isqrt(TILE))
    wide = TILE // tall
    tiles = [
        (slice(top, bottom), slice(left, min(left + wide, end)))
        for top in range(0, height, tall)
        for bottom in [min(top + tall, height)]
        for end in [bottom if lower else width]
        for left in range(0, end, wide)
    ]
    each = BAND // TILE
    return [tiles[start : start + each] for start in range(0, len(tiles), each)]


def _mirror(square: Array, size: int = 128) -> None:
    """Copy the lower triangle onto the upper, in strips that need no second matrix."""
    for top in range(0, len(square), size):
        strip = slice(top, top + size)
        square[:top, strip] = square[strip, :top].T
        corner = square[strip, strip]
        corner[:] = np.where(np.tri(len(corner), dtype=bool), corner, corner.T)


def _fold(
    matrix: Array, coded: Array, scale: Array, into: Array, count: int
) -> tuple[Array, Array, Array]:
    """Add the rows after `count`, which are negative parts, to the rows of their conductors."""
    matrix[into] += matrix[count:]
    scale[into] += scale[count:]
    coded[into] = codes.worse(coded[into], coded[count:])
    return matrix[:count], coded[:count], scale[:count]
