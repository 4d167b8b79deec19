"""The mutual inductance between the surface currents of different turns, and its gradient."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...constants import MU0, Array
from ...kernels.filament_field import circle_integrals
from .harmonics import circle, spread

Kernel = Callable[[Array, Array], Array]
"""Of points r + iz that broadcast together."""

Inner = Callable[[Array], tuple[Array, Array]]
"""For some turns, filaments under their surfaces: points about the centre in radii, (filaments,),
and currents for each unit moment, (turns, filaments, moments)."""

CLOSE = 1.4
"""Between centres closer than this many sums of the radii, M of two points of the surfaces peaks
too sharply for the trapezoidal rule. One turn of the pair then takes its inner filaments."""
LOWEST_ORDER = 2
"""Far away the flux grows as r², which takes two harmonics however far the source is."""
VALUES_AT_ONCE = 30_000
DENSE_SHARE = 0.85
"""The part of all pairs that the dense matrix serves; closer pairs get more harmonics."""


def ring_gradient(first: Array, second: Array) -> Array:
    """dM/dz [H/m] of the circles through points r + iz, as the first moves along +z."""
    product, offset = first.real * second.real, first - second
    slope = circle_integrals(product, offset.real**2 + offset.imag**2)[1]
    return -MU0 * product**2 * offset.imag * slope


def needed_orders(radius: Array, distance: Array, accuracy: float) -> Array:
    """The highest harmonic of a wire that matters at `distance` from its centre."""
    falling = np.log(np.clip(radius / np.maximum(distance, 1e-300), 1e-9, 0.8))
    return np.maximum(np.ceil(np.log(accuracy) / falling).astype(np.int16) - 1, LOWEST_ORDER)


def pair_orders(centres: Array, radii: Array, accuracy: float) -> Array:
    gaps = np.abs(centres[:, None] - centres) - np.minimum(radii[:, None], radii)
    return needed_orders(np.maximum(radii[:, None], radii), gaps, accuracy)


def dense_order(needed: Array, highest: int) -> int:
    return min(highest, int(np.quantile(needed, DENSE_SHARE, method="lower")))


def coupling_bytes(centres: Array, radii: Array, highest: int, accuracy: float) -> float:
    """What `coupling` holds at its peak."""
    needed = np.minimum(pair_orders(centres, radii, accuracy), highest)
    order = dense_order(needed, highest)
    near = np.sum((2.0 * needed[needed > order] + 1) ** 2)
    return float(8 * (needed.size * ((2 * order + 1) ** 2 + 3) + 1.5 * near))


@dataclass(frozen=True, eq=False)
class Coupling:
    """A dense matrix among a few filaments a turn for far pairs, and blocks for near pairs."""

    far: Array
    far_order: int
    near: tuple[sparse.bsr_array, ...]

    def __call__(self, moments: Array) -> Array:
        """What the others link with each moment: (turns, moments, k) for the same."""
        turns, _, count = moments.shape
        low = 2 * self.far_order + 1
        filaments = spread(self.far_order, low)
        linked = np.zeros_like(moments)
        found = self.far @ (filaments @ moments[:, :low]).reshape(-1, count)
        linked[:, :low] = filaments.T @ found.reshape(turns, low, count)
        for blocks in self.near:
            size = blocks.blocksize[0]
            found = blocks @ moments[:, :size].reshape(-1, count)
            linked[:, :size] += found.reshape(turns, size, count)
        return linked


def coupling(
    centres: Array,
    radii: Array,
    highest: int,
    accuracy: float,
    kernel: Kernel,
    sign: int,
    labels: Array,
    inner: Inner,
    check_in: Callable[[], object] = lambda: None,
) -> Coupling:
    """`kernel` between turns of different `labels`. `sign` is −1 if it is antisymmetric."""
    needed = pair_orders(centres, radii, accuracy)
    order, apart = dense_order(needed, highest), labels[:, None] != labels
    far = _far_matrix(centres, radii, order, kernel, sign, apart & (needed <= order), check_in)
    rows, columns = np.nonzero(np.triu(apart & (needed > order)))
    wanted = needed[rows, columns]
    kept, near = np.minimum(wanted, highest), []
    for each in np.unique(kept).tolist():
        i, j, reach = rows[kept == each], columns[kept == each], wanted[kept == each]
        blocks = np.empty((len(i), 2 * each + 1, 2 * each + 1))
        # The trapezoidal rule takes harmonic m for count − m, so close pairs need more points.
        counts = 2 * each + 1 + np.minimum(4 * ((reach - each + 3) // 4), 2 * each + 11)
        counts[np.abs(centres[i] - centres[j]) < CLOSE * (radii[i] + radii[j])] = 0
        for count in np.unique(counts).tolist():
            own = counts == count
            rule = (count, None) if count else (2 * each + 25, inner)
            blocks[own] = _blocks(centres, radii, i[own], j[own], each, kernel, *rule)
            check_in()
        near.append(_both_ways(blocks, i, j, sign, len(centres)))
    return Coupling(far, order, tuple(near))


def _far_matrix(
    centres: Array,
    radii: Array,
    order: int,
    kernel: Kernel,
    sign: int,
    used: Array,
    check_in: Callable[[], object],
) -> Array:
    size = 2 * order + 1
    points = centres[:, None] + radii[:, None] * circle(size)
    matrix = np.zeros((len(centres), size, len(centres), size))
    rows, columns = np.nonzero(np.triu(used))
    step = VALUES_AT_ONCE // size**2 + 1
    for start in range(0, len(rows), step):
        i, j = rows[start : start + step], columns[start : start + step]
        # With the pairs along the last axis, numpy's inner loops are long.
        blocks = kernel(points[i].T.copy()[:, None], points[j].T.copy())
        matrix[i, :, j] = blocks.transpose(2, 0, 1)
        matrix[j, :, i] = sign * blocks.transpose(2, 1, 0)
        check_in()
    return matrix.reshape(points.size, -1)


def _blocks(
    centres: Array,
    radii: Array,
    i: Array,
    j: Array,
    order: int,
    kernel: Kernel,
    count: int,
    inner: Inner | None,
) -> Array:
    """The block of each pair. Evenly wound coils have the same few pairs over and over."""
    offset = centres[i] - centres[j]
    shape = np.column_stack([centres[i].real, offset.real, offset.imag, radii[i], radii[j]])
    key = np.round(shape / (1e-11 * radii.min()))
    _, first, same = np.unique(key, axis=0, return_index=True, return_inverse=True)
    blocks, weights = [], spread(order, count)
    for part in np.array_split(first, 1 + len(first) * count**2 // VALUES_AT_ONCE):
        left, right = i[part], j[part]
        offsets, currents = inner(right) if inner else (circle(count), weights)
        x = centres[left, None] + radii[left, None] * circle(count)
        y = centres[right, None] + radii[right, None] * offsets
        blocks.append(
            weights.T @ kernel(x[:, :, None], y[:, None]) @ currents[..., : 2 * order + 1]
        )
    return np.concatenate(blocks)[same.ravel()]


def _both_ways(blocks: Array, i: Array, j: Array, sign: int, turns: int) -> sparse.bsr_array:
    rows, columns = np.concatenate([i, j]), np.concatenate([j, i])
    order = np.argsort(rows, kind="stable")
    data = np.concatenate([blocks, sign * blocks.swapaxes(1, 2)])[order]
    starts = np.searchsorted(rows[order], np.arange(turns + 1))
    return sparse.bsr_array((data, columns[order], starts), shape=[turns * data.shape[1]] * 2)
