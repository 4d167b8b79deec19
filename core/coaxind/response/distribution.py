"""Where the current flows, and the points at which its field is read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import ReadOnly, finite_array
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.section import Section
from ..parts.conductor import Conductor
from ..parts.resistance import extent


@dataclass(frozen=True, eq=False, repr=False)
class CurrentDensity(ReadOnly):
    """The current density in small cells that tile the solids, and in the windings' sections.

    Attributes:
        sections: the cells.
        bodies: the name of the conductor or core that each is part of.
        values: the mean J in each [A/m², or A/m in a sheet with no thickness]. The last axis runs
            over the sections.

    >>> wire = ci.Conductor("Wire", ci.Section.circle(0.1, 0, 0.002), 1, 1.7e-8, solid=True)
    >>> density = ci.Model([wire]).frequency_response(1e4).current_density(1e4)
    >>> float(abs(density.values @ [cell.area for cell in density.sections]).round(6))
    1.0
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


def checked_probes(probes: ArrayLike) -> Array:
    """Points (r, z) as an array (probes, 2)."""
    points = finite_array(probes)
    points = np.full(1, np.nan) if points is None else points
    if points.size == 0 or points.shape == (2,):
        points = points.reshape(-1, 2)
    if points.shape[1:] != (2,) or not np.isfinite(points).all() or (points[:, 0] < 0).any():
        raise CoaxindError(
            f"The probes must be a list of points (r, z) with r ≥ 0, not {probes!r:.60}."
        )
    return points


def probe_names(probes: Sequence[Array] | Array, part: str = "") -> list[str]:
    return [f"{part}{b} at r={r:g} z={z:g} [T]" for r, z in probes for b in ("Br", "Bz")]
