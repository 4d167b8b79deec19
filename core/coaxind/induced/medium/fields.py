"""B and the flux at any points: from the elements in a body, and from its boundary in the air."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...constants import MU0, Array
from ...field.at_points import unit_fields
from ...kernels.ring_layers import field_kernels
from .elements import Elements
from .panels import TILE, seen_from
from .sources import MESHED

if TYPE_CHECKING:
    from .medium import Filaments, Medium

Layers = tuple[Array, Array, Array]
"""The currents, charges and dipoles on a room's boundary; see `Room.layers`."""
NEAR_AXIS = 0.04
"""Nearer the axis than this part of a triangle's outer radius, B = ∇Φ/2πr would magnify the
elements' error, and is extrapolated from farther out."""


def field_at(
    medium: Medium,
    flux: Array,
    currents: Array,
    points: Array,
    filaments: Filaments | None,
    own: bool,
) -> Array:
    """See `Medium.field`."""
    result = np.zeros((3, len(points), flux.shape[1]))
    triangle, xi, eta = medium.elements.located(points)
    inside = triangle >= 0
    if inside.any():
        result[:, inside] = _in_bodies(
            medium.elements, medium.lifted(flux), triangle[inside], xi[inside], eta[inside]
        )
    room_of = np.full(len(points), MESHED)
    room_of[~inside] = room_at(medium, points[~inside])
    for number, layers in layers_of(medium, flux, currents, filaments).items():
        at, here = room_of == number, np.flatnonzero(medium.winding_room == number)
        if not at.any():
            continue
        room = medium.rooms[number]
        values = layer_field(room.series, layers, points[at], room.counts.near + 2)
        if len(here := here[currents[here].any(axis=1)]):
            windings = [medium.windings[w] for w in here]
            tolerance = 10.0 ** -min(medium.order + 2, 10)
            unit = unit_fields(windings, points[at].real, points[at].imag, tolerance)
            values += np.array([unit.br, unit.bz, unit.flux]) @ currents[here]
        if filaments and own:
            values += filament_field(filaments, points[at])
        result[:, at] = values
    return result


def room_at(medium: Medium, points: Array) -> Array:
    """The room of points that are in no triangle."""
    if len(medium.rooms) == 1:
        return np.full(len(points), next(iter(medium.rooms)))
    return medium.face_room[medium.elements.mesh.faces.air_at(points)]


def layers_of(
    medium: Medium, flux: Array, currents: Array, filaments: Filaments | None
) -> dict[int, Layers]:
    """See `Room.layers`."""
    traces = traces_of(medium, currents, filaments)
    return {
        number: room.layers(flux[room.unknowns], part)
        for (number, room), part in zip(medium.rooms.items(), medium.by_room(traces), strict=True)
    }


def traces_of(medium: Medium, currents: Array, filaments: Filaments | None) -> Array:
    traces = medium.traces @ currents
    return traces + medium.filament_traces(filaments[0]) @ filaments[1] if filaments else traces


def layer_field(series: Array, layers: Layers, points: Array, count: int) -> Array:
    """Br, Bz and Φ, (3, points, n), of the `layers` on the panels `series`."""
    currents, charges, dipoles = layers
    result = np.zeros((3, len(points), currents.shape[1]))
    order = len(currents) // len(series) - 1
    for part, moments in seen_from(series, points, field_kernels, order, count):
        moments = moments.reshape(6, -1, len(currents))
        result[:, part] = moments[:3] @ currents
        result[:2, part] += moments[3:5] @ charges
        result[2, part] += moments[5] @ dipoles
    return result


def filament_field(filaments: Filaments, points: Array) -> Array:
    rings, currents = filaments
    result = np.empty((3, len(points), currents.shape[1]))
    step = max(1, TILE // len(rings))
    for start in range(0, len(points), step):
        x = points[start : start + step, None]
        values = field_kernels(x.real, rings.real, x.real - rings.real, x.imag - rings.imag, rings)
        result[:, start : start + step] = MU0 * values[:3] @ currents
    return result


def _in_bodies(elements: Elements, flux: Array, triangle: Array, xi: Array, eta: Array) -> Array:
    x, value, gradient = elements.evaluated(flux, triangle, xi, eta)
    r = x.real.clip(0)
    least = NEAR_AXIS * elements.mesh.points.real[elements.mesh.triangles[triangle]].max(axis=1)
    b = 1j * gradient / (2 * np.pi * np.maximum(r, 1e-3 * least))[:, None]
    close = np.flatnonzero(r < least)
    if len(close):
        # Φ/r², Br/r and Bz are even in r. Take them at two radii, and go on from there in r².
        radii = least[close] * np.array([[1.0], [2.0]])
        found, u, v = elements.located((radii + 1j * x.imag[close]).ravel())
        _, outer, slope = elements.evaluated(flux, found, u, v)
        scale = radii.reshape(-1, 1)
        even = np.array([-slope.imag / scale**2, slope.real / scale, 2 * np.pi * outer / scale**2])
        first, second = np.split(even / (2 * np.pi), 2, axis=1)
        here = r[close, None]
        br, bz, phi = first + (second - first) * ((here / radii[0, :, None]) ** 2 - 1) / 3
        face = elements.mesh.face
        same = ((found >= 0) & (face[found] == np.tile(face[triangle[close]], 2))).reshape(2, -1)
        usable = same.all(axis=0)
        b[close[usable]] = (br * here + 1j * bz)[usable]
        value[close[usable]] = (phi * here**2)[usable]
        # At a cone's tip or under a curved face there is no room for that: use the triangle's mean.
        rest = close[~usable]
        middle, _, slope = elements.evaluated(flux, triangle[rest], *np.full((2, len(rest)), 1 / 3))
        b[rest] = 1j * slope.real / (2 * np.pi * middle.real[:, None])
    return np.array([b.real, b.imag, value])
