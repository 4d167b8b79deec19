"""Running a circuit and its bodies through time, from one event to the next."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import partial

import numpy as np

from ...constants import Array, Progress
from ...errors import CoaxindError
from ..bodies import Reaches
from ..result import Changes
from ..switching.diodes import Diodes, Sizes
from ..switching.equations import equations
from ..switching.exact_run import Jumps, jumped
from ..switching.record import MOST_SWITCHINGS, Record
from ..switching.topology import Topology
from ..task import Task
from .dynamics import Dynamics, Mechanics
from .floors import Floors
from .forcing import Forcing
from .guards import NODES, Event, Guards
from .places import collision, places
from .plant import Plant
from .stepper import ONE_AT_A_TIME, steps
from .sudden import Frozen
from .tally import BATCH, Tally

TICKS = 2**43
"""Scheduled times are rounded to this many ticks in a run, so that equal ones stay equal."""

SLACK = 1e-8
"""The part of the largest current, voltage or force so far by which a diode or a stop must be
wrong before it changes. It lies above the integrator's noise."""

MOST_STEPS = 2_000_000


def run_in_steps(
    task: Task, plant: Plant, rtol: float, progress: Progress
) -> tuple[Record, Changes]:
    with ONE_AT_A_TIME:
        return _Run(task, plant, rtol, progress).finished()


class _Run:
    def __init__(self, task: Task, plant: Plant, rtol: float, progress: Progress) -> None:
        self.task, self.plant, self._rtol, self._progress = task, plant, rtol, progress
        self.mechanics = Mechanics(task.free)
        rest, origin = np.zeros(len(plant.resistance)), np.zeros(len(task.free))
        inductance, _, force = plant.magnetics.linkage(rest, origin)
        self.system = equations(
            task.branches, task.waveforms, inductance, plant.resistance, len(task.ports)
        )
        self.record = Record(self.system, len(task.times))
        self.tally = Tally(task, self.record, plant.cells)
        self.sizes = Sizes(*self.system.least_sizes(task.duration), SLACK)
        self._wanted = self._rounded(task.times)
        self._diodes = [n for n, branch in enumerate(task.branches) if branch.kind == "diode"]
        self._dynamics: dict[frozenset[int], Dynamics] = {}
        self._fired: set[tuple[str, int]] = set()
        self._resting = np.zeros(len(task.free), int)
        self.time, self._steps, self._events = 0.0, 0, 0
        self._length = min((travel.size for travel in plant.travels), default=1.0)
        self._newtons = np.abs(self.mechanics.load) + np.abs(force)
        self._velocity = np.array([each.velocity for each in task.free])
        mechanical = self.mechanics.kinetic(self._velocity) + self._newtons.sum() * self._length
        self._floors = Floors(self.system, self.sizes, task.duration, self._length, mechanical)

    def finished(self) -> tuple[Record, Changes]:
        task, changes = self.task, self.tally.changes
        jumps: dict[float, Jumps] = defaultdict(list)
        for place, waveform in self.system.sources:
            for time, state in zip(
                self._rounded(waveform.times).tolist(), waveform.states, strict=True
            ):
                jumps[time].append((place, state))
        timed = [t for b in task.branches for t in (b.close, b.open) if not isinstance(t, Reaches)]
        turns = {0.0, *jumps, *self._rounded(np.array(timed)).tolist()}
        currents, tail = self.system.start()
        origin = np.zeros(len(task.free))
        start = Frozen(self.system, self.plant.magnetics, origin)
        standing = start.stored(0 * currents, tail)[0]  # the magnets' own energy
        magnetic, electric = start.stored(currents, tail)
        self.record.initial = magnetic - standing, electric
        changes.launched = self.mechanics.kinetic(self._velocity)
        self.blocked = frozenset(
            n for n, b in enumerate(task.branches) if b.kind in ("switch", "diode")
        )
        rest = np.concatenate([origin, self._velocity, np.zeros(2 + len(self.plant.cells.owner))])
        self._cross(
            self.blocked, currents, tail, rest, np.zeros(len(self.system.loops)), jumps[0.0]
        )
        for until in sorted(t for t in turns if 0 < t <= task.duration):
            self._advance(until)
            self._switch(self.blocked, jumps.get(until, []))
        self._advance(task.duration)
        dynamics, u = self.dynamics, self.u
        last = self._wanted[self.tally.shown :]
        self.tally.show(dynamics, self.forcing, last, np.tile(u, (len(last), 1)))
        self.tally.flush(dynamics, self.forcing)
        self.tally.finish(u[dynamics.temperature])
        end = Frozen(self.system, self.plant.magnetics, u[dynamics.position])
        magnetic, electric = end.stored(*self._present())
        self.record.final = magnetic - standing, electric
        given = float(u[dynamics.work][0]) + dynamics.imposed_energy(self._present()[1])
        self.record.sudden_work += given
        changes.damping = float(u[dynamics.work][1])
        changes.kinetic = self.mechanics.kinetic(u[dynamics.velocity])
        changes.potential = self.mechanics.potential(u[dynamics.position])
        return self.record, changes

    def _rounded(self, times: Array) -> Array:
        end = self.task.duration
        return np.round(np.minimum(times, 2 * end) / end * TICKS) / TICKS * end

    def _present(self) -> tuple[Array, Array]:
        topology = self.dynamics.topology
        z = np.concatenate([self.u[self.dynamics.electric], self.forcing.at(self.time)])
        return topology.currents @ z, z[topology.free :]

    def _idle_switches(self) -> set[int]:
        def passed(index: int, which: str) -> bool:
            moment = getattr(self.task.branches[index], which)
            if isinstance(moment, Reaches):
                return (which, index) in self._fired or not moment.position
            return bool(self._rounded(moment) <= self.time)

        switches = (n for n, branch in enumerate(self.task.branches) if branch.kind == "switch")
        return {n for n in switches if passed(n, "open") or not passed(n, "close")}

    def _switch(self, blocked: frozenset[int], jumps: Jumps) -> None:
        self.tally.flush(self.dynamics, self.forcing)
        emf = self.dynamics.at(self.forcing, self.time, self.u).emf
        rest = self.u[self.dynamics.electric.stop :]
        self.record.sudden_work += self.dynamics.imposed_energy(self._present()[1])
        self._cross(blocked, *self._present(), rest, emf, jumps)

    def _cross(
        self,
        blocked: frozenset[int],
        currents: Array,
        tail: Array,
        rest: Array,
        emf: Array,
        jumps: Jumps,
    ) -> None:
        """Set the switches for this time and the sources by `jumps`, and the diodes to suit.

        `rest` is the state after its electric part, and `emf` as in `Instant`.
        """
        blocked = blocked.intersection(self._diodes) | self._idle_switches()
        frozen = Frozen(self.system, self.plant.magnetics, rest[: len(self.task.free)])
        try:
            if (
                self._diodes
                or blocked not in self._dynamics
                or not self._smooth(blocked, tail, jumps)
            ):
                diodes = Diodes(frozen.linearised(currents, emf), self.sizes)
                topology = diodes.consistent(blocked, currents, jumped(tail, jumps))
            else:
                topology = self._dynamics[blocked].topology
        except CoaxindError as error:
            raise CoaxindError(f"At {self.time:g} s: {error}") from None
        self.record.switched(self.time, self.blocked, topology.blocked)
        self.blocked, before = topology.blocked, (currents, tail)
        # As in the exact solution: the switching, which loses energy, then the sources' jumps.
        for lossy in (True, False)[: 1 + bool(jumps)]:
            z = frozen.state(topology, before[0], before[1] if lossy else jumped(before[1], jumps))
            after = topology.currents @ z, z[topology.free :]
            loss = frozen.lost(before, after) if lossy else 0.0
            self.record.sudden_loss += loss
            if self.system.sources:
                gain = sum(frozen.stored(*after)) - sum(frozen.stored(*before))
                self.record.sudden_work += gain + loss
            before = after
        if self.blocked not in self._dynamics:
            own = Topology(self.system, self.blocked)
            self._dynamics[self.blocked] = Dynamics(own, self.plant, self.mechanics)
        self.dynamics = self._dynamics[self.blocked]
        self.record.sudden_work -= self.dynamics.imposed_energy(before[1])
        self.forcing = Forcing(self.system, before[1], self.time)
        self.u = np.concatenate([z[self.dynamics.electric], rest])

    def _smooth(self, blocked: frozenset[int], tail: Array, jumps: Jumps) -> bool:
        """Whether nothing switches and no current must jump: inductances then play no part."""
        forced = self.system.forced
        return blocked == self.blocked and np.allclose(
            forced @ tail, forced @ jumped(tail, jumps), 1e-9, 0
        )

    def _advance(self, until: float) -> None:
        longest = math.inf
        while until - self.time > self.task.duration / TICKS / 4:
            event, longest = self._stretch(min(until, self.time + 16 * longest), longest)
            if event:
                self._happen(event)
        self.time = until

    def _stretch(self, until: float, longest: float) -> tuple[Event | None, float]:
        """Integrate up to `until`, or to an event. Also gives the longest step for what follows."""
        dynamics, forcing, guards = self.dynamics, self.forcing, self._guards()
        if event := guards.at_start(self.time, self.u):
            return event, longest
        mobility = (self._resting == 0) / self.mechanics.mass
        henries = dynamics.mass(dynamics.at(forcing, self.time, self.u).inductance).diagonal()
        floors = self._floors.of(dynamics, self.u, henries)
        for start, stop, between in steps(
            partial(dynamics.rates, forcing, mobility),
            partial(dynamics.jacobian, forcing, mobility),
            (self.time, until),
            self.u,
            self._rtol,
            self._rtol * floors,
            min(longest, forcing.period / 16),
        ):
            times = start + (stop - start) * NODES
            states = between(times).T
            # Where no force acts yet, a step could carry a body right past a coil.
            move = self.u[dynamics.position], states[-1, dynamics.position]
            strides = (table.strides(*move) for table in self.plant.magnetics.tables)
            if (stride := max(strides, default=0.0)) > 1:
                return None, (stop - start) / stride / 2
            if found := guards.in_step(times, states, between):
                stop, event = found
                times = start + (stop - start) * NODES
                states = between(times).T
            self.tally.step(dynamics, forcing, times, states)
            due = self._wanted.searchsorted(stop - self.task.duration / TICKS / 4)
            while len(wanted := self._wanted[self.tally.shown : due][:BATCH]):
                self.tally.show(dynamics, forcing, wanted, between(wanted).T)
            self.time, self.u, self._steps = stop, states[-1].copy(), self._steps + 1
            if event:
                return event, math.inf
            if self._steps % 8 == 0:
                self._check_in()
                grown = self._floors.of_currents(dynamics, self.u, henries)
                if (grown > 300 * floors[: len(henries)]).any():
                    break  # to start again with absolute tolerances that suit these currents
        return None, math.inf

    def _check_in(self) -> None:
        kinetic = self.mechanics.kinetic(self.u[self.dynamics.velocity])
        self.record.peak = max(self.record.peak, kinetic)
        if self._steps % 32 == 0 or not self.plant.magnetics.linear:
            currents = self._present()[0][self.system.loops]
            x, energy = self.u[self.dynamics.position], self.plant.magnetics.energy
            self.record.peak = max(self.record.peak, energy(currents, x) - energy(0 * currents, x))
        self._progress(self.time / self.task.duration)
        if self._steps > MOST_STEPS:
            raise CoaxindError(
                f"The integration has taken {MOST_STEPS:,} steps by {self.time:g} s. Shorten the "
                "run, or damp the circuit's fastest ringing."
            )

    def _guards(self) -> Guards:
        dynamics, forcing, sizes, task = self.dynamics, self.forcing, self.sizes, self.task
        events, rows, offsets = places(task, self.plant.travels, self._fired, self._length)
        resting = np.flatnonzero(self._resting)
        off = np.array([n in self.blocked for n in self._diodes], bool)
        drops = np.array([task.branches[n].voltage for n in self._diodes])
        in_branches = dynamics.topology.currents[: len(task.branches)]

        def values(time: float, u: Array) -> Array:
            found = [rows @ u[dynamics.position] - offsets]
            if not (len(resting) or self._diodes):
                return found[0]
            now = dynamics.at(forcing, time, u)
            self._newtons = np.maximum(self._newtons, np.abs(now.force))
            found.append((-self._resting * now.net - SLACK * self._newtons)[resting])
            if self._diodes:
                amperes, volts = in_branches @ now.z, dynamics.voltages(now)
                sizes.note(amperes, volts)
                wrong = np.where(off, volts[self._diodes] - drops, -amperes[self._diodes])
                found.append(wrong - 2 * sizes.allowed(off))
            return np.concatenate(found)

        events += [Event("release", n) for n in resting.tolist()]
        return Guards(events + [Event("diode", n) for n in self._diodes], values)

    def _happen(self, event: Event) -> None:
        kind, index, side = event
        self._events += 1
        if self._events > MOST_SWITCHINGS:
            raise CoaxindError(
                f"Diodes and stops have changed {MOST_SWITCHINGS:,} times by {self.time:g} s. "
                "Shorten the run, or damp the ringing."
            )
        if kind == "collision":
            raise collision(
                self.plant.travels[index], side, self.time, self.u[self.dynamics.position]
            )
        if kind == "release":
            self._resting[index] = 0
        elif kind == "stop":
            self._arrive(index, side)
        elif kind == "diode":
            self._switch(self.blocked ^ {index}, [])
        else:
            self._fired.add((kind, index))
            self._switch(self.blocked, [])

    def _arrive(self, index: int, side: int) -> None:
        position, velocity = self.u[self.dynamics.position], self.u[self.dynamics.velocity]
        speed, changes = float(velocity[index]), self.tally.changes
        changes.impact += self.mechanics.mass[index].item() * speed**2 / 2
        # A body that starts on its stop, and is pressed onto it, has not struck it.
        if abs(speed) * self.time > 1e-9 * self._length or speed == self._velocity[index] != 0:
            changes.impacts.append((self.time, index, speed))
        position[index], velocity[index] = self.mechanics.stops[index, int(side > 0)], 0
        self._resting[index] = side
