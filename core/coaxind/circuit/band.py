"""The frequencies that a transient's solids must follow, from its sources and its circuit."""

from __future__ import annotations

import math

import numpy as np
from scipy import linalg

from ..constants import MU0, Array
from ..errors import CoaxindError
from ..parts.conductor import Conductor
from ..parts.core import Core
from ..parts.resistance import extent, solid_resistivity
from .switching.equations import equations
from .switching.exact_run import run_exactly
from .task import Task

RATIO = 4.0
"""Between the rates of neighbouring filters."""

FILTERS = 19
THINNEST_SKIN = 1e7
"""The highest rate, times a body's slowest decay time: its skin is then 1/3,000 of it."""

LOOSE = 1e-5
"""The filters' coupling coefficient with the ports: too small to change the circuit."""


def highest_frequency(task: Task, henries: Array, ohms: Array) -> float:
    """The frequency [Hz] above which less than the solid tolerance of any solid's heat is made.

    `henries` and `ohms` are rough matrices of the loops. The circuit is run with a bank of shorted
    loops beside its ports. Each is a high-pass filter, and its exact ∫ i² dt is the part of the
    ports' spectrum above its rate, however few times are asked for and wherever they fall.
    """
    count, lowest = len(task.driven), 1 / task.duration
    if not count:
        return lowest
    rates = lowest * RATIO ** np.arange(FILTERS)
    # Uneven weights, so that equal and opposite ports do not hide each other.
    weights = np.sqrt(henries.diagonal()[:count]) * (1 + np.arange(count) * 0.618 % 1)
    mutual = np.zeros((FILTERS, len(henries)))
    mutual[:, :count] = LOOSE * weights / math.sqrt(count)
    joined = np.block([[henries, mutual.T], [mutual, np.eye(FILTERS)]])
    resistance = linalg.block_diag(ohms, np.diag(rates))
    system = equations(task.branches, task.waveforms, joined, resistance, len(task.ports))
    try:
        record = run_exactly(system, task.times[-1:], lambda _: task.progress(0.0))
    except CoaxindError as error:
        if type(error) is CoaxindError and task.free:  # held still, it is another circuit
            return lowest * 100
        raise
    passed = record.squares.diagonal()[-FILTERS:]
    # This difference is a filter of second order, which a lower frequency hardly leaks past.
    above = np.maximum(RATIO**2 * passed[1:] - passed[:-1], 0)
    rates, highest = rates[:-1], lowest
    decays = [_slowest_decay(task.model[name]) for name in task.eddy]
    decays += [_strand_decay(body) for body in task.model.conductors]
    for decay in set(decays):
        # Eddy loss grows as the square of the rate, and as its root once there is a skin.
        shares = above * rates**2 / (1 + rates * decay) ** 1.5
        if decay and shares.any():
            last = rates[shares > 3 * task.solid_tolerance * shares.max()].max(
                initial=rates[shares.argmax()]
            )
            highest = max(highest, min(last, THINNEST_SKIN / decay) / (2 * math.pi))
    return float(highest)


def _slowest_decay(body: Conductor | Core) -> float:
    """Roughly [s]: that of a ring of its largest section; for a core, of a slab as thick."""
    section = max(body.sections, key=extent)
    inner, outer, low, high = section.bounds
    size = max(outer - inner, high - low)
    if isinstance(body, Core):
        relative = body.permeability if isinstance(body.permeability, float) else 1.0
        slab = relative * (section.area / size) ** 2 / math.pi**2
        return MU0 * max(slab, section.area / 5) / (body.resistivity or math.inf)
    share = min(1, outer / size)  # a long tube's time does not grow with its length
    return MU0 * extent(section) * share / (5 * (solid_resistivity(body) or math.inf))


def _strand_decay(body: Conductor) -> float:
    """[s] of a winding's strands, or 0 if it has none. 23 is (2 · the first zero of J₀)²."""
    return MU0 * (body.strand_diameter or 0) ** 2 / (23 * (body.resistivity or 1.7e-8))
