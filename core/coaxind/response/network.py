"""The loop equations L dI/dt + R I = U of a model, and their modes."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from ..checks import checked_frequencies, frozen
from ..constants import Array
from ..errors import CoaxindError, CoaxindWarning, quoted
from ..induced.rings import Rings, rings_of
from ..inductance import Inductance
from ..parts.parts import Parts
from ..parts.resistance import combined, resistance
from .loops import as_matrix, connections, independent_loops, numbered, terminals
from .patterns import Patterns
from .ring_basis import RingBasis


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A model as independent loop currents: the ports first, then the closed loops.

    names, ports: of every loop, and of the ports among them.
    inductance [H], resistance [Ω], error [H]: (loops, loops); `error` is that of `inductance`.
    frequency [Hz], solid_error: up to this frequency, cutting the solids into rings costs at most
        this relative error. None and 0 where nothing is cut.
    shapes: the current in each of `rings` for one ampere of each loop, (rings, loops).
    """

    names: tuple[str, ...]
    ports: tuple[str, ...]
    inductance: Array
    tolerance: float
    rings: Rings
    shapes: Any
    frequency: float | None = None
    solid_error: float = 0.0
    modal_resistance: Array | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        closed = len(self.names) - len(self.ports)
        return f"<Network of {len(self.ports)} ports and {closed} closed loops>"

    @property
    def model(self) -> Parts:
        return self.rings.model

    @cached_property
    def patterns(self) -> Patterns:
        """The distribution of current for one ampere in each loop."""
        return Patterns(RingBasis(self.rings), self.shapes)

    @cached_property
    def uniform(self) -> Inductance:
        """The matrix of the model's conductors, before groups, with a uniform current in each."""
        rings = rings_of(self.model, {}, self.tolerance) if self.rings.parts else self.rings
        assert isinstance(rings.inductance, Inductance)
        return rings.inductance

    @property
    def overlaps(self) -> list[tuple[str, str]]:
        """The pairs of windings that overlap."""
        return self.rings.inductance.overlaps

    @property
    def unknown_resistance(self) -> list[str]:
        """The conductors that have neither a resistance nor what it follows from."""
        names = self.rings.model.names
        return [names[i] for i in np.unique(self.rings.owner[np.isnan(self.rings.resistance)])]

    @cached_property
    def resistance(self) -> Array:
        if unknown := self.unknown_resistance:
            raise unknown_resistance_error(unknown)
        if self.modal_resistance is not None:
            return self.modal_resistance
        weighted = self.shapes.multiply(self.rings.resistance[:, None])
        return frozen((self.shapes.T @ weighted).toarray())

    @cached_property
    def error(self) -> Array:
        matrix, error = self.rings.inductance.matrix, self.rings.inductance.error
        if self.rings.parts:
            cut = np.isin(self.rings.owner, [owner for owner, _ in self.rings.parts])
            error = error + self.solid_error * np.abs(matrix) * (cut[:, None] | cut)
        return projected(error, abs(self.shapes))

    def terminal_inductance(self) -> tuple[list[str], Array, Array]:
        """(names, L, error of L) with a row for each port and each closed conductor or group.

        Solids carry a uniform current. In a parallel group the current divides by inductance,
        as it does while the resistances do not yet matter.
        """
        rings = rings_of(self.rings.model, {}, self.tolerance) if self.rings.parts else self.rings
        joined, result = connections(rings), rings.inductance
        shapes = as_matrix(list(joined.through.values()), len(rings.owner))
        if joined.around:
            around = as_matrix([loop for _, loop in joined.around], len(rings.owner))
            inner = projected(result.matrix, around)
            check_definite(rings, around, inner)
            linked = (shapes.T @ (around.T @ result.matrix).T).T
            shapes = shapes.toarray() - around @ linalg.solve(inner, linked, assume_a="pos")
        matrix, error = projected(result.matrix, shapes), projected(result.error, abs(shapes))
        return list(joined.through), matrix, error

    def terminal_resistance(self) -> list[float | None]:
        """R [Ω] to direct current for each row of `terminal_inductance`; None where unknown."""
        known = {body.name: resistance(body) for body in self.rings.model.conductors}
        return [
            combined([known[member] for member in group.members], group.parallel)
            for group in terminals(self.rings.model)
        ]

    def check_positive_definite(self, loops: ArrayLike | None = None) -> None:
        """Refuse inductances in which some current would store no energy, within their error.

        loops: the indices of those that can carry a current; by default all.
        """
        used = np.arange(len(self.names)) if loops is None else np.asarray(loops, dtype=int)
        if len(used):
            check_definite(self.rings, self.shapes[:, used], self.inductance[np.ix_(used, used)])

    def modal(self) -> Network:
        """The same network with its closed loops as modes of decay, slowest first.

        A mode is coupled only to the ports, and only by inductance. A port's own loop takes the
        path of a direct current, so the ports' block of R is their resistance at 0 Hz.
        """
        return self if self.modal_resistance is not None else self._modal

    @cached_property
    def _modal(self) -> Network:
        count, ohms, henries = len(self.ports), self.resistance, self.inductance
        if count == len(self.names):
            return replace(self, modal_resistance=ohms)
        closed = self.shapes[:, count:]
        check_definite(self.rings, closed, henries[count:, count:])
        _, vectors = linalg.eigh(ohms[count:, count:], henries[count:, count:])
        modes = closed @ vectors
        # Summed over the rings, a slow rate keeps the digits that its eigenvalue loses.
        rates = np.einsum("i,ij,ij->j", self.rings.resistance, modes, modes)
        if not self.rings.resistance.all():
            rates[rates < 1e-15 * rates.max()] = 0
        order = np.argsort(rates, kind="stable")
        rates, vectors, modes = rates[order], vectors[:, order], modes[:, order]
        drop = vectors.T @ ohms[count:, :count]
        steady = np.divide(drop, rates[:, None], out=np.zeros_like(drop), where=rates[:, None] > 0)
        direct = self.shapes[:, :count].toarray() - modes @ steady
        linked = vectors.T @ henries[count:, :count]
        own = henries[:count, :count] - steady.T @ linked - linked.T @ steady + steady.T @ steady
        scale = 1 / modes[np.abs(modes).argmax(axis=0), np.arange(len(rates))]
        mutual = (linked - steady) * scale[:, None]
        loss = direct.T @ (self.rings.resistance[:, None] * direct)
        return replace(
            self,
            names=(*self.ports, *numbered(["mode"] * len(rates), set(self.ports))),
            inductance=frozen(
                np.block([[(own + own.T) / 2, mutual.T], [mutual, np.diag(scale**2)]])
            ),
            shapes=frozen(np.hstack([direct, modes * scale])),
            modal_resistance=frozen(
                linalg.block_diag((loss + loss.T) / 2, np.diag(rates * scale**2))
            ),
        )

    def impedance(self, frequencies: ArrayLike) -> Array:
        """Z [Ω] at the ports, (frequencies, ports, ports)."""
        hertz = checked_frequencies(frequencies)
        if self.frequency is not None and hertz.max() > self.frequency * (1 + 1e-9):
            warnings.warn(
                f"The solids were cut for frequencies up to {self.frequency:.4g} Hz, and the "
                f"error above that is not known. Ask for frequency={hertz.max():.4g}.",
                CoaxindWarning,
                stacklevel=2,
            )
        ohms, henries = port_matrices(self, hertz)
        return ohms + 2j * np.pi * hertz[:, None, None] * henries


def connected(rings: Rings, ports: Sequence[str], tolerance: float) -> Network:
    names, shapes = independent_loops(rings, ports)
    matrix = projected(rings.inductance.matrix, shapes)
    return Network(tuple(names), tuple(ports), matrix, tolerance, rings, shapes)


def mode_response(network: Network, hertz: Array) -> Array:
    """Minus each mode's current for a unit of flux through it: (frequencies, modes)."""
    modal, count = network.modal(), len(network.ports)
    ohms, henries = modal.resistance.diagonal()[count:], modal.inductance.diagonal()[count:]
    s = 2j * np.pi * hertz[:, None]
    # A loop with no resistance keeps its flux out however slowly it comes.
    return np.where(ohms > 0, s / np.where(ohms > 0, ohms + s * henries, 1), 1 / henries)


def port_matrices(network: Network, hertz: Array) -> tuple[Array, Array]:
    """R(f) and L(f), each (frequencies, ports, ports)."""
    modal, count = network.modal(), len(network.ports)
    mutual = modal.inductance[count:, :count]
    screened = np.array([(mutual.T * each) @ mutual for each in mode_response(network, hertz)])
    losses = 2 * np.pi * hertz[:, None, None] * screened.imag
    return modal.resistance[:count, :count] + losses, modal.inductance[
        :count, :count
    ] - screened.real


def check_definite(rings: Rings, shapes: Any, matrix: Array) -> None:
    """Raise, naming the conductors at fault, unless `matrix` is definite beyond its error."""
    size = abs(shapes)
    error = rings.inductance.error.diagonal() * 2 + rings.inductance.matrix.diagonal() * 1e-12
    margin = np.diag((size * size).T @ error) if sparse.issparse(size) else 0
    if not linalg.lapack.dpotrf(matrix - margin, lower=True)[1]:
        return
    root = np.sqrt(rings.inductance.matrix.diagonal())
    scale = np.sqrt((size * size).T @ root**2)
    values, vectors = linalg.eigh((matrix - margin) / np.outer(scale, scale))
    idle = vectors[:, values <= max(values[0], 0)] / scale[:, None]
    weights = rings.by_body(np.sum((root[:, None] * (shapes @ idle)) ** 2, axis=1))
    names = [rings.model.names[i] for i in np.flatnonzero(weights > 0.02 * weights.max())]
    raise CoaxindError(
        f"The inductance matrix is not positive definite: within its error, some current in "
        f"{quoted(names)} stores no energy, and a circuit solver would run away. Remove a "
        "conductor that repeats or is made up of others; if they only lie very close, tighten "
        "the tolerance."
    )


def unknown_resistance_error(names: Sequence[str]) -> CoaxindError:
    return CoaxindError(
        f"The resistance of {quoted(names)} is not known. Give a resistance, or a resistivity "
        "(and a thickness, for a sheet). Give 0 for an ideal conductor."
    )


def projected(matrix: Array, shapes: Any) -> Array:
    """shapesᵀ · matrix · shapes, exactly symmetric."""
    product = shapes.T @ (shapes.T @ matrix).T
    return frozen((product + product.T) / 2)
