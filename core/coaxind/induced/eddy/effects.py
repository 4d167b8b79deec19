"""The field and the forces of a system's currents."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...constants import Array
from ...field.at_points import unit_fields
from ..wires.field import wire_field
from .system import System


def with_bias(system: System, vectors: Array) -> tuple[Array, Array | None]:
    """The operating point's currents and then `vectors`; and their flux in the meshed bodies."""
    both = np.column_stack([system.terminals[0] @ system.amperes, vectors])
    if not system.meshed:
        return both, None
    flux, bias = system.meshed_flux(vectors), system.meshed.bias
    return both, np.column_stack([np.zeros(len(flux)) if bias is None else bias, flux])


def field_of(system: System, vectors: Array, flux: Array | None, points: Array) -> Array:
    """Br, Bz and the flux, (3, points, k), at points r + iz."""
    amperes, wires = vectors[system.in_windings], system.wires
    in_air = np.ones(len(points), dtype=bool)
    if system.meshed and flux is not None:
        medium = system.meshed.medium
        field = medium.field(flux, amperes, points, _filaments(system, vectors), own=False)
        in_air = medium.in_air(points) if wires else in_air
    elif len(used := np.flatnonzero(amperes.any(axis=1))):
        windings = system.windings
        unit = unit_fields([windings[n] for n in used], points.real, points.imag, system.tolerance)
        field = np.array([unit.br, unit.bz, unit.flux]) @ amperes[used]
    else:
        field = np.zeros((3, len(points), vectors.shape[1]))
    if wires and in_air.any():
        field[:, in_air] += wire_field(wires, vectors[system.in_wires], points[in_air])
    return field


def induced_forces(system: System, vectors: Array, flux: Array | None) -> Array:
    """F, (bodies, k, k): the mix a of the columns has the axial forces aᵀFa.

    The forces of windings on each other through the air are left out.
    """
    layout, amperes, count = system.layout, vectors[system.in_windings], vectors.shape[1]
    forces, turns = np.zeros((len(layout.model.bodies), count, count)), layout.turns
    if (meshed := system.meshed) and flux is not None:
        # No field enters an ideal solid, so its force is found on the surface, and then all are.
        on_surface = any(piece.ideal for piece in meshed.pieces)
        voltages = {
            index: meshed.lifted(index, vectors[system.in_mesh])
            for index, piece in enumerate(meshed.pieces)
            if piece.region.conductivity and not on_surface
        }
        found = meshed.medium.forces(flux, amperes, voltages, _filaments(system, vectors))
        owners: list[ArrayLike] = [[piece.owner for piece in meshed.pieces], layout.windings]
        owners += [turns.owners[system.filaments[1]]] if system.wires else []
        np.add.at(forces, np.concatenate(owners).astype(int), found)
    if wires := system.wires:
        moments = wires.moments(vectors[system.in_wires])
        pull = np.zeros_like(moments)
        if len(amperes):
            pull -= (system.on_wires.br @ amperes).reshape(pull.shape)
            reaction = system.on_wires.br.T @ moments.reshape(-1, count)
            forces[layout.windings] += amperes[:, :, None] * reaction[:, None]
        if len(np.unique(turns.owners)) > 1:
            pull += wires.gradient()(moments)
        for owner in np.unique(turns.owners).tolist():
            own = turns.owners == owner
            forces[owner] += moments[own].reshape(-1, count).T @ pull[own].reshape(-1, count)
    if len(inner := {piece.owner for piece in layout.meshed}) == 1:
        # The reaction on smooth sources converges faster, and has no noise of a body on itself.
        forces[inner.pop()] -= forces.sum(axis=0)
    return (forces + forces.swapaxes(1, 2)) / 2


def _filaments(system: System, vectors: Array) -> tuple[Array, Array] | None:
    if not system.wires:
        return None
    points, _, currents = system.filaments
    return points, currents @ system.moments(vectors)
