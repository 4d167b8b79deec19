"""The derivative of M for any two cells, by integrals along the edges of both.

It is slow, and serves what no closed form does: sheets, round wires, and cells that overlap.
By the divergence theorem, the mean gradient of the fixed cell's flux ψ over the moved one is
∮ ψ n dl over its area. A sheet has no area, and takes the mean of ∇ψ = 2πr (Bz, −Br) along itself.
Along an edge these are smooth but for the fixed cell's corners and the crossings of its edges, so
the edge is broken there and the rule graded to each break.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..field.cell_fields import cell_fields
from ..field.contour import EPS
from ..field.edges import Edges, edges_of, graded_rule
from ..geometry.cells import Cells
from ..geometry.runs import groups


def gradients_along_edges(
    moved: Cells, fixed: Cells, axial: bool, allowed: Array, mutual: Array, slope: Array
) -> Array:
    """(2, pairs) [H/m]: the derivative to within `allowed`, and how much rounding may add.

    `mutual` and `slope` are typical sizes of M and of its gradient.
    """
    result = np.zeros((2, len(moved)))
    for k in groups(moved.is_sheet):
        on_sheet = bool(moved.is_sheet[k[0]])
        size = (slope if on_sheet else mutual)[k]
        result[:, k] = _along_edges(moved[k], fixed[k], axial, allowed[k], size, on_sheet)
    return result


def _along_edges(
    moved: Cells, fixed: Cells, axial: bool, allowed: Array, size: Array, on_sheet: bool
) -> tuple[Array, Array]:
    edges = edges_of(moved)
    part = np.abs(edges.direction.real if axial else edges.direction.imag)
    part = np.where(on_sheet | (edges.curvature != 0), 1, part)
    edges, part = edges.take(part > 0), part[part > 0]
    gross = size * np.bincount(edges.row, 2 * edges.half * part) / moved.measure
    tolerance = (allowed / gross / 2).clip(EPS, 1e-2)

    shift = moved.centre - fixed.centre
    radius = moved.centre.real
    blur = _blur(fixed, allowed * moved.measure / (MU0 * radius), on_sheet)
    edges, s, weight = _broken_rule(edges, fixed, shift, blur, -np.log(tolerance))
    point, direction = edges.at(s)
    row = edges.row
    r = np.maximum(point.real + moved.centre.real[row], 0)
    radial, along_z, flux = cell_fields(
        fixed, row, r, point + shift[row], tolerance[row], flux_only=not on_sheet
    )
    if on_sheet:
        terms = 2 * np.pi * r * weight * (-r * radial if axial else along_z)
    else:
        terms = flux * r * r * weight * (-direction.real if axial else direction.imag)
    terms /= moved.measure[row]
    # A thin cell's flux is a difference between its faces, and loses digits by its slenderness.
    slender = np.where(fixed.is_sheet, 1, fixed.perimeter**2 / 16 / fixed.measure)
    slender *= np.where(fixed.radius > 0, 8, 1)  # arcs round alike from point to point
    noise = 4 * EPS * (1 + slender) * np.sqrt(np.bincount(row, terms * terms, len(moved)))
    return np.bincount(row, terms, len(moved)), noise


def _blur(fixed: Cells, error: Array, on_sheet: bool) -> Array:
    """The length below which detail near a corner changes the integral by less than `error`·μ0·r.

    Over a length x, ψ/(μ0 r) departs from smooth by x²/area near a massive corner, by x/length
    near a thin one, and by no more than 1 anywhere. Its gradient loses one power of x.
    """
    length = fixed.perimeter / 4
    area = np.where(fixed.is_sheet, 0, fixed.measure)
    if on_sheet:
        return np.maximum(np.sqrt(error * area), error * length)
    return np.maximum(np.cbrt(error * area), np.sqrt(error * length))


def _broken_rule(
    edges: Edges, fixed: Cells, shift: Array, blur: Array, digits: Array
) -> tuple[Edges, Array, Array]:
    """For each point of the rule: its edge, its position on it, and its weight."""
    corners = (_singular_points(fixed) - shift[:, None])[edges.row]
    half = edges.half[:, None]
    feet = Edges(*(column[:, None] for column in edges)).position_of(corners)
    feet = np.where(np.abs(feet.imag) < 2 * half, feet.real, half).clip(-half, half)
    breaks = np.sort(np.hstack([-half, half, feet, _crossings(edges, fixed, shift)]))
    edge, slot = np.nonzero(np.diff(breaks) > 0)
    ends = np.stack([breaks[edge, slot], breaks[edge, slot + 1]])
    spans = edges.take(edge)
    gaps = np.abs(spans.at(ends)[0][..., None] - corners[edge]).min(axis=2)
    gaps = spans.capped(np.maximum(gaps, np.maximum(blur[spans.row], EPS * spans.half)))
    # Each end's rule reaches to where the other end's singularity is the nearer one.
    length = ends[1] - ends[0]
    first = ((length + gaps[1] - gaps[0]) / 2).clip(0, length)
    lengths = np.stack([first, length - first])
    side, span = np.nonzero(lengths > 0)
    length, gap = lengths[side, span], gaps[side, span]
    worst = np.sqrt(gap * length / 2)  # other corners may stand at any distance
    count, s, weight = graded_rule(
        length, gap, worst, spans.clearance[span], digits[spans.row[span]]
    )
    s = np.repeat(ends[side, span], count) + s * np.repeat(1 - 2 * side, count)
    return spans.take(np.repeat(span, count)), s, weight


def _singular_points(cells: Cells) -> Array:
    """Corners. The flux outside a round wire continues inward as far as its centre and foci."""
    wire, r = (np.column_stack([cells.radius, cells.bore]), cells.centre.real[:, None])
    focus = -(wire**2) / np.maximum(r + np.sqrt(np.maximum(r * r - wire**2, 0)), 1e-300)
    return np.where(wire[:, :1] > 0, np.hstack([focus, 0 * focus]), cells.corners(cells.centre).T)


def _crossings(edges: Edges, fixed: Cells, shift: Array) -> Array:
    """Positions (edges, 8) at which the fixed cell's edges cross; the edge's end where none does.

    With τ = (2/κ) tan(κs/2), which is s on a straight edge, a line or a circle meets a line or a
    circle at the roots of a quadratic in τ.
    """
    others = edges_of(fixed)
    counts = np.bincount(others.row, minlength=len(fixed))
    edge, slot = np.nonzero(np.arange(4) < counts[edges.row, None])
    own = edges.take(edge)
    other = others.take((np.cumsum(counts) - counts)[own.row] + slot)
    start = (own.middle + shift[own.row] - other.middle) * other.direction.conj()
    slope = (-1j - other.curvature * start.conj()) * own.direction * other.direction.conj()
    constant = start.imag - other.curvature * np.abs(start) ** 2 / 2
    square = (own.curvature * (constant * own.curvature / 2 - slope.imag) - other.curvature) / 2
    with np.errstate(divide="ignore", invalid="ignore"):  # no root is NaN or infinite, and dropped
        root = np.sqrt(slope.real**2 - 4 * square * constant)
        pivot = -(slope.real + np.copysign(root, slope.real)) / 2
        tau = np.stack([pivot / square, constant / pivot])
        s = np.where(
            own.curvature == 0, tau, 2 * np.arctan(own.curvature * tau / 2) / own.curvature
        )
        s = np.where(np.abs(s) < own.half, s, own.half)
    on_other = other.position_of(own.at(s)[0] + shift[own.row]).real
    found = np.tile(edges.half[:, None], (2, 1, 4))
    found[:, edge, slot] = np.where(np.abs(on_other) <= other.half * (1 + 1e-9), s, own.half)
    return np.hstack(list(found))
