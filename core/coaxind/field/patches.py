"""Conductors cut into patches: trapezoids, round wires and sheets, held as arrays.

A point is the complex number r + iz. Each patch has an origin, and all else is measured from it,
so that a thin wire on a large ring keeps its digits.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..geometry.outline import is_small_convex
from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ..geometry.trapezoids import compact_trapezoids
from ..parts.axes import on_z_axis
from ..parts.conductor import Conductor


@dataclass(frozen=True)
class Patches:
    """One row a patch, in the order of the conductors."""

    owner: Array  # the index of its conductor
    turns: Array  # its share of that conductor's signed turns
    origin: Array
    corners: Array  # (n, 4), anticlockwise; of the enclosing square, for a round wire
    radius: Array  # 0 unless round
    bore: Array
    sheet: Array  # whether it is one
    size: Array  # its area, or a sheet's length
    perimeter: Array  # of its bounds, which is close enough for a scale
    maps: Array  # (3, 4, n): r, z and the density over |s|, |t| ≤ 1, as factors of 1, s, t and st
    extents: Array  # (4, 2, n), along s and t: half length, change of r, taper, change of z
    along: Array  # the direction of its longest side
    box: Array  # (n, 2): the centre and the half sides of its bounds, in the frame of `along`
    # A round wire's box is its centre alone, and its extents are those of its filaments.

    def __len__(self) -> int:
        return len(self.owner)

    def gap(self, index: Array, offset: Array) -> Array:
        """A lower bound of the distance to the points `offset` from the patches' origins."""
        local = offset * self.along[index].conj() - self.box[index, 0]
        half = self.box[index, 1]
        x, y = np.abs(local.real) - half.real, np.abs(local.imag) - half.imag
        return np.sqrt(np.maximum(x, 0) ** 2 + np.maximum(y, 0) ** 2)


def listed_conductors(given: Iterable[Conductor]) -> list[Conductor]:
    listed = list(given) if isinstance(given, Iterable) else [given]
    for item in listed:
        if not isinstance(item, Conductor):
            raise CoaxindError(
                f"Give a list of Conductors, such as model.conductors, not {item!r:.60}."
            )
    return listed


def patches_of(conductors: Sequence[Conductor]) -> Patches:
    rows = []
    section_turns: list[float] = []
    for owner, conductor in enumerate(on_z_axis(conductors, "The coaxial method")):
        for section, turns in zip(conductor.sections, conductor.section_turns, strict=True):
            if turns:
                rows += [(owner, len(section_turns), *piece) for piece in _pieces(section)]
                section_turns.append(turns)
    table = np.array(rows, dtype=complex).reshape(-1, 10)
    corners = table[:, 6:]
    area = (np.conj(corners[:, 2] - corners[:, 0]) * (corners[:, 3] - corners[:, 1])).imag / 2
    kept = (area > 0) | (table[:, 2].real > 0)  # rounding can flatten a needle of a polygon
    table, corners, area = table[kept], corners[kept], area[kept]
    owner_of, section_of, sheet, radius, bore = table[:, :5].real.T
    section_of, sheet = section_of.astype(int), sheet > 0
    size = np.where(radius > 0, np.pi * (radius - bore) * (radius + bore), area)
    size = np.where(sheet, np.abs(corners[:, 1]), size)
    share = size / np.bincount(section_of, size)[section_of]
    along, box = _boxes(corners)
    return Patches(
        owner_of.astype(int),
        np.array(section_turns)[section_of] * share,
        table[:, 5],
        corners,
        radius,
        bore,
        sheet,
        size,
        4 * (box[:, 1].real + box[:, 1].imag),
        *_maps_and_extents(corners, table[:, 5].real, radius, sheet),
        along,
        np.where(radius[:, None] > 0, 0, box),
    )


def _pieces(section: Section) -> list[tuple[complex, ...]]:
    """Rows of: is it a sheet, radius, bore, origin and four corners."""
    if isinstance(section, RoundSection):
        square = (section.radius * corner for corner in (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j))
        return [(0, section.radius, section.bore, complex(*section.centroid), *square)]
    if isinstance(section, SheetSection):
        start = complex(*section.start)
        span = complex(*section.end) - start
        return [(1, 0, 0, start, 0, span, span, 0)]
    assert isinstance(section, PolygonSection)
    r0, z0 = section.outline[0]
    if not section.holes and is_small_convex(section.outline):
        pieces = [(*section.outline, section.outline[-1])[:4]]
    else:
        pieces = list(compact_trapezoids([section.outline, *section.holes]))
    return [
        (0, 0, 0, complex(r0, z0), *(complex(r - r0, z - z0) for r, z in piece)) for piece in pieces
    ]


def _maps_and_extents(corners: Array, r: Array, wire: Array, sheet: Array) -> tuple[Array, Array]:
    signs = np.array([[1, 1, 1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1], [1, -1, 1, -1]])
    terms = (signs[:, None] * corners).sum(axis=2) / 4
    centre, u, v, twist = terms
    area = np.where(sheet, 1, (u.conj() * v).imag)
    density = np.stack([area, (u.conj() * twist).imag, (twist.conj() * v).imag, 0 * area]) / area
    r = r + centre.real
    core = 1.1 * wire**2 / (r + np.sqrt(r * r - wire**2))
    halves = np.where(wire > 0, core, terms[1:3])
    extents = [
        np.abs(halves) + np.abs(twist) + 1e-25,
        (np.abs(halves.real) + np.abs(twist.real)) / (2 * r),
        np.abs(density[1:3]) / 2,
        (np.abs(halves.imag) + np.abs(twist.imag)) / 2,
    ]
    return np.stack([terms.real, terms.imag, density]), np.array(extents, np.float32)


def _boxes(corners: Array) -> tuple[Array, Array]:
    sides = np.roll(corners, -1, axis=1) - corners
    longest = sides[np.arange(len(sides)), np.abs(sides).argmax(axis=1)]
    along = longest / np.abs(longest)
    local = corners * along[:, None].conj()
    low = local.real.min(axis=1) + 1j * local.imag.min(axis=1)
    high = local.real.max(axis=1) + 1j * local.imag.max(axis=1)
    return along, np.stack([high + low, high - low], axis=1) / 2
