"""What users ask of a model with cores, each with its distance from the coarser solution."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...constants import Array
from ...force import forces as in_air
from ...geometry.section import RoundSection, Section, SheetSection
from ...parts.parts import Parts
from ..medium.fields import layer_field, layers_of
from ..medium.forces import has_contacts
from ..medium.shape_functions import unit_gauss
from .operating_point import OperatingPoint
from .settled import CANCELLED, Pair, energy_of_change

Measured = tuple[Array, Array, Array]
"""Values, how far the coarser solution's are from them, and the sizes to judge that by."""
_MOST_STATES = 64  # in a batch, whose forces come for every two of them


def inductance(pair: Pair, air: Array) -> Measured:
    fine, coarse = pair
    matrix = fine.inductance(air)
    change, size = np.abs(matrix - coarse.inductance(air)), np.abs(matrix)
    # The elements err low and the boundary integral high, so two orders may agree by chance. The
    # energy of their difference cannot hide so.
    energy = energy_of_change(fine, fine.responses - coarse.medium.lifted(coarse.responses))[1]
    own = np.sqrt(np.maximum(energy, change.diagonal()) / size.diagonal().clip(1e-300))
    return matrix, np.maximum(change, np.outer(own, own) * size), size


def flux_linkage(pair: Pair, air: Array) -> Measured:
    fine, coarse = pair
    linkage = fine.flux_linkage(air)
    # No linkage can pass √(2·W·L), however the sources are arranged.
    most = np.sqrt(2 * fine.energy(air) * np.abs(fine.inductance(air).diagonal()))
    scale = np.maximum(np.abs(linkage), CANCELLED * most)
    change = np.abs(linkage - coarse.flux_linkage(air))
    return linkage, np.maximum(change, _relative_change(pair) * np.abs(linkage)), scale


def energy(pair: Pair, air: Array) -> Measured:
    fine, coarse = (np.array([point.energy(air)]) for point in pair)
    return fine, np.maximum(np.abs(fine - coarse), _relative_change(pair) * fine), fine


def axial_forces(pair: Pair, tolerance: float) -> Measured:
    """On the windings, then the cores."""
    return axial_forces_of_all([pair], tolerance)[0]


def axial_forces_of_all(pairs: Sequence[Pair], tolerance: float) -> list[Measured]:
    """`axial_forces` of each of `pairs`, which share their media."""
    fine, coarse = (_forces_of_cores([pair[n] for pair in pairs]) for n in range(2))
    return [_with_windings(*each, tolerance) for each in zip(pairs, fine, coarse, strict=True)]


def _forces_of_cores(points: Sequence[OperatingPoint]) -> Array:
    """(points, windings + regions) [N], without what the windings do to each other.

    Most of the work is in integrals over the outlines, which one batch of states shares.
    """
    medium, found = points[0].medium, []
    size = 1 if has_contacts(medium) else _MOST_STATES
    for start in range(0, len(points), size):
        batch = points[start : start + size]
        flux = np.column_stack([point.flux for point in batch])
        currents = np.column_stack([point.currents for point in batch])
        found.append(medium.forces(flux, currents).diagonal(axis1=1, axis2=2).T)
    return np.roll(np.vstack(found), len(medium.windings), axis=1)


def _with_windings(pair: Pair, fine: Array, coarse: Array, tolerance: float) -> Measured:
    count = len(pair[0].currents)
    change = np.abs(fine - coarse)
    fine[:count] += _among_windings(pair[0], in_air.axial_forces, tolerance)
    # Action equals reaction, so what the forces leave over is error too.
    return _judged(pair, fine, np.maximum(change, abs(fine.sum()) / len(fine)))


def hoop_forces(pair: Pair, tolerance: float) -> Measured:
    fine, coarse = (_outward(point, point.medium.order - n) for n, point in enumerate(pair))
    own = _among_windings(pair[0], in_air.hoop_forces, tolerance)
    return _judged(pair, fine + own, np.abs(fine - coarse))


def field(pair: Pair, points: Array, floor: float) -> Measured:
    """Br, Bz and Φ, (3, points). floor [T]: weaker fields are judged against this."""
    fine, coarse = pair
    both = np.column_stack([fine.flux, coarse.medium.lifted(coarse.flux)])
    values, other = np.moveaxis(
        fine.medium.field(both, np.tile(fine.currents[:, None], 2), points), -1, 0
    )
    strength, apart = np.hypot(*values[:2]), np.hypot(*(values - other)[:2])
    strength = np.maximum(strength, floor)
    flux = np.maximum(np.abs(values[2]), CANCELLED * np.pi * points.real**2 * strength)
    return (
        values,
        np.array([apart, apart, np.abs(values - other)[2]]),
        np.array([strength, strength, flux]),
    )


def _judged(pair: Pair, forces: Array, change: Array) -> Measured:
    """Forces [N] as a measure. One that nearly cancels is judged by the pull on the surfaces."""
    scale = np.maximum(np.abs(forces), CANCELLED * pair[0].surface_pull())
    return forces, np.maximum(change, _relative_change(pair) * np.abs(forces)), scale


def _relative_change(pair: Pair) -> float:
    """The energy of the two solutions' difference, over that of the flux itself."""
    fine, coarse = pair
    columns = np.column_stack([fine.flux - coarse.medium.lifted(coarse.flux), fine.flux])
    change, whole = energy_of_change(fine, columns)[1]
    return float(change / whole) if whole else 0.0


def _among_windings(point: OperatingPoint, forces: Callable[..., Array], tolerance: float) -> Array:
    """The windings' `forces` on each other, within each room of the air."""
    medium, result = point.medium, np.zeros(len(point.currents))
    for room in np.unique(medium.winding_room[point.currents != 0]):
        here = np.flatnonzero(medium.winding_room == room)
        alone = Parts(replace(medium.windings[w], solid=False) for w in here)
        result[here] = forces(alone, point.currents[here], tolerance / 100)
    return result


def _outward(point: OperatingPoint, fineness: int) -> Array:
    """The outward force [N] of the cores' field on each winding."""
    medium, forces = point.medium, np.zeros(len(point.currents))
    layers = layers_of(medium, point.flux[:, None], point.currents[:, None], None)
    for w in np.flatnonzero(point.currents).tolist():
        winding, number = medium.windings[w], int(medium.winding_room[w])
        room = medium.rooms[number]
        for section, turns in zip(winding.sections, winding.section_turns, strict=True):
            x, steps = outline_rule(section, fineness)
            # Off the core's surface, where its layers give the mean of their two sides.
            nudge = 1e-7j * np.abs(steps).sum() * steps / np.abs(steps)
            x = np.where(medium.in_air(x + nudge), x + nudge, x - nudge)
            _, bz, flux = layer_field(room.series, layers[number], x, room.counts.near + 2)[..., 0]
            if isinstance(section, SheetSection):
                pull = 2 * np.pi * x.real * bz @ np.abs(steps) / section.length
            else:  # ∫ ∂Φ/∂r over the section, by Green's theorem
                pull = flux @ steps.imag / section.area
            forces[w] += point.currents[w] * turns * pull
    return forces


def outline_rule(section: Section, fineness: int) -> tuple[Array, Array]:
    """Points r + iz around a section, with the metal on their left, and their steps dr + i dz."""
    if isinstance(section, RoundSection):
        turn = np.exp(2j * np.pi * np.arange(8 * fineness) / (8 * fineness))
        radii = np.array([section.radius, section.bore][: 1 + bool(section.bore)])[:, None]
        steps = 2j * np.pi / len(turn) * radii * turn * [[1], [-1]][: len(radii)]
        return (complex(section.r, section.z) + radii * turn).ravel(), steps.ravel()
    shape = section.to_shapely()
    shape = shape.segmentize(shape.length / fineness**2)
    rings = [shape] if isinstance(section, SheetSection) else [shape.exterior, *shape.interiors]
    lines = [(np.array(ring.coords) @ [1, 1j])[:: -1 if n else 1] for n, ring in enumerate(rings)]
    start, chord = np.hstack([[x[:-1], np.diff(x)] for x in lines])[..., None]
    t, weights = unit_gauss(4 if len(start) < 4 * fineness**2 else 2)
    return (start + chord * t).ravel(), (chord * weights).ravel()
