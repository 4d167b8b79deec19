"""Closed outlines of points (r, z), and what makes them a valid region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
import shapely

from ..errors import CoaxindError

Point = tuple[float, float]
Outline = tuple[Point, ...]

LARGEST_COORDINATE = 1e9  # metres; far beyond any coil, and far below where powers overflow
_FLOATS = {float}


def signed_area(outline: Sequence[Point]) -> float:
    """Positive for an anticlockwise outline. Summed about a corner, so small ones keep digits."""
    r0, z0 = outline[0]
    twice = r1 = z1 = 0.0
    for r, z in outline[1:]:
        r2, z2 = r - r0, z - z0
        twice += r1 * z2 - r2 * z1
        r1, z1 = r2, z2
    return twice / 2


def checked_outline(points: Any, what: str, least: int = 3) -> Outline:
    """`points` without repeats, anticlockwise, and in the half-plane r ≥ 0."""
    # Not `checks.finite_array`, since the error names the point.
    try:
        array = np.asarray(points)
    except ValueError:
        array = np.empty(0)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iuf":
        raise CoaxindError(f"{what} must be a list of points (r, z), each a pair of numbers.")
    given: list[Point] = list(map(tuple, array.astype(float, copy=False).tolist()))
    for r, z in given:
        if not (0 <= r < LARGEST_COORDINATE and -LARGEST_COORDINATE < z < LARGEST_COORDINATE):
            given = _within_half_plane(given, what)
            break
    distinct = given
    if len(set(given)) < len(given):
        following = given[1:] + given[:1]
        distinct = [p for p, q in zip(given, following, strict=True) if p != q] or given[:1]
    if len(distinct) < least:
        raise CoaxindError(f"{what} has {len(distinct)} distinct points. Give at least {least}.")
    return tuple(distinct if signed_area(distinct) >= 0 else distinct[::-1])


def plain_quadrilateral(points: Any) -> Outline | None:
    """`points` anticlockwise, if they are plainly a valid convex quadrilateral; otherwise None.

    Most sections are, and the full checks would cost more than their inductance.
    """
    try:
        if type(points) is np.ndarray:
            points = points.tolist()
        elif type(points) is not list or not {tuple, list}.issuperset(map(type, points)):
            return None
        (r0, z0), (r1, z1), (r2, z2), (r3, z3) = points
        kinds = {type(r0), type(z0), type(r1), type(z1), type(r2), type(z2), type(r3), type(z3)}
    except (TypeError, ValueError):
        return None
    if kinds != _FLOATS or not (r0 >= 0 and r1 >= 0 and r2 >= 0 and r3 >= 0):
        return None
    a, b, c, d = r1 - r0, r2 - r1, r3 - r2, r0 - r3
    p, q, s, t = z1 - z0, z2 - z1, z3 - z2, z0 - z3
    extent = math.hypot(a, b, c, d, p, q, s, t)
    size = r0 + abs(z0) + 2 * extent
    least = 1e-13 * extent * size
    turns = a * q - p * b, b * s - q * c, c * t - s * d, d * p - t * a
    if size < LARGEST_COORDINATE and min(turns) > least:
        return (r0, z0), (r1, z1), (r2, z2), (r3, z3)
    if size < LARGEST_COORDINATE and max(turns) < -least:
        return (r3, z3), (r2, z2), (r1, z1), (r0, z0)
    return None


def _within_half_plane(points: list[Point], what: str) -> list[Point]:
    """Refuse points that are not finite or lie beyond the axis, unless by rounding alone."""
    for number, (r, z) in enumerate(points, 1):
        if not (abs(r) < LARGEST_COORDINATE and abs(z) < LARGEST_COORDINATE):
            raise CoaxindError(
                f"{what} has ({r:g}, {z:g}) as point {number}. Give finite lengths in metres."
            )
    innermost = min(points)[0]
    if innermost < -1e-12 * max(points)[0]:  # more than the rounding of centre − width/2
        raise CoaxindError(
            f"{what} crosses the axis: it reaches r = {innermost:g} m. "
            "Give only the half with r ≥ 0."
        )
    return [(max(r, 0.0), z) for r, z in points]


def is_small_convex(outline: Sequence[Point]) -> bool:
    """Whether this is a triangle or a convex quadrilateral, anticlockwise."""
    if len(outline) > 4:
        return False
    (r0, z0), (r1, z1) = outline[-2:]
    for r2, z2 in outline:
        if (r1 - r0) * (z2 - z1) <= (z1 - z0) * (r2 - r1):
            return False
        r0, z0, r1, z1 = r1, z1, r2, z2
    return True


def check_region(outline: Outline, holes: Sequence[Outline]) -> None:
    """Refuse an outline that crosses itself or has no area, and holes that are not inside it."""
    area = signed_area(outline)
    # Below this area, rounding in the corners could account for all of it.
    first = outline[0]
    extent = max(map(math.dist, repeat(first), outline))
    flat = area <= 1e-15 * extent * max(extent, first[0], abs(first[1]))
    if not flat and not holes and is_small_convex(outline):
        return  # shapely would cost more than their inductance
    region = shapely.Polygon(outline, holes)
    if flat and region.convex_hull.area <= 1e-12 * extent**2:
        raise CoaxindError(
            "The outline has no area: its points lie on one line. "
            "Use Section.sheet for a conductor with no thickness."
        )
    if flat or not region.is_valid:
        raise CoaxindError(
            f"The polygon is not a valid region ({shapely.is_valid_reason(region)}). List the "
            "points in order around each outline, and keep the holes inside it and apart."
        )
