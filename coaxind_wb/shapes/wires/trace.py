"""A wire's centre line as points, and the sampling that the ways to find it share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import Part

from coaxind.constants import Array

_STEP = 0.25  # rad of bend between samples of a curve that has no knots to go by
CORNER = 0.6  # rad: a sharper bend between two samples is a corner, not part of a curve


@dataclass(frozen=True)
class Trace:
    """The `points` (n, 3) of a centre line [mm], and what is known of the section normal to it.

    A round wire has a `radius`. Any other has `corners` (n, k, 3), counted from each point, and
    the `area` inside its outline. A bare curve has neither. `bore` is the radius of a hole's area.
    `unused` is the area [mm²] of the shape's faces that are no part of the wire, and `doubt` the
    relative error in inductance from taking its section so.
    """

    points: Array
    radius: float = 0.0
    bore: float = 0.0
    corners: Array | None = None
    area: float = 0.0
    unused: float = 0.0
    doubt: float = 0.0


def stations(low: float, high: float, knots: Any = None, degree: int = 0) -> Array:
    """Parameters close enough to follow every turn.

    A spline's pieces show how much it can wind: a fixed number of samples would miss whole turns.
    With no knots, the parameter is an angle.
    """
    if knots is None:
        return np.linspace(low, high, min(max(int(abs(high - low) / _STEP) + 2, 9), 200_000))
    inner = [
        knot for knot in knots if min(knot - low, high - knot) > 1e-3 * (high - low) / len(knots)
    ]
    ends = np.array([low, *inner, high])
    each = max(2 * degree + 2 if degree > 1 else 1, -(-8 // (len(ends) - 1)))
    return np.interp(np.arange(each * (len(ends) - 1) + 1) / each, np.arange(len(ends)), ends)


def edge_points(edge: Part.Edge) -> Array:
    """Points [mm] along an edge, in the order of its parameter."""
    curve, ends = edge.Curve, (edge.FirstParameter, edge.LastParameter)
    if isinstance(curve, Part.Line):
        parameters = np.array(ends)
    elif isinstance(curve, Part.BSplineCurve):
        parameters = stations(*ends, curve.getKnots(), curve.Degree)
    elif isinstance(curve, Part.Circle | Part.Ellipse):
        parameters = stations(*ends)
    else:
        return np.array(edge.discretize(Angular=_STEP, Curvature=edge.Length))
    return np.array([tuple(curve.value(each)) for each in parameters])


def bare_trace(shape: Part.Shape) -> Trace | None:
    """The trace of a shape that is one open chain of edges."""
    chains = Part.sortEdges(shape.Edges)
    if len(chains) != 1:
        return None
    line, *rest = map(edge_points, chains[0])
    if rest and _gap(line[0], rest[0]) < _gap(line[-1], rest[0]):
        line = line[::-1]
    parts = [line]
    for each in rest:
        backward = np.linalg.norm(each[[0, -1]] - parts[-1][-1], axis=1).argmin()
        parts.append((each[::-1] if backward else each)[1:])
    return Trace(np.concatenate(parts))


def distances(points: Array) -> Array:
    """How far along the polyline each of its points lies."""
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))


def bends(points: Array) -> Array:
    """The angle [rad] by which a polyline turns at each inner point."""
    along = unit(np.diff(points, axis=0))
    return np.asarray(np.arccos(np.sum(along[:-1] * along[1:], axis=1).clip(-1, 1)))


def smooth(points: Array) -> Any:
    """The curve through the points, as a function of `distances`."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(distances(points), points, 5 if len(points) > 5 else 1)


def _gap(point: Array, line: Array) -> float:
    return float(np.linalg.norm(line[[0, -1]] - point, axis=1).min())
