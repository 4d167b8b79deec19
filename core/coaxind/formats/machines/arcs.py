"""A contour of circular arcs, as a polygon that keeps the area under each arc."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...errors import CoaxindError
from ...geometry.curves import LEAST_SWEEP, arc_centre, arc_corners
from ...geometry.outline import Point, signed_area
from ...geometry.section import Section

SIDES_PER_TURN = 192  # the polygon then costs under 3e-9 of an inductance


def arcs_section(points: Sequence[Point], radii: Sequence[float]) -> Section:
    """Arc n runs the short way from point n to the next one.

    It bulges outward for a positive radius and inward for a negative one. A radius of zero or
    infinity gives a straight edge.
    """
    starts = [complex(*point) for point in points]
    edges = [
        (start, end, _sweep(abs(end - start), radius, number))
        for number, (start, end, radius) in enumerate(
            zip(starts, starts[1:] + starts[:1], radii, strict=True), 1
        )
        if start != end
    ]
    if signed_area(points) < 0:
        edges = [(end, start, sweep) for start, end, sweep in reversed(edges)]
    if all(sweep > 0 for *_, sweep in edges):
        centres = [arc_centre(*edge) for edge in edges]
        radius = abs(edges[0][0] - centres[0])
        if all(abs(centre - centres[0]) < 1e-12 * abs(centre) for centre in centres):
            return Section.circle(centres[0].real, centres[0].imag, radius)
    # A thin wall feels the departure of a chord from its arc sooner than a stout section does.
    rough = [corner for edge in edges for corner in arc_corners(*edge, 8)]
    area = abs(signed_area([(corner.real, corner.imag) for corner in rough]))
    thickness = 2 * area / np.abs(np.diff([*rough, rough[0]])).sum()
    corners = []
    for start, end, sweep in edges:
        slenderness = (
            abs(start - arc_centre(start, end, sweep)) / thickness if sweep and area else 1
        )
        turns = abs(sweep) / (2 * math.pi) * min(max(slenderness, 1), 1e4) ** 0.25
        corners += arc_corners(
            start, end, sweep, max(math.ceil(SIDES_PER_TURN * turns), 8)
        ).tolist()
    return Section.polygon([(corner.real, corner.imag) for corner in corners])


def _sweep(chord: float, radius: float, number: int) -> float:
    """The signed angle [rad] that an arc turns through."""
    if not radius or LEAST_SWEEP * abs(radius) > chord:
        return 0.0
    sine = chord / (2 * abs(radius))
    if not sine <= 1 + 1e-6:
        raise CoaxindError(
            f"Arc {number} has a radius of {radius:g} m, and its ends are {chord:g} m apart. "
            "Give a radius of at least half of that."
        )
    # Near a half circle, rounding in the sine would cost half the digits of the angle.
    return math.copysign(math.pi if sine > 1 - 1e-12 else 2 * math.asin(sine), radius)
