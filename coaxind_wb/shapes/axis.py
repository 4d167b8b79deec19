"""An axis in FreeCAD's space, and the frame that it gives to (r, z)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import FreeCAD as App
import numpy as np
from numpy.typing import ArrayLike

from coaxind.constants import Array

MM = 1e-3
"""FreeCAD's unit of length [m]."""


@dataclass(frozen=True)
class Axis:
    """The line through `origin` [mm], where z = 0, along the unit vector `direction`."""

    origin: tuple[float, ...]
    direction: tuple[float, ...]

    @staticmethod
    def through(origin: ArrayLike, direction: ArrayLike) -> Axis:
        unit = np.array(direction, float) / np.linalg.norm(np.array(direction, float))
        return Axis(tuple(np.array(origin, float).tolist()), tuple(unit.tolist()))

    def radial(self, angle: float = 0) -> Array:
        """The unit vector of r at `angle` [°], anticlockwise from the global X axis.

        An axis within 25° of X counts its angles from Y instead.
        """
        along = np.array(self.direction)
        zero = np.eye(3)[int(abs(along[0]) > 0.9)]
        zero = zero - (zero @ along) * along
        zero /= np.linalg.norm(zero)
        turn = math.radians(angle)
        return math.cos(turn) * zero + math.sin(turn) * np.cross(along, zero)

    @cached_property
    def frame(self) -> Array:
        """(3, 3): its columns are the directions of r at 0°, of r at 90°, and of z."""
        zero = self.radial(0)
        return np.column_stack([zero, np.cross(self.direction, zero), self.direction])

    def point(self, r: float, z: float, angle: float = 0) -> App.Vector:
        """Where (r, z) [m] lies in the 3D view [mm], on the half-plane at `angle` [°]."""
        turn = math.radians(angle)
        offset = self.frame @ (r * math.cos(turn), r * math.sin(turn), z)
        return App.Vector(*(self.origin + offset / MM))

    @property
    def placement(self) -> App.Placement:
        """Takes a local (x, y, z) = (r, 0, z) [mm] to the half-plane at angle 0."""
        x, y, z = (App.Vector(*v) for v in (self.radial(0), self.radial(90), self.direction))
        return App.Placement(App.Vector(*self.origin), App.Rotation(x, y, z, "ZXY"))

    def height(self, points: ArrayLike) -> Array:
        """z [mm] of points in space."""
        return np.asarray(np.subtract(points, self.origin) @ self.direction)

    def distance(self, points: ArrayLike) -> Array:
        """r [mm] of points in space."""
        across = np.subtract(points, self.origin) - self.height(points)[..., None] * self.direction
        return np.asarray(np.linalg.norm(across, axis=-1))

    def tilt(self, other: Axis) -> float:
        """The angle [rad] between the two lines, whichever way they point."""
        a, b = App.Vector(*self.direction), App.Vector(*other.direction)
        return math.atan2(a.cross(b).Length, abs(a.dot(b)))

    def standard(self) -> Axis:
        """The same line, with z = 0 nearest the global origin and its largest component positive.

        A fit leaves both open, and the direction sets the sign of forces.
        """
        along = np.where(np.abs(self.direction) < 1e-13, 0.0, self.direction)
        largest = max((2, 1, 0), key=lambda k: round(abs(self.direction[k]), 6))
        along = along * np.sign(along[largest]) / np.linalg.norm(along) + 0.0
        origin = self.origin - (self.origin @ along) * along
        return Axis.through(np.where(np.abs(origin) < 1e-10, 0.0, origin), along)


GLOBAL_AXES = {
    name: Axis.through((0, 0, 0), along) for name, along in zip("XYZ", np.eye(3), strict=True)
}


def vector_text(vector: ArrayLike) -> str:
    return "({:g}, {:g}, {:g})".format(*(np.asarray(vector, float).round(4) + 0.0))
