"""Where a conductor's own axis lies in the model."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import real_numbers
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.outline import LARGEST_COORDINATE

Vector = tuple[float, float, float]


@dataclass(frozen=True, init=False)
class Placement:
    """A body's own z = 0 lies at `origin` [m], and its own +z points along `direction`.

    Its own x and y follow by the shortest rotation from +z to `direction`, which for −z is taken
    about x. They matter only to a helix and its leads.

    >>> Placement((0.01, 0, 0), (0, 0, 2)).direction
    (0.0, 0.0, 1.0)
    """

    origin: Vector
    direction: Vector

    def __init__(self, origin: ArrayLike = (0, 0, 0), direction: ArrayLike = (0, 0, 1)) -> None:
        along = checked_vector(direction, "The direction")
        if not (length := math.hypot(*along)):
            raise CoaxindError("The direction has no length. Give one such as (0, 0, 1).")
        if abs(length - 1) > 1e-15:  # a stored direction is read back bit for bit
            along = along[0] / length, along[1] / length, along[2] / length
        vars(self).update(origin=checked_vector(origin, "The origin"), direction=along)

    @property
    def rotation(self) -> Array:
        """(3, 3): its columns are the body's own x, y and z, in the model's frame."""
        x, y, z = self.direction
        sine = math.hypot(x, y)
        about = np.array([-y / sine, x / sine, 0.0] if sine else [1.0, 0.0, 0.0])
        cross = np.cross(np.eye(3), about)
        return z * np.eye(3) + sine * cross + (1 - z) * np.outer(about, about)

    def to_model(self, points: ArrayLike) -> Array:
        """Points (..., 3) of the body's own frame, in the model's."""
        return np.asarray(points) @ self.rotation.T + self.origin

    def to_own(self, points: ArrayLike) -> Array:
        """Points (..., 3) of the model's frame, in the body's own."""
        return (np.asarray(points) - np.array(self.origin)) @ self.rotation


def checked_vector(value: Any, what: str) -> Vector:
    numbers = real_numbers(value, what).tolist()
    if len(numbers) != 3 or max(map(abs, numbers)) >= LARGEST_COORDINATE:
        raise CoaxindError(f"{what} must be three numbers (x, y, z), in metres, not {value!r:.60}.")
    return numbers[0] + 0.0, numbers[1] + 0.0, numbers[2] + 0.0


Z_AXIS = Placement()
