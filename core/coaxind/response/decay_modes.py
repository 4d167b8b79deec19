"""The free decay of currents in closed loops and solids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..checks import ReadOnly, whole_number
from ..constants import SOLID_TOLERANCE, Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..parts.resistance import resistance
from .assumptions import check_resistances
from .distribution import CurrentDensity
from .loops import checked_ports, terminals
from .network import Network
from .patterns import Patterns
from .refinement import Problem, largest_change, missed_notes, with_notes
from .state import State

MOST_MODES = 200
"""Of solids: each mode takes a vector as long as the mesh, and a finer mesh than the one before."""


@dataclass(frozen=True, eq=False, repr=False)
class DecayModes(ReadOnly):
    """The answer of `Model.decay_modes`. Modes are numbered from 0, and their scale is arbitrary.

    Attributes:
        times: [s], slowest first; infinite for a loop with no resistance.
        solid_error: their estimated relative error from solving the solids and cores.
        notes: what was assumed or missed.

    >>> plate = ci.Section.rectangle(0, 0.05, 0.003, 0.009)
    >>> disc = ci.Conductor("Disc", plate, resistivity=2.8e-8, solid=True)
    >>> ci.Model([disc]).decay_modes(2).times.round(4)
    array([0.0022, 0.0009])
    """

    times: Array
    solid_error: float
    model: Parts
    _patterns: Patterns
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<{len(self.times)} DecayModes, the slowest {self.times[0]:.4g} s>"

    def currents(self, mode: int = 0) -> dict[str, float]:
        """The net current [A] of each conductor."""
        return {name: float(amperes) for name, amperes in self.state(mode).currents().items()}

    def heat_shares(self, mode: int = 0) -> dict[str, float]:
        """The part of the mode's energy that ends as heat in each conductor and core."""
        heat = self.state(mode).losses()
        whole = sum(heat.values()) if np.isfinite(self.times[mode]) else np.inf
        return {name: float(watts / whole) for name, watts in heat.items()}

    def current_density(self, mode: int = 0) -> CurrentDensity:
        """J of one mode."""
        return self.state(mode).current_density()

    def field(self, r: ArrayLike, z: ArrayLike, mode: int = 0) -> Field:
        """Br, Bz [T] and flux [Wb] of one mode at points (r, z)."""
        return self.state(mode).field(r, z)

    def state(self, mode: int = 0) -> State:
        """The currents of one mode."""
        index = whole_number(mode, "The mode", 0, len(self.times) - 1)
        amounts = np.eye(1, len(self.times), index)[0]
        return State(self._patterns, amounts, decay_time=float(self.times[index]))


def decay_modes(
    model: Parts,
    count: int = 5,
    ports: Sequence[str] | None = None,
    *,
    tolerance: float = 1e-4,
    solid_tolerance: float = SOLID_TOLERANCE,
    currents: Currents | None = None,
    progress: Progress | None = None,
) -> DecayModes:
    """See `Model.decay_modes`."""
    wanted, names = whole_number(count, "The number of modes", 1), checked_ports(model, ports)
    known = _with_idle_resistances(model, names)
    check_resistances(known)
    most = min(wanted, MOST_MODES + len(model.conductors))
    problem = Problem(
        known, names, (0, 0), tolerance, solid_tolerance, progress, currents=currents, modes=most
    )
    step = problem.refined(lambda fine, coarse: decay_change(fine, coarse, most))
    network = with_notes(step.fine, *missed_notes(step.error, step.target)).modal()
    times = decay_times(network)[:most]
    if not len(times):
        raise CoaxindError(
            "Nothing can decay: the model has no closed loop and no solid. Mark a conductor as "
            "closed, or give an empty list of ports to close them all."
        )
    if len(times) == most < wanted:
        network = with_notes(network, f"Only the slowest {most} modes of the solids are given.")
    patterns = network.patterns.combined(np.eye(len(network.names), len(times), -len(names)))
    # With the largest net current at 1 A, a mode is scaled as a user would draw it.
    net = patterns.currents()
    largest = net[np.abs(net).argmax(axis=0), np.arange(len(times))] if len(net) else 0 * times
    scale = np.where(np.abs(largest) > 1e-2, largest, 1.0)
    shown = network.model if known is model else model
    scaled = patterns.combined(np.diag(1 / scale))
    return DecayModes(times, step.error, shown, scaled, network.notes)


def decay_times(network: Network) -> Array:
    modal, count = network.modal(), len(network.ports)
    with np.errstate(divide="ignore"):
        return modal.inductance.diagonal()[count:] / modal.resistance.diagonal()[count:]


def decay_change(fine: Network, coarse: Network, count: int) -> float:
    """The largest relative change among the `count` slowest finite times."""
    times, others = (each[np.isfinite(each)][:count] for each in map(decay_times, (fine, coarse)))
    others = np.pad(others, (0, len(times)))[: len(times)]  # the coarser may have fewer modes
    return largest_change([(others, times)], [(times, times)])


def _with_idle_resistances(model: Parts, ports: Sequence[str]) -> Parts:
    """An open winding carries no current, so any resistance serves where its own is not known."""
    open_ports = set(ports)
    idle = {
        m for g in terminals(model) if g.name in open_ports and not g.parallel for m in g.members
    }
    unknown = [
        c for c in model.conductors if c.name in idle and not c.solid and resistance(c) is None
    ]
    return (
        model.with_bodies(replace(each, resistance=0.0) for each in unknown) if unknown else model
    )
