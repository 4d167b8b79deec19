"""Medium coupling: a sum over filaments at the quadrature points of two nodes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..constants import Array
from ..geometry.runs import batches, groups
from ..parallel import Workers
from .filaments import Filaments
from .quantity import Circles
from .tree import Tree

BYTES_AT_ONCE = 600_000  # of kernel values; threads gain nothing on much shorter arrays
SMALL_GROUP = 10_000  # kernel values


def mean_over_filaments(
    kernel: Callable[[Circles], Array],
    parity: int,
    tree: Tree,
    both: Array,
    orders: Array,
    precision: type,
    workers: Workers,
) -> Array:
    """The mean of `kernel` over each pair of nodes `both` (2, pairs), by rules of those `orders`.

    parity: what swapping its circles multiplies the kernel by; 0 if they may not be swapped.
    """
    # Pairs go in groups with equal counts of filaments. Swapping halves the number of groups.
    counts = orders[0] * orders[1]
    swap = (counts[0] > counts[1]) & bool(parity)
    both, orders = np.where(swap, both[::-1], both), np.where(swap, orders[:, ::-1], orders)
    rules = Filaments(tree.nodes, both, orders, tree.moments, tree.first_cluster, precision)
    centre = tree.nodes.centre[both]
    apart = centre[0] - centre[1]
    places: Array = np.array([*centre.real, apart.real, apart.imag], precision)
    wire = tree.nodes.radius[both] > 0
    means, any_wire = np.empty(len(apart)), wire.any()

    def evaluate(task: tuple[Array, int, int, bool]) -> None:
        pairs, first, second, padded = task
        r1, z1, w1 = rules.of((0, pairs), first, padded)
        r2, z2, w2 = rules.of((1, pairs), second, padded)
        centre1, centre2, dr, dz = places.take(pairs, axis=1)
        a, b = (r1 + centre1)[:, None], r2 + centre2
        rings = a, b
        if any_wire and (wires := wire[:, pairs]).any():
            rings = np.where(wires[0], centre1, a), np.where(wires[1], centre2, b)
        values = kernel(Circles(a, b, (r1 + dr)[:, None] - r2, (z1 + dz)[:, None] - z2, *rings))
        means[pairs] = np.einsum("qn,qn->n", np.einsum("pqn,pn->qn", values, w1), w2)

    # A small group costs more in calls than in values, so those are padded to powers of two.
    counts = rules.count.astype(int)
    key, base = counts[0] * (counts.max() + 1) + counts[1], 2 * counts.max() + 1
    small = np.bincount(key)[key] * counts[0] * counts[1] < SMALL_GROUP
    counts[:, small] = 1 << np.frexp(counts[:, small] - 1)[1]
    key, size, tasks = counts[0] * base + counts[1], BYTES_AT_ONCE // places.itemsize, []
    for group in groups(key.astype(np.min_scalar_type(key.max()))):  # short keys sort by radix
        first, second = counts[:, group[0]].tolist()
        parts = batches(group, size // (first * second))
        tasks += [(part, first, second, bool(small[part].any())) for part in parts]
    workers.map(evaluate, tasks)
    return np.where(swap, parity * means, means)
