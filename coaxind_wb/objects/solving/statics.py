"""What the conductors' steady currents give: forces, stored energy and the field at probes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import coaxind as ci
from coaxind.constants import Array, Progress

from ..base import DocumentObject
from ..notes import warn
from ..quantities import quantity_text, si

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Statics:
    """`currents` [A] and `hoop` [N] by conductor; `axial` [N] by body; `fields`: Br and Bz [T] by
    probe."""

    currents: tuple[float, ...]
    axial: Array
    hoop: Array
    energy: float
    probes: Points
    fields: Array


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
    progress: Progress,
) -> Statics:
    """`coarser` has half the sides on its curves, and shows what cutting them costs the forces."""
    fields, nothing = np.zeros((len(probes), 2)), np.zeros(len(model.bodies))
    if not is_excited(model, currents):
        return Statics(currents, nothing, nothing[: len(currents)], 0.0, probes, fields)
    tolerance /= 2
    axial = model.axial_forces(currents, tolerance, progress=lambda f: progress(f / 3))
    hoop = model.hoop_forces(currents, tolerance, progress=lambda f: progress((1 + f) / 3))
    if probes:
        r, z = np.transpose(probes)
        found = model.field(currents, r, z, tolerance)
        fields = np.column_stack([found.br, found.bz])
    pairs = zip([*currents, *[1] * len(model.cores)], model.bodies, coarser.bodies, strict=True)
    if any(amperes and fine != coarse for amperes, fine, coarse in pairs):
        rough = coarser.axial_forces(currents, tolerance, progress=lambda f: progress((2 + f) / 3))
        # Halving the sides cuts the error at least 4 times, so it is a third of the change.
        doubt = np.abs(rough - axial).max() / 3
        if doubt > 2 * tolerance * max(np.abs(axial).max(), 1e-4 * np.abs(hoop).max(initial=0)):
            warn(
                f"Cutting curves into sides leaves about {doubt:.1g} N of doubt in the axial "
                "forces. Tighten the tolerance to cut them finer."
            )
    return Statics(currents, axial, hoop, model.stored_energy(currents, tolerance), probes, fields)
