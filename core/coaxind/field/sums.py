"""Fields of many cells at many points: distant blocks by interpolation, the rest pair by pair."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..geometry.clusters import Clusters
from ..inductance.blocks import Blocks, Far, at_row_nodes
from ..inductance.quantity import SINGLE_ERROR, fit_single_precision
from ..parallel import Workers
from .cell_fields import FIELD_UNITS, cell_fields, circle_fields

POINTS_IN_A_LEAF, CELLS_IN_A_LEAF = (140, 560), 6
PAIR_COST = 25  # outside the blocks, in evaluations of the kernel, at a tolerance of 1e-4
FEW_PAIRS = 20_000  # that are done before clusters could be made


def summed_fields(
    cells: Cells, owner: Array | None, points: Array, tolerance: float, workers: Workers
) -> Array:
    """Br/r, Bz and flux/r² of the currents `cells.weight` [A], as (3, owners, points).

    owner: the sum that each cell belongs to, ascending from 0. With None all are in one, and two
    more rows hold the sizes of its parts, summed: of B, and of flux/r².
    """
    shape = (5, 1) if owner is None else (3, int(owner.max(initial=-1)) + 1)
    result = np.zeros((*shape, len(points)))
    if not len(cells) or not len(points):
        return result
    precision: type = np.float64
    nearby = np.abs(points - cells.centre[0]).max() < 1e3
    if tolerance >= 20 * SINGLE_ERROR and nearby and fit_single_precision(cells):
        precision, tolerance = np.float32, tolerance - 4 * SINGLE_ERROR
    few = len(cells) * len(points) < FEW_PAIRS
    leaf = int(np.clip(CELLS_IN_A_LEAF * len(points) / len(cells), *POINTS_IN_A_LEAF))
    rows = Clusters(Cells.of(points, 0, 0), FEW_PAIRS if few else leaf)
    columns = Clusters(cells, FEW_PAIRS if few else CELLS_IN_A_LEAF)
    pair_cost = 0 if few else PAIR_COST * (1e-4 / tolerance) ** 0.1
    blocks = Blocks(rows, columns, 0.9 * tolerance, pair_cost)
    kernel = partial(circle_fields, cut=tolerance / 1000)

    def add(owners: Array, at: Array, values: Array) -> None:
        entries = (owners[:, None] * len(points) + at).ravel()
        for total, part in zip(result, values.reshape(len(result), -1), strict=True):
            total.ravel()[entries] += part

    def sources(items: Array, moments: Array) -> tuple[Array, Array]:
        if owner is None:  # the net current, and all of it with one sign
            signs = [np.ones(len(items)), np.sign(cells.weight[items])]
            return np.zeros(1, int), np.einsum("sc,cij->sij", signs, moments)
        starts = np.flatnonzero(np.diff(owner[items], prepend=-1))
        return owner[items[starts]], np.add.reduceat(moments, starts)

    def add_far(far: Far, found: list[tuple[Array, Array]]) -> None:
        labels, moments = map(list, zip(*found, strict=True))
        parts = at_row_nodes(far, blocks.tables(far, kernel, precision), moments)
        values = np.concatenate(parts, axis=2).swapaxes(1, 2) * FIELD_UNITS[:, None, None]
        owners, place = np.unique(np.concatenate(labels), return_inverse=True)
        if owner is None:  # from afar a cluster's fields are nearly parallel, so their sizes add
            r = rows.nodes(far.row, *far.row_orders)[0] + rows.centre[far.row].real
            values = np.concatenate([values[:, ::2], _sizes(values[:, 1::2], r)])
        order = np.argsort(place, kind="stable")
        starts = np.flatnonzero(np.diff(place[order], prepend=-1))
        values = np.add.reduceat(values[:, order], starts, axis=1)
        values = values.reshape(-1, values.shape[-1])
        for at, weights in blocks.row_weights(far, min(60_000 // len(owners) + 200, 2000)):
            add(owners, at, values @ weights.T)

    def of_near(pairs: Array) -> tuple[Array, Array]:
        at, index = points[pairs[0]], pairs[1]
        used, place = np.unique(index, return_inverse=True) if len(cells) > 500 else (None, index)
        some = cells if used is None else cells[used]
        offset = at - cells.centre[index]
        values = cell_fields(some, place, at.real.copy(), offset, tolerance, precision=precision)
        values *= cells.weight[index]
        if owner is None:
            return pairs[0], np.concatenate([values, _sizes(values, at.real)])
        return owner[index] * len(points) + pairs[0], values

    def add_near(found: tuple[Array, Array]) -> None:
        for total, part in zip(result, found[1], strict=True):
            np.add.at(total.ravel(), found[0], part)

    left = 1 - workers.done
    near_share = left * blocks.near_share(pair_cost)
    blocks.each_far(sources, add_far, workers, left - near_share)
    blocks.each_near(of_near, add_near, workers, near_share)
    return result


def _sizes(values: Array, r: Array) -> Array:
    return np.array([np.sqrt((values[0] * r) ** 2 + values[1] ** 2), np.abs(values[2])])
