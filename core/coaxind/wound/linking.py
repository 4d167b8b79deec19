"""One winding in the field of coaxial others: ∮ A·dl for M, and ∮ dl × B for force and torque.

The winding is a bundle of filaments at Gauss points of its section, and the others' field is the
engine's, which is exact at any distance. The rules are refined until two in a row agree.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import TIGHTEST_TOLERANCE
from ..constants import Array
from ..parts.axes import is_on
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS
from ..parts.wire_path import WirePath
from .coaxial_sources import CoaxialSources, half_plane
from .curves import Legs, circles, curves_of, elements, even_panels
from .section_rule import Effort, conductor_rule, section_rule

CANCELLED = 1e-3
"""M and the force pass through zero as a coil moves aside. Where their parts cancel to less than
this of their summed sizes, the tolerance is relative to that part of the sum."""
MOST_POINTS = 400_000
MOST_LEVELS = 8
_VALUES_AT_ONCE = 300_000

MUTUAL, FORCE, TORQUE, HOOP = slice(0, 1), slice(1, 4), slice(4, 7), slice(7, 8)

Rule = Callable[[Effort], tuple[Array, Array]]


@dataclass(frozen=True)
class Linkage:
    """For one ampere in the winding and in each source, in the model's frame.

    values: (sources, 8), whose columns are MUTUAL [H], FORCE [N], TORQUE [N·m] about the winding's
        centre, and HOOP [N], the outward force summed around it.
    errors, scales: (sources, 4), for those four; a tolerance is relative to the scale.
    overlaps: whether the winding runs through each source.
    """

    values: Array
    errors: Array
    scales: Array
    overlaps: Array


def linkage(
    winding: Conductor,
    sources: CoaxialSources,
    tolerance: float,
    check_in: Callable[[], None],
    *,
    forces: bool = False,
    as_turns: bool = False,
) -> Linkage:
    """M to `tolerance`, and the `forces` if asked. A helix follows its wire, or is `as_turns`."""
    rotation, shift = sources.frame_of(winding.placement or Z_AXIS)

    def seen(points: Array) -> Array:
        return points @ rotation + shift

    path = None if as_turns else winding.path
    if path:
        rule, gap = _along_wire(winding, path, sources, seen)
    else:
        rule, gap = _around_turns(winding, sources, seen)
    centre, axis = sources.axis.to_own(winding.centre), rotation[2]
    of_field = max(tolerance * CANCELLED / 4, TIGHTEST_TOLERANCE)
    groups = (MUTUAL, FORCE, TORQUE, HOOP) if forces else (MUTUAL,)
    before = np.inf
    for level in range(MOST_LEVELS):
        points, steps = rule(Effort(max(-math.log10(tolerance), 3), gap, level))
        points, steps = seen(points), steps @ rotation
        values, sizes = np.zeros((len(sources), 8)), np.zeros((len(sources), 4))
        block = max(1, _VALUES_AT_ONCE // len(sources))
        for top in range(0, len(points), block):
            check_in()
            at, dl = points[top : top + block], steps[top : top + block]
            potential, b = sources.unit_fields(at, of_field)
            values[:, 0] += np.einsum("psx,px->s", potential, dl)
            sizes[:, 0] += np.linalg.norm(dl, axis=1) @ np.linalg.norm(potential, axis=2)
            if forces:
                _add_forces(values, sizes, at - centre, axis, dl, b)
        change = np.column_stack([_norm((values - before)[:, group]) for group in groups])
        sizes, before = sizes[:, : len(groups)], values
        scales = np.column_stack([_norm(values[:, group]) for group in groups])
        scales = np.maximum(scales, max(CANCELLED, 4 * of_field / tolerance) * sizes)
        errors = change + of_field * sizes
        if (errors <= tolerance * scales).all() or (level and len(points) > MOST_POINTS / 3):
            break
    if path:
        # The filaments fill the section in the half-plane, which the pitch tilts from the true one.
        side = max(path.sides)
        tilt = curves_of(path)[0].steepness * (side / (gap + side)) ** 2 / 8
        errors = errors + tilt * sizes
    for vector in (FORCE, TORQUE):
        values[:, vector] = values[:, vector] @ sources.axis.rotation.T
    overlaps = sources.holding(points) if gap < _size(winding) else np.zeros(len(sources), bool)
    return Linkage(values, errors, scales, overlaps)


def rule_size(winding: Conductor) -> int:
    """A measure of the points that `linkage` puts on it."""
    return len(conductor_rule(winding, Effort(3, _size(winding), 1))[0])


def _norm(rows: Array) -> Array:
    return np.linalg.norm(rows, axis=-1)


def _add_forces(values: Array, sizes: Array, arm: Array, axis: Array, dl: Array, b: Array) -> None:
    force = np.cross(dl[:, None], np.nan_to_num(b))  # B is NaN only on the very edge of a sheet
    outward = arm - np.outer(arm @ axis, axis)
    values[:, FORCE] += force.sum(axis=0)
    values[:, TORQUE] += np.cross(arm[:, None], force).sum(axis=0)
    values[:, 7] += np.einsum("psx,px->s", force, outward / _norm(outward)[:, None])
    size = _norm(force)
    sizes[:, 1:] += np.column_stack([size.sum(axis=0), _norm(arm) @ size, size.sum(axis=0)])


def _size(winding: Conductor) -> float:
    return max(section.bounds[1] for section in winding.sections) / 4


def _around_turns(
    winding: Conductor, sources: CoaxialSources, seen: Callable[[Array], Array]
) -> tuple[Rule, float]:
    """The rule for coaxial turns, and their least distance [m] from the sources."""
    count = 32
    r, z, turns = conductor_rule(winding, Effort(4, 0.0))
    some = np.linspace(0, len(r) - 1, min(len(r), 200)).astype(int)
    points = seen(circles(r[some], z[some], turns[some], count)[0])
    gap, speed = sources.gap(points), _speed(points.reshape(-1, count, 3), 2 * np.pi / count)

    def rule(effort: Effort) -> tuple[Array, Array]:
        # Around a circle the trapezoidal rule converges geometrically, at this rate.
        gain = math.asinh(max(gap / max(speed, 1e-300), 1 / 6))
        angles = math.ceil(effort.decay / gain) + 4 + effort.level
        return circles(*conductor_rule(winding, effort), angles)

    return rule, gap


def _along_wire(
    winding: Conductor, path: WirePath, sources: CoaxialSources, seen: Callable[[Array], Array]
) -> tuple[Rule, float]:
    """The same for a helix with its leads."""
    (legs, straights), sign, side = curves_of(path), np.sign(winding.turns), max(path.sides)
    piece, start, width = even_panels(legs.span / (2 * np.pi) * 16)
    points = seen(legs.at(piece[:, None], start[:, None] + np.outer(width, [0, 1]))[0])
    gap = max(sources.gap(points[:, 0]) - side / 2, 0.0)
    moves = _norm(np.diff(np.stack(half_plane(points), axis=-1), axis=1))[:, 0]
    panels = np.minimum(np.bincount(piece, moves) / (2 * gap + side), legs.span + 8)
    if not is_on(winding, sources.axis):
        panels = np.maximum(panels, legs.span / np.pi)
    lead_panels = np.ones(len(straights))
    if len(straights):
        near = sources.gap(seen(elements(straights, even_panels(4 * lead_panels), 4)[0]))
        lead_panels = np.minimum(straights.lengths / (near + side), 200)
    centre = 2 * side  # any radius at which the section clears the axis

    def rule(effort: Effort) -> tuple[Array, Array]:
        order = math.ceil(effort.decay / (2 * math.asinh(1))) + effort.level
        found = [elements(straights, even_panels(lead_panels), order)]
        for r, z, share in section_rule(path.section_at(centre, 0), effort).T:
            filament = Legs(legs.angle, legs.r + (r - centre), legs.z + z)
            at, steps = elements(filament, even_panels(panels), order)
            found.append((at, share * steps))
        at, steps = map(np.concatenate, zip(*found, strict=True))
        return at, sign * steps

    return rule, gap


def _speed(points: Array, angle: float) -> float:
    """How fast [m/rad] points (..., steps, 3) that are `angle` apart cross the half-plane."""
    return float(_norm(np.diff(np.stack(half_plane(points), axis=-1), axis=-2)).max()) / angle
