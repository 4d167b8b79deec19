"""Whether one cut may stand for a whole body, and how much the cuts at other angles differ."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

import coaxind as ci

from .axis import Axis
from .body import Body
from .cut import regions_at
from .normals import face_faults
from .profile import Profile

# Steps of the golden angle fall into step with no pattern of holes.
_ANGLES = tuple(round((11 + 137.508 * n) % 360) for n in range(13))
_TOLERANCE = 1e-3  # the cuts are only compared, so they can be rough
_LEAN = 0.1  # rad: the facets of a ring of 32 sides lean less than this around its axis
_LEAST_TURNING = 0.25  # of the area that faces inward or outward
_SIMILAR, _SAME = 0.25, 0.005  # the area that two cuts do not share, over the larger one's
_MOST_FEATURES = 4  # holes or ports that get a cut of their own


@dataclass(frozen=True)
class _Cut:
    sections: tuple[ci.Section, ...]
    pieces: float  # separate regions for each solid

    @cached_property
    def region(self) -> shapely.Geometry:
        """Sheets are given a width, so that they too have an area to compare."""
        shapes = [section.to_shapely() for section in self.sections]
        return shapely.union_all([s if s.area else s.buffer(s.length / 50) for s in shapes])

    def mismatch(self, other: _Cut) -> float:
        larger = max(self.region.area, other.region.area)
        return self.region.symmetric_difference(other.region).area / larger if larger else 1.0


class Cuts:
    """The cuts of one body at many angles about one axis."""

    def __init__(self, body: Body, axis: Axis) -> None:
        self.body, self.axis = body, axis
        self._cuts: dict[float, _Cut] = {}
        self._compared: dict[float, list[float]] = {}

    def __getitem__(self, angle: float) -> _Cut:
        if angle not in self._cuts:
            try:
                regions = regions_at(self.body, self.axis, _TOLERANCE, angle)
                sections = Profile(regions, _TOLERANCE).sections(0)
            except ci.CoaxindError:
                sections = ()
            self._cuts[angle] = _Cut(sections, len(sections) / len(self.body.pieces))
        return self._cuts[angle]

    @cached_property
    def typical(self) -> float:
        """The angle [°] of a cut that is like the others, and if possible passes no hole.

        Between holes, a cut stays the same when it is turned a little.
        """
        ranked = sorted(_ANGLES, key=lambda angle: round(sum(self._mismatches(angle)), 4))
        plain = (angle for angle in ranked if self[angle].mismatch(self[angle + 0.3]) < 1e-4)
        return next(plain, ranked[0])

    @cached_property
    def faces_turn(self) -> bool:
        """Flat top and bottom faces turn about any upright line, so they have no say."""
        normals, faces = self.body.normals, self.body.shape.Faces
        sideways = np.zeros(len(faces))
        np.maximum.at(sideways, normals.faces, 1 - (normals.vectors @ self.axis.direction) ** 2)
        areas = np.sqrt(sideways.clip(0)) * [abs(face.Area) for face in faces]
        turning = face_faults(normals, self.axis, len(faces)) < _LEAN
        return bool(areas[turning].sum() >= _LEAST_TURNING * areas.sum())

    @cached_property
    def turns(self) -> float:
        """If the body is wound, the number of times that a cut crosses it; otherwise 0.

        Its cuts are several regions, as those of rings on spokes are, but no two are the same.
        """
        if not self.faces_turn or min(self[angle].pieces for angle in _ANGLES[:3]) < 2:
            return 0.0
        if self[_ANGLES[0]].mismatch(self[_ANGLES[1]]) < _SAME:
            return 0.0
        if any(sum(each < _SAME for each in self._mismatches(a)) > 2 for a in _ANGLES):
            return 0.0
        return float(np.mean([len(self[angle].sections) for angle in _ANGLES]))

    @cached_property
    def of_a_ring(self) -> bool:
        """Whether the body is mostly of revolution: a ring with holes, ports or a slit."""
        if not self.faces_turn or self.turns:
            return False
        similar = max(sum(each < _SIMILAR for each in self._mismatches(a)) for a in _ANGLES)
        return 2 * similar > len(_ANGLES) and 3 * self.empty < len(_ANGLES)

    @property
    def empty(self) -> int:
        """How many of the fixed cuts find no metal."""
        return sum(not self[angle].sections for angle in _ANGLES)

    def differences(self, angle: float) -> tuple[int, float, float]:
        """How many other cuts were made, and their largest relative difference in area and in L."""
        others = [self[each] for each in dict.fromkeys([*_ANGLES, *self._features()])]
        area = max(self[angle].mismatch(cut) for cut in others)
        unlike = {round(m, 3): cut for cut in others if (m := self[angle].mismatch(cut)) > 1e-6}
        own = _inductance(self[angle])
        changes = (abs(_inductance(cut) / own - 1) for cut in unlike.values() if cut.sections)
        return len(others), area, max(changes, default=0.0)

    def _mismatches(self, angle: float) -> list[float]:
        if angle not in self._compared:
            self._compared[angle] = [self[angle].mismatch(self[each]) for each in _ANGLES]
        return self._compared[angle]

    def _features(self) -> list[float]:
        """Angles through the largest holes and ports, which the fixed ones may all miss."""
        faces = self.body.shape.Faces
        odd = np.flatnonzero(face_faults(self.body.normals, self.axis, len(faces)) > _LEAN)
        sizes = {round(faces[n].Area, 3): faces[n] for n in odd if not faces[n].findPlane()}
        middles = (sizes[size].BoundBox.Center for size in sorted(sizes)[-_MOST_FEATURES:])
        places = (np.subtract(tuple(each), self.axis.origin) @ self.axis.frame for each in middles)
        return [math.degrees(math.atan2(y, x)) + 0.01 for x, y, _ in places]


def _inductance(cut: _Cut) -> float:
    solid = [section for section in cut.sections if section.area] or cut.sections
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ci.CoaxindWarning)  # a rough figure, for a message
        return float(ci.Model([ci.Conductor("Cut", solid)]).inductance(_TOLERANCE).matrix[0, 0])
