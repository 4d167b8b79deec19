"""A growing set of eddies, and the small circuit that they make with the loops.

Projecting L and R on the same vectors keeps both symmetric and positive, so the circuit is
passive however few they are.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...constants import Array
from .system import System

COLUMNS_AT_ONCE = 64
ROUNDING = 1e-14
"""A mode whose decay time is under this part of the longest is rounding error, and is dropped."""


@dataclass(frozen=True, eq=False)
class Modes:
    """vectors: (size, modes). inductance [H]: of the loops and then the modes.
    resistance [Ω]: of each mode, 1 or 0. residual: the relative error that is left.
    """

    vectors: Array
    inductance: Array
    resistance: Array
    residual: float


class Subspace:
    """loops: (size, loops), sparse. ohms: their R.

    Each eddy has unit norm and lies wholly in ideal solids or in others, so R stays diagonal.
    Vectors are kept as rows, in arrays with room to grow.
    """

    def __init__(self, system: System, loops: Any, ohms: Array) -> None:
        self.system, self.ohms, self.loops, self.count = system, ohms, len(ohms), 0
        self.ideal = np.zeros(0, dtype=bool)
        self._vectors = np.empty((32, system.size))
        self._fluxes = np.empty((self.loops + 32, system.size))
        self.inductance = np.empty((self.loops, self.loops))
        for start in range(0, self.loops, COLUMNS_AT_ONCE):
            own = slice(start, min(start + COLUMNS_AT_ONCE, self.loops))
            flux = system.flux(loops[:, own].toarray())
            self.inductance[own] = (loops.T @ system.weighed(flux)).T
            self._fluxes[own] = system.eddies(flux).T
        self.inductance = (self.inductance + self.inductance.T) / 2

    @property
    def vectors(self) -> Array:
        return self._vectors[: self.count]

    @property
    def fluxes(self) -> Array:
        """What the loops and then the eddies link, as eddies: rows of (loops + count, size)."""
        return self._fluxes[: self.loops + self.count]

    @property
    def resistance(self) -> Array:
        whole = np.diag(np.append(np.zeros(self.loops), ~self.ideal))
        whole[: self.loops, : self.loops] = self.ohms
        return whole

    def unbalanced(self, amounts: Array, s: complex | Array) -> Array:
        """The voltage that `amounts` of the loops and eddies leave over at the rate `s`."""
        drop = amounts[self.loops :] * ~self.ideal[:, None]
        return -_product(self.fluxes, s * amounts) - _product(self.vectors, drop)

    def add(self, candidates: Array, least: float = 0.03) -> int:
        """Take in what is new in the columns; how many vectors that makes.

        least: directions that hold less than this part of a column are left for a later step.
        """
        system, before = self.system, self.count
        if not candidates.size:
            return 0
        kinds = (False, True) if system.ideal.any() else (False,)
        for ideal in kinds:
            new = candidates * (system.ideal == ideal)[:, None] if len(kinds) > 1 else candidates
            size = np.abs(new).max(axis=0)
            new = self._apart(new)
            left = self._norms(new)
            useful = (np.abs(new).max(axis=0) > 1e-12 * size) & (left > 0)
            new = new[:, useful] / left[useful]
            if np.iscomplexobj(new):
                new = np.hstack([new.real, new.imag])
            for threshold in (least, 0.5):  # the second pass mends what rounding left of the first
                values, turn = np.linalg.eigh(new.T @ system.weighed(new))
                kept = values > threshold**2
                new = new @ (turn[:, kept] / np.sqrt(values[kept]))
                new = self._apart(new) if threshold == least else new
            if new.shape[1]:
                self._append(new, ideal)
        return self.count - before

    def modes(self, residual: float, needed: Array | None = None) -> Modes:
        """The eddies as uncoupled modes. needed: (count, fewer), the lossy ones that are kept."""
        lossy = np.eye(self.count)[:, ~self.ideal] if needed is None else needed
        own, kept = self.inductance[self.loops :, self.loops :], []
        for basis in (np.eye(self.count)[:, self.ideal], lossy):
            times, turn = np.linalg.eigh(basis.T @ own @ basis)
            kept.append(basis @ turn[:, times > ROUNDING * times.max(initial=0)][:, ::-1])
        turn = np.hstack(kept)
        mutual, among = self.inductance[: self.loops, self.loops :] @ turn, turn.T @ own @ turn
        ohms = np.repeat([0.0, 1.0], [each.shape[1] for each in kept])
        among = np.where(ohms[:, None] == ohms, np.diag(among.diagonal()), (among + among.T) / 2)
        whole = np.block([[self.inductance[: self.loops, : self.loops], mutual], [mutual.T, among]])
        return Modes(self.vectors.T @ turn, whole, ohms, residual)

    def _norms(self, vectors: Array) -> Array:
        return np.sqrt(np.abs(np.einsum("ij,ij->j", vectors.conj(), self.system.weighed(vectors))))

    def _apart(self, vectors: Array) -> Array:
        vectors = self.system.eddies(vectors)
        shared = _product(self.vectors.T, self.system.weighed(vectors))
        return vectors - _product(self.vectors, shared)

    def _append(self, new: Array, ideal: bool) -> None:
        old, added = len(self.inductance), new.shape[1]
        if self.count + added > len(self._vectors):
            room = np.empty((added + self.count // 2, self.system.size))
            self._vectors, self._fluxes = (
                np.vstack([x, room]) for x in (self._vectors, self._fluxes)
            )
        self._vectors[self.count : self.count + added] = new.T
        self._fluxes[old : old + added] = self.system.eddies(self.system.flux(new)).T
        self.count += added
        self.ideal = np.append(self.ideal, [ideal] * added)
        linked = self.fluxes @ self.system.weighed(new)
        whole = np.empty((old + added, old + added))
        whole[:old, :old], whole[:, old:], whole[old:] = self.inductance, linked, linked.T
        whole[old:, old:] = (linked[old:] + linked[old:].T) / 2
        self.inductance = whole


def _product(rows: Array, amounts: Array) -> Array:
    """rowsᵀ · amounts, without making a complex copy of the real rows."""
    if not np.iscomplexobj(amounts):
        return (amounts.T @ rows).T
    parts = np.ascontiguousarray(amounts).view(float)
    return np.ascontiguousarray((parts.T @ rows).T).view(complex)
