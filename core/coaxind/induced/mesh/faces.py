"""The half-plane divided by all outlines at once, so that bodies that touch share their edges."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...constants import Array
from ...errors import CoaxindError, quoted
from ...geometry.section import RoundSection, Section, SheetSection
from .region import Region

CONTACT = 1e-9
"""Outlines this close, as a part of the model's size, touch: it is rounding in CAD or in sums."""
CIRCLE_SIDES = 1024
"""A circle enters as a polygon of equal area, so fine that the curves fitted to it are exact."""


@dataclass(frozen=True)
class Chain:
    """A line through `points` (r + iz) between two junctions, or a closed one.

    left, right: the faces on its sides. sheets: the regions whose sheets lie along it.
    """

    points: Array
    left: int
    right: int
    sheets: tuple[int, ...]


@dataclass(frozen=True)
class Faces:
    """shapes: of each face. Face 0 is the open air, and its shape is empty.
    members: (faces, regions), whether a region covers a face. A face that none covers is air.
    """

    shapes: Array
    members: Array
    chains: tuple[Chain, ...]
    size: float

    @cached_property
    def lines(self) -> tuple[shapely.STRtree, Array]:
        """All the chains' straight lines, and the index of each chain's first."""
        ends = np.concatenate([np.stack([c.points[:-1], c.points[1:]], 1) for c in self.chains])
        starts = np.cumsum([0, *(len(chain.points) - 1 for chain in self.chains)])
        return shapely.STRtree(shapely.linestrings(ends.real, ends.imag)), starts

    @cached_property
    def filled(self) -> Array:
        return self.members.any(axis=1)

    @property
    def bodies(self) -> Array:
        """A label for each face, which filled faces share where they touch, if only in a point."""
        label = np.arange(len(self.members))
        seen: dict[complex, int] = {}
        for chain in self.chains:
            for face in (side for side in (chain.left, chain.right) if self.members[side].any()):
                for point in chain.points[[0, -1]].tolist():
                    label[label == label[face]] = label[seen.setdefault(point, face)]
        return label

    def containing(self, points: Array) -> Array:
        """The face at each point. On an outline, a body is chosen over the air."""
        found = np.zeros(len(points), int)
        r = np.maximum(points.real, 0)
        for face in np.argsort(self.filled[1:], kind="stable") + 1:
            found[shapely.intersects_xy(self.shapes[face], r, points.imag)] = face
        return found

    def air_at(self, points: Array) -> Array:
        """The face of air at each point; for one just inside a body, that beyond its outline."""
        found = self.containing(points)
        if (inside := self.filled[found]).any():
            tree, starts = self.lines
            nearest = tree.nearest(shapely.points(points[inside].real, points[inside].imag))
            sides = np.array([(chain.left, chain.right) for chain in self.chains])
            left, right = sides[np.searchsorted(starts, nearest, "right") - 1].T
            found[inside] = np.where(self.filled[left], right, left)
        return found


def shape_of(section: Section, thick: bool = False) -> shapely.Geometry:
    """thick: give a sheet its thickness, as a polygon."""
    if isinstance(section, RoundSection):
        return section.to_polygon(CIRCLE_SIDES).to_shapely()
    shape = section.to_shapely()
    if thick and isinstance(section, SheetSection) and section.thickness:
        shape = shape.buffer(section.thickness / 2, cap_style="flat")
        if shape.bounds[0] < 0:
            shape = shapely.intersection(shape, shapely.box(0, *shape.bounds[1:]))
    return shape


def faces_of(regions: Sequence[Region]) -> Faces:
    _refuse_tangents(regions)
    shapes, owners = _shapes(regions)
    low_r, low_z, high_r, high_z = shapely.total_bounds(shapes)
    size = max(high_r, high_z - low_z)
    shapes = _snapped(shapes, CONTACT * size)
    areas = shapely.get_dimensions(shapes) == 2
    lines = [*shapely.boundary(shapes[areas]), *shapes[~areas]]
    if low_r <= CONTACT * size:  # the axis can close a cavity, as in a spherical shell
        lines.append(shapely.LineString([(0, low_z), (0, high_z)]))
    noded = shapely.get_parts(shapely.union_all(lines))
    found = shapely.get_parts(shapely.polygonize(noded))
    inside = shapely.get_coordinates(shapely.point_on_surface(found))
    members = np.zeros((1 + len(found), len(regions)), bool)
    face, shape = shapely.STRtree(shapes[areas]).query(shapely.points(inside), "within")
    members[face + 1, owners[areas][shape]] = True

    on_left = _faces_on_left(found)
    sheets = list(zip(shapes[~areas], owners[~areas].tolist(), strict=True))
    chains = []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(noded))):
        points = _complex(line)
        for part in _split_at_axis_and_sheet_ends(points, shapes[~areas]):
            a, b = part[:2].tolist()
            left, right = on_left.get((a, b), -1), on_left.get((b, a), -1)
            middle = shapely.Point((a.real + b.real) / 2, (a.imag + b.imag) / 2)
            along = {k for sheet, k in sheets if sheet.distance(middle) < CONTACT * size}
            if left < 0 and right < 0:  # it bounds no face, so it hangs inside one
                within = np.flatnonzero(shapely.contains(found, middle))
                left = right = int(within[0]) + 1 if len(within) else 0
            left, right = max(left, 0), max(right, 0)
            if along or members[[left, right]].any():
                chains.append(Chain(part, left, right, tuple(sorted(along))))
    everything = np.array([shapely.Polygon(), *found])
    shapely.prepare(everything)
    return Faces(everything, members, tuple(chains), size)


def point_contact(names: Iterable[str], point: complex) -> CoaxindError:
    return CoaxindError(
        f"Magnetic parts of {quoted(dict.fromkeys(names))} meet in a single point, at r = "
        f"{point.real:g}, z = {point.imag:g} m. The flux through such a contact depends on sizes "
        "that are not drawn. Give the contact its real width, or leave the real gap."
    )


def _refuse_tangents(regions: Sequence[Region]) -> None:
    """A round core that rests on another. Its polygon would leave a gap that is not there."""
    listed = [
        (region.name, section)
        for region in regions
        if region.highest_permeability > 2
        for section in region.sections
    ]
    for n, (name, section) in enumerate(listed):
        if not isinstance(section, RoundSection):
            continue
        for other, beside in listed[:n] + listed[n + 1 :]:
            line = shapely.shortest_line(shape_of(section), shape_of(beside))
            if line.length < 1e-5 * math.sqrt(section.area):
                raise point_contact([name, other], complex(*line.coords[0]))


def _shapes(regions: Sequence[Region]) -> tuple[Array, Array]:
    """Every section's shape and region. A sheet stays a line unless it lies in or on a body."""
    listed = [(k, section) for k, region in enumerate(regions) for section in region.sections]
    shapes = np.array([shape_of(section, regions[k].magnetic) for k, section in listed])
    while True:
        lines = np.flatnonzero(shapely.get_dimensions(shapes) == 1)
        if not len(lines) or len(lines) == len(shapes):
            break
        bodies = shapely.union_all(np.delete(shapes, lines))
        reach = CONTACT * shapely.length(bodies)
        buried = shapely.length(shapely.intersection(shapes[lines], bodies.buffer(reach)))
        if not (buried > 1e3 * reach).any():
            break
        for n in lines[buried > 1e3 * reach]:
            k, section = listed[n]
            if not section.area:
                raise CoaxindError(
                    f'The sheet "{regions[k].name}" lies in or on another body, and has no '
                    "thickness. Give it its thickness."
                )
            shapes[n] = shape_of(section, thick=True)
    return shapes, np.array([k for k, _ in listed])


def _snapped(shapes: Array, reach: float) -> Array:
    """Put the corners that are within `reach` of the axis, or of another outline, onto it."""

    def onto_axis(points: Array) -> Array:
        points[points[:, 0] < reach, 0] = 0
        return points

    shapes = shapely.transform(shapes, onto_axis)
    boxes = shapely.box(*(shapely.bounds(shapes) + reach * np.array([-1, -1, 1, 1])).T)
    first, second = shapely.STRtree(boxes).query(boxes)
    for i, j in zip(first.tolist(), second.tolist(), strict=True):
        if i != j and shapely.distance(shapes[i], shapes[j]) <= reach:
            moved = shapely.snap(shapes[i], shapes[j], reach)
            shapes[i] = moved if moved.is_valid else shapes[i]
    return shapes


def _faces_on_left(polygons: Array) -> dict[tuple[complex, complex], int]:
    on_left = {}
    for face, polygon in enumerate(polygons, 1):
        for number, ring in enumerate(shapely.get_rings(polygon)):
            points = _complex(ring).tolist()
            if shapely.is_ccw(ring) != (number == 0):
                points.reverse()
            on_left.update(dict.fromkeys(zip(points, points[1:], strict=False), face))
    return on_left


def _split_at_axis_and_sheet_ends(points: Array, sheets: Array) -> list[Array]:
    """Those points stay corners whatever is smoothed. A closed line starts at one of them."""
    ends = shapely.get_coordinates(sheets) @ [1, 1j]
    kept = (points.real == 0) | np.isin(points, ends)
    cuts = sorted({0, *np.flatnonzero(kept).tolist(), len(points) - 1})
    return [points[a : b + 1] for a, b in zip(cuts, cuts[1:], strict=False)]


def _complex(line: shapely.Geometry) -> Array:
    return np.ascontiguousarray(shapely.get_coordinates(line)).view(complex)[:, 0]
