"""The pulls between bodies, summed: distant blocks by interpolation, the rest by a plan."""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..field.cell_fields import circle_fields
from ..geometry.clusters import grid_weights
from ..inductance.blocks import Blocks, Far
from ..inductance.bodies import Bodies
from ..inductance.close import close_sums
from ..inductance.quantity import SERIES_ERROR, Circles
from ..inductance.tree import tree_of
from ..parallel import Workers
from .gradients import Axial, Radial, Swelling

LEAF = 32  # bodies in the smallest cluster
PAIR_COST = 50  # in evaluations of the kernel, for a pair that is outside the blocks


def summed_pulls(
    bodies: Bodies,
    currents: Array,
    moved: Array,
    fixed: Array,
    axial: bool,
    tolerances: Array,
    far_tolerance: float,
    workers: Workers,
    share: float,
) -> Array:
    """For one ampere-turn in each of the bodies `moved`: the force [N] of those `fixed`.

    currents: ampere-turns of every body. tolerances: of each moved body's pulls from near pairs.
    If `moved` is `fixed`, an axial pull and its reaction are found together.

    Returns (4, moved): the force; the sizes of its parts, summed; the bound on the near pairs'
    error; and what `far_tolerance` is to be multiplied by for the blocks' error.
    """
    tolerance, sums = float(tolerances.min()), np.zeros((4, len(moved)))
    tree = tree_of(bodies.cells, bodies.owner, tolerance)
    quantity = (Axial if axial else Radial)(tolerance)
    mutual = axial and moved is fixed
    rows = bodies.clusters(moved, LEAF)
    columns = rows if mutual else bodies.clusters(fixed, LEAF)
    blocks = Blocks(rows, columns, far_tolerance, PAIR_COST, steep=True)
    limits, amperes = tolerances * (1 - SERIES_ERROR), currents[fixed]

    def add(places: Array, pulls: Array, by: Array) -> None:
        for total, part, factor in zip(sums, pulls, (by, *[np.abs(by)] * 2), strict=False):
            total += np.bincount(places, part * factor, len(moved))

    def of_near(pairs: Array) -> tuple[Array, Array]:
        # A conductor's parts push each other along the axis with a sum of exactly nothing.
        whole = bodies.conductor if axial else np.arange(len(currents))
        pairs = pairs[:, whole[moved[pairs[0]]] != whole[fixed[pairs[1]]]]
        both = np.array([moved[pairs[0]], fixed[pairs[1]]])
        value, error, size, _ = close_sums(quantity, tree, both, limits[pairs[0]], workers)
        return pairs, np.array([value, size, (error + SERIES_ERROR * tolerance) * size])

    def add_near(found: tuple[Array, Array]) -> None:
        (i, j), pulls = found
        add(i, pulls, amperes[j])
        if mutual:
            add(j, pulls, -amperes[i])

    near_share = share * blocks.near_share(PAIR_COST)
    radius = np.bincount(bodies.owner, bodies.cells.weight * bodies.cells.centroid.real)[moved]
    _add_far(blocks, amperes, radius, axial, sums, workers, share - near_share)
    blocks.each_near(of_near, add_near, workers, near_share * (1 if axial else 0.5))
    if not axial and len(own := np.flatnonzero(np.isin(moved, fixed))):
        twice = np.array([moved[own]] * 2)
        value, error, size, _ = close_sums(Swelling(tolerance), tree, twice, limits[own], workers)
        pulls = np.array([value, size, (error + SERIES_ERROR * tolerance) * size])
        add(own, pulls, currents[moved[own]])
        workers.advance(near_share / 2)
    return sums


def _add_far(
    blocks: Blocks,
    amperes: Array,
    radius: Array,
    axial: bool,
    sums: Array,
    workers: Workers,
    share: float,
) -> None:
    """The force on a circle of radius a is 2πa (Bz, −Br), so this is the field's kernel."""
    power, unit = (2, -MU0) if axial else (1, MU0 / 2)

    def kernel(pair: Circles) -> Array:
        """The force over aᵖ·b², and the size of the whole gradient over a·b²."""
        fields = circle_fields(pair, blocks.tolerance / 1000)
        fields[2] = np.sqrt((2 * pair.a * fields[0]) ** 2 + fields[1] ** 2)
        return fields[::2] if axial else fields[1:]

    def of_block(far: Far, found: list[tuple[Array, Array]]) -> list[tuple[Array, Array]]:
        ((items, weights),) = blocks.row_weights(far, power, len(radius))
        at_nodes, typical, steepest, pulls = np.zeros(weights.shape[1]), 0.0, 0.0, []
        levers = weights.sum(axis=1)  # the mean of aᵖ
        if mutual := blocks.rows is blocks.columns:
            own = amperes[items] @ weights
            own_sizes = np.abs(amperes[items]) @ np.array([levers, radius[items]]).T
        tables = blocks.tables(far, kernel)
        for (others, moments), table, orders in zip(found, tables, far.column_orders, strict=True):
            grid, current = grid_weights(*orders), amperes[others]
            at_nodes += table[0] @ (grid @ (current @ moments))
            sizes = abs(unit) * np.abs(table[0]).mean(), MU0 / 2 * table[1].max()
            total = np.abs(current) @ moments[:, 0]
            typical, steepest = typical + sizes[0] * total, steepest + sizes[1] * total
            if mutual:
                reaction = moments @ (-unit * (own @ table[0]) @ grid)
                pulls.append((others, [reaction, *np.outer(sizes * own_sizes, moments[:, 0])]))
        parts = [unit * (weights @ at_nodes), typical * levers, steepest * radius[items]]
        return [(places, np.array(each)) for places, each in [*pulls, (items, parts)]]

    for pulls in blocks.each_far(lambda *both: both, of_block, workers, share):
        for places, each in pulls:
            sums[np.ix_([0, 1, 3], places)] += each
