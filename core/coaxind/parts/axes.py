"""Which conductors share an axis, and the refusals of work that needs them all to."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..errors import CoaxindError
from .conductor import Conductor
from .parts import Body, Parts, Same
from .placement import Z_AXIS, Placement

SAME_AXIS = 1e-9
"""The tilt [rad], and the distance over a body's size, that are put down to rounding."""


def aligned(model: Same) -> Same:
    """The model with no placements if its bodies share one axis, or else as it is.

    The z of the result runs along that axis. Only windings in air may keep axes of their own.

    Raises:
        CoaxindError: a body is off the axis, and the model has cores or solids.
    """
    if not has_placements(model):
        return model
    induced: list[Body] = [*model.cores, *(each for each in model.conductors if each.solid)]
    leader = induced[0] if induced else model.conductors[0]
    axis = axis_of(leader) if isinstance(leader, Conductor) else Z_AXIS
    stray = next((each for each in model.conductors if not is_on(each, axis)), None)
    if stray is None:
        return model.with_bodies(seen_from(each, axis) for each in model.conductors)
    if induced:
        kind, cure = (
            ("core", "leave the cores out for the result in air")
            if model.cores
            else ("solid", "make the solids windings, whose current is uniform")
        )
        raise CoaxindError(
            f'"{stray.name}" is {departure(stray, axis)} the axis of the {kind} "{leader.name}". '
            f"What a field induces in a {kind} is solved only for bodies on one axis. Put it on "
            f"that axis, or {cure}."
        )
    return model


def about_z(model: Same, work: str) -> Same:
    """The model with no placements, for `work` in (r, z), such as "A picture of the sections".

    Raises:
        CoaxindError: a conductor is off the z axis.
    """
    if not has_placements(model):
        return model
    return model.with_bodies(on_z_axis(model.conductors, work))


def on_z_axis(conductors: Iterable[Conductor], work: str) -> list[Conductor]:
    """The same as `about_z`, for a list of conductors."""
    return [each if each.placement is None else _on_z_axis(each, work) for each in conductors]


def has_placements(model: Parts) -> bool:
    return any(conductor.placement for conductor in model.conductors)


def axis_of(conductor: Conductor) -> Placement:
    """The frame for work on a conductor's axis: the model's own, if that is the z axis."""
    placement = conductor.placement
    return Z_AXIS if placement is None or is_on(conductor, Z_AXIS) else placement


def by_axis(conductors: Sequence[Conductor]) -> list[tuple[Placement, list[int]]]:
    """Each axis, with the indices of the conductors on it."""
    found: list[tuple[Placement, list[int]]] = []
    for index, conductor in enumerate(conductors):
        members = next((members for axis, members in found if is_on(conductor, axis)), None)
        if members is None:
            found.append((axis_of(conductor), [index]))
        else:
            members.append(index)
    return found


def is_on(conductor: Conductor, axis: Placement) -> bool:
    if (conductor.placement or Z_AXIS) == axis:
        return True
    distance, tilt, radius = _offsets(conductor, axis)
    return tilt <= SAME_AXIS and distance <= SAME_AXIS * radius


def departure(conductor: Conductor, axis: Placement) -> str:
    """Such as "6 mm from" or "tilted by 10° to"; the axis is named next."""
    distance, tilt, radius = _offsets(conductor, axis)
    aside = [f"{distance * 1e3:.4g} mm from"] if distance > SAME_AXIS * radius else []
    tilted = [f"tilted by {math.degrees(tilt):.4g}° to"] if tilt > SAME_AXIS else []
    return " and ".join(aside + tilted)


def seen_from(conductor: Conductor, axis: Placement) -> Conductor:
    """A conductor that lies on `axis`, with no placement, in the frame of that axis."""
    own = conductor.placement or Z_AXIS
    if own == axis:
        return replace(conductor, placement=None) if conductor.placement else conductor
    rotation, dz = axis.rotation.T @ own.rotation, float(axis.to_own(own.origin)[2])
    over, turns = bool(rotation[2, 2] < 0), conductor.turns
    if over:
        turns = tuple(-each for each in turns) if isinstance(turns, tuple) else -turns
    if path := conductor.path:
        path = path.turned(math.atan2(rotation[1, 0], rotation[0, 0]), dz, over=over)
        sections = path.sections
    else:
        sections = tuple(s.mirrored(dz / 2) if over else s.moved(dz) for s in conductor.sections)
    return replace(conductor, sections=sections, turns=turns, path=path, placement=None)


def _on_z_axis(conductor: Conductor, work: str) -> Conductor:
    if not is_on(conductor, Z_AXIS):
        raise CoaxindError(
            f'{work} needs every body on the z axis, and "{conductor.name}" is '
            f"{departure(conductor, Z_AXIS)} it. Put it on that axis. A Model's inductance, "
            "forces and field_at take windings on any axes."
        )
    return seen_from(conductor, Z_AXIS)


def _offsets(conductor: Conductor, axis: Placement) -> tuple[float, float, float]:
    """Its centre's distance [m] from `axis`, the angle [rad] between the axes, and its radius."""
    along = np.array((conductor.placement or Z_AXIS).direction) @ axis.rotation
    x, y, _ = axis.to_own(conductor.centre)
    radius = max(section.bounds[1] for section in conductor.sections)
    return math.hypot(x, y), math.atan2(math.hypot(*along[:2]), abs(along[2])), radius
