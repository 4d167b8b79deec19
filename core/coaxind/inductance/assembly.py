"""Filling the matrix: distant columns by interpolation, and near tiles entry by entry."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ..constants import Array
from ..geometry.runs import batches
from ..parallel import Workers
from ..parts.conductor import Conductor
from . import codes
from .bodies import bodies_of
from .far import Leaves
from .near import Near
from .target import Target, Tile

LEAF = 160  # bodies in the smallest cluster
STRIP = 80  # rows of a tile, where the matrix is too small for clusters
# What an entry in a tile costs, in evaluations of the kernel: by quadrupoles, and by other means at
# a tolerance of 1e-4.
QUADRUPOLE_COST, PAIR_COST = 2, 4
BAND = 700_000  # near entries in one task, whose close pairs are planned together
MIRROR_SHARE = 0.1  # of the progress


class Assembly:
    """The conductors, prepared once for any rows of their matrix."""

    def __init__(
        self, conductors: Sequence[Conductor], tolerance: float, workers: Workers, divide: int = 0
    ) -> None:
        self.count, self.tolerance, self.workers = len(conductors), tolerance, workers
        self.bodies = bodies_of(conductors, tolerance, divide)

    @cached_property
    def near(self) -> Near:
        """Made at its first use, while another thread clears the matrix."""
        return Near(self.bodies, self.tolerance, self.workers)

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
        target = Target(rows, columns, self.bodies.turns, self.workers)
        tiles = self._leaves(target) if target.is_large else _strips(target)
        bands: list[list[Tile]] = []
        size = BAND
        for tile in tiles[::-1]:  # the longest rows first, so that the threads end together
            if size >= BAND:
                bands, size = [*bands, []], 0
            bands[-1].append(tile)
            size += tile.size + 1
        each = (1 - MIRROR_SHARE) * share / sum(tile.size + 1 for tile in tiles)
        target.await_memory()
        self.workers.map(partial(self.near.fill, target, share=each), bands, long=len(bands) > 4)
        target.mirror(self.workers, MIRROR_SHARE * share)
        return target.matrix, target.codes

    def _leaves(self, target: Target) -> list[Tile]:
        own = self.bodies.clusters(target.rows, LEAF)
        others = own if target.symmetric else self.bodies.clusters(target.columns, LEAF)
        turns = np.abs(self.bodies.turns)
        # Products with very few or very many turns would leave the range of single precision.
        single = self.near.rounding and turns.min() > 1e-3 and turns.max() < 1e6
        precision, rounding = (np.float32, 4 * self.near.rounding) if single else (np.float64, 0)
        allowed = self.near.limit - 2 * self.bodies.drawing_error.max() - rounding
        pair_cost = PAIR_COST * (1e-4 / self.tolerance) ** 0.25
        if self.near.quadrupoles and self.near.quadrupoles.serve_most:
            pair_cost = QUADRUPOLE_COST
        return Leaves(target, own, others, allowed, pair_cost).tiles(precision, self.workers)


def _strips(target: Target) -> list[Tile]:
    """All of the target as tiles; if it is symmetric, those up to the diagonal."""
    everyone = np.arange(len(target.columns))
    return [
        Tile(rows, everyone[: rows[-1] + 1] if target.symmetric else everyone)
        for rows in batches(np.arange(len(target.rows)), STRIP)
    ]


def _fold(
    matrix: Array, coded: Array, scale: Array, into: Array, count: int
) -> tuple[Array, Array, Array]:
    """Add the rows after `count`, which are negative parts, to the rows of their conductors."""
    matrix[into] += matrix[count:]
    scale[into] += scale[count:]
    coded[into] = codes.worse(coded[into], coded[count:])
    return matrix[:count], coded[:count], scale[:count]
