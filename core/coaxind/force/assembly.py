"""The pulls between bodies, summed: distant blocks by interpolation, the rest by a plan."""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..field.cell_fields import circle_fields
from ..geometry.clusters import grid_weights
from ..geometry.runs import picked
from ..inductance.blocks import Blocks, Far
from ..inductance.bodies import Bodies
from ..inductance.close import close_sums
from ..inductance.quantity import SERIES_ERROR, Circles
from ..inductance.tree import tree_of
from ..kernels.filament_field import axial_integral
from ..parallel import Workers
from .gradients import Axial, Gradient, Radial, Swelling
from .weak_pulls import WeakPulls

LEAF = 32  # bodies in the smallest cluster
BIAS = 0.1  # the part of a pair's rounding that may be alike from pair to pair
PAIR_COST = 60  # in evaluations of the kernel, for a pair that is outside the blocks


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
    floor: float = 0.0,
) -> Array:
    """For one ampere-turn in each of the bodies `moved`: the force [N] of those `fixed`.

    currents: ampere-turns of every body. tolerances: of each moved body's pulls from near pairs.
    floor: as for `WeakPulls`. Above 0 it saves work, but pulls that are small beside their whole
        gradient may then miss their tolerance.
    If `moved` is `fixed`, an axial pull and its reaction are found together.

    Returns (4, moved): the force; the sizes of its parts, summed; the bound on its error; and the
    most that the blocks could add to that error, over `far_tolerance`.
    """
    tolerance, sums = float(tolerances.min()), np.zeros((5, len(moved)))
    tree = tree_of(bodies.cells, bodies.owner, tolerance)
    quantity = (Axial if axial else Radial)(tolerance)
    mutual = axial and moved is fixed
    weak = WeakPulls(bodies, Axial(tolerance), floor) if axial else None
    rows = bodies.clusters(moved, LEAF)
    columns = rows if mutual else bodies.clusters(fixed, LEAF)
    blocks = Blocks(rows, columns, far_tolerance, PAIR_COST, steep=True)
    limits, amperes = tolerances * (1 - SERIES_ERROR), currents[fixed]

    def add(places: Array, pulls: Array, by: Array) -> None:
        value, size, error, noise = pulls
        parts = value * by, size * np.abs(by), error * np.abs(by), (noise * by) ** 2
        sums[[0, 1, 2, 4]] += [np.bincount(places, part, len(moved)) for part in parts]

    def pulls_of(kind: Gradient, both: Array, places: Array) -> Array:
        """Each pair's pull, size, error and noise: the part of rounding that adds in squares."""
        value, error, size, _ = close_sums(kind, tree, both, limits[places], workers)
        rounding = kind.precision(tree.nodes)[1]
        error += SERIES_ERROR * tolerance - (1 - BIAS) * rounding
        return np.array([value, size, error * size, rounding * size])

    def of_near(pairs: Array) -> tuple[Array, Array]:
        # A conductor's parts push each other along the axis with a sum of exactly nothing.
        whole = bodies.conductor if axial else np.arange(len(currents))
        pairs = picked(pairs, whole[moved[pairs[0]]] != whole[fixed[pairs[1]]])
        both = np.array([moved[pairs[0]], fixed[pairs[1]]])
        if weak is None:
            return pairs, pulls_of(quantity, both, pairs[0])
        pulls, served = weak.serve(both, limits[pairs[0]])
        pulls[2] += SERIES_ERROR * tolerance * pulls[1] + BIAS * pulls[3]
        k = np.flatnonzero(~served)
        pulls[:, k] = pulls_of(quantity, picked(both, k), pairs[0, k])
        return pairs, pulls

    def add_near(found: tuple[Array, Array]) -> None:
        (i, j), pulls = found
        add(i, pulls, amperes[j])
        if mutual:
            add(j, pulls, -amperes[i])

    near_share = share * blocks.near_share(PAIR_COST)
    radius = np.bincount(bodies.owner, bodies.cells.weight * bodies.cells.centroid.real)[moved]
    _add_far(
        blocks,
        amperes,
        radius,
        axial,
        quantity.precision(bodies.cells),
        sums,
        workers,
        share - near_share,
    )
    blocks.each_near(of_near, add_near, workers, near_share * (1 if axial else 0.5))
    if not axial and len(own := np.flatnonzero(np.isin(moved, fixed))):
        add(
            own,
            pulls_of(Swelling(tolerance), np.array([moved[own]] * 2), own),
            currents[moved[own]],
        )
        workers.advance(near_share / 2)
    sums[2] += np.sqrt(sums[4])
    return sums[:4]


def _add_far(
    blocks: Blocks,
    amperes: Array,
    radius: Array,
    axial: bool,
    floats: tuple[type, float],
    sums: Array,
    workers: Workers,
    share: float,
) -> None:
    """The force on a circle of radius a is 2πa (Bz, −Br), so this is the field's kernel."""
    power, unit = (2, -MU0) if axial else (1, MU0 / 2)

    cut, (precision, rounding) = blocks.tolerance / 30, floats

    def kernel(pair: Circles) -> Array:
        """The force over aᵖ·b²."""
        if not axial:
            return circle_fields(pair, cut)[1]
        near = np.square(pair.dr, out=pair.dr)
        near += pair.dz * pair.dz
        q = axial_integral(pair.a * pair.b, near, cut)
        q *= pair.dz
        return q

    def steepness(pair: Circles) -> Array:
        """The size of the whole gradient over a·b², which a block's error is relative to."""
        radial, along_z, _ = circle_fields(pair, 1e-2)
        return MU0 / 2 * np.sqrt((2 * pair.a * radial) ** 2 + along_z**2)

    def of_block(far: Far, found: list[tuple[Array, Array]]) -> list[tuple[Array, Array]]:
        if axial:
            items, moments = blocks.row_moments(far)
            weights = moments @ grid_weights(*far.row_orders).T
        else:
            ((items, weights),) = blocks.row_weights(far, power, len(radius))
        at_nodes, totals, pulls = np.zeros(weights.shape[1]), np.zeros(3), []
        levers = np.array([weights.sum(axis=1), radius[items], radius[items]])  # aᵖ, a and a
        if mutual := blocks.rows is blocks.columns:
            own = amperes[items] @ weights
            own_sizes = np.abs(amperes[items]) @ levers.T
        coarse = far._replace(row_orders=(3, 3), column_orders=[(3, 3)] * len(found))
        steepest = [table.max() for table in blocks.tables(coarse, steepness)]
        for n, table in enumerate(blocks.tables(far, kernel, precision)):
            (others, moments), orders = found[n], far.column_orders[n]
            size, table = np.abs(table).mean(), table.astype(float, copy=False)
            grid, current = grid_weights(*orders), amperes[others]
            at_nodes += table @ (grid @ (current @ moments))
            error = far.errors[n] + cut + BIAS * rounding
            sizes = np.array([abs(unit) * size, error * steepest[n], steepest[n]])
            totals += sizes * (np.abs(current) @ moments[:, 0])
            if mutual:
                reaction = moments @ (-unit * (own @ table) @ grid)
                pulls.append((others, [reaction, *np.outer(sizes * own_sizes, moments[:, 0])]))
        parts = [unit * (weights @ at_nodes), *totals[:, None] * levers]
        return [(places, np.array(each)) for places, each in [*pulls, (items, parts)]]

    for pulls in blocks.each_far(lambda *both: both, of_block, workers, share):
        for places, each in pulls:
            sums[:4, places] += each
