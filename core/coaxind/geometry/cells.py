"""The pieces that quadrature works on, as columns of arrays. Points are complex: r + iz."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from ..constants import Array
from .outline import Point
from .rules import gauss
from .section import PolygonSection, RoundSection, Section, SheetSection
from .trapezoids import compact_trapezoids


@dataclass(frozen=True)
class Cells:
    """Trapezoids  centre + x·u + y·(1 + taper·x)·v,  with x and y in −1…1.

    A sheet has v = 0. A round wire has a `radius`; its u spans the filaments that stand for it.
    `weight` is the part of its body's current that a cell carries.
    """

    centre: Array
    u: Array
    v: Array
    taper: Array
    weight: Array
    radius: Array
    bore: Array
    # What follows is derived, and kept because every pair of cells reads it.
    length_u: Array  # half of the longest line along x
    length_v: Array
    radial_u: Array  # the most that such a half changes in r
    radial_v: Array
    centroid: Array
    innermost: Array

    @staticmethod
    def of(
        centre: Array,
        u: Array | complex,
        v: Array | complex,
        taper: Array | float = 0.0,
        weight: Array | float = 1.0,
        radius: Array | float = 0.0,
        bore: Array | float = 0.0,
    ) -> Cells:
        zero = np.zeros(len(centre))
        along, across, slope = zero + 0j + u, zero + 0j + v, zero + taper
        spread, widest = slope * across, across * (1 + np.abs(slope))
        inner = centre.real - along.real - np.abs(across.real) * (1 - slope)
        outer = centre.real + along.real - np.abs(across.real) * (1 + slope)
        return Cells(
            centre,
            along,
            across,
            slope,
            zero + weight,
            zero + radius,
            zero + bore,
            length_u=np.maximum(np.abs(along + spread), np.abs(along - spread)),
            length_v=np.abs(widest),
            radial_u=np.abs(along.real) + np.abs(spread.real),
            radial_v=np.abs(widest.real),
            centroid=centre + along * slope / 3,
            innermost=np.maximum(np.minimum(inner, outer), 0),
        )

    @staticmethod
    def joined(parts: Sequence[Cells]) -> Cells:
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return Cells(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.centre)

    def __getitem__(self, index: Array | slice) -> Cells:
        return Cells(*(column[index] for column in vars(self).values()))

    @property
    def size(self) -> Array:
        """Half of the longest line across it."""
        return np.maximum(self.length_u, self.length_v)

    @property
    def is_sheet(self) -> Array:
        return (self.v == 0) & (self.radius == 0)

    @property
    def measure(self) -> Array:
        """Area, or length for a sheet."""
        flat = np.where(self.v == 0, 2 * self.length_u, 4 * (self.u.conj() * self.v).imag)
        round_area = np.pi * (self.radius - self.bore) * (self.radius + self.bore)
        return np.where(self.radius > 0, round_area, flat)

    @property
    def perimeter(self) -> Array:
        """Of the box around it, which is close enough for a scale."""
        return np.where(self.radius > 0, 8 * self.radius, 4 * (self.length_u + self.length_v))

    def gap_to(self, index: Array, offset: Array) -> Array:
        """At most the distance from the cells `index` to points `offset` from their centres.

        For a round wire it is the distance to its filaments, or 0 for a point inside its rim.
        """
        along = np.where(self.length_u >= self.length_v, self.u, self.v)
        along = along.conj() / np.abs(along)
        u, v = self.u * along, self.v * along * (1 + np.abs(self.taper))
        local = offset * along[index]
        x = np.maximum(np.abs(local.real) - (np.abs(u.real) + np.abs(v.real))[index], 0)
        y = np.maximum(np.abs(local.imag) - (np.abs(u.imag) + np.abs(v.imag))[index], 0)
        gap = np.sqrt(x * x + y * y)
        if self.radius.any():
            gap *= local.real**2 + local.imag**2 >= self.radius[index] ** 2 * (1 - 1e-12)
        return gap

    def corners(self, origin: Array | complex = 0j) -> Array:
        """(4, cells), anticlockwise. A near `origin` keeps the digits of thin cells."""
        middle = self.centre - origin
        start, end = middle - self.u, middle + self.u
        narrow, wide = self.v * (1 - self.taper), self.v * (1 + self.taper)
        return np.array([start - narrow, end - wide, end + wide, start + narrow])

    def bounds(self) -> Array:
        """(4, cells): the least r and z, then the greatest."""
        around = self.centre + self.radius * np.array([[1], [1j], [-1], [-1j]])
        points = np.where(self.radius > 0, around, self.corners())
        r, z = points.real, points.imag
        return np.array([r.min(0), z.min(0), r.max(0), z.max(0)])

    def halves(self) -> Cells:
        """Each cell cut across its longer direction: all first halves, then all second ones."""
        side = np.array([[-0.5], [0.5]])
        along = self.length_u >= self.length_v
        widening = np.where(along, 1 + side * self.taper, 1)
        return Cells.of(
            (self.centre + side * np.where(along, self.u, self.v)).ravel(),
            np.where(along, self.u / 2, self.u + side * self.taper * self.v).ravel(),
            (self.v * np.where(along, widening, 0.5)).ravel(),
            (self.taper / np.where(along, 2 * widening, 1)).ravel(),
            (self.weight * widening / 2).ravel(),
        )

    def mean_rule(self, order: int) -> tuple[Array, Array]:
        """Points and weights, (cells, order²), exact to degree 2·order − 2.

        Points are measured from each cell's centre. They fill a round wire's true section, which
        needs an even order. Order 1 is for cells that are mere points.
        """
        if order == 1:
            return np.zeros((len(self), 1), complex), np.ones((len(self), 1))
        if (wires := self.radius > 0).all():
            points, weights = (np.empty((len(self), order**2), kind) for kind in (complex, float))
        else:
            places, shares = _unit_rule(order)
            points = np.array([self.u, self.v, self.taper * self.v]).T @ places
            weights = np.array([np.ones(len(self)), self.taper]).T @ shares
        if wires.any():
            s, ds = gauss(order // 2)
            outer, inner = self.radius[wires, None] ** 2, self.bore[wires, None] ** 2
            rho = np.sqrt(inner + (outer - inner) * (s + 1) / 2)
            turn = np.exp(1j * np.pi * np.arange(2 * order) / order)
            points[wires] = (rho[:, :, None] * turn).reshape(len(rho), -1)
            weights[wires] = np.repeat(ds, 2 * order) / (2 * order)
        return points, weights


@cache
def _unit_rule(order: int) -> tuple[Array, Array]:
    """x, y and xy at Gauss's points on the square; and their weights times 1 and x."""
    nodes, weights = gauss(order)
    x, y, both = nodes.repeat(order), np.tile(nodes, order), np.outer(weights, weights).ravel()
    return np.array([x, y, x * y], complex), np.array([both, both * x])


def separation(first: Cells, second: Cells) -> tuple[Array, Array]:
    """The widest gap between pairs of flat cells across any of their edges, and its direction.

    The gap is negative where they overlap. The direction points from the first to the second.
    """
    gaps, normals = [], []
    for own, other, sign in ((first, second, 1), (second, first, -1)):
        side = np.where(own.v == 0, 1j * own.u, own.v)  # a sheet's ends are square
        bend = own.taper * own.v
        edges = np.array([bend - own.u, -side, own.u + bend, side])
        inward = edges.conj() * (1j / np.abs(edges))  # mirrored, so that a product projects on it
        # A cell reaches furthest at one end of its longer or shorter base.
        along, across = (other.u * inward).real, np.abs((other.v * inward).real)
        reach = np.abs(along + across * other.taper) + across
        start = other.centre - own.centre + np.array([own.v, -own.u, -own.v, own.u])
        gaps.append(-(start * inward).real - reach)
        normals.append(inward.conj() * -sign)
    all_gaps = np.concatenate(gaps)
    widest = all_gaps.argmax(axis=0) * len(first) + np.arange(len(first))
    return all_gaps.take(widest), np.concatenate(normals).take(widest)


def cells_of(sections: Sequence[Section]) -> tuple[Cells, Array]:
    """The sections' cells in their order, and the section of each.

    A cell's weight is its share of its section.
    """
    kinds: dict[type, dict[int, Any]] = {RoundSection: {}, SheetSection: {}, PolygonSection: {}}
    for n, section in enumerate(sections):
        kinds[type(section)][n] = section
    wires, sheets, polygons = kinds.values()
    parts = []
    if wires or not sections:
        rows = chain.from_iterable((s.r, s.z, s.radius, s.bore) for s in wires.values())
        r, z, radius, bore = np.fromiter(rows, float).reshape(-1, 4).T
        span = 1.1 * radius**2 / (r + np.sqrt(r**2 - radius**2))
        parts.append((Cells.of(r + 1j * z, span, 0, radius=radius, bore=bore), list(wires)))
    if sheets:
        start, end = _complex((s.start, s.end) for s in sheets.values()).reshape(-1, 2).T
        parts.append((Cells.of((start + end) / 2, (end - start) / 2, 0), list(sheets)))
    if polygons:
        parts.append(_polygon_cells(polygons))
    owner = np.concatenate([np.array(part[1], int) for part in parts])
    order = np.argsort(owner, kind="stable")
    return Cells.joined([part[0] for part in parts])[order], owner[order]


def _complex(outlines: Iterable[Iterable[Point]]) -> Array:
    return np.fromiter(chain.from_iterable(chain.from_iterable(outlines)), float).view(complex)


def _polygon_cells(polygons: dict[int, PolygonSection]) -> tuple[Cells, Any]:
    # Most sections are trapezoids already, and skip the cutting.
    quads = {n: s.outline for n, s in polygons.items() if len(s.outline) == 4 and not s.holes}
    corners = _complex(quads.values()).reshape(-1, 4).T
    corners = np.where(_is_one_cell(corners), corners, np.roll(corners, 1, axis=0))
    whole = _is_one_cell(corners)
    owners = np.array(list(quads), int)[whole].tolist()
    pieces = []
    for n in sorted(polygons.keys() - set(owners)):
        cut = compact_trapezoids([polygons[n].outline, *polygons[n].holes])
        pieces += cut
        owners += [n] * len(cut)

    a, b, c, d = np.concatenate([corners[:, whole], _complex(pieces).reshape(-1, 4).T], axis=1)
    u, v = ((b - a) + (c - d)) / 4, ((d - a) + (c - b)) / 4
    area = (u.conj() * v).imag
    kept = area > 1e-15 * np.abs(u) * np.abs(v)  # rounding can flatten the last sliver of a cut
    a, b, c, d, u, v, area, owner = (
        x[kept] for x in (a, b, c, d, u, v, area, np.array(owners, int))
    )
    taper = (np.abs(c - b) - np.abs(d - a)) / (np.abs(c - b) + np.abs(d - a))
    share = area / np.bincount(owner, area)[owner]
    return Cells.of((a + b + c + d) / 4, u, v, taper, share), owner


def _is_one_cell(corners: Array) -> Array:
    """Whether the bases are parallel, and the shear mild enough that halving makes stubby cells."""
    a, b, c, d = corners
    turn = (d - a).conj() * (c - b)
    u, v = (b - a) + (c - d), (d - a) + (c - b)
    shorter, longer = np.minimum(np.abs(u), np.abs(v)), np.maximum(np.abs(u), np.abs(v))
    stubby = ((u.conj() * v).imag > 0.1 * shorter * longer) | (shorter < 0.02 * longer)
    return (np.abs(turn.imag) <= 1e-12 * turn.real) & stubby
