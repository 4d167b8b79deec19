"""The curves of a position sweep of windings in air."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..checks import TIGHTEST_TOLERANCE
from ..constants import Array, Progress
from ..force.forces import cross_gradient, forces_between
from ..inductance.matrix import cross_inductance
from ..output.notes import warn
from ..parts.axes import is_on, on_z_axis
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS
from ..wound.matrix import conductor_matrix, is_wound
from ..wound.passing import FixedWindings
from .motion import Collision, Motion

_AT_A_TIME = 64  # shifts or conductors in one call to the engine

Curves = dict[str, Any]
"""By the names of `Sweep`'s fields."""


def curves_in_air(
    motion: Motion, shifts: Array, amperes: Array | None, tolerance: float, progress: Progress
) -> Curves:
    """Only the moved conductor's row is computed at each shift."""
    model = motion.model
    moving, fixed = ([model[each.name] for each in side] for side in (motion.bodies, motion.fixed))
    by_name = dict(
        zip(model.names, np.zeros(len(model.names)) if amperes is None else amperes, strict=True)
    )
    moving_amperes, fixed_amperes = (
        np.array([by_name[c.name] for c in s]) for s in (moving, fixed)
    )
    # k = M/√(L₁L₂) carries the error of M and half of that of each L.
    half = max(tolerance / 2, TIGHTEST_TOLERANCE)
    own = _self_inductances([moving[0], *fixed], tolerance, half)
    coaxial = motion.along == "z" and all(is_on(each, Z_AXIS) for each in model.conductors)
    rows = _coaxial_rows if coaxial else _placed_rows
    mutual, gradient, force, collisions = rows(
        motion, shifts, fixed, moving_amperes, fixed_amperes, (half, tolerance), progress
    )
    warn_of_collisions(motion, shifts, collisions)
    return {
        "others": tuple(each.name for each in fixed),
        "mutual": mutual,
        "coupling": mutual / np.sqrt(own[0] * own[1:]),
        "gradient": gradient,
        "force": None if amperes is None else force,
    }


def warn_of_collisions(motion: Motion, shifts: Array, collisions: list[Collision]) -> None:
    if collisions:
        shift, first, second = collisions[0]
        warn(
            f'"{first.name}" overlaps "{second.name}" at the shift {shift:g} '
            f"{'rad' if motion.tilts else 'm'}, and overlaps a conductor at "
            f"{len({each[0] for each in collisions})} of the {len(shifts)} shifts. The values "
            "there are computed as drawn; check that this is meant."
        )


def _self_inductances(conductors: Sequence[Conductor], tolerance: float, half: float) -> Array:
    """From small blocks on the diagonal, so that the cost grows as N and not as N²."""
    size = 1 if is_wound(conductors) else _AT_A_TIME
    blocks = (conductors[n : n + size] for n in range(0, len(conductors), size))
    return np.concatenate(
        [conductor_matrix(b, tolerance if b[0].path else half).matrix.diagonal() for b in blocks]
    )


def _coaxial_rows(
    motion: Motion,
    shifts: Array,
    fixed: list[Conductor],
    moving_amperes: Array,
    fixed_amperes: Array,
    tolerances: tuple[float, float],
    progress: Progress,
) -> tuple[Array, Array, Array, list[Collision]]:
    """M, dM/dz, the force and the collisions. The engine takes many shifts in one call."""
    (of_mutual, tolerance), fixed = tolerances, on_z_axis(fixed, "A sweep")
    moving = on_z_axis([motion.model[body.name] for body in motion.bodies], "A sweep")
    mutual, gradient = np.empty((2, len(shifts), len(fixed)))
    force = np.zeros(len(shifts))
    collisions: list[Collision] = []
    wires = FixedWindings(fixed) if is_wound([moving[0], *fixed]) else None
    at_a_time = 1 if wires else _AT_A_TIME
    for start in range(0, len(shifts), at_a_time):
        progress(start / len(shifts))
        rows = slice(start, start + at_a_time)
        copies = [[body.moved(shift) for shift in shifts[rows]] for body in moving]
        mutual[rows] = cross_inductance(copies[0], fixed, of_mutual)[0]
        hits = motion.collisions(shifts[rows])
        if wires:
            struck = np.isin([each.name for each in fixed], [hit[2].name for hit in hits])
            mutual[start] = wires.with_pitch(copies[0][0], mutual[start], struck, of_mutual)
        gradient[rows] = cross_gradient(copies[0], fixed, tolerance)
        for each, amperes in zip(copies, moving_amperes, strict=True):
            force[rows] += amperes * _pull(each, fixed, fixed_amperes, tolerance) if amperes else 0
        collisions += hits
    if wires:
        wires.warn_of_misses(motion.bodies[0].name, tolerance)
    return mutual, gradient, force, collisions


def _placed_rows(
    motion: Motion,
    shifts: Array,
    fixed: list[Conductor],
    moving_amperes: Array,
    fixed_amperes: Array,
    tolerances: tuple[float, float],
    progress: Progress,
) -> tuple[Array, Array, Array, list[Collision]]:
    """The same for any motion and any axes, one shift at a time."""
    (of_mutual, tolerance), windings = tolerances, FixedWindings(fixed)
    mutual, gradient = np.empty((2, len(shifts), len(fixed)))
    force = np.zeros(len(shifts))
    collisions: list[Collision] = []
    for row, shift in enumerate(shifts.tolist()):
        progress(row / len(shifts))
        moving = [body for body in motion.at(shift) if isinstance(body, Conductor)]
        for body, amperes in zip(moving, moving_amperes, strict=True):
            if not amperes and body is not moving[0]:
                continue
            found = windings.of_turns(body, moving[0].centre, of_mutual)
            along = (found.torque if motion.tilts else found.force)[:, motion.axis]
            force[row] += amperes * along @ fixed_amperes
            collisions += [(shift, body, fixed[n]) for n in np.flatnonzero(found.overlaps)]
            if body is moving[0]:
                gradient[row] = along
                mutual[row] = windings.with_pitch(body, found.mutual, found.overlaps, of_mutual)
    windings.warn_of_misses(motion.bodies[0].name, tolerance)
    return mutual, gradient, force, collisions


def _pull(
    copies: Sequence[Conductor], others: Sequence[Conductor], amperes: Array, tolerance: float
) -> Array:
    """The force on each copy with one ampere in it, to `tolerance` even where pulls cancel."""
    conductors = [*copies, *(others[n] for n in np.flatnonzero(amperes).tolist())]
    moved, fixed = np.split(np.arange(len(conductors)), [len(copies)])
    amperes = np.concatenate([np.ones(len(copies)), amperes[amperes != 0]])
    return forces_between(conductors, amperes, moved, fixed, "axial", tolerance, None)
