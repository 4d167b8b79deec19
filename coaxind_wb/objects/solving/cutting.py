"""From an analysis's conductor objects to their axis and profiles, cutting only what changed."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import FreeCAD as App
import Part

from coaxind import CoaxindError
from coaxind.checks import finite
from coaxind.constants import Progress

from ...shapes.advice import Advice, Remedy, message_of, remedies_of
from ...shapes.axis import GLOBAL_AXES, Axis, vector_text
from ...shapes.body import Body, departure_text, make_body
from ...shapes.common_axis import common_axis
from ...shapes.profile import Profile
from ...shapes.reading import Options, check_body, has_own_axis, profile_of
from ...shapes.wires.wire import WireSize
from .. import kinds
from ..base import QT_TRANSLATE_NOOP, DocumentObject, assign
from ..notes import warn
from ..references import check_recomputed, global_shape, reference_of

AUTOMATIC = QT_TRANSLATE_NOOP("CoaxInd", "Automatic")
CUSTOM = QT_TRANSLATE_NOOP("CoaxInd", "Custom")
_MOST_FAULTS = 5


@dataclass
class Cutter:
    """Remembers bodies by their geometry, so undo, links and expressions need no tracking."""

    axis: Axis | None = None
    cuts: int = 0
    """How many bodies it has cut so far."""
    _bodies: dict[object, Body] = field(default_factory=dict)
    _profiles: dict[Body, tuple[object, Profile]] = field(default_factory=dict)

    def survey(
        self, objects: Sequence[DocumentObject], names: Sequence[str], progress: Progress
    ) -> list[Body]:
        """Read each object's shape as a body, and set its `Form`. Nothing is cut yet."""
        bodies = []
        current: dict[object, Body] = {}
        for obj, name in zip(objects, names, strict=True):
            reference = reference_of(obj)
            check_recomputed(reference)
            shape = global_shape(reference)
            thin_wall, has_angle = bool(obj.SheetThickness.Value), obj.UseSectionAngle
            key = _fingerprint(shape), thin_wall, has_angle
            if key not in self._bodies:
                self._bodies[key] = make_body(name, shape, thin_wall, has_angle)
            current[key] = body = self._bodies[key]
            if body.plane is None:
                _ = body.axis  # fitted here, where it counts towards the progress
            assign(obj, "Form", _form(body))
            warn(*(f'"{name}" {note}' for note in body.notes))
            bodies.append(body)
            progress(len(bodies) / len(objects))
        self._bodies = current
        self._profiles = {b: self._profiles[b] for b in bodies if b in self._profiles}
        return bodies

    def profiles(
        self,
        analysis: DocumentObject,
        objects: Sequence[DocumentObject],
        names: Sequence[str],
        bodies: Sequence[Body],
        progress: Progress,
    ) -> tuple[Axis, list[Profile]]:
        tolerance, options = analysis.Tolerance, list(map(_options, objects))
        _check_bodies(names, bodies, options, tolerance)
        voters = [
            body for body, each in zip(bodies, options, strict=True) if has_own_axis(body, each)
        ]
        self.axis = axis = _chosen_axis(analysis) or self._found_axis(
            voters, names, bodies, tolerance
        )
        profiles = []
        for name, body, given in zip(names, bodies, options, strict=True):
            # Warnings that stay with a profile hold its name.
            settings = name if given.angle is not None or body.wire else "", axis, given, tolerance
            if body not in self._profiles or self._profiles[body][0] != settings:
                self._profiles[body] = settings, profile_of(name, body, axis, given, tolerance)
                self.cuts += 1
            profiles.append(profile := self._profiles[body][1])
            warn(*profile.notes)
            if profile.placement:
                _tell_of_own_axis(name, body, profile, axis, objects, names)
            progress(len(profiles) / len(bodies))
        return axis, profiles

    def _found_axis(
        self, voters: list[Body], names: Sequence[str], bodies: Sequence[Body], tolerance: float
    ) -> Axis:
        if voters:
            return common_axis(voters, tolerance, self.axis)
        if solid := [name for name, b in zip(names, bodies, strict=True) if b.plane is None]:
            raise CoaxindError(
                f'"{solid[0]}" is not mostly a body of revolution about any axis that it shows. '
                'Remodel it as a ring. If it is a ring of many flat facets, choose the "Axis".'
            )
        raise CoaxindError(
            Advice(
                'Flat faces and sketches do not tell their axis. Set "Axis" to X, Y, Z or Custom; '
                "a section drawn in the XY plane, as for the FEM workbench, turns about Y.",
                *(
                    Remedy(f"Turn about {name}", None, {"Axis": name})
                    for name, axis in GLOBAL_AXES.items()
                    if all(
                        body.plane.Axis.dot(App.Vector(*axis.direction)) ** 2 < 1e-12
                        for body in bodies
                        if body.plane
                    )
                ),
            )
        )


def choose_axis(analysis: DocumentObject, axis: Any) -> None:
    """Set the analysis's axis from None, "X", "Y", "Z" or (origin [mm], direction)."""
    if axis is None or isinstance(axis, str) and axis.upper() in GLOBAL_AXES:
        analysis.Axis = axis.upper() if axis else AUTOMATIC
        return
    try:
        origin, direction = (App.Vector(*(finite(x, "") for x in (a, b, c))) for a, b, c in axis)
    except (TypeError, ValueError):
        raise CoaxindError(
            f'The axis cannot be {axis!r:.60}. Give "X", "Y", "Z", or a pair of vectors: '
            "a point on it in millimetres, and its direction."
        ) from None
    analysis.Axis, analysis.AxisOrigin, analysis.AxisDirection = CUSTOM, origin, direction


def _options(obj: DocumentObject) -> Options:
    width, height, bore = obj.WireDiameter.Value, obj.WireHeight.Value, obj.WireBore.Value / 2
    wire = WireSize(0.0, (width, height), bore) if height else WireSize(width / 2, None, bore)
    if not obj.UseSectionAngle:
        return Options(wire=wire if width else None)
    return Options(obj.SectionAngle.Value, obj.Turns, wire if width else None)


def _form(body: Body) -> str:
    if body.wire:
        return kinds.SWEPT if body.wire.size else kinds.CURVE
    sheets = body.shape.Faces and len(body.pieces) > len(body.shape.Solids)
    if sheets or body.filled:
        return kinds.SHEET
    return kinds.RINGS if len(body.pieces) > 1 else kinds.RING


def _tell_of_own_axis(
    name: str,
    body: Body,
    profile: Profile,
    axis: Axis,
    objects: Sequence[DocumentObject],
    names: Sequence[str],
) -> None:
    """Only windings in air may lie off the common axis."""
    assert profile.axis
    start = f'"{name}" is off the common axis: {departure_text(body, axis)}.'
    if induced := [(n, o) for n, o in zip(names, objects, strict=True) if o.Kind != kinds.WINDING]:
        other, obj = next((each for each in induced if each[0] == name), induced[0])
        raise CoaxindError(
            f'{start} What a field induces in a {obj.Kind.lower()}, such as "{other}", is solved '
            "only with all bodies on one axis. Correct its placement, or leave it out."
        )
    warn(
        f"{start} It is computed where it lies. Its positive turns run anticlockwise about "
        f"{vector_text(profile.axis.direction)}."
    )


def _check_bodies(
    names: Sequence[str], bodies: Sequence[Body], options: Sequence[Options], tolerance: float
) -> None:
    """Report several at once, since an imported assembly often has several faulty bodies."""
    faults: list[str] = []
    for name, body, given in zip(names, bodies, options, strict=True):
        try:
            check_body(name, body, given, tolerance, cures=len(faults) < _MOST_FAULTS)
        except CoaxindError as error:
            faults.append(message_of(error))
    remedies = [remedy for fault in faults[:_MOST_FAULTS] for remedy in remedies_of(fault)]
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"And {len(faults) - _MOST_FAULTS} more."]
    if faults:
        raise CoaxindError(Advice("\n".join(faults), *remedies))


def _chosen_axis(analysis: DocumentObject) -> Axis | None:
    if analysis.Axis != CUSTOM:
        return GLOBAL_AXES.get(analysis.Axis)
    if not analysis.AxisDirection.Length > 0:
        raise CoaxindError('The "Axis direction" is zero. Give one, or set "Axis" to Automatic.')
    return Axis.through(tuple(analysis.AxisOrigin), tuple(analysis.AxisDirection))


def _fingerprint(shape: Part.Shape) -> bytes:
    return hashlib.blake2b(
        b"" if shape.isNull() else shape.exportBrepToString().encode(), digest_size=16
    ).digest()
