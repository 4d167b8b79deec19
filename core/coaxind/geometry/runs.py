"""Index arrays for work that comes in runs of unequal length."""

from __future__ import annotations

import numpy as np

from ..constants import Array


def runs(start: Array, count: Array) -> tuple[Array, Array]:
    """The ranges start…start + count one after another, and where each begins among them."""
    offsets = np.cumsum(count) - count
    return np.repeat(start - offsets, count) + np.arange(count.sum()), offsets


def groups(keys: Array) -> list[Array]:
    """The positions of each distinct key, by rising key."""
    order = np.argsort(keys, kind="stable")
    ends = (np.flatnonzero(np.diff(keys[order])) + 1).tolist()
    return [order[a:b] for a, b in zip([0, *ends], [*ends, len(order)], strict=True) if b > a]


def batches(index: Array, size: int) -> list[Array]:
    """`index` in nearly equal parts of at most `size`."""
    parts = -(-len(index) // max(size, 1))
    return [index[n * len(index) // parts : (n + 1) * len(index) // parts] for n in range(parts)]


def picked(array: Array, which: Array) -> Array:
    """array[..., which], but with its rows contiguous: sums over them are many times quicker."""
    return array.compress(which, axis=-1) if which.dtype == bool else array.take(which, axis=-1)


def distinct(keys: Array, limit: int) -> tuple[Array, Array]:
    """The distinct `keys`, all below `limit`, and each key's place among them."""
    if limit > 200 * keys.size:
        found, place = np.unique(keys, return_inverse=True)
        return found, place.reshape(keys.shape)
    seen, place = np.zeros(limit, bool), np.empty(limit, np.int32)  # five times quicker than a sort
    seen[keys] = True
    found = np.flatnonzero(seen)
    place[found] = np.arange(len(found))
    return found, place[keys]
