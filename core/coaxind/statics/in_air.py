"""Steady currents in a model that has no core. `with_cores` has the same functions.

Plain coaxial conductors go straight to the engine. Helices and placed windings go to `wound`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..checks import TIGHTEST_TOLERANCE, checked_tolerance
from ..constants import Array, Progress
from ..field import at_points
from ..force import forces as coaxial
from ..inductance.matrix import warn_of_overlaps
from ..inductance.result import Inductance
from ..output.notes import warn
from ..parts.axes import about_z, aligned, has_placements
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores
from ..wound.field import summed_field
from ..wound.forces import Forces, forces_and_torques, gradient_along_z, outward_forces
from ..wound.matrix import (
    THIN_WIRE_CAUSE,
    conductor_matrix,
    is_wound,
    looser_tolerance,
    wound_matrix,
)
from .solids import warn_of_solids


def inductance(
    model: Parts,
    tolerance: float,
    currents: Currents | None = None,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """See `Model.inductance`. In air the matrix is the same at any `currents`."""
    _check(model, "The matrix in air")
    if currents is not None:
        conductor_currents(model, currents)
    result = conductor_matrix(model.conductors, tolerance, reuse=reuse, progress=progress)
    warn_of_overlaps(result)
    warn_of_solids(model)
    return result


def flux_linkage(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.flux_linkage`."""
    _check(model, "The flux in air")
    amperes = conductor_currents(model, currents)
    return conductor_matrix(model.conductors, tolerance, progress=progress).matrix @ amperes


def stored_energy(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> float:
    """See `Model.stored_energy`."""
    if progress:
        progress(0.0)
    if not is_wound(model.conductors):
        return coaxial.stored_energy(model, currents, tolerance)
    energy, error = wound_energy(model, currents, tolerance, progress)
    if error > checked_tolerance(tolerance) * energy:
        carrying = np.flatnonzero(conductor_currents(model, currents))
        reason = (
            THIN_WIRE_CAUSE
            if any(model.conductors[n].path for n in carrying)
            else "The fields of these currents cancel closely."
        )
        warn(
            f"The energy, {energy:.3g} J, is good only to {error:.2g} J. {reason} "
            f"{looser_tolerance(error / max(energy, error))}"
        )
    return energy


def wound_energy(
    model: Parts, currents: Currents, tolerance: float, progress: Progress | None = None
) -> tuple[float, float]:
    """The energy with helices or placed windings, and its error [J]. A miss is not warned of."""
    _check(model, "The energy in air")
    tolerance, amperes = checked_tolerance(tolerance), conductor_currents(model, currents)
    carrying = [model.conductors[n] for n in np.flatnonzero(amperes)]
    amperes = amperes[amperes != 0]
    if not carrying:
        return 0.0, 0.0
    for each in (tolerance, max(tolerance / 100, TIGHTEST_TOLERANCE)):  # the second if they cancel
        result = wound_matrix(carrying, each, progress)
        energy = float(amperes @ result.matrix @ amperes) / 2
        error = float(np.abs(amperes) @ result.error @ np.abs(amperes)) / 2
        if error <= tolerance * energy:
            break
    return energy, error


def field(
    model: Parts,
    currents: Currents,
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float,
    *,
    progress: Progress | None = None,
) -> at_points.Field:
    """See `Model.field`."""
    model = about_z(model, "A field in (r, z)")
    return at_points.field(model, currents, r, z, tolerance, progress=progress)


def field_at(
    model: Parts,
    currents: Currents,
    points: ArrayLike,
    tolerance: float,
    *,
    progress: Progress | None = None,
) -> Array:
    """See `Model.field_at`."""
    _check(model, "The field in air")
    amperes = conductor_currents(model, currents)
    return summed_field(model.conductors, amperes, points, tolerance, progress)


def forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Forces:
    """See `Model.forces`."""
    _check(model, "The force in air")
    amperes = conductor_currents(model, currents)
    return forces_and_torques(model.conductors, amperes, tolerance, progress)


def axial_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.axial_forces`."""
    if has_placements(model):
        return forces(model, currents, tolerance, progress=progress).force[:, 2].copy()
    return coaxial.axial_forces(model, currents, tolerance, progress=progress)


def hoop_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.hoop_forces`."""
    if not has_placements(model):
        return coaxial.hoop_forces(model, currents, tolerance, progress=progress)
    _check(model, "The force in air")
    amperes = conductor_currents(model, currents)
    return outward_forces(model.conductors, amperes, tolerance, progress)


def mutual_gradient(
    conductors: Sequence[Conductor], tolerance: float = 1e-6, *, progress: Progress | None = None
) -> Array:
    """[i, j] is dM_ij/dz [H/m] as conductor i moves along the model's +z, whatever their axes."""
    if any(each.placement for each in conductors):
        return gradient_along_z(conductors, tolerance, progress)
    return coaxial.mutual_gradient(conductors, tolerance, progress=progress)


def _check(model: Parts, work: str) -> None:
    """Refuse cores, and a body that is off the axis of a solid."""
    refuse_cores(model, work)
    if any(each.solid for each in model.conductors):
        aligned(model)
