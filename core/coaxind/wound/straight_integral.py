"""Neumann's integral ∬ dl·dl′/D where one side is straight wire: a lead or a step."""

from __future__ import annotations

import numpy as np

from ..constants import Array
from .curves import Legs, Straights, elements, even_panels

_VALUES_AT_ONCE = 200_000


def with_straights(curve: Legs | Straights, straights: Straights, distance: float) -> float:
    """The integral [m] between `curve` and `straights`, in one frame. They may be the same.

    distance: the geometric mean distance [m] of the wire's section from itself.
    """
    if not len(curve) or not len(straights):
        return 0.0
    own, lengths = curve is straights, straights.lengths
    total = float(np.sum(2 * lengths * (np.log(2 * lengths / distance) - 1))) if own else 0.0
    counts = curve.span / (np.pi / 2) if isinstance(curve, Legs) else np.ones(len(curve))
    panels, order = even_panels(counts), 5
    block = max(1, _VALUES_AT_ONCE // (order * len(straights)))
    while len(panels[0]):
        # Panels that are long beside their distance from a straight are halved, and come again.
        (piece, start, width), panels = zip(*((x[:block], x[block:]) for x in panels), strict=True)
        itself = (piece[:, None] == np.arange(len(straights))) & own
        middle, tangent = curve.at(piece, start + width / 2)
        room = np.where(itself, np.inf, _distances(middle, straights)).min(axis=1)
        long = np.linalg.norm(tangent, axis=1) * width > np.maximum(room, distance / 20)
        points, steps = elements(curve, (piece[~long], start[~long], width[~long]), order)
        values = _potentials(points, straights) * (steps @ straights.steps.T)
        total += float(np.sum(values, where=~itself[~long].repeat(order, axis=0)))
        piece, start, half = piece[long], start[long], width[long] / 2
        panels = (
            np.concatenate([piece, piece, panels[0]]),
            np.concatenate([start, start + half, panels[1]]),
            np.concatenate([half, half, panels[2]]),
        )
    return total


def _distances(points: Array, straights: Straights) -> Array:
    offsets, steps = points[:, None] - straights.ends[:, 0], straights.steps
    part = (np.sum(offsets * steps, axis=2) / straights.lengths**2).clip(0, 1)
    return np.linalg.norm(offsets - part[..., None] * steps, axis=2)


def _potentials(points: Array, straights: Straights) -> Array:
    """The mean of 1/D along each straight, (points, straights)."""
    both = np.linalg.norm(points[:, None, None] - straights.ends, axis=3).sum(axis=2)
    lengths = straights.lengths
    return np.log1p(2 * lengths / np.maximum(both - lengths, 1e-15 * lengths)) / lengths
