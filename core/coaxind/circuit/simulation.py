"""Choosing the way to solve a transient, and saying what its result assumes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..errors import CoaxindError, quoted
from ..output.notes import warn
from ..response.loops import terminals
from ..response.refinement import check_resistances
from .still import exactly, on_network
from .task import Task
from .transient import Transient


def simulate(task: Task) -> Transient:
    check_resistances(task.model)
    if task.free or task.warm or any(core.saturates for core in task.model.cores):
        raise CoaxindError("Motion, heat and saturation are not available in a transient yet.")
    result = on_network(task, exactly)
    warned = [*_solid_ports(task), *_doubtful_functions(task), *_energy(result)]
    for message in warned:
        warn(message)
    task.progress(1.0)
    return replace(result, notes=(*result.notes, *warned, *_sampled_functions(task)))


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


def _sampled_functions(task: Task) -> Iterator[str]:
    for index, each in task.waveforms.items():
        if each.spacing and not each.doubt:
            yield (
                f'The function of "{task.branches[index].name}" was sampled at least every '
                f"{each.spacing:.2g} s. If it has shorter features, give the source their length "
                "as its `resolution`."
            )


def _energy(result: Transient) -> Iterator[str]:
    energy = result.energy
    if energy.switching > 1e-6 * (energy.initial + abs(energy.supplied)):
        switches = dict.fromkeys(name for _, name, _ in result.switchings)
        where = f"as {quoted(switches)} switched" if switches else "at the start"
        yield (
            f"{energy.switching:.4g} J vanished {where}: an inductance's current was broken, or "
            "capacitors at different voltages were joined. The spike that would cause is not in "
            "the result. To see it, give the current a path through a resistor or a diode."
        )
    if not energy.imbalance <= 1e-6:
        yield (
            f"The energy balance is off by {energy.imbalance:.2g}, so rounding has spoilt the "
            "result. Leave out resistances and inductances that are too small or large to matter."
        )
