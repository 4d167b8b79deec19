"""Keeping the books of a run that is integrated step by step."""

from __future__ import annotations

import numpy as np

from ...constants import Array
from ...induced.moving.position_table import blocks_of
from ..result import Changes
from ..switching.record import Record
from ..switching.topology import Topology
from ..task import Task
from .dynamics import Dynamics
from .forcing import Forcing
from .guards import WEIGHTS
from .plant import HotCells

BATCH = 512  # steps or instants that are worked on as one array


class Tally:
    """Fills a `Record` and `Changes` from the states of one stretch after another."""

    def __init__(self, task: Task, record: Record, cells: HotCells) -> None:
        self.record, self.changes, self._cells = record, Changes.blank(task), cells
        self._members = [np.flatnonzero(cells.owner == n) for n in range(len(task.warm))]
        self._shares = [
            cells.capacity[own] / whole
            for own, whole in zip(self._members, cells.body_capacity, strict=True)
        ]
        self._steps: list[tuple[Array, Array]] = []
        self._waiting: list[tuple[Array, Array]] = []
        self.shown = self._entered = 0

    def step(self, dynamics: Dynamics, forcing: Forcing, times: Array, states: Array) -> None:
        """Add a step to the integrals, from its states at the rule's nodes."""
        self._steps.append((times, states[:, dynamics.electric].copy()))
        if len(self._steps) >= BATCH:
            self.flush(dynamics, forcing)

    def show(self, dynamics: Dynamics, forcing: Forcing, times: Array, states: Array) -> None:
        """Enter the states, as rows, at the next of the times asked for."""
        self._waiting.append((times, states))
        self.shown += len(times)
        if self.shown - self._entered >= BATCH // 4:
            self._enter(dynamics, forcing)

    def _enter(self, dynamics: Dynamics, forcing: Forcing) -> None:
        times, u = (np.concatenate(each) for each in zip(*self._waiting, strict=True))
        changes, topology = self.changes, dynamics.topology
        for block in blocks_of(len(times)):
            at = np.arange(self._entered, self.shown)[block]
            z, voltages, force = dynamics.waveforms(forcing, times[block], u[block])
            self.record.put(at, topology, topology.currents @ z.T, voltages.T)
            changes.force[:, at] = force.T
        every = slice(self._entered, self.shown)
        changes.position[:, every] = u[:, dynamics.position].T
        changes.velocity[:, every] = u[:, dynamics.velocity].T
        for n, (own, share) in enumerate(zip(self._members, self._shares, strict=True)):
            rise = u[:, dynamics.temperature][:, own]
            changes.temperature[n, every] = rise @ share
            changes.peak_temperature[n, every] = rise.max(axis=1)
        self._waiting, self._entered = [], self.shown

    def flush(self, dynamics: Dynamics, forcing: Forcing) -> None:
        """Enter all that waits. Call it before `dynamics` or `forcing` is replaced."""
        if self._waiting:
            self._enter(dynamics, forcing)
        if self._steps:
            times, states = (np.array(each) for each in zip(*self._steps, strict=True))
            weights = (times[:, -1:] - times[:, :1]) * WEIGHTS
            tail = forcing.at(times.reshape(-1, 1)) + np.zeros((times.size, 1))
            z = np.hstack([states.reshape(times.size, states.shape[-1]), tail])
            self._integrate(dynamics.topology, z.T * weights.ravel() @ z)
        self._steps = []

    def finish(self, rise: Array) -> None:
        for own in self._members:
            self.changes.heat.append(float(self._cells.capacity[own] @ rise[own]))
            self.changes.points.append(np.column_stack([self._cells.points[own], rise[own]]))

    def _integrate(self, topology: Topology, products: Array) -> None:
        system, weighted = topology.equations, topology.currents @ products
        self.record.squares += weighted @ topology.currents.T
        taken = np.sum(weighted[:, topology.free :] * system.emf, axis=1)
        self.record.absorbed += taken[: len(system.branches)]
