"""The far blocks of the matrix, each as the product of two thin matrices."""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.clusters import grid_weights
from ..geometry.runs import batches
from ..kernels.filament import mutual_over_squares
from ..parallel import Workers
from .blocks import Blocks, Far
from .quantity import Circles, squared_distance
from .target import Target

SIDE = 400  # of the pieces that are written, so that one stays in the cache for its mirror image


def fill_far(
    blocks: Blocks, target: Target, spare: float, precision: type, workers: Workers, share: float
) -> None:
    """spare: a relative error that may be added to that of the blocks, to save work."""

    def kernel(pair: Circles) -> Array:
        return mutual_over_squares(pair.a * pair.b, squared_distance(pair), spare / 100)

    def with_turns(items: Array, moments: Array) -> tuple[Array, Array]:
        return items, (moments * (MU0 * target.column_turns[items, None, None])).astype(precision)

    def fill(far: Far, sources: list[tuple[Array, Array]]) -> None:
        series, needed = _series(far, blocks.tables(far, kernel, precision), 0.98 * spare)
        j = np.concatenate([items for items, _ in sources])
        flux = np.vstack([m @ each for (_, m), each in zip(sources, series, strict=True)])
        order = np.argsort(j)
        j, flux = j[order], flux[order]
        i, moments = blocks.row_moments(far)
        weights: Array = (moments[:, needed] * target.row_turns[i, None]).astype(precision)
        for down in batches(np.arange(len(i)), SIDE):
            for across in batches(np.arange(len(j)), SIDE * SIDE // len(down)):
                rows, columns = slice(down[0], down[-1] + 1), slice(across[0], across[-1] + 1)
                target.put_block(i[rows], j[columns], weights[rows] @ flux[columns].T)

    blocks.each_far(with_turns, fill, workers, share)


def _series(far: Far, tables: list[Array], spare: float) -> tuple[list[Array], Array]:
    """Each table as Chebyshev coefficients (column terms, row terms), and those row terms.

    A grid has every product of a term in r and one in z, but most products of two high terms add
    nothing. No polynomial exceeds 1, so dropping a term costs at most the sum of its coefficients.
    """
    floats = tables[0].dtype.char
    rows = grid_weights(*far.row_orders, floats)
    series = [
        grid_weights(*orders, floats).T @ (table.T @ rows)
        for table, orders in zip(tables, far.column_orders, strict=True)
    ]
    sizes = [np.abs(s).sum(axis=0) / table.min() for s, table in zip(series, tables, strict=True)]
    order = np.argsort(np.max(sizes, axis=0))
    # The nodes miss the box's corners, where the kernel may be lower by up to a tenth.
    needed = order[np.cumsum(np.take(sizes, order, axis=1), axis=1).max(axis=0) > 0.9 * spare]
    return [each[:, needed] for each in series], needed
