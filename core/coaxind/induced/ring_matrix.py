"""The inductances among the rings of solids, by one rule for all pairs.

Eddy currents follow small differences between stacked rings, and the general method must bound
each entry very tightly to get those right. Here every pair takes the same Gauss points, and close
ones have the logarithm put right in closed form. The error then varies smoothly from ring to
ring, drops out of the differences, and falls as the rings are refined.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..constants import MU0, Array, Progress
from ..geometry.section import PolygonSection
from ..kernels.filament import mutual_from_distances
from ..kernels.mean_distance import log_integral_of_areas
from ..parallel import Workers
from .quadrilaterals import Quadrilaterals, flatness, quadrilaterals

NEAR, FAR = 2.5, 4.5
"""The correction fades out between these distances, in units of a pair's size."""

PAIRS_AT_ONCE = 4000


def ring_matrix(rings: Sequence[PolygonSection], progress: Progress | None = None) -> Array | None:
    """M [H] of one turn each; None where the rings are too long or too thin for this method."""
    quads = quadrilaterals(rings, most=1000 + 5 * len(rings))
    if quads is None:
        return None
    count = len(quads.ring)
    borders = [0]
    while borders[-1] < count:
        borders.append(min(count, borders[-1] + 1 + PAIRS_AT_ONCE // (count - borders[-1])))
    allowed = 1e-3 * np.minimum(flatness(rings), 0.01)[quads.ring]
    half = np.zeros((len(rings),) * 2)
    blocks = list(map(slice, borders, borders[1:]))
    with Workers(progress) as workers:
        for first in range(0, len(blocks), 256):
            some = blocks[first : first + 256]
            batches = [some[n : n + 8] for n in range(0, len(some), 8)]
            work = partial(_rows, quads, allowed)
            for top, rows in workers.map(work, batches, len(some) / len(blocks)):
                half[top : top + len(rows), top:] += rows
    areas = np.bincount(quads.ring, quads.area)
    half /= np.outer(areas, areas)
    return half + half.T if np.isfinite(half).all() else None


def _rows(quads: Quadrilaterals, allowed: Array, blocks: list[slice]) -> tuple[int, Array]:
    """The first ring, and ∬∬ M from it on, over the upper triangle with half of the diagonal."""
    top, bottom = blocks[0].start, blocks[-1].stop
    mean = np.zeros((bottom - top, len(quads.ring) - top))
    for block in blocks:
        mean[block.start - top : block.stop - top, block.start - top :] = _gauss(quads, block)
    own, other = quads.reach[top:bottom, None], quads.reach[top:]
    distance = np.abs(quads.centre[top:bottom, None] - quads.centre[top:])
    fade = (FAR - distance / (np.maximum(own, other) + np.minimum(own, other) / 3)) / (FAR - NEAR)
    near = np.argwhere(np.triu(fade > 0))
    for i, j in (pairs.T for pairs in np.array_split(near, 1 + len(near) // 1500)):
        part = np.minimum(fade[i, j], 1)
        a, b = i + top, j + top
        missed = _mean_log(quads, a, b, np.maximum(allowed[a], allowed[b])) - _gauss_log(
            quads, a, b
        )
        mean[i, j] -= MU0 * missed * part**2 * (3 - 2 * part)
    mean = np.triu(mean) * np.outer(quads.area[top:bottom], quads.area[top:])
    mean[np.diag_indices(len(mean))] /= 2
    for axis, ring in enumerate((quads.ring[top:bottom], quads.ring[top:])):
        mean = np.add.reduceat(mean, np.flatnonzero(np.diff(ring, prepend=-1)), axis)
    return quads.ring[top], mean


def _squared_distance(p: Array, q: Array, product: Array) -> Array:
    """Kept from 0, alike in the filaments and in their logarithm, so that the two cancel."""
    return np.square(p.real - q.real) + np.square(p.imag - q.imag) + 1e-13 * product


def _gauss(quads: Quadrilaterals, block: slice) -> Array:
    p = quads.points[:, None, block, None]
    q = quads.points[None, :, None, block.start :]
    product = p.real * q.real
    near = _squared_distance(p, q, product)
    far = np.sqrt(4 * product + near)
    mutual = mutual_from_distances(product, np.sqrt(near, out=near), far, 1e-8)
    mutual = np.einsum("pqij,pi->qij", mutual, quads.weights[:, block])
    return np.einsum("qij,qj->ij", mutual, quads.weights[:, block.start :])


def _gauss_log(quads: Quadrilaterals, a: Array, b: Array) -> Array:
    p, q = quads.points[:, None, a], quads.points[None, :, b]
    values = (p.real + q.real) * np.log(_squared_distance(p, q, p.real * q.real))
    return np.einsum("pqn,pn,qn->n", values, quads.weights[:, a], quads.weights[:, b]) / 4


def _mean_log(quads: Quadrilaterals, a: Array, b: Array, allowed: Array) -> Array:
    """The mean of (r + r′)/2 · ln D; NaN where rounding would cost more than `allowed` of r."""
    p, q, areas = quads.corners[:, a], quads.corners[:, b], quads.area[a] * quads.area[b]
    size = np.abs(quads.centre[a] - quads.centre[b]) + quads.reach[a] + quads.reach[b]
    integral, apart = _over_corners(p, q, size)
    if (k := ~apart).any():
        origin, unit = quads.centre[a[k]], size[k]
        scaled = ((p[:, k] - origin) / unit, (q[:, k] - origin) / unit, origin.real / unit)
        integral[k] = log_integral_of_areas(*scaled) * unit**5
    cancelled = 0.1 * size**4 / areas / allowed
    rough = cancelled * np.finfo(float).eps > 1
    if (k := rough & apart).any():
        wide_p, wide_q = (corners[:, k].astype(np.clongdouble) for corners in (p, q))
        integral[k] = _over_corners(wide_p, wide_q, size[k])[0]
    integral[np.where(apart, cancelled * np.finfo(np.longdouble).eps > 1, rough)] = np.nan
    return integral / areas + (quads.centre[a] + quads.centre[b]).real / 2 * np.log(size)


def _over_corners(p: Array, q: Array, unit: Array) -> tuple[Array, Array]:
    """∬∬ (r + r′)/2 · ln(D/unit) over convex polygons, and whether they lie apart, as it needs.

    Astapkovich and Sadakov's mean distance, as a sum over pairs of corners.
    """
    (c, d), (e, f) = _corner_weights(p), _corner_weights(q)
    w = p[:, None] - q
    # Between convex bodies that lie apart, w never points against the line of their centres.
    turned = w * w.sum(axis=(0, 1)).conj()
    squared = (w.real**2 + w.imag**2) / unit**2
    log = np.empty_like(w)
    log.real = np.log(squared + 1e-100) / 2 - 25 / 12
    log.imag = angle = np.arctan2(turned.imag, turned.real) * (squared > 1e-18)
    fourth = np.square(np.square(w))
    fifth = fourth * w * (log - 1 / 5)
    fourth *= log
    fourth *= p.real[:, None] + q.real
    total = np.sum(c * (np.sum(fourth * e, 1) - np.sum(fifth * f, 1) / 5), 0)
    total += np.sum(d * np.sum(fifth * e, 1), 0) / 5
    spread = angle.max(axis=(0, 1)) - angle.min(axis=(0, 1))
    distinct = np.abs(p.sum(axis=0) - q.sum(axis=0)) > 1e-9 * unit
    return total.real / 48, distinct & (spread <= np.pi + 1e-6)


def _corner_weights(corners: Array) -> tuple[Array, Array]:
    edges = np.roll(corners, -1, axis=0) - corners
    edges[edges == 0] = 1
    leaving = edges.conj() / edges
    arriving = np.roll(leaving, 1, axis=0)
    c = 0.5j * (arriving - leaving)
    return c, -c * (1 + (arriving + leaving) / 2)
