"""Choosing the way to solve a transient."""

from __future__ import annotations

from dataclasses import replace

from ..blas_threads import one_blas_thread
from ..output.notes import warn
from ..response.assumptions import check_resistances
from .cautions import cautions, sampling_notes
from .changing.moving import with_motion
from .changing.saturation import with_saturation
from .changing.solving import warming
from .still import exactly, on_network
from .task import Task
from .transient import Transient


def simulate(task: Task) -> Transient:
    check_resistances(task.model)
    if task.saturates or task.free:
        with one_blas_thread():
            result = with_saturation(task) if task.saturates else with_motion(task)
    else:
        result = on_network(task, warming if task.warm else exactly)
    warned = cautions(task, result)
    warn(*warned)
    task.progress(1.0)
    return replace(result, notes=(*result.notes, *warned, *sampling_notes(task)))
