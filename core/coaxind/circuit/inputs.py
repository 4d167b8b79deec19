"""A transient's circuit in words, for a report that must list every input."""

from __future__ import annotations

import math

from .elements import Branch
from .task import Task
from .waveforms import Table

_UNITS = {
    "resistance": "Ω",
    "inductance": "H",
    "capacitance": "F",
    "voltage": "V",
    "current": "A",
    "resolution": "s",
    "close": "s",
    "open": "s",
    "mass": "kg",
    "gravity": "m/s²",
    "spring": "N/m",
    "damping": "N·s/m",
    "velocity": "m/s",
    "preload": "N",
}


def inputs_of(task: Task) -> dict[str, str]:
    """By the name of each element, and of each body that moves or warms."""
    found = {branch.name: _element(branch) for branch in task.branches}
    for free in task.free:
        stops = [f"stop at {at:.10g} m" for at in free.stops if math.isfinite(at)]
        found[f"{' + '.join(free.bodies)} (free)"] = ", ".join(_values(vars(free)) + stops)
    for warm in task.warm:
        found[f"{warm.name} (warming)"] = (
            f"heat capacity {warm.heat_capacity:.10g} J/(m³·K), temperature coefficient "
            f"{warm.coefficient:.10g} 1/K, up to a rise of {warm.limit:.10g} K"
        )
    return found


def _element(branch: Branch) -> str:
    words, waveform = _values(vars(branch)), branch.waveform
    if isinstance(waveform, Table) and len(waveform.times) > 12:
        words.append(f"a table of {len(waveform.times):,} points")
    elif waveform is not None:
        words.append("a function of time" if callable(waveform) else repr(waveform))
    listed = f": {', '.join(words)}" if words else ""
    return f"{branch.kind} from {branch.a} to {branch.b}{listed}"


def _values(given: dict[str, object]) -> list[str]:
    return [
        f"{name} {value:.10g} {unit}" if isinstance(value, float | int) else f"{name} {value!r}"
        for name, unit in _UNITS.items()
        if (value := given.get(name)) and value != math.inf
    ]
