"""Fields, forces and current density where bodies move or cores saturate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...constants import Array
from ...field.at_points import checked_points
from ...geometry.section import Section
from ...induced.moving.in_air import InAir
from ...induced.moving.saturating import Saturating
from ...induced.moving.with_cores import WithCores
from ...parts.parts import Parts
from ...response.patterns import Metal, Patterns

Coupling = InAir | WithCores | Saturating


@dataclass(frozen=True, eq=False)
class ChangingScene:
    """See `Scene`."""

    coupling: Coupling

    @property
    def model(self) -> Parts:
        return self.coupling.rigid.model

    def currents(self) -> Array:
        return self.coupling.loops.currents

    def heat(self, squares: Array) -> Array:
        return self.coupling.loops.losses(np.eye(len(squares)), squares).sum(axis=1)

    def forces(self, amounts: Array, shifts: Array) -> Array:
        return self.coupling.forces(amounts, shifts)

    def probe_field(self, amounts: Array, shifts: Array, probes: Array) -> Array:
        if not len(probes):
            return np.zeros((3, amounts.shape[1], 0))
        return self.coupling.probe_field(amounts, shifts, probes @ [1, 1j]).swapaxes(1, 2)

    def patterns(self, amounts: Array, shifts: Array) -> tuple[Patterns, Array]:
        return Patterns(_Placed(self.coupling, shifts), np.eye(len(amounts))), amounts


@dataclass(frozen=True, eq=False)
class _Placed:
    """The loops as a `Basis`, with the free bodies at `position`. Magnets are always in it."""

    coupling: Coupling
    position: Array

    @property
    def model(self) -> Parts:
        return self.coupling.rigid.moved(self.position)

    def currents(self, amounts: Array) -> Array:
        return self.coupling.loops.currents @ amounts

    def losses(self, amounts: Array, others: Array) -> Array:
        return self.coupling.loops.losses(amounts, others)

    def forces(self, amounts: Array, standing: bool) -> Array:
        return self.coupling.forces(amounts, np.tile(self.position[:, None], amounts.shape[1]))

    def field(self, amounts: Array, r: Array, z: Array, standing: bool) -> Array:
        return self.coupling.field(amounts, self.position, checked_points(r, z)).swapaxes(1, 2)

    def density(self, amounts: Array) -> tuple[Sequence[Section], Sequence[str], Array]:
        rigid = self.coupling.rigid
        found = list(self.coupling.loops.cells(amounts, rigid.carried @ self.position))
        found.sort(key=lambda each: each[0])
        sections = [section for _, cells, _ in found for section in cells]
        names = [rigid.model.bodies[owner].name for owner, cells, _ in found for _ in cells]
        return (
            sections,
            names,
            np.vstack([np.empty((0, amounts.shape[1])), *(j for _, _, j in found)]).T,
        )

    def metal(self, amounts: Array, body: int) -> Metal:
        points, areas, resistivity, density = self.coupling.loops.metal(body)
        shift = self.coupling.rigid.carried[body] @ self.position
        return Metal(points.real, points.imag + shift, areas, resistivity, density @ amounts)
