"""A circuit's branches and sources as matrices, whatever the state of its switches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ...constants import Array
from ...errors import CoaxindError
from ..elements import Branch
from .pieces import Pieces, pieces


@dataclass(frozen=True)
class Equations:
    """Over the branches, then the open ports and the modes:  v = L i' + R i + emf.

    Besides currents, the state has a tail: the capacitors' voltages, the sources' states, and 1.
    modes: where the model's closed loops stand.
    loops: where the model's loops stand among the branches.
    emf, forced: each branch's series voltage and its imposed current, from the tail.
    charging, rates: the tail's derivative, from the currents and from the tail.
    sources: each source's place in the tail, and its waveform.
    """

    branches: tuple[Branch, ...]
    modes: range
    loops: Array
    inductance: Array
    resistance: Array
    emf: Array
    forced: Array
    charging: Array
    rates: Array
    capacitance: Array
    sources: tuple[tuple[slice, Pieces], ...]

    def start(self) -> tuple[Array, Array]:
        """The currents and the tail before anything has happened."""
        currents, tail = np.zeros(len(self.inductance)), np.zeros(len(self.rates))
        currents[: len(self.branches)] = [branch.current for branch in self.branches]
        charged = [branch.voltage for branch in self.branches if branch.capacitance]
        tail[: len(charged)], tail[-1] = charged, 1
        return currents, tail

    def stored(self, currents: Array, tail: Array) -> tuple[float, float]:
        """The magnetic and the electric energy [J]."""
        magnetic = currents @ self.inductance @ currents / 2
        return float(magnetic), float(self.capacitance @ tail**2 / 2)

    def least_sizes(self, duration: float) -> tuple[float, float]:
        """Low estimates of the circuit's peak current [A] and voltage [V], for judging rounding.

        They are those of all its elements in series.
        """
        count = len(self.branches)
        sources = [branch for branch in self.branches if branch.waveform is not None]
        peaks: dict[str, list[float]] = {"current source": [], "voltage source": []}
        for branch, (_, waveform) in zip(sources, self.sources, strict=True):
            peaks[branch.kind].append(waveform.peak)
        amperes = max([0.0, *(abs(b.current) for b in self.branches), *peaks["current source"]])
        volts = max([0.0, *(abs(b.voltage) for b in self.branches), *peaks["voltage source"]])
        omega = max([1 / duration, *(each.omega for _, each in self.sources)])
        henries = self.inductance.diagonal()[:count]
        ohms = self.resistance.diagonal()[:count]
        elastance = (1 / self.capacitance[self.capacitance > 0]).sum()
        most = ohms.sum() + omega * henries.sum() + math.sqrt(elastance * henries.sum())
        most = most or elastance / omega or 1.0
        each = ohms + henries / duration
        least = each[each > 0].min(initial=most)
        return float(max(amperes, volts / most)), float(max(volts, amperes * least))


def source_pieces(branches: Sequence[Branch], times: Array) -> dict[int, Pieces]:
    found = {}
    for index, branch in enumerate(branches):
        if branch.waveform is not None:
            try:
                found[index] = pieces(branch.waveform, times, branch.resolution)
            except CoaxindError as error:
                raise CoaxindError(f'Source "{branch.name}": {error}') from None
    return found


def equations(
    branches: Sequence[Branch],
    waveforms: dict[int, Pieces],
    henries: Array,
    ohms: Array,
    ports: int,
) -> Equations:
    """`henries` and `ohms` are the matrices of the model's loops.

    The first `ports` are ports: those among `branches` in their order, then the open ones.
    """
    driven = [index for index, branch in enumerate(branches) if branch.kind == "port"]
    size = len(branches) + len(henries) - len(driven)
    loops = np.array([*driven, *range(len(branches), size)], dtype=int)
    inductance, resistance = np.zeros((2, size, size))
    own = np.diag_indices(len(branches))
    inductance[own] = [branch.inductance for branch in branches]
    resistance[own] = [branch.resistance for branch in branches]
    inductance[np.ix_(loops, loops)] = henries
    resistance[np.ix_(loops, loops)] = ohms

    capacitors = [index for index, branch in enumerate(branches) if branch.capacitance]
    blocks = [np.zeros((len(capacitors),) * 2), *(w.rates for w in waveforms.values()), [[0.0]]]
    rates = linalg.block_diag(*blocks)
    emf, forced, charging = np.zeros((3, size, len(rates)))
    capacitance = np.zeros(len(rates))
    for place, index in enumerate(capacitors):
        capacitance[place] = branches[index].capacitance
        emf[index, place], charging[index, place] = 1, 1 / capacitance[place]
    place, sources = len(capacitors), []
    for index, waveform in waveforms.items():
        if branches[index].kind == "voltage source":
            emf[index, place] = 1
        else:
            forced[index, place] = -1
        sources.append((slice(place, place + len(waveform.rates)), waveform))
        place += len(waveform.rates)
    for index, branch in enumerate(branches):
        if branch.kind == "diode":
            emf[index, -1] = branch.voltage
    modes = range(len(branches) + ports - len(driven), size)
    return Equations(
        tuple(branches),
        modes,
        loops,
        inductance,
        resistance,
        emf,
        forced,
        charging.T,
        rates,
        capacitance,
        tuple(sources),
    )
