"""The outlines cut into edges, which shrink toward corners and face each other across gaps."""

from __future__ import annotations

import numpy as np

from ...constants import Array
from .curves import Curves

ELLIPSE = 1.5
"""A feature is too near an edge if its distances to the two ends sum to less than this many
lengths. Outside that ellipse, each degree of a polynomial on the edge gains a factor of 2.6."""
LENS = 0.3
"""A vertex faces an edge if it is nearer than this part of the way to either end."""


class Edges:
    """points: r + iz. ends: (edges, 2), into `points`. span: (edges, 2), the t of each `curve`."""

    def __init__(self, curves: Curves) -> None:
        self.curves = curves
        self.points, ends = np.unique(curves.ends.ravel(), return_inverse=True)
        self.ends = ends.reshape(-1, 2)
        self.curve = np.arange(len(self.ends))
        self.span = np.tile([0.0, 1.0], (len(self.ends), 1))

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def lengths(self) -> Array:
        return np.abs(np.diff(self.points[self.ends])[:, 0])

    @property
    def on_axis(self) -> Array:
        return ~self.points.real[self.ends].any(axis=1)

    def at(self, which: Array, fraction: Array | float, derivative: int = 0) -> Array:
        start, end = self.span[which].T
        values = self.curves.at(self.curve[which], start + fraction * (end - start), derivative)
        return values * (end - start) ** derivative

    def split(self, which: Array, fraction: Array | float = 0.5) -> None:
        new = len(self.points) + np.arange(len(which))
        start, end = self.span[which].T
        t = start + fraction * (end - start)
        self.points = np.append(self.points, self.curves.at(self.curve[which], t))
        self.ends = np.vstack([self.ends, np.column_stack([new, self.ends[which, 1]])])
        self.span = np.vstack([self.span, np.column_stack([t, end])])
        self.curve = np.append(self.curve, self.curve[which])
        self.ends[which, 1], self.span[which, 1] = new, t

    def shrink_toward(self, features: Array, sizes: Array, most: int) -> None:
        """Split until no feature is in an edge's ellipse, or the edge is down to its size."""
        active = np.arange(len(self))
        while len(active) and len(self) < most:
            a, b = self.points[self.ends[active]].T
            length = np.abs(b - a)
            i, j = _within((a + b) / 2, ELLIPSE / 2 * length, features)
            local = (features[j] - a[i]) / (b - a)[i]
            first, second = np.abs(local), np.abs(local - 1)
            near = (first + second < ELLIPSE) & (np.minimum(first, second) > 1e-7)
            near &= length[i] > sizes[j]
            chosen = _least_of_each(i, first + second, near)
            local, active, count = local[chosen], active[i[chosen]], len(self)
            on_edge = (np.abs(local.imag) < 1e-7) & (np.abs(local.real - 0.5) < 0.5)
            self.split(active, np.where(on_edge, local.real, local.real.clip(0.25, 0.75)))
            active = np.append(active, np.arange(count, len(self)))

    def match(self, most: int) -> None:
        """Give each vertex that faces an edge across a thin wall or gap a partner on that edge.

        Triangles between staggered vertices would be nearly flat, and across a narrow gap the two
        sides could not take the same flux.
        """
        bent = self.curves.bent.any()
        while len(self) < most:
            a, b = self.points[self.ends].T
            i, j = _within((a + b) / 2, 0.499 * np.abs(b - a), self.points)
            local = (self.points[j] - a[i]) / (b - a)[i]
            for _ in range(3 * bent):  # Newton's steps to the foot on the true curve
                t = local.real.clip(0, 1)
                local = t + (self.points[j] - self.at(i, t)) / self.at(i, t, 1)
            room = np.minimum(local.real, 1 - local.real)
            facing = np.abs(local.imag) < LENS * room
            chosen = _least_of_each(i, np.abs(local.imag) / np.maximum(room, 1e-300), facing)
            if not len(chosen):
                return
            self.split(i[chosen], local.real[chosen])


def _within(centres: Array, radii: Array, points: Array) -> tuple[Array, Array]:
    """The pairs (circle, point) in which the point lies inside."""
    step = max(1, 500_000 // max(len(points), 1))
    pairs = [
        np.argwhere(np.abs(centres[n : n + step, None] - points) < radii[n : n + step, None])
        + [n, 0]
        for n in range(0, len(centres), step)
    ]
    circle, point = np.concatenate(pairs).T
    return circle, point


def _least_of_each(groups: Array, values: Array, allowed: Array) -> Array:
    """The index of the least allowed value in each group."""
    order = np.flatnonzero(allowed)
    order = order[np.lexsort((values[order], groups[order]))]
    return order[np.diff(groups[order], prepend=-1) > 0]
