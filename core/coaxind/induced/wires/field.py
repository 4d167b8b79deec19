"""The field that the currents of round turns make in air, outside and inside the wires."""

from __future__ import annotations

import numpy as np

from ...constants import MU0, Array
from ...kernels.filament_field import circle_integrals
from .coupling import VALUES_AT_ONCE
from .harmonics import circle, harmonics, orders, spread, surface_inductance
from .turn_modes import inner_flux
from .wires import NEAR, Shape, Wires

REACHES = (NEAR, 8.0, 40.0)
"""In radii: from each of these distances on, a turn takes fewer filaments."""


def wire_field(wires: Wires, amounts: Array, points: Array) -> Array:
    """Br, Bz and the flux at points r + iz, (3, points, k), for real `amounts`."""
    turns, moments = wires.turns, wires.moments(amounts)
    field, tiers = np.zeros((3, len(points), amounts.shape[1])), []
    for reach in REACHES:
        needed = max(2, int(np.log(wires.resolution.accuracy / 100) / -np.log(reach)))
        order = min(needed, wires.resolution.harmonics)
        count = order + needed + 1
        tiers.append((circle(count), spread(order, count) @ moments[:, : 2 * order + 1]))
    for shape in wires.shapes:
        for turn in shape.turns.tolist():
            centre, radius = turns.centres[turn], turns.radii[turn]
            offsets = (points - centre) / radius
            zone = np.searchsorted([1.0, *REACHES], np.abs(offsets), side="right")
            for index in np.flatnonzero(np.bincount(zone)).tolist():
                own = np.flatnonzero(zone == index)
                if index == 0:
                    field[:, own] += _inside(
                        wires, shape, turn, amounts, moments[turn], offsets[own]
                    )
                    continue
                if index == 1:
                    rings, currents = shape.inner_filaments
                    currents = currents @ moments[turn]
                else:
                    rings, currents = tiers[index - 2][0], tiers[index - 2][1][turn]
                field[:, own] += ring_field(centre + radius * rings, currents, points[own])
    return field


def ring_field(rings: Array, currents: Array, points: Array) -> Array:
    """The same for filaments through `rings`, with `currents` (rings, k)."""
    found = []
    for part in np.array_split(points, 1 + len(points) * len(rings) // VALUES_AT_ONCE):
        a, r, offset = rings.real[:, None], part.real, part - rings[:, None]
        p, q = circle_integrals(a * r, offset.real**2 + offset.imag**2, 1e-13)
        height = offset.imag
        axial = (p + (a**2 - r**2 + height**2) * q) / (4 * np.pi)
        unit = np.array([r * height * q / (2 * np.pi), axial, r**2 * p])
        found.append(unit.swapaxes(1, 2) @ (MU0 * a**2 * currents))
    return np.concatenate(found, axis=1)


def _inside(
    wires: Wires, shape: Shape, turn: int, amounts: Array, moments: Array, offsets: Array
) -> Array:
    radius, highest = wires.turns.radii[turn], shape.radial.highest
    m = orders(highest)
    linked = radius * surface_inductance(np.array([shape.ring]), highest)[0] @ moments
    scale = radius * np.sqrt(wires.turns.conductivity[turn] * radius)
    voltages = scale * shape.voltages @ wires.by_turn(amounts)[turn]
    series = inner_flux(shape.ring, shape.radial, voltages, linked)
    rho, angles = np.maximum(np.abs(offsets), 1e-9), np.angle(offsets)
    along, slopes = (np.einsum("phf,hfk->phk", f[:, m], series) for f in shape.radial.at(rho))
    waves = harmonics(highest, angles)
    turned = np.zeros_like(waves)
    turned[:, 1::2], turned[:, 2::2] = -waves[:, 2::2], waves[:, 1::2]
    flux, outward, around = (
        np.einsum("ph,phk->pk", *pair)
        for pair in ((waves, along), (waves, slopes), (turned * m / rho[:, None], along))
    )
    cos, sin = np.cos(angles)[:, None], np.sin(angles)[:, None]
    circumference = 2 * np.pi * radius**2 * (shape.ring + offsets.real[:, None])
    radial, axial = -(outward * sin + around * cos), outward * cos - around * sin
    return np.array([radial / circumference, axial / circumference, flux])
