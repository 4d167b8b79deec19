"""The pulls between bodies, summed: distant blocks by interpolation, the rest pair by pair."""

from __future__ import annotations

import numpy as np

from ..constants import Array
from ..geometry.runs import picked
from .far_pulls import blocks_of, far_pulls
from .near_pulls import NearPulls

LEAF = 16  # bodies in the smallest cluster
# What a pair outside the blocks costs, in evaluations of the kernel: at the least, where a series
# serves it, and where it needs closed forms or a plan.
PAIR_COSTS = 14, 50


class Pulls:
    """The force [N] on each of the conductors of the bodies `moved`, from the bodies `fixed`.

    currents: ampere-turns of every body. tolerance: of the blocks, relative to the whole gradient.
    If `moved` is `fixed`, an axial pull and its reaction are found together.

    `far` and `near` return (4, conductors): the force; the sizes of its parts, summed; the bound on
    its error; and its *exposure*, the most that this error could be over the tolerance.
    """

    def __init__(
        self, pairs: NearPulls, currents: Array, moved: Array, fixed: Array, tolerance: float
    ) -> None:
        self.pairs, self.currents, self.moved, self.fixed = pairs, currents, moved, fixed
        self.mutual = pairs.axial and moved is fixed
        rows = pairs.bodies.clusters(moved, LEAF)
        columns = rows if self.mutual else pairs.bodies.clusters(fixed, LEAF)
        plain = pairs.axial and pairs.trapezoid.min() >= 0
        cost = np.clip(0.14 / tolerance**0.25, *PAIR_COSTS) if plain else PAIR_COSTS[1]
        self.blocks = blocks_of(rows, columns, tolerance, cost)
        self.near_share = self.blocks.near_share(cost)

    def far(self, share: float) -> Array:
        """share: of the progress, for this and `near` together."""
        bodies, amperes, workers = self.pairs.bodies, self.currents[self.fixed], self.pairs.workers
        radius = np.bincount(bodies.owner, bodies.cells.weight * bodies.cells.centroid.real)
        share *= 1 - self.near_share
        found = far_pulls(
            self.blocks, amperes, radius[self.moved], self.pairs.axial, workers, share
        )
        return self._by_conductor(found)

    def near(self, tolerances: Array, floor: float, share: float) -> Array:
        """tolerances: of the pulls on each conductor; infinite for those that are not wanted.

        floor: as for `NearPulls.between`.
        """
        moved, fixed, pairs, amperes = self.moved, self.fixed, self.pairs, self.currents[self.fixed]
        limits, sums = tolerances[pairs.bodies.conductor[moved]], np.zeros((5, len(moved)))
        # A conductor's parts push each other along the axis with a sum of exactly nothing.
        whole = pairs.bodies.conductor if pairs.axial else np.arange(len(self.currents))
        row_of, column_of, least = whole[moved], whole[fixed], float(limits.min())

        def summed(places: Array, pulls: Array, by: Array) -> Array:
            parts = pulls[0] * by, *(pulls[1:4] * np.abs(by)), (pulls[4] * by) ** 2
            return np.array([np.bincount(places, part, len(moved)) for part in parts])

        def of_batch(places: Array) -> Array:
            limit = np.minimum(*limits[places]) if self.mutual else limits[places[0]]
            wanted = (row_of[places[0]] != column_of[places[1]]) & (limit < np.inf)
            i, j = picked(places, wanted)
            pulls = pairs.between(np.array([moved[i], fixed[j]]), limit[wanted], least, floor)
            found = summed(i, pulls, amperes[j])
            return found + summed(j, pulls, -amperes[i]) if self.mutual else found

        share *= self.near_share / (1 if pairs.axial else 2)
        self.blocks.each_near(
            of_batch, lambda found: np.add(sums, found, out=sums), pairs.workers, share
        )
        if not pairs.axial:
            own = np.flatnonzero(np.isin(moved, fixed) & (limits < np.inf))
            pulls = pairs.swelling(moved[own], limits[own], least)
            sums += summed(own, pulls, self.currents[moved[own]])
            pairs.workers.advance(share)
        sums[2] += np.sqrt(sums[4])
        return self._by_conductor(sums[:4])

    def _by_conductor(self, for_one_ampere: Array) -> Array:
        owner, currents = self.pairs.bodies.conductor, self.currents[self.moved]
        parts = for_one_ampere * [currents, *[np.abs(currents)] * 3]
        return np.array([np.bincount(owner[self.moved], part, owner.max() + 1) for part in parts])
