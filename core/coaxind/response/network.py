"""The loop equations L dI/dt + R I = U of a model, and their modes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from ..checks import ReadOnly, checked_frequencies, frozen
from ..constants import Array
from ..errors import CoaxindError, quoted
from ..inductance import Inductance
from ..output.notes import warn
from ..parts.parts import Parts
from ..parts.resistance import combined, resistance
from .elements import Elements
from .loops import as_matrix, connections, numbered, terminals
from .patterns import Patterns
from .uniform import UniformPart, check_definite, projected, uniform_inductance


@dataclass(frozen=True, eq=False, repr=False)
class Network(ReadOnly):
    """A model as a passive circuit of loop currents: the ports first, then the closed loops.

    The eddy currents of all solids are some tens of closed loops, named "mode 1" and so on.

    Attributes:
        names: of every loop.
        ports: the names of the ports among them.
        inductance: [H], shape (loops, loops). `resistance` [Ω] and `error` [H] have that shape too.
        frequency: [Hz] up to which the solids hold; None where there are no eddy currents.
        solid_error: the estimated relative error of the impedance, for any mix of the ports'
            currents, that comes from solving the solids.
        notes: what was assumed or missed.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.02, 0.045, -0.012, 0), 30, 1.7e-8)
    >>> plate = ci.Section.rectangle(0, 0.05, 0.003, 0.009)
    >>> model = ci.Model([coil, ci.Conductor("Disc", plate, resistivity=2.8e-8, solid=True)])
    >>> network = model.network(frequency=100)
    >>> network.names[:3], network.impedance(50).round(4)
    (('Coil', 'mode 1', 'mode 2'), array([[[0.0137+0.0151j]]]))
    """

    names: tuple[str, ...]
    ports: tuple[str, ...]
    inductance: Array
    tolerance: float
    _elements: Elements
    _shapes: Any
    _uniform_part: UniformPart
    frequency: float | None = None
    solid_error: float = 0.0
    modal_resistance: Array | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        closed = len(self.names) - len(self.ports)
        return f"<Network of {len(self.ports)} ports and {closed} closed loops>"

    @property
    def model(self) -> Parts:
        return self._elements.model

    @property
    def shapes(self) -> Any:
        """For one ampere in each loop, the current at each conductor's terminals and then in each
        mode of the solids: (conductors + modes, loops), sparse unless the network is modal.
        """
        return self._shapes

    @property
    def patterns(self) -> Patterns:
        """The distribution of current for one ampere in each loop."""
        return Patterns(self._elements, self._shapes)

    @cached_property
    def uniform(self) -> Inductance:
        """The matrix of the model's conductors, before groups, with a uniform current in each."""
        if self._uniform_part.whole and self._uniform_part.inductance:
            return self._uniform_part.inductance
        return uniform_inductance(self.model, self.tolerance, self._uniform_part.amperes)

    @property
    def overlaps(self) -> list[tuple[str, str]]:
        """The pairs of windings that overlap."""
        return self._uniform_part.inductance.overlaps if self._uniform_part.inductance else []

    @property
    def unknown_resistance(self) -> list[str]:
        """The conductors that have neither a resistance nor what it follows from."""
        names = self.model.names
        return [names[i] for i in np.flatnonzero(np.isnan(self._elements.resistance))]

    @cached_property
    def resistance(self) -> Array:
        if unknown := self.unknown_resistance:
            raise unknown_resistance_error(unknown)
        if self.modal_resistance is not None:
            return self.modal_resistance
        weighted = self._shapes.multiply(self._elements.resistance[:, None])
        return frozen((self._shapes.T @ weighted).toarray())

    @cached_property
    def error(self) -> Array:
        return frozen(
            self._uniform_part.error(self._shapes) + self.solid_error * np.abs(self.inductance)
        )

    def terminal_inductance(self) -> tuple[list[str], Array, Array]:
        """(names, L, error of L) with a row for each port and each closed conductor or group.

        Solids carry a uniform current. In a parallel group the current divides by inductance,
        as it does while the resistances do not yet matter.
        """
        joined, result, count = connections(self.model), self.uniform, len(self.model.conductors)
        shapes = as_matrix(list(joined.through.values()), count)
        if joined.around:
            around = as_matrix([loop for _, loop in joined.around], count)
            inner = projected(result.matrix, around)
            check_definite(self.model, UniformPart.of_all(result), around, inner)
            linked = (shapes.T @ (around.T @ result.matrix).T).T
            shapes = shapes.toarray() - around @ linalg.solve(inner, linked, assume_a="pos")
        matrix, error = projected(result.matrix, shapes), projected(result.error, abs(shapes))
        return list(joined.through), matrix, error

    def terminal_resistance(self) -> list[float | None]:
        """R [Ω] to direct current for each row of `terminal_inductance`; None where unknown."""
        known = {body.name: resistance(body) for body in self.model.conductors}
        return [
            combined([known[member] for member in group.members], group.parallel)
            for group in terminals(self.model)
        ]

    def check_positive_definite(self, loops: ArrayLike | None = None) -> None:
        """Refuse inductances in which some current would store no energy, within their error.

        loops: the indices of those that can carry a current; by default all.
        """
        used = np.arange(len(self.names)) if loops is None else np.asarray(loops, dtype=int)
        if len(used):
            matrix = self.inductance[np.ix_(used, used)]
            check_definite(self.model, self._uniform_part, self._shapes[:, used], matrix)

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
        closed, own_ohms = self._shapes[:, count:], self._elements.resistance
        self.check_positive_definite(np.arange(count, len(self.names)))
        vectors = decaying(ohms[count:, count:], henries[count:, count:])
        modes = closed @ vectors
        # Summed over the elements, a slow rate keeps the digits that its eigenvalue loses.
        rates = np.einsum("i,ij,ij->j", own_ohms, modes, modes)
        if not own_ohms.all():
            rates[rates < 1e-20 * rates.max()] = 0
        order = np.argsort(rates, kind="stable")
        rates, vectors, modes = rates[order], vectors[:, order], modes[:, order]
        drop = vectors.T @ ohms[count:, :count]
        steady = np.divide(drop, rates[:, None], out=np.zeros_like(drop), where=rates[:, None] > 0)
        direct = self._shapes[:, :count].toarray() - modes @ steady
        linked = vectors.T @ henries[count:, :count]
        own = henries[:count, :count] - steady.T @ linked - linked.T @ steady + steady.T @ steady
        scale = 1 / modes[np.abs(modes).argmax(axis=0), np.arange(len(rates))]
        mutual = (linked - steady) * scale[:, None]
        loss = direct.T @ (own_ohms[:, None] * direct)
        return replace(
            self,
            names=(*self.ports, *numbered(["mode"] * len(rates), set(self.ports))),
            inductance=frozen(
                np.block([[(own + own.T) / 2, mutual.T], [mutual, np.diag(scale**2)]])
            ),
            _shapes=frozen(np.hstack([direct, modes * scale])),
            modal_resistance=frozen(
                linalg.block_diag((loss + loss.T) / 2, np.diag(rates * scale**2))
            ),
        )

    def impedance(self, frequencies: ArrayLike) -> Array:
        """Z [Ω] at the ports, (frequencies, ports, ports)."""
        hertz, highest = checked_frequencies(frequencies), self._uniform_part.highest
        if hertz.max() > highest * (1 + 1e-9):
            warn(
                f"The eddy currents were solved for frequencies up to {highest:.4g} Hz, and the "
                f"error above that is not known. Ask for frequency={hertz.max():.4g}."
            )
        ohms, henries = port_matrices(self, hertz)
        return ohms + 2j * np.pi * hertz[:, None, None] * henries


def decaying(ohms: Array, henries: Array) -> Array:
    """The modes of closed loops as columns, each of 1 H."""
    uncoupled = np.count_nonzero(ohms) + np.count_nonzero(henries) <= 2 * len(ohms)
    if uncoupled and (ohms.diagonal() > 0).all():
        return np.diag(henries.diagonal() ** -0.5)
    return np.asarray(linalg.eigh(ohms, henries)[1])


def mode_response(network: Network, hertz: Array) -> Array:
    """Minus each mode's current for a unit of flux through it: (frequencies, modes)."""
    modal, count = network.modal(), len(network.ports)
    ohms, henries = modal.resistance.diagonal()[count:], modal.inductance.diagonal()[count:]
    s = 2j * np.pi * hertz[:, None]
    # A loop with no resistance keeps its flux out however slowly it comes.
    return np.where(ohms > 0, s / np.where(ohms > 0, ohms + s * henries, 1), 1 / henries)


def loop_currents(network: Network, hertz: Array, drives: Array) -> Array:
    """The currents in the loops of `network.modal()`, (frequencies, loops, k), for the ports'
    currents `drives`, (ports, k) or (frequencies, ports, k).
    """
    count = len(network.ports)
    modes = -mode_response(network, hertz)[..., None] * (
        network.modal().inductance[count:, :count] @ drives
    )
    return np.concatenate([np.broadcast_to(drives, (len(hertz), *drives.shape[-2:])), modes], 1)


def port_matrices(network: Network, hertz: Array) -> tuple[Array, Array]:
    """R(f) and L(f), each (frequencies, ports, ports)."""
    modal, count = network.modal(), len(network.ports)
    screened = screening(network, hertz)
    ohms = modal.resistance[:count, :count] + 2 * np.pi * hertz[:, None, None] * screened.imag
    return ohms, modal.inductance[:count, :count] - screened.real


def screening(network: Network, hertz: Array) -> Array:
    """The complex inductance [H] that the closed loops take from the ports' own."""
    count = len(network.ports)
    mutual = network.modal().inductance[count:, :count]
    steps = np.array_split(mode_response(network, hertz), 1 + len(hertz) * mutual.size // 10**6)
    return np.concatenate([(mutual.T * part[:, None]) @ mutual for part in steps])


def unknown_resistance_error(names: Sequence[str]) -> CoaxindError:
    return CoaxindError(
        f"The resistance of {quoted(names)} is not known. Give a resistance, or a resistivity "
        "(and a thickness, for a sheet). Give 0 for an ideal conductor."
    )
