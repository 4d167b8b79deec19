"""From a body and the common axis to its profile, or to a refusal that carries its cures."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from coaxind import CoaxindError
from coaxind.parts.placement import Placement

from .advice import Advice, Remedy
from .axis import MM, Axis
from .body import Body, check_revolution
from .cut import cut
from .profile import Profile, Region
from .section_angle import Cuts
from .wires.wire import Wire, WireSize


class Options(NamedTuple):
    """What the user says of a body: its section `angle` [°], `turns`, and a bare curve's wire."""

    angle: float | None = None
    turns: float = 1.0
    wire: WireSize | None = None


def check_body(
    name: str, body: Body, options: Options, tolerance: float, cures: bool = True
) -> None:
    """Refuse what is neither a ring, a wire nor a flat section. Finding `cures` takes some cuts."""
    if body.wire_fault and options.angle is None:
        raise CoaxindError(
            f'"{name}" is a wound wire that cannot be taken as a coil: {body.wire_fault}. Draw '
            "each round coil as a body of its own, or leave it out."
        )
    if body.wire or body.plane is not None or options.angle is not None:
        return
    try:
        check_revolution(name, body, tolerance)
    except CoaxindError as error:
        raise CoaxindError(_with_cure(name, body, str(error)) if cures else error) from None


def has_own_axis(body: Body, options: Options) -> bool:
    """A fillet or a bolt hole has an axis too, which must not pass for the body's."""
    if body.plane is not None or body.axis is None:
        return False
    return options.angle is None or bool(body.wire) or _cuts(body, body.axis.standard()).faces_turn


def profile_of(name: str, body: Body, axis: Axis, options: Options, tolerance: float) -> Profile:
    """The body's profile about `axis`, or with a `placement` about its own if it lies off that."""
    own, placement = axis, None
    if has_own_axis(body, options):
        own = body.axis_along(axis)
        if body.misalignment(axis) > body.alignment_limit(tolerance):
            assert body.axis
            own = Axis.through(body.axis.origin, own.direction)
            origin = np.subtract(own.origin, axis.origin) @ axis.frame * MM
            placement = Placement(origin, own.direction @ axis.frame)
    if body.wire:
        frame = axis.frame @ placement.rotation if placement else axis.frame
        profile = _wire_profile(name, body.wire, own, frame, options, tolerance)
    elif options.angle is None or body.plane is not None:
        profile = cut(name, body, own, tolerance, None)
    else:
        profile = _profile_at_angle(name, body, own, options, tolerance)
    profile.placement, profile.axis = placement, own if placement else axis
    if own is not axis and not placement:
        # It is cut about its own axis, so a slight misalignment errs only to second order.
        sections = profile.sections(0)
        extent = min(math.dist(s.bounds[::2], s.bounds[1::2]) for s in sections)
        profile.doubt += (body.misalignment(axis) * body.size * MM / extent) ** 2
    return profile


def _cuts(body: Body, axis: Axis) -> Cuts:
    if axis not in body.cuts_by_axis:
        body.cuts_by_axis[axis] = Cuts(body, axis)
    cuts: Cuts = body.cuts_by_axis[axis]
    return cuts


def _with_cure(name: str, body: Body, fault: str) -> str:
    """A section angle is offered only where it leads to a sound number."""
    cuts = _cuts(body, body.axis.standard()) if body.axis else None
    if cuts and cuts.of_a_ring:
        return Advice(
            f'{fault}, or set "Section angle" to use one cut for the whole ring.',
            _angle_remedy(name, cuts),
        )
    several = " If its solids are separate coils, use Part > Compound > Explode Compound."
    return f"{fault}, or leave it out." + several * (len(body.pieces) > 1)


def _angle_remedy(name: str, cuts: Cuts) -> Remedy:
    settings = {"SectionAngle": cuts.typical, "UseSectionAngle": True}
    return Remedy(f'Take "{name}" by its section at {cuts.typical:g}°', name, settings)


def _profile_at_angle(
    name: str, body: Body, axis: Axis, options: Options, tolerance: float
) -> Profile:
    assert options.angle is not None
    cuts, angle = _cuts(body, axis), options.angle
    if cuts.turns and abs(abs(options.turns) - cuts.turns) > 1 + 0.05 * cuts.turns:
        count = round(cuts.turns * 2) / 2
        raise CoaxindError(
            Advice(
                f'"{name}" is wound: a cut crosses it about {count:g} times, but its turns could '
                f'not be followed. Give it their number as its "Turns", not {options.turns:g}.',
                Remedy(f'Give "{name}" {count:g} turns', name, {"Turns": count}),
            )
        )
    if not (cuts.turns or cuts.of_a_ring):
        raise CoaxindError(
            f'"{name}" is not mostly a body of revolution about the axis, so no "Section angle" '
            "can stand for it. Remodel it as a ring on that axis, or leave it out."
        )
    try:
        profile = cut(name, body, axis, tolerance, angle)
    except CoaxindError as error:
        raise CoaxindError(Advice(str(error), _angle_remedy(name, cuts))) from None
    count, area, inductance = cuts.differences(angle)
    gaps = f", and {cuts.empty} find no metal" * bool(cuts.empty)
    unusual = not cuts.turns and cuts[angle].mismatch(cuts[cuts.typical]) > 0.01
    profile.notes.append(
        Advice(
            f'"{name}" is taken as a whole ring with its section at {angle:g}°. Its cuts at '
            f"{count} other angles differ by up to {100 * area:.3g} % in area and "
            f"{100 * inductance:.2g} % in L{gaps}. The error "
            "does not cover that, nor what a slit does "
            "to its current." + " Most of the ring is not like this cut." * unusual,
            *[_angle_remedy(name, cuts)] * unusual,
        )
    )
    return profile


def _wire_profile(
    name: str, wire: Wire, axis: Axis, frame: np.ndarray, options: Options, tolerance: float
) -> Profile:
    size = wire.size or options.wire
    if size is None:
        guess = float(f"{0.7 * wire.room:.1g}")
        raise CoaxindError(
            Advice(
                f'"{name}" is a curve of {wire.turns:.4g} turns, with no wire on it. Give it a '
                '"Wire diameter".',
                Remedy(f"Use a wire of {guess:g} mm", name, {"WireDiameter": guess * MM}),
            )
        )
    try:
        path = wire.path(np.array(axis.origin), frame, size)
    except CoaxindError as error:
        raise CoaxindError(f'"{name}": {error}') from None
    profile = Profile([Region(0, section) for section in path.sections], tolerance, wire.doubt)
    profile.path, profile.notes = path, [f'"{name}" {note}' for note in wire.notes]
    return profile
