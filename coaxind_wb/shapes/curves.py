"""Closed wires in a half-plane, as polygons that keep the area under every curve."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import FreeCAD as App
import numpy as np
import Part

from coaxind.constants import Array
from coaxind.geometry.curves import keep_area

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_TRACE_POINTS = 257


@dataclass(frozen=True)
class HalfPlane:
    """Where r = 0 and z = 0 [mm], and the unit vectors of r and z as the rows of `basis`."""

    origin: Array
    basis: Array

    def points(self, points: Iterable[App.Vector]) -> Array:
        return np.asarray((np.array([tuple(p) for p in points]) - self.origin) @ self.basis.T)

    def vectors(self, vectors: Iterable[App.Vector]) -> Array:
        return np.asarray(np.array([tuple(v) for v in vectors]) @ self.basis.T)


@dataclass(frozen=True)
class Stroke:
    """One edge: its `trace` of points (r, z) [mm] at `parameters`; two points if it is straight."""

    edge: Part.Edge
    plane: HalfPlane
    parameters: Array
    trace: Array

    @property
    def curved(self) -> bool:
        return len(self.trace) > 2

    def reversed(self) -> Stroke:
        return Stroke(self.edge, self.plane, self.parameters[::-1], self.trace[::-1])

    def corners(self, step: float, doublings: int) -> Array:
        """The polyline without its last point: 2**`doublings` sides to each `step` [rad] of turn.

        The ends stay in place. The others move outward by what their two chords cut off, so the
        area is right locally and the error falls as the fourth power of the side.
        """
        if not self.curved:
            return self.trace[:1]
        nodes = self._nodes(step, doublings)
        points = self.plane.points(map(self.edge.valueAt, nodes))
        half = np.diff(nodes)[:, None] / 2
        inner = (nodes[:-1, None] + half * (1 + _GAUSS)).ravel()
        arms = self.plane.points(map(self.edge.valueAt, inner)) - points[:-1].repeat(len(_GAUSS), 0)
        speeds = self.plane.vectors(map(self.edge.derivative1At, inner))
        cut_off = (_cross(arms, speeds).reshape(len(half), -1) * half) @ _WEIGHTS / 2
        moved = keep_area(points @ [1, 1j], cut_off.ravel())[:-1]
        return np.column_stack([moved.real, moved.imag])

    def _nodes(self, step: float, doublings: int) -> Array:
        """Parameters spaced by √curvature, which makes every chord sag alike."""
        chords = np.diff(self.trace, axis=0)
        lengths = np.linalg.norm(chords, axis=1)
        bends = np.abs(
            np.arctan2(_cross(chords[:-1], chords[1:]), np.sum(chords[:-1] * chords[1:], 1))
        )
        turns = np.convolve(np.pad(bends, 1, "edge"), [0.5, 0.5], "valid")
        weights = np.sqrt(lengths * (turns + 0.1 * turns.sum() * lengths / lengths.sum()))
        reach = np.concatenate([[0], np.cumsum(weights)])
        sides = max(2, math.ceil(turns.sum() / step - 0.01)) * 2**doublings
        return np.asarray(np.interp(np.linspace(0, reach[-1], sides + 1), reach, self.parameters))


Loop = tuple[Stroke, ...]


def stroke(edge: Part.Edge, plane: HalfPlane) -> Stroke:
    straight = isinstance(edge.Curve, Part.Line)
    parameters = np.linspace(
        edge.FirstParameter, edge.LastParameter, 2 if straight else _TRACE_POINTS
    )
    trace = plane.points(map(edge.valueAt, parameters))
    chord = trace[-1] - trace[0]
    sag = np.abs(_cross(trace - trace[0], chord)).max()
    if not straight and sag < 1e-9 * (chord @ chord):  # cuts through NURBS give lines as splines
        parameters, trace = parameters[[0, -1]], trace[[0, -1]]
    return Stroke(edge, plane, parameters, trace)


def loop(wire: Part.Wire, plane: HalfPlane) -> Loop:
    """The wire's edges, each turned to start where the one before it ends."""
    first, *rest = (stroke(edge, plane) for edge in wire.OrderedEdges if not edge.Degenerated)
    if rest and _gap(first.trace[0], rest[0]) < _gap(first.trace[-1], rest[0]):
        first = first.reversed()
    chain = [first]
    for each in rest:
        end = chain[-1].trace[-1]
        forward = math.dist(end, each.trace[0]) <= math.dist(end, each.trace[-1])
        chain.append(each if forward else each.reversed())
    return tuple(chain)


def as_circle(strokes: Loop) -> tuple[Array, float, float] | None:
    """Centre, radius and largest departure [mm] of the circle that best fits a loop of curves."""
    if not all(each.curved for each in strokes):
        return None
    points = np.concatenate([each.trace for each in strokes])
    middle = points.mean(axis=0)
    terms = np.column_stack([2 * (points - middle), np.ones(len(points))])
    centre = middle + np.linalg.lstsq(terms, np.sum((points - middle) ** 2, 1), rcond=None)[0][:2]
    radii = np.linalg.norm(points - centre, axis=1)
    return centre, float(radii.mean()), float(np.abs(radii - radii.mean()).max())


def _gap(point: Array, other: Stroke) -> float:
    return min(math.dist(point, other.trace[0]), math.dist(point, other.trace[-1]))


def _cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])
