"""What a network's loops are made of: the conductors, the modes of the solids, and strand loops."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..blas_threads import one_blas_thread
from ..constants import Array
from ..geometry.section import Section
from ..induced.eddy import densities
from ..induced.eddy.effects import field_of, induced_forces, with_bias
from ..induced.eddy.system import System
from ..parts.parts import Parts
from ..statics.in_air import mutual_gradient
from .distribution import uniform_density
from .patterns import Metal


@dataclass(frozen=True, eq=False, repr=False)
class Elements:
    """The basis of a network's patterns. Each element has a resistance that no other shares.

    source: the system, or what builds it when a field or a force is first asked for.
    resistance [Ω]: of each conductor to direct current, or NaN; of each mode; of each strand loop.
    modes: (system.size, modes), their currents. strands: the conductor that each loop heats.
    """

    model: Parts
    source: System | Callable[[], System]
    resistance: Array
    modes: Array = field(default_factory=lambda: np.empty((0, 0)))
    strands: Array = field(default_factory=lambda: np.empty(0, dtype=int))

    @cached_property
    def system(self) -> System:
        return self.source if isinstance(self.source, System) else self.source()

    @property
    def in_modes(self) -> slice:
        count = len(self.model.conductors)
        return slice(count, count + self.modes.shape[1])

    def currents(self, amounts: Array) -> Array:
        return amounts[: self.in_modes.start] + self._net_currents @ amounts[self.in_modes]

    @cached_property
    def _net_currents(self) -> Array:
        """Of each mode in the solids that have no terminals, (conductors, modes)."""
        net = np.zeros((len(self.model.conductors), self.modes.shape[1]))
        if net.size:
            shorted = self.system.layout.shorted
            for index, (piece, _) in enumerate(self.system.pieces):
                if piece.owner < len(net) and piece.region.name in shorted:
                    net[piece.owner] = self.system.net_current(index, self.modes) / piece.turns
        return net

    def losses(self, amounts: Array, others: Array) -> Array:
        count, products = self.in_modes.start, (amounts.conj() * others).real
        watts = np.where(products != 0, self.resistance[:, None] * products, 0)
        losses = np.pad(watts[:count], [(0, len(self.model.cores)), (0, 0)])
        np.add.at(losses, self.strands, watts[self.in_modes.stop :])
        for body, (left, right) in self._eddy_losses.items():
            mine = amounts[self.in_modes] if left is None else left @ amounts[self.in_modes]
            losses[body] += (mine.conj() * (right @ others[self.in_modes])).real.sum(axis=0)
        return losses

    def loss_products(self, amounts: Array) -> Array:
        """∫ ρ Jᵢ* Jⱼ dV of each solid, (solids, f, k, k), for `amounts` (f, elements, k)."""
        eddies, found = amounts[:, self.in_modes], []
        for body, (left, right) in self._eddy_losses.items():
            mine = eddies if left is None else left @ eddies
            found.append(mine.conj().swapaxes(1, 2) @ (right @ eddies))
            if body < self.in_modes.start:
                direct = amounts[:, body]
                found[-1] += self.resistance[body] * direct.conj()[:, :, None] * direct[:, None]
        return np.reshape(found, (-1, len(amounts), amounts.shape[2], amounts.shape[2]))

    @property
    def lossy_solids(self) -> list[int]:
        """The bodies that `loss_products` has."""
        return list(self._eddy_losses)

    @cached_property
    def _eddy_losses(self) -> dict[int, tuple[Array | None, Array]]:
        """For each solid, the factors (left, right) of its share leftᵀ·right of the modes' R."""
        if not self.modes.size:
            return {}
        rows: dict[int, list[Array]] = {}
        for piece, own in self.system.pieces:
            if own.stop > own.start and not piece.ideal:
                rows.setdefault(piece.owner, []).append(np.arange(own.start, own.stop))
        weighed = self.system.weighed(self.modes)
        factors: dict[int, tuple[Array | None, Array]] = {}
        for body, parts in rows.items():
            left, right = (each[np.concatenate(parts)] for each in (self.modes, weighed))
            factors[body] = (
                (left, right) if 2 * len(left) < left.shape[1] else (None, left.T @ right)
            )
        return factors

    @one_blas_thread()
    def forces(self, amounts: Array, standing: bool) -> Array:
        system, forces = self.system, np.zeros((len(self.model.bodies), amounts.shape[1]))
        if len(forces) == 1:
            return forces
        windings = system.layout.windings
        if len(windings) > 1:
            amperes = amounts[windings] + standing * system.amperes[windings, None]
            forces[windings] = (amperes.conj() * (self._gradient @ amperes)).real
        if system.wires or system.meshed:
            vectors, flux, mixes = self._spanned(amounts, standing)
            for body, matrix in enumerate(induced_forces(system, vectors, flux)):
                forces[body] += (mixes.conj() * (matrix @ mixes)).real.sum(axis=0)
        return forces

    @cached_property
    def _gradient(self) -> Array:
        system = self.system
        linked = system.meshed.medium.linked if system.meshed else True
        return mutual_gradient(system.windings, min(100 * system.tolerance, 1e-5)) * linked

    @one_blas_thread()
    def field(self, amounts: Array, r: Array, z: Array, standing: bool) -> Array:
        vectors, flux, mixes = self._spanned(amounts, standing)
        return (field_of(self.system, vectors, flux, r + 1j * z) @ mixes).swapaxes(1, 2)

    def density(self, amounts: Array) -> tuple[Sequence[Section], Sequence[str], Array]:
        conductors = self.model.conductors
        if not isinstance(self.source, System):
            return uniform_density(conductors, amounts[: len(conductors)])
        system, names = self.system, [body.name for body in self.model.bodies]
        sections, bodies, values = uniform_density(system.windings, amounts[system.layout.windings])
        basis, mixes = self._span(amounts)
        cells, owners, inside = densities.cells(system, self._vectors(basis))
        sections, bodies = sections + cells, bodies + [names[owner] for owner in owners]
        place = {name: index for index, name in enumerate(names)}
        order = sorted(range(len(bodies)), key=lambda cell: place[bodies[cell]])
        values = np.hstack([values, (inside @ mixes).T])[:, order]
        return [sections[n] for n in order], [bodies[n] for n in order], values

    def metal(self, amounts: Array, body: int) -> Metal:
        points, *rest = densities.samples(self.system, self._vectors(amounts), body)
        return Metal(points.real, points.imag, *rest)

    def _vectors(self, amounts: Array) -> Array:
        vectors = self.system.terminals[0] @ amounts[: self.in_modes.start]
        return vectors + self.modes @ amounts[self.in_modes] if self.modes.size else vectors

    def _spanned(self, amounts: Array, standing: bool) -> tuple[Array, Any, Array]:
        """The operating point and a few real vectors, their flux, and their mixes in `amounts`."""
        basis, mixes = self._span(amounts)
        mixes = np.vstack([np.full(mixes.shape[1], float(standing)), mixes])
        return (*with_bias(self.system, self._vectors(basis)), mixes)

    def _span(self, amounts: Array) -> tuple[Array, Array]:
        """`amounts` as basis · mixes, with a real basis of few columns.

        A thousand instants of a transient are mixes of only some tens of loops.
        """
        amounts, count = amounts[: self.in_modes.stop], amounts.shape[1]
        parts = np.hstack([amounts.real, amounts.imag]) if np.iscomplexobj(amounts) else amounts
        if not parts.any():
            return np.zeros((len(parts), 1)), np.zeros((1, count), amounts.dtype)
        columns = np.abs(parts).max(axis=0)
        scaled = parts / np.where(columns > 0, columns, 1)
        rows = np.abs(scaled).max(axis=1, keepdims=True)
        left = scaled / np.where(rows > 0, rows, 1)
        weights = np.diag(columns) if count <= 4 else None
        if weights is None:
            left, sizes, right = np.linalg.svd(left, full_matrices=False)
            kept = sizes > 1e-14 * sizes[0]
            left, weights = left[:, kept], sizes[kept, None] * right[kept] * columns
        if np.iscomplexobj(amounts):
            weights = weights[:, :count] + 1j * weights[:, count:]
        return rows * left, weights
