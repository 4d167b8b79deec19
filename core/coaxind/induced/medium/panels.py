"""Panels: the curved pieces of a boundary, each a power series x(t) = r + iz for t = 0…1."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander

from ...constants import Array
from ..mesh.bending import restricted
from .shape_functions import unit_gauss

APART = 0.7
"""The distance, in panel lengths, from which each Gauss point cuts the error tenfold."""
FAR = 1.5
"""The distance from which each cuts it fortyfold."""
TILE = 12_000
"""Kernel values computed at a time, so that their temporaries stay in the cache."""


def legendre(t: Array, order: int) -> Array:
    """P₀…P_order on 0…1, along a new last axis."""
    return legvander(2 * t - 1, order)


@cache
def legendre_rule(count: int, order: int) -> tuple[Array, Array]:
    """Gauss's nodes, and the weights (count, order + 1) that give ∫ f Pₖ dt."""
    t, weights = unit_gauss(count)
    return t, weights[:, None] * legendre(t, order)


def powers(t: Array, terms: int) -> tuple[Array, Array]:
    """(terms, points): series times the first give x at `t`, and times the second dx/dt."""
    k = np.arange(terms)[:, None]
    return t**k, k * t ** np.maximum(k - 1, 0)


def points_on(series: Array, t: Array) -> tuple[Array, Array]:
    """x and dx/dt, each (panels, points)."""
    values, slopes = powers(t, series.shape[1])
    return series @ values, series @ slopes


def distance_to(points: Array, series: Array) -> Array:
    """At most the distance from each point to its panel: that to the chord, less the bulge."""
    chord = series[..., 1:].sum(axis=-1)
    local = (points - series[..., 0]) / chord
    return np.abs((local - local.real.clip(0, 1)) * chord) - bulge_of(series)


def bulge_of(series: Array) -> Array | float:
    if series.shape[-1] == 2:
        return 0.0
    t = np.array([0.25, 0.5, 0.75])
    return 1.2 * np.abs(series[..., 2:] @ (powers(t, series.shape[-1])[0][2:] - t)).max(axis=-1)


def length_of(series: Array) -> Array:
    return np.abs(series[..., 1:].sum(axis=-1))


def seen_from(
    series: Array, points: Array, kernels: Callable[..., Array], order: int, count: int
) -> Iterator[tuple[slice, Array]]:
    """∫ kernel · Pₖ dt over each panel from each point, as (kernels, points, panels, order + 1).

    The points come in blocks. A panel is halved toward a point until Gauss's rule of `count`
    nodes holds, so a point may be as near as it likes.
    """
    t, weights = legendre_rule(count, order)
    y, tangent = points_on(series, t)
    step = max(1, 20 * TILE // y.size)
    for start in range(0, len(points), step):
        block = points[start : start + step]
        result = np.concatenate(
            [
                _at(kernels, block[n : n + step // 20 + 1, None, None], y, tangent) @ weights
                for n in range(0, len(block), step // 20 + 1)
            ],
            axis=1,
        )
        point, panel = np.nonzero(distance_to(block[:, None], series) < APART * length_of(series))
        result[:, point, panel] = 0
        point, panel, low, width = _halved_toward(block, series, point, panel)
        for n in range(0, len(point), TILE // count):
            part = slice(n, n + TILE // count)
            piece = restricted(series[panel[part]], low[part], width[part])
            # The pieces are placed about the point, where the tiniest still have their digits.
            radius = block[point[part], None].real
            piece[:, 0] -= block[point[part]]
            offset, slope = points_on(piece, t)
            values = kernels(
                radius, radius + offset.real, -offset.real, -offset.imag, slope / width[part, None]
            )
            basis = legendre(low[part, None] + width[part, None] * t, order)
            moments = np.einsum("kpt,ptn->kpn", values * (width[part, None] * weights[:, 0]), basis)
            np.add.at(np.moveaxis(result, 0, 2), (point[part], panel[part]), moments.swapaxes(0, 1))
        yield slice(start, start + step), result


def _at(kernels: Callable[..., Array], x: Array, y: Array, tangent: Array) -> Array:
    return kernels(x.real, y.real, x.real - y.real, x.imag - y.imag, tangent)


def _halved_toward(points: Array, series: Array, point: Array, panel: Array) -> list[Array]:
    """(point, panel, start, width) of pieces that are each far enough from their point."""
    low, width = np.zeros(len(point)), np.ones(len(point))
    done = [(point[:0], panel[:0], low[:0], width[:0])]
    for _ in range(34):  # what is left is 1e-10 of a panel, around a point that lies on it
        if not len(point):
            break
        point, panel, width = np.tile(point, 2), np.tile(panel, 2), np.tile(width / 2, 2)
        low = np.append(low, low + width[: len(low)])
        piece = restricted(series[panel], low, width)
        near = distance_to(points[point], piece) < APART * length_of(piece)
        done.append((point[~near], panel[~near], low[~near], width[~near]))
        point, panel, low, width = point[near], panel[near], low[near], width[near]
    return [np.concatenate(each) for each in zip(*done, strict=True)]
