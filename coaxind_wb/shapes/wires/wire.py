"""A shape that is a wound wire, and the core's path for it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import Part

from coaxind import CoaxindError
from coaxind.constants import Array
from coaxind.parts.wire_path import WirePath

from ..axis import MM, Axis
from .rails import cornered_trace
from .trace import Trace, bare_trace, distances, unit
from .tubes import round_trace
from .winding import Winding, winding

_MOST_UNUSED = 0.25  # of the wire's own surface: more, and it is only a feature of some other part
_NOISE = 1e-5  # relative: FreeCAD's sweeps follow their paths about this well


@dataclass(frozen=True)
class WireSize:
    """In millimetres: the `radius` of a round wire, or the radial and axial `sides`; the `bore`."""

    radius: float = 0.0
    sides: tuple[float, float] | None = None
    bore: float = 0.0


@dataclass(frozen=True)
class Wire:
    """`size` is None for a bare curve. `notes` say what is approximated, after the body's name."""

    winding: Winding
    size: WireSize | None
    doubt: float
    notes: tuple[str, ...]

    @property
    def axis(self) -> Axis:
        return self.winding.axis

    @property
    def turns(self) -> float:
        return float(self.winding.turns.sum())

    @property
    def reach(self) -> float:
        """How far [mm] its turns lie from their middle."""
        return float(np.linalg.norm(self.winding.corners - self.axis.origin, axis=1).max())

    @property
    def room(self) -> float:
        """The thickness [mm] of a wire that would just fit between the turns."""
        corners, turns = self.winding.corners, np.append(0, self.winding.turns.cumsum())
        r, z = self.axis.distance(corners), self.axis.height(corners)
        at = np.linspace(0, max(self.turns - 1, 0), 50)
        steps = (np.interp(at + 1, turns, each) - np.interp(at, turns, each) for each in (r, z))
        return float(min(np.hypot(*steps).min() if self.turns > 1 else np.inf, r.min() / 5))

    def path(self, origin: Array, frame: Array, size: WireSize) -> WirePath:
        """The path in the frame whose x, y and z are the columns of `frame`, at `origin` [mm]."""
        corners, *leads = (
            (each - origin) @ frame * MM for each in (self.winding.corners, *self.winding.leads)
        )
        radii = self.axis.distance(self.winding.corners) * MM
        # The count is rounded to what the sweep can tell, so that ten turns read as ten.
        turns = self.winding.turns / self.turns * _rounded(self.turns)
        return WirePath(
            np.column_stack([radii, corners[:, 2]]),
            turns,
            size.radius * MM or None,
            bore=size.bore * MM,
            wire_size=size.sides and [side * MM for side in size.sides],
            clockwise=bool(frame[:, 2] @ self.axis.direction < 0),
            start_angle=math.atan2(corners[0, 1], corners[0, 0]),
            leads=leads,
        )


def find_wire(shape: Part.Shape) -> Wire | None:
    """The wire that the shape is, or None. A ring, whole or slit, is no wire.

    Raises:
        CoaxindError: it is a wound wire that cannot be taken. The message is the bare reason.
    """
    if shape.Solids:
        trace = cornered_trace(shape) or round_trace(shape)
    else:
        trace = None if shape.Faces else bare_trace(shape)
    if trace is None:
        return None
    length = distances(trace.points)[-1]
    thickness = 2 * trace.radius or math.sqrt(trace.area)
    unused = trace.unused / (math.pi * thickness * length) if trace.unused else 0.0
    if math.dist(trace.points[0], trace.points[-1]) < 1e-6 * length:
        return None
    try:
        wound = winding(trace.points, thickness)
    except CoaxindError:
        if unused > _MOST_UNUSED:
            return None
        raise
    if wound is None or _is_an_arc(wound, bool(shape.Solids)):
        return None
    if unused > _MOST_UNUSED:
        if wound.turns.sum() < 1.5:
            return None
        raise CoaxindError("much of it is something else, such as a second coil or a former")
    size, doubt, notes = _section(trace, wound)
    if unused:
        notes.append(
            f"has faces besides its wire, such as lugs or leads of another size, with "
            f"{100 * unused:.2g} % of the wire's surface. They are left out of L and R."
        )
    wound = wound._replace(axis=_tidied(wound.axis, wound.corners))
    return Wire(wound, size, trace.doubt + doubt + wound.misfit, tuple(notes))


def _is_an_arc(wound: Winding, solid: bool) -> bool:
    """A slit ring is one flat turn or less. So is many a sketch that was left open by mistake."""
    r, z = wound.axis.distance(wound.corners), wound.axis.height(wound.corners)
    flat, leads = np.ptp(z) < 1e-3 * r.max(), any(map(len, wound.leads))
    plain = not solid or (np.ptp(r) < 1e-3 * r.max() and not leads)
    return bool(wound.turns.sum() < 1.001 and flat and plain)


def _section(trace: Trace, wound: Winding) -> tuple[WireSize | None, float, list[str]]:
    """The wire's size, the relative doubt in L from taking it so, and what is to be said of it."""
    if trace.corners is None:
        size = WireSize(_rounded(trace.radius), None, _rounded(trace.bore))
        return (size if trace.radius else None), 0.0, []
    points, corners = trace.points[wound.wound], trace.corners[wound.wound]
    heading = unit(np.gradient(points, distances(points), axis=0))
    outward = unit(
        np.cross(np.cross(wound.axis.direction, points - wound.axis.origin), wound.axis.direction)
    )
    upward = unit(np.cross(outward, heading))
    radial, axial = (
        float(np.median(np.ptp(np.einsum("nkj,nj->nk", corners, way), axis=1)))
        for way in (np.cross(heading, upward), upward)
    )
    scale = math.sqrt(trace.area / (radial * axial))
    sides = _rounded(radial * scale), _rounded(axial * scale)
    notes = [
        f"has a wire that is twisted or not quite rectangular. It is taken as {sides[0]:.4g} mm by "
        f"{sides[1]:.4g} mm, which has its area."
    ] * (abs(scale - 1) > 0.005)
    return WireSize(0.0, sides, trace.bore), 0.1 * abs(scale - 1), notes


def _rounded(value: float) -> float:
    """The number of up to four digits that `value` is, but for the noise of a sweep."""
    plain = float(f"{value:.4g}")
    return plain if abs(plain - value) <= 3 * _NOISE * min(value, 10) else value


def _tidied(axis: Axis, corners: Array) -> Axis:
    """Along a global axis and through the origin, where only noise says otherwise."""
    direction = np.where(np.abs(axis.direction) < _NOISE, 0.0, axis.direction)
    small = np.abs(axis.origin) < _NOISE * axis.distance(corners).max()
    return Axis.through(np.where(small, 0.0, axis.origin), direction)
