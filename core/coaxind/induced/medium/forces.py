"""Axial forces on the meshed bodies, and their reactions on the sources in the air.

A body's force is that on the currents and charges of its boundary, in the field of all the others.
This is the virtual work with the solution frozen, and converges as fast as the energy does.
Maxwell's stress on the surface would not, being singular at every corner; it is used only where
two bodies touch, with the fields that a very thin gap between them would have.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ...constants import MU0, Array
from .contact import contact_force
from .fields import Layers, filament_field, layer_field, layers_of, traces_of
from .panels import legendre_rule, points_on
from .room import Room

if TYPE_CHECKING:
    from .medium import Filaments, Medium

WEAK = 2.0
"""Up to this μr, the boundary's layers are mostly those of plain air, which exert no force."""


def axial_forces(
    medium: Medium,
    flux: Array,
    currents: Array,
    voltages: Mapping[int, Array],
    filaments: Filaments | None,
) -> Array:
    """See `Medium.forces`."""
    regions, count = medium.materials.regions, flux.shape[1]
    on_regions = np.zeros((len(regions), count, count))
    on_windings = np.zeros((len(currents), count, count))
    on_filaments = np.zeros((len(filaments[0]) if filaments else 0, count, count))
    inner = {
        k: currents[w] * turns for k, (w, _, turns) in enumerate(medium.meshed, len(medium.regions))
    }
    sheets = {k for k in range(len(regions)) if medium.materials.sheets_of(k).any()}
    in_volume = {k for k in [*voltages, *inner] if not regions[k].magnetic} - sheets
    # What is neither magnetic nor given a current feels nothing.
    on_surface = {
        k
        for k, region in enumerate(regions)
        if region.magnetic or k in sheets or (region.conductivity and not voltages)
    } - in_volume
    for k in in_volume:
        on_regions[k] = _lorentz(medium, k, flux, voltages.get(k), inner.get(k))

    owners = _owners(medium)
    layers = layers_of(medium, flux, currents, filaments)
    in_contact = on_surface.intersection(_touching(owners))
    for k in in_contact:
        on_regions[k] += contact_force(medium, k, owners, flux, voltages.get(k), layers)
    if not in_contact and max(region.highest_permeability for region in regions) < WEAK:
        load = medium.load_of(traces_of(medium, currents, filaments))
        layers = layers_of(medium, flux - medium.factor_in_air()(load), 0 * currents, None)
    for number, room in medium.rooms.items():
        t, weights = legendre_rule(medium.incident[number].shape[2], medium.order)
        x = points_on(room.series, t)[0]
        rings, charges = (weights @ each.reshape(len(x), -1, count) for each in layers[number][:2])
        # Fz = on_br · Br + on_bz · Bz, at each point: (2, panels, points, n).
        pull = np.array([-2 * np.pi * x.real[..., None] * rings, charges]) / MU0
        owner = owners[room.edges].max(axis=1)
        incident = medium.incident[number][:2]
        reaction = pull.reshape(-1, count).T @ incident.reshape(pull[..., 0].size, -1)
        on_windings -= reaction.T[:, :, None] * currents[:, None]
        for k in on_surface.intersection(owner.tolist()):
            own = owner == k
            field = incident[:, own] @ currents
            if not own.all():
                others = _on_panels(layers[number], room, ~own)
                seen = layer_field(room.series[~own], others, x[own].ravel(), room.counts.near)
                field += seen[:2].reshape(field.shape)
            if filaments:
                field += filament_field(filaments, x[own].ravel())[:2].reshape(field.shape)
            on_regions[k] += pull[:, own].reshape(-1, count).T @ field.reshape(-1, count)
        if filaments:
            br = layer_field(room.series, layers[number], filaments[0], room.counts.near)[0]
            rings = -2 * np.pi * filaments[0].real[:, None] * filaments[1]
            on_filaments += rings[:, :, None] * br[:, None]
    for k, (w, _, _) in enumerate(medium.meshed, len(medium.regions)):
        on_windings[w] += on_regions[k]
    forces = np.concatenate([on_regions[: len(medium.regions)], on_windings, on_filaments])
    return (forces + forces.swapaxes(1, 2)) / 2


def has_contacts(medium: Medium) -> bool:
    """Whether regions touch. Their stress takes the magnets and saturation of one state only."""
    return bool(_touching(_owners(medium)))


def _touching(owners: Array) -> list[int]:
    """The regions that share an edge with another."""
    shared = (owners >= 0).all(axis=1) & (owners[:, 0] != owners[:, 1])
    return list(owners[shared].ravel().tolist())


def _on_panels(layers: Layers, room: Room, chosen: Array) -> Layers:
    rows = np.repeat(chosen, room.counts.order + 1)
    return layers[0][rows], layers[1][rows], layers[2][rows]


def _owners(medium: Medium) -> Array:
    """(edges, 2): the region on the left and right of each edge, or −1. A sheet is on its left."""
    mesh, materials = medium.elements.mesh, medium.materials
    of_face = np.full(len(mesh.faces.members), -1)
    of_face[mesh.face] = materials.owner
    owners = [
        (chain.sheets[0], -1) if chain.sheets else (of_face[chain.left], of_face[chain.right])
        for chain in mesh.faces.chains
    ]
    return np.array(owners)[mesh.chain]


def _lorentz(
    medium: Medium, region: int, flux: Array, voltage: Array | None, ampere_turns: Array | None
) -> Array:
    """∫ J ∂Φ/∂z dr dz, for eddy currents or for a uniform current."""
    elements, inside = medium.elements, medium.materials.covered(region)
    values, by_xi, by_eta = elements.functions
    local = elements.local(medium.lifted(flux), inside)
    rise = elements.by_xi.imag[inside, :, None] * (by_xi @ local)
    rise += elements.by_eta.imag[inside, :, None] * (by_eta @ local)
    if voltage is None:
        assert ampere_turns is not None
        share = elements.area[inside] / elements.area[inside].sum()
        return np.outer(ampere_turns, np.tensordot(share, rise, 2))
    current = values @ elements.local(medium.lifted(voltage), inside)
    current *= medium.regions[region].conductivity * elements.measure[inside, :, None]
    return np.tensordot(current, rise, ([0, 1], [0, 1]))
