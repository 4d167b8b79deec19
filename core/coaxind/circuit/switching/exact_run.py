"""Running a linear circuit through time: exactly between switchings, and across each of them."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict

import numpy as np

from ...constants import Array, Progress
from ...errors import CoaxindError
from ..bodies import Reaches
from .crossings import Crossing, Lookout
from .diodes import Diodes, Sizes
from .equations import Equations
from .propagator import Propagator
from .record import Record
from .topology import Topology

BITS = 48
"""Time is counted in ticks, about 2**BITS to the run."""

MOST_BLOCKS = 300_000
Jumps = list[tuple[slice, Array]]


def run_exactly(equations: Equations, times: Array, progress: Progress | None = None) -> Record:
    """A switch that waits for a position closes at the start, and stays closed."""
    return _Run(equations, times, progress).finished()


class _Run:
    def __init__(self, equations: Equations, times: Array, progress: Progress | None) -> None:
        self.equations, self.record = equations, Record(equations, len(times))
        self._progress = progress
        self._diodes = Diodes(equations, Sizes(*equations.least_sizes(times[-1])))
        self._propagators: dict[Topology, Propagator] = {}
        self._lookouts: dict[Topology, Lookout] = {}
        self._visits: dict[Topology, list[tuple[int, Array]]] = defaultdict(list)
        # Even times are a power of two apart, so each costs one product.
        spacing = np.median(np.diff(times, prepend=0)[-1 if len(times) < 3 else 1 :])
        intervals = round(min(times[-1] / spacing, 2**24))
        self._end = intervals * 2 ** (BITS - intervals.bit_length())
        self._tick = float(times[-1]) / self._end
        self._wanted = [self._ticks(time) for time in times.tolist()]
        self._now = self._changed = self._blocks = self._shown = self._calls = 0

    def finished(self) -> Record:
        branches = self.equations.branches
        jumps: dict[int, Jumps] = defaultdict(list)
        for place, waveform in self.equations.sources:
            for time, state in zip(waveform.times.tolist(), waveform.states, strict=True):
                jumps[self._ticks(time)].append((place, state))
        spans = {
            index: (
                self._ticks(0 if isinstance(branch.close, Reaches) else branch.close),
                self._ticks(math.inf if isinstance(branch.open, Reaches) else branch.open),
            )
            for index, branch in enumerate(branches)
            if branch.kind == "switch"
        }
        turns = {0, *(tick for span in spans.values() for tick in span)}
        currents, tail = self.equations.start()
        self.record.initial = self.equations.stored(currents, tail)
        self.blocked = frozenset([*spans, *self._diodes.indices])
        for tick in sorted(t for t in {*turns, *jumps} if t <= self._end):
            if tick:
                self._advance(tick)
                currents, tail = self._present()
            idle = {index for index, (on, off) in spans.items() if not on <= tick < off}
            self._switch((self.blocked - set(spans)) | idle, currents, tail, jumps.get(tick, []))
        self._advance(self._end)
        self._visits[self.topology] += [
            (n, self.state) for n in range(self._shown, len(self._wanted))
        ]
        self._sum_up()
        return self.record

    def _ticks(self, time: float) -> int:
        return round(min(time, 2 * self._end * self._tick) / self._tick)

    def _present(self) -> tuple[Array, Array]:
        return self.topology.currents @ self.state, self.state[self.topology.free :]

    def _switch(
        self, blocked: frozenset[int], currents: Array, tail: Array, jumps: Jumps, rounds: int = 3
    ) -> None:
        """Change the switches to `blocked` and the sources by `jumps`, and the diodes to suit."""
        try:
            topology = self._diodes.consistent(blocked, currents, jumped(tail, jumps))
        except CoaxindError as error:
            raise CoaxindError(f"At {self._now * self._tick:g} s: {error}") from None
        if topology.blocked != self.blocked or not self._now:
            self.record.switched(self._now * self._tick, self.blocked, topology.blocked)
            self.blocked, self._changed = topology.blocked, self._now
            self._move(topology, currents, tail, topology.state(currents, tail)[0], smooth=False)
            currents, tail = self._present()
        if jumps:
            # A new value or slope sets the circuit's fast modes going again.
            if any((abs(new[:2] - tail[at][:2]) > 1e-6 * abs(new[:2])).any() for at, new in jumps):
                self._changed = self._now
            state = topology.state(currents, jumped(tail, jumps))[0]
            self._move(topology, currents, tail, state, smooth=True)
        self._diodes.watch(topology, self.state)
        # A diode may have passed a sudden charge, and have to block in the same instant.
        if self._diodes.any_wrong(topology, self.state) and rounds:
            self._switch(self.blocked, *self._present(), [], rounds - 1)

    def _move(
        self, topology: Topology, currents: Array, tail: Array, state: Array, smooth: bool
    ) -> None:
        """Go to `state` at once. A source's jump is the limit of a ramp, and loses nothing;
        a switching loses the energy of the change itself. Sources make up the difference.
        """
        self.topology, self.state = topology, state
        stored = self.equations.stored
        new_currents, new_tail = self._present()
        loss = 0.0 if smooth else sum(stored(new_currents - currents, new_tail - tail))
        self.record.sudden_loss += loss
        if self.equations.sources:
            before, after = sum(stored(currents, tail)), sum(stored(new_currents, new_tail))
            self.record.sudden_work += after - before + loss
            self.record.peak = max(self.record.peak, before, after)

    def _advance(self, until: int) -> None:
        while self._now < until:
            if self.topology not in self._propagators:
                self._propagators[self.topology] = Propagator(self.topology.matrix, self._tick)
            crossing = self._first_crossing(until) if self._diodes.indices else None
            self._walk(self._now + crossing.ticks if crossing else until)
            if crossing:
                self.state = crossing.state
                self._switch(
                    self.blocked ^ {self._diodes.indices[crossing.diode]}, *self._present(), []
                )

    def _first_crossing(self, until: int) -> Crossing | None:
        """The search takes no notice of the times asked for."""
        topology = self.topology
        if topology not in self._lookouts:
            propagator = self._propagators[topology]
            self._lookouts[topology] = Lookout(self._diodes, topology, propagator, self._tick)
        lookout, state, now = self._lookouts[topology], self.state, self._now
        while now < until:
            self._report(now)
            self._blocks += 1
            if self._blocks > MOST_BLOCKS + 20 * self._calls:
                period = lookout.period(now - self._changed) * self._tick
                raise CoaxindError(
                    f"The circuit rings with a period of {period:.3g} s, too fast to watch its "
                    "diodes for so long. Shorten the run, or damp the ringing."
                )
            ticks, state, diode = lookout.next_block(state, now - self._changed, until - now)
            now += ticks
            if diode >= 0:
                return Crossing(now - self._now, state, diode)
        return None

    def _walk(self, until: int) -> None:
        """Go on to `until`, keeping the states at the times asked for before it."""
        propagator, visits = self._propagators[self.topology], self._visits[self.topology]
        last = bisect_left(self._wanted, until, self._shown)
        for index in range(self._shown, last):
            ticks = self._wanted[index] - self._now
            self.state = propagator.advanced(self.state, ticks, counted=True)
            self._now += ticks
            visits.append((index, self.state))
            if index % 4096 == 4095:
                self._report(self._now)
        self.state = propagator.advanced(self.state, until - self._now, counted=True)
        self._now, self._shown, self._calls = until, last, self._calls + 1
        self._report(until)

    def _report(self, now: int) -> None:
        if self._progress and (self._blocks + self._calls) % 64 < 2:
            self._progress(now / self._end)

    def _sum_up(self) -> None:
        system, record = self.equations, self.record
        record.final = system.stored(*self._present())
        for topology, visits in self._visits.items():
            if visits:
                at, states = (np.array(each) for each in zip(*visits, strict=True))
                record.put(at, topology, topology.currents @ states.T, topology.voltages @ states.T)
                for state in states[:: 1 + len(states) // 37]:
                    energy = system.stored(topology.currents @ state, state[topology.free :])
                    record.peak = max(record.peak, sum(energy))
        count = len(system.branches)
        forced = np.array([branch.kind == "current source" for branch in system.branches])
        for topology, propagator in self._propagators.items():
            weighted = topology.currents @ propagator.integral()
            record.squares += weighted @ topology.currents.T
            emf = np.pad(system.emf[:count], [(0, 0), (topology.free, 0)])
            across = np.where(forced[:, None], topology.voltages[:count], emf)
            record.absorbed += np.sum(weighted[:count] * across, axis=1)
        mean = np.sum(system.inductance * record.squares) / (2 * self._end * self._tick)
        record.peak = max(record.peak, float(mean))


def jumped(tail: Array, jumps: Jumps) -> Array:
    """The tail once the sources have begun their next pieces."""
    after = tail.copy()
    for place, state in jumps:
        after[place] = state
    return after
