"""One connected part of the air, as the flux on its boundary sees it.

With λ = B along the boundary, V the flux of rings of current, D that of dipoles and Φ₀ that of
the sources in the room, Green's identity reads  V λ + (½ − D) Φ = Φ₀  on the boundary. Removing λ
leaves the room's energy as ½ Φᵀ S Φ/μ0, with S = W + (½ − D)ᵀ V⁻¹ (½ − D), symmetric and positive.
W is the energy of the magnetic charges, the flux that leaves the bodies. On a sheet λ is the jump
of B, there are no dipoles, and 1 takes the place of ½.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legder
from scipy import linalg, sparse
from scipy.linalg import blas
from scipy.sparse.csgraph import connected_components

from ...constants import MU0, Array
from ..mesh.bending import restricted
from .elements import Elements
from .galerkin import galerkin_matrices
from .pair_rules import Counts
from .shape_functions import side_series


@dataclass(frozen=True, eq=False)
class Room:
    """edges: its panels among the mesh's edges. series: their curves, with the air on the right.
    unknowns: those of the flux on them. legendre: from these to each panel's P₀…P_order.
    charge: the same for dΦ/dt, which is 0 on sheets.
    single, jump, charges: V, ½ − D and W. rows: the coefficients of λ·ds/dt that are in use,
        among each panel's order + 1.
    """

    edges: Array
    series: Array
    sheet: Array
    counts: Counts
    unknowns: Array
    legendre: sparse.csr_array
    charge: sparse.csr_array
    single: Array
    jump: Array
    charges: Array
    rows: Array

    @cached_property
    def root(self) -> Array:
        """The Cholesky factor of V."""
        return linalg.cholesky(self.single.T, lower=True, check_finite=False)

    @cached_property
    def stiffness(self) -> Array:
        """S/μ0 [1/H]."""
        half = self.whitened(self.jump)
        return self.charges / MU0 + half.T @ half

    @cached_property
    def moments(self) -> sparse.csr_array:
        """∫ Pₖ Φ dt for the `rows`."""
        norms = 1 / (2 * (self.rows % (self.counts.order + 1)) + 1)
        return sparse.csr_array(self.legendre[self.rows].multiply(norms[:, None]))

    def whitened(self, moments: Array, back: bool = False) -> Array:
        """Moments of a flux in coordinates whose squares sum to fᵀV⁻¹f/μ0; or the transpose."""
        # Solved from the right on the transpose, which BLAS takes with no copy.
        rows = np.atleast_2d(moments.T)
        if not rows.size:
            return moments
        solved = blas.dtrsm(MU0**-0.5, self.root, rows, side=1, lower=1, trans_a=not back)
        return solved.T.reshape(moments.shape)

    def layers(self, flux: Array, traces: Array) -> tuple[Array, Array, Array]:
        """Legendre coefficients (panels · (order + 1), n) of the currents μ0·I, the charges and the
        dipoles on the boundary whose field, with that of the sources, is the field in the room.
        """
        currents = np.zeros((self.legendre.shape[0], flux.shape[1]))
        currents[self.rows] = MU0 * self.whitened(self.whitened(self.jump @ flux) - traces, True)
        dipoles = np.repeat(~self.sheet, self.counts.order + 1)[:, None] * (self.legendre @ flux)
        return currents, -(self.charge @ flux), dipoles

    def reduced(self, kept: Array, highest: Array) -> Room:
        """With the mask `kept` of all unknowns, and the `highest` degree on each edge."""
        panel, degree = np.divmod(self.rows, self.counts.order + 1)
        rows, columns = degree < highest[self.edges[panel]], kept[self.unknowns]
        return Room(
            self.edges,
            self.series,
            self.sheet,
            self.counts,
            (np.cumsum(kept) - 1)[self.unknowns[columns]],
            self.legendre[:, columns],
            self.charge[:, columns],
            self.single[rows][:, rows],
            self.jump[rows][:, columns],
            self.charges[columns][:, columns],
            self.rows[rows],
        )


def room_of(
    elements: Elements, edges: Array, backward: Array, digits: float, check_in: Callable[[], object]
) -> Room:
    """backward: which of the mesh's `edges` have the air on their left."""
    mesh, order, count = elements.mesh, elements.order, len(edges)
    ends = np.where(backward[:, None], mesh.edges[edges, ::-1], mesh.edges[edges])
    series = restricted(mesh.series[edges], backward * 1.0, 1 - 2.0 * backward)
    sheet = np.isin(edges, elements.sheets)
    matrices, counts = galerkin_matrices(series, ends, order, digits, check_in)
    single, potential, dipole = matrices.reshape(3, count * (order + 1), -1)

    numbers = np.full((count, order + 1), elements.size)
    numbers[~sheet] = elements.along(ends[~sheet])
    numbers[sheet, :order] = elements.sheet_unknowns[np.searchsorted(elements.sheets, edges[sheet])]
    unknowns = np.setdiff1d(numbers, elements.size)
    blocks = np.where(sheet[:, None, None], np.eye(order + 1), side_series(order, ends))
    closed = blocks * ~sheet[:, None, None]
    slopes = np.vstack([2 * legder(np.eye(order + 1)), np.zeros(order + 1)]) @ closed
    legendre, charge, dipoles = (_scattered(b, numbers, unknowns) for b in (blocks, slopes, closed))

    rows = np.flatnonzero(np.arange(count * (order + 1)) % (order + 1) < order)
    norms = 1 / (2 * (rows % (order + 1)) + 1)
    jump = (legendre - dipoles / 2)[rows].toarray() * norms[:, None] - dipole[rows] @ dipoles
    _keep_constants(jump, ends[~sheet], elements, unknowns, rows % (order + 1) == 0)
    charges = charge.T @ (charge.T @ potential).T
    single = single[rows][:, rows]
    return Room(
        edges, series, sheet, counts, unknowns, legendre, charge, single, jump, charges, rows
    )


def _scattered(blocks: Array, numbers: Array, unknowns: Array) -> sparse.csr_array:
    panel, row, column = np.nonzero(blocks * np.isin(numbers, unknowns)[:, None])
    at = panel * blocks.shape[1] + row, np.searchsorted(unknowns, numbers[panel, column])
    shape = blocks.shape[0] * blocks.shape[1], len(unknowns)
    return sparse.csr_array((blocks[panel, row, column], at), shape=shape)


def _keep_constants(
    jump: Array, ends: Array, elements: Elements, unknowns: Array, means: Array
) -> None:
    """Make ½ − D exact for a flux that is constant around a closed outline: it gives 0 or ±1.

    In the window of a closed core that constant is μr times all else, and so would be the error
    that the quadrature leaves in it.
    """
    count = len(elements.mesh.points)
    graph = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(count, count))
    outline = connected_components(graph, directed=False)[1]
    for number in np.unique(outline[ends]):
        vertices = elements.vertex_unknowns[outline == number, 0]
        if vertices.max() < elements.size:  # clear of the axis
            columns = np.searchsorted(unknowns, vertices)
            found = jump[:, columns].sum(axis=1)
            jump[:, columns] -= (found - means * found.round())[:, None] / len(columns)
