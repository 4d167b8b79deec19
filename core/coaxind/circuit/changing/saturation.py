"""A transient that drives one port through saturating cores."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...constants import Array
from ...errors import CoaxindError, quoted
from ...induced.magnetic.settled import core_regions
from ...induced.medium.medium import HIGHEST_ORDER
from ...induced.moving.loops import Loops
from ...induced.moving.operating_points import OperatingPoints
from ...induced.moving.position_table import SCALES_PER_PANEL
from ...induced.moving.rigid import Detail
from ...induced.moving.saturating import Saturating
from ...induced.moving.with_cores import Media
from ...output.notes import warn
from ...response.loops import independent_loops
from ..convergence import convergence_times
from ..task import Task
from ..transient import Transient, at_points
from .moving import winding_notes
from .solving import distance, rigid_of, with_coupling

MOST_ROUNDS = 3
MOST_NODES = 200
MOST_RUNS = 30


def with_saturation(task: Task) -> Transient:
    names, through = independent_loops(task.model, task.ports)
    _check(task, names[len(task.ports) :])
    rigid = rigid_of(task)
    core_regions(rigid.model)  # it refuses a core that overlaps
    task, target = replace(task, model=rigid.model), task.solid_tolerance
    watched = replace(task, times=convergence_times(task))
    asked, loops = np.searchsorted(watched.times, task.times), Loops(task.model, through.toarray())
    detail, pieces = Detail.first(target, task.duration, 0.0), rigid.pieces((), 0.0)
    detail = replace(detail, table=0.5 * target)
    turns = sum(np.abs(each.section_turns).sum() for each in task.model.conductors)
    nodes, found = np.array([-1.0, 0, 1]) / turns, list[Transient]()
    for done in range(MOST_ROUNDS if rigid.travels else 2 * MOST_ROUNDS):
        media = Media(
            rigid, pieces, detail, task.probes @ [1, 1j], min(task.tolerance, target / 100)
        )
        points = OperatingPoints(media, loops, target)
        points.check_in = lambda: task.progress(0.0)
        if not found and media.travel:
            nodes = _covered(watched, points, nodes, held=True)[0]
            for shift in media.travel.first_range(SCALES_PER_PANEL):
                points.at(shift, nodes.tolist())
            nodes = _refined(points, nodes, 0.5 * target)[0]
        task.progress(1 - 0.8 / 3**done)
        nodes, steps = _covered(watched, points, nodes, held=False)
        fine = Saturating(points, nodes)
        result = with_coupling(watched, fine, (1 - 0.5 / 3**done, 1 - 0.3 / 3**done))
        rough = with_coupling(watched, Saturating(points, nodes, coarse=True), (0, 0), rough=True)
        points.release()
        tables = max((table.error for table in fine.tables), default=0)
        error = distance(task, result, rough, asked) + max(steps, tables)
        found.append(replace(at_points(result, asked), solid_error=error))
        stalled = len(found) > 2 and error > 0.5 * found[-3].solid_error
        if error <= target or stalled or detail.order == HIGHEST_ORDER:
            break
        detail = detail.finer()
    best = min(found, key=lambda each: each.solid_error)
    notes = tuple(winding_notes(task, rigid))
    warn(*notes)
    return replace(best, notes=notes)


def _covered(task: Task, points: OperatingPoints, nodes: Array, held: bool) -> tuple[Array, float]:
    """Nodes that span the run's currents finely enough, and their error."""
    tolerance = task.solid_tolerance * 0.5
    for _ in range(MOST_RUNS):
        coupling = Saturating(points, nodes, held=held)
        result = with_coupling(task, coupling, (0, 0), rough=True, held=held)
        seen = [*coupling.visited, *result.current[task.driven[0]]]
        low, high = min(seen), max(seen)
        low, high = (-max(-low, high), max(-low, high)) if points.odd else (low, high)
        # Past its last node the flux goes on straight, which is right for a little way.
        ends = nodes[[0, -1]] + 1e-3 * (high - low) * np.array([-1, 1])
        more = [1.25 * x for x, beyond in ((low, low < ends[0]), (high, high > ends[1])) if beyond]
        wider = np.union1d(nodes, more)
        first, last = np.searchsorted(wider, [low, high])
        middle = np.searchsorted(wider, 0)
        kept = wider[max(min(first - 1, middle - 1), 0) : max(last, middle + 1) + 1]
        finer, error = _refined(points, kept, tolerance * (30 if more else 1))
        if not more and len(finer) == len(kept):
            return kept, error
        nodes = finer
    raise CoaxindError(
        f'The current in "{task.ports[0]}" grows without end, past {high:.3g} A. Give its circuit '
        "a resistance."
    )


def _refined(points: OperatingPoints, nodes: Array, tolerance: float) -> tuple[Array, float]:
    while True:
        rough, error = points.rough_steps(nodes, tolerance)
        if not rough.any() or len(nodes) > MOST_NODES:
            return nodes, error
        middles = (nodes[1:] + nodes[:-1])[rough] / 2
        nodes = np.union1d(nodes, np.append(middles, -middles) if points.odd else middles)


def _check(task: Task, closed: list[str]) -> None:
    cores = quoted(core.name for core in task.model.cores if core.saturates)
    linear = "or give the cores a permeability in place of their B-H curve"
    if conducting := [core.name for core in task.model.cores if core.resistivity]:
        raise CoaxindError(
            f"A transient cannot follow eddy currents in {quoted(conducting)} while {cores} "
            f"saturates. Leave out the resistivity, as for laminations, {linear}."
        )
    if task.eddy or closed:
        raise CoaxindError(
            f"A transient takes one current through the saturating {cores}, but another would be "
            f"induced in {quoted(task.eddy or closed)}. Make it an open winding or leave it "
            f"out, {linear}."
        )
    if len(task.driven) > 1:
        raise CoaxindError(
            f"A transient can drive one port on the saturating {cores}, not {quoted(task.driven)}. "
            f"Join them in one series group, leave all but one unconnected, {linear}."
        )
    if not task.driven:
        raise CoaxindError(
            f"A transient with the saturating {cores} needs one port in its circuit. Connect a "
            "winding; a large resistor across it leaves it as good as open."
        )
