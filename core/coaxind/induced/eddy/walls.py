"""Solid sheets that have a thickness, as polygons.

A line would have neither a skin nor the loss of a field along it, however thin the sheet.
"""

from __future__ import annotations

from collections.abc import Iterable

import shapely

from ...geometry.section import Section, SheetSection

THINNEST = 1e-6
"""A sheet thinner than this part of its length stays a line: no mesh could hold its wall."""
SHARPEST = -0.5
"""The cosine of the sharpest turn that is mitred. Beyond it the two sheets simply overlap."""


class Walls:
    """Where two of `sections` meet end to end they are mitred, so that they touch and keep their
    areas, whether or not they belong to one body.
    """

    def __init__(self, sections: Iterable[Section]) -> None:
        sheets = [each for each in sections if _is_wall(each) and isinstance(each, SheetSection)]
        self._grain = 1e-9 * max((each.bounds[1] + each.length for each in sheets), default=1.0)
        self._ends: dict[tuple[int, int], list[tuple[complex, complex, float]]] = {}
        for sheet in sheets:
            for end, other in (_ends(sheet), _ends(sheet)[::-1]):
                room = sheet.length / (sheet.thickness or 0.0)
                entry = end, (other - end) / sheet.length, room
                self._ends.setdefault(self._key(end), []).append(entry)

    def of(self, sections: tuple[Section, ...]) -> tuple[Section, ...]:
        """One body's sections, with its walls joined into polygons."""
        walls = [self._polygon(s) for s in sections if _is_wall(s) and isinstance(s, SheetSection)]
        if not walls:
            return sections
        whole = shapely.union_all(walls)
        if whole.bounds[0] < 0:
            whole = whole.intersection(shapely.box(0, *whole.bounds[1:]))
        polygons = [
            Section.polygon(part.exterior.coords, [hole.coords for hole in part.interiors])
            for part in shapely.get_parts(whole)
            if part.area
        ]
        return (*(each for each in sections if not _is_wall(each)), *polygons)

    def _polygon(self, sheet: SheetSection) -> shapely.Polygon:
        start, end = _ends(sheet)
        left, half, corners = 1j * (end - start) / sheet.length, (sheet.thickness or 0.0) / 2, []
        for point, sign in ((start, 1), (end, -1)):
            point, across = self._joint(point) or (point, left)
            across *= sign * half * (1 if (across * left.conjugate()).real > 0 else -1)
            corners += [point + across, point - across]
        return shapely.Polygon([(corner.real, corner.imag) for corner in corners])

    def _joint(self, point: complex) -> tuple[complex, complex] | None:
        """The joint, and the step along its mitre that leaves both sheets by a unit distance."""
        ends = self._ends[self._key(point)]
        if len(ends) != 2:
            return None
        (joint, first, room), (_, second, other_room) = ends
        turn = -first * second.conjugate()
        if turn.real < SHARPEST or abs(turn.imag) / (1 + turn.real) >= min(room, other_room):
            return None
        return joint, 1j * (first - second) / (1 + turn.real)

    def _key(self, point: complex) -> tuple[int, int]:
        return round(point.real / self._grain), round(point.imag / self._grain)


def _is_wall(section: Section) -> bool:
    return isinstance(section, SheetSection) and section.area > THINNEST * section.length**2


def _ends(sheet: SheetSection) -> tuple[complex, complex]:
    return complex(*sheet.start), complex(*sheet.end)
