"""Motion with no cores: each two parts' mutual inductances depend only on their own distance."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev

from ...constants import Array
from ...field.at_points import unit_fields
from ...force.forces import cross_gradient
from ...inductance.matrix import cross_inductance
from ...wound.matrix import wound_matrix
from .loops import Loops
from .magnetics import LinearMagnetics
from .part_in_air import PartInAir
from .position_table import PositionTable, blocks_of, tail_of, through_values_and_slopes
from .rigid import Rigid


class InAir:
    """tolerance: of the windings' couplings. table: that of the series over position.

    known: the windings' fields found so far, which a coarser companion on the same mesh shares.
    """

    def __init__(
        self, rigid: Rigid, loops: Loops, tolerance: float, table: float, known: dict[object, Array]
    ) -> None:
        self.rigid, self.loops = rigid, loops
        names = [{body.name for body in part} for part in rigid.parts]
        self._parts = [PartInAir(loops, each, min(tolerance, 1e-5)) for each in names]
        fixed = loops.pitch() + sum(part.inductance for part in self._parts)
        for part in self._parts:
            if part.windings:
                currents = part.spread[: len(part.windings)]
                fixed += currents.T @ wound_matrix(part.windings, tolerance).matrix @ currents
        # Slopes between nodes come from differences of values, which must be the finer for it.
        fine = max(min(tolerance, table) / 100, 1e-10)
        self.tables = []
        for (a, b), travel in zip(rigid.pairs, rigid.travels, strict=True):
            pair = _Pair(self._parts[a], self._parts[b], fixed.diagonal(), fine, known, (a, b))
            self.tables.append(PositionTable(travel, pair.sample, pair.fit, table))
        self.magnetics = LinearMagnetics(np.pad(fixed, (0, 1)), self.tables)

    def forces(self, amounts: Array, positions: Array) -> Array:
        """(bodies, k), for the loops' currents (loops, k) and the positions (free, k)."""
        forces = np.sum(
            [part.own_forces(amounts, len(self.rigid.carried)) for part in self._parts], 0
        )
        for (a, b), table in zip(self.rigid.pairs, self.tables, strict=True):
            first, second = self._parts[a], self._parts[b]
            for block in blocks_of(amounts.shape[1]):
                slopes = table.at_many(table.travel.weights @ positions[:, block], 1)[1]
                own, other = first.spread @ amounts[:, block], second.spread @ amounts[:, block]
                np.add.at(
                    forces[:, block], first.owners, own * np.einsum("kab,bk->ak", slopes, other)
                )
                np.add.at(
                    forces[:, block], second.owners, -other * np.einsum("kab,ak->bk", slopes, own)
                )
        return forces

    def field(self, amounts: Array, position: Array, points: Array) -> Array:
        """Br, Bz and Φ, (3, points, k), with the bodies at one `position`."""
        shifts = self.rigid.weights @ position
        parts = zip(self._parts, shifts, strict=True)
        return np.sum([part.field(amounts, points - 1j * shift) for part, shift in parts], axis=0)

    def probe_field(self, amounts: Array, positions: Array, points: Array) -> Array:
        """The same, with a position for each column."""
        found, unit = np.zeros((3, len(points), amounts.shape[1])), np.eye(len(amounts))
        for part, shifts in zip(self._parts, self.rigid.weights @ positions, strict=True):
            if not np.ptp(shifts):
                found += part.field(unit, points - 1j * shifts[0]) @ amounts
                continue
            for block in blocks_of(len(shifts)):
                seen = np.subtract.outer(points, 1j * shifts[block])
                each = part.field(unit, seen.ravel()).reshape(3, *seen.shape, -1)
                found[..., block] += np.einsum("cpkn,nk->cpk", each, amounts[:, block])
        return found


class _Pair:
    """The mutual inductances of `first`'s elements with `second`'s, as `first` shifts."""

    def __init__(
        self,
        first: PartInAir,
        second: PartInAir,
        henries: Array,
        tolerance: float,
        known: dict[object, Array],
        key: tuple[int, int],
    ) -> None:
        self._first, self._second, self._tolerance = first, second, tolerance
        self._known, self._key = known, key
        self._scale = np.sqrt(np.outer(henries, henries))

    def sample(self, shift: float) -> Array:
        """M and dM/ds, (2, elements, elements)."""
        first, second = self._first, self._second
        found = np.zeros((2, len(first.owners), len(second.owners)))
        a, b = len(first.windings), len(second.windings)
        if a and b:
            if (key := (self._key, shift)) not in self._known:
                moved = [each.moved(shift) for each in first.windings]
                henries = cross_inductance(moved, second.windings, self._tolerance)[0]
                slopes = cross_gradient(moved, second.windings, self._tolerance)
                self._known[key] = np.array([henries, slopes])
            found[:, :a, :b] = self._known[key]
        if first.eddies and b:
            found[:, a:, :b] = self._with_windings(first, second, shift)
        if second.eddies and a:
            linked = self._with_windings(second, first, -shift)
            found[:, :a, b:] = linked[0].T, -linked[1].T
        if first.eddies and second.eddies:
            field = second.solids_field(second.by_element, first.rings + 1j * shift)
            found[:, a:, b:] = _linked(first, field[0], field[2])
        return found

    def _with_windings(self, solids: PartInAir, other: PartInAir, shift: float) -> Array:
        if (key := (self._key, solids is self._first, shift)) not in self._known:
            at = solids.rings + 1j * shift
            field = unit_fields(other.windings, at.real, at.imag, self._tolerance)
            self._known[key] = np.array([field.br, field.flux])
        return _linked(solids, *self._known[key])

    def fit(
        self, nodes: Array, stretch: Array, samples: Sequence[Array]
    ) -> tuple[list[Array], float]:
        """Series for the loops, and for the elements."""
        values, slopes = np.swapaxes(samples, 0, 1)
        series = through_values_and_slopes(nodes, values, slopes * stretch[:, None, None])
        half = self._first.spread.T @ series @ self._second.spread
        loops = half + half.swapaxes(1, 2)
        pull = chebyshev.chebder(loops) / self._scale
        error = tail_of(pull).max(initial=0) / (np.abs(pull).sum(axis=0).max(initial=0) or 1)
        return [np.pad(loops, [(0, 0), (0, 1), (0, 1)]), series], float(error)


def _linked(part: PartInAir, br: Array, flux: Array) -> Array:
    """From an outer field at a part's rings: the flux that its patterns link, and its z slope."""
    return part.in_rings.T @ np.array([flux, -2 * np.pi * part.rings.real[:, None] * br])
