"""The axis that a centre line winds about, its turns, and where its leads begin."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from coaxind import CoaxindError
from coaxind.constants import Array

from ..axis import Axis
from .trace import CORNER, bends, distances, unit

_STENCIL = math.pi / 4  # rad about the axis between the three points of a second difference
_ROUND = 0.04  # the wobble, over the radius, up to which a stretch of wire counts as round
_TRUE = 1e-3  # and that up to which it is followed point by point
_LEAST_ROUND_SHARE = 0.6
_LONGEST_STEP = 0.3  # rad about the axis


class Winding(NamedTuple):
    """The wound part as `corners` (n, 3) [mm] with the `turns` between them, about `axis`.

    It runs anticlockwise about the axis's direction. The `leads` run away from its two ends.
    `wound` is its range among the given points, and `misfit` the relative error of its radius.
    """

    axis: Axis
    corners: Array
    turns: Array
    leads: tuple[Array, Array]
    wound: slice
    misfit: float


def winding(points: Array, thickness: float) -> Winding | None:
    """None if the line does not wind. `thickness` [mm] is the wire's, or 0 if it is unknown.

    Raises:
        CoaxindError: it winds, but not in round turns about one axis.
    """
    turning = bends(points).sum() / (2 * math.pi)
    if turning < 0.4:
        return None
    axis, wound = _first_guess(points)
    if wound.stop - wound.start > 4:
        axis = _fitted(axis, points[wound])
        wound = _wound_part(axis, points)
    if wound.stop - wound.start > 4 and _is_round(
        axis := _fitted(axis, points[wound]), points[wound]
    ):
        return _legs(axis, points, _extended(axis, points, wound), thickness)
    if turning < 1.8:
        return None
    raise CoaxindError("its turns are not circles about one axis")


def _cylindrical(axis: Axis, points: Array) -> tuple[Array, Array, Array]:
    """The angle [rad], counted on through every turn, then r and z [mm]."""
    x, y, z = ((points - axis.origin) @ axis.frame).T
    return np.unwrap(np.arctan2(y, x)), np.hypot(x, y), z


def _curvature(points: Array) -> tuple[Array, Array]:
    """At each inner point, the centre of its circle of curvature and the normal over the radius."""
    a, b = points[:-2] - points[1:-1], points[2:] - points[1:-1]
    normal = np.cross(b, a)
    aa, bb, nn = (np.sum(each**2, axis=1, keepdims=True) for each in (a, b, normal))
    centres = points[1:-1] + np.cross(normal, aa * b - bb * a) / np.maximum(2 * nn, 1e-200)
    return centres, 2 * normal / np.sqrt(aa * bb * np.sum((a - b) ** 2, axis=1, keepdims=True))


def _first_guess(points: Array) -> tuple[Axis, slice]:
    """From the circles of curvature, without the sharp bends and the straights of the leads."""
    centres, normals = _curvature(points)
    curvature, turn = np.linalg.norm(normals, axis=1), bends(points)
    turn[turn > CORNER] = 0
    order = np.argsort(curvature)
    usual = curvature[order][np.searchsorted(np.cumsum(turn[order]), turn.sum() / 3)]
    turn[(curvature > 4 * usual) | (curvature < usual / 4)] = 0
    for _ in range(2):
        direction = turn @ unit(normals)
        turn[unit(normals) @ unit(direction) < 0.5] = 0
    if not turn.any():
        return Axis.through(points[0], (0, 0, 1)), slice(0, 0)
    chosen = np.flatnonzero(turn)
    axis = Axis.through(turn[chosen] @ centres[chosen] / turn.sum(), direction)
    return axis, slice(chosen[0] + 1, chosen[-1] + 2)


def _wobble(axis: Axis, points: Array) -> Array:
    """(2, n): second differences of r and z over the angle, relative to r.

    On a helix, a spiral and a cone both change evenly with the angle, so these vanish. About any
    other axis, they rise and fall once a turn.
    """
    angle, r, z = _cylindrical(axis, points)
    angle = np.maximum.accumulate(angle)
    step = min(_STENCIL, (angle[-1] - angle[0]) / 4)
    at = np.linspace(angle[0] + step, angle[-1] - step, len(points))
    before, here, after = (
        np.array([np.interp(at + shift, angle, each) for each in (r, z)])
        for shift in (-step, 0, step)
    )
    return np.asarray((before - 2 * here + after) / here[0] * (_STENCIL / max(step, 1e-3)) ** 2)


def _fitted(axis: Axis, points: Array) -> Axis:
    """Gauss-Newton on the wobble, weighted so that steps between layers do not count."""
    size = float(np.median(axis.distance(points)))
    axis = Axis.through(axis.origin + axis.height(points).mean() * axis.frame[:, 2], axis.direction)
    length = max(size, float(np.ptp(axis.height(points))))

    def moved(by: Array) -> Axis:
        across = axis.frame[:, :2]
        return Axis.through(
            axis.origin + size * across @ by[:2], axis.direction + size / length * across @ by[2:]
        )

    for _ in range(25):
        wobble = _wobble(axis, points).ravel()
        slopes = np.column_stack(
            [(_wobble(moved(1e-6 * each), points).ravel() - wobble) / 1e-6 for each in np.eye(4)]
        )
        weights = 1 / np.hypot(1, wobble / (3 * np.quantile(np.abs(wobble), 0.7) + 1e-9))
        step = np.linalg.lstsq(slopes * weights[:, None], -wobble * weights, rcond=1e-9)[0]
        axis = moved(step / max(1, 3 * np.abs(step).max()))
        if np.abs(step).max() < 1e-7:
            break
    return axis


def _is_round(axis: Axis, points: Array) -> bool:
    angle = _cylindrical(axis, points)[0]
    share = np.mean(np.abs(_wobble(axis, points)).max(axis=0) < _ROUND)
    return bool(angle[-1] - angle[0] > 2 and share >= _LEAST_ROUND_SHARE)


def _wound_part(axis: Axis, points: Array) -> slice:
    """From the first point to the last at which the line curves about the axis, either way."""
    flat = points - axis.height(points)[:, None] * axis.direction
    with np.errstate(invalid="ignore", divide="ignore"):  # a lead along the axis is one point here
        off_centre = axis.distance(_curvature(flat)[0]) / axis.distance(points[1:-1])
    about = off_centre < 0.35
    chosen = np.flatnonzero(about[:-1] & about[1:])
    return slice(chosen[0] + 1, chosen[-1] + 3) if len(chosen) else slice(0, 0)


def _extended(axis: Axis, points: Array, wound: slice) -> slice:
    """With the points beyond each end that carry on as the wound part does."""
    table = np.column_stack(_cylindrical(axis, points))

    def last(index: int, way: int) -> int:
        while 0 <= index + way < len(points):
            step, following = table[index] - table[index - way], table[index + way] - table[index]
            miss = np.linalg.norm(following - step * following[0] / step[0])
            if not (
                0 < way * following[0] < 0.7 and miss < 0.01 * abs(following[0]) * table[index, 1]
            ):
                break
            index += way
        return index

    return slice(last(wound.start, -1), last(wound.stop - 1, 1) + 1)


def _legs(axis: Axis, points: Array, wound: slice, thickness: float) -> Winding:
    line = _subdivided(axis, points[wound])
    angle, r, z = _cylindrical(axis, line)
    size = float(np.median(r))
    onward = np.maximum.accumulate(angle)
    if ((onward - angle) * r).max() > (thickness or 0.02 * size):
        raise CoaxindError("it turns back and winds the other way")
    leads = points[wound.start :: -1], points[wound.stop - 1 :]
    if max(bends(lead).sum() for lead in leads) > 3.2 * math.pi:
        raise CoaxindError("it winds about more than one axis")
    table = np.column_stack([r, z])
    if np.median(np.abs(_wobble(axis, line)).max(axis=0)) < _TRUE:
        knots, corners = _corners(onward, table, 2e-5 * size)
    else:
        knots, corners = _averaged(onward, table)
    misses = table.T - [np.interp(onward, knots, each) for each in corners.T]
    # What rises and falls about a leg changes the inductance only by its mean.
    misfit = abs(float(misses[0].mean())) + float(np.sum(misses**2, 0).mean()) / (thickness or size)
    first, second = (_straightened(lead, 0.02 * (thickness or 0.05 * size)) for lead in leads)
    middle = Axis.through(axis.origin + (z.min() + z.max()) / 2 * axis.frame[:, 2], axis.direction)
    turns = np.diff(knots) / (2 * math.pi)
    turns[turns * size < 1e-3 * np.hypot(*np.diff(corners, axis=0).T)] = 0  # straight steps
    r, z = corners.T
    places = axis.origin + np.column_stack([r * np.cos(knots), r * np.sin(knots), z]) @ axis.frame.T
    return Winding(middle, places, turns, (first[1:], second[1:]), wound, misfit / size)


def _corners(angle: Array, table: Array, allowed: float) -> tuple[Array, Array]:
    """The angles and (r, z) of points between which the line is a true helix, spiral or cone."""
    while len(kept := _simplified(angle, table, allowed)) > 8 + (angle[-1] - angle[0]) / math.pi:
        allowed *= 4
    return angle[kept], table[kept]


def _averaged(angle: Array, table: Array) -> tuple[Array, Array]:
    """The same for turns that are not quite round, such as those drawn from half circles.

    Corners on the line itself would all catch the same side of its wobble, so they are fitted.
    """
    from scipy.interpolate import make_lsq_spline

    knots = np.linspace(angle[0], angle[-1], int((angle[-1] - angle[0]) / (4 * math.pi)) + 2)
    even = np.linspace(angle[0], angle[-1], len(angle))
    values = np.column_stack([np.interp(even, angle, each) for each in table.T])
    return knots, make_lsq_spline(even, values, np.r_[knots[0], knots, knots[-1]], 1).c


def _subdivided(axis: Axis, points: Array) -> Array:
    """A straight piece across a wide angle needs points on the way, as legs follow the angle."""
    counts = np.ceil(np.abs(np.diff(_cylindrical(axis, points)[0])) / (2 * _LONGEST_STEP))
    counts = np.where(counts > 1, 3 * counts, 1).astype(int)
    at = np.interp(
        np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), np.arange(len(points))
    )
    return np.column_stack([np.interp(at, np.arange(len(points)), each) for each in points.T])


def _straightened(lead: Array, allowed: float) -> Array:
    return lead[_simplified(distances(lead), lead, allowed)]


def _simplified(along: Array, values: Array, allowed: float) -> list[int]:
    """The rows between which `values` are linear in `along`, by Douglas and Peucker's method."""
    kept, open_ranges = {0, len(along) - 1}, [(0, len(along) - 1)]
    while open_ranges:
        low, high = open_ranges.pop()
        if high - low < 2:
            continue
        part = (along[low + 1 : high] - along[low]) / max(along[high] - along[low], 1e-300)
        chord = values[low] + part[:, None] * (values[high] - values[low])
        misses = np.linalg.norm(values[low + 1 : high] - chord, axis=1)
        if misses.max() > allowed:
            kept.add(worst := low + 1 + int(misses.argmax()))
            open_ranges += [(low, worst), (worst, high)]
    return sorted(kept)
