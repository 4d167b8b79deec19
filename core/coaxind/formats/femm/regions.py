"""The regions that FEMM's segments and arcs enclose, each with its block label."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...errors import CoaxindError
from ...geometry.curves import arc_centre, arc_corners
from ...geometry.section import Section
from ..machines.arcs import SIDES_PER_TURN
from .problem import Edge, Label, Problem

MOST_CORNERS = 2_000_000

Circle = tuple[complex, float]


@dataclass(frozen=True)
class Region:
    label: Label
    face: shapely.Polygon  # with chords for its arcs


class Drawing:
    """The faces between the edges.

    They are found with corners that lie on the arcs, since those of tangent arcs never cross.
    A section gets corners just outside them instead, which keep its area.
    """

    def __init__(self, problem: Problem) -> None:
        if sum(map(_sides, problem.edges)) > MOST_CORNERS:
            raise CoaxindError(
                f"The arcs are over the limit of {MOST_CORNERS // SIDES_PER_TURN:,} full circles. "
                "Draw a winding as one region with many turns."
            )
        self._on_arc: dict[complex, tuple[complex, Circle]] = {}
        self.lines = [self._line(edge) for edge in problem.edges]
        faces = shapely.polygonize(shapely.get_parts(shapely.union_all(self.lines)))
        self.regions = _labelled(shapely.get_parts(faces), problem.labels)

    def _line(self, edge: Edge) -> shapely.LineString:
        between = []
        if edge.sweep:
            centre = arc_centre(edge.start, edge.end, edge.sweep)
            circle = centre, abs(edge.start - centre)
            for lifted in arc_corners(edge.start, edge.end, edge.sweep, _sides(edge))[1:].tolist():
                between.append(centre + cmath.rect(circle[1], cmath.phase(lifted - centre)))
                self._on_arc[between[-1]] = lifted, circle
        return shapely.LineString([(p.real, p.imag) for p in (edge.start, *between, edge.end)])

    def section(self, region: Region) -> Section:
        rings = [_corners(ring) for ring in (region.face.exterior, *region.face.interiors)]
        circles = [circle for ring in rings if (circle := self._circle(ring))]
        if len(circles) == len(rings) <= 2:
            (centre, radius), (inner, bore) = circles[0], circles[-1]
            if abs(inner - centre) < 1e-9 * radius:
                return Section.circle(centre.real, centre.imag, radius, bore * (len(rings) - 1))
        outline, *holes = (
            [self._on_arc[p][0] if p in self._on_arc else p for p in ring] for ring in rings
        )
        return Section.polygon(_pairs(outline), map(_pairs, holes))

    def shell(self, region: Region) -> tuple[float, float] | None:
        """The inner and outer radius, if the region lies between two spheres about one point."""
        corners = _corners(region.face.exterior)
        circles = list({self._on_arc[p][1] for p in corners if p in self._on_arc})
        if not circles or region.face.interiors:
            return None
        distances = np.abs(np.array(corners) - 1j * circles[0][0].imag)
        inner, outer = float(distances.min()), float(distances.max())
        area = math.pi / 2 * (outer**2 - inner**2)
        on_spheres = np.minimum(distances - inner, outer - distances).max() < 1e-6 * outer
        return (inner, outer) if on_spheres and abs(region.face.area - area) < 0.02 * area else None

    def _circle(self, ring: list[complex]) -> Circle | None:
        circle = next((self._on_arc[p][1] for p in ring if p in self._on_arc), None)
        if circle is None:
            return None
        centre, radius = circle
        astray = np.abs(np.abs(np.array(ring) - centre) - radius).max()
        longest = np.abs(np.diff([*ring, ring[0]])).max()
        return circle if astray < 1e-9 * radius and longest < 0.04 * radius else None


def _sides(edge: Edge) -> int:
    return max(math.ceil(SIDES_PER_TURN * edge.sweep / (2 * math.pi)), 4) if edge.sweep else 1


def _corners(ring: shapely.LinearRing) -> list[complex]:
    return [complex(r, z) for r, z in ring.coords[:-1]]


def _pairs(points: list[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def _labelled(faces: np.ndarray, labels: list[Label]) -> list[Region]:
    """In the order of the labels, with the faces that take the default label last."""
    tree = shapely.STRtree(faces)
    owners: dict[int, Label] = {}
    for label in labels:
        found = tree.query(shapely.Point(label.point.real, label.point.imag), "within")
        if not len(found):
            if label.material is None or label.default:
                continue
            raise CoaxindError(
                f"The {label} lies in no closed region. Close its outline in FEMM, or move the "
                "label into it."
            )
        first = owners.setdefault(int(found[0]), label)
        if replace(first, line=label.line, point=label.point, default=label.default) != label:
            raise CoaxindError(
                f"The {first} and the {label} lie in one region. Delete one of them in FEMM, or "
                "close the outline between them."
            )
    default = next((label for label in labels if label.default), None)
    for index, face in enumerate(faces):
        if index in owners:
            continue
        if default is None:
            inside = face.representative_point()
            raise CoaxindError(
                f"The region around r = {inside.x:.4g} m, z = {inside.y:.4g} m has no block label. "
                "Give it one in FEMM."
            )
        owners[index] = default
    return [Region(label, faces[index]) for index, label in owners.items()]
