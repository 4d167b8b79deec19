"""The magnetic field and flux of conductors, at any points."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ..constants import Progress
from ..model import Model
from ..parts.currents import Currents
from .at_points import Field, unit_fields

__all__ = ["Field", "field", "unit_fields"]


def field(
    model: Model,
    currents: Currents,
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float | None = None,
    *,
    progress: Progress | None = None,
) -> Field:
    """The same as `Model.field`."""
    return model.field(currents, r, z, tolerance, progress=progress)
