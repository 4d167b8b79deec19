"""Steady currents in a model that has no core. `with_cores` has the same functions."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..field.at_points import field
from ..force.forces import axial_forces, hoop_forces, stored_energy
from ..inductance import matrix
from ..inductance.result import Inductance
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores

__all__ = ["axial_forces", "field", "flux_linkage", "hoop_forces", "inductance", "stored_energy"]


def conductor_matrix(
    conductors: Sequence[Conductor],
    tolerance: float,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """The matrix of these conductors in air."""
    if wound := [each.name for each in conductors if each.path or each.placement]:
        raise CoaxindError(f'The inductance of "{wound[0]}", a helix or placed, is not built yet.')
    return matrix.inductance(conductors, tolerance, reuse=reuse, progress=progress)


def inductance(
    model: Parts,
    tolerance: float,
    currents: Currents | None = None,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """See `Model.inductance`. In air the matrix is the same at any `currents`."""
    refuse_cores(model, "The matrix in air")
    if currents is not None:
        conductor_currents(model, currents)
    result = conductor_matrix(model.conductors, tolerance, reuse=reuse, progress=progress)
    matrix.warn_of_overlaps(result)
    if solid := [conductor.name for conductor in model.conductors if conductor.solid]:
        warnings.warn(
            f'The matrix takes the current in solid conductors, such as "{solid[0]}", as '
            "uniform. Their inductance at a frequency comes from the impedance.",
            CoaxindWarning,
            stacklevel=3,
        )
    return result


def flux_linkage(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.flux_linkage`."""
    refuse_cores(model, "The flux in air")
    amperes = conductor_currents(model, currents)
    return conductor_matrix(model.conductors, tolerance, progress=progress).matrix @ amperes
