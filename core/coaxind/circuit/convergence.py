"""What must settle before a transient counts as solved: all that a user reads from it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..constants import MU0, Array
from ..parts.conductor import Conductor
from ..parts.resistance import resistance
from ..response.refinement import Measures
from .task import Task
from .transient import Transient

MINOR = 1e-3
"""The error of a waveform under this part of the largest of its kind is relative to that part."""

SCREENED = 1e-6
"""The same for B at a probe and for a body's heat, which may be small and still matter."""

CANCELLED = 3e-3
"""A force under this part of what its currents could give is taken as zero by symmetry, and is
judged against the whole of that."""


def convergence_times(task: Task) -> Array:
    """The times asked for, and enough others to see each waveform's peak, even in a brief pulse."""
    knots = np.unique([0, *(t for each in task.waveforms.values() for t in each.times[:20])])
    closings = [b.close for b in task.branches if isinstance(b.close, float) and b.close]
    after = np.add.outer([0, *closings[:4]], np.geomspace(1e-5, 1, 16) * task.duration)
    even = np.linspace(0, task.duration, 64 if len(task.times) < 64 else 1)
    more = np.concatenate([(knots[1:] + knots[:-1]) / 2, after.ravel(), even])
    return np.union1d(task.times, more[more < task.duration])


def convergence_measures(task: Task, result: Transient, asked: Array) -> Measures:
    """Values at the times numbered `asked`, each with the scale that its change is judged by."""

    def against_peak(rows: Iterable[Array], floor: float = MINOR) -> tuple[Array, Array]:
        values = np.reshape(list(rows), (-1, len(result.time)))
        peaks = np.abs(values).max(axis=1, keepdims=True)
        return values[:, asked], np.maximum(peaks, floor * peaks.max(initial=0))

    def away_from(jumps: list[float], rows: Iterable[Array]) -> tuple[Array, Array]:
        """An error too small to matter in the time of a jump can put a point on its other side.

        At the very instant a solid's voltage has no limit either: its skin is infinitely thin.
        """
        events = np.sort([-np.inf, *jumps, np.inf])
        after = np.searchsorted(events, result.time)
        apart = np.minimum(events[after] - result.time, result.time - events[after - 1])
        clear = apart > task.solid_tolerance * result.time
        values = np.reshape(list(rows), (-1, len(result.time)))
        return values[:, asked], np.where(clear[asked], against_peak(values * clear)[1], np.inf)

    impacts = [time for time, _, _ in result.impacts]
    sudden = [0.0, *impacts, *(time for time, _, _ in result.switchings)]
    sudden += [
        t for each in task.waveforms.values() if not each.spacing for t in each.times.tolist()
    ]
    field = result.probe_field
    size = against_peak(np.hypot(field.br, field.bz).T, SCREENED)[1]
    heat = np.array([result.heat.get(body.name, 0) for body in result.model.bodies])
    forces, peaks = against_peak(result.axial_forces().values(), 0)
    if result.model.cores:  # their forces are the rest of far larger pulls on their faces
        peaks = np.full_like(peaks, peaks.max())
    gross = _gross_forces(result)[:, None]
    windings = [body.name for body in result.model.conductors if not body.solid]
    solids = [body for body in result.model.conductors if body.solid]
    in_solids = against_peak(result.current[body.name] for body in solids)[0]
    return [
        (in_solids, np.reshape([_amperes(result, body) for body in solids], (-1, 1))),
        against_peak(result.current[name] for name in dict.fromkeys([*result.ports, *windings])),
        away_from(sudden, (result.voltage[name] for name in task.ports)),
        (heat, np.maximum(heat, SCREENED**2 * heat.max())),
        (forces, np.where(peaks < CANCELLED * gross, gross, peaks)),
        (field.br.T[:, asked], size),
        (field.bz.T[:, asked], size),
        against_peak(result.position.values()),
        away_from(impacts, result.velocity.values()),
        against_peak(result.temperature.values(), SCREENED),
    ]


def _gross_forces(result: Transient) -> Array:
    """Two rings of I and I′ ampere-turns, as far apart as their radius, pull with about μ0 I I′."""
    turns = [_amperes(result, c) * np.abs(c.section_turns).sum() for c in result.model.conductors]
    total = sum(turns)
    for core in result.model.cores:
        height = max(s.bounds[3] - s.bounds[2] for s in core.sections)
        total += np.hypot(*core.remanence) * height / MU0
    return MU0 * total * np.array(turns + [total] * len(result.model.cores))


def _amperes(result: Transient, body: Conductor) -> float:
    """Its peak current; or, since a solid's may cancel, the steady one that would give its heat."""
    peak, ohms = float(np.abs(result.current[body.name]).max()), resistance(body)
    if not (body.solid and ohms):
        return peak
    return max(peak, float(np.sqrt(abs(result.heat[body.name]) / ohms / result.time[-1])))
