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

BETWEEN_NODES = 0.7  # a coefficient is seen at the nodes alone, and may be larger in the corners
SIDE = 400  # of the pieces that are written, so that one stays in the cache for its mirror image


def fill_far(
    blocks: Blocks, target: Target, spare: float, precision: type, workers: Workers, share: float
) -> None:
    """spare: a relative error that may be added to that of the blocks, to save work."""

    def kernel(pair: Circles) -> Array:
        return mutual_over_squares(pair.a * pair.b, squared_distance(pair), spare / 100)

    def fill(far: Far, sources: list[tuple[Array, Array]]) -> None:
        series, needed = _series(far, blocks.tables(far, kernel, precision), 0.98 * spare)
        j = np.concatenate([items for items, _ in sources])
        pairs = zip(sources, series, strict=True)
        flux: Array = np.vstack([moments.astype(precision) @ each for (_, moments), each in pairs])
        order = np.argsort(j)
        j, flux = j[order], flux[order]
        flux *= (MU0 * target.column_turns[j, None]).astype(precision)
        i, moments = blocks.row_moments(far)
        weights: Array = (moments[:, needed] * target.row_turns[i, None]).astype(precision)
        for down in batches(np.arange(len(i)), SIDE):
            for across in batches(np.arange(len(j)), SIDE * SIDE // len(down)):
                rows, columns = slice(down[0], down[-1] + 1), slice(across[0], across[-1] + 1)
                target.put_block(i[rows], j[columns], weights[rows] @ flux[columns].T)

    blocks.each_far(lambda *both: both, fill, workers, share)


def _series(far: Far, tables: list[Array], spare: float) -> tuple[list[Array], Array]:
    """Each table as Chebyshev coefficients (column terms, row terms), and those row terms.

    A grid has every product of a term in r and one in z, but most products of two high terms add
    nothing. No polynomial exceeds 1, so dropping a term costs at most its coefficient.
    """
    table = np.hstack(tables)
    in_rows = grid_weights(*far.row_orders, table.dtype.char).T @ table
    sizes = (np.abs(in_rows) / table.min(axis=0)).max(axis=1)
    order = np.argsort(sizes)
    needed = order[np.cumsum(sizes[order]) > BETWEEN_NODES * spare]
    parts = np.split(
        in_rows[needed].T, np.cumsum([each.shape[1] for each in tables[:-1]], dtype=int)
    )
    return [
        grid_weights(*orders, table.dtype.char).T @ part
        for part, orders in zip(parts, far.column_orders, strict=True)
    ], needed
