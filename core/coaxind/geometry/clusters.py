"""Nested boxes around cells, and the Chebyshev grids that stand for a box's contents from afar.

A function that is smooth over a box is close to its interpolant at Chebyshev's nodes. Its mean over
any current in the box is then a weighted sum over those nodes. The weights follow from the
current's *moments*: its means of Tᵢ(x)·Tⱼ(y), where x and y run from −1 to 1 across the box.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ..constants import Array
from .cells import Cells
from .rules import chebyshev
from .runs import batches, runs


class Clusters:
    """Items, each of one or more cells, halved by count across the longer side of their box.

    Clusters are numbered from the top, a level at a time; the first are the roots, one for each
    `family` of items. `centre` and `half` (the half sides) are complex: r + iz.

    item: the item of each cell, ascending. Without it each cell is an item.
    leaf: clusters of at most this many items are not halved.
    """

    def __init__(
        self, cells: Cells, leaf: int, item: Array | None = None, family: Array | None = None
    ) -> None:
        self.cells, bounds = cells, cells.bounds()
        self._cell_count = np.ones(len(cells), int) if item is None else np.bincount(item)
        self._first_cell = np.cumsum(self._cell_count) - self._cell_count
        low, high = bounds[:2], bounds[2:]
        if item is not None:
            low, high = _enclosing(low, high, self._first_cell)
        middles = low + high
        count = np.array([low.shape[1]]) if family is None else np.bincount(family)
        start = np.cumsum(count) - count
        self.sequence = np.arange(count.sum())  # each cluster's items are a run of this
        levels = []
        while len(count):
            places, offsets = runs(start, count)
            members = self.sequence[places]
            least, most = _enclosing(low[:, members], high[:, members], offsets)
            levels.append((start, count, *(least + most) / 2, *(most - least) / 2))
            if (many := count > leaf).any():
                cluster = np.repeat(np.arange(len(count)), count)
                key = middles[(most - least).argmax(axis=0)[cluster], members]
                self.sequence[places] = members[np.lexsort((key, cluster))]
            start, count = start[many], count[many]
            start = np.column_stack([start, start + count // 2]).ravel()
            count = np.column_stack([count // 2, count - count // 2]).ravel()

        self.start, self.count, r, z, wide, tall = map(np.concatenate, zip(*levels, strict=True))
        self.level = np.repeat(np.arange(len(levels)), [len(level[0]) for level in levels])
        self.centre = r + 1j * z
        # Sheets in one line have a flat box, and one point has none at all.
        floor = 1e-9 * np.maximum(wide, tall) + 1e-15 * np.abs(self.centre) + 1e-30
        self.half = np.maximum(wide, floor) + 1j * np.maximum(tall, floor)
        halved = self.count > leaf
        # The first of a cluster's two halves, which are neighbours in number; −1 for a leaf.
        self.child = np.where(halved, len(levels[0][0]) + 2 * np.cumsum(halved) - 2, -1)

    def members(self, cluster: int) -> Array:
        """Its items, ascending."""
        start = self.start[cluster]
        return np.sort(self.sequence[start : start + self.count[cluster]])

    def nodes(self, cluster: int, n_r: int, n_z: int) -> tuple[Array, Array]:
        """r and z of its Chebyshev grid, from its centre."""
        x, y = _unit_grid(n_r, n_z)
        return x * self.half[cluster].real, y * self.half[cluster].imag

    def moments(
        self,
        cluster: Array | int,
        items: Array,
        n_r: int,
        n_z: int,
        power: int,
        tolerance: float,
        nodal: bool = False,
    ) -> Array:
        """(items, n_r, n_z): the moments of r**power over each of `items`, by its cells' weights.

        cluster: whose box they are over; one for all items, or one for each.
        The rule in each cell is good to `tolerance` for what is singular a half side from the box.
        With `nodal`, the weights of the grid's nodes in their place.
        """
        index, offsets = runs(self._first_cell[items], self._cell_count[items])
        box = np.broadcast_to(cluster, len(items)).repeat(self._cell_count[items])
        cells, half, parts = self.cells[index], self.half[box], []
        sizes = np.maximum(cells.size, cells.radius)
        order = 1
        if reach := sizes.max():
            rate = math.asinh(1 / (sizes / np.maximum(half.real, half.imag)).max())
            # Near the axis the factor r**power changes faster than the rest, and costs its degree.
            slower = max(math.log(cells.centroid.real.min() / reach), 0) / rate
            degree = math.log(100 / tolerance) / rate + power * max(1 - slower, 0)
            order = math.ceil(min(degree + 1, n_r + n_z + power) / 2)
            order = max(order + order % 2 * bool(cells.radius.any()), 2)
        for part in batches(np.arange(len(index)), 20_000 // order**2):
            some = cells if len(part) == len(cells) else cells[part]
            points, weights = some.mean_rule(order)
            weights *= some.weight[:, None] * (points.real + some.centre.real[:, None]) ** power
            points += (some.centre - self.centre[box[part]])[:, None]
            parts.append(moments_of(points, weights, half[part, None], n_r, n_z, nodal))
        moments = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return moments if len(index) == len(items) else np.add.reduceat(moments, offsets)


def moments_of(
    points: Array, weights: Array, half: Array | complex, n_r: int, n_z: int, nodal: bool = False
) -> Array:
    """(rows, n_r, n_z), of weighted `points` (rows, count) measured from a box's centre."""
    in_r = polynomials(points.real / np.real(half), n_r, weights)
    in_z = polynomials(points.imag / np.imag(half), n_z)
    if nodal:
        in_r, in_z = (
            (chebyshev(len(each))[1] @ each.reshape(len(each), -1)).reshape(each.shape)
            for each in (in_r, in_z)
        )
    if points.shape[1] == 1:
        return (in_r[:, None, :, 0] * in_z[..., 0]).transpose(2, 0, 1)
    return in_r.transpose(1, 0, 2) @ in_z.transpose(1, 2, 0)


def polynomials(
    x: Array, count: int, factor: Array | float = 1.0, out: Array | None = None
) -> Array:
    """`factor` times T₀(x), T₁(x)… along a new first axis."""
    values, twice = np.empty((count, *x.shape)) if out is None else out, 2 * x
    values[0] = factor
    values[1:2] = factor * x
    for k in range(2, count):
        np.multiply(values[k - 1], twice, out=values[k])
        values[k] -= values[k - 2]
    return values


@cache
def grid_weights(n_r: int, n_z: int, floats: str = "d") -> Array:
    """(nodes, moments): turns moments, flattened, into the weights of the grid's nodes."""
    return np.kron(chebyshev(n_r)[1], chebyshev(n_z)[1]).astype(floats)


@cache
def _unit_grid(n_r: int, n_z: int) -> tuple[Array, Array]:
    return np.repeat(chebyshev(n_r)[0], n_z), np.tile(chebyshev(n_z)[0], n_r)


def _enclosing(low: Array, high: Array, starts: Array) -> tuple[Array, Array]:
    return np.minimum.reduceat(low, starts, axis=1), np.maximum.reduceat(high, starts, axis=1)
