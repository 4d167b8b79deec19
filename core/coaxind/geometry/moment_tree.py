"""Chebyshev moments gathered up a tree of clusters, and Chebyshev series handed down it.

A polynomial over a box is one of the same degree over each half, so both steps are exact.
"""

from __future__ import annotations

import numpy as np

from ..constants import Array
from ..parallel import Workers
from .clusters import Clusters, polynomials
from .rules import chebyshev
from .runs import batches, groups, runs

ITEMS_AT_ONCE = 250


class MomentTree:
    """`clusters` with their items' moments of r**power, of `shape` terms in r and in z.

    `plain` is each item's mean of r**power.
    """

    def __init__(
        self,
        clusters: Clusters,
        shape: tuple[int, int],
        power: int,
        tolerance: float,
        workers: Workers,
    ) -> None:
        self.clusters, self.shape = clusters, shape
        self.leaves = leaves = np.flatnonzero(clusters.child < 0)
        counts, items = clusters.count[leaves], len(clusters.sequence)
        # The leaves are padded to one size, so that one product serves them all.
        places, offsets = runs(clusters.start[leaves], counts)
        self.leaf, self.seat = np.empty((2, items), int)
        self.leaf[clusters.sequence[places]] = np.arange(len(leaves)).repeat(counts)
        self.seat[clusters.sequence[places]] = np.arange(items) - offsets.repeat(counts)
        self.moments = np.zeros((len(leaves), counts.max(), shape[0] * shape[1]))

        def of_items(some: Array) -> None:
            found = clusters.moments(leaves[self.leaf[some]], some, *shape, power, tolerance)
            self.moments[self.leaf[some], self.seat[some]] = found.reshape(len(some), -1)

        workers.map(of_items, batches(clusters.sequence, ITEMS_AT_ONCE))
        self.plain = self.moments[self.leaf, self.seat, 0]
        parents = np.flatnonzero(clusters.child >= 0)
        self.levels = [parents[k] for k in groups(clusters.level[parents])]
        # Cluster n has its parent's polynomials in terms of its own at n − 1.
        parent = parents.repeat(2)
        shift, half = clusters.centre[1:] - clusters.centre[parent], clusters.half
        self.shifts = []
        for part, n in zip((np.real, np.imag), shape, strict=True):
            x, to_weights = chebyshev(n)
            seen = (part(shift)[:, None] + part(half[1:, None]) * x) / part(half[parent, None])
            self.shifts.append(polynomials(seen, n).transpose(1, 0, 2) @ to_weights)

    def moments_of(self, weights: Array) -> Array:
        """(clusters, *shape): over each cluster's box, of its items with these `weights`."""
        seated = np.zeros(self.moments.shape[:2])
        seated[self.leaf, self.seat] = weights
        sums = np.empty((len(self.clusters.count), *self.shape))
        sums[self.leaves] = (seated[:, None] @ self.moments).reshape(-1, *self.shape)
        for parents in self.levels[::-1]:
            both = self._halves(parents)
            in_r, in_z = (each[both - 1] for each in self.shifts)
            sums[parents] = (in_r @ sums[both] @ in_z.swapaxes(2, 3)).sum(axis=0)
        return sums

    def means_of(self, series: Array) -> Array:
        """Over each item, of r**power times the `series` of all its clusters; those are spoilt."""
        for parents in self.levels:
            both = self._halves(parents)
            in_r, in_z = (each[both - 1] for each in self.shifts)
            series[both] += in_r.swapaxes(2, 3) @ series[parents] @ in_z
        means = self.moments @ series[self.leaves].reshape(len(self.leaves), -1, 1)
        return np.asarray(means[self.leaf, self.seat, 0])

    def totals(self, of_items: Array) -> Array:
        """(clusters, any): the sums of plain numbers (items, any)."""
        sums = np.zeros((len(self.clusters.count), of_items.shape[1]))
        np.add.at(sums, self.leaves[self.leaf], of_items)
        for parents in self.levels[::-1]:
            sums[parents] = sums[self._halves(parents)].sum(axis=0)
        return sums

    def shares(self, of_clusters: Array) -> Array:
        """(items, any): the sums of plain numbers over the clusters that hold each item."""
        sums = of_clusters.copy()
        for parents in self.levels:
            sums[self._halves(parents)] += sums[parents]
        return np.asarray(sums[self.leaves[self.leaf]])

    def _halves(self, parents: Array) -> Array:
        return np.asarray(self.clusters.child[parents] + [[0], [1]])
