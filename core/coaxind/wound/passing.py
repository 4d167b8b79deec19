"""Windings that stay, and their M, force and torque with another one wherever it is put."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..constants import MU0, Array
from ..output.notes import warn
from ..parts.axes import by_axis
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS, Placement, Vector
from .coaxial_sources import CoaxialSources
from .linking import FORCE, TORQUE, linkage
from .matrix import looser_tolerance
from .pitch import no_check_in
from .wire_pair import wire_mutual

_LEAST_COUPLING = 0.1
"""The floor under an M that passes through zero, as a part of μ0 times the wires' mean length."""


class Passing(NamedTuple):
    """For one ampere in the passing winding and in each of the others, with a row for each:
    M [H], the force [N] and torque [N·m] on it, and whether it runs through that one."""

    mutual: Array
    force: Array
    torque: Array
    overlaps: Array


class FixedWindings:
    """Keeps what depends on `conductors` alone, and the largest relative error so far."""

    def __init__(self, conductors: Sequence[Conductor]) -> None:
        self.conductors, axes = conductors, by_axis(conductors)
        plain = [(axis, [n for n in members if not conductors[n].path]) for axis, members in axes]
        self._all, self._plain = self._sources(axes), self._sources(plain)
        self._worst = (0.0, "")

    def of_turns(self, winding: Conductor, pivot: Vector, tolerance: float) -> Passing:
        """With every helix taken as its turns, and the torque about `pivot`."""
        values, overlaps = np.empty((len(self.conductors), 8)), np.empty(len(self.conductors), bool)
        for sources, columns in self._all:
            found = linkage(winding, sources, tolerance, no_check_in, forces=True, as_turns=True)
            values[columns], overlaps[columns] = found.values, found.overlaps
            self._note((found.errors / found.scales)[:, :3].max(axis=1), columns)
        force, arm = values[:, FORCE], np.subtract(winding.centre, pivot)
        return Passing(values[:, 0], force, values[:, TORQUE] + np.cross(arm, force), overlaps)

    def with_pitch(
        self, winding: Conductor, of_turns: Array, overlaps: Array, tolerance: float
    ) -> Array:
        """M [H] with each, from that `of_turns` and whether those overlap."""
        mutual = of_turns.copy()
        for sources, columns in self._plain if winding.path else ():
            mutual[columns] = self._along_wire(winding, sources, columns, tolerance)
        for n, helix in enumerate(self.conductors):
            if helix.path and winding.path:
                own = [MU0 * each.path.length for each in (winding, helix) if each.path]
                scale = max(abs(of_turns[n]), _LEAST_COUPLING * math.sqrt(math.prod(own)))
                mutual[n], error, _ = wire_mutual(
                    winding, helix, of_turns[n], overlaps[n], tolerance * scale / 2, no_check_in
                )
                self._note(np.array([error / scale]), [n])
            elif helix.path:
                source = CoaxialSources([winding], winding.placement or Z_AXIS)
                mutual[[n]] = self._along_wire(helix, source, [n], tolerance)
        return mutual

    def warn_of_misses(self, name: str, tolerance: float) -> None:
        error, other = self._worst
        if error > tolerance:
            warn(
                f'At the worst shift, the values of "{name}" with "{other}" are good to '
                f"{error:.2g}, short of the tolerance {tolerance:g}. {looser_tolerance(error)}"
            )

    def _along_wire(
        self, helix: Conductor, sources: CoaxialSources, columns: list[int], tolerance: float
    ) -> Array:
        found = linkage(helix, sources, tolerance, no_check_in)
        self._note(found.errors[:, 0] / found.scales[:, 0], columns)
        return found.values[:, 0]

    def _note(self, errors: Array, columns: list[int]) -> None:
        name = self.conductors[columns[int(errors.argmax())]].name
        self._worst = max(self._worst, (float(errors.max()), name))

    def _sources(
        self, axes: list[tuple[Placement, list[int]]]
    ) -> list[tuple[CoaxialSources, list[int]]]:
        return [
            (CoaxialSources([self.conductors[n] for n in members], axis), members)
            for axis, members in axes
            if members
        ]
