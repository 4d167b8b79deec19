"""Which sections reach into each other by more than a touch."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
import shapely

from ..constants import Array
from .section import RoundSection, Section


def overlapping(
    sections: Sequence[Section],
    others: Sequence[Section] | None = None,
    graze: float = 1e-4,
    wires_only: bool = False,
) -> Array:
    """The pairs (i, j) that overlap, as sorted rows: `sections[i]` with `others[j]`.

    Without `others`, the pairs i < j among `sections`. A section may be entered by `graze` of its
    own thickness, which is a round wire's wall, and still only touch. Round wires are taken as true
    circles, and what lies in a hole or a bore does not overlap. Sheets overlap where they cross.

    With `wires_only`, just the pairs in which something lies inside a round wire's rim, even in
    its bore.

    >>> block = Section.rectangle(1, 2, 0, 1)
    >>> overlapping([block, block.moved(1), Section.circle(2, 0.5, 0.1)]).tolist()
    [[0, 2]]
    """
    first = _Shrunk(sections, graze, wires_only)
    second = first if others is None else _Shrunk(others, graze, wires_only)
    i, j = shapely.STRtree(second.boxes).query(first.boxes)
    if others is None:
        i, j = i[i < j], j[i < j]
    found = np.zeros(len(i), bool)
    for own, a, other, b in ((first, i, second, j), (second, j, first, i)):
        if len(k := np.flatnonzero(own.radius[a])):
            nearest, farthest = other.distances(b[k], own.centre[a[k]])
            found[k] = (nearest < own.radius[a[k]]) & (farthest > own.bore[a[k]])
    if not wires_only and len(k := np.flatnonzero(first.radius[i] + second.radius[j] == 0)):
        found[k] = shapely.relate_pattern(first.flat(i[k]), second.flat(j[k]), "T********")
    return np.column_stack([i, j])[found][np.lexsort((j[found], i[found]))]


class _Shrunk:
    """Sections less the rim that a neighbour may graze. `radius` is 0 for all but round wires."""

    def __init__(self, sections: Sequence[Section], graze: float, wires_only: bool) -> None:
        self.sections, self.graze = sections, 0 if wires_only else graze
        rows = [
            (s.r, s.z, s.radius, s.bore) if type(s) is RoundSection else (0, 0, 0, 0)
            for s in sections
        ]
        r, z, radius, bore = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 4).T
        rim = graze * (radius - bore)
        self.centre, self.radius, self.bore = r + 1j * z, radius - rim, bore + rim * (bore > 0)
        self.bore *= not wires_only
        bounds = np.column_stack([r, r, z, z]) + np.outer(self.radius, [-1, 1, -1, 1])
        for n in np.flatnonzero(radius == 0).tolist():
            bounds[n] = sections[n].bounds
        self.boxes = shapely.box(*bounds.T[[0, 2, 1, 3]])

    def flat(self, index: Array) -> Array:
        """Polygons and sheets as shapely geometries."""
        wanted, place = np.unique(index, return_inverse=True)
        shapes = np.array([self.sections[n].to_shapely() for n in wanted.tolist()])
        rim = self.graze * 2 * shapely.area(shapes) / shapely.length(shapes)
        return np.where(rim > 0, shapely.buffer(shapes, -rim, join_style="mitre"), shapes)[place]

    def distances(self, index: Array, points: Array) -> tuple[Array, Array]:
        """The least and greatest distances from `points` to the sections `index`."""
        apart, radius = np.abs(points - self.centre[index]), self.radius[index]
        nearest, farthest = np.maximum(apart - radius, self.bore[index] - apart), apart + radius
        if len(k := np.flatnonzero(radius == 0)):
            pairs = self.flat(index[k]), shapely.points(points[k].real, points[k].imag)
            nearest[k], farthest[k] = shapely.distance(*pairs), shapely.hausdorff_distance(*pairs)
        return nearest, farthest
