"""The way of one set of bodies past another: where they would touch, and how fast things change."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ...constants import Array
from ...errors import CoaxindError
from ...geometry.overlap import overlapping
from ...geometry.section import RoundSection, Section, SheetSection
from ...parts.core import Core
from ...parts.parts import Body

MOST_CORNERS = 120
FAR = 3.0
"""This many of their sizes apart, bodies see each other's field as nearly uniform."""


class Travel:
    """`moving` shifts by s = weights · (the free bodies' positions) against `other`.

    contacts: the lowest and highest s [m] before they touch. colliding: the two names at each.
    ends: the range of s that `stops` and the contacts leave, less a hair's breadth at a contact.
    size [m]: of the smaller set.
    """

    def __init__(
        self,
        moving: Sequence[Body],
        other: Sequence[Body],
        weights: Array,
        stops: tuple[float, float],
    ) -> None:
        self.moving, self.other, self.weights = tuple(moving), tuple(other), weights
        self.size = min(_size(moving), _size(other))
        self.contacts, self.colliding = _contacts(moving, other, self.size)
        iron = any(isinstance(body, Core) for body in (*moving, *other))
        hair = self.size * (1e-5 if iron else 1e-4)
        low, high = self.contacts[0] + hair, self.contacts[1] - hair
        if low >= high:
            (mover, below), (_, above) = self.colliding
            raise CoaxindError(
                f'"{mover}" has no room to move between "{below}" and "{above}". Give it some, or '
                "free them in one list, which fixes them together."
            )
        least = 100 * hair * (stops[1] - stops[0] < 100 * hair)  # for stops that hold it fast
        self.ends = max(low, stops[0] - least), min(high, stops[1] + least)
        self._stopped = stops[0] >= self.contacts[0] - hair, stops[1] <= self.contacts[1] + hair
        # Continued to complex s, a coupling is singular where two corners would meet. An air gap
        # in iron also has a pole just past contact.
        own, theirs = outline_points(moving), outline_points(other)
        along = (theirs.imag - own.imag[:, None]).ravel()
        aside = np.maximum(np.abs(theirs.real - own.real[:, None]).ravel(), self.size * 0.03)
        touching = [contact for contact in self.contacts if math.isfinite(contact)]
        near = [self.size * (0.002 if iron else 0.03)] * len(touching)
        self._poles = np.append(along + 1j * aside, np.add(touching, np.multiply(1j, near)))
        reach = FAR * self.size
        self.near = float(along.min() - reach), float(along.max() + reach)

    def scale(self, shift: float) -> float:
        """The distance [m] over which the couplings may change altogether."""
        return float(np.abs(self._poles - shift).min())

    def nearest_pole(self, low: float, high: float) -> complex:
        return complex(self._poles[np.abs(self._poles - self._poles.real.clip(low, high)).argmin()])

    def marched(self, start: float, scales: float) -> tuple[float, float]:
        """The shift that many `scale`s on, up or down, or else the end; and the scales covered."""
        sign, done = math.copysign(1, scales), 0.0
        end = self.ends[sign > 0]
        while done < abs(scales):
            step, scale = min(0.25, abs(scales) - done), self.scale(start)
            if step * scale >= abs(end - start):
                return end, done + abs(end - start) / scale
            start, done = start + sign * step * scale, done + step
        return start, done

    @property
    def start(self) -> float:
        return min(max(0.0, self.ends[0]), self.ends[1])

    def first_range(self, scales: float) -> tuple[float, float]:
        """About that many `scale`s round the start. A way that ends in a collision is unlikely."""
        rooms = [self.marched(self.start, sign * 1.5 * scales)[1] for sign in (-1, 1)]
        if sum(rooms) < 1.4 * scales and all(self._stopped):
            return self.ends
        down, up = (
            min(room, 0.1) if math.isfinite(contact) and not stopped and room < scales else room
            for room, stopped, contact in zip(rooms, self._stopped, self.contacts, strict=True)
        )
        down = min(down, max(scales / 2, scales - up))
        return self.marched(self.start, -down - 1e-9)[0], self.marched(self.start, scales - down)[0]

    def stations(self, spacing: float) -> list[float]:
        """Shifts `spacing` scales apart, over all the way on which the bodies are near."""
        # Closer than this the couplings change no more than in the last step toward it.
        gap = 0.02 * self.size
        low = min(max(self.ends[0], self.contacts[0] + gap, self.near[0]), self.start)
        high = max(min(self.ends[1], self.contacts[1] - gap, self.near[1]), self.start)
        found = [self.start]
        for sign, end in ((-1, low), (1, high)):
            shift = self.start
            while sign * (end - shift) > 0.2 * spacing * self.scale(shift):
                shift = min(max(self.marched(shift, sign * spacing)[0], low), high)
                found.append(shift)
        return sorted(found)


def outline_points(bodies: Sequence[Body]) -> Array:
    """Corners r + iz; and points along the outlines of bodies whose currents vary along them."""
    found = []
    for body in bodies:
        eddies = body.resistivity if isinstance(body, Core) else body.solid
        for section in body.sections:
            inner, outer, low, high = section.bounds
            size = max(outer - inner, high - low)
            shape = section.to_shapely().simplify(0.05 * (min(outer - inner, high - low) or size))
            shape = shape.segmentize(min(size, outer) / 4) if eddies else shape
            found.append(shapely.get_coordinates(shape) @ [1, 1j])
    points = np.unique(np.concatenate(found))
    points = points[points.real > 1e-9 * points.real.max()]
    points = points[np.argsort(points.imag, kind="stable")]
    return points[np.unique(np.linspace(0, len(points) - 1, MOST_CORNERS).round().astype(int))]


def shape_of(bodies: Sequence[Body]) -> shapely.Geometry:
    return shapely.GeometryCollection([s.to_shapely() for body in bodies for s in body.sections])


def _size(bodies: Sequence[Body]) -> float:
    """The larger extent of their sections together, but not past their diameter."""
    inner, low, outer, high = shape_of(bodies).bounds
    return float(min(max(outer - inner, high - low), 2 * outer))


def _contacts(
    moving: Sequence[Body], other: Sequence[Body], size: float
) -> tuple[tuple[float, float], list[tuple[str, str]]]:
    """The lowest and highest shift [m] before the sets touch, and the two names at each."""
    sections = [[s for body in bodies for s in body.sections] for bodies in (moving, other)]
    names = [[body.name for body in bodies for _ in body.sections] for bodies in (moving, other)]
    for i, j in overlapping(sections[0], sections[1])[:1].tolist():
        raise CoaxindError(
            f'"{names[0][i]}" overlaps "{names[1][j]}" at the start, so it cannot move against it. '
            "Part them, or free them in one list, which fixes them together."
        )
    pieces = [[_trapezoids(section) for section in each] for each in sections]
    own, theirs = (np.concatenate(each) for each in pieces)
    owners = [np.repeat(n, list(map(len, each))) for n, each in zip(names, pieces, strict=True)]
    gaps, colliding = [math.inf, math.inf], [("", ""), ("", "")]
    for block in np.array_split(np.arange(len(own)), 1 + len(own) * len(theirs) // 1_000_000):
        inner = np.maximum(own[block, None, 0, 0], theirs[:, 0, 0])
        outer = np.minimum(own[block, None, 1, 0], theirs[:, 1, 0])
        # Faces that slide on each other do not collide, but a thin cylinder can strike a face.
        apart = np.minimum(
            own[block, None, 1, 0] - theirs[:, 0, 0], theirs[:, 1, 0] - own[block, None, 0, 0]
        )
        level = (own[block, None, 0, 0] == own[block, None, 1, 0]) & (
            theirs[:, 0, 0] == theirs[:, 1, 0]
        )
        i, j = np.nonzero((apart > 1e-9 * size) | (level & (apart >= -1e-9 * size)))
        radii = np.array([inner[i, j], outer[i, j]])
        a_low, a_high = _heights(own[block[i]], radii)
        b_low, b_high = _heights(theirs[j], radii)
        above = (b_low + b_high - a_low - a_high).sum(axis=0) > 0
        for side, gap in enumerate([(a_low - b_high).min(axis=0), (b_low - a_high).min(axis=0)]):
            gap = np.where(above == bool(side), gap.clip(0), math.inf)
            if gap.min(initial=math.inf) < gaps[side]:
                k = gap.argmin()
                gaps[side] = float(gap[k])
                colliding[side] = str(owners[0][block[i[k]]]), str(owners[1][j[k]])
    return (-gaps[0], gaps[1]), colliding


def _trapezoids(section: Section) -> Array:
    if isinstance(section, SheetSection) and section.start[0] == section.end[0]:
        r, _, low, high = section.bounds
        return np.array([[(r, low), (r, low), (r, high), (r, high)]])
    corners = section.trapezoids()
    if isinstance(section, RoundSection):  # its polygon stands out a little, to keep the area
        centre = np.array(section.centroid)
        corners = (
            centre + (corners - centre) * section.radius / np.hypot(*(corners - centre).T).max()
        )
    return corners


def _heights(corners: Array, radii: Array) -> tuple[Array, Array]:
    """The z of the lower and of the upper edge of each trapezoid, at `radii` (2, trapezoids)."""
    width = corners[:, 1, 0] - corners[:, 0, 0]
    along = (radii - corners[:, 0, 0]) / np.where(width > 0, width, 1)
    z = corners[:, :, 1].T
    return z[0] + along * (z[1] - z[0]), z[3] + along * (z[2] - z[3])
