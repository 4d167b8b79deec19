"""Pairs of bodies that are too close for a cruder method: plan them, sum them, check the error."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..constants import Array
from ..geometry.runs import batches, picked
from ..parallel import Workers
from . import codes
from .medium import mean_over_filaments
from .plan import DIRECT, MEDIUM, STRONG, Plan, plan
from .quantity import Mutual
from .strong import overlap
from .tree import Tree

ENTRIES_AT_ONCE = 32_000  # or that many cells of their larger bodies
PAIRS_AT_ONCE = 24_000
CLOSED_FORMS_AT_ONCE = 3000


class Sums(NamedTuple):
    """For each pair of bodies, with one turn each."""

    value: Array
    error: Array  # a bound, relative to `size`; the filament formula's series is not in it
    size: Array  # M itself. For a derivative, the sizes of its parts, summed
    method: Array  # as in `codes`


def close_sums(
    quantity: Mutual, tree: Tree, bodies: Array, limit: Array, workers: Workers, share: float = 0.0
) -> Sums:
    """The mean of `quantity` over pairs of `bodies` (2, pairs), each to its relative `limit`."""
    if not bodies.size:
        return Sums(*np.zeros((4, 0)))
    precision, rounding = quantity.precision(tree.nodes)

    def attempt(roots: Array, aim: Array) -> Sums:
        steps = plan(quantity, tree, roots, aim, precision, workers)
        return _sum(quantity, steps, len(aim), precision, workers)

    def of_batch(k: Array) -> Sums:
        roots, most = tree.roots[picked(bodies, k)], limit[k] - rounding
        sums = attempt(roots, 0.9 * most)
        # The plan shares out its budget by rough values. Where they were too high, it aims lower.
        if len(k := np.flatnonzero(sums.error > most)):
            again = attempt(
                picked(roots, k), 0.5 * most[k] * np.maximum(most[k] / sums.error[k], 0.1)
            )
            better = again.error < sums.error[k]
            for column, new in zip(sums, again, strict=True):
                column[k[better]] = new[better]
        return sums._replace(error=sums.error + rounding)

    work = np.cumsum(tree.leaves[tree.roots[bodies]].max(axis=0))
    size = work[-1] // (work[-1] // ENTRIES_AT_ONCE + 1) + 1
    parts = np.split(np.arange(len(work)), np.flatnonzero(np.diff(work // size)) + 1)
    return Sums(*map(np.concatenate, zip(*workers.map(of_batch, parts, share), strict=True)))


def _sum(quantity: Mutual, steps: Plan, entries: int, precision: type, workers: Workers) -> Sums:
    nodes, pairs, choices = steps.tree.nodes, steps.pairs, steps.choices
    mean, error = np.empty(len(pairs.entry)), choices.error.astype(float)
    medium, strong, direct = (np.flatnonzero(choices.method == m) for m in (MEDIUM, STRONG, DIRECT))
    method = np.full(entries, codes.MEDIUM, np.uint8)
    method[pairs.entry[strong]] = method[pairs.entry[direct]] = codes.STRONG

    ways = (medium, quantity.kernel, precision), (strong, quantity.remainder, np.float64)
    for chosen, kernel, floats in ways:
        for k in batches(chosen, PAIRS_AT_ONCE):
            both, orders = pairs.both.take(k, axis=1), choices.orders.take(k, axis=2)
            mean[k] = mean_over_filaments(
                kernel, quantity.parity, steps.tree, both, orders, floats, workers
            )

    def add_singular_part(k: Array) -> None:
        first, second, gap = nodes[pairs.both[0, k]], nodes[pairs.both[1, k]], choices.gap[k]
        mean[k] += quantity.singular_part(first, second, gap, choices.normal[k])
        method[pairs.entry[k[overlap(first, second, gap)]]] = codes.OVERLAP

    def sum_directly(k: Array) -> None:
        mean[k], error[k] = quantity.direct(nodes, pairs.both[:, k], error[k])

    workers.map(add_singular_part, batches(strong, CLOSED_FORMS_AT_ONCE))
    workers.map(sum_directly, batches(direct, 200 if quantity.shift else 2000))
    method[pairs.entry[direct[pairs.both[0, direct] != pairs.both[1, direct]]]] = codes.OVERLAP

    size, scale = quantity.settled_sizes(mean, pairs.size, pairs.scale)
    error[medium] *= scale[medium]
    value, error, size = (
        np.bincount(pairs.entry, pairs.weight * each, entries) for each in (mean, error, size)
    )
    return Sums(value, error / np.abs(size), size, method)
