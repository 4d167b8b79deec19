"""The pulls between distant clusters, to many digits at little cost.

A pull depends on the two radii and on the step ζ between the heights, so a block needs a table of
three dimensions and not four. Currents are gathered up the tree of clusters as Chebyshev moments,
and the pulls are handed down it as Chebyshev series; both steps are exact.
"""

from __future__ import annotations

import math

import numpy as np

from ..constants import MU0, Array
from ..field.cell_fields import circle_fields
from ..geometry.clusters import Clusters, polynomials
from ..geometry.rules import chebyshev
from ..geometry.runs import batches, groups
from ..inductance.blocks import Blocks
from ..inductance.bounds import grid_orders
from ..inductance.quantity import Circles
from ..kernels.filament_field import axial_integral
from ..parallel import Workers

BLOCK_COST = 500  # what handling one block costs, in evaluations of the kernel
HIGHEST_ORDER = 32
VALUES_AT_ONCE = 40_000
CUT_SHARE = 0.01  # of the tolerance, at which the circles' formula is cut


def blocks_of(rows: Clusters, columns: Clusters, tolerance: float, pair_cost: float) -> Blocks:
    """Blocks whose orders are those of r and ζ, and of the other r."""
    return Blocks(rows, columns, tolerance, pair_cost, folded_orders, BLOCK_COST)


def folded_orders(half: Array, centre: Array, tolerance: float) -> tuple[Array, Array]:
    """As `grid_orders`, with the heights of both boxes in the first and none in the second."""
    folded = np.array([half[0] + 1j * half[1].imag, half[1].real * (1 + 1e-20j)])
    most = min(math.ceil(2 - 3 * math.log10(tolerance)), HIGHEST_ORDER)
    return grid_orders(folded, centre, tolerance, most, steep=True)


def far_pulls(
    blocks: Blocks, amperes: Array, radius: Array, axial: bool, workers: Workers, share: float
) -> Array:
    """(4, rows) as for `Pulls.far`. amperes: of the columns. radius: the mean one of each row."""
    rows, columns, sums = blocks.rows, blocks.columns, np.zeros((4, len(radius)))
    if not blocks.steps:
        workers.advance(share)
        return sums
    a, b, orders, error = (
        np.concatenate(each, axis=-1) for each in zip(*blocks.steps, strict=True)
    )
    shape, mutual = (int(orders[0].max()), int(orders[1].max())), rows is columns
    own = _Tree(rows, shape, 2 if axial else 1, blocks.tolerance, workers)
    others = own if mutual else _Tree(columns, shape, 2, blocks.tolerance, workers)
    sources = others.gathered(others.moments * amperes[:, None, None])
    half = np.array([rows.half[a], columns.half[b]])
    centre = np.array([rows.centre[a], columns.centre[b]])
    cut = CUT_SHARE * blocks.tolerance

    def of_batch(k: Array) -> list[tuple[Array, Array]]:
        """Clusters, and the series of the pull on each."""
        (n_a, n_b), (n, _) = orders[..., k].max(axis=-1).tolist()
        (x_a, to_a), (x_b, to_b), (y, to_y) = chebyshev(n_a), chebyshev(n_b), chebyshev(n)
        pair = _circles(half[:, k], centre[:, k], x_a, x_b, y)
        table = _kernel(pair, axial, cut).reshape(-1, n) @ to_y
        table = table.reshape(len(k), n_a, n_b * n)
        own, other = (half[:, k].imag / half[:, k].imag.sum(axis=0))[..., None, None]
        # Each polynomial of ζ, between each height of the one box and each of the other.
        between = polynomials(own * y - other * y[:, None], n).transpose(1, 2, 0, 3)
        between = between.reshape(len(k), n, n * n)
        currents = to_b @ sources[b[k], :n_b, :n] @ to_y.T
        found = [(a[k], to_a.T @ (table @ (currents @ between).reshape(len(k), -1, n)) @ to_y)]
        if mutual:
            currents = to_a @ sources[a[k], :n_a, :n] @ to_y.T
            back = (table.swapaxes(1, 2) @ currents).reshape(len(k), n_b, -1)
            found.append((b[k], -to_b.T @ (back @ between.swapaxes(1, 2)) @ to_y))
        return found

    series, tasks = np.zeros((len(rows.count), *shape)), []
    for group in groups(orders[1, 0] // 2 * HIGHEST_ORDER + orders[0].max(axis=0) // 3):
        size = orders[..., group].max(axis=-1).prod() + orders[1, 0, group].max() ** 3 // 4
        tasks += batches(group, VALUES_AT_ONCE // size)
    for some in batches(np.arange(len(tasks)), 100):
        for found in workers.map(
            of_batch, [tasks[n] for n in some], share * len(some) / len(tasks)
        ):
            for clusters, terms in found:
                entries = np.arange(shape[0] * shape[1]).reshape(shape)[
                    : terms.shape[1], : terms.shape[2]
                ]
                flat = clusters[:, None, None] * series[0].size + entries
                np.add.at(series.ravel(), flat.ravel(), terms.ravel())
    sums[0] = np.einsum("irz,irz->i", own.handed_down(series), own.moments)

    # The sizes and the errors are one number for a block, times the radii that were divided out.
    typical, steepest = _sizes(half, centre, axial)
    sizes = np.array([typical, (error + cut) * steepest, steepest]).T
    levers = np.array([own.moments[:, 0, 0], radius, radius]).T
    squares = others.moments[:, :1, 0]

    def felt(at: Array, by: Array, strength: Array) -> Array:
        totals = np.zeros((len(rows.count), 3))
        np.add.at(totals, at, sizes * others.gathered(np.abs(amperes)[:, None] * strength)[by])
        return own.handed_down(totals)

    sums[1:] = (levers * felt(a, b, squares) + (squares * felt(b, a, levers) if mutual else 0)).T
    return sums


class _Tree:
    """Clusters, with their items' moments (items, *shape) of r**power over their leaves' boxes.

    Its methods take moments or series (..., *shape), or else plain numbers (..., any).
    """

    def __init__(
        self,
        clusters: Clusters,
        shape: tuple[int, int],
        power: int,
        tolerance: float,
        workers: Workers,
    ) -> None:
        self.clusters, leaves = clusters, np.flatnonzero(clusters.child < 0)
        self.leaves = leaves = leaves[np.argsort(clusters.start[leaves])]
        self.leaf = np.empty(len(clusters.sequence), int)
        self.leaf[clusters.sequence] = np.repeat(leaves, clusters.count[leaves])
        self.moments = np.empty((len(self.leaf), *shape))

        def of_items(items: Array) -> None:
            self.moments[items] = clusters.moments(
                self.leaf[items], items, *shape, power, tolerance
            )

        workers.map(of_items, batches(clusters.sequence, 128))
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

    def gathered(self, of_items: Array) -> Array:
        """The sum over each cluster."""
        clusters = self.clusters
        sums = np.empty((len(clusters.count), *of_items.shape[1:]))
        sums[self.leaves] = np.add.reduceat(
            of_items[clusters.sequence], clusters.start[self.leaves]
        )
        for parents in self.levels[::-1]:
            both = clusters.child[parents] + [[0], [1]]
            parts, (in_r, in_z) = sums[both], (each[both - 1] for each in self.shifts)
            sums[parents] = (in_r @ parts @ in_z.swapaxes(2, 3) if sums.ndim == 3 else parts).sum(
                axis=0
            )
        return sums

    def handed_down(self, of_clusters: Array) -> Array:
        """For each item, the sum over the clusters that hold it. The argument is overwritten."""
        for parents in self.levels:
            both = self.clusters.child[parents] + [[0], [1]]
            whole, (in_r, in_z) = of_clusters[parents], (each[both - 1] for each in self.shifts)
            of_clusters[both] += in_r.swapaxes(2, 3) @ whole @ in_z if whole.ndim == 3 else whole
        return np.asarray(of_clusters[self.leaf])


def _circles(half: Array, centre: Array, x_a: Array, x_b: Array, y: Array) -> Circles:
    """(blocks, own r, other r, ζ), at places that run from −1 to 1."""
    own, other = (
        (half[0].real[:, None] * x_a)[..., None, None],
        (half[1].real[:, None] * x_b)[:, None, :, None],
    )
    (middle, beyond), step = (
        centre.real[..., None, None, None],
        (centre[0] - centre[1])[:, None, None, None],
    )
    zeta = step.imag + (half.imag.sum(axis=0)[:, None] * y)[:, None, None]
    a, b, dr, dz = np.broadcast_arrays(middle + own, beyond + other, step.real + own - other, zeta)
    return Circles(a, b, dr.copy(), dz.copy(), a, b)


def _kernel(pair: Circles, axial: bool, cut: float) -> Array:
    """The force over a²b² or a·b². On a circle it is 2πa (Bz, −Br), so this is the field's."""
    if not axial:
        return np.asarray(MU0 / 2 * circle_fields(pair, cut)[1])
    near = np.square(pair.dr, out=pair.dr)
    near += pair.dz * pair.dz
    q = axial_integral(pair.a * pair.b, near, cut)
    q *= np.multiply(pair.dz, -MU0, out=pair.dz)
    return q


def _sizes(half: Array, centre: Array, axial: bool) -> tuple[Array, Array]:
    """The typical size of each block's kernel, and the most of its whole gradient over a·b²."""
    ends, gauss = np.array([-1.0, 0, 1]), np.array([-1, 1]) / 3**0.5
    spread = np.hypot(*half.imag) / half.imag.sum(axis=0)
    typical = _kernel(_circles(half, centre, gauss, gauss, spread[:, None] * gauss), axial, 1e-2)
    # The closest circles are where the heights are most alike.
    level = np.clip((centre[1] - centre[0]).imag / half.imag.sum(axis=0), -1, 1)
    pair = _circles(half, centre, ends, ends, level[:, None])
    radial, along_z, _ = circle_fields(pair, 1e-2)
    steepest = MU0 / 2 * np.hypot(2 * pair.a * radial, along_z)
    return np.abs(typical).mean(axis=(1, 2, 3)), steepest.max(axis=(1, 2, 3))
