"""The pulls between distant clusters, to many digits at little cost.

A pull depends on the two radii and on the step ζ between the heights, so a block needs a table of
three dimensions and not four. Currents are gathered up the tree of clusters as Chebyshev moments,
and the pulls are handed down it as Chebyshev series; both steps are exact.
"""

from __future__ import annotations

import math
from itertools import chain

import numpy as np

from ..constants import MU0, Array
from ..field.cell_fields import circle_fields
from ..geometry.clusters import Clusters, polynomials
from ..geometry.moment_tree import MomentTree
from ..geometry.rules import chebyshev
from ..geometry.runs import batches, groups
from ..inductance.blocks import Blocks
from ..inductance.bounds import grid_orders
from ..inductance.quantity import Circles
from ..kernels.filament_field import axial_integral
from ..parallel import Workers

BLOCK_COST = 500  # what handling one block costs, in evaluations of the kernel
HIGHEST_ORDER = 32
VALUES_AT_ONCE = 120_000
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
    own = MomentTree(rows, shape, 2 if axial else 1, blocks.tolerance, workers)
    others = own if mutual else MomentTree(columns, shape, 2, blocks.tolerance, workers)
    sources = others.moments_of(amperes)
    half = np.array([rows.half[a], columns.half[b]])
    centre = np.array([rows.centre[a], columns.centre[b]])
    cut = CUT_SHARE * blocks.tolerance

    def of_batch(k: Array) -> list[tuple[Array, Array]]:
        """Clusters, and the series of the pull on each."""
        (n_a, n_b), (n, _) = orders[..., k].max(axis=-1).tolist()
        (x_a, to_a), (x_b, to_b), (y, to_y) = chebyshev(n_a), chebyshev(n_b), chebyshev(n)
        pair = _circles(half[:, k], centre[:, k], x_a, x_b, y)
        table = (_kernel(pair, axial, cut).swapaxes(1, 2) @ to_y).reshape(len(k), n_b, n_a * n)
        own, other = (half[:, k].imag / half[:, k].imag.sum(axis=0))[..., None, None]
        # Each polynomial of ζ, between each height of the other box and each of the row's.
        between = np.empty((len(k), n * n, n))
        by_degree = between.reshape(len(k), n, n, n).swapaxes(0, 1)
        polynomials(own * y - other * y[:, None], n, out=by_degree)
        currents = to_b @ sources[b[k], :n_b, :n] @ to_y.T
        pulls = (table.swapaxes(1, 2) @ currents).reshape(len(k), n_a, -1) @ between
        found = [(a[k], to_a.T @ pulls @ to_y)]
        if mutual:
            currents = to_a @ sources[a[k], :n_a, :n] @ to_y.T
            pulls = table @ (currents @ between.swapaxes(1, 2)).reshape(len(k), -1, n)
            found.append((b[k], -to_b.T @ pulls @ to_y))
        return found

    series, tasks = np.zeros((len(rows.count), *shape)), []
    for group in groups(orders[1, 0] // 2 * HIGHEST_ORDER + orders[0].max(axis=0) // 3):
        size = orders[..., group].max(axis=-1).prod() + orders[1, 0, group].max() ** 3 // 4
        tasks += batches(group, VALUES_AT_ONCE // size)
    entries = np.arange(series.size).reshape(series.shape)
    for some in batches(np.arange(len(tasks)), 100):
        part = share * len(some) / len(tasks)
        for at, terms in chain(*workers.map(of_batch, [tasks[n] for n in some], part)):
            places = entries[at, : terms.shape[1], : terms.shape[2]]
            np.add.at(series.ravel(), places.ravel(), terms.ravel())
    sums[0] = own.means_of(series)

    # The sizes and the errors are one number for a block, times the radii that were divided out.
    typical, steepest = _sizes(half, centre, axial)
    sizes = np.array([typical, (error + cut) * steepest, steepest]).T
    levers, squares = np.array([own.plain, radius, radius]).T, others.plain[:, None]

    def felt(at: Array, by: Array, strength: Array) -> Array:
        totals = np.zeros((len(rows.count), 3))
        np.add.at(totals, at, sizes * others.totals(np.abs(amperes)[:, None] * strength)[by])
        return own.shares(totals)

    sums[1:] = (levers * felt(a, b, squares) + (squares * felt(b, a, levers) if mutual else 0)).T
    return sums


def _circles(half: Array, centre: Array, x_a: Array, x_b: Array, y: Array) -> Circles:
    """(blocks, ζ, other r × own r), at places that run from −1 to 1."""
    half, centre = half[..., None, None], centre[..., None, None]
    own, other = half[0].real * np.tile(x_a, len(x_b)), half[1].real * x_b.repeat(len(x_a))
    a, b, step = centre[0].real + own, centre[1].real + other, centre[0] - centre[1]
    zeta = step.imag + (half[0].imag + half[1].imag) * y[..., None]
    return Circles(a, b, step.real + own - other, zeta, a, b)


def _kernel(pair: Circles, axial: bool, cut: float) -> Array:
    """The force over a²b² or a·b². On a circle it is 2πa (Bz, −Br), so this is the field's."""
    if not axial:
        return np.asarray(MU0 / 2 * circle_fields(pair, cut)[1])
    q = axial_integral(pair.a * pair.b, pair.dr * pair.dr + pair.dz * pair.dz, cut)
    q *= -MU0 * pair.dz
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
    return np.abs(typical).mean(axis=(1, 2)), steepest.max(axis=(1, 2))
