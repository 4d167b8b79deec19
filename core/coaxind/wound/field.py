"""The vector B at points in space."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite_array
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field, field
from ..geometry.outline import LARGEST_COORDINATE
from ..parts.axes import by_axis, seen_from
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from .coaxial_sources import half_plane, in_space


def summed_field(
    conductors: Sequence[Conductor],
    amperes: Array,
    points: ArrayLike,
    tolerance: float,
    progress: Progress | None,
) -> Array:
    """See `Model.field_at`. The tolerance is relative to the field of each axis's conductors."""
    at, axes = _checked_points(points), by_axis(conductors)
    total, done = np.zeros(at.shape), 0

    def advance(fraction: float) -> None:
        if progress:
            progress((done + fraction) / len(axes))

    for axis, members in axes:
        turns, own = Parts([seen_from(conductors[n], axis) for n in members]), axis.to_own(at)
        found = field(turns, amperes[members], *half_plane(own), tolerance, progress=advance)
        total += in_space(found, own)[1] @ axis.rotation.T
        done += 1
    return total


def revolved(coaxial: Callable[[Array, Array], Field], points: ArrayLike) -> Array:
    """B [T] at `points` (..., 3), of a field about the z axis that `coaxial` gives at (r, z)."""
    at = _checked_points(points)
    return in_space(coaxial(*half_plane(at)), at)[1]


def _checked_points(points: ArrayLike) -> Array:
    at = finite_array(points)
    if at is None or at.shape[-1:] != (3,) or not (abs(at) < LARGEST_COORDINATE).all():
        raise CoaxindError(
            f"The points must be finite (x, y, z) in metres, shaped (..., 3), not {points!r:.60}."
        )
    return at
