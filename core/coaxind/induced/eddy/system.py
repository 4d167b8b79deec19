"""All currents of a model as one vector, with its resistance and inductance as operators.

A vector holds the windings' amperes, then the amounts of the round turns' modes, then the loop
voltages of the meshed bodies. Its loss is x·weighed(x) over the solids, and the energy of two is
weighed(x)·flux(y)/2. An *eddy* has no current in any winding, and no net current in a driven piece.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...constants import Array
from ...field.at_points import Field, unit_fields
from ...parts.conductor import Conductor
from ..wires.coupling import Coupling
from ..wires.wires import Wires
from .layout import Layout, Piece
from .meshed import Meshed

_LARGE = "mutual", "traces", "screened"  # cached matrices that a pickle leaves out


class System:
    """air: the windings' matrix in air. tolerance: of their field.
    amperes: in each conductor, at the operating point of cores that saturate.
    """

    def __init__(
        self,
        layout: Layout,
        air: Array,
        wires: Wires | None,
        meshed: Meshed | None,
        tolerance: float,
        amperes: Array | None = None,
    ) -> None:
        self.layout, self.air, self.tolerance = layout, air, tolerance
        self.wires, self.meshed = wires, meshed
        ends = np.cumsum([len(air), wires.size if wires else 0, meshed.size if meshed else 0])
        self.size = int(ends[-1])
        self.in_windings, self.in_wires, self.in_mesh = map(slice, [0, *ends[:-1]], ends)
        self.check_in: Callable[[], object] = _nothing
        self.amperes = np.zeros(len(layout.model.conductors)) if amperes is None else amperes
        if meshed and any(core.saturates or any(core.remanence) for core in layout.model.cores):
            loads = self._meshed_loads(self.terminals[0] @ self.amperes[:, None])[:, 0]
            meshed.settle(loads)

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name not in _LARGE}
        return kept | {"check_in": _nothing}

    def release(self) -> None:
        """Drop the large matrices that only `flux` needs, once the modes are found."""
        vars(self).pop("mutual", None)
        self.check_in = _nothing

    @property
    def windings(self) -> list[Conductor]:
        return [self.layout.model.conductors[index] for index in self.layout.windings]

    @cached_property
    def pieces(self) -> list[tuple[Piece, slice]]:
        """Each piece with its rows."""
        sizes = [len(p.region.sections) * self.wires.modes for p in self.layout.wound if self.wires]
        sizes += np.diff(self.meshed.starts).tolist() if self.meshed else []
        starts = np.cumsum([self.in_wires.start, *sizes]).tolist()
        rows = map(slice, starts, starts[1:])
        return list(zip(self.layout.wound + self.layout.meshed, rows, strict=True))

    @cached_property
    def ideal(self) -> Array:
        """The rows of solids that have no resistance."""
        rows = np.zeros(self.size, dtype=bool)
        for piece, own in self.pieces:
            rows[own] = piece.ideal
        return rows

    def weighed(self, vectors: Array) -> Array:
        """Times the meshed bodies' mass matrix, so that x·weighed(x) is a loss [W]."""
        if not self.meshed or not self.meshed.size:
            return vectors
        # A real matrix would be copied to a complex one for a complex vector.
        parts = np.ascontiguousarray(vectors[self.in_mesh]).view(float)
        inside = (self.meshed.mass @ parts).view(vectors.dtype)
        return np.concatenate([vectors[: self.in_mesh.start], inside])

    @cached_property
    def direct(self) -> tuple[Any, Any, Array]:
        """The driven pieces' direct currents of unit loss, (size, pieces); the same weighed,
        and transposed; and the net current [A] of each.
        """
        rows, values, loads, nets = [], [], [], []
        for index, (piece, own) in enumerate(self.pieces):
            if piece.driven:
                at, one, load = self._one_volt(index)
                nets.append(np.sqrt(one @ load))
                rows.append(own.start + at)
                values.append(one / nets[-1])
                loads.append(load / nets[-1])
        return self._columns(rows, values), self._columns(rows, loads).T.tocsr(), np.array(nets)

    def _one_volt(self, index: int) -> tuple[Array, Array, Array]:
        """For a loop voltage of 1 V on a piece: its rows in use, their values, those weighed."""
        own = self.pieces[index][1]
        if self.wires and own.start < self.in_wires.stop:
            at = np.arange(0, own.stop - own.start, self.wires.modes)
            turns = (own.start - self.in_wires.start + at) // self.wires.modes
            one = self.wires.surface[turns, 0, 0]
            return at, one, one
        assert self.meshed
        index -= len(self.layout.wound)
        rows, one = self.meshed.rows(index), self.meshed.one(index)
        return np.arange(len(one)), one, self.meshed.mass[rows, rows] @ one

    def _columns(self, rows: list[Array], values: list[Array]) -> Any:
        starts = np.cumsum([0, *map(len, rows)])
        entries = np.concatenate([[], *values]), np.concatenate([[], *rows]).astype(int), starts
        return sparse.csc_array(entries, shape=(self.size, len(rows)))

    @cached_property
    def terminals(self) -> tuple[Any, Array]:
        """A direct current of 1 A in each conductor, (size, conductors), and the solids' R [Ω]."""
        (patterns, _, nets), count = self.direct, len(self.layout.model.conductors)
        driven = [piece for piece, _ in self.pieces if piece.driven]
        owners = np.array([piece.owner for piece in driven], dtype=int)
        amounts = np.array([piece.turns for piece in driven]) / nets
        solids = sparse.csc_array((amounts, (np.arange(len(nets)), owners)), (len(nets), count))
        windings = self.layout.windings
        entries = np.ones(len(windings)), (np.arange(len(windings)), windings)
        lossy = np.logical_not([piece.ideal for piece in driven])
        ohms = np.bincount(owners, lossy * amounts**2, count).astype(float)
        currents = patterns @ solids + sparse.csc_array(entries, (self.size, count))
        return sparse.csc_array(currents), ohms

    def net_current(self, index: int, vectors: Array) -> Array:
        """The current [A] through a piece's section."""
        piece, own = self.pieces[index]
        if piece.driven or index < len(self.layout.wound):
            at, _, load = self._one_volt(index)
            return load @ vectors[own][at]
        assert self.meshed
        index -= len(self.layout.wound)
        points, areas, values = self.meshed.medium.samples(index)
        weights = piece.region.conductivity * areas / (2 * np.pi * points.real) @ values
        return weights[self.meshed.unknowns[self.meshed.rows(index)]] @ vectors[own]

    def eddies(self, vectors: Array) -> Array:
        """The nearest eddies, in the sense of the loss."""
        patterns, loads, nets = self.direct
        found = vectors - patterns @ (loads @ vectors) if len(nets) else vectors.copy()
        found[self.in_windings] = 0
        return found

    @cached_property
    def mutual(self) -> Coupling:
        assert self.wires
        return self.wires.mutual(self.check_in)

    @cached_property
    def on_wires(self) -> Field:
        """The windings' field in air on the moments of the turns, each (moments, windings).

        Its `br` is Br·2πr, whose negative is the axial force for each ampere.
        """
        assert self.wires
        points, _, currents = self.wires.filaments(self.layout.turns.clearance, inside=False)
        found = unit_fields(self.windings, points.real, points.imag, self.tolerance)
        outside = self.meshed.medium.outside if self.meshed else 1
        parts = found.br * 2 * np.pi * points.real[:, None], found.bz, found.flux
        return Field(*(currents.T @ part * outside for part in parts))

    @cached_property
    def filaments(self) -> tuple[Array, Array, Any]:
        """The turns as the meshed bodies see them; see `Wires.filaments`."""
        assert self.wires
        return self.wires.filaments(self.layout.to_mesh)

    @cached_property
    def traces(self) -> Array:
        """Those of the turns' `filaments` on the outline of the meshed bodies."""
        assert self.meshed
        return self.meshed.medium.filament_traces(self.filaments[0])

    @cached_property
    def screened(self) -> Array:
        return self.meshed.medium.screened(self.air) if self.meshed else self.air

    def moments(self, vectors: Array) -> Array:
        """Of the turns' surface currents, (turns · moments, k)."""
        assert self.wires
        return self.wires.moments(vectors[self.in_wires]).reshape(-1, vectors.shape[1])

    def meshed_flux(self, vectors: Array, traces: Array | None = None) -> Array:
        """The flux [Wb] in the meshed bodies, in the medium's unknowns."""
        assert self.meshed
        return self.meshed.solve(self._meshed_loads(vectors, traces))

    def _meshed_loads(self, vectors: Array, traces: Array | None = None) -> Array:
        assert self.meshed
        medium = self.meshed.medium
        loads = medium.load @ vectors[self.in_windings] + self.meshed.load @ vectors[self.in_mesh]
        if self.wires:
            traces = self._traces_of(self.moments(vectors)) if traces is None else traces
            loads += medium.load_of(traces)
        return loads

    def _traces_of(self, moments: Array) -> Array:
        return self.traces @ (self.filaments[2] @ moments)

    def flux(self, vectors: Array) -> Array:
        """The flux that real `vectors` link with each row."""
        amperes, found, traces = vectors[self.in_windings], np.empty_like(vectors), None
        found[self.in_windings] = self.screened @ amperes
        if self.wires:
            moments, shape = self.moments(vectors), (len(self.wires.turns), self.wires.count, -1)
            linked = self.mutual(moments.reshape(shape)).reshape(moments.shape)
            if len(amperes):
                linked += self.on_wires.flux @ amperes
                found[self.in_windings] += self.on_wires.flux.T @ moments
        if self.meshed:
            medium = self.meshed.medium
            traces = self._traces_of(moments) if self.wires else None
            inside = self.meshed_flux(vectors, traces)
            found[self.in_mesh] = inside[self.meshed.unknowns]
            found[self.in_windings] += medium.load.T @ inside
            if traces is not None:
                found[self.in_windings] -= medium.traces.T @ traces
                added = medium.traces_of(inside) - traces - medium.traces @ amperes
                linked += self.filaments[2].T @ (self.traces.T @ added)
        if self.wires:
            found[self.in_wires] = self.wires.flux(vectors[self.in_wires], linked.reshape(shape))
        self.check_in()
        return found


def _nothing() -> None:
    pass
