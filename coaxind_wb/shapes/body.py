"""A user's shape: what kind it is, which axis it turns about, and how truly."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import Part

from coaxind import CoaxindError

from .axis import Axis
from .normals import ANALYTIC, Normals, face_faults, main_axis, sample_normals
from .preparation import free_faces, prepared
from .wires.wire import Wire, find_wire

_ROUGH = 1e-4  # azimuthal part up to which a face counts towards a body's axis
_WIRE_ALIGNMENT = 1e-4  # the axis of a sweep is known only so well


@dataclass(frozen=True, eq=False)
class Body:
    """A shape in global coordinates, with all that does not depend on the other bodies.

    `has_angle`: the user takes it as a ring by one cut, which a wire of one turn then is.
    `filled`: it was drawn as a closed shell, and is taken as the solid inside.
    `cuts_by_axis`: the `Cuts` that have been made of it, kept since each is slow.
    """

    shape: Part.Shape
    has_angle: bool = False
    notes: tuple[str, ...] = ()
    filled: bool = False
    cuts_by_axis: dict[Axis, Any] = field(default_factory=dict)

    @cached_property
    def pieces(self) -> list[Part.Shape]:
        """Its solids, then the faces that bound none."""
        return [*self.shape.Solids, *free_faces(self.shape)]

    @cached_property
    def _traced(self) -> Wire | str | None:
        faces = self.shape.Faces
        if faces and all(isinstance(f.Surface, ANALYTIC) for f in faces) and self.fault <= _ROUGH:
            return None
        try:
            wire = find_wire(self.shape)
        except CoaxindError as error:
            return str(error)
        except (Part.OCCError, ValueError):  # faces too odd to follow: it is refused as no ring
            return None
        return None if wire and self.has_angle and wire.turns < 1.05 else wire

    @property
    def wire(self) -> Wire | None:
        """The swept wire or the bare helix that it is."""
        return self._traced if isinstance(self._traced, Wire) else None

    @property
    def wire_fault(self) -> str:
        """Why it cannot be taken as a coil, if it is a wound wire."""
        return self._traced if isinstance(self._traced, str) else ""

    @cached_property
    def plane(self) -> Part.Plane | None:
        """The plane of a sketch or flat face, which has no axis of its own."""
        return None if self.shape.Solids or self.wire else self.shape.findPlane()

    @cached_property
    def size(self) -> float:
        """About the outer radius or the half-length [mm], whichever is larger."""
        if self.wire:
            return self.wire.reach
        return float(np.linalg.norm(self.normals.points - self._fit[0].origin, axis=1).max())

    @cached_property
    def normals(self) -> Normals:
        return sample_normals(self.shape)

    @cached_property
    def _fit_of_normals(self) -> tuple[Axis, bool]:
        return self.normals.fit()

    @property
    def _fit(self) -> tuple[Axis, bool]:
        """The best axis, and whether it is a sphere, which fixes only a point of that."""
        return (self.wire.axis, False) if self.wire else self._fit_of_normals

    @property
    def spherical(self) -> bool:
        return self._fit[1]

    @cached_property
    def fault(self) -> float:
        """The largest azimuthal part of a normal about the best axis: 0 for a true body."""
        return float(self.normals.azimuthal(self._fit_of_normals[0]).max())

    @cached_property
    def axis(self) -> Axis | None:
        """Its own axis, holes and slits aside, with the origin in its middle; None for a box."""
        if self.wire or (self.spherical and self.fault <= _ROUGH):
            return self._fit[0]
        line = self._fit[0] if self.fault <= _ROUGH else main_axis(self.shape, self.normals, _ROUGH)
        if line is None:
            return None
        heights = line.height([tuple(vertex.Point) for vertex in self.shape.Vertexes])
        middle = (heights.min() + heights.max()) / 2 * np.array(line.direction)
        return Axis.through(line.origin + middle, line.direction)

    def axis_along(self, axis: Axis) -> Axis:
        """Its own axis, pointing the way of `axis` and with z = 0 level with that one's."""
        assert self.axis
        own = axis.direction if self.spherical else self.axis.standard().direction
        along = np.array(own) * (-1 if np.dot(own, axis.direction) < -1e-9 else 1)
        return Axis.through(self.axis.origin - axis.height(self.axis.origin) * along, along)

    def alignment_limit(self, tolerance: float) -> float:
        return max(alignment_limit(tolerance), _WIRE_ALIGNMENT if self.wire else 0)

    def departure(self, axis: Axis) -> tuple[float, float]:
        """How far its own axis is shifted [mm] and tilted [rad] from `axis`."""
        own = self.axis or self._fit[0]
        return float(axis.distance(own.origin)), 0.0 if self.spherical else axis.tilt(own)

    def misalignment(self, axis: Axis) -> float:
        """How far the departure moves any of its points, as a fraction of its size."""
        shift, tilt = self.departure(axis)
        return shift / self.size + tilt


def make_body(name: str, shape: Part.Shape, thin_wall: bool = False, angle: bool = False) -> Body:
    """The body of a user's shape. See `prepared` for `thin_wall`, and `Body` for `angle`."""
    shape, notes, filled = prepared(name, shape, thin_wall)
    body = Body(shape, angle, notes, filled)
    if shape.Faces or body.wire:
        return body
    if body.wire_fault:
        raise CoaxindError(
            f'"{name}" is a wound curve that cannot be taken as a coil: {body.wire_fault}. Draw '
            "each round coil as a curve of its own, or leave it out."
        )
    if not shape.Wires or not all(wire.isClosed() for wire in shape.Wires):
        raise CoaxindError(
            f'"{name}" has an open outline, which encloses nothing. Close it, or make the extra '
            "lines construction geometry."
        )
    if body.plane is None:
        raise CoaxindError(f'"{name}" is a wire that is not flat. Use a solid or a flat outline.')
    return body


def check_revolution(name: str, body: Body, tolerance: float) -> None:
    """Raises with the fault and its first cure, as a sentence that the caller ends."""
    limit = min(max(tolerance / 10, 1e-7), _ROUGH)
    if body.fault <= limit:
        return
    if body.axis is None:
        raise CoaxindError(
            f'"{name}" is not a body of revolution: none of its faces turns about an axis, and '
            f"they lean up to {_degrees(body.fault)} around the best one. Remodel it as a ring"
        )
    faults = face_faults(body.normals, body.axis, len(body.shape.Faces))
    worst = int(faults.argmax())
    if faults[worst] <= _ROUGH:
        guess, cure = "an inexact import?", f"Loosen the tolerance to {20 * body.fault:.0e}"
    elif body.shape.Faces[worst].findPlane():
        guess, cure = "a slit or a flat?", "Suppress that feature"
    else:
        guess, cure = "a bolt hole or a port?", "Suppress that feature"
    raise CoaxindError(
        f'"{name}" is not a body of revolution: face {worst + 1} ({guess}) leans '
        f"{_degrees(faults[worst])} around the axis. {cure}"
    )


def alignment_limit(tolerance: float) -> float:
    """Misalignment changes a mutual inductance only to second order, so this much may pass."""
    return min(max(tolerance, 1e-7), 1e-3)


def departure_text(body: Body, axis: Axis) -> str:
    shift, tilt = body.departure(axis)
    digits = 4 if body.wire else 9
    return (
        f"its own is {round(shift, digits):.4g} mm away and tilted by "
        f"{round(math.degrees(tilt), digits):.4g}°"
    )


def _degrees(azimuthal: float) -> str:
    return f"{math.degrees(math.asin(min(azimuthal, 1))):.3g}°"
