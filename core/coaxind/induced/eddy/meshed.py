"""The currents of the meshed bodies, as loop voltages E over each conducting piece.

The flux is continuous where two solids touch, but each has its own loop voltage, so E has
unknowns of its own for every piece. The current density is σE/(2πr), and the loss is E·mass·E.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ...constants import Array
from ..magnetic.operating_point import operating_point
from ..medium.medium import Medium
from .layout import Piece

Solve = Callable[[Array], Array]


class Meshed:
    """The medium of `pieces`. Saturating cores are linear about the flux `bias`."""

    def __init__(self, medium: Medium, pieces: tuple[Piece, ...]) -> None:
        self.medium, self.pieces = medium, pieces
        self.bias: Array | None = None
        masses, unknowns = [], []
        for index, piece in enumerate(pieces):
            shape = (medium.size, medium.size)
            mass = sparse.csr_array(medium.mass(index) if piece.region.conductivity else shape)
            unknowns.append(np.flatnonzero(mass.diagonal() > 0))
            masses.append(mass[unknowns[-1]][:, unknowns[-1]])
        self.starts = np.cumsum([0, *map(len, unknowns)])
        self.size = int(self.starts[-1])
        self.unknowns = np.concatenate(unknowns)
        """Which unknown of the flux each one of E goes with."""
        self.mass = sparse.csr_array(sparse.block_diag(masses))
        gather = sparse.identity(medium.size, format="csr")[self.unknowns]
        self.load = sparse.csr_array(gather.T @ self.mass)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "solve"}

    def rows(self, piece: int) -> slice:
        return slice(self.starts[piece], self.starts[piece + 1])

    def one(self, piece: int) -> Array:
        """E = 1 V on a piece that is clear of the axis."""
        return self.medium.one(piece)[self.unknowns[self.rows(piece)]]

    def lifted(self, piece: int, voltages: Array) -> Array:
        """One piece's E in the unknowns of the flux, (medium.size, k)."""
        whole = np.zeros((self.medium.size, voltages.shape[1]), voltages.dtype)
        whole[self.unknowns[self.rows(piece)]] = voltages[self.rows(piece)]
        return whole

    def settle(self, loads: Array) -> None:
        """Find the operating point under the magnets and the steady `loads`."""
        # To Newton's method the direct current of a solid is a fixed load, as a magnet is.
        loaded = copy.copy(self.medium)
        vars(loaded)["magnets"] = self.medium.magnets + loads
        self.bias = operating_point(loaded, np.zeros(len(loaded.windings)), 1e-7).flux

    @cached_property
    def solve(self) -> Solve:
        """The flux of given loads."""
        return self.medium.factor(0.0, flux=self.bias)

    def relaxation(self, shift: float, direct: Any, hardness: float) -> Solve:
        """(R + shift·L)⁻¹ of these bodies alone, on voltages, for eddies with no net current.

        direct: (unknowns, driven pieces), their direct currents of unit loss.
        hardness [1/s]: the shift that ideal pieces take, far above any of their rates.
        """
        shifts = np.array([hardness if piece.ideal else shift for piece in self.pieces])
        each = np.repeat(shifts, np.diff(self.starts))[:, None]
        solve = self.medium.factor(shifts, flux=self.bias)
        # Holding the net currents at 0 takes a term of low rank from the mass (Woodbury's formula).
        loads = self.load @ direct.multiply(np.sqrt(each)).toarray()
        spread = solve(loads) if loads.size else loads
        inner = linalg.lu_factor(np.eye(loads.shape[1]) - loads.T @ spread) if loads.size else None

        def relax(voltages: Array) -> Array:
            voltages = voltages * (each / shift)
            flux = solve(self.load @ voltages)
            if inner:
                flux += spread @ linalg.lu_solve(inner, loads.T @ flux, check_finite=False)
            return voltages - each * flux[self.unknowns]

        return relax
