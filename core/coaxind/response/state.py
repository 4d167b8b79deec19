"""The currents of a model at one moment, whichever kind of result they come from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import ReadOnly
from ..constants import Array
from ..field.at_points import Field
from ..geometry.section import Section
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts
from ..parts.resistance import resistance
from ..statics import in_air, with_cores
from .distribution import CurrentDensity, uniform_density
from .patterns import Metal, Patterns


@dataclass(frozen=True, eq=False, repr=False)
class State(ReadOnly):
    """Steady currents, a frequency, a mode or an instant. It answers for all that they cause.

    A state of several frequencies or instants gives them a first axis in every answer.

    Attributes:
        frequency: [Hz] where currents and fields are complex peak values of exp(jωt), and losses
            and forces are means over a period. Otherwise None.
        time: [s] of an instant of a transient. Otherwise None.
        decay_time: [s] of a mode, whose scale is arbitrary. Otherwise None.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.02, 0.045, -0.012, 0), 30, 1.7e-8)
    >>> plate = ci.Section.rectangle(0, 0.05, 0.003, 0.009)
    >>> model = ci.Model([coil, ci.Conductor("Disc", plate, resistivity=2.8e-8, solid=True)])
    >>> state = model.frequency_response(50).state(50, [10])
    >>> float(state.axial_forces()["Disc"].round(4))
    0.0174
    """

    _patterns: Patterns
    _amounts: Array
    frequency: float | Array | None = None
    time: float | Array | None = None
    decay_time: float | None = None

    def __repr__(self) -> str:
        return f"<State of {len(self.model.bodies)} bodies>"

    @property
    def model(self) -> Parts:
        return self._patterns.model

    def currents(self) -> dict[str, Array]:
        """The current [A] in each conductor."""
        return dict(zip(self.model.names, self._patterns.currents(self._amounts), strict=True))

    def losses(self) -> dict[str, Array]:
        """The power [W] lost in each conductor and core."""
        return self._by_body(self._patterns.losses(self._amounts))

    def axial_forces(self) -> dict[str, Array]:
        """The force [N] along +z on each conductor and core."""
        return self._by_body(self._patterns.forces(self._amounts, self._standing))

    def field(self, r: ArrayLike, z: ArrayLike) -> Field:
        """Br, Bz [T] and flux [Wb] at the points (r, z) [m], which broadcast together."""
        return self._patterns.field(r, z, self._amounts, self._standing)

    def current_density(self) -> CurrentDensity:
        """J in cells of the solids and in the sections of the windings."""
        return self._patterns.current_density(self._amounts)

    @property
    def _standing(self) -> bool:
        """A magnet's own field is no part of a phasor or a mode."""
        return self.frequency is None and self.decay_time is None

    def _by_body(self, rows: Array) -> dict[str, Array]:
        mean = 1.0 if self.frequency is None else 0.5
        return {body.name: mean * row for body, row in zip(self.model.bodies, rows, strict=True)}


def steady_state(model: Parts, currents: Currents, tolerance: float = 1e-4) -> State:
    """The state of direct `currents` [A], uniform in every conductor."""
    steady = _Steady(model, conductor_currents(model, currents), tolerance)
    return State(Patterns(steady, np.ones((1, 1))), np.ones(1))


@dataclass(frozen=True, eq=False)
class _Steady:
    """A basis of one distribution, whose amount is always 1: with saturation no other scales."""

    model: Parts
    amperes: Array
    tolerance: float

    def currents(self, amounts: Array) -> Array:
        return self.amperes[:, None]

    def losses(self, amounts: Array, others: Array) -> Array:
        ohms = np.array([resistance(each) for each in self.model.conductors], dtype=float)
        watts = np.where(self.amperes != 0, ohms * self.amperes**2, 0)
        return np.pad(watts, (0, len(self.model.cores)))[:, None]

    def forces(self, amounts: Array, standing: bool) -> Array:
        statics = with_cores if self.model.cores else in_air
        return statics.axial_forces(self.model, self.amperes, self.tolerance)[:, None]

    def field(self, amounts: Array, r: Array, z: Array, standing: bool) -> Array:
        if self.model.cores:
            found = with_cores.field(self.model, self.amperes, r, z, self.tolerance, picture=True)
        else:
            found = in_air.field(self.model, self.amperes, r, z, self.tolerance)
        return np.array([found.br, found.bz, found.flux])[:, None]

    def density(self, amounts: Array) -> tuple[Sequence[Section], Sequence[str], Array]:
        return uniform_density(self.model.conductors, self.amperes[:, None])

    def metal(self, amounts: Array, body: int) -> Metal:
        raise TypeError("Steady currents are uniform, and have no patterns in the metal.")
