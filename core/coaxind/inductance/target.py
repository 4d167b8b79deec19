"""A matrix that is being filled, with the codes of its entries."""

from __future__ import annotations

import numpy as np

from ..constants import Array
from . import codes

FAR_SHARE = 0.5  # of the tolerance, which every entry of a far block reports as its error
SHORTEST_RUN = 8  # of columns, on average, that is worth copying as one


class Target:
    """The bodies `rows` against `columns`. A *place* is a row and a column of the matrix.

    If they are one array, what is put at a place is put at its mirror image too.
    """

    def __init__(self, rows: Array, columns: Array, turns: Array) -> None:
        self.rows, self.columns, self.symmetric = rows, columns, rows is columns
        self.row_turns, self.column_turns = turns[rows], turns[columns]
        self.matrix = np.empty((len(rows), len(columns)))
        far_code = codes.encode(np.array([FAR_SHARE]), codes.WEAK)[0]
        self.codes = np.full(self.matrix.shape, far_code)

    def bodies(self, places: Array) -> Array:
        return np.array([self.rows[places[0]], self.columns[places[1]]])

    def put(self, places: Array, one_turn: Array, coded: Array) -> None:
        i, j = places
        values = one_turn * (self.row_turns[i] * self.column_turns[j])
        for down, across in ((i, j), (j, i))[: 1 + self.symmetric]:
            flat = down * len(self.columns) + across
            self.matrix.ravel()[flat], self.codes.ravel()[flat] = values, coded

    def put_block(self, i: Array, j: Array, values: Array) -> None:
        """A far block, with its turns.

        Neighbours in space are usually neighbours in the list too, and runs of columns are copied
        three times as quickly as single entries.
        """
        for down, across, block in ((i, j, values), (j, i, values.T))[: 1 + self.symmetric]:
            ends = (np.flatnonzero(across[1:] != across[:-1] + 1) + 1).tolist()
            if len(across) < SHORTEST_RUN * len(ends):
                flat = down[:, None] * len(self.columns) + across
                self.matrix.ravel()[flat.ravel()] = block.ravel()
                continue
            for start, stop in zip([0, *ends], [*ends, len(across)], strict=True):
                self.matrix[down, across[start] : across[stop - 1] + 1] = block[:, start:stop]
