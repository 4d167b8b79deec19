"""The centre line of a wire as winding legs and straight pieces, and as elements of current."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..geometry.rules import gauss
from ..parts.wire_path import STRAIGHT, WirePath


@dataclass(frozen=True)
class Legs:
    """Stretches of wire on which r and z change evenly with the angle, which always increases.

    angle [rad], r, z [m]: (legs, 2), at the two ends.
    """

    angle: Array
    r: Array
    z: Array

    def __len__(self) -> int:
        return len(self.angle)

    @property
    def span(self) -> Array:
        """The angle [rad] that each turns through."""
        return self.angle[:, 1] - self.angle[:, 0]

    @property
    def slopes(self) -> tuple[Array, Array]:
        """dr and dz [m] for each radian."""
        return np.diff(self.r)[:, 0] / self.span, np.diff(self.z)[:, 0] / self.span

    @property
    def steepness(self) -> float:
        """The mean of sin² of the angle between the wire and a circle about the axis."""
        rise = np.hypot(*self.slopes)
        speed = np.hypot(rise, self.r.mean(axis=1))
        return float(np.average((rise / speed) ** 2, weights=speed * self.span))

    def at(self, leg: Array, part: Array) -> tuple[Array, Array]:
        """Points (..., 3) at `part` of the way along each `leg`, and their derivatives by it."""
        (angle, turn), (r, dr), (z, dz) = (
            (ends[leg, 0] + part * (step := ends[leg, 1] - ends[leg, 0]), step + 0 * part)
            for ends in (self.angle, self.r, self.z)
        )
        cos, sin, around = np.cos(angle), np.sin(angle), r * turn
        tangent = [dr * cos - around * sin, dr * sin + around * cos, dz]
        return np.stack([r * cos, r * sin, z], axis=-1), np.stack(tangent, axis=-1)


@dataclass(frozen=True)
class Straights:
    """Straight pieces of wire. ends [m]: (pieces, 2, 3), in the direction of the current."""

    ends: Array

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def steps(self) -> Array:
        return self.ends[:, 1] - self.ends[:, 0]

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(self.steps, axis=1)

    def at(self, piece: Array, part: Array) -> tuple[Array, Array]:
        """As `Legs.at`."""
        step = self.steps[piece]
        points = self.ends[piece, 0] + part[..., None] * step
        return points, np.broadcast_to(step, points.shape)


def curves_of(path: WirePath) -> tuple[Legs, Straights]:
    """The wire in its own frame, in the direction of an anticlockwise current."""
    leg = np.flatnonzero(np.array(path.turns) >= STRAIGHT)
    corners = np.column_stack([leg + 1, leg] if path.clockwise else [leg, leg + 1])
    r, z = np.array(path.points).T
    ends = path.straights[:, ::-1] if path.clockwise else path.straights
    return Legs(path.angles[corners], r[corners], z[corners]), Straights(ends)


def even_panels(counts: Array) -> tuple[Array, Array, Array]:
    """Each piece of a curve in so many equal panels: the piece, start and width of every panel."""
    counts = np.maximum(np.ceil(counts), 1).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
    return piece, number / counts[piece], 1 / counts[piece]


def elements(
    curve: Legs | Straights, panels: tuple[Array, Array, Array], order: int
) -> tuple[Array, Array]:
    """Gauss points (n, 3) [m] on the panels, and the stretch of wire dl (n, 3) at each."""
    piece, start, width = (each[:, None] for each in panels)
    nodes, weights = gauss(order)
    points, tangents = curve.at(piece, start + width * (nodes + 1) / 2)
    return points.reshape(-1, 3), (tangents * (width * weights)[..., None]).reshape(-1, 3)


def circles(r: Array, z: Array, turns: Array, count: int) -> tuple[Array, Array]:
    """Points and turns · dl of coaxial circles, by the trapezoidal rule with `count` angles."""
    angle = (np.arange(count) + 0.5) * 2 * np.pi / count
    x, y = np.outer(r, np.cos(angle)).ravel(), np.outer(r, np.sin(angle)).ravel()
    weight = np.repeat(turns * 2 * np.pi / count, count)
    points = np.column_stack([x, y, np.repeat(z, count)])
    return points, np.column_stack([-y * weight, x * weight, 0 * weight])
