"""What follows from the currents in the rings: their density, field and forces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..constants import Array
from ..errors import CoaxindError
from ..field.at_points import Field, unit_fields
from ..force.forces import mutual_gradient
from ..geometry.section import Section
from ..induced.rings import Rings
from ..parts.conductor import Conductor
from ..parts.resistance import extent

FIELD_TOLERANCE = 1e-5
"""Of each ring's field. Behind a screen they nearly cancel, so it is well under the solids' own."""


@dataclass(frozen=True, eq=False, repr=False)
class CurrentDensity:
    """The current density in every ring of the solids and every section of the windings.

    bodies: the name of the conductor that each section is part of.
    values [A/m², or A/m in a sheet with no thickness]: the last axis runs over the sections.
    """

    sections: tuple[Section, ...]
    bodies: tuple[str, ...]
    values: Array

    def __repr__(self) -> str:
        return f"<CurrentDensity in {len(self.sections)} sections>"

    @property
    def centres(self) -> Array:
        """(r, z) of each section, (sections, 2)."""
        return np.array([section.centroid for section in self.sections])


def current_density(rings: Rings, currents: Array) -> CurrentDensity:
    """`currents`: (rings, ...), whose other axes come first in the result."""
    rows = [
        (index, section, turns / extent(section))
        for index, ring in enumerate(rings.conductors)
        for section, turns in zip(ring.sections, ring.section_turns, strict=True)
    ]
    indices, sections, per_ampere = zip(*rows, strict=True)
    names = rings.model.names
    bodies = tuple(names[rings.owner[index]] for index in indices)
    return CurrentDensity(
        sections, bodies, np.moveaxis(currents[list(indices)], 0, -1) * per_ampere
    )


def uniform_density(
    conductors: Sequence[Conductor], currents: Array
) -> tuple[list[Section], list[str], Array]:
    """Sections, the body of each, and J (k, sections) for `currents` (conductors, k)."""
    rows = [
        (index, section, turns / extent(section))
        for index, body in enumerate(conductors)
        for section, turns in zip(body.sections, body.section_turns, strict=True)
    ]
    owners = [index for index, _, _ in rows]
    values = currents[owners].T * [per_ampere for _, _, per_ampere in rows]
    return [section for _, section, _ in rows], [conductors[i].name for i in owners], values


def field_of(rings: Rings, currents: Array, r: ArrayLike, z: ArrayLike) -> Field:
    """The field of `currents`, (rings, ...), whose other axes come before those of the points."""
    try:
        radii, heights = np.broadcast_arrays(r, z)
    except ValueError:
        raise CoaxindError("r and z must be numbers, or arrays of the same shape.") from None
    blocks = max(1, radii.size * len(currents) // 2_000_000)
    parts = []
    for block in zip(*(np.array_split(x.ravel(), blocks) for x in (radii, heights)), strict=True):
        unit = unit_fields(rings.conductors, block[0], block[1], FIELD_TOLERANCE)
        parts.append([np.tensordot(currents, x, (0, 1)) for x in (unit.br, unit.bz, unit.flux)])
    shape = currents.shape[1:] + radii.shape
    return Field(*(np.concatenate(each, -1).reshape(shape) for each in zip(*parts, strict=True)))


def forces_of(rings: Rings, shapes: Array, amounts: Array) -> dict[str, Array]:
    """Re(I* · dM/dz · I) [N] on each conductor, for ring currents `shapes` @ `amounts`."""
    gradient = mutual_gradient(rings.conductors, FIELD_TOLERANCE, bodies=rings.owner)
    pull = gradient @ shapes
    forces = {}
    for owner, name in enumerate(rings.model.names):
        own = rings.of(owner)
        if len(own) < shapes.shape[1]:
            terms = (shapes[own] @ amounts).conj() * (pull[own] @ amounts)
        else:
            terms = amounts.conj() * (shapes[own].conj().T @ pull[own] @ amounts)
        forces[name] = terms.real.sum(axis=0)
    return forces


def checked_probes(probes: ArrayLike) -> Array:
    """Points (r, z) as an array (probes, 2)."""
    try:
        points = np.array(probes, dtype=float)
    except (TypeError, ValueError):
        points = np.full(1, np.nan)
    if points.size == 0 or points.shape == (2,):
        points = points.reshape(-1, 2)
    if points.shape[1:] != (2,) or not np.isfinite(points).all() or (points[:, 0] < 0).any():
        raise CoaxindError(
            f"The probes must be a list of points (r, z) with r ≥ 0, not {probes!r:.60}."
        )
    return points


def probe_field(rings: Rings, currents: Array, probes: Array) -> Field:
    """As `field_of`, at probes of which there may be none."""
    if len(probes):
        return field_of(rings, currents, *probes.T)
    return Field(*np.zeros((3, *currents.shape[1:], 0)))


def probe_names(probes: Sequence[Array] | Array, part: str = "") -> list[str]:
    return [f"{part}{b} at r={r:g} z={z:g} [T]" for r, z in probes for b in ("Br", "Bz")]
