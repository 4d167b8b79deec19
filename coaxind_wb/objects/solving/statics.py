"""What the conductors' steady currents give: forces, stored energy and the field at probes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

import coaxind as ci
from coaxind.constants import Array, Progress
from coaxind.inductance import Inductance
from coaxind.statics.in_air import wound_energy
from coaxind.wound.matrix import looser_tolerance, reachable_tolerance
from coaxind.wound.pitch import pitch_correction

from ..base import DocumentObject
from ..notes import noted, warn
from ..quantities import quantity_text, si
from .curved_sides import with_looser_tolerance

Points = tuple[tuple[float, float], ...]

# What the core says of helices beside cores. The matrix has both in its error, and warns of that.
# tests/workbench/test_told_once.py holds these words to those of the core.
_TOLD_BY_THE_MATRIX = ("short of the tolerance", "as its coaxial turns")


@dataclass(frozen=True)
class Statics:
    """SI values. `force` and `torque` are in the frame of the analysis's axis.

    By conductor: `currents`, `flux` and `hoop`. By body, the cores last: `force` (n, 3), `torque`
    (n, 3) and the `peak` of |B|. By probe: `fields`, which are Br and Bz.
    """

    currents: tuple[float, ...]
    flux: Array
    hoop: Array
    force: Array
    torque: Array
    peak: Array
    energy: float
    probes: Points
    fields: Array

    @property
    def axial(self) -> Array:
        return self.force[:, 2]


def currents_of(objects: Sequence[DocumentObject], model: ci.Model) -> tuple[float, ...]:
    """Amperes in each turn. A current given to one member of a series circuit runs through all."""
    amperes = {name: si(obj.Current, "A") for name, obj in zip(model.names, objects, strict=True)}
    for group in model.groups:
        given = {amperes[name]: name for name in group.members if amperes[name]}
        if len(given) > 1 and not group.parallel:
            both = (f'"{name}" has {quantity_text(i, "A")}' for i, name in list(given.items())[:2])
            raise ci.CoaxindError(
                f'{" and ".join(both)}, but they are in series in "{group.name}". Give them the '
                'same "Current", or give it to only one. Use "Reversed" to turn one round.'
            )
        for name, sign in zip(group.members, group.signs, strict=True):
            amperes[name] = sign * (amperes[name] if group.parallel else next(iter(given), 0.0))
    return tuple(amperes.values())


def is_excited(model: ci.Model, currents: tuple[float, ...]) -> bool:
    """Whether there is any field."""
    return any(currents) or any(any(core.remanence) for core in model.cores)


def statics(
    model: ci.Model,
    coarser: ci.Model,
    currents: tuple[float, ...],
    probes: Points,
    tolerance: float,
    matrix: Inductance,
    matrix_error: float,
    progress: Progress,
) -> Statics:
    """`coarser` has half the sides on its curves, and shows what cutting them costs the forces.

    `matrix_error` is the worst relative one, of which the user has been told if it is a miss.
    """
    fields, rows = np.zeros((len(probes), 2)), np.zeros(len(currents))
    if not is_excited(model, currents):
        vectors = np.zeros((len(model.bodies), 3))
        return Statics(currents, rows, rows, vectors, vectors, vectors[:, 0], 0.0, probes, fields)

    def stage(number: int) -> Progress:
        return lambda fraction: progress((number + fraction) / 2)

    share = tolerance if model.cores else tolerance / 2
    of_helices = 0.0  # the energy's error [J]
    if model.cores:
        from coaxind.statics.with_cores import steady

        with noted() as notes:
            found = steady(model, currents, share, progress=stage(0))
        warn(*(note for note in notes if not any(words in note for words in _TOLD_BY_THE_MATRIX)))
        flux, energy, axial, hoop, peak = astuple(found)
        force, torque = np.outer(axial, (0, 0, 1)), np.zeros((len(axial), 3))
        joules, of_helices = energy.item(), _energy_error_beside_cores(matrix, currents)
    else:
        forces = model.forces(currents, share, progress=stage(0))
        force, torque, hoop = forces.force, forces.torque, model.hoop_forces(currents, share)
        flux, peak = matrix.matrix @ currents, model.peak_fields(currents)
        if any(amperes and c.path for amperes, c in zip(currents, model.conductors, strict=True)):
            joules, of_helices = wound_energy(model, currents, share)
        else:
            joules = model.stored_energy(currents, share)
    _warn_of_energy(joules, of_helices, tolerance, matrix_error)
    if probes:
        fields = model.field_at(currents, [(r, 0, z) for r, z in probes], share)[:, ::2]
    pairs = zip([*currents, *[1] * len(model.cores)], model.bodies, coarser.bodies, strict=True)
    if any(amperes and fine != coarse for amperes, fine, coarse in pairs):
        with noted():  # its warnings are those of the finer model, told once already
            rough = coarser.forces(currents, share, progress=stage(1))
        # Halving the sides cuts the error at least 4 times, so it is a third of the change.
        doubt = np.abs(rough.force - force).max() / 3
        # Where the forces cancel, the doubt is set against those that the field could exert.
        reach = max(section.bounds[1] for body in model.bodies for section in body.sections)
        possible = 1e-2 * abs(joules) / reach if model.cores else 1e-4 * np.abs(hoop).max()
        scale = max(np.abs(force).max(), possible)
        if doubt > tolerance * scale:
            warn(
                f"Cutting curves into sides leaves about {doubt:.1g} N of doubt in the axial "
                "forces. Tighten the tolerance to cut them finer."
            )
    return Statics(currents, flux, hoop, force, torque, peak, joules, probes, fields)


def _energy_error_beside_cores(matrix: Inductance, currents: tuple[float, ...]) -> float:
    """What it may cost [J] that cores do not respond to the pitch of helices."""
    pitch = [abs(pitch_correction(conductor)[0]) for conductor in matrix.conductors]
    if not any(pitch):
        return 0.0
    return float(np.minimum(pitch, matrix.error.diagonal()) @ np.square(currents)) / 2


def _warn_of_energy(joules: float, error: float, tolerance: float, matrix_error: float) -> None:
    """Only where opposing currents magnify the helices' `error` past the cure for the matrix."""
    if matrix_error > tolerance:
        tolerance = reachable_tolerance(matrix_error) or 2 * matrix_error
    if error > tolerance * abs(joules):
        relative = error / max(abs(joules), error)
        text = (
            f"The fields of these currents cancel, so the error of the helices leaves the energy, "
            f"{joules:.3g} J, good only to {error:.2g} J. {looser_tolerance(relative)}"
        )
        warn(with_looser_tolerance(text, relative))
