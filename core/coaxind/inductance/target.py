"""A matrix that is being filled, with the codes of its entries."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..constants import Array
from ..parallel import Workers
from . import codes

FAR_SHARE = 0.5  # of the tolerance, which every entry of a far block reports as its error
FEW_ENTRIES = 150_000  # too few for far blocks to pay
SMALLEST_PATCH = 4000  # entries, on average, in which runs of rows and of columns meet
SHORTEST_RUN = 16  # of columns, on average, that is worth copying as one


class Target:
    """The bodies `rows` against `columns`. A *place* is a row and a column of the matrix.

    If they are one array, what is put at a place is put at its mirror image too.
    """

    def __init__(self, rows: Array, columns: Array, turns: Array, workers: Workers) -> None:
        self.rows, self.columns, self.symmetric = rows, columns, rows is columns
        self.row_turns, self.column_turns = turns[rows], turns[columns]
        self.matrix = np.empty((len(rows), len(columns)))
        self.codes = np.empty(self.matrix.shape, np.uint8)
        self.is_large = self.matrix.size > FEW_ENTRIES
        far_code = codes.encode(np.array([FAR_SHARE]), codes.WEAK)[0]
        strips = np.array_split(self.codes, self.codes.size // 10_000_000 + 1)
        workers.map(lambda strip: strip.fill(far_code), strips)

    def bodies(self, places: Array) -> Array:
        return np.array([self.rows[places[0]], self.columns[places[1]]])

    def put(self, places: Array, one_turn: Array, coded: Array) -> None:
        i, j = places
        values = one_turn * (self.row_turns[i] * self.column_turns[j])
        for down, across in ((i, j), (j, i))[: 1 + self.symmetric]:
            flat = down * len(self.columns) + across
            self.matrix.ravel()[flat], self.codes.ravel()[flat] = values, coded

    def put_tile(self, i: Array, j: Array, one_turn: Array, coded: Array | None) -> None:
        """All of the rows `i` with the columns `j`, which in a symmetric target end in `i`."""
        values = one_turn * self.row_turns[i, None]
        values *= self.column_turns[j]
        for whole, tile in ((self.matrix, values), (self.codes, coded)):
            if tile is not None:
                if self.symmetric:
                    own = tile[:, -len(i) :]
                    own[:] = np.where(np.tri(len(i), dtype=bool), own, own.T)
                self._put_both_ways(whole, i, j, tile)

    def put_block(self, i: Array, j: Array, values: Array) -> None:
        """A far block, with its turns."""
        self._put_both_ways(self.matrix, i, j, values)

    def _put_both_ways(self, whole: Array, i: Array, j: Array, values: Array) -> None:
        """Neighbours in space are usually neighbours in the list, and runs are quick to copy."""
        sides = [(i, _runs_of(i), values), (j, _runs_of(j), values.T)]
        for (down, rows, block), (across, columns, _) in (sides, sides[::-1])[: 1 + self.symmetric]:
            if block.size > SMALLEST_PATCH * len(rows) * len(columns):
                for (own_rows, to_rows), (own, to) in product(rows, columns):
                    whole[to_rows, to] = block[own_rows, own]
                continue
            block = block.astype(whole.dtype, order="C", copy=False)
            if len(across) > SHORTEST_RUN * len(columns):
                for own, to in columns:
                    whole[down, to] = block[:, own]
            else:
                whole.ravel()[(down[:, None] * len(self.columns) + across).ravel()] = block.ravel()


def _runs_of(index: Array) -> list[tuple[slice, slice]]:
    """Each run of consecutive numbers: where it stands in `index`, and the numbers."""
    starts = np.flatnonzero(np.diff(index, prepend=-2) != 1)
    ends = [*starts[1:].tolist(), len(index)]
    return [
        (slice(start, end), slice(first, first + end - start))
        for start, end, first in zip(starts.tolist(), ends, index[starts].tolist(), strict=True)
    ]
