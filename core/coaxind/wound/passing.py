"""Windings that stay, and their M, force and torque with another one wherever it is put."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..constants import Array
from ..output.notes import warn
from ..parts.axes import by_axis
from ..parts.conductor import Conductor
from ..parts.placement import Placement, Vector
from .coaxial_sources import CoaxialSources
from .linking import FORCE, TORQUE, linkage
from .matrix import is_thin_wire_miss, wound_matrix
from .pitch import no_check_in


class FixedWindings:
    """Keeps what depends on `conductors` alone, and the largest relative error so far."""

    def __init__(self, conductors: Sequence[Conductor]) -> None:
        self.conductors, axes = conductors, by_axis(conductors)
        plain = [(axis, [n for n in members if not conductors[n].path]) for axis, members in axes]
        self._all, self._plain = self._sources(axes), self._sources(plain)
        self._worst = (0.0, "", False)

    def mutual(self, winding: Conductor, tolerance: float) -> Array:
        """M [H] with each, with the pitch of helices."""
        mutual = np.empty(len(self.conductors))
        for sources, columns in self._plain:
            found = linkage(winding, sources, tolerance, no_check_in)
            mutual[columns] = found.values[:, 0]
            self._note(found.errors[:, 0] / found.scales[:, 0], columns, bool(winding.path))
        for column, helix in enumerate(self.conductors):
            if helix.path:
                pair = wound_matrix([winding, helix], tolerance)
                mutual[column] = pair.matrix[0, 1]
                missed = [error for first, second, error in pair.misses if first != second]
                self._note(np.array(missed or [0.0]), [column], True)
        return mutual

    def loads(
        self, winding: Conductor, pivot: Vector, tolerance: float
    ) -> tuple[Array, Array, Array]:
        """With one ampere in it and in each: the force [N] on `winding` and the torque [N·m] about
        `pivot`, both (conductors, 3), and whether it runs through that conductor."""
        force, torque = np.empty((2, len(self.conductors), 3))
        overlaps = np.empty(len(self.conductors), bool)
        for sources, columns in self._all:
            found = linkage(winding, sources, tolerance, no_check_in, forces=True, as_turns=True)
            force[columns], torque[columns] = found.values[:, FORCE], found.values[:, TORQUE]
            overlaps[columns] = found.overlaps
            self._note((found.errors / found.scales)[:, 1:3].max(axis=1), columns, False)
        return force, torque + np.cross(np.subtract(winding.centre, pivot), force), overlaps

    def warn_of_misses(self, name: str, tolerance: float) -> None:
        error, other, thin = self._worst
        if error > tolerance and not (thin and is_thin_wire_miss(error, tolerance)):
            warn(
                f'Where "{name}" passes closest to "{other}", their values are good to '
                f"{error:.1g}, short of the tolerance {tolerance:g}. Ask for less."
            )

    def _note(self, errors: Array, columns: list[int], thin: bool) -> None:
        name = self.conductors[columns[int(errors.argmax())]].name
        self._worst = max(self._worst, (float(errors.max()), name, thin))

    def _sources(
        self, axes: list[tuple[Placement, list[int]]]
    ) -> list[tuple[CoaxialSources, list[int]]]:
        return [
            (CoaxialSources([self.conductors[n] for n in members], axis), members)
            for axis, members in axes
            if members
        ]
