"""A model's network: from the matrix of uniform currents, or from a solved system."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ..checks import frozen
from ..constants import Array, Progress
from ..induced.eddy.fineness import Fineness, system_of
from ..induced.eddy.layout import Layout, layout_of
from ..induced.eddy.subspace import Modes
from ..induced.eddy.system import System
from ..inductance import Inductance, inductance
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from ..parts.resistance import resistance
from ..wound.matrix import wound_matrix
from .elements import Elements
from .loops import independent_loops, numbered, terminals
from .network import Network
from .strands import strand_loops
from .uniform import UniformPart, projected

Reduce = Callable[[System, Any, Array, int, float], Modes]
"""From a system, its loops' currents and their R, the number of ports, and a tolerance."""


def uniform_network(
    model: Parts,
    ports: Sequence[str],
    matrix: Inductance,
    amperes: Array | None = None,
    notes: Sequence[str] = (),
) -> Network:
    """With a uniform current in each conductor and none in the cores, from its `matrix`.

    notes: the warnings that came with the matrix.
    """
    tolerance = matrix.tolerance
    names, shapes = independent_loops(model, ports)
    source = partial(_uniform_system, model, tolerance, amperes)
    elements = Elements(model, source, _resistances(model))
    given = replace(UniformPart.of_all(matrix), amperes=amperes, notes=tuple(notes))
    henries = projected(matrix.matrix, shapes)
    return Network(
        tuple(names), tuple(ports), henries, tolerance, elements, shapes, given, notes=given.notes
    )


def _uniform_system(model: Parts, tolerance: float, amperes: Array | None) -> System:
    """It serves only for fields and forces, which need no matrix of the windings."""
    count = len(model.conductors)
    air = np.broadcast_to(0.0, (count, count))
    return system_of(
        layout_of(model), air, Fineness.first(max(tolerance, 1e-6), tolerance), None, amperes
    )


class _Pitch(NamedTuple):
    """What the helices add to the matrix of their turns [H], and the error [H] of the sum."""

    added: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Assembly:
    """What all the networks of one model have in common, however fine.

    tolerance: of the windings' matrix in air. highest: the frequency [Hz].
    """

    model: Parts
    ports: tuple[str, ...]
    tolerance: float
    highest: float
    amperes: Array | None = None

    @cached_property
    def layout(self) -> Layout:
        grouped = {group.name for group in self.model.groups}
        closed = {each.name for each in terminals(self.model)} - grouped - set(self.ports)
        return layout_of(self.model, closed, self.highest)

    @cached_property
    def _pitch(self) -> _Pitch | None:
        conductors = self.model.conductors
        if not any(each.path for each in conductors):
            return None
        rows = [n for n, each in enumerate(conductors) if each.path or not each.solid]
        chosen, tolerance = [conductors[n] for n in rows], max(self.tolerance, 1e-6)
        wound, turns = wound_matrix(chosen, tolerance, None), inductance(_turns(chosen), tolerance)
        added, error = np.zeros((2, len(conductors), len(conductors)))
        added[np.ix_(rows, rows)] = wound.matrix - turns.matrix
        error[np.ix_(rows, rows)] = wound.error
        return _Pitch(added, error)

    @cached_property
    def given(self) -> UniformPart:
        rows = self.layout.windings
        windings = _turns([self.model.conductors[index] for index in rows])
        matrix = inductance(windings, self.tolerance) if windings else None
        error = self._pitch.error if self._pitch else None
        return UniformPart(matrix, rows, False, self.amperes, error, self.highest)

    def system(self, fineness: Fineness, probes: Array, progress: Progress | None) -> System:
        air = self.given.inductance.matrix if self.given.inductance else np.empty((0, 0))
        return system_of(self.layout, air, fineness, probes, self.amperes, progress)

    def network(self, system: System, reduce: Reduce, tolerance: float) -> Network:
        """Its `solid_error` is what the reduction to `tolerance` misses that by."""
        names, shapes = independent_loops(self.model, self.ports, self.layout.shorted)
        direct, solved = system.terminals
        ohms = _resistances(self.model)
        for piece, _ in system.pieces:
            if not piece.driven and piece.owner < len(ohms):
                ohms[piece.owner] = solved[piece.owner]
        among = (shapes.T @ shapes.multiply(ohms[:, None])).toarray()
        modes = reduce(system, sparse.csc_array(direct @ shapes), among, len(self.ports), tolerance)
        system.release()
        henries, count = modes.inductance, len(modes.resistance)
        if self._pitch:
            henries[: len(names), : len(names)] += projected(self._pitch.added, shapes)
        return Network(
            (*names, *numbered(["mode"] * count, {*names, *self.model.names})),
            self.ports,
            frozen(henries),
            self.tolerance,
            Elements(self.model, system, np.append(ohms, modes.resistance), modes.vectors),
            _extended(shapes, count),
            self.given,
            solid_error=modes.residual,
        )


def with_strands(network: Network, highest: float) -> Network:
    """With the closed loops that give stranded windings their loss up to `highest` [Hz]."""
    if not any(each.strand_diameter for each in network.model.conductors):
        return network
    loops, elements = strand_loops(network.model, network.patterns, highest), network._elements
    if not len(loops.owner):
        return network
    henries = linalg.block_diag(network.inductance, loops.inductance)
    count, names = len(network.names), network.model.names
    henries[count:, :count], henries[:count, count:] = loops.mutual, loops.mutual.T
    added = numbered([f"{names[owner]} strands" for owner in loops.owner], {*network.names, *names})
    return replace(
        network,
        names=(*network.names, *added),
        inductance=frozen(henries),
        _elements=replace(
            elements,
            source=elements.system,
            resistance=np.append(elements.resistance, loops.resistance),
            strands=loops.owner,
        ),
        _shapes=_extended(network._shapes, len(added)),
        _uniform_part=replace(network._uniform_part, highest=highest),
    )


def strand_resistors(network: Network) -> dict[str, tuple[Array, Array]]:
    """By a winding's name, the currents (k, loops) and R [Ω] of the eddy loops in its strands."""
    elements, found = network._elements, {}
    for owner in np.unique(elements.strands).tolist():
        rows = elements.in_modes.stop + np.flatnonzero(elements.strands == owner)
        currents = network.shapes.tocsr()[rows].toarray()
        found[network.model.names[owner]] = currents, elements.resistance[rows]
    return found


def _extended(shapes: Any, count: int) -> sparse.csc_array:
    """With `count` more elements, each a loop of its own."""
    rows, columns = shapes.shape
    values = np.append(shapes.data, np.ones(count))
    indices = np.r_[shapes.indices, rows : rows + count]
    starts = np.append(shapes.indptr, shapes.indptr[-1] + np.arange(1, count + 1))
    return sparse.csc_array((values, indices, starts), shape=(rows + count, columns + count))


def _turns(conductors: list[Conductor]) -> list[Conductor]:
    return [replace(c, turns=c.section_turns, path=None) if c.path else c for c in conductors]


def _resistances(model: Parts) -> Array:
    return np.array([resistance(each) for each in model.conductors], dtype=float)
