"""Conductors on one axis as the source of a field in space."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from ..constants import Array
from ..field.at_points import Field, unit_fields
from ..parts.axes import seen_from
from ..parts.conductor import Conductor
from ..parts.placement import Placement


class CoaxialSources:
    """`conductors` lie on `axis`, and are kept in its frame. So are all points and vectors here."""

    def __init__(self, conductors: Sequence[Conductor], axis: Placement) -> None:
        self.axis = axis
        self.conductors = [seen_from(conductor, axis) for conductor in conductors]

    def __len__(self) -> int:
        return len(self.conductors)

    def frame_of(self, own: Placement) -> tuple[Array, Array]:
        """(rotation, shift): a point p of the frame `own` is p @ rotation + shift in this one."""
        return own.rotation.T @ self.axis.rotation, self.axis.to_own(own.origin)

    def unit_fields(self, points: Array, tolerance: float) -> tuple[Array, Array]:
        """A [Wb/m] and B [T] of one ampere in each conductor, each (points, conductors, 3)."""
        r, z = half_plane(points)
        return in_space(unit_fields(self.conductors, r, z, tolerance), points[:, None])

    def gaps(self, points: Array) -> Array:
        """The distance [m] from each of `points` (n, 3) to the nearest section."""
        at = shapely.points(*half_plane(points))
        return self._tree.query_nearest(at, return_distance=True, all_matches=False)[1]

    def holding(self, points: Array) -> Array:
        """Whether each conductor has one of `points` inside it."""
        r, z = half_plane(points)
        holds = np.zeros(len(self), bool)
        box = shapely.box(r.min(), z.min(), r.max(), z.max())
        for index in self._tree.query(box):
            holds[self._owners[index]] |= shapely.contains_xy(
                self._tree.geometries[index], r, z
            ).any()
        return holds

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([s.to_shapely() for each in self.conductors for s in each.sections])

    @cached_property
    def _owners(self) -> Array:
        return np.repeat(np.arange(len(self)), [len(each.sections) for each in self.conductors])


def half_plane(points: Array) -> tuple[Array, Array]:
    """r and z of points (..., 3)."""
    return np.hypot(points[..., 0], points[..., 1]), points[..., 2]


def in_space(field: Field, points: Array) -> tuple[Array, Array]:
    """The vectors A and B (..., 3) of a coaxial `field`, which was found at these points."""
    r = half_plane(points)[0].clip(1e-100)
    cos, sin, around = points[..., 0] / r, points[..., 1] / r, field.flux / (2 * np.pi * r)
    potential = np.stack([-around * sin, around * cos, np.zeros_like(around)], axis=-1)
    return potential, np.stack([field.br * cos, field.br * sin, field.bz], axis=-1)
