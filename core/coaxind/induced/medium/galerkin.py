"""The boundary integrals between all pairs of panels, in Legendre's polynomials along each."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from ...constants import Array
from ...kernels.ring_layers import galerkin_kernels
from ..mesh.bending import restricted
from ..mesh.triangulation import grazing
from .pair_rules import Counts, PairRule, pair_rule
from .panels import (
    APART,
    FAR,
    TILE,
    bulge_of,
    distance_to,
    legendre,
    legendre_rule,
    length_of,
    points_on,
    powers,
)

MOST_PIECES = 100_000

Pieces = dict[tuple[str, int, int], list[Array]]
"""For each rule, rows of (pair, start and signed width of t on its first panel, the same on its
second)."""


def galerkin_matrices(
    series: Array, ends: Array, order: int, digits: float, check_in: Callable[[], object]
) -> tuple[Array, Counts]:
    """∬ Pᵢ(u) kernel Pⱼ(v) du dv as (3, panels, order + 1, panels, order + 1), for the kernels G,
    G₀ and the dipoles' flux; and the counts of points that were used.

    ends: (panels, 2), the vertices by which panels touch. digits: wanted of the energy.
    """
    count, lengths = len(series), length_of(series)
    apart = np.minimum(*(distance_to(x[:, None], series) for x in (series[:, 0], series.sum(1))))
    apart -= np.reshape(bulge_of(series), (-1, 1))
    i, j = np.nonzero(
        np.triu(np.minimum(apart, apart.T) < FAR * np.maximum.outer(lengths, lengths))
    )
    pieces = _pieces(series, ends, i, j)
    # Across a narrow gap or a thin wall the integrals cancel to gap/length of their size. `digits`
    # allows for a sixteenth, as between the sides of any body.
    narrowest = max((depth for kind, depth, _ in pieces if kind == "facing"), default=0)
    counts = Counts.reaching(order, min(digits + max(narrowest - 4, 0) * math.log10(2), 12.5))

    near = np.zeros((len(i), 4, order + 1, order + 1))
    for key, listed in pieces.items():
        rule, rows = pair_rule(*key, counts), np.concatenate(listed)
        pair = rows[:, 0].astype(int)
        values = _integrated(series[i[pair]], series[j[pair]], rows[:, 1:], rule, key[0], check_in)
        to_pairs = (np.ones(len(pair)), (pair, np.arange(len(pair))))
        summing = sparse.csr_array(to_pairs, shape=(len(i), len(pair)))
        near += (summing @ values.reshape(len(pair), -1)).reshape(near.shape)
    own = near[i == j]  # only u > v was integrated
    near[i == j] = own + own[:, [0, 1, 3, 2]].swapaxes(2, 3)

    matrices = np.empty((3, count, order + 1, count, order + 1))
    _fill_far(matrices, series, counts, check_in)
    matrices[:, i, :, j] = near[:, [0, 1, 3]]
    matrices[:, j, :, i] = near[:, :3].swapaxes(2, 3)
    return matrices, counts


def _fill_far(
    matrices: Array, series: Array, counts: Counts, check_in: Callable[[], object]
) -> None:
    t, weights = legendre_rule(counts.far, counts.order)
    x, tangent = points_on(series, t)
    r, z, tangent = x.real.ravel(), x.imag.ravel(), tangent.ravel()
    top, total = 0, len(series)
    while top < total:
        bottom = min(total, top + max(1, TILE // (len(t) ** 2 * (total - top))))
        rows, columns = (slice(top * len(t), bottom * len(t)), None), slice(top * len(t), None)
        offsets = r[rows] - r[columns], z[rows] - z[columns]
        values = galerkin_kernels(r[rows], r[columns], *offsets, tangent[rows], tangent[columns])
        values = weights.T @ values.reshape(4, bottom - top, len(t), -1)
        block = (values.reshape(-1, len(t)) @ weights).reshape(*values.shape[:3], total - top, -1)
        matrices[:, top:, :, top:bottom] = block[:3].transpose(0, 3, 4, 1, 2)
        matrices[:2, top:bottom, :, top:], matrices[2, top:bottom, :, top:] = block[:2], block[3]
        top = bottom
        check_in()


def _integrated(
    first: Array,
    second: Array,
    spans: Array,
    rule: PairRule,
    kind: str,
    check_in: Callable[[], object],
) -> Array:
    """(pieces, 4, order + 1, order + 1), in the polynomials of the whole panels."""
    a, da, b, db = spans.T
    x, y = restricted(first, a, da), restricted(second, b, db)
    between, terms = x - y, x.shape[1]
    if kind == "corner":
        between[:, 0] = 0
    (at_u, slope_u), (at_v, slope_v) = powers(rule.u, terms), powers(rule.v, terms)
    # uᵏ − vᵏ with u − v taken out, so that points close together keep their distance's digits.
    apart = [rule.difference * np.sum(at_u[:k] * at_v[:k][::-1], axis=0) for k in range(terms)]
    offsets, basis = np.hstack([between, y]), np.vstack([at_u, apart])
    if terms == 2:
        slope_u, slope_v = slope_u[:, :1], slope_v[:, :1]
    size, step = math.isqrt(rule.moments.shape[1]), max(1, TILE // len(rule.u))
    local = np.empty((4, len(x), size * size))
    for start in range(0, len(x), step):
        part = slice(start, start + step)
        local[:, part] = (
            galerkin_kernels(
                x[part].real @ at_u,
                y[part].real @ at_v,
                np.ascontiguousarray(offsets[part].real) @ basis,
                np.ascontiguousarray(offsets[part].imag) @ basis,
                x[part] / da[part, None] @ slope_u,
                y[part] / db[part, None] @ slope_v,
            )
            @ rule.moments
        )
        check_in()
    t, weights = legendre_rule(size, size - 1)
    expand = weights.T * (2 * np.arange(size) + 1)[:, None]
    left, right = (
        np.abs(width)[:, None, None]
        * expand
        @ legendre(low[:, None] + width[:, None] * t, size - 1)
        for low, width in ((a, da), (b, db))
    )
    return (left.swapaxes(1, 2) @ local.reshape(4, -1, size, size) @ right).swapaxes(0, 1)


def _pieces(series: Array, ends: Array, i: Array, j: Array) -> Pieces:
    """Cut each near pair of panels into pairs of pieces that one of the rules can take."""
    pieces: Pieces = {}

    def add(kind: str, rows: Array, scale: Array | float = 1.0, angle: Array | float = 1.0) -> None:
        depths = np.ceil(
            -np.log2(np.clip(np.broadcast_arrays(scale, angle, rows[:, 0])[:2], 1e-12, 1))
        )
        keys = (depths[0] * 64 + depths[1]).astype(int)
        for key in np.unique(keys).tolist():
            pieces.setdefault((kind, key // 64, key % 64), []).append(rows[keys == key])

    rows = np.column_stack([np.arange(len(i)), np.tile([0.0, 1.0, 0.0, 1.0], (len(i), 1))])
    lengths, radii = length_of(series), np.column_stack([series[:, 0], series.sum(axis=1)]).real
    on_axis = radii.min(axis=1) < 1e-9 * lengths
    # The ring's far side is a second singularity, a diameter away.
    diameter = np.where(on_axis, np.inf, 2 * radii.min(axis=1))
    same = i == j
    rows[same & on_axis[i] & (radii[i, 1] < radii[i, 0]), 1:] = 1, -1, 1, -1
    add("axis", rows[same & on_axis[i]], 0.25)
    add("self", rows[same & ~on_axis[i]], _coarsely(diameter / lengths)[i[same & ~on_axis[i]]])

    shared = (ends[i, :, None] == ends[j, None]).reshape(-1, 4)
    touching = shared.any(axis=1) & ~same
    corner, (p, q) = rows[touching], (i[touching], j[touching])
    start = np.column_stack(np.divmod(shared[touching].argmax(axis=1), 2))
    both = np.column_stack([lengths[p], lengths[q]])
    corner[:, 1::2], corner[:, 2::2] = start, 1 - 2 * start
    slopes = [restricted(series[k], *corner[:, n : n + 2].T)[:, 1] for k, n in ((p, 1), (q, 3))]
    angle = np.abs(np.angle(slopes[0] / slopes[1]))
    share = both.min(axis=1, keepdims=True) / both
    share[share > np.where(angle < 1, 1 - angle / 4, 0.6)[:, None]] = 1
    corner[:, 2::2] *= share
    nearest = np.minimum(diameter[p], diameter[q]) / both.min(axis=1)
    add("corner", corner, _coarsely(nearest), np.minimum(angle, 1.0))
    rest = corner.copy()  # of the longer panel, beyond the length of the shorter
    rest[:, 1::2] += np.where(share < 1, corner[:, 2::2], 0)
    rest[:, 2::2] *= np.where(share < 1, 1 / share - 1, 1)

    rows = np.vstack([rows[~same & ~touching], rest[(share < 1).any(axis=1)]])
    for _ in range(90):
        if not len(rows):
            return pieces
        if len(rows) > MOST_PIECES:
            break
        pair = rows[:, 0].astype(int)
        x = restricted(series[i[pair]], *rows[:, 1:3].T)
        y = restricted(series[j[pair]], *rows[:, 3:].T)
        sizes = np.column_stack([length_of(x), length_of(y)])
        distance = np.minimum(_distance(x, y), _distance(y, x))
        done = distance >= APART * sizes.max(axis=1)
        add("apart", rows[done])
        gap, backward = _facing(x, y)
        facing = ~done & (gap > 0)
        turned = facing & backward
        rows[turned, 3], rows[turned, 4] = rows[turned, 3] + rows[turned, 4], -rows[turned, 4]
        add("facing", rows[facing], gap[facing])
        rows, longer = rows[~done & ~facing], 1 + 2 * sizes[~done & ~facing].argmax(axis=1)
        every = np.arange(len(rows))
        rows[every, longer + 1] /= 2
        halves = rows.copy()
        halves[every, longer] += halves[every, longer + 1]
        rows = np.vstack([rows, halves])
    raise grazing(complex(x[-1, 0]))


def _coarsely(scale: Array) -> Array:
    """In powers of four and at most a quarter, so that few rules serve all panels."""
    return 4.0 ** np.floor(np.log2(np.minimum(scale, 0.25)) / 2)


def _distance(x: Array, y: Array) -> Array:
    return np.minimum(distance_to(x[:, 0], y), distance_to(x.sum(axis=1), y)) - bulge_of(x)


def _facing(x: Array, y: Array) -> tuple[Array, Array]:
    """The gap over the length where it is narrow and even, or else 0; and if y runs backward."""
    t = np.array([0.0, 0.25, 0.5, 0.75, 1.0])
    (first, slope), (second, _) = points_on(x, t), points_on(y, t)
    backward = ((second[:, -1] - second[:, 0]) * slope[:, 2].conj()).real < 0
    offset = (first - np.where(backward[:, None], second[:, ::-1], second)) / slope
    gap = np.abs(offset[:, 2].imag)
    even = np.abs(offset - offset[:, 2:3]).max(axis=1) <= gap / 3
    opposite = np.abs(offset[:, 2].real) <= 1.5 * gap
    return np.where(even & opposite & (gap < 0.12), gap, 0), backward
