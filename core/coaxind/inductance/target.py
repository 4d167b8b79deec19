"""A matrix that is being filled, with the codes of its entries."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..constants import Array
from ..geometry.runs import batches
from ..parallel import Workers
from . import codes

FEW_ENTRIES = 150_000  # too few for interpolation to pay
SHORTEST_RUN = 8  # of columns, on average, that is worth copying as one
PART_ROWS = 80  # fewer would waste less above the diagonal, but threads gain more on long arrays
PAGE = 512  # entries in a page of memory
CLEARED_AT_ONCE = 2**22
MIRRORED_ROWS = 400  # at a time, whose cache lines are each read once


class Tile(NamedTuple):
    """Some rows of a target and some columns, both ascending."""

    down: Array
    across: Array
    # Gives two factors, whose product is those rows in all other columns. Without it the tile has
    # every column that is needed.
    distant: Callable[[], tuple[Array, Array]] | None = None

    @property
    def size(self) -> int:
        return len(self.down) * len(self.across)


class Part(NamedTuple):
    """Some rows of a tile, with the entries of their `distant` columns."""

    down: Array
    across: Array
    distant: Array | None


class Target:
    """The bodies `rows` against `columns`. A *place* is a row and a column of the matrix.

    If they are one array, only the places on and below the diagonal count, until `mirror`.
    """

    def __init__(self, rows: Array, columns: Array, turns: Array, workers: Workers) -> None:
        self.rows, self.columns, self.symmetric = rows, columns, rows is columns
        self.row_turns, self.column_turns = turns[rows], turns[columns]
        self.matrix = np.empty((len(rows), len(columns)))
        self.codes = np.empty(self.matrix.shape, np.uint8)
        self.is_large = self.matrix.size > FEW_ENTRIES
        self._uncleared = iter(range(0, self.matrix.size * self.is_large, CLEARED_AT_ONCE))
        self._cleared = workers.meanwhile(self._clear) if self.is_large else None

    def _clear(self) -> None:
        """Give every entry the tolerance as its bound, and have the system hand over the memory."""
        code = codes.encode(np.ones(1), codes.WEAK)[0]
        for start in self._uncleared:
            some = slice(start, start + CLEARED_AT_ONCE)
            self.codes.ravel()[some] = code
            self.matrix.ravel()[some][::PAGE] = 0

    def await_memory(self) -> None:
        """Call this before anything is put. It takes a share of what is left to clear."""
        if self._cleared:
            self._clear()
            self._cleared.result()

    def bodies(self, places: Array) -> Array:
        return np.array([self.rows[places[0]], self.columns[places[1]]])

    def put(self, places: Array, one_turn: Array, coded: Array) -> None:
        i, j = places
        flat = i * len(self.columns) + j
        self.matrix.ravel()[flat] = one_turn * (self.row_turns[i] * self.column_turns[j])
        self.codes.ravel()[flat] = coded
        if self.symmetric:
            self.codes.ravel()[j * len(self.columns) + i] = coded

    def parts(self, tile: Tile) -> Iterator[Part]:
        """The tile, some rows at a time. If the target is symmetric they stop at their last row."""
        down, across, distant = tile
        factors = distant() if distant else None
        for some in batches(np.arange(len(down)), PART_ROWS):
            end = down[some[-1]] + 1 if self.symmetric else len(self.columns)
            product = factors and factors[0][some] @ factors[1][:, :end]
            yield Part(down[some], across[: np.searchsorted(across, end)], product)

    def put_part(self, part: Part, one_turn: Array, coded: Array | None) -> None:
        """The part's rows, whole. coded: only for a target that is not large."""
        down, across, rows = part
        if rows is None:
            rows = one_turn * self.row_turns[down, None]
            rows *= self.column_turns[across]
        else:
            values = one_turn * self.row_turns[down, None].astype(rows.dtype)
            values *= self.column_turns[across].astype(rows.dtype)
            if len(across) > SHORTEST_RUN * len(runs := _runs_of(across)):
                for own, to in runs:
                    rows[:, to] = values[:, own]
            else:
                rows.ravel()[np.arange(0, rows.size, rows.shape[1])[:, None] + across] = values
        for own, to in _runs_of(down):
            end = to.stop if self.symmetric else None
            self.matrix[to, :end] = rows[own, :end]
            if coded is not None:
                self.codes[to, :end] = coded[own, :end]

    def mirror(self, workers: Workers, share: float) -> None:
        """Copy what is below the diagonal to above it, which makes the matrix exactly symmetric."""
        below = np.tri(MIRRORED_ROWS, dtype=bool)

        def of_strip(top: int) -> None:
            strip = slice(top, top + MIRRORED_ROWS)
            # In a large target the few codes that differ were put both ways.
            for whole in (self.matrix, self.codes)[: 2 - self.is_large]:
                whole[:top, strip], own = whole[strip, :top].T, whole[strip, strip]
                own[:] = np.where(below[: len(own), : len(own)], own, own.T)

        workers.map(
            of_strip,
            range(0, len(self.rows) * self.symmetric, MIRRORED_ROWS)[::-1],
            long=self.is_large,
        )
        workers.advance(share)


def _runs_of(index: Array) -> list[tuple[slice, slice]]:
    """Each run of consecutive numbers: where it stands in `index`, and the numbers."""
    if not len(index):
        return []
    ends = [*(np.flatnonzero(index[1:] - index[:-1] != 1) + 1).tolist(), len(index)]
    starts = [0, *ends[:-1]]
    return [
        (slice(start, end), slice(first, first + end - start))
        for start, end, first in zip(starts, ends, index[starts].tolist(), strict=True)
    ]
