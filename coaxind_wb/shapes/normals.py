"""Normal lines of a shape's faces. On a body of revolution every one of them meets the axis.

A face's own `Surface.Axis` would be simpler, but the NURBS in STEP files have none.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import Part

from coaxind.constants import Array

from .axis import Axis

ANALYTIC = (Part.Plane, Part.Cylinder, Part.Cone, Part.Sphere, Part.Toroid)
_MOST_CANDIDATES = 12


@dataclass(frozen=True)
class Normals:
    """Sample `points` [mm], the unit `vectors` there, and the index of each one's face."""

    points: Array
    vectors: Array
    faces: Array

    def where(self, chosen: Array) -> Normals:
        return Normals(self.points[chosen], self.vectors[chosen], self.faces[chosen])

    def azimuthal(self, axis: Axis) -> Array:
        """The part of each normal that points around `axis`: 0 on a body of revolution."""
        around = np.cross(axis.direction, self.points - axis.origin)
        radius = np.linalg.norm(around, axis=1)
        # On the axis "around" has no direction, and rounding would give it one.
        radius = np.maximum(radius, 1e-3 * radius.max())
        return np.asarray(np.abs(np.sum(around * self.vectors, axis=1)) / radius)

    def fit(self) -> tuple[Axis, bool]:
        """The line that best meets the normals, with its origin in the middle of the samples.

        The flag is set for a sphere, which fixes only that origin. A turn about the axis (a, m)
        moves a point p by a × p + m, along the surface: a·(p × n) + m·n = 0, linear in (a, m).
        """
        middle = self.points.mean(axis=0)
        size = np.abs(self.points - middle).max()
        moments = np.cross((self.points - middle) / size, self.vectors)
        shift = np.linalg.lstsq(self.vectors, -moments, rcond=1e-9)[0]
        _, misfit, directions = np.linalg.svd(moments + self.vectors @ shift, full_matrices=False)
        if misfit[0] < 1e-6 * np.sqrt(len(moments)):
            centre = np.cross(np.eye(3), shift.T).sum(axis=0) / 2
            return Axis.through(middle + size * centre, (0, 0, 1)), True
        along = directions[-1]
        return Axis.through(middle + size * np.cross(along, shift @ along), along), False


def sample_normals(shape: Part.Shape) -> Normals:
    """Normals over every face, and across the free edges of a shape that is not solid."""
    rows = []
    for index, face in enumerate(shape.Faces):
        surface = face.Surface
        u0, u1, v0, v1 = face.ParameterRange
        across, along = _sample_counts(surface)
        for u in _spread(u0, u1, across):
            for v in _spread(v0, v1, along):
                normal = surface.getDN(u, v, 1, 0).cross(surface.getDN(u, v, 0, 1))
                if normal.Length > 0:
                    rows.append((*surface.value(u, v), *(normal / normal.Length), index))
    if shape.ShapeType != "Solid":
        rows += _rim_normals(shape)
    table = np.array(rows).reshape(-1, 7)
    return Normals(table[:, :3], table[:, 3:6], table[:, 6].astype(int))


def main_axis(shape: Part.Shape, normals: Normals, limit: float) -> Axis | None:
    """The axis that most of the curved surface turns about, whatever holes and slits there are."""
    areas = np.array([0 if is_flat(normals, i) else f.Area for i, f in enumerate(shape.Faces)])
    best, most = None, 0.0
    for index in np.argsort(-areas)[: min(_MOST_CANDIDATES, np.count_nonzero(areas))]:
        axis, spherical = normals.where(normals.faces == index).fit()
        turning = face_faults(normals, axis, len(areas)) <= limit
        if not spherical and turning[index] and areas[turning].sum() > most:
            best, most = normals.where(turning[normals.faces]).fit()[0], areas[turning].sum()
    return best


def face_faults(normals: Normals, axis: Axis, count: int) -> Array:
    """The largest azimuthal part on each of `count` faces."""
    faults = np.zeros(count)
    np.maximum.at(faults, normals.faces, normals.azimuthal(axis))
    return faults


def is_flat(normals: Normals, face: int) -> bool:
    vectors = normals.vectors[normals.faces == face]
    return not len(vectors) or bool(np.ptp(vectors, axis=0).max() < 1e-6)


def _sample_counts(surface: Part.GeometrySurface) -> tuple[int, int]:
    if isinstance(surface, ANALYTIC):
        return 4, 3
    # Each pole of a spline can make a bump of its own.
    across, along = (getattr(surface, poles, 6) for poles in ("NbUPoles", "NbVPoles"))
    return min(2 * across + 1, 61), min(2 * along + 1, 61)


def _spread(low: float, high: float, count: int) -> list[float]:
    """Parameters that keep off seams, poles and the planes of symmetry that CAD parts have."""
    return [low + (high - low) * (k + 0.381966) / (count + 0.13) for k in range(count)]


def _rim_normals(shape: Part.Shape) -> list[tuple[float, ...]]:
    """A free edge must run around the axis, so both directions across it act as normals."""
    rows = []
    bounding = {face.hashCode() for solid in shape.Solids for face in solid.Faces}
    for index, face in enumerate(shape.Faces):
        for edge in face.Edges if face.hashCode() not in bounding else ():
            shared = len(shape.ancestorsOfType(edge, Part.Face)) > 1
            if edge.Degenerated or edge.isSeam(face) or shared:
                continue
            for t in _spread(edge.FirstParameter, edge.LastParameter, 7):
                across = np.linalg.svd([tuple(edge.tangentAt(t))])[2][1:]
                rows += [(*edge.valueAt(t), *vector, index) for vector in across]
    return rows
