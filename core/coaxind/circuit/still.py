"""A transient in which nothing moves or saturates, so that the model is one network."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..response.network import Network
from ..response.reduction import reduced
from ..response.refinement import Measures, Problem, rough_network, settled
from ..wound.strands import frequency_notes
from .band import highest_frequency
from .convergence import convergence_measures, convergence_times
from .result import Changes, result_of
from .scene import StillScene
from .switching.equations import equations
from .switching.exact_run import run_exactly
from .task import Task
from .transient import Transient, at_points

Solver = Callable[[Task, Network], Transient]


def on_network(task: Task, solver: Solver) -> Transient:
    """What `solver` gives on a network whose solids are fine enough for it."""
    model, ports = task.model, task.ports
    refined = bool(task.eddy or model.cores)
    watched = replace(task, times=convergence_times(task)) if refined else task
    asked = np.searchsorted(watched.times, task.times)

    def solved(network: Network) -> tuple[Transient, Measures]:
        used = np.r_[: len(task.driven), len(network.ports) : len(network.names)]
        if len(used):
            network.check_positive_definite(used)
        result = solver(watched, network)
        if not refined:
            return result, []
        return at_points(result, asked), convergence_measures(task, result, asked)

    def progress(done: float) -> None:
        task.progress(done * (0.99 if refined else 0.5))

    band = 0, band_of(task)
    problem = Problem(
        model, ports, band, task.tolerance, task.solid_tolerance, progress, task.probes
    )
    result, network = settled(problem, solved)
    notes = (*network.notes, *frequency_notes(model.conductors, band[1]))
    return replace(result, solid_error=network.solid_error, notes=notes)


def band_of(task: Task) -> float:
    """The highest frequency [Hz] that matters to the solids and the strands."""
    lowest = 1 / task.duration
    if not task.eddy and not any(body.strand_diameter for body in task.model.conductors):
        return lowest
    rough = rough_network(task.model, task.ports, (0, 10 * lowest), max(task.tolerance, 1e-4))
    small = reduced(rough, len(task.driven), task.duration)
    return highest_frequency(task, small.inductance, small.resistance)


def exactly(task: Task, network: Network) -> Transient:
    small = reduced(network, len(task.driven), task.duration)
    system = equations(
        task.branches, task.waveforms, small.inductance, small.resistance, len(network.ports)
    )
    share = 0.0 if task.eddy or task.model.cores else 0.5
    record = run_exactly(system, task.times, lambda done: task.progress(share * (1 + done)))
    return result_of(task, StillScene(small.patterns), record, Changes.blank(task))
