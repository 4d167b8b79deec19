"""Integrating one plant, and comparing a result with that of its coarser companion."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from ...constants import Array
from ...errors import CoaxindError, quoted
from ...induced.moving.magnetics import LinearMagnetics
from ...induced.moving.rigid import Rigid
from ...parts.axes import about_z
from ...response.assembly import strand_resistors
from ...response.network import Network
from ...response.refinement import largest_change
from ..convergence import convergence_measures
from ..result import result_of
from ..scene import Scene, StillScene
from ..task import Task
from ..transient import Transient
from .plant import Plant, hot_cells
from .run import run_in_steps
from .scene import ChangingScene, Coupling

IMBALANCE = 3e-6
"""The relative error in a run's energy balance past which it is integrated again, more tightly."""

TIGHTEST_RTOL = 1e-11
Span = tuple[float, float]
"""The part of the task's progress that some work takes."""


def integrated(
    task: Task, plant: Plant, scene: Scene, span: Span, rough: bool = False
) -> Transient:
    """rough: only to be compared with, so an error well under the solids' tolerance will do."""
    rtol = (
        min(1e-6, task.solid_tolerance / 1e3)
        if rough
        else min(1e-7, task.tolerance / 1e3, task.solid_tolerance / 1e4)
    )
    allowed = task.solid_tolerance / 10 if rough else IMBALANCE
    while True:
        rtol = max(rtol, TIGHTEST_RTOL)
        record, changes = run_in_steps(
            task, plant, rtol, lambda done: task.progress(span[0] + done * (span[1] - span[0]))
        )
        result = result_of(task, scene, record, changes)
        if result.energy.imbalance <= allowed or rtol < 3e-10:
            return result
        rtol *= min(0.3 * allowed / result.energy.imbalance, 0.2)


def with_coupling(
    task: Task, coupling: Coupling, span: Span, rough: bool = False, held: bool = False
) -> Transient:
    """held: the bodies may pass through each other."""
    scene, loops = ChangingScene(coupling), coupling.loops
    patterns = scene.patterns(np.zeros(loops.count), np.zeros(len(task.free)))[0]
    cells = hot_cells(task.model, task.warm, loops.currents, patterns.metal)
    plant = Plant(
        coupling.magnetics, loops.resistance, cells, () if held else coupling.rigid.travels
    )
    with _checking_in(coupling, lambda: task.progress(0.0)):
        return integrated(task, plant, scene, span, rough)


def warming(task: Task, network: Network) -> Transient:
    """Nothing moves, so the inductances are those of the network."""
    patterns = network.patterns
    cells = hot_cells(
        task.model, task.warm, patterns.currents(), patterns.metal, strand_resistors(network)
    )
    plant = Plant(LinearMagnetics(np.pad(network.inductance, (0, 1))), network.resistance, cells)
    span = (0.0, 0.0) if task.eddy or task.model.cores else (0.5, 1.0)
    return integrated(task, plant, StillScene(patterns), span)


def distance(task: Task, fine: Transient, coarse: Transient, asked: Array) -> float:
    """The largest relative change in what a user reads."""
    return largest_change(
        convergence_measures(task, coarse, asked), convergence_measures(task, fine, asked)
    )


def rigid_of(task: Task) -> Rigid:
    model = about_z(task.model, "Motion in a transient") if task.free else task.model
    rigid = Rigid(model, [each.bodies for each in task.free], [each.stops for each in task.free])
    if model.cores and len(rigid.parts) > 2:
        raise CoaxindError(
            f"With cores, one set of bodies can move against the rest, but "
            f"{quoted(each.names[0] for each in task.free)} are free separately. Free them in one "
            "list, which fixes them together, or hold all but one."
        )
    return rigid


@contextmanager
def _checking_in(coupling: Coupling, check_in: Callable[[], object]) -> Iterator[None]:
    """The tables stay in the result, which must not keep the caller's callback."""
    for table in coupling.tables:
        table.check_in = check_in
    try:
        yield
    finally:
        for table in coupling.tables:
            table.check_in = None
