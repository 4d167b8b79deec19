"""The free decay of currents in closed loops and solids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import frozen, whole_number
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field
from ..induced.cutting import solids_of
from ..induced.rings import Rings
from ..parts.parts import Parts
from . import distribution
from .loops import checked_ports
from .network import Network
from .patterns import Patterns
from .refinement import Gauges, Refinement, check_resistances
from .ring_basis import RingBasis
from .state import State


@dataclass(frozen=True, eq=False, repr=False)
class DecayModes:
    """times [s]: slowest first; infinite for a loop with no resistance.
    solid_error: their estimated relative error from cutting solids into rings.

    Modes are numbered from 0, and scaled so that the largest current of a ring is 1 A.
    """

    times: Array
    solid_error: float
    _rings: Rings
    _shapes: Array

    def __repr__(self) -> str:
        return f"<{len(self.times)} DecayModes, the slowest {self.times[0]:.4g} s>"

    @property
    def model(self) -> Parts:
        return self._rings.model

    def currents(self, mode: int = 0) -> dict[str, float]:
        """The net current [A] of each conductor."""
        net = self._rings.body_currents(self._shape(mode))
        return dict(zip(self.model.names, net.tolist(), strict=True))

    def heat_shares(self, mode: int = 0) -> dict[str, float]:
        """The part of the mode's energy that ends as heat in each conductor."""
        heat = self._rings.by_body(self._rings.resistance * self._shape(mode) ** 2)
        shares = heat / heat.sum() if np.isfinite(self.times[mode]) else 0 * heat
        return dict(zip(self.model.names, shares.tolist(), strict=True))

    def current_density(self, mode: int = 0) -> distribution.CurrentDensity:
        return distribution.current_density(self._rings, self._shape(mode))

    def field(self, r: ArrayLike, z: ArrayLike, mode: int = 0) -> Field:
        return distribution.field_of(self._rings, self._shape(mode), r, z)

    def state(self, mode: int = 0) -> State:
        """The currents of one mode."""
        patterns = Patterns(RingBasis(self._rings), self._shape(mode)[:, None])
        return State(patterns, np.ones(1), decay_time=float(self.times[mode]))

    def _shape(self, mode: int) -> Array:
        return self._shapes[:, whole_number(mode, "The mode", 0, len(self.times) - 1)]


def decay_modes(
    model: Parts,
    count: int = 5,
    ports: Sequence[str] | None = None,
    *,
    tolerance: float = 1e-4,
    solid_tolerance: float = 1e-2,
    progress: Progress | None = None,
) -> DecayModes:
    """The `count` slowest modes, or all if there are fewer.

    ports: the conductors or groups that are left open; all others are closed. By default, all
        that are not marked closed.
    """
    wanted, names = whole_number(count, "The number of modes", 1), checked_ports(model, ports)
    check_resistances(model)
    network, error = Refinement(
        model,
        solids_of(model),
        names,
        lambda network: (network, decay_gauges(network, wanted)),
        tolerance,
        solid_tolerance,
        progress,
    ).settled((0, 0))
    times = decay_times(network)[:wanted]
    if not len(times):
        raise CoaxindError(
            "Nothing can decay: the model has no closed loop and no solid. Mark a conductor as "
            "closed, or give an empty list of ports to close them all."
        )
    shapes = network.modal().shapes[:, len(names) : len(names) + wanted].copy()
    return DecayModes(frozen(times), error, network.rings, shapes)


def decay_times(network: Network) -> Array:
    modal, count = network.modal(), len(network.ports)
    with np.errstate(divide="ignore"):
        return modal.inductance.diagonal()[count:] / modal.resistance.diagonal()[count:]


def decay_gauges(network: Network, count: int) -> Gauges:
    times = np.zeros(min(count, 100_000))  # a rough cut may have fewer modes than are wanted
    found = decay_times(network)[: len(times)]
    times[: len(found)] = np.where(np.isfinite(found), found, 0)
    return [(times, times)]
