"""Choosing a method for each pair of nodes, and splitting those that no method serves.

An *entry* is one pair of bodies. It starts as the pair of their roots, and ends as a weighted sum
over pairs of nodes.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..constants import Array
from ..geometry.cells import separation
from ..geometry.runs import batches, picked
from ..parallel import Workers
from .bounds import EPSILON, gap_between, medium_orders, strong_orders
from .quantity import Mutual
from .strong import are_separate_areas
from .tree import Tree

MEDIUM, STRONG, DIRECT, SPLIT = range(4)

# Costs, in evaluations of the filament formula.
CLOSED_FORM_COST: dict[type, int] = {np.float32: 400, np.float64: 130}
PAIR_COST = 50
WORTH_SPLITTING = 3000  # a derivative's error over its allowance that halving mends soon enough

# Past these, pairs are taken as they are, and their error is reported.
MOST_LEVELS = 120
MOST_PAIRS_OF_AN_ENTRY = 100_000
MOST_PAIRS = 2_000_000
PAIRS_FOR_EACH_CELL = 200  # on top of those two, since a body of many cells needs many pairs

FEW_PAIRS = 100  # that are halved twice, since a level costs more in calls than in pairs
CHUNK = 12_000


class Pairs(NamedTuple):
    """Pairs of nodes. Each adds `weight` times its mean to one entry."""

    entry: Array
    both: Array  # (2, pairs)
    weight: Array
    size: Array  # see `Mutual.sizes`
    scale: Array


class Choices(NamedTuple):
    method: Array
    orders: Array  # (2, 2, pairs)
    error: Array  # relative to `scale` for a medium pair; otherwise in the quantity's own unit
    gap: Array  # with `normal`, from `separation` for a strong pair
    normal: Array
    converges: Array  # whether filaments alone would have served


@dataclass(frozen=True)
class Plan:
    tree: Tree
    pairs: Pairs
    choices: Choices


def plan(
    quantity: Mutual, tree: Tree, roots: Array, tolerance: Array, precision: type, workers: Workers
) -> Plan:
    """Pairs whose errors, summed for each entry of `roots` (2, entries), meet its `tolerance`.

    An entry's unspent budget is shared among its open pairs, half by their size and half evenly.
    The even half is what ends the halving at the axis, where the small cells add next to nothing.
    """
    entries = roots.shape[1]
    entry, both, weight = np.arange(entries), roots, np.ones(entries)
    settled, spent, last = np.zeros(entries), np.zeros(entries), np.zeros(entries, bool)
    room = PAIRS_FOR_EACH_CELL * tree.leaves[roots].sum(axis=0)
    closed_form_cost = CLOSED_FORM_COST[precision]
    steps: list[Sequence[Array]] = []
    for level in itertools.count():
        pairs = Pairs(entry, both, weight, *quantity.sizes(tree.nodes, both))
        size = weight * pairs.size
        if level:
            open_size, count = np.bincount(entry, size, entries), np.bincount(entry, None, entries)
            budget = tolerance * (settled + open_size)
            left = np.maximum(budget - spent, 0.02 * budget)[entry]
            allowed = left * (size / open_size[entry] + 1 / count[entry]) / (2 * weight)
            # One more Gauss point is cheap, so those pairs leave most of the budget to close ones.
            aim = allowed * np.where(count[entry] > 1, 0.4, 1)
            last |= count > MOST_PAIRS_OF_AN_ENTRY + room
            last |= level == MOST_LEVELS or len(entry) > MOST_PAIRS + room.sum()
        else:
            aim = allowed = tolerance * size
        aim = np.clip(aim / pairs.scale, 1e-25, 0.01)

        parts = []
        for part in batches(np.arange(len(entry)), CHUNK):
            run = slice(part[0], part[-1] + 1)
            needs = aim[run], allowed[run], last[entry[run]]
            parts.append(_choose(quantity, tree, both[:, run], *needs, closed_form_cost))
            workers.check_in()
        choices = Choices(*_joined(parts))
        if (done := choices.method != SPLIT).all():
            steps.append((*pairs, *choices))
            break
        k = np.flatnonzero(done)
        steps.append(tuple(column.take(k, axis=-1) for column in (*pairs, *choices)))
        error = choices.error[k] * np.where(choices.method[k] == MEDIUM, pairs.scale[k], 1)
        settled += np.bincount(entry[k], size[k], entries)
        spent += np.bincount(entry[k], error * weight[k], entries)
        k = np.flatnonzero(~done)
        tree, parent, both, share = _split(
            tree, picked(both, k), choices.converges[k], quantity.parity
        )
        entry, weight = entry[k][parent], weight[k][parent] * share
        if len(entry) < FEW_PAIRS and not tree.nodes.radius[both].any():
            tree, parent, both, share = _split(tree, both, np.False_, quantity.parity)
            entry, weight = entry[parent], weight[parent] * share

    columns, fields = _joined(steps), len(Pairs._fields)
    return Plan(tree, Pairs(*columns[:fields]), Choices(*columns[fields:]))


def _joined(parts: Sequence[Sequence[Array]]) -> list[Array]:
    if len(parts) == 1:
        return list(parts[0])
    return [np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)]


def _choose(
    quantity: Mutual,
    tree: Tree,
    both: Array,
    aim: Array,
    allowed: Array,
    last: Array,
    closed_form_cost: int,
) -> Choices:
    """aim: the relative error for filaments. allowed: the absolute one for the other methods."""
    nodes, steep = tree.nodes, bool(quantity.shift)
    leaves, wire, innermost = tree.leaves[both], nodes.radius[both] > 0, nodes.innermost[both]
    cells, directions = leaves[0] * leaves[1], tree.directions.take(both, axis=2)
    size = directions[0].max(axis=0)
    least = 1e-9 * (size[0] + size[1])
    gap = gap_between(nodes, both, solid_wires=steep)
    apart, clear = gap > least, np.maximum(gap, least)
    orders, error = np.ones((2, *both.shape), np.int16), np.full(len(gap), np.inf)
    if apart.any():
        orders, bound = medium_orders(directions, clear, innermost[0] * innermost[1], aim, steep)
        if not steep:  # centres are rounded, and that counts where cells are tiny
            bound = bound + 4 * EPSILON * nodes.centroid.real[both].sum(axis=0) / clear
        error[apart] = bound[apart]
    converges = error <= aim * 1.01
    counts = (orders[0] * orders[1]).astype(int)
    cost = counts[0] * counts[1]
    served = converges & ((cells == 1) | (cost <= cells * PAIR_COST))
    method = np.where(served, np.int8(MEDIUM), np.int8(SPLIT))

    if (has_wire := wire[0] | wire[1]).any():
        # Wires cannot be split, and splitting the other node gains nothing once it is small.
        stuck = has_wire & (wire | (size < 0.01 * gap)).all(axis=0) & ~converges
        if steep:
            method[has_wire & (cells == 1) & ~converges] = DIRECT
        else:
            method[stuck] = MEDIUM
            method[wire[0] & wire[1] & (nodes.centre[both[0]] == nodes.centre[both[1]])] = DIRECT

    normal = np.zeros(len(gap), complex)
    k = np.flatnonzero((cells == 1) & ~has_wire & (~served | (cost > closed_form_cost)))
    if len(k):
        first, second = nodes[both[0, k]], nodes[both[1, k]]
        gap[k], normal[k] = separation(first, second)
        points, bound = strong_orders(first, second, gap[k], normal[k], allowed[k], quantity.shift)
        if quantity.shift == "one":
            bound[~are_separate_areas(first, second, gap[k])] = np.inf  # it has no closed form
        enough = (bound <= allowed[k]) | (last[k] & (not steep))
        if steep:  # derivatives also have a direct way, which is slow but serves any two cells
            hopeful = (bound < WORTH_SPLITTING * allowed[k]) | (
                gap[k] > picked(size, k).max(axis=0)
            )
            hopeful &= ~last[k] & (aim[k] > 1e-15)
            method[k[~served[k] & ~hopeful]] = DIRECT
        taken = enough & (~served[k] | (2 * points.prod(axis=(0, 1)) + closed_form_cost < cost[k]))
        k = k[taken]
        method[k], orders[..., k], error[k] = STRONG, picked(points, taken), bound[taken]
    if steep:
        error = np.where(method == DIRECT, allowed / 2, error)
    return Choices(method, orders, error, gap, normal, converges)


def _split(
    tree: Tree, both: Array, converges: Array | np.bool_, parity: int
) -> tuple[Tree, Array, Array, Array]:
    """Halve the larger node of each pair, or both where they are alike.

    Returns the tree with those halves, then each new pair's parent, nodes and share of the parent.
    """
    # Filaments that converge were refused only for a cluster's cost; a round wire stays whole.
    able = (tree.nodes.radius[both] == 0) & (~converges | (tree.leaves[both] > 1))
    size = np.where(able, np.maximum(tree.nodes.length_u[both], tree.nodes.length_v[both]), 0)
    cut = size >= 0.6 * size[::-1]
    tree = tree.with_children(both[cut])

    same = (both[0] == both[1]) & (parity == 1)  # then the two mixed pairs are equal
    made = np.array([np.ones_like(same), cut[1], cut[0] & ~same, cut[0] & cut[1]])
    kind, parent = np.nonzero(made)
    old = picked(both, parent)
    new = np.where(cut[:, parent], tree.children[old, [kind // 2, kind % 2]], old)
    share = (tree.nodes.weight[new] / tree.nodes.weight[old]).prod(axis=0)
    return tree, parent, new, share * (1 + (same[parent] & (kind == 1)))
