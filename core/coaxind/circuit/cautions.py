"""What a user must know before relying on a transient."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from ..constants import Array
from ..errors import quoted
from ..parts.core import Core
from ..response.loops import terminals
from .bodies import Reaches
from .convergence import SCREENED
from .task import Task
from .transient import Transient


def cautions(task: Task, result: Transient) -> list[str]:
    """Those that the solver of the solids does not give itself."""
    integrated = task.saturates or task.free or task.warm
    return [
        *(_missed(task, result) if task.saturates or task.free else ()),
        *_saturated(task, result),
        *_screened_probes(task, result),
        *_solid_ports(task),
        *_doubtful_functions(task),
        *_energy(result, 1e-5 if integrated else 1e-6),
        *_overheated(task, result),
        *_waiting_switches(task, result),
    ]


def _missed(task: Task, result: Transient) -> Iterator[str]:
    if result.solid_error > task.solid_tolerance:
        yield (
            f"The error is about {result.solid_error:.2g}, not the {task.solid_tolerance:g} asked "
            "for. Loosen solid_tolerance; or shorten the run, since a long one magnifies every "
            "error, and leave out probes that a solid screens or a body passes."
        )


def _saturated(task: Task, result: Transient) -> Iterator[str]:
    """Linear cores whose material states a saturation, at the times of the largest currents."""
    cores = [core for core in task.model.cores if core.saturation and not core.saturates]
    peaks = {int(np.abs(result.current[port]).argmax()) for port in result.ports} or {0}
    for core in cores:
        strongest, moment = 0.0, 0.0
        for time in result.time[sorted(peaks)[:4]].tolist():
            state = result.state(time)
            inside = _inner_points(state.model[core.name])
            strongest, moment = max(
                (strongest, moment), (state.field(*inside).magnitude.max(), time)
            )
        if strongest > (core.saturation or 0):
            yield (
                f'B reaches {strongest:.3g} T in "{core.name}" at {moment:.4g} s, past its '
                f"saturation at {core.saturation:g} T, but the core is taken as linear. Lower the "
                "current, or give the core a B-H curve."
            )


def _inner_points(core: Core) -> Array:
    """(r, z) along a line a little inside it, away from the endless B at its corners."""
    shape = shapely.union_all([section.to_shapely() for section in core.sections])
    inner = shape.buffer(-0.3 * shape.area / shape.length) if shape.area else shape
    return shapely.get_coordinates(inner.segmentize(inner.length / 60)).T


def _overheated(task: Task, result: Transient) -> Iterator[str]:
    for each in task.warm:
        if (rise := result.peak_temperature[each.name][-1]) > each.limit:
            time = result.time[np.argmax(result.peak_temperature[each.name] > each.limit)]
            yield (
                f'"{each.name}" warms by up to {rise:.4g} K. By {time:.4g} s it is past the rise '
                f"of {each.limit:.4g} K up to which its constants hold, and it may soften or melt. "
                "Lower the drive, or give constants for the hotter range and a higher limit."
            )


def _waiting_switches(task: Task, result: Transient) -> Iterator[str]:
    closed = {name for _, name, conducting in result.switchings if conducting}
    for branch in task.branches:
        if isinstance(branch.close, Reaches) and branch.name not in closed:
            way = result.position[branch.close.name]
            yield (
                f'"{branch.name}" never closed. It waits for "{branch.close.name}" to reach '
                f"{branch.close.position:g} m from its start, which moved only between "
                f"{way.min():.4g} and {way.max():.4g} m."
            )


def _screened_probes(task: Task, result: Transient) -> Iterator[str]:
    peaks = result.probe_field.magnitude.max(axis=0)
    floor = SCREENED * peaks.max(initial=0)
    for r, z in task.probes[peaks < floor][: bool(task.eddy or task.model.cores)]:
        yield (
            f"B at r = {r:g}, z = {z:g} m stays under {floor:.2g} T, and is resolved only to about "
            f"{floor * result.solid_error:.1g} T. To resolve it further, make it the only probe."
        )


def _solid_ports(task: Task) -> Iterator[str]:
    solid = {body.name for body in task.model.conductors if body.solid} - {*task.driven}
    if idle := [g.name for g in terminals(task.model) if g.name in solid and not g.closed]:
        yield (
            f"With no drive, a solid is a closed ring in a transient, and so is {quoted(idle, 3)}; "
            "a frequency sweep leaves it open. Mark it closed; or if it is cut open, put it in a "
            "group of its own, which in FreeCAD is a circuit."
        )


def _doubtful_functions(task: Task) -> Iterator[str]:
    for index, each in task.waveforms.items():
        if each.doubt:
            yield (
                f'The function of "{task.branches[index].name}" {each.doubt}. It was sampled at '
                f"least every {each.spacing:.2g} s, and a shorter pulse could be missed. Give it "
                "as a Table or Pulses, or give the source its shortest feature as `resolution`."
            )


def sampling_notes(task: Task) -> Iterator[str]:
    for index, each in task.waveforms.items():
        if each.spacing and not each.doubt:
            yield (
                f'The function of "{task.branches[index].name}" was sampled at least every '
                f"{each.spacing:.2g} s. If it has shorter features, give the source their length "
                "as its `resolution`."
            )


def _energy(result: Transient, allowed: float) -> Iterator[str]:
    energy = result.energy
    if energy.switching > 1e-6 * (energy.initial + abs(energy.supplied)):
        switches = dict.fromkeys(name for _, name, _ in result.switchings)
        where = f"as {quoted(switches)} switched" if switches else "at the start"
        yield (
            f"{energy.switching:.4g} J vanished {where}: an inductance's current was broken, or "
            "capacitors at different voltages were joined. The spike that would cause is not in "
            "the result. To see it, give the current a path through a resistor or a diode."
        )
    if not energy.imbalance <= allowed:
        yield (
            f"The energy balance is off by {energy.imbalance:.2g}, so rounding has spoilt the "
            "result. Leave out resistances and inductances that are too small or large to matter."
        )
