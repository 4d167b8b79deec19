"""Forces and torques between windings in air, on any axes. A helix acts as its coaxial turns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ..checks import checked_tolerance
from ..constants import Array, Progress
from ..force.forces import axial_forces, hoop_forces, mutual_gradient
from ..output.notes import warn
from ..parts.axes import by_axis, seen_from
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from ..parts.placement import Placement
from .coaxial_sources import CoaxialSources
from .linking import FORCE, HOOP, TORQUE, Linkage, linkage
from .matrix import across_axes


@dataclass(frozen=True, eq=False)
class Forces:
    """The loads on each conductor, then on each core, in the model's frame.

    Attributes:
        force: [N], shape (bodies, 3).
        torque: [N·m], shape (bodies, 3), about the body's `centre`: the point on its axis halfway
            up its sections.

    A tilted loop is turned into line with the field:

    >>> big, small = (ci.Conductor(f"{r}", ci.Section.circle(r, 0, 1e-4)) for r in (1.0, 0.01))
    >>> loads = ci.Model([big, small.placed((0, 0, 0), (1, 0, 0))]).forces([1000, 1000])
    >>> print(f"{loads.torque[1, 1]:.3g}")
    -0.000197
    """

    force: Array
    torque: Array

    def __post_init__(self) -> None:
        self.force.flags.writeable = self.torque.flags.writeable = False

    def __reduce__(self) -> tuple[type[Forces], tuple[Array, Array]]:
        return Forces, (self.force, self.torque)

    @classmethod
    def along_z(cls, axial: Array) -> Forces:
        """Those of bodies on the z axis, from their `axial` forces."""
        return cls(np.outer(axial, [0, 0, 1]) + 0.0, np.zeros((len(axial), 3)))


def forces_and_torques(
    conductors: Sequence[Conductor], amperes: Array, tolerance: float, progress: Progress | None
) -> Forces:
    """See `Model.forces`."""
    force, torque = np.zeros((2, len(conductors), 3))
    axes = _carrying_by_axis(conductors, amperes)
    for axis, members in axes:
        turns = Parts([seen_from(conductors[n], axis) for n in members])
        along = axial_forces(turns, amperes[members], tolerance, progress=_alone(axes, progress))
        force[members] = np.outer(along, axis.direction)
    pairs = list(across_axes(conductors, axes))
    for row, columns, found in _linkages(conductors, pairs, tolerance, progress):
        values = found.values * (amperes[row] * amperes[columns])[:, None]
        arms = np.subtract(conductors[row].centre, [conductors[n].centre for n in columns])
        force[row] += values[:, FORCE].sum(axis=0)
        torque[row] += values[:, TORQUE].sum(axis=0)
        # Between closed circuits the reaction is equal and opposite, in torque too.
        force[columns] -= values[:, FORCE]
        torque[columns] -= values[:, TORQUE] + np.cross(arms, values[:, FORCE])
    return Forces(force + 0.0, torque + 0.0)


def outward_forces(
    conductors: Sequence[Conductor], amperes: Array, tolerance: float, progress: Progress | None
) -> Array:
    """See `Model.hoop_forces`. Outward is away from each conductor's own axis."""
    outward, axes = np.zeros(len(conductors)), _carrying_by_axis(conductors, amperes)
    for axis, members in axes:
        turns = Parts([seen_from(conductors[n], axis) for n in members])
        outward[members] = hoop_forces(
            turns, amperes[members], tolerance, progress=_alone(axes, progress)
        )
    pairs = [(row, *sources) for (_, rows), sources in permutations(axes, 2) for row in rows]
    for row, columns, found in _linkages(conductors, pairs, tolerance, progress):
        outward[row] += amperes[row] * (amperes[columns] @ found.values[:, HOOP])[0]
    return outward


def gradient_along_z(
    conductors: Sequence[Conductor], tolerance: float, progress: Progress | None
) -> Array:
    """The matrix [H/m] whose [i, j] is dM_ij/dz as conductor i moves along the model's +z."""
    matrix, axes = np.zeros((len(conductors),) * 2), by_axis(conductors)
    for axis, members in axes:
        turns = [seen_from(conductors[n], axis) for n in members]
        block = mutual_gradient(turns, tolerance, progress=_alone(axes, progress))
        matrix[np.ix_(members, members)] = axis.direction[2] * block
    pairs = list(across_axes(conductors, axes))
    for row, columns, found in _linkages(conductors, pairs, tolerance, progress):
        matrix[row, columns] = found.values[:, FORCE][:, 2]
        matrix[columns, row] = -matrix[row, columns]
    return matrix


def _carrying_by_axis(
    conductors: Sequence[Conductor], amperes: Array
) -> list[tuple[Placement, list[int]]]:
    carrying = np.flatnonzero(amperes)
    axes = by_axis([conductors[n] for n in carrying.tolist()])
    return [(axis, carrying[members].tolist()) for axis, members in axes]


def _alone(axes: Sequence[object], progress: Progress | None) -> Progress | None:
    """With several axes, the work within each is small and stays at the start of the bar."""
    return progress if len(axes) == 1 or progress is None else lambda _: progress(0.0)


def _linkages(
    conductors: Sequence[Conductor],
    pairs: list[tuple[int, Placement, list[int]]],
    tolerance: float,
    progress: Progress | None,
) -> Iterator[tuple[int, list[int], Linkage]]:
    tolerance, done, misses = checked_tolerance(tolerance), 0, []

    def check_in() -> None:
        if progress:
            progress(done / len(pairs))

    for row, axis, columns in pairs:
        sources = CoaxialSources([conductors[n] for n in columns], axis)
        found = linkage(conductors[row], sources, tolerance, check_in, forces=True, as_turns=True)
        relative = (found.errors / found.scales.clip(1e-300))[:, 1:].max(axis=1)
        misses.append((relative.max(), row, columns[relative.argmax()]))
        done += 1
        yield row, columns, found
    if misses and (worst := max(misses))[0] > tolerance:
        warn(
            f'The force between "{conductors[worst[1]].name}" and "{conductors[worst[2]].name}" is '
            f"good to {worst[0]:.1g}, short of the tolerance {tolerance:g}: they lie on different "
            "axes and very close together. Ask for less."
        )
    if progress:
        progress(1.0)
