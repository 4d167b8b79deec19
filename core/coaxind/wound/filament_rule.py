"""A winding as elements of current, as many as the field of the sources beside it needs."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..constants import Array
from ..parts.axes import is_on
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS
from ..parts.wire_path import WirePath
from .coaxial_sources import CoaxialSources, half_plane
from .curves import Legs, Straights, circles, curves_of, elements, even_panels
from .section_rule import Effort, conductor_rule, section_rule

Rule = Callable[[Effort], tuple[Array, Array]]
"""Points (n, 3) [m] in the winding's own frame, and turns · dl (n, 3) at each."""

_FINEST_PER_RADIAN = 400
"""The rules resolve a peak of the field down to 1/400 of a radian around a turn, and no finer."""


def around_turns(winding: Conductor, sources: CoaxialSources) -> tuple[Rule, float]:
    """The rule for coaxial turns, and their least distance [m] from the sources."""
    r, z, _ = conductor_rule(winding, Effort(4, 0.0))
    some = np.linspace(0, len(r) - 1, min(len(r), 16)).astype(int)[:, None].repeat(2, axis=1)
    rings = Legs(np.tile([0, 2 * np.pi], (len(some), 1)), r[some], z[some])
    gap, travel = _approach(winding, rings, np.full(len(rings), 24), sources)
    speed = float(travel.max()) / 4  # of a point that swings to and fro in the half-plane
    # The section's many filaments pass a source at different angles, which blurs it by this much.
    blur = min(max(r1 - r0, z1 - z0) for r0, r1, z0, z1 in (s.bounds for s in winding.sections)) / 4
    width = max(gap, min(blur, speed / 6), speed / _FINEST_PER_RADIAN) / max(speed, 1e-100)

    def rule(effort: Effort) -> tuple[Array, Array]:
        # Around a circle the trapezoidal rule converges geometrically, at the rate asinh(width).
        angles = math.ceil(effort.decay / math.asinh(width)) + 4 + effort.level
        return circles(*conductor_rule(winding, effort), angles)

    return rule, gap


def along_wire(winding: Conductor, path: WirePath, sources: CoaxialSources) -> tuple[Rule, float]:
    """The same for a helix with its leads."""
    (legs, straights), sign, side = curves_of(path), np.sign(winding.turns), max(path.sides)
    gap, travel = _approach(winding, legs, legs.span / (2 * np.pi) * 16, sources)
    panels = np.minimum(travel / max(2 * gap, side), _FINEST_PER_RADIAN / 8 * (legs.span + 8))
    if not is_on(winding, sources.axis):
        panels = np.maximum(panels, legs.span / np.pi)
    lead_panels = np.ones(len(straights))
    if len(straights):
        near = _approach(winding, straights, 8 * lead_panels, sources)[0]
        lead_panels = np.minimum(straights.lengths / max(near, side), _FINEST_PER_RADIAN)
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

    return rule, max(gap - side / 2, 0.0)


def rule_size(winding: Conductor) -> int:
    """A measure of the points that a rule puts on it."""
    return len(conductor_rule(winding, Effort(3, outer_radius(winding) / 4, 1))[0])


def outer_radius(winding: Conductor) -> float:
    return max(section.bounds[1] for section in winding.sections)


def breadth(winding: Conductor) -> float:
    """The greatest extent [m] of one of its sections."""
    return max(max(r1 - r0, z1 - z0) for r0, r1, z0, z1 in (s.bounds for s in winding.sections))


def _approach(
    winding: Conductor, curve: Legs | Straights, samples: Array, sources: CoaxialSources
) -> tuple[float, Array]:
    """The least distance [m] of a curve of the winding from the sources, and how far [m] each of
    its pieces travels in their half-plane. `samples` is the number of first looks at each piece."""
    rotation, shift = sources.frame_of(winding.placement or Z_AXIS)

    def seen(piece: Array, part: Array) -> Array:
        return curve.at(piece, part)[0] @ rotation + shift

    piece, start, width = even_panels(samples)
    ends = np.array([half_plane(seen(piece, start + part * width)) for part in (0, 1)])
    travel = np.bincount(piece, np.hypot(*(ends[1] - ends[0])))
    step = math.ceil(len(piece) / 1500) | 1  # odd, so as not to fall in step with the turns
    piece, part, width = piece[::step], (start + width / 2)[::step], width[::step]
    for _ in range(2):  # each time, look eight times as closely about the nearest points
        nearest = np.argsort(sources.gaps(seen(piece, part)))[:4]
        part = (part[nearest, None] + np.outer(width[nearest], np.linspace(-1, 1, 17))).clip(0, 1)
        piece, part, width = piece[nearest].repeat(17), part.ravel(), width[nearest].repeat(17) / 8
    return float(sources.gaps(seen(piece, part)).min()), travel
