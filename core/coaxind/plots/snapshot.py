"""One state of the currents, whichever kind of result it comes from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import finite
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.section import Section
from ..parts.parts import Parts
from ..statics import in_air
from .labels import with_unit

if TYPE_CHECKING:
    from ..field.at_points import Field

Density = tuple[tuple[Section, ...], tuple[str, ...], Array]
"""Sections, the name of the body of each, and J [A/m², or A/m in a sheet with no thickness]."""

_TOLERANCE = 1e-3  # finer than a step of colour


@dataclass(frozen=True)
class Snapshot:
    model: Parts
    title: str
    field: Callable[[Array, Array], Field]
    density: Callable[[], Density]
    alternating: bool = False
    relative: bool = False


def snapshot(source: Any, state: Any, currents: Any) -> Snapshot:
    if isinstance(source, Parts) and currents is None:
        return Snapshot(
            source,
            "",
            lambda r, z: in_air.field(source, state, r, z, _TOLERANCE),
            lambda: _uniform_density(source, state),
        )
    from ..circuit import DecayModes, FrequencyResponse, Transient

    if isinstance(source, FrequencyResponse):
        frequency = finite(state, "The frequency")
        return Snapshot(
            source.model,
            f"f = {with_unit(frequency, 'Hz')}",
            lambda r, z: source.field(r, z, frequency, currents),
            lambda: unpacked(source.current_density(frequency, currents)),
            alternating=True,
        )
    if not isinstance(source, Parts | Transient | DecayModes):
        raise CoaxindError(
            "This picture needs a Model, a Transient, a FrequencyResponse or DecayModes, "
            f"not {source!r:.60}."
        )
    if currents is not None or isinstance(source, Parts):
        raise CoaxindError(
            "currents= is for a FrequencyResponse. Give a Model's currents as the second argument."
        )
    if isinstance(source, Transient):
        time = finite(state, "The time")
        return Snapshot(
            source.model,
            f"t = {with_unit(time, 's')}",
            lambda r, z: source.field(r, z, time),
            lambda: unpacked(source.current_density(time)),
        )
    density = unpacked(source.current_density(state))  # which also checks the index
    return Snapshot(
        source.model,
        f"Decay time {with_unit(source.times[state], 's')}",
        lambda r, z: source.field(r, z, state),
        lambda: density,
        relative=True,
    )


def unpacked(density: Any) -> Density:
    return density.sections, density.bodies, density.values


def _uniform_density(model: Parts, currents: Any) -> Density:
    from ..parts.currents import conductor_currents
    from ..parts.resistance import extent

    rows = []
    for conductor, current in zip(
        model.conductors, conductor_currents(model, currents), strict=True
    ):
        for section, turns in zip(conductor.sections, conductor.section_turns, strict=True):
            rows.append((section, conductor.name, current * turns / extent(section)))
    sections, bodies, values = zip(*rows, strict=True)
    return sections, bodies, np.array(values)
