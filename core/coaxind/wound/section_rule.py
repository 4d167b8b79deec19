"""Gauss points in a section, as many as a field that comes from a given distance needs."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..geometry.rules import gauss
from ..geometry.section import RoundSection, Section, SheetSection
from ..parts.conductor import Conductor


@dataclass(frozen=True)
class Effort:
    """How finely to integrate. Each `level` has more points in every direction than the last.

    digits: wanted of the result. gap [m]: from the points to the nearest source of the field.
    """

    digits: float
    gap: float
    level: int = 0

    @property
    def decay(self) -> float:
        """The logarithm of the factor by which the rules' errors should fall."""
        return self.digits * math.log(10) * 0.7 * 1.4**self.level

    def order(self, length: float, least_gap: float = 0.0) -> int:
        """Of a Gauss rule along `length` [m]: each point gains the square of Bernstein's radius."""
        gain = 2 * math.asinh(2 * max(self.gap, least_gap) / max(length, 1e-300))
        return math.ceil(self.decay / gain) + self.level


def conductor_rule(conductor: Conductor, effort: Effort) -> tuple[Array, Array, Array]:
    """r and z [m] of points in its sections, and the signed turns that each stands for."""
    pairs = zip(conductor.sections, conductor.section_turns, strict=True)
    rules = [section_rule(section, effort) * [[1], [1], [n]] for section, n in pairs if n]
    r, z, turns = np.concatenate(rules, axis=1)
    return r, z, turns


def section_rule(section: Section, effort: Effort) -> Array:
    """(3, points): r, z [m], and weights that sum to 1."""
    if isinstance(section, RoundSection):
        return _disc(section, effort)
    r0, r1, z0, z1 = section.bounds
    # A source that touches the section acts on a whole circle of it as one that is farther off.
    least_gap = max(r1 - r0, z1 - z0) / 4
    if isinstance(section, SheetSection):
        nodes, weights = gauss(effort.order(section.length, least_gap))
        start, end = np.array(section.start)[:, None], np.array(section.end)[:, None]
        return np.vstack([start + (end - start) * (nodes + 1) / 2, weights])
    pieces = [_trapezoid(corners, effort, least_gap) for corners in section.trapezoids()]
    rule = np.concatenate(pieces, axis=1)
    rule[2] /= rule[2].sum()
    return rule


def _trapezoid(corners: Array, effort: Effort, least_gap: float) -> Array:
    low, low_out, high_out, high = corners
    across = max(math.dist(low, low_out), math.dist(high, high_out))
    heights = high[1] - low[1], high_out[1] - low_out[1]
    tapers = not math.isclose(*heights)
    u, u_weights = gauss(effort.order(across, least_gap) + tapers)
    v, v_weights = gauss(effort.order(max(heights), least_gap))
    u, v = (u[:, None] + 1) / 2, (v + 1) / 2
    width, height = low_out[0] - low[0], heights[0] + u * (heights[1] - heights[0])
    z = low[1] + u * (low_out[1] - low[1]) + v * height
    weights = width * height * np.outer(u_weights, v_weights)
    return np.array(np.broadcast_arrays(low[0] + u * width, z, weights)).reshape(3, -1)


def _disc(wire: RoundSection, effort: Effort) -> Array:
    """Circles about the centre. A field from outside is nearly harmonic, so few are needed."""
    gain = math.log(max(2.0, 1 + effort.gap / wire.radius))
    count = max(3, math.ceil(effort.decay / gain)) + effort.level
    nodes, weights = gauss((3 + effort.level) // 2)
    radii = np.sqrt(wire.bore**2 + (wire.radius**2 - wire.bore**2) * (nodes + 1) / 2)
    points = np.outer(radii, np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)).ravel()
    return np.array([wire.r + points.real, wire.z + points.imag, weights.repeat(count) / count])
