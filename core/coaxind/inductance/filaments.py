"""The filaments that stand for a cell, a round wire or a cluster in a rule of a given order."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..geometry.rules import chebyshev, gauss, tapered_gauss
from ..geometry.runs import distinct, groups, runs
from ..kernels.round_wire import equivalent_filaments


class Filaments:
    """The rules of `orders` (2, ...) on the nodes `node` (...). Equal rules are made once.

    moments: (clusters, order, order), of the nodes from `first_cluster` on that are clusters.
    """

    def __init__(
        self,
        nodes: Cells,
        node: Array,
        orders: Array,
        moments: Array | None = None,
        first_cluster: int = 0,
        precision: type = np.float64,
    ) -> None:
        base = int(orders.max()) + 1
        rules, rule = distinct((node * base + orders[0]) * base + orders[1], len(nodes) * base**2)
        node, nx, ny = rules // base**2, rules // base % base, rules % base
        counts = nx * ny
        place, starts = runs(0 * counts, counts)
        self.count, self._start = counts[rule], starts[rule]

        gauss_nodes, gauss_weights, grid_nodes, to_weights = _tables(base)
        x, dx, y, dy = gauss_nodes[nx], gauss_weights[nx], gauss_nodes[ny], gauss_weights[ny]
        for n, k in _by_order(nx, np.abs(nodes.taper[node]) > 1e-13):
            x[k, :n], dx[k, :n] = tapered_gauss(nodes.taper[node[k]], n)
        for n, k in _by_order(nx, nodes.radius[node] > 0):
            ring, radius = nodes.centre.real[node[k], None], nodes.radius[node[k], None]
            t, dx[k, :n] = equivalent_filaments(nodes.bore[node[k]] / radius[:, 0], n)
            inward = radius**2 * t / (ring + np.sqrt(ring**2 - radius**2 * t))
            x[k, :n] = -inward / nodes.length_u[node[k], None]

        rule = np.repeat(np.arange(len(node)), counts)
        i, j = np.divmod(place, ny[rule])
        weight = dx[rule, i] * dy[rule, j]
        if moments is not None and len(moments):
            cluster = (node >= first_cluster) & (node < first_cluster + len(moments))
            x[cluster], y[cluster] = grid_nodes[nx[cluster]], grid_nodes[ny[cluster]]
            most = min(base - 1, moments.shape[1])  # a cell's rule may be longer than any cluster's
            own = moments[node[cluster] - first_cluster, :most, :most]
            in_r, in_z = (to_weights[n[cluster], :most, :most] for n in (nx, ny))
            grids = in_r @ own @ in_z.swapaxes(1, 2)
            k = np.flatnonzero(cluster[rule])
            weight[k] = grids[(np.cumsum(cluster) - 1)[rule[k]], i[k], j[k]]
        home, along = node[rule], x[rule, i]
        offset = (
            along * nodes.u[home] + y[rule, j] * (1 + nodes.taper[home] * along) * nodes.v[home]
        )
        self._table: Array = np.array([offset.real, offset.imag, weight], precision)

    def of(self, which: Array | tuple[int, Array], count: int, padded: bool = False) -> Array:
        """(3, count, rules): r and z from the node's centre, and weights that sum to 1.

        which: an index into `node`. Its rules have `count` filaments, or fewer if `padded`.
        """
        number = np.arange(count)[:, None]
        if not padded:
            return self._table.take(self._start[which] + number, axis=1)
        real = number < self.count[which]
        table = self._table.take(self._start[which] + number * real, axis=1)
        table[2] *= real
        return table


def _by_order(orders: Array, chosen: Array) -> list[tuple[int, Array]]:
    index = np.flatnonzero(chosen)
    return (
        [(int(orders[index[k[0]]]), index[k]) for k in groups(orders[index])] if len(index) else []
    )


@cache
def _tables(base: int) -> tuple[Array, Array, Array, Array]:
    """Gauss's nodes and weights, and `chebyshev`'s two arrays, for each order below `base`."""
    gauss_nodes, gauss_weights, grid_nodes = np.zeros((3, base, base - 1))
    to_weights = np.zeros((base, base - 1, base - 1))
    for n in range(1, base):
        gauss_nodes[n, :n], gauss_weights[n, :n] = gauss(n)
        grid_nodes[n, :n], to_weights[n, :n, :n] = chebyshev(n)
    return gauss_nodes, gauss_weights, grid_nodes, to_weights
