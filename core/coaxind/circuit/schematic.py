"""Circuits around a model's conductors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import (
    checked_solid_tolerance,
    checked_tolerance,
    finite,
    frozen,
    not_negative,
    positive,
    real_numbers,
    whole_number,
)
from ..constants import SOLID_TOLERANCE, Array, Progress
from ..errors import CoaxindError
from ..parts.axes import aligned
from ..parts.parts import Parts
from ..response.distribution import checked_probes
from ..response.loops import checked_ports
from .bodies import Free, Reaches, Warm, check_triggers, free_bodies, warm_bodies
from .elements import GROUND, Branch, Kind, check_nodes
from .simulation import simulate
from .switching.equations import source_pieces
from .task import Task
from .transient import Transient
from .waveforms import Waveform, checked_waveform

Node = str | int
MOST_POINTS = 1_000_000


class Circuit:
    """Elements between named nodes, of which 0 is ground. Values are in SI units.

    An element's voltage is that of node a over node b, and its current runs through it from a to
    b; a source's runs out of a. Of the conductors left unconnected, those marked closed and the
    solid ones are closed, and the other windings are open.

    >>> import coaxind as ci
    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=0.5)
    >>> circuit = ci.Circuit(ci.Model([coil]))
    >>> circuit.connect("Coil", "top", 0)
    >>> circuit.bank("Bank", "top", 0, capacitance=1e-3, voltage=100)
    >>> round(circuit.transient(0.1).heat["Coil"], 6)
    5.0
    """

    def __init__(self, model: Parts) -> None:
        if not isinstance(model, Parts):
            raise CoaxindError(f"A circuit needs a Model, not {model!r:.60}.")
        self.model = model
        self._branches: dict[str, Branch] = {}
        self._free: list[Free] = []
        self._warm: list[Warm] = []

    def __repr__(self) -> str:
        return f"<Circuit of {len(self._branches)} elements>"

    def connect(self, port: str, a: Node, b: Node, current: float = 0) -> None:
        """Put a conductor or group between two nodes, with its `current` [A] at the start."""
        checked_ports(self.model, [port])
        with self._adding(port):
            self._add(port, "port", a, b, current=finite(current, "The current"))

    def resistor(self, name: str, a: Node, b: Node, resistance: float) -> None:
        """A `resistance` [Ω]."""
        with self._adding(name):
            self._add(name, "resistor", a, b, resistance)

    def inductor(self, name: str, a: Node, b: Node, inductance: float, current: float = 0) -> None:
        """An `inductance` [H] that is coupled to nothing, with its `current` [A] at the start."""
        with self._adding(name):
            henries = positive(inductance, "The inductance")
            self._add(name, "inductor", a, b, 0, henries, current=finite(current, "The current"))

    def capacitor(
        self, name: str, a: Node, b: Node, capacitance: float, voltage: float = 0
    ) -> None:
        """A `capacitance` [F], with its `voltage` [V] at the start."""
        with self._adding(name):
            farads, volts = positive(capacitance, "The capacitance"), finite(voltage, "The voltage")
            self._add(name, "capacitor", a, b, capacitance=farads, voltage=volts)

    def voltage_source(
        self,
        name: str,
        a: Node,
        b: Node,
        waveform: Waveform | float,
        resistance: float = 0,
        *,
        resolution: float | None = None,
    ) -> None:
        """A voltage behind a `resistance` [Ω].

        waveform [V]: a Step, Sine, Table or Pulses, a function of time, or a constant.
        resolution [s]: the shortest feature of a function. By default it is sampled 30,000 times
            over the run, and the result says so.
        """
        with self._adding(name):
            self._add(name, "voltage source", a, b, resistance, **_source(waveform, resolution))

    def current_source(
        self,
        name: str,
        a: Node,
        b: Node,
        waveform: Waveform | float,
        *,
        resolution: float | None = None,
    ) -> None:
        """Drives its waveform [A] out of node a and back into b. See `voltage_source`."""
        with self._adding(name):
            self._add(name, "current source", a, b, **_source(waveform, resolution))

    def switch(
        self,
        name: str,
        a: Node,
        b: Node,
        close: float | Reaches = 0,
        open: float | Reaches | None = None,
        resistance: float = 0,
        inductance: float = 0,
    ) -> None:
        """Conducts from `close` until `open`, if that is given. Each is a time [s] or `Reaches`.

        The `resistance` [Ω] and `inductance` [H] are in series with it.
        """
        with self._adding(name):
            start = close if isinstance(close, Reaches) else not_negative(close, "The closing time")
            stop: float | Reaches = math.inf
            if open is not None:
                stop = open if isinstance(open, Reaches) else finite(open, "The opening time")
            earliest = start if isinstance(start, float) else 0.0
            if isinstance(stop, float) and stop <= earliest:
                raise CoaxindError(
                    f"It must open after it closes at {earliest:g} s, not at {stop:g} s."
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
        """Conducts once its forward voltage passes `drop` [V], until its current falls to zero.

        The `resistance` [Ω] and `inductance` [H] are in series with it.
        """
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
        close: float | Reaches = 0,
        resistance: float = 0,
        inductance: float = 0,
        crowbar: bool = False,
    ) -> None:
        """A charged capacitor `name` behind "`name` switch", which has the R and L.

        capacitance [F], voltage [V]: the capacitor's, at the start.
        close, resistance [Ω], inductance [H]: as for `switch`.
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
        close: float | Reaches = 0,
        resistance: float = 0,
    ) -> None:
        """A charged pulse-forming line behind "`name` switch", which has the `resistance` [Ω].

        Sections "`name` L1", "`name` C1", … run from the switch; give one `inductance` [H] and
        `capacitance` [F] for all, or one for each. Into √(L/C) it gives half its `voltage` [V] for
        2 · sections · √(LC).
        """
        with self._adding(name):
            count = whole_number(sections, "The number of sections", 1, 500)
            henries = _each(inductance, count, "The inductance")
            farads = _each(capacitance, count, "The capacitance")
            self.switch(f"{name} switch", f"{name} 0", a, close, None, resistance)
            for n in range(1, count + 1):
                self.inductor(f"{name} L{n}", f"{name} {n}", f"{name} {n - 1}", henries[n - 1])
                self.capacitor(f"{name} C{n}", f"{name} {n}", b, farads[n - 1], voltage)

    def free(
        self,
        name: str | Iterable[str],
        mass: float,
        gravity: float = 0,
        spring: float = 0,
        damping: float = 0,
        stops: tuple[float | None, float | None] | None = None,
        *,
        velocity: float = 0,
        preload: float = 0,
    ) -> None:
        """Let a body move along the z axis. Positions count from where it is in the model.

        Args:
            name: a conductor, core or group; or a list of them, which are fixed together.
            mass: [kg] of all that moves with it.
            gravity: [m/s²], pulling toward −z.
            spring: [N/m], pulling back toward the start.
            damping: [N·s/m].
            stops: (lowest, highest) [m], with None for no stop. A body does not bounce: it rests
                at a stop until the forces draw it away.
            velocity: [m/s] at the start.
            preload: a constant force [N] along +z, such as that of its spring at the start.

        Raises:
            CoaxindError: a value is out of range, or the body is free already.
        """
        values = mass, gravity, spring, damping, stops, velocity, preload
        self._free.append(free_bodies(self.model, self._free, name, *values))

    def warm(
        self,
        name: str | Iterable[str],
        heat_capacity: float,
        temperature_coefficient: float,
        *,
        limit: float = 300,
    ) -> None:
        """Let a body keep the heat made in it, point by point in a solid. None flows away.

        Args:
            name: a conductor, a conducting core or a group; or a list of them.
            heat_capacity: [J/(m³·K)] of its metal: 3.45e6 for copper, 2.43e6 for aluminium.
            temperature_coefficient: [1/K] by which its resistivity grows from that at the start.
            limit: the rise [K] up to which those two hold. Past it there is a warning.

        Raises:
            CoaxindError: a value is out of range, or the body has no metal to warm.
        """
        values = heat_capacity, temperature_coefficient, limit
        self._warm += warm_bodies(self.model, self._warm, name, *values)

    def transient(
        self,
        times: ArrayLike,
        points: int = 1001,
        *,
        probes: ArrayLike = (),
        tolerance: float = 1e-4,
        solid_tolerance: float = SOLID_TOLERANCE,
        progress: Progress | None = None,
    ) -> Transient:
        """Solve from time 0. The times asked for do not affect the accuracy.

        Args:
            times: [s] a duration, to be shown at `points` even times; or a rising list of times.
            probes: points (r, z) [m] at which to give B. They do not move.
            tolerance: the relative error of the windings' inductances.
            solid_tolerance: solids and cores are refined until the currents, voltages, forces,
                probes and motion settle to this part of their peaks, and so does each body's heat.
            progress: is told the fraction done; raise `Cancelled` in it to stop.

        Raises:
            CoaxindError: a node floats, sources conflict, or bodies collide.
        """
        branches, at = tuple(self._branches.values()), _checked_times(times, points)
        where = checked_probes(probes)
        if branches or not self._free:
            check_nodes(branches)
        check_triggers(((b.name, x) for b in branches for x in (b.close, b.open)), self._free)
        task = Task(
            aligned(self.model),
            branches,
            source_pieces(branches, at),
            tuple(self._free),
            tuple(self._warm),
            at,
            where,
            checked_tolerance(tolerance),
            checked_solid_tolerance(solid_tolerance),
            _Rising(progress),
        )
        return simulate(task)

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
        taken = [each.name for each in (*self.model.bodies, *self.model.groups)]
        if name in self._branches or (kind != "port" and name in taken):
            raise CoaxindError("That name is in use. Give each element its own.")
        a, b = _node(a), _node(b)
        if a == b and kind not in ("port", "inductor"):
            raise CoaxindError(f'Both its ends are on node "{a}". Give it two different nodes.')
        ohms = not_negative(ohms, "The resistance")
        henries = not_negative(henries, "The inductance")
        self._branches[name] = Branch(name, kind, a, b, ohms, henries, **rest)


class _Rising:
    """Progress that never goes back, although a transient may be run several times."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done = progress, 0.0

    def __call__(self, done: float) -> None:
        self._done = max(self._done, done)
        if self._progress:
            self._progress(self._done)


def _source(waveform: Any, resolution: float | None) -> dict[str, Any]:
    seconds = None if resolution is None else positive(resolution, "The resolution")
    return {"waveform": checked_waveform(waveform), "resolution": seconds}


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
