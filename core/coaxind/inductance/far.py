"""The distant entries of a large matrix, a few hundred rows at a time, as one matrix product.

The bodies are gathered into small boxes, the *leaves*. Over a leaf of the rows, the flux of every
distant column is a short Chebyshev series, and the rows' moments turn those series into entries.
Whole rows are quick to write in any order of the conductors, where blocks would be scattered.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ..constants import MU0, Array
from ..geometry.clusters import Clusters, grid_weights
from ..geometry.runs import batches
from ..kernels.filament import mutual_over_squares
from ..parallel import Workers
from .blocks import between_grids, highest_order
from .bounds import grid_orders
from .quantity import Circles, squared_distance
from .target import Target, Tile

BETWEEN_NODES = 0.7  # a coefficient is seen at the nodes alone, and may be larger in the corners
FLUXES_AT_ONCE = 150_000
TERM_COST = 0.5  # of one more term in one column of a leaf's rows, in evaluations of the kernel
GRADES = 16 * 2.0 ** np.arange(6)  # of nodes; a leaf has one grid for the pairs of each grade
SPARE = 0.4  # the part of the error that goes to the terms that are dropped


class Leaves:
    """The leaves of the clusters `own`, of the target's rows, and `others`, of its columns.

    allowed: the relative error of a distant entry.
    pair_cost: what one entry costs otherwise, in evaluations of the kernel.
    """

    def __init__(
        self, target: Target, own: Clusters, others: Clusters, allowed: float, pair_cost: float
    ) -> None:
        self.target, self.own, self.others, self.allowed = target, own, others, allowed
        self.rows, self.columns = (np.flatnonzero(each.child < 0) for each in (own, others))
        self.members = [others.members(leaf) for leaf in self.columns.tolist()]
        a, b = (each.ravel() for each in np.meshgrid(self.rows, self.columns, indexing="ij"))
        half, centre = [own.half[a], others.half[b]], [own.centre[a], others.centre[b]]
        limit, shape = (1 - SPARE) * allowed, (len(self.rows), len(self.columns))
        orders, error = grid_orders(
            np.array(half), np.array(centre), limit, highest_order(limit), steep=False
        )
        direct = pair_cost * own.count[a] * others.count[b]
        far = ((orders.prod(axis=(0, 1)) < direct) & (error <= limit)).reshape(shape)
        self.orders = orders.reshape(2, 2, *shape)
        # A symmetric target needs only the columns up to each row.
        self.ends = np.full(shape[0], len(target.columns))
        if target.symmetric:
            self.ends = np.array([members[-1] + 1 for members in self.members])
        needed = np.array([members[0] for members in self.members]) < self.ends[:, None]
        self.far = self._cheapest(needed & far, direct.reshape(shape))
        self.near = needed & ~self.far
        self.grade = np.searchsorted(GRADES, self.orders[:, 1].prod(axis=0))

    def _cheapest(self, able: Array, direct: Array) -> Array:
        """Those of the pairs of leaves `able` to be far that should be; `direct` is the other cost.

        The closest leaf sets the length of the series for a whole row, so a few are better near.
        """
        rank = np.argsort(self.orders[:, 0].prod(axis=0) * able, axis=1)
        orders = np.take_along_axis(self.orders * able, rank[None, None], axis=3)
        terms = np.maximum.accumulate(orders[:, 0], axis=2).prod(axis=0)
        each = np.cumsum(orders[:, 1].prod(axis=0), axis=1) + TERM_COST * self.ends[:, None]
        saved = np.cumsum(np.take_along_axis(direct * able, rank, axis=1), axis=1) - terms * each
        last = np.where(saved.max(axis=1) > 0, saved.argmax(axis=1), -1)
        return np.asarray(able & (np.argsort(rank, axis=1) <= last[:, None]))

    def tiles(self, precision: type, workers: Workers) -> list[Tile]:
        """For each leaf of the rows, the columns that are near it, and a call for all others."""
        self._make_grids(precision, workers)
        tiles = []
        for row, near in enumerate(self.near):
            across = np.concatenate(
                [np.zeros(0, int), *(self.members[n] for n in near.nonzero()[0])]
            )
            distant = partial(self._factors, row) if self.far[row].any() else None
            down = self.own.members(self.rows[row])
            tiles.append(Tile(down, np.sort(across[across < self.ends[row]]), distant))
        return tiles

    def _make_grids(self, precision: type, workers: Workers) -> None:
        """By grade: the nodes of each leaf of the columns, and its bodies' weights at them.

        The leaves are padded to one size, with no weight, so that one product serves them all.
        Only those that have a grade have a `slot` in its arrays.
        """
        leaves, width = len(self.columns), max(map(len, self.members))
        self.precision = precision
        self.padded = np.full((leaves, width), len(self.target.columns))
        orders = {
            grade: (self.orders[:, 1] * (self.far & (self.grade == grade))).max(axis=1)
            for grade in np.unique(self.grade[self.far]).tolist()
        }
        self.slot: dict[int, Array] = {}
        self.nodes: dict[int, Array] = {}
        self.weights: dict[int, Array] = {}
        for grade, each in orders.items():
            sizes = each.prod(axis=0)
            self.slot[grade], count = np.cumsum(sizes > 0) - 1, np.count_nonzero(sizes)
            self.nodes[grade] = np.zeros((count, sizes.max()), complex)
            self.weights[grade] = np.zeros((count, width, sizes.max()), precision)
        self.row_orders = (self.orders[:, 0] * self.far).max(axis=2)
        needs = [*orders.values(), *[self.row_orders] * self.target.symmetric]
        most = np.max([np.zeros((2, leaves), int), *needs], axis=0)

        def prepare(n: int) -> Array:
            leaf, items = self.columns[n], self.members[n]
            self.padded[n, : len(items)] = items
            moments = self._moments(self.others, leaf, most[:, n], self.target.column_turns)
            for grade, each in orders.items():
                if size := each[:, n].prod():
                    (n_r, n_z), slot = each[:, n].tolist(), self.slot[grade][n]
                    r, z = self.others.nodes(leaf, n_r, n_z)
                    self.nodes[grade][slot, :size] = r + 1j * z
                    flat = moments[:, :n_r, :n_z].reshape(-1, size)
                    self.weights[grade][slot, : len(items), :size] = flat @ grid_weights(n_r, n_z).T
            # In a symmetric target the same moments serve the leaf's own rows.
            n_r, n_z = self.row_orders[:, n].tolist() if self.target.symmetric else (0, 0)
            return moments[:, :n_r, :n_z].astype(precision)

        self.moments = workers.map(prepare, range(leaves))

    def _moments(self, clusters: Clusters, leaf: int, orders: Array, turns: Array) -> Array:
        items, (n_r, n_z) = clusters.members(leaf), orders.clip(1).tolist()
        moments = clusters.moments(leaf, items, n_r, n_z, 2, (1 - SPARE) * self.allowed)
        return np.asarray(moments * turns[items, None, None])

    def _factors(self, row: int) -> tuple[Array, Array]:
        """Two matrices whose product is the leaf's rows, with 0 in the columns near it."""
        leaf, (n_r, n_z) = self.rows[row], self.row_orders[:, row].tolist()
        graded = [(g, np.flatnonzero(self.far[row] & (self.grade[row] == g))) for g in self.nodes]
        centres = [
            self.others.centre[self.columns[k]].repeat(self.nodes[g].shape[1]) for g, k in graded
        ]
        offsets = np.concatenate([self.nodes[g][self.slot[g][k]].ravel() for g, k in graded])
        grid = self.own.centre[leaf], *self.own.nodes(leaf, n_r, n_z)
        table = between_grids(
            self._kernel,
            grid,
            (np.concatenate(centres), offsets.real, offsets.imag),
            self.precision,
        )
        # A grid has every product of a term in r and one in z, but most products of two high terms
        # add nothing. No polynomial exceeds 1, so dropping a term costs at most its coefficient.
        series = grid_weights(n_r, n_z, table.dtype.char).T @ table
        sizes = (np.abs(series) / table.min(axis=0)).max(axis=1)
        order = np.argsort(sizes)
        needed = order[np.cumsum(sizes[order]) > BETWEEN_NODES * 0.98 * SPARE * self.allowed]
        series, start = np.ascontiguousarray(series[needed].T), 0
        end = self.ends[row]  # the padding, and columns that are not needed, go to one more row
        flux: Array = np.zeros((end + 1, len(needed)), self.precision)
        for grade, every in graded:
            size = self.nodes[grade].shape[1]
            for k in batches(every, FLUXES_AT_ONCE // (self.padded.shape[1] * len(needed))):
                part = series[start : (start := start + len(k) * size)].reshape(len(k), size, -1)
                flux[self.padded[k].clip(0, end)] = self.weights[grade][self.slot[grade][k]] @ part
        if self.target.symmetric:
            moments = self.moments[row]
        else:
            moments = self._moments(self.own, leaf, self.row_orders[:, row], self.target.row_turns)
        weights = moments[:, needed // n_z, needed % n_z] * MU0
        return weights.astype(self.precision), flux[:-1].T

    def _kernel(self, pair: Circles) -> Array:
        cut = SPARE * self.allowed / 100
        return mutual_over_squares(pair.a * pair.b, squared_distance(pair), cut)
