"""Weak coupling: each body is one or two filaments that have its second moments.

Two filaments along the longer principal axis carry the difference of the principal variances.
What both directions share acts through ψ_rr + ψ_zz = ψ_r/r, so as a small shift in radius. This is
Lyle's method, for any shape. Its error is bounded by the Taylor series of `bounds`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..kernels.filament import mutual_from_squares


@dataclass(frozen=True)
class Outlines:
    """What a body looks like from afar. The last axis runs over bodies."""

    centroid: Array  # (2, bodies): r and z
    reach: Array  # the furthest that the body and its filaments lie from the centroid
    innermost: Array
    filaments: Array  # (2, 3, bodies): each one's radius, and its r and z from the centroid
    single: Array  # whether the two filaments coincide
    series: Array  # (5, bodies): the relative error is at most Σ seriesₖ·(unit/gap)ᵏ
    unit: float


def outlines_of(cells: Cells, owner: Array) -> Outlines:
    def total(of_cells: Array) -> Array:
        weighted = of_cells * cells.weight
        return np.bincount(owner, weighted.real) + 1j * np.bincount(owner, weighted.imag)

    centroid = total(cells.centroid)
    points, weights = cells.mean_rule(4)
    w = points + (cells.centre - centroid[owner])[:, None]
    square, norm = w * w, w.real**2 + w.imag**2
    stretch, variance, third, skew, fourth = (
        total(np.einsum("cp,cp->c", power, weights))
        for power in (square, norm, square * w, norm * w, norm * norm)
    )
    # With w = r + iz from the centroid, the mean of w² gives the longer axis and the two filaments.
    single = np.abs(stretch) < 1e-12 * variance.real
    arm = np.where(single, 0, np.sqrt(stretch))
    r, spread = centroid.real, np.abs(stretch)
    shift = np.maximum(variance.real - spread, 0) / (4 * r)
    offsets = shift + np.array([arm, -arm])
    radii = np.abs(r + offsets.real)  # M is even in r, so one beyond the axis is mirrored
    outward = np.where(r + offsets.real < 0, radii - r, offsets.real)

    reach = np.abs(arm) + shift
    corners = np.abs(cells.corners(centroid[owner])).max(axis=0)
    around = np.abs(cells.centre - centroid[owner]) + cells.radius
    np.maximum.at(reach, owner, np.where(cells.radius > 0, around, corners))

    # Bounds on what the filaments miss of the body's moments of order 2, 3 and 4. Each multiplies
    # a Taylor coefficient of r²·(M/r²), which splits over powers of r and the gap.
    m2 = shift**2
    m3 = 4 / np.pi * (np.abs(third) + np.abs(skew)) + 3 * shift * spread + shift**3
    m4 = fourth.real + (np.abs(arm) + shift) ** 4
    unit = float(np.sqrt(r.min() * r.max()))  # keeps the powers within single precision
    series = [
        m2 / r**2,
        (6 * m2 / r + 3 * m3 / r**2) / unit,
        (6 * m2 + 12 * m3 / r + 6 * m4 / r**2) / unit**2,
        (10 * m3 + 20 * m4 / r) / unit**3,
        15 * m4 / unit**4,
    ]
    return Outlines(
        np.array([r, centroid.imag]),
        reach,
        np.maximum(r - reach, 0),
        np.stack([radii, outward, offsets.imag], axis=1),
        single,
        np.clip(series, 1e-30, 1e30).astype(np.float32),
        unit,
    )


def weak_error(bodies: Outlines, rows: Array, columns: Array) -> Array:
    """Bounds (rows, columns) on the relative error of `weak_mutual`; inf where bodies meet."""
    r, z = bodies.centroid
    gap = np.square(r[rows, None] - r[columns])
    gap += np.square(z[rows, None] - z[columns])
    np.sqrt(gap, out=gap)
    gap -= bodies.reach[rows, None]
    gap -= bodies.reach[columns]
    close = gap <= 0
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        x = np.float32(bodies.unit) / gap.astype(np.float32)
        # With f as in `bounds`, Taylor coefficient k ≤ 4 is eased by (f² + 0.015)^(k/4).
        inner = (bodies.innermost * (2 / bodies.unit)).astype(np.float32)
        f_squared = 1 / (1 + (inner[rows, None] * x) * (inner[columns] * x))
        x *= np.sqrt(np.sqrt(f_squared + np.float32(0.015)))
        error = bodies.series[4, rows, None] + bodies.series[4, columns]
        for term in bodies.series[3:0:-1]:
            error *= x
            error += term[rows, None]
            error += term[columns]
        error *= x
    error += bodies.series[0, rows, None]
    error += bodies.series[0, columns]
    error[close] = np.inf
    return error


def weak_mutual(bodies: Outlines, both: Array, cut: float, precision: type) -> Array:
    """M [H] of the pairs of bodies `both` (2, pairs), for one turn each."""
    table: Array = bodies.filaments.astype(precision)
    total = np.zeros(both.shape[1], table.dtype)
    own, other = (table[: 1 if bodies.single[n].all() else 2].take(n, axis=2) for n in both)
    # Centres are subtracted in double precision, so that thin rings on a large radius keep digits.
    dr, dz = ((x[both[0]] - x[both[1]]).astype(precision) for x in bodies.centroid)
    for a, out, up in own:
        near = np.square(dr + out - other[:, 1])
        near += np.square(dz + up - other[:, 2])
        total += mutual_from_squares(a * other[:, 0], near, cut).sum(axis=0)
    return total / (len(own) * len(other))
