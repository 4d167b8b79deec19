"""A few patterns of current that move with their solids, made from snapshots of true eddy currents.

A snapshot is the response to one source, at one position and one real rate s. Together they span
what the solids do at any position and time, and their leading singular vectors are kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ...constants import Array
from ..eddy.layout import Piece
from ..medium.medium import Medium

MOST_MODES = 400


class Samples:
    """The quadrature points of the pieces that conduct, which are the medium's regions.

    values: evaluates a vector there. siemens: each point's share of the conductance, so that its
    current is siemens · E for the loop voltage E. piece: the index of each point's.
    """

    def __init__(self, medium: Medium, pieces: Sequence[Piece]) -> None:
        conducting = [k for k, piece in enumerate(pieces) if piece.region.conductivity]
        points, areas, values = zip(*map(medium.samples, conducting), strict=True)
        self.points, self.areas = np.concatenate(points), np.concatenate(areas)
        self.values = sparse.csr_array(sparse.vstack(values))
        self.piece = np.repeat(conducting, list(map(len, points)))
        self.conductivity = np.array([each.region.conductivity for each in pieces])[self.piece]
        self.siemens = self.conductivity * self.areas / (2 * np.pi * self.points.real)
        self.owner = np.array([each.owner for each in pieces])[self.piece]


@dataclass(frozen=True, eq=False)
class Eddies:
    """In piece k the patterns' loop voltage is the field `shapes` plus the constant `offsets[k]`.

    The first patterns are direct currents of 1 A in the bodies `driven`. The rest are modes, with
    no net current where terminals set it.
    """

    medium: Medium
    pieces: tuple[Piece, ...]
    samples: Samples
    driven: tuple[int, ...]
    shapes: Array
    offsets: Array

    def __len__(self) -> int:
        return int(self.shapes.shape[1])

    @property
    def owners(self) -> list[int]:
        """The bodies that carry the currents."""
        return np.unique(self.samples.owner).tolist()

    def point_currents(self) -> Array:
        """The current [A] through each sample's area, (points, patterns)."""
        voltages = self.samples.values @ self.shapes + self.offsets[self.samples.piece]
        return self.samples.siemens[:, None] * voltages

    def loads(self, owner: int | None = None) -> Array:
        """The patterns as loads of the medium; or only their currents in one body."""
        currents = self.point_currents()
        if owner is not None:
            currents[self.samples.owner != owner] = 0
        return self.samples.values.T @ currents

    def voltages(self, mix: Array) -> dict[int, Array]:
        """Each conducting piece's loop voltage as vectors of the medium, for columns of `mix`."""
        found = dict.fromkeys(np.unique(self.samples.piece).tolist(), self.shapes @ mix)
        for k in found:
            if self.pieces[k].driven:
                found[k] = found[k] + np.outer(self.medium.one(k), self.offsets[k] @ mix)
        return found


def eddies_of(
    pieces: Sequence[Piece], stations: Iterable[tuple[Medium, Array]], rates: Array, cutoff: float
) -> Eddies:
    """stations: media with the same unknowns, and the loads of the sources in each.

    The result belongs to the first. cutoff: the part of each snapshot that the modes may miss.
    """
    found: list[Array] = []
    for medium, loads in stations:
        if not found:
            first, samples = medium, Samples(medium, pieces)
            terminals = _Terminals(samples, pieces)
            # A functional is exact to second order if the response to it as a load is among the
            # snapshots. This one is the closed solids' net current, less its 1/r at the axis.
            squares = samples.points.real**2
            is_closed = ~np.isin(samples.piece, terminals.pieces)
            closed = is_closed * squares / (squares + 0.03 * squares.max())
            loads = np.column_stack([loads, samples.values.T @ (samples.siemens * closed)])
        found += [terminals.responses(medium, loads, rate) for rate in rates.tolist()]
    snapshots = np.hstack(found)
    modes = snapshots @ _leading(terminals.weighted(snapshots), cutoff)
    # As modes of decay, each has a time of its own, which suits the integrator's error control.
    loads = samples.values.T @ (np.sqrt(samples.siemens)[:, None] * terminals.weighted(modes))
    if modes.shape[1]:
        times, turn = np.linalg.eigh(loads.T @ first.factor()(loads))
        kept = times > 1e-12 * times[-1]
        modes = modes @ (turn[:, kept] / np.sqrt(times[kept]))
    shapes = np.pad(modes, [(0, 0), (len(terminals.driven), 0)])
    offsets = np.zeros((len(pieces), shapes.shape[1]))
    direct = terminals.turns / terminals.conductance[:, None]
    offsets[terminals.pieces] = np.hstack([direct, -terminals.means(modes)])
    return Eddies(first, tuple(pieces), samples, terminals.driven, shapes, offsets)


class _Terminals:
    """The pieces whose net current is set from outside, each by a loop voltage of its own."""

    def __init__(self, samples: Samples, pieces: Sequence[Piece]) -> None:
        self._samples = samples
        self.pieces = [k for k, piece in enumerate(pieces) if piece.driven]
        self.driven = tuple(dict.fromkeys(pieces[k].owner for k in self.pieces))
        self._members = sparse.csr_array(samples.piece[:, None] == np.array(self.pieces, int)) * 1.0
        weighted = sparse.csr_array(self._members.multiply(samples.siemens[:, None]))
        self.conductance = self._members.T @ samples.siemens
        self._loads = (samples.values.T @ weighted).toarray()
        turns = [
            [pieces[k].turns * (pieces[k].owner == n) for n in self.driven] for k in self.pieces
        ]
        self.turns = np.reshape(turns, (len(self.pieces), len(self.driven)))

    def means(self, flux: Array) -> Array:
        return self._loads.T @ flux / self.conductance[:, None]

    def weighted(self, flux: Array) -> Array:
        """The eddy currents of `flux` at the samples, such that their squares sum to the loss."""
        voltages = self._samples.values @ flux - self._members @ self.means(flux)
        return np.sqrt(self._samples.siemens)[:, None] * voltages

    def responses(self, medium: Medium, loads: Array, rate: float) -> Array:
        """The flux for each load with no net currents, and then for 1 A in each driven body."""
        solved = medium.factor(rate)(np.hstack([loads, self._loads]))
        outer, own = np.split(solved, [loads.shape[1]], axis=1)
        admittance = np.diag(self.conductance) - rate * self._loads.T @ own
        currents = np.hstack([rate * self._loads.T @ outer, self.turns])
        voltages = np.linalg.solve(admittance, currents)
        return np.pad(outer, [(0, 0), (0, len(self.driven))]) + own @ voltages


def _leading(columns: Array, cutoff: float) -> Array:
    """Mixes of `columns` that are orthonormal, and hold all but `cutoff` of each column."""
    sizes = np.linalg.norm(columns, axis=0)
    scale = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 1e-9 * sizes.max(initial=0))
    if not scale.any():
        return np.zeros((len(sizes), 0))
    scaled = columns * scale
    if len(sizes) > len(columns):
        _, roots, turn = linalg.svd(scaled, full_matrices=False)
        squares, vectors = roots[::-1] ** 2, turn[::-1].T
    else:
        squares, vectors = np.linalg.eigh(scaled.T @ scaled)
    kept = np.flatnonzero(squares > max(cutoff**2, 1e-13 * squares[-1]))[-MOST_MODES:]
    return scale[:, None] * vectors[:, kept] / np.sqrt(squares[kept])
