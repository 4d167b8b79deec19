"""Circuits around a model's conductors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite, frozen, not_negative, positive, real_numbers, whole_number
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..parts.parts import Parts
from ..response.distribution import checked_probes
from ..response.loops import checked_ports
from .elements import GROUND, Branch, Kind
from .simulation import simulate
from .transient import Transient
from .waveforms import Waveform, checked_waveform

Node = str | int
MOST_POINTS = 1_000_000


class Circuit:
    """Elements between named nodes, of which 0 is ground. Values are in SI units.

    An element's voltage is that of node a over node b, and its current runs through it from a to
    b; a source's runs out of a. Of the conductors left unconnected, those marked closed and the
    solid ones are closed, and the other windings are open.
    """

    def __init__(self, model: Parts) -> None:
        if not isinstance(model, Parts):
            raise CoaxindError(f"A circuit needs a Model, not {model!r:.60}.")
        self.model = model
        self._branches: dict[str, Branch] = {}

    def __repr__(self) -> str:
        return f"<Circuit of {len(self._branches)} elements>"

    def connect(self, port: str, a: Node, b: Node, current: float = 0) -> None:
        """Put a conductor or group between two nodes, with a steady `current` at the start."""
        checked_ports(self.model, [port])
        with self._adding(port):
            self._add(port, "port", a, b, current=finite(current, "The current"))

    def resistor(self, name: str, a: Node, b: Node, resistance: float) -> None:
        with self._adding(name):
            self._add(name, "resistor", a, b, resistance)

    def inductor(self, name: str, a: Node, b: Node, inductance: float, current: float = 0) -> None:
        """An inductance that is coupled to nothing."""
        with self._adding(name):
            henries = positive(inductance, "The inductance")
            self._add(name, "inductor", a, b, 0, henries, current=finite(current, "The current"))

    def capacitor(
        self, name: str, a: Node, b: Node, capacitance: float, voltage: float = 0
    ) -> None:
        with self._adding(name):
            farads, volts = positive(capacitance, "The capacitance"), finite(voltage, "The voltage")
            self._add(name, "capacitor", a, b, capacitance=farads, voltage=volts)

    def voltage_source(
        self, name: str, a: Node, b: Node, waveform: Waveform | float, resistance: float = 0
    ) -> None:
        """waveform: a Step, Sine or Table, a function of time, or a number for a step at 0."""
        with self._adding(name):
            self._add(name, "voltage source", a, b, resistance, waveform=checked_waveform(waveform))

    def current_source(self, name: str, a: Node, b: Node, waveform: Waveform | float) -> None:
        """Drives its waveform out of node a, round the circuit and back into b."""
        with self._adding(name):
            self._add(name, "current source", a, b, waveform=checked_waveform(waveform))

    def switch(
        self,
        name: str,
        a: Node,
        b: Node,
        close: float = 0,
        open: float | None = None,
        resistance: float = 0,
        inductance: float = 0,
    ) -> None:
        """Conducts from the time `close` until `open`, if that is given."""
        with self._adding(name):
            start = not_negative(close, "The closing time")
            stop = math.inf if open is None else finite(open, "The opening time")
            if stop <= start:
                raise CoaxindError(
                    f"It must open after it closes at {start:g} s, not at {stop:g} s."
                )
            self._add(name, "switch", a, b, resistance, inductance, close=start, open=stop)

    def diode(
        self,
        name: str,
        anode: Node,
        cathode: Node,
        resistance: float = 0,
        inductance: float = 0,
        drop: float = 0,
    ) -> None:
        """Conducts once its forward voltage passes `drop`, until its current falls to zero."""
        with self._adding(name):
            volts = not_negative(drop, "The drop")
            self._add(name, "diode", anode, cathode, resistance, inductance, voltage=volts)

    def bank(
        self,
        name: str,
        a: Node,
        b: Node,
        capacitance: float,
        voltage: float,
        close: float = 0,
        resistance: float = 0,
        inductance: float = 0,
        crowbar: bool = False,
    ) -> None:
        """A charged capacitor `name` behind "`name` switch", which has the R and L.

        crowbar: adds an ideal diode "`name` crowbar" that keeps a from reversing against b.
        """
        with self._adding(name):
            self.capacitor(name, f"{name} +", b, capacitance, voltage)
            self.switch(f"{name} switch", f"{name} +", a, close, None, resistance, inductance)
            if crowbar:
                self.diode(f"{name} crowbar", *((b, a) if voltage >= 0 else (a, b)))

    def ladder(
        self,
        name: str,
        a: Node,
        b: Node,
        sections: int,
        inductance: float | Sequence[float],
        capacitance: float | Sequence[float],
        voltage: float,
        close: float = 0,
        resistance: float = 0,
    ) -> None:
        """A charged pulse-forming line behind "`name` switch", which has the `resistance`.

        Sections "`name` L1", "`name` C1", … run from the switch; give one value for all or one
        for each. Into √(L/C) it gives half its voltage for 2 · sections · √(LC).
        """
        with self._adding(name):
            count = whole_number(sections, "The number of sections", 1, 500)
            henries = _each(inductance, count, "The inductance")
            farads = _each(capacitance, count, "The capacitance")
            self.switch(f"{name} switch", f"{name} 0", a, close, None, resistance)
            for n in range(1, count + 1):
                self.inductor(f"{name} L{n}", f"{name} {n}", f"{name} {n - 1}", henries[n - 1])
                self.capacitor(f"{name} C{n}", f"{name} {n}", b, farads[n - 1], voltage)

    def transient(
        self,
        times: ArrayLike,
        points: int = 1001,
        *,
        probes: ArrayLike = (),
        tolerance: float = 1e-4,
        solid_tolerance: float = 1e-2,
        progress: Progress | None = None,
    ) -> Transient:
        """Solve from time 0. The times asked for do not affect the accuracy of the steps.

        times [s]: a duration, to be shown at `points` even times; or a rising list of times.
        probes: points (r, z) at which to give B.
        solid_tolerance: solids are cut finer until the ports' currents, the open windings'
            voltages, the solids' heat and the probes settle to this part of their peaks.
        """
        branches, at = list(self._branches.values()), _checked_times(times, points)
        where = checked_probes(probes)
        return simulate(self.model, branches, at, where, tolerance, solid_tolerance, progress)

    @contextmanager
    def _adding(self, name: str) -> Iterator[None]:
        """Add an element whole or not at all, and name it in any error."""
        if not isinstance(name, str) or not name.strip():
            raise CoaxindError(
                f"An element's name must be text that is not empty, not {name!r:.60}."
            )
        before = dict(self._branches)
        try:
            yield
        except CoaxindError as error:
            self._branches = before
            named = str(error).startswith('Element "')
            raise CoaxindError(str(error) if named else f'Element "{name}": {error}') from None

    def _add(
        self,
        name: str,
        kind: Kind,
        a: Node,
        b: Node,
        ohms: float = 0,
        henries: float = 0,
        **rest: Any,
    ) -> None:
        taken = self.model.names + [group.name for group in self.model.groups]
        if name in self._branches or (kind != "port" and name in taken):
            raise CoaxindError("That name is in use. Give each element its own.")
        a, b = _node(a), _node(b)
        if a == b and kind not in ("port", "inductor"):
            raise CoaxindError(f'Both its ends are on node "{a}". Give it two different nodes.')
        ohms, henries = (
            not_negative(ohms, "The resistance"),
            not_negative(henries, "The inductance"),
        )
        self._branches[name] = Branch(name, kind, a, b, ohms, henries, **rest)


def _node(node: Any) -> str:
    if not isinstance(node, str | Integral) or isinstance(node, bool) or not str(node).strip():
        raise CoaxindError(f"A node is named by text or a whole number, not {node!r:.60}.")
    return GROUND if str(node).lower() == "gnd" else str(node)


def _each(values: Any, count: int, what: str) -> Array:
    numbers = real_numbers(values, what)
    if len(numbers) not in (1, count):
        raise CoaxindError(f"{what} has {len(numbers)} values. Give one, or {count}.")
    return np.broadcast_to(numbers, count)


def _checked_times(times: ArrayLike, points: int) -> Array:
    given = real_numbers(times, "The times")
    if np.ndim(times) == 0:
        count = whole_number(points, "The number of points", 2, MOST_POINTS)
        return frozen(np.linspace(0, positive(given[0], "The duration"), count))
    if given[0] < 0 or given[-1] <= 0 or (np.diff(given) <= 0).any():
        raise CoaxindError("The times must rise, from 0 or later. Sort them and remove repeats.")
    return given
