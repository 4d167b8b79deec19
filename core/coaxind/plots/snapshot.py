"""The `State` that a picture shows, from whichever kind of result it is given."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import finite
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.section import Section
from ..parts.axes import about_z
from ..parts.parts import Parts
from .labels import with_unit

if TYPE_CHECKING:
    from ..field.at_points import Field
    from ..response.state import State

Density = tuple[tuple[Section, ...], tuple[str, ...], Array]
"""Sections, the name of the body of each, and J [A/m², or A/m in a sheet with no thickness]."""

_TOLERANCE = 1e-3  # finer than a step of colour
_WORK = "A picture in r and z"


@dataclass(frozen=True)
class Snapshot:
    """A state of one moment, with what a picture says about it."""

    state: State

    @property
    def model(self) -> Parts:
        return self.state.model

    @property
    def alternating(self) -> bool:
        return self.state.frequency is not None

    @property
    def relative(self) -> bool:
        """Whether its scale is arbitrary, as a mode's is."""
        return self.state.decay_time is not None

    @property
    def title(self) -> str:
        state = self.state
        for name, value, unit in (
            ("f =", state.frequency, "Hz"),
            ("t =", state.time, "s"),
            ("Decay time", state.decay_time, "s"),
        ):
            if value is not None:
                return f"{name} {with_unit(float(value), unit)}"
        return ""

    def field(self, r: Array, z: Array) -> Field:
        return self.state.field(r, z)

    def density(self) -> Density:
        found = self.state.current_density()
        return found.sections, found.bodies, found.values


def snapshot(source: Any, moment: Any, currents: Any) -> Snapshot:
    """moment: a model's currents, a frequency, a time or a mode; None for a `State`."""
    state = _state_of(source, moment, currents)
    about_z(state.model, _WORK)
    if any(isinstance(each, np.ndarray) and each.ndim for each in (state.frequency, state.time)):
        raise CoaxindError("A picture shows one moment. Give the state of one frequency or time.")
    return Snapshot(state)


def _state_of(source: Any, moment: Any, currents: Any) -> State:
    from ..circuit import DecayModes, FrequencyResponse, Transient
    from ..response.state import State, steady_state

    if isinstance(source, FrequencyResponse):
        return source.state(finite(moment, "The frequency"), currents)
    if not isinstance(source, Parts | Transient | DecayModes | State):
        raise CoaxindError(
            "This picture needs a Model, a Transient, a FrequencyResponse, DecayModes or a State, "
            f"not {source!r:.60}."
        )
    if currents is not None:
        raise CoaxindError(
            "currents= is for a FrequencyResponse. Give a Model's currents as the second argument."
        )
    if isinstance(source, State):
        if moment is not None:
            raise CoaxindError("A State is one moment already. Give None as the second argument.")
        return source
    if isinstance(source, Parts):
        return steady_state(about_z(source, _WORK), moment, _TOLERANCE)
    if isinstance(source, Transient):
        return source.state(finite(moment, "The time"))
    return source.state(moment)
