"""The greatest flux density on windings and in cores."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from ...constants import Array
from ...geometry.section import RoundSection, Section, SheetSection
from ...parts.conductor import Conductor
from ...parts.core import Core
from ..mesh.faces import shape_of
from .operating_point import OperatingPoint

CLEARANCE = 0.25
"""How far from corners a core's peak is taken, as a part of its mean thickness."""
CORNER_TURN = 0.3
"""The least turn [rad] of an outline that counts as a corner."""


def peaks_on_conductors(
    conductors: Sequence[Conductor], strength: Callable[[Array], Array]
) -> Array:
    """strength: gives |B| at points r + iz. A winding's field is greatest on its outline."""
    owner = np.array([n for n, each in enumerate(conductors) for _ in each.sections], int)
    lines = np.array([_inner_outline(s) for each in conductors for s in each.sections])
    if not len(lines):
        return np.empty(0)
    count = 96 if len(lines) < 50 else 24

    def along(lines: Array, parts: Array) -> Array:
        at = shapely.line_interpolate_point(lines[:, None], parts % 1, normalized=True)
        values = strength(shapely.get_coordinates(at) @ [1, 1j]).reshape(parts.shape)
        return np.nan_to_num(values)

    parts = np.tile((np.arange(count) + 0.5) / count, (len(lines), 1))
    first = along(lines, parts)
    ranked = np.lexsort((first.max(axis=1), owner))
    best = ranked[np.append(np.diff(owner[ranked]) > 0, True)]
    closer = parts[best, first[best].argmax(axis=1), None] + np.linspace(-1, 1, 32) / count
    return np.maximum(first[best].max(axis=1), along(lines[best], closer).max(axis=1))


def _inner_outline(section: Section) -> shapely.Geometry:
    """Just inside the metal, and so never in a core that it touches. A sheet's B is its mean, and
    grows without end at its edges, so its outer twentieths are left out.
    """
    shape = section.to_shapely()
    if isinstance(section, SheetSection):
        return shapely.linestrings(
            shapely.get_coordinates(shape.interpolate([0.05, 0.95], normalized=True))
        )
    inset = (
        2e-3 * section.radius
        if isinstance(section, RoundSection)
        else 1e-4 * shape.area / shape.length
    )
    return shapely.get_rings(shapely.get_parts(shape.buffer(-inset, join_style="mitre")))[0]


def peaks_in_cores(cores: Sequence[Core], point: OperatingPoint) -> Array:
    shapes = [shapely.union_all([shape_of(s, thick=True) for s in core.sections]) for core in cores]
    corners = shapely.multipoints(np.concatenate([_corners(shape) for shape in shapes]))
    peaks = np.zeros(len(cores))
    for k, shape in enumerate(shapes):
        thickness = 2 * shape.area / shape.length
        clear = shape.buffer(-1e-3 * thickness).difference(corners.buffer(CLEARANCE * thickness, 4))
        step = max(CLEARANCE * thickness / 2, clear.length / 3000)
        rim = shapely.get_coordinates(clear.segmentize(step)) @ [1, 1j]
        inner = point.medium.elements.x[point.medium.materials.covered(k), ::5].ravel()
        inner = inner[shapely.contains_xy(clear, inner.real, inner.imag)]
        points = np.append(rim, inner) if len(rim) else point.medium.samples(k)[0]
        points = points[~point.medium.in_air(points)]
        peaks[k] = np.hypot(*point.field(points)[:2]).max()
    return peaks


def _corners(shape: shapely.Geometry) -> Array:
    found = [np.empty(0, complex)]
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        x = (shapely.get_coordinates(ring) @ [1, 1j])[:-1]
        before, after = x - np.roll(x, 1), np.roll(x, -1) - x
        # On the axis the outline goes on in its mirror image, along which it comes back.
        before = np.where((x.real == 0) & (before.real == 0), after.conj(), before)
        after = np.where((x.real == 0) & (after.real == 0), before.conj(), after)
        found.append(x[np.abs(np.angle(after / before)) > CORNER_TURN])
    points = np.concatenate(found)
    return np.column_stack([points.real, points.imag])
