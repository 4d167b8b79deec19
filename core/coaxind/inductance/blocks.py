"""All pairs of two sets of items, as blocks that are far apart and the near pairs that are left.

Between two distant clusters the kernel is interpolated on both their Chebyshev grids, so a block
of any size costs one small table of kernel values and some matrix products. The fields and the
forces share this division; they differ in the kernel and in what they do with a block.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from ..constants import Array
from ..geometry.clusters import Clusters, grid_weights
from ..geometry.runs import batches, groups, runs
from ..parallel import Workers
from .bounds import grid_orders
from .medium import BYTES_AT_ONCE
from .quantity import Circles

BLOCK_COST = 2000  # what handling one block costs, in evaluations of the kernel
HIGHEST_ORDER = 20
PAIRS_AT_ONCE = 80_000

Result = TypeVar("Result")
Grid = tuple[Array, Array, Array]
"""The centres of the nodes' boxes, and r and z from those."""


class Far(NamedTuple):
    """One cluster of the rows, with the clusters of the columns that are far from it."""

    row: int
    row_orders: tuple[int, int]
    columns: list[int]
    column_orders: list[tuple[int, int]]


def _whole_grids(half: Array, centre: Array, tolerance: float) -> tuple[Array, Array]:
    return grid_orders(half, centre, tolerance, highest_order(tolerance), steep=True)


class Blocks:
    """Each pair of an item of `rows` and one of `columns`, once: as a near pair or in a far block.

    If `rows` is `columns`, a pair and its mirror image count as one.

    tolerance: for the kernel at any two points of a block, relative to the size of the gradient
        that it is part of.
    pair_cost: what one pair costs outside a block, in evaluations of the kernel.
    orders_of: takes the boxes and the tolerance, and returns as `grid_orders` does.

    `steps` holds the far blocks: their clusters of the rows and of the columns, orders and errors.
    """

    def __init__(
        self,
        rows: Clusters,
        columns: Clusters,
        tolerance: float,
        pair_cost: float,
        orders_of: Callable[[Array, Array, float], tuple[Array, Array]] = _whole_grids,
        block_cost: float = BLOCK_COST,
    ) -> None:
        self.rows, self.columns, self.tolerance = rows, columns, tolerance
        a = b = np.zeros(1, int)
        self.steps: list[tuple[Array, Array, Array, Array]] = []
        near = []
        while len(a):
            half = np.array([rows.half[a], columns.half[b]])
            able = np.array([rows.child[a], columns.child[b]]) >= 0
            direct = pair_cost * rows.count[a] * columns.count[b]
            far = np.zeros(len(a), bool)
            for k in batches(np.flatnonzero(direct > block_cost), 2000):
                centre = np.array([rows.centre[a[k]], columns.centre[b[k]]])
                orders, error = orders_of(half[:, k], centre, tolerance)
                # Halving both clusters gives some far blocks of much lower order, so it may pay.
                cost = (orders.prod(axis=(0, 1)) + block_cost) * (1 + able[:, k].any(axis=0))
                far[k] = taken = (error <= tolerance) & (cost < direct[k])
                if taken.any():
                    self.steps.append((a[k[taken]], b[k[taken]], orders[..., taken], error[taken]))
            ended = ~far & ~able.any(axis=0)
            near.append([a[ended], b[ended]])
            size = np.where(able, np.abs(half), 0)
            cut = able & (size >= 0.6 * size[::-1]) & ~far
            twin = (a == b) & (rows is columns)
            made = [cut[0] | cut[1], cut[1] & ~twin, cut[0], cut[0] & cut[1]]
            kind, k = np.nonzero(made)
            a = np.where(cut[0, k], rows.child[a[k]] + kind // 2, a[k])
            b = np.where(cut[1, k], columns.child[b[k]] + kind % 2, b[k])

        a, b = np.concatenate(near, axis=1)
        self._near = np.array([a, b])[:, np.argsort(a, kind="stable")]
        self.near_pairs = int(rows.count[a] @ columns.count[b])
        self.far_cost = sum(int(step[2].prod(axis=(0, 1)).sum()) for step in self.steps)

    def near_share(self, pair_cost: float) -> float:
        """The part of all the work that is in the near pairs."""
        near = max(pair_cost, 1) * self.near_pairs
        return near / (near + self.far_cost)

    def each_near(
        self,
        work: Callable[[Array], Result],
        receive: Callable[[Result], object],
        workers: Workers,
        share: float,
    ) -> None:
        """Hand `receive`, in order, what `work` makes of each batch of near pairs (2, pairs)."""
        waiting = self._near_batches()
        while tasks := list(islice(waiting, 8)):
            part = sum(task.shape[1] for task in tasks) / self.near_pairs
            for result in workers.map(work, tasks, share * part):
                receive(result)

    def _near_batches(self) -> Iterator[Array]:
        (a, b), rows, columns = self._near, self.rows, self.columns
        before = np.cumsum(rows.count[a] * columns.count[b]) - 1
        for k in groups(before * math.ceil(self.near_pairs / PAIRS_AT_ONCE) // self.near_pairs):
            down, _ = runs(rows.start[a[k]], rows.count[a[k]])
            own, other = (each[k].repeat(rows.count[a[k]]) for each in (a, b))
            start, count = columns.start[other], columns.count[other]
            if rows is columns:
                count = np.where(own == other, down - start + 1, count)
            across, _ = runs(start, count)
            yield np.array([rows.sequence[down].repeat(count), columns.sequence[across]])

    def each_far(
        self,
        sources: Callable[[Array, Array], tuple[Array, Array]],
        use: Callable[[Far, list[tuple[Array, Array]]], Result],
        workers: Workers,
        share: float,
    ) -> list[Result]:
        """What `use` makes of each `Far` and the sources in its columns.

        Calls that run at the same time have different rows.

        sources: takes a cluster's items and their moments of r², (items, n_r, n_z), and returns
            labels and moments (labels, n_r, n_z). `use` gets those moments flat, cut to its orders.
        """
        results = []
        for a, b, orders, _ in self.steps:
            # A step's moments are dropped before the next, which keeps the memory small.
            wanted = {int(b[k[0]]): orders[:, 1, k].max(axis=1).tolist() for k in groups(b)}

            def prepare(cluster: int, wanted: dict[int, list[int]] = wanted) -> tuple[Array, Array]:
                items, (n_r, n_z) = self.columns.members(cluster), wanted[cluster]
                moments = self.columns.moments(cluster, items, n_r, n_z, 2, self.tolerance)
                return sources(items, moments)

            ready = dict(zip(wanted, workers.map(prepare, list(wanted)), strict=True))

            def serve(far: Far, ready: dict[int, tuple[Array, Array]] = ready) -> Result:
                parts = [
                    (*ready[c], n) for c, n in zip(far.columns, far.column_orders, strict=True)
                ]
                return use(
                    far, [(to, m[:, : n[0], : n[1]].reshape(len(m), -1)) for to, m, n in parts]
                )

            tasks = [
                Far(
                    int(a[k[0]]),
                    tuple(orders[:, 0, k].max(axis=1).tolist()),
                    b[k].tolist(),
                    list(map(tuple, orders[:, 1, k].T.tolist())),
                )
                for k in groups(a)
            ]
            part = share * orders.prod(axis=(0, 1)).sum() / self.far_cost / len(tasks)
            for level in groups(self.rows.level[[task.row for task in tasks]]):
                results += workers.map(serve, [tasks[n] for n in level], part * len(level))
        return results

    def tables(
        self, far: Far, kernel: Callable[[Circles], Array], precision: type = np.float64
    ) -> list[Array]:
        """`kernel` (parts..., row nodes, column nodes) between the grids, for each column."""
        grids = [
            self.columns.nodes(cluster, *orders)
            for cluster, orders in zip(far.columns, far.column_orders, strict=True)
        ]
        counts = [len(r) for r, _ in grids]
        r, z = map(np.concatenate, zip(*grids, strict=True))
        own = self.rows.centre[far.row], *self.rows.nodes(far.row, *far.row_orders)
        others = np.repeat(self.columns.centre[far.columns], counts), r, z
        table = between_grids(kernel, own, others, precision)
        return np.split(table, np.cumsum(counts)[:-1], axis=-1)

    def row_weights(self, far: Far, most: int) -> Iterator[tuple[Array, Array]]:
        """The row cluster's items, `most` at a time, and the weights (items, nodes) of its grid.

        They give each item's mean of what is known at the nodes.
        """
        for items in batches(self.rows.members(far.row), most):
            grid = self.rows.moments(far.row, items, *far.row_orders, 0, self.tolerance, True)
            yield items, grid.reshape(len(items), -1)


def highest_order(tolerance: float) -> int:
    """Of a grid in one direction. Boxes that need more are too close to pay."""
    return min(math.ceil(2 - 2.5 * math.log10(tolerance)), HIGHEST_ORDER)


def between_grids(
    kernel: Callable[[Circles], Array], own: Grid, others: Grid, precision: type
) -> Array:
    """`kernel` (parts..., own nodes, other nodes). The nodes `own` share one centre."""
    (middle, row_r, row_z), (centre, r, z) = own, others
    b, r, z = r + centre.real, r + (centre - middle).real, z + (centre - middle).imag
    b, r, z = np.array([b, r, z], precision)
    radius, row_r, row_z = np.array([row_r + middle.real, row_r, row_z], precision)
    parts = []
    for k in batches(np.arange(len(row_r)), BYTES_AT_ONCE // r.nbytes):
        a = radius[k, None]
        parts.append(kernel(Circles(a, b, row_r[k, None] - r, row_z[k, None] - z, a, b)))
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-2)


def at_row_nodes(far: Far, tables: list[Array], moments: list[Array]) -> list[Array]:
    """(parts..., row nodes, sources): the kernel's mean over each source, by column."""
    results = []
    for table, orders, each in zip(tables, far.column_orders, moments, strict=True):
        weights, flat = grid_weights(*orders), table.reshape(-1, table.shape[-1])
        found = np.linalg.multi_dot([flat, weights, each.T])
        results.append(found.reshape(*table.shape[:-1], -1))
    return results
