"""Rings of a section with four sides, and of a sheet: a grid that is finest at the edges."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from ..constants import Array
from ..geometry.section import PolygonSection, Section, SheetSection
from .spacing import ALONG, Spacing


def is_four_sided(section: PolygonSection) -> bool:
    """Whether it is a convex quadrilateral with no corner far from square."""
    if len(section.outline) != 4 or section.holes:
        return False
    corners = np.array(section.outline) @ [1, 1j]
    edges = np.roll(corners, -1) - corners
    return bool(np.all(np.abs(np.angle(edges / np.roll(edges, 1)) - math.pi / 2) < 1.1))


def grid_rings(section: PolygonSection, spacing: Spacing) -> list[Section]:
    a, b, c, d = np.array(section.outline)
    u = _fractions((a, b), (d, c), section.area, spacing)[:, None, None]
    v = _fractions((a, d), (b, c), section.area, spacing)[None, :, None]
    # Written as steps from a corner, so that the sides of a rectangle stay exactly upright.
    points = a + u * (b - a) + v * (d - a) + u * v * ((a - b) + (c - d))
    points[..., 0] = np.maximum(points[..., 0], 0)
    rows = [list(map(tuple, row)) for row in points.tolist()]
    return [
        PolygonSection((near[j], far[j], far[j + 1], near[j + 1]))
        for near, far in pairwise(rows)
        for j in range(len(near) - 1)
    ]


def sheet_rings(section: SheetSection, spacing: Spacing) -> list[Section]:
    """Narrower sheets, for a sheet with no thickness."""
    start, end = np.array([section.start, section.end])
    width = min(spacing.skin, section.length / 4)
    ends = np.array([[*point, width if point[0] else section.length / 2] for point in (start, end)])

    def size(at: Array) -> Array:
        return spacing.along(start + np.outer(at / section.length, end - start), ends)

    at = spacing.nodes(section.length, size) / section.length
    return [Section.sheet(p, q) for p, q in pairwise(start + np.outer(at, end - start))]


def _fractions(
    one: tuple[Array, Array], other: tuple[Array, Array], area: float, spacing: Spacing
) -> Array:
    """Where to cut two opposite sides, as parts of their length."""
    length = max(math.dist(*one), math.dist(*other))
    width = area / length
    span = max(length, width)
    # The field changes along a side over the body's own size, and near the axis over the radius.
    reach = [max(corner[0], span / 4) for corner in (*one, *other)]
    own = np.column_stack([[*one, *other], np.minimum(reach, span / 4)])
    bare = [max(one[end][0], other[end][0]) > 1e-9 * length for end in (0, 1)]
    peak = spacing.edge(width) - spacing.skin if spacing.skin < math.inf else 0.0

    def size(at: Array) -> Array:
        sides = [p + np.outer(at / length, q - p) for p, q in (one, other)]
        sizes = [spacing.along(side, own) for side in sides]
        for depth, is_surface in zip((at, length - at), bare, strict=True):
            if is_surface:
                # Under a face the current dies away, but beside it the peak's flank goes on.
                sizes += [spacing.across(depth) + ALONG * peak]
                sizes += [spacing.skin / 2 + ALONG * peak + 1.5 * depth]
        return np.min(sizes, axis=0)

    return spacing.nodes(length, size) / length
