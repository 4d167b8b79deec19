"""A run's record as currents, voltages, heat and energy."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ..constants import Array
from ..field.at_points import Field
from .inputs import inputs_of
from .scene import Scene
from .switching.record import Record
from .task import Task
from .transient import EnergyBalance, Transient


@dataclass
class Changes:
    """What moved and warmed in a run. Rows go with the task's `free` and `warm`.

    heat [J]: of each warming body. points: rows (r, z, rise) of each at the end.
    launched [J]: the kinetic energy at the start. The other energies are as in `EnergyBalance`.
    """

    position: Array
    velocity: Array
    force: Array
    temperature: Array
    peak_temperature: Array
    heat: list[float] = field(default_factory=list)
    points: list[Array] = field(default_factory=list)
    impacts: list[tuple[float, int, float]] = field(default_factory=list)
    launched: float = 0.0
    kinetic: float = 0.0
    potential: float = 0.0
    damping: float = 0.0
    impact: float = 0.0

    @classmethod
    def blank(cls, task: Task) -> Changes:
        rows = [len(task.free)] * 3 + [len(task.warm)] * 2
        x, v, force, mean, peak = (np.empty((count, len(task.times))) for count in rows)
        return cls(x, v, force, mean, peak)


def result_of(task: Task, scene: Scene, record: Record, changes: Changes) -> Transient:
    branches, model = task.branches, scene.model
    amounts = record.currents[record.equations.loops]
    # Inside a source the current runs from b to a, so that voltage times current is what it gives.
    current = {
        branch.name: (row if branch.waveform is None else -row) + 0.0
        for branch, row in zip(branches, record.currents, strict=False)
    }
    in_bodies = zip(model.names, scene.currents() @ amounts, strict=True)
    current |= {name: row + 0.0 for name, row in in_bodies if name not in current}
    heat, given = _heat_and_work(task, scene, record)
    warm = [each.name for each in task.warm]
    heat |= dict(zip(warm, changes.heat, strict=True))
    energy = _balance(record, changes, given, sum(heat.values()))
    electrical = sum(record.initial) + energy.supplied
    moving = [(name, n) for n, each in enumerate(task.free) for name in each.names]
    leaders = [each.names[0] for each in task.free]
    return Transient(
        time=task.times,
        current=current,
        voltage=dict(zip([b.name for b in branches] + task.idle, record.voltages, strict=True)),
        potential=record.potential,
        ports=tuple(task.driven),
        elements=tuple(branch.name for branch in branches if branch.kind != "port"),
        heat=heat,
        energy=energy,
        switchings=tuple((time, branches[n].name, on) for time, n, on in record.switchings),
        probes=task.probes,
        probe_field=Field(*scene.probe_field(amounts, changes.position, task.probes)),
        solid_error=0.0,
        _scene=scene,
        _amounts=amounts,
        position={name: changes.position[n] for name, n in moving},
        velocity={name: changes.velocity[n] for name, n in moving},
        force=dict(zip(leaders, changes.force, strict=True)),
        impacts=tuple((time, leaders[n], speed) for time, n, speed in changes.impacts),
        efficiency=energy.work / electrical if electrical > 0 else math.nan,
        temperature=dict(zip(warm, changes.temperature, strict=True)),
        peak_temperature=dict(zip(warm, changes.peak_temperature, strict=True)),
        inputs=inputs_of(task),
        _hot_points=dict(zip(warm, changes.points, strict=True)),
    )


def _heat_and_work(
    task: Task, scene: Scene, record: Record
) -> tuple[dict[str, float], list[float]]:
    """The heat by name, with every body taken as cold; and what each source gave."""
    loops = record.equations.loops
    joules = scene.heat(record.squares[np.ix_(loops, loops)]).tolist()
    kept = {*scene.model.names, *task.eddy}
    heat = {b.name: x for b, x in zip(scene.model.bodies, joules, strict=True) if b.name in kept}
    given = [record.sudden_work]
    for index, branch in enumerate(task.branches):
        lost = branch.resistance * float(record.squares[index, index])
        if branch.kind == "diode" and branch.voltage:
            lost += float(record.absorbed[index])
        elif branch.waveform is not None:
            given.append(-float(record.absorbed[index]))
        if branch.resistance or lost:
            heat[branch.name] = lost
    return heat, given


def _balance(record: Record, changes: Changes, given: list[float], heat: float) -> EnergyBalance:
    initial = sum(record.initial) + changes.launched
    mechanical = changes.kinetic, changes.potential, changes.damping, changes.impact
    spent = (*record.final, heat, record.sudden_loss, *mechanical)
    terms = [initial, *given, *(-joules for joules in spent)]
    # A source may take back all that it gave, so the energy stored on the way counts too.
    imbalance = abs(sum(terms)) / (max(*map(abs, terms), record.peak) or 1.0)
    work = sum(mechanical) - changes.launched
    return EnergyBalance(
        initial, sum(given), *record.final, heat, record.sudden_loss, imbalance, *mechanical, work
    )
