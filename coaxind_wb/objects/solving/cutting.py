"""From an analysis's conductor objects to their axis and profiles, cutting only what changed."""

from __future__ import annotations

import hashlib
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import FreeCAD as App
import Part

from coaxind import CoaxindError, CoaxindWarning
from coaxind.checks import finite
from coaxind.constants import Progress

from ...shapes.advice import Advice, message_of, remedies_of
from ...shapes.axis import GLOBAL_AXES, Axis
from ...shapes.body import Body, check_alignment, check_revolution, check_shape
from ...shapes.common_axis import common_axis
from ...shapes.cut import cut
from ...shapes.profile import Profile
from ..base import QT_TRANSLATE_NOOP, DocumentObject
from ..conductor import reference_of
from ..references import check_recomputed, global_shape

AUTOMATIC = QT_TRANSLATE_NOOP("CoaxInd", "Automatic")
CUSTOM = QT_TRANSLATE_NOOP("CoaxInd", "Custom")
_MOST_FAULTS = 5


@dataclass
class Cutter:
    """Remembers bodies by their geometry, so undo, links and expressions need no tracking."""

    axis: Axis | None = None
    cuts: int = 0
    """How many bodies it has cut so far."""
    _bodies: dict[bytes, Body] = field(default_factory=dict)
    _profiles: dict[Body, tuple[object, Profile]] = field(default_factory=dict)

    def survey(
        self, conductors: Sequence[DocumentObject], names: Sequence[str], progress: Progress
    ) -> list[Body]:
        bodies, current = [], {}
        for conductor, name in zip(conductors, names, strict=True):
            reference = reference_of(conductor)
            check_recomputed(reference)
            shape = global_shape(reference)
            check_shape(name, shape)
            key = _fingerprint(shape)
            if key not in self._bodies:
                self._bodies[key] = Body(shape)
            current[key] = body = self._bodies[key]
            if body.plane is None:
                _ = body.axis  # fitted here, where it counts towards the progress
            bodies.append(body)
            progress(len(bodies) / len(conductors))
        self._bodies = current
        self._profiles = {b: self._profiles[b] for b in bodies if b in self._profiles}
        return bodies

    def profiles(
        self,
        analysis: DocumentObject,
        conductors: Sequence[DocumentObject],
        names: Sequence[str],
        bodies: Sequence[Body],
        progress: Progress,
    ) -> tuple[Axis, list[Profile]]:
        tolerance = analysis.Tolerance
        angles = [c.SectionAngle.Value if c.UseSectionAngle else None for c in conductors]
        _check_revolutions(names, bodies, angles, tolerance)
        self.axis = axis = _chosen_axis(analysis) or common_axis(bodies, tolerance, self.axis)
        profiles = []
        for name, body, angle in zip(names, bodies, angles, strict=True):
            if body.plane is None and body.axis:
                check_alignment(name, body, axis, tolerance)
            if angle is not None and body.plane is None:
                warnings.warn(
                    f'"{name}" is taken as a whole ring with its section at {angle:g}°. The error '
                    "does not cover its holes, ports or slits.",
                    CoaxindWarning,
                    stacklevel=2,
                )
            settings = (axis, tolerance, angle)
            if body not in self._profiles or self._profiles[body][0] != settings:
                self._profiles[body] = settings, cut(name, body, *settings)
                self.cuts += 1
            profiles.append(self._profiles[body][1])
            progress(len(profiles) / len(bodies))
        return axis, profiles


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


def _check_revolutions(
    names: Sequence[str], bodies: Sequence[Body], angles: Sequence[float | None], tolerance: float
) -> None:
    """Report several at once, since an imported assembly often has several such bodies."""
    faults = []
    for name, body, angle in zip(names, bodies, angles, strict=True):
        try:
            if body.plane is None and angle is None:
                check_revolution(name, body, tolerance)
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
    return hashlib.blake2b(shape.exportBrepToString().encode(), digest_size=16).digest()
