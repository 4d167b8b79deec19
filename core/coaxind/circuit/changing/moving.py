"""A transient with free bodies and linear materials, refined until it settles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...constants import Array
from ...errors import quoted
from ...induced.magnetic.settled import core_regions
from ...induced.medium.medium import HIGHEST_ORDER
from ...induced.mesh.region import TooLarge
from ...induced.moving.in_air import InAir
from ...induced.moving.loops import Loops
from ...induced.moving.part_in_air import own_eddies
from ...induced.moving.rigid import Detail, Rigid
from ...induced.moving.with_cores import Media, WithCores
from ...output.notes import warn
from ...parts.conductor import Conductor
from ...response.assumptions import check_groups, solid_notes
from ...response.loops import independent_loops, terminals
from ...wound.assumptions import helix_notes
from ...wound.strands import frequency_notes
from ..convergence import convergence_times
from ..still import band_of
from ..task import Task
from ..transient import Transient, at_points
from .scene import Coupling
from .solving import distance, rigid_of, with_coupling

MOST_ROUNDS = 4
SHARED_ERROR = 0.05
"""The part of the tolerance set aside for errors that the fine and the coarse solution share, and
so cannot show: that of the windings' matrix, and that of the frequencies left out."""


def with_motion(task: Task) -> Transient:
    rigid = rigid_of(task)
    check_groups(rigid.model)
    core_regions(rigid.model)  # it refuses a core that overlaps
    task = replace(task, model=rigid.model)
    notes = (*solid_notes(task.model), *winding_notes(task, rigid))
    warn(*notes)
    if not task.eddy and not task.model.cores:
        loops = Loops(task.model, independent_loops(task.model, task.ports)[1].toarray())
        coupling = InAir(rigid, loops, task.tolerance, task.tolerance, {})
        return replace(with_coupling(task, coupling, (0, 1)), notes=notes)
    target, hertz = task.solid_tolerance, band_of(task) if task.driven and task.eddy else 0.0
    detail = Detail.first(target, task.duration, hertz)
    plain = [each for each in task.model.conductors if not each.strand_diameter]
    notes += tuple(frequency_notes(plain, hertz))
    watched = replace(task, times=convergence_times(task))
    asked, done = np.searchsorted(watched.times, task.times), 0.0
    found: list[Transient] = []
    while len(found) < MOST_ROUNDS:
        try:
            fine, coarse = _couplings(task, rigid, detail)
            rough = with_coupling(watched, coarse, (done, done + 0.35 * (1 - done)), rough=True)
        except TooLarge:
            if not found:
                raise
            break
        if task.eddy and (rate := _rate_of_motion(rigid, rough)) > detail.band[1]:
            detail = replace(detail, band=(detail.band[0], 2 * rate))
            continue
        result = with_coupling(watched, fine, (done + 0.35 * (1 - done), done + 0.8 * (1 - done)))
        tables = max((table.error for table in fine.tables), default=0)
        error = distance(task, result, rough, asked) + tables + SHARED_ERROR * target
        found.append(replace(at_points(result, asked), solid_error=error, notes=notes))
        stalled = len(found) > 2 and error > 0.5 * found[-3].solid_error
        if error <= target or stalled or detail.order == HIGHEST_ORDER:
            break
        detail, done = detail.finer(), done + 0.8 * (1 - done)
    return min(found, key=lambda each: each.solid_error)


def _couplings(task: Task, rigid: Rigid, detail: Detail) -> tuple[Coupling, Coupling]:
    """At `detail`, and its coarser companion."""
    model, tolerance = task.model, min(task.tolerance, task.solid_tolerance / 100)
    alone = {group.name for group in terminals(model)} - set(task.ports)
    pieces = rigid.pieces(alone, detail.band[1] / (2 * math.pi))
    shorted = {p.region.name for p in pieces} - {p.region.name for p in pieces if p.driven}
    through = independent_loops(model, task.ports, shorted)[1].toarray()
    carrying = np.delete(through, np.s_[len(task.driven) : len(task.ports)], axis=1).any(axis=1)
    idle = {
        c.name
        for c, used in zip(model.conductors, carrying, strict=True)
        if not used and not c.solid
    }

    def check_in(_: float) -> None:
        task.progress(0.0)

    if model.cores:
        media = Media(rigid, pieces, detail, task.probes @ [1, 1j], tolerance)
        both = [media.eddies(idle, check_in)] if task.eddy else []
        twins: list[WithCores] = []
        for coarse in (False, True):
            WithCores(media, Loops(model, through, [each[coarse] for each in both]), coarse, twins)
        return twins[0], twins[1]
    both = [
        own_eddies(rigid, part, own, idle, detail, check_in)
        for part, bodies in enumerate(rigid.parts)
        if (own := [piece for piece in pieces if model.bodies[piece.owner] in bodies])
    ]
    known: dict[object, Array] = {}
    fine, coarser = (
        InAir(
            rigid, Loops(model, through, [each[n] for each in both]), tolerance, detail.table, known
        )
        for n in (0, 1)
    )
    return fine, coarser


def _rate_of_motion(rigid: Rigid, result: Transient) -> float:
    """[1/s] at which the bodies' passing changes the field that each sees."""
    x, v = (
        np.array([each[name] for name in result.force])
        for each in (result.position, result.velocity)
    )
    every = slice(None, None, 1 + len(result.time) // 100)
    rates = [
        abs(speed) / travel.scale(shift)
        for travel in rigid.travels
        for shift, speed in zip(
            travel.weights @ x[:, every], travel.weights @ v[:, every], strict=True
        )
    ]
    return float(max(rates, default=0))


def winding_notes(task: Task, rigid: Rigid) -> Iterator[str]:
    """What a transient with motion or saturation assumes of strands and helices."""
    if stranded := [body.name for body in task.model.conductors if body.strand_diameter]:
        yield (
            f"With motion or saturation, the strands of {quoted(stranded, 3)} have their "
            "resistance to direct current, with no skin or proximity effect."
        )
    induced = task.eddy or task.model.cores
    yield from helix_notes(task.model, max(task.tolerance, task.solid_tolerance if induced else 0))
    wound = [
        [body for body in part if isinstance(body, Conductor) and not body.solid]
        for part in rigid.parts
    ]
    helices = [body.name for part in wound for body in part if body.path]
    if helices and sum(map(bool, wound)) > 1 and not task.model.cores:
        yield (
            "Windings that move against each other are coupled as their coaxial turns, without "
            f"the pitch and leads of {quoted(helices, 3)}."
        )
