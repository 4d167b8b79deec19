"""A shape over a grid, as one of the core's sensors. The grid lies in the plane z = 0."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import Part

from coaxind import CoaxindError, Conductor
from coaxind.meander import Ring
from coaxind.meander.sensors import Sensor

from .axis import GLOBAL_AXES, MM, Axis
from .body import make_body
from .reading import Options, check_body, profile_of

TOLERANCE = 1e-6
"""Of the curves, and of the sensor's tilt [rad]."""


class Placed(NamedTuple):
    """The sensor, whose own origin stands at `y` and `height` [m]. M is to be taken `times`."""

    sensor: Sensor
    y: float
    height: float
    times: float = 1.0


def placed_sensor(name: str, shape: Part.Shape, turns: float) -> Placed:
    """Positive turns run anticlockwise about the grid's +z."""
    body = make_body(name, shape)
    if body.plane is not None:
        _check_level(name, Axis.through((0, 0, 0), tuple(body.plane.Axis)))
        return _flat(name, body.shape, turns)
    check_body(name, body, Options(), 10 * TOLERANCE)
    assert body.axis is not None
    if not body.spherical:
        _check_level(name, body.axis)
    x, y, _ = body.axis.origin
    profile = profile_of(name, body, Axis.through((x, y, 0), (0, 0, 1)), Options(), 2 * TOLERANCE)
    if profile.path:  # its turns are counted, and only their sign is the user's
        shares = [math.copysign(share, turns) for share in profile.path.shares]
        return Placed(Conductor(name, profile.sections(1), shares), y * MM, 0.0)
    return Placed(Conductor(name, profile.sections(1), turns), y * MM, 0.0)


def _check_level(name: str, axis: Axis) -> None:
    if (tilt := axis.tilt(GLOBAL_AXES["Z"])) > TOLERANCE:
        raise CoaxindError(
            f'"{name}" is tilted by {math.degrees(tilt):.3g}° against the grid. Lay its turns '
            "parallel to the grid's plane."
        )


def _flat(name: str, shape: Part.Shape, turns: float) -> Placed:
    if len(shape.Wires) != 1:
        raise CoaxindError(f'"{name}" has {len(shape.Wires)} outlines. Give a sensor just one.')
    wire = shape.Wires[0]
    if len(wire.Edges) == 1 and isinstance(circle := wire.Edges[0].Curve, Part.Circle):
        return Placed(Ring(circle.Radius * MM), circle.Center.y * MM, circle.Center.z * MM, turns)
    points = MM * np.array(wire.discretize(Deflection=TOLERANCE * wire.Length / 20))[:-1]
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y, _ = (points - centre).T
    sense = 1 if x @ np.roll(y, -1) >= y @ np.roll(x, -1) else -1
    return Placed(np.column_stack([x, y]), centre[1], centre[2], sense * turns)
