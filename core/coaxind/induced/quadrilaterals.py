"""Rings as convex quadrilaterals that are small beside their radius. Points are r + iz."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..geometry.outline import Outline, is_small_convex
from ..geometry.section import PolygonSection
from ..geometry.trapezoids import compact_trapezoids


@dataclass(frozen=True)
class Quadrilaterals:
    """corners: (4, n), anticlockwise; a triangle repeats one. ring: of each; it never decreases.
    points, weights: (4, n), a Gauss rule for the mean over each.
    """

    corners: Array
    ring: Array
    area: Array
    points: Array
    weights: Array
    centre: Array
    reach: Array


def quadrilaterals(rings: Sequence[PolygonSection], most: int) -> Quadrilaterals | None:
    """None if there would be more than `most`, as for rings much longer than their radius."""
    pieces = [_convex_pieces(ring) for ring in rings]
    ring = np.repeat(np.arange(len(rings)), list(map(len, pieces)))
    corners = (np.array([piece for each in pieces for piece in each]) @ [1, 1j]).T
    _, outermost, _, _ = np.array([each.bounds for each in rings]).T
    # The flatter the rings, the smaller the differences between neighbours that must be right.
    # Flat ones share one limit, so that the rings of a stack are halved alike and err alike.
    flat = flatness(rings)
    longest = 1.2 * outermost * np.where(flat < 0.03, max(flat.min(), 1e-3), flat) ** 0.2
    while True:
        a, b, c, d = corners
        along, across = np.abs([b - a, c - d]).max(axis=0), np.abs([d - a, c - b]).max(axis=0)
        long = np.maximum(along, across) > longest[ring]
        if not long.any():
            break
        if len(ring) + long.sum() > most:
            return None
        a, b, c, d = np.where(along >= across, corners, np.roll(corners, 1, axis=0))[:, long]
        low, high = (a + b) / 2, (c + d) / 2
        corners = np.hstack([corners[:, ~long], [a, low, high, d], [low, b, c, high]])
        ring = np.concatenate([ring[~long], ring[long], ring[long]])
    a, b, c, d = corners
    area = ((c - a).conj() * (d - b)).imag / 2
    order = np.argsort(ring, kind="stable")
    order = order[area[order] > 1e-7 * np.bincount(ring, area)[ring[order]]]
    return _with_rule(corners[:, order], ring[order], area[order])


def flatness(rings: Sequence[PolygonSection]) -> Array:
    """About each ring's thickness over its width."""
    r0, r1, z0, z1 = np.array([ring.bounds for ring in rings]).T
    return np.array([ring.area for ring in rings]) / ((r1 - r0) ** 2 + (z1 - z0) ** 2)


def _with_rule(corners: Array, ring: Array, area: Array) -> Quadrilaterals:
    a, b, c, d = corners
    x, y = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])[:, :, None] / np.sqrt(3)
    u, v, twist = ((b - a) + (c - d)) / 4, ((d - a) + (c - b)) / 4, ((a - b) + (c - d)) / 4
    points = corners.mean(axis=0) + x * u + y * v + x * y * twist
    weights = ((u + y * twist).conj() * (v + x * twist)).imag / area
    centre = np.sum(weights * points, axis=0)
    reach = np.abs(corners - centre).max(axis=0)
    return Quadrilaterals(corners, ring, area, points, weights, centre, reach)


def _convex_pieces(ring: PolygonSection) -> Sequence[Outline]:
    outline = ring.outline
    if not ring.holes:
        if is_small_convex(outline):
            return [(*outline, outline[-1])[:4]]
        if fan := _fan(outline):
            return fan
    return compact_trapezoids([outline, *ring.holes])


def _fan(outline: Outline) -> list[Outline]:
    """Quadrilaterals round one corner, if some corner makes them all convex."""
    for start in range(len(outline)) if len(outline) <= 6 else ():
        turned = outline[start:] + outline[:start]
        fan = [(turned[0], *turned[n : n + 3]) for n in range(1, len(turned) - 1, 2)]
        if all(map(is_small_convex, fan)):
            return [(*piece, piece[-1])[:4] for piece in fan]
    return []
