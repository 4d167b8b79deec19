"""Curved edges as power series, and the map that bends straight triangles onto them."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import polynomial

from ...constants import Array
from .edges import Edges


def restricted(series: Array, start: Array, width: Array) -> Array:
    """The power series of x(start + width · t), from those of x(t), along the last axis."""
    shifted = series.copy()
    for lowest in range(series.shape[-1] - 1):  # Horner's scheme, once for each derivative
        for k in range(series.shape[-1] - 2, lowest - 1, -1):
            shifted[..., k] += start * shifted[..., k + 1]
    return shifted * np.asarray(width)[..., None] ** np.arange(series.shape[-1])


def edge_series(edges: Edges) -> Array:
    return restricted(edges.curves.series[edges.curve], edges.span[:, 0], np.diff(edges.span)[:, 0])


def piece_series(whole: Array, ends: Array, pieces: Array) -> Array:
    """The parts of the edges' series between the points `pieces` on their chords."""
    series = np.zeros_like(whole)
    series[:, 0], series[:, 1] = pieces[:, 0], pieces[:, 1] - pieces[:, 0]
    if (curved := whole[:, 2:].any(axis=1)).any():
        chord = np.diff(ends[curved])[:, 0]
        start, width = (series[curved, 0] - ends[curved, 0]) / chord, series[curved, 1] / chord
        series[curved] = restricted(whole[curved], start.real, width.real)
    return series


def bulges_of(whole: Array, marks: dict[tuple[int, int], int], triangles: Array) -> Array:
    forward = -np.cumsum(whole[:, :1:-1], axis=1)[:, ::-1]
    bulges = np.zeros((len(triangles), 3, forward.shape[1]), complex)
    if forward.size:
        backward = restricted(forward, np.ones(len(whole)), -np.ones(len(whole)))
        for n, corners in enumerate(triangles.tolist()):
            for k, side in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
                if side in marks:
                    bulges[n, k] = forward[marks[side]]
                elif side[::-1] in marks:
                    bulges[n, k] = backward[marks[side[::-1]]]
    return bulges


def bend(corners: Array, bulges: Array, x: Array, moves: list[Array]) -> list[Array]:
    """The shift of each point x of a parent, and how it changes over each of `moves`.

    A side from corner a to b adds λa λb q((1 + λb − λa)/2), with λ the barycentric coordinates.
    That is the curve's offset on the side itself, and nothing on the other two.
    """
    following, opposite = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    across = (opposite - following).conj()
    across /= ((corners - following) * across).imag
    a = ((x[:, None] - following) * across).imag
    b = np.roll(a, -1, axis=1)
    series = np.moveaxis(bulges, -1, 0)
    q, slope = (
        polynomial.polyval((1 + b - a) / 2, each, tensor=False)
        for each in (series, polynomial.polyder(series))
    )
    shifts = [np.sum(a * b * q, axis=1)]
    for move in moves:
        da = (move[:, None] * across).imag
        db = np.roll(da, -1, axis=1)
        shifts.append(np.sum((da * b + a * db) * q + a * b * slope * (db - da) / 2, axis=1))
    return shifts
