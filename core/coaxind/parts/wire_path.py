"""The wire of a helix, a flat spiral or a cone: its centre line, its section and its leads."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite, not_negative, positive, real_numbers, whole_number
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.outline import LARGEST_COORDINATE, Point
from ..geometry.overlap import overlapping
from ..geometry.section import Section
from .placement import Vector, checked_vector

MOST_TURNS = 10_000
STRAIGHT = 1e-4
"""A leg of fewer turns is taken as its chord, from which it strays by under 1e-4 of its length."""
Lead = tuple[Vector, ...]


@dataclass(frozen=True, init=False)
class WirePath:
    """A wire that winds about the z axis. `Conductor.helix` makes the usual ones.

    Args:
        points: the corners (r, z) [m] of the centre line, from its start to its end.
        turns: along each leg between two corners, on which r and z change evenly with the angle.
            A leg of 0 turns is a straight step, as from one layer to the next.
        wire_radius: [m], of a round wire.
        bore: the radius [m] of the hole in a hollow wire.
        wire_size: (radial, axial) sides [m] of a rectangular wire, in place of `wire_radius`.
        clockwise: the wire runs clockwise from its start to its end, seen from +z.
        start_angle: [rad] of the start, anticlockwise from +x.
        leads: two lists of points (x, y, z) [m], joined by straight wire. The first leads away
            from the start and the second from the end. Either may be empty.

    Raises:
        CoaxindError: a value is out of range, or the wire crosses the axis or its next turn.

    >>> len(WirePath([(0.02, 0), (0.02, 0.03), (0.03, 0.04)], [10, 3], 0.001).sections)
    13
    """

    points: tuple[Point, ...]
    turns: tuple[float, ...]
    wire_radius: float | None
    bore: float
    wire_size: tuple[float, float] | None
    clockwise: bool
    start_angle: float
    leads: tuple[Lead, Lead]

    def __init__(
        self,
        points: Iterable[ArrayLike],
        turns: ArrayLike,
        wire_radius: float | None = None,
        *,
        bore: float = 0.0,
        wire_size: ArrayLike | None = None,
        clockwise: bool = False,
        start_angle: float = 0.0,
        leads: Iterable[Iterable[ArrayLike]] = ((), ()),
    ) -> None:
        if (wire_radius is None) == (wire_size is None):
            raise CoaxindError("Give wire_radius for a round wire, or wire_size for a flat one.")
        corners = tuple(_pair(each, "A point (r, z)") for each in _listed(points, "The points"))
        vars(self).update(
            points=corners,
            turns=_checked_turns(turns, len(corners) - 1),
            wire_radius=None if wire_radius is None else positive(wire_radius, "The wire's radius"),
            bore=not_negative(bore, "The bore"),
            wire_size=None if wire_size is None else _pair(wire_size, "The wire's size"),
            clockwise=bool(clockwise),
            start_angle=finite(start_angle, "The start angle"),
            leads=_checked_leads(leads),
        )
        if 2 * self.bore >= positive(min(self.sides), "Each side of the wire"):
            raise CoaxindError(f"The bore {self.bore:g} m leaves no wire. Give the hole's radius.")
        if (least := min(r for r, _ in corners)) < self.sides[0] / 2:
            raise CoaxindError(
                f"A wire {self.sides[0]:g} m wide at r = {least:g} m crosses the axis. Move it "
                "outward or make it thinner."
            )
        self._check_pitch()

    @property
    def total_turns(self) -> float:
        return math.fsum(self.turns)

    @property
    def sides(self) -> tuple[float, float]:
        """The wire's radial and axial extent [m]."""
        return self.wire_size or (2 * (self.wire_radius or 0.0),) * 2

    @cached_property
    def shares(self) -> tuple[float, ...]:
        """The turns that each of `sections` stands for. The outer two take up the fraction."""
        total = self.total_turns
        count = max(1, math.floor(total + 0.6))  # keeps the outer shares nearest to one turn
        outer = 1 + (total - count) / 2
        return (total,) if count == 1 else (outer, *(1.0,) * (count - 2), outer)

    @cached_property
    def ring_centres(self) -> tuple[Point, ...]:
        """(r, z) where one half-plane cuts the wire. Being a real cut, its rings do not overlap."""
        count = len(self.shares)
        r, z = self.at(np.arange(count) + (self.total_turns - count + 1) / 2)
        return tuple(zip(r.tolist(), z.tolist(), strict=True))

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """The coaxial turns that stand for the wire."""
        return tuple(self.section_at(r, z) for r, z in self.ring_centres)

    def section_at(self, r: float, z: float) -> Section:
        """The wire's section, centred on (r, z)."""
        if self.wire_radius:
            return Section.circle(r, z, self.wire_radius, self.bore)
        across, along = (side / 2 for side in self.sides)
        whole = Section.rectangle(r - across, r + across, z - along, z + along)
        if not self.bore:
            return whole
        return Section.polygon(
            whole.outline, [Section.circle(r, z, self.bore).to_polygon(16).outline]
        )

    def at(self, turns: Array) -> tuple[Array, Array]:
        """r and z [m] of the centre line, `turns` from its start."""
        each, corners = np.array(self.turns), np.array(self.points)
        legs = np.flatnonzero(each)
        ends = np.cumsum(each)[legs]
        which = np.searchsorted(ends, turns).clip(max=len(legs) - 1)
        leg = legs[which]
        part = (turns - (ends[which] - each[leg])) / each[leg]
        r, z = corners[leg].T + part * (corners[leg + 1] - corners[leg]).T
        return r, z

    @property
    def angles(self) -> Array:
        """The angle [rad] of each of `points`, counted on through every turn."""
        turned = 2 * np.pi * np.append(0, np.cumsum(self.turns))
        return self.start_angle + (-turned if self.clockwise else turned)

    @property
    def straights(self) -> Array:
        """The ends (n, 2, 3) of the leads' pieces and of the steps, in the wire's direction."""
        (r, z), angles = np.array(self.points).T, self.angles
        corners = np.column_stack([r * np.cos(angles), r * np.sin(angles), z])
        chains: list[Any] = [[*self.leads[0][::-1], corners[0]], [corners[-1], *self.leads[1]]]
        chains += [corners[n : n + 2] for n, turns in enumerate(self.turns) if turns < STRAIGHT]
        pairs = [chain[n : n + 2] for chain in chains for n in range(len(chain) - 1)]
        ends = np.array(pairs, float).reshape(-1, 2, 3)
        return ends[np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > 1e-6 * min(self.sides)]

    @cached_property
    def length(self) -> float:
        """Of the centre line [m], with the leads."""
        corners, angle = np.array(self.points), 2 * np.pi * np.array(self.turns)
        step = np.diff(corners, axis=0)
        nodes, weights = np.polynomial.legendre.leggauss(16)
        r = corners[:-1, :1] + step[:, :1] * (nodes + 1) / 2
        legs = np.hypot(r * angle[:, None], np.hypot(*step.T)[:, None]) @ weights / 2
        straight = np.linalg.norm(np.diff(self.straights, axis=1), axis=2)
        return float(legs[np.array(self.turns) >= STRAIGHT].sum() + straight.sum())

    def moved(self, dz: float) -> WirePath:
        """The same wire, `dz` [m] further along its axis."""
        return self.turned(0.0, finite(dz, "The shift"))

    def turned(self, angle: float, dz: float = 0.0, *, over: bool = False) -> WirePath:
        """The wire turned `over` about x if asked, then by `angle` [rad] about z, then moved."""
        sign, cos, sin = -1 if over else 1, math.cos(angle), math.sin(angle)
        leads: Any = [
            [
                (x * cos - sign * y * sin, x * sin + sign * y * cos, sign * z + dz)
                for x, y, z in lead
            ]
            for lead in self.leads
        ]
        return replace(
            self,
            points=tuple((r, sign * z + dz) for r, z in self.points),
            clockwise=self.clockwise != over,
            start_angle=sign * self.start_angle + angle,
            leads=leads,
        )

    def _check_pitch(self) -> None:
        if (total := self.total_turns) <= 1 + 1e-9:
            return
        at = np.linspace(1e-10, total - 1 - 1e-10, 2 * math.ceil(total))
        step = np.abs(np.subtract(self.at(at + 1), self.at(at)))
        room = np.linalg.norm(step.T / self.sides, 2 if self.wire_radius else np.inf, axis=1)
        if room.min() < 0.995:  # turns that were drawn touching may be measured a little closer
            raise CoaxindError(
                f"Its turns overlap: they lie {np.hypot(*step[:, room.argmin()]):g} m apart, and "
                f"the wire measures {self.sides[0]:g} m by {self.sides[1]:g} m. Give fewer turns, "
                "more room, more layers or a thinner wire."
            )
        if len(self.turns) > 1 and len(pairs := overlapping(self.sections, graze=0.01)):
            r, z = self.ring_centres[pairs[0, 0]]
            raise CoaxindError(
                f"Its layers overlap near r = {r:g}, z = {z:g} m. Put them at least the wire's "
                "thickness apart."
            )


def layered(
    start: ArrayLike, end: ArrayLike, turns: float, layers: int, layer_pitch: float
) -> tuple[list[Point], list[float]]:
    """Corners and turns of `layers` that run to and fro, each `layer_pitch` beyond the last.

    Layers stack at right angles to the first one: outward, or along +z where it is flat.
    """
    first, last = np.array(_pair(start, "The start (r, z)")), np.array(_pair(end, "The end (r, z)"))
    layers = whole_number(layers, "The number of layers", 1, 200)
    across, along = last - first
    normal = np.array([abs(along), -across * np.sign(along)] if along else [0.0, 1.0])
    step = normal / np.hypot(*normal) * positive(layer_pitch, "The layer pitch")
    ends = [(first, last)[:: -1 if n % 2 else 1] + n * step for n in range(layers)]
    corners = [(r, z) for r, z in np.concatenate(ends).tolist()]
    return corners, ([turns / layers, 0.0] * layers)[:-1]


def _listed(given: Any, what: str) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise CoaxindError(f"{what} must be a list, not {given!r:.60}.")
    return list(given)


def _pair(given: Any, what: str) -> Point:
    numbers = real_numbers(given, what).tolist()
    if len(numbers) != 2 or max(map(abs, numbers)) >= LARGEST_COORDINATE:
        raise CoaxindError(f"{what} must be two numbers, in metres, not {given!r:.60}.")
    return numbers[0], numbers[1]


def _checked_turns(turns: Any, legs: int) -> tuple[float, ...]:
    each = real_numbers(turns, "The turns")
    if len(each) != legs or each.min() < 0:
        raise CoaxindError(
            f"{legs + 1} points need {legs} numbers of turns, none negative, not {turns!r:.60}."
        )
    if not STRAIGHT <= each.max() <= MOST_TURNS or not 0.01 <= each.sum() <= MOST_TURNS * (
        1 + 1e-12
    ):
        raise CoaxindError(
            f"A helix has from 0.01 to {MOST_TURNS:,} turns, not {sum(each.tolist()):g}. Give a "
            "winding of more turns as one Section.rectangle."
        )
    return tuple(each.tolist())


def _checked_leads(leads: Any) -> tuple[Lead, Lead]:
    both = [_listed(lead, "Each lead") for lead in _listed(leads, "The leads")]
    if len(both) != 2 or max(map(len, both)) > 1000:
        raise CoaxindError(
            "Give two leads, from the start and from the end, each a list of up to 1,000 points "
            "(x, y, z). Either may be empty."
        )
    first, second = (tuple(checked_vector(p, "A lead's point") for p in lead) for lead in both)
    return first, second
