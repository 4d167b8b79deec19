"""The edges of cells, straight or half circles, and a rule along them graded to a singularity."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..geometry.rules import gauss

ORDERS = np.array([*range(2, 24), *range(24, 64, 4), *range(64, 128, 16), *range(128, 289, 32)])
CLEARANCE = 1.3  # below both π/2, for a singularity beside the edge, and 2 ln 2, for one beyond it


class Edges(NamedTuple):
    """The cell lies to their left. A position s along one runs from −half to +half."""

    row: Array  # its cell
    middle: Array  # from the cell's centre
    direction: Array  # at the middle
    half: Array
    curvature: Array
    clearance: Array  # how far singularities stay from it, for `graded_rule`

    def take(self, which: Array) -> Edges:
        return Edges(*(column[which] for column in self))

    def at(self, s: Array) -> tuple[Array, Array]:
        """The point at `s`, from the cell's centre, and the direction there."""
        chord, direction = advance(self.direction, self.curvature, s)
        return self.middle + chord, direction

    def position_of(self, point: Array) -> Array:
        """The complex s at which the edge, continued, would reach `point`."""
        s = (point - self.middle) * self.direction.conj()
        if self.curvature.any():
            bend = np.where(self.curvature == 0, 1, self.curvature)
            s = np.where(self.curvature == 0, s, np.log(1 + 1j * bend * s + 1e-30) / (1j * bend))
        return s

    def capped(self, gap: Array) -> Array:
        """`gap`, but no more than the scale on which an arc's own sines and cosines grow."""
        return np.minimum(gap, np.where(self.curvature == 0, np.inf, self.half / 4))


def edges_of(cells: Cells) -> Edges:
    """Up to four edges for each cell; a sheet is its own one edge."""
    corners = cells.corners(cells.centre).T
    side = (corners[:, [1, 2, 3, 0]] - corners) / 2
    middle, half, curvature = corners + side, np.abs(side), np.zeros(side.shape)
    half[cells.is_sheet, 1:] = 0
    clearance = np.full(len(cells), CLEARANCE)
    if (is_round := cells.radius > 0).any():
        outer, inner = cells.radius[is_round], cells.bore[is_round]
        radius = np.stack([outer, outer, inner, inner], axis=1)
        middle[is_round] = radius * [1j, -1j, 1j, -1j]
        half[is_round] = radius * (np.pi / 2)
        side[is_round] = half[is_round] * [-1, 1, 1, -1]
        curvature[is_round] = [1, 1, -1, -1] / np.where(radius > 0, radius, 1)
        # The arc of a fat ring bends towards the field point's image beyond the axis.
        slimness = np.log(cells.centre.real[is_round] / outer)
        clearance[is_round] = np.minimum(0.3 * (1 + slimness), CLEARANCE)
    real = half > 0
    row = np.nonzero(real)[0]
    return Edges(
        row, middle[real], side[real] / half[real], half[real], curvature[real], clearance[row]
    )


def advance(direction: Array, curvature: Array, s: Array) -> tuple[Array, Array]:
    """The chord of an arc of length `s`, and the direction at its end."""
    if not curvature.any():
        return direction * s, direction
    angle = curvature * s / 2
    turn = np.cos(angle) + 1j * np.sin(angle)
    direction = direction * turn
    return direction * (s * np.sinc(angle / np.pi)), direction * turn


def graded_rule(
    length: Array, gap: Array, second_gap: Array, clearance: Array, digits: Array
) -> tuple[Array, Array, Array]:
    """Points on intervals 0…length, for a function that is singular `gap` away from 0.

    Returns the count on each interval, then all the points and their weights. The rule is Gauss's
    in u, where s = gap·sinh u. That holds the singularity clear of the range of u at any gap, and
    the count for an error of e^−digits follows from its Bernstein ellipse, or from that of a
    second singularity `second_gap` to the side.
    """
    span = np.arcsinh(length / gap).clip(1e-30)
    second = np.arcsinh(second_gap / gap)
    detour = np.sqrt(second**2 + np.pi**2 / 4) + np.sqrt((span - second) ** 2 + np.pi**2 / 4)
    needed = digits / (2 * np.arccosh(np.minimum(span + clearance, detour) / span)) + 1
    rule = np.searchsorted(ORDERS[:-1], needed)
    count = ORDERS[rule]
    entry = np.repeat(np.cumsum(ORDERS)[rule] - np.cumsum(count), count)
    entry += np.arange(len(entry))
    nodes, weights = _gauss_table(int(rule.max(initial=0)) + 1)
    span, gap = np.repeat(span, count), np.repeat(gap, count)
    sinh = np.sinh(nodes[entry] * span)
    return count, gap * sinh, weights[entry] * span * gap * np.sqrt(1 + sinh * sinh)


@cache
def _gauss_table(rules: int) -> tuple[Array, Array]:
    """The first few rules of `ORDERS` on 0…1, end to end."""
    nodes, weights = zip(*map(gauss, ORDERS[:rules].tolist()), strict=True)
    return (np.concatenate(nodes) + 1) / 2, np.concatenate(weights)
