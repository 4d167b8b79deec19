"""Rings of uniform current as the basis of patterns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..constants import Array
from ..force.forces import mutual_gradient
from ..geometry.section import Section
from ..induced.rings import Rings
from ..parts.parts import Parts
from ..parts.resistance import extent
from . import distribution
from .patterns import Metal


@dataclass(frozen=True, eq=False)
class RingBasis:
    rings: Rings

    @property
    def model(self) -> Parts:
        return self.rings.model

    def currents(self, amounts: Array) -> Array:
        return self.rings.body_currents(amounts)

    def losses(self, amounts: Array, others: Array) -> Array:
        return self.rings.by_body(self.rings.resistance[:, None] * (amounts.conj() * others).real)

    @cached_property
    def _gradient(self) -> Array:
        return mutual_gradient(self.rings.conductors, 1e-5, bodies=self.rings.owner)

    def forces(self, amounts: Array, standing: bool) -> Array:
        return self.rings.by_body((amounts.conj() * (self._gradient @ amounts)).real)

    def field(self, amounts: Array, r: Array, z: Array, standing: bool) -> Array:
        found = distribution.field_of(self.rings, amounts, r, z)
        return np.array([found.br, found.bz, found.flux])

    def density(self, amounts: Array) -> tuple[Sequence[Section], Sequence[str], Array]:
        found = distribution.current_density(self.rings, amounts)
        return found.sections, found.bodies, found.values

    def metal(self, amounts: Array, body: int) -> Metal:
        own = self.rings.of(body)
        cells = [self.rings.conductors[ring].sections[0] for ring in own]
        r, z = np.array([cell.centroid for cell in cells]).T
        area = np.array([extent(cell) for cell in cells])
        resistivity = self.rings.resistance[own] * area / (2 * np.pi * r)
        return Metal(r, z, area, resistivity, amounts[own] / area[:, None])
