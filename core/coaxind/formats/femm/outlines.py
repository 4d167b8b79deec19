"""Sections as FEMM's nodes, segments and arcs, in millimetres, inside two spheres of air."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...errors import CoaxindError
from ...geometry.outline import Point
from ...geometry.overlap import overlapping
from ...geometry.section import RoundSection, Section

_MILLIMETRES = 1e3
# In units of the bodies' own size: the sphere of fine mesh, and the open boundary, which at that
# distance errs by under 1e-5.
_NEAR, _FAR = 1.6, 12.0
_ELEMENTS = 30_000  # about so many in the bodies, and twice as many in each sphere
_ARC_STEP = 2.0  # degrees in each of FEMM's chords

Seed = tuple[Point, float]
"""Where a block label stands, and the size of its region's elements."""


class Outlines:
    """radius [m]: of the outer sphere. inside: a label for each section. air: for the rest."""

    def __init__(self, named: Sequence[tuple[str, Section]]) -> None:
        shapes = np.array([_shape(section) for _, section in named])
        _refuse_overlaps(named)
        _, low, wide, high = shapely.total_bounds(shapes).tolist()
        self._middle, size = (low + high) / 2, math.hypot(wide, (high - low) / 2)
        self._spheres = _NEAR * size, _FAR * size
        self.radius = _FAR * size / _MILLIMETRES
        self._wires = [section for _, section in named if isinstance(section, RoundSection)]
        straight = [not isinstance(section, RoundSection) for _, section in named]
        axis = [(0, self._middle + k * size) for k in (-_FAR, -_NEAR, _NEAR, _FAR)]
        # On a grid, corners that differ only by rounding become one node.
        self._grid = 10.0 ** math.floor(math.log10(size) - 10)
        lines = [*shapely.boundary(shapes[straight]), shapely.LineString(axis)]
        self._lines = shapely.get_parts(shapely.union_all(lines, grid_size=self._grid))
        share = _ELEMENTS / len(shapes)
        self.inside = [_seed(shape, max(share, 20)) for shape in shapes]
        ball = shapely.Point(0, self._middle).buffer(0.99 * self._spheres[0])
        near = shapely.clip_by_rect(ball, 0, -math.inf, math.inf, math.inf)
        between = near.difference(shapely.union_all(shapes, grid_size=self._grid))
        fine = math.sqrt(near.area / _ELEMENTS)
        far = (2 * self._spheres[0], self._middle), self._spheres[1] / 100
        self.air = [(_seed(face, 1)[0], fine) for face in shapely.get_parts(between)]
        self.air = [*sorted(self.air, key=lambda seed: -seed[0][0]), far]

    def tables(self) -> Iterator[str]:
        nodes: dict[tuple[int, int], int] = {}

        def node(r: float, z: float) -> int:
            return nodes.setdefault((round(r / self._grid), round(z / self._grid)), len(nodes))

        ends = [pair for line in self._lines for pair in pairwise(line.coords)]
        segments = [
            f"{node(*start)}\t{node(*end)}\t{size:.3g}\t0\t0\t0"
            for (start, end), size in zip(ends, _sizes_in_gaps(ends), strict=True)
        ]
        arcs = [
            f"{node(0, self._middle - radius)}\t{node(0, self._middle + radius)}\t180\t1\t{n}\t0\t0"
            for n, radius in enumerate(self._spheres)
        ]
        circles = {(w.r, w.z, a): None for w in self._wires for a in (w.radius, w.bore) if a}
        for r, z, radius in (np.array(list(circles)) * _MILLIMETRES).tolist():
            # Nodes on a diagonal, since wires and walls mostly touch along r or z.
            poles = [node(r + sign * radius * 0.6, z + sign * radius * 0.8) for sign in (-1, 1)]
            arcs += [f"{a}\t{b}\t180\t{_ARC_STEP}\t0\t0\t0" for a, b in (poles, poles[::-1])]
        yield f"[NumPoints] = {len(nodes)}"
        yield from (f"{r * self._grid:.15g}\t{z * self._grid:.15g}\t0\t0" for r, z in nodes)
        yield from (f"[NumSegments] = {len(segments)}", *segments)
        yield from (f"[NumArcSegments] = {len(arcs)}", *arcs)


def _shape(section: Section) -> shapely.Geometry:
    if not isinstance(section, RoundSection):
        return shapely.transform(section.to_shapely(), lambda points: points * _MILLIMETRES)
    # Inside the true metal, so that wires which only touch do not overlap.
    centre = shapely.Point(section.r * _MILLIMETRES, section.z * _MILLIMETRES)
    disc = centre.buffer(section.radius * _MILLIMETRES * (1 - 1e-6), quad_segs=64)
    bore = centre.buffer(section.bore * _MILLIMETRES * (1 + 1e-4), quad_segs=64)
    return disc.difference(bore) if section.bore else disc


def _sizes_in_gaps(ends: list[tuple[Any, Any]]) -> list[float]:
    """Finer elements along segments that face another closely, and FEMM's own (-1) elsewhere."""
    lines = shapely.linestrings(ends)
    lengths = shapely.length(lines)
    one, other = shapely.STRtree(lines).query(lines, "dwithin", distance=lengths / 5)
    gaps = np.full(len(lines), np.inf)
    distances = shapely.distance(lines[one], lines[other])
    np.minimum.at(gaps, one, np.where(distances > 0, distances, np.inf))
    most = max(_ELEMENTS // 10 // max(np.isfinite(gaps).sum(), 1), 1)  # on one segment
    return np.where(np.isfinite(gaps), np.maximum(gaps / 20, lengths / min(most, 400)), -1).tolist()


def _seed(shape: shapely.Geometry, elements: float) -> Seed:
    inside = shape.representative_point()
    return (inside.x, inside.y), math.sqrt(2 * shape.area / elements)


def _refuse_overlaps(named: Sequence[tuple[str, Section]]) -> None:
    for one, other in overlapping([section for _, section in named], graze=1e-9)[:1].tolist():
        raise CoaxindError(
            f'"{named[one][0]}" overlaps "{named[other][0]}", and a region of FEMM holds one '
            "material in one circuit. Move them apart, or export another format."
        )
