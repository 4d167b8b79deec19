"""A cell seen from nearby or from inside: integrals along its edges.

The flux M of a circle of radius a obeys div(∇M/a) = 0 away from the field point. With
u = (a − c)² (2a + c)/6, which has div(∇u/a) = 1, Green's identity gives

    ∬ M dA = ∮ [ M (a − c) n_r − (u/a) ∂M/∂n ] dl.

c is the field point's radius, or the nearest one that the cell has. So u vanishes to second order
where M is singular, and the same formula holds inside, outside and on an edge. Br follows from
∂/∂z = −∂/∂z′, and Bz from M being of degree one in lengths; both need only ∮ M n dl.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..kernels.filament_field import circle_integrals
from .edges import advance, edges_of, graded_rule

EPS = float(np.finfo(float).eps)


def massive_fields(
    cells: Cells, r: Array, offset: Array, tolerance: Array, flux_only: bool
) -> Array:
    """Br/r, Bz and flux/r² (3, points) of one ampere in each trapezoid or round wire."""
    area, perimeter = cells.measure, cells.perimeter
    # A singularity closer to an edge than `blur` changes the result by less than the tolerance.
    blur = tolerance * area / perimeter
    if flux_only:  # its integrand is continuous, so finer detail than this is lost in the error
        blur = np.maximum(blur, np.sqrt(tolerance * area * np.minimum(r / perimeter, 0.25)))
    # Opposite edges of a slender cell nearly cancel, so each needs that many more digits.
    digits = -np.log(np.maximum(tolerance * 16 * area / perimeter**2, EPS))
    count, row, step, along, weight = _points(cells, offset, blur, digits)
    radii = (
        np.where(
            cells.radius > 0,
            np.outer([-1, 1, 1, -1], cells.radius),
            cells.corners(cells.centre).real,
        )
        - offset.real
    )
    shift = np.repeat(np.clip(0, radii.min(axis=0), radii.max(axis=0))[row], count)
    r = np.repeat(r[row], count)
    dr, dz, normal_r, normal_z = step.real, step.imag, along.imag, -along.real
    a = np.maximum(r + dr, 0)
    p, q = circle_integrals(a * r, dr * dr + dz * dz, max(tolerance.min() * 1e-3, EPS))
    x = dr - shift
    slope = normal_r * (p + q * (dz * dz - dr * (a + r))) / 2 - normal_z * a * dz * q
    p *= a * a * weight
    starts = np.cumsum(count) - count

    def mean(values: Array) -> Array:
        return np.bincount(row, np.add.reduceat(values, starts), len(cells)) * (MU0 / area)

    flux = mean(x * (p * normal_r - x * (3 * a - x) * slope * (weight / 6)))
    if flux_only:
        return np.stack([flux * 0, flux * 0, flux])
    bz = 3 * flux - mean(p * (a * normal_r + dz * normal_z))
    return np.stack([mean(p * normal_z) / (2 * np.pi), bz / (2 * np.pi), flux])


def sheet_fields(cells: Cells, r: Array, offset: Array, tolerance: Array) -> Array:
    """The same for sheets. On a sheet, B is the mean of its two sides.

    The field of a straight strip is taken out and added in closed form: it holds the jump across
    the sheet and the logarithm at its edges.
    """
    length, direction = cells.measure, cells.u / cells.length_u
    grain = sheet_grain(cells)
    local = (offset + cells.u) * direction.conj()  # from the sheet's start, and along it
    local.imag[np.abs(local.imag) <= grain] = 0
    # At r = 0 the field is finite unless the sheet reaches the point, and nothing is taken out.
    distance = np.abs(local - local.real.clip(0, length))
    strip = distance < r
    blur = np.maximum(tolerance * np.minimum(length, r), 1e-3 * EPS * length)
    digits = -np.log(np.maximum(tolerance, EPS))
    count, row, step, _, weight = _points(cells, local * direction - cells.u, blur, digits)
    radius, dr, dz = np.repeat(r[row], count), step.real, step.imag
    a, square = np.maximum(radius + dr, 0), dr * dr + dz * dz
    p, q = circle_integrals(a * radius, square)
    p *= a * a
    q *= a * a
    wire = np.repeat(strip[row], count) / square
    starts = np.cumsum(count) - count

    def total(values: Array) -> Array:
        return np.bincount(row, np.add.reduceat(values * weight, starts), len(cells))

    ends = np.maximum(np.abs([local, local - length]), grain)
    angle = np.where(local.imag == 0, 0, np.angle(local * (local - length).conj()))
    closed = strip * (np.log(ends[0] / ends[1]) + 1j * angle) * direction.conj()
    radial = total(dz * (wire / np.where(wire > 0, radius, 1) - q))
    radial -= closed.imag / np.where(strip, r, 1)
    axial = total((p + q * (dr * (a + radius) + dz * dz)) / 2 - dr * wire) - closed.real
    return np.stack([radial / (2 * np.pi), axial / (2 * np.pi), total(p)]) * (MU0 / length)


def sheet_grain(cells: Cells) -> Array:
    """The distance within which rounding cannot tell a point from a sheet."""
    return 4 * EPS * (np.abs(cells.centre) + 3 * cells.length_u)


def _points(
    cells: Cells, offset: Array, blur: Array, digits: Array
) -> tuple[Array, Array, Array, Array, Array]:
    """A rule on the edges, graded both ways from the place nearest to the field point.

    Returns each run's count of points and its cell; then for all points the step from
    the field point, the edge's direction and the weight. Gaps below `blur` are not resolved.
    """
    edges = edges_of(cells)
    target = edges.position_of(offset[edges.row])
    foot = target.real.clip(-edges.half, edges.half)
    gap = edges.capped(np.maximum(np.abs(target - foot), blur[edges.row]))
    start, direction = edges.at(foot)
    start -= offset[edges.row]
    # Rounding must not leave a part along the edge, which would move the singularity.
    square_on = (foot == target.real) & (edges.curvature == 0)
    start = np.where(square_on, -1j * target.imag * direction, start)
    lengths = np.stack([edges.half + foot, edges.half - foot], axis=1)
    edge, side = np.nonzero(lengths > 0)
    row = edges.row[edge]
    image = np.abs(start + 2 * (cells.centre.real + offset.real)[edges.row])  # at −r
    count, s, weight = graded_rule(
        lengths[edge, side], gap[edge], image[edge], edges.clearance[edge], digits[row]
    )
    s *= np.repeat(2.0 * side - 1, count)
    edge = np.repeat(edge, count)
    chord, direction = advance(direction[edge], edges.curvature[edge], s)
    return count, row, start[edge] + chord, direction, weight
