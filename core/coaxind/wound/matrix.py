"""The inductance matrix of windings in air, with the pitch of helices and on any axes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..checks import LOOSEST_TOLERANCE, TIGHTEST_TOLERANCE, checked_tolerance
from ..constants import Array, Progress
from ..inductance import codes
from ..inductance.limits import check_size
from ..inductance.matrix import inductance
from ..inductance.result import Inductance
from ..output.notes import warn
from ..parts.axes import by_axis, is_on, seen_from
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS, Placement
from .coaxial_sources import CoaxialSources
from .filament_rule import rule_size
from .linking import linkage
from .pitch import own_inductance
from .wire_pair import wire_mutual

THIN_WIRE_CAUSE = "The pitch, ends and leads of a helix are worked out for a thin wire."

Axes = list[tuple[Placement, list[int]]]


def conductor_matrix(
    conductors: Sequence[Conductor],
    tolerance: float,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """See `Model.inductance`. Warns of misses, but not of overlaps or solids."""
    earlier = reuse.conductors if isinstance(reuse, Inductance) else ()
    if not is_wound(conductors):
        plain = None if is_wound(earlier) else reuse
        return inductance(conductors, tolerance, reuse=plain, progress=progress)
    tolerance = checked_tolerance(tolerance)
    if reuse and _shapes(earlier) == _shapes(conductors) and reuse.tolerance == tolerance:
        result = replace(reuse, conductors=tuple(conductors))
    else:
        result = wound_matrix(conductors, tolerance, progress)
    warn(*miss_notes(result))
    return result


def is_wound(conductors: Sequence[Conductor]) -> bool:
    """Whether any is a helix or placed, which the engine alone cannot do."""
    return any(each.path or each.placement for each in conductors)


def wound_matrix(
    conductors: Sequence[Conductor], tolerance: float, progress: Progress | None = None
) -> Inductance:
    """`conductor_matrix` with no warning of what the pitch and the axes cost."""
    check_size(len(conductors))
    entries, axes = _Entries(conductors, tolerance, progress), by_axis(conductors)
    for axis, members in axes:
        entries.of_turns(axis, members)
    plain = [(axis, [n for n in members if not conductors[n].path]) for axis, members in axes]
    for row, axis, columns in across_axes(conductors, plain):
        entries.linked(row, axis, columns)
    helices = [n for n, each in enumerate(conductors) if each.path]
    for row in helices:
        for axis, columns in plain:
            entries.linked(row, axis, columns)
        for column in helices[helices.index(row) :]:
            entries.of_wires(row, column)
    if progress:
        progress(1.0)
    return entries.result()


def across_axes(
    conductors: Sequence[Conductor], axes: Axes
) -> Iterator[tuple[int, Placement, list[int]]]:
    """Each pair on different axes once: a conductor, and the axis and indices of its sources.

    The points are put on the side whose sections need fewer of them.
    """
    sizes = [sum(rule_size(conductors[n]) for n in each) if axes[1:] else 0 for _, each in axes]
    ordered = [axes[n] for n in np.argsort(sizes, kind="stable") if axes[n][1]]
    for (_, rows), (axis, columns) in combinations(ordered, 2):
        for row in rows:
            yield row, axis, columns


def miss_notes(result: Inductance) -> list[str]:
    """A note of the worst miss among helices and placed windings. The engine warns of others."""
    wound = {each.name: each for each in result.conductors if each.path or each.placement}
    misses = [miss for miss in result.misses if miss[0] in wound or miss[1] in wound]
    if not misses:
        return []
    first, second, error = max(misses, key=lambda miss: miss[2])
    entry = f'L of "{first}"' if first == second else f'M of "{first}" with "{second}"'
    worst = f", and is the worst of {len(misses)} entries that miss it" if misses[1:] else ""
    reason = (
        THIN_WIRE_CAUSE
        if any(wound[name].path for name in (first, second) if name in wound)
        else "They lie on different axes and very close together."
    )
    return [
        f"{entry} is good to {error:.2g}, short of the tolerance {result.tolerance:g}{worst}. "
        f"{reason} {looser_tolerance(error)}"
    ]


def reachable_tolerance(error: float) -> float | None:
    """A round tolerance that is met despite a relative `error` that no finer work would lower.

    It is at least twice the error, since the integration takes up to half of it.
    """
    steps = (float(f"{digit}e{power}") for power in range(-10, 0) for digit in (1, 2, 5))
    return next((step for step in steps if 2 * error <= step <= LOOSEST_TOLERANCE), None)


def looser_tolerance(error: float) -> str:
    """`reachable_tolerance` as the cure that ends a warning."""
    enough = reachable_tolerance(error)
    return f"Ask for a tolerance of {enough:g}." if enough else "Take it as a rough value."


def _shapes(conductors: Sequence[Conductor]) -> list[object]:
    return [(each.sections, each.turns, each.path, each.placement) for each in conductors]


class _Entries:
    """The matrix as it is filled in. `scale` is what each entry's tolerance is relative to."""

    def __init__(
        self, conductors: Sequence[Conductor], tolerance: float, progress: Progress | None
    ) -> None:
        self.conductors, self.tolerance, self.progress = conductors, tolerance, progress
        self.matrix, self.error, self.scale = np.zeros((3, len(conductors), len(conductors)))
        self.method = np.full(self.matrix.shape, codes.STRONG, np.uint8)
        self.done, self.step = 0.0, 0.5 / len(conductors) ** 2

    def check_in(self) -> None:
        if self.progress:
            self.progress(min(self.done, 1.0))

    def of_turns(self, axis: Placement, members: list[int]) -> None:
        """The engine's block for the conductors of one axis."""
        turns = [seen_from(self.conductors[n], axis) for n in members]
        room = 4 if any(each.path for each in turns) else 1  # for the error that the pitch adds
        share, start = 0.5 * len(members) / len(self.conductors), self.done

        def advance(fraction: float) -> None:
            self.done = start + share * fraction
            self.check_in()

        part = inductance(turns, max(self.tolerance / room, TIGHTEST_TOLERANCE), progress=advance)
        block, scale = np.ix_(members, members), np.abs(part.matrix)
        for index, row in part._scales.items():
            scale[index] = scale[:, index] = row
        self.matrix[block], self.error[block], self.scale[block] = part.matrix, part.error, scale
        self.method[block] = part._codes & codes.METHOD_BITS

    def linked(self, row: int, axis: Placement, columns: list[int], as_turns: bool = False) -> None:
        if not columns:
            return
        sources = CoaxialSources([self.conductors[n] for n in columns], axis)
        winding, tolerance = self.conductors[row], self.tolerance / (4 if as_turns else 2)
        found = linkage(winding, sources, tolerance, self.check_in, as_turns=as_turns)
        self._put(row, columns, found.values[:, 0], found.errors[:, 0], found.scales[:, 0])
        overlapping = np.array(columns)[found.overlaps]
        self.method[row, overlapping] = self.method[overlapping, row] = codes.OVERLAP

    def of_wires(self, row: int, column: int) -> None:
        """Turn the entry of two helices' turns into that of their wires."""
        first, second = self.conductors[row], self.conductors[column]
        if row != column and not is_on(second, first.placement or Z_AXIS):
            self.linked(row, second.placement or Z_AXIS, [column], as_turns=True)
        of_turns, scale = self.matrix[row, column], self.scale[row, column]
        if row == column and first.path:
            value, error = own_inductance(first.path, of_turns, self.check_in)
        else:
            overlap, allowed = self.method[row, column] == codes.OVERLAP, self.tolerance * scale / 4
            value, error, overlap = wire_mutual(
                first, second, of_turns, overlap, allowed, self.check_in
            )
            method = codes.OVERLAP if overlap else codes.STRONG
            self.method[row, column] = self.method[column, row] = method
        scale = max(abs(value), scale - abs(of_turns))
        self._put(row, [column], value, error + self.error[row, column], scale)

    def result(self) -> Inductance:
        size = np.abs(self.matrix)
        scales = {
            n: self.scale[n] for n in np.flatnonzero((self.scale > size).any(axis=1)).tolist()
        }
        bare = Inductance(tuple(self.conductors), self.tolerance, self.matrix, self.method, scales)
        return bare.corrected(self.matrix, self.error, self.tolerance)

    def _put(self, row: int, columns: list[int], *values: Array | float) -> None:
        for square, new in zip((self.matrix, self.error, self.scale), values, strict=True):
            square[row, columns] = square[columns, row] = new
        self.done += self.step * len(columns)
