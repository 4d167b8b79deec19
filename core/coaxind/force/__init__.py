"""Forces between coaxial conductors, and the energy that they store."""

from __future__ import annotations

from ..constants import Array, Progress
from ..model import Model
from ..parts.currents import Currents
from .forces import cross_gradient, mutual_gradient
from .legendre import legendre_q, legendre_q1
from .mirror import OverPlane, over_plane

__all__ = [
    "OverPlane",
    "axial_forces",
    "cross_gradient",
    "hoop_forces",
    "legendre_q",
    "legendre_q1",
    "mutual_gradient",
    "over_plane",
    "stored_energy",
]


def axial_forces(
    model: Model,
    currents: Currents,
    tolerance: float | None = None,
    *,
    progress: Progress | None = None,
) -> Array:
    """The same as `Model.axial_forces`."""
    return model.axial_forces(currents, tolerance, progress=progress)


def hoop_forces(
    model: Model,
    currents: Currents,
    tolerance: float | None = None,
    *,
    progress: Progress | None = None,
) -> Array:
    """The same as `Model.hoop_forces`."""
    return model.hoop_forces(currents, tolerance, progress=progress)


def stored_energy(model: Model, currents: Currents, tolerance: float | None = None) -> float:
    """The same as `Model.stored_energy`."""
    return model.stored_energy(currents, tolerance)
