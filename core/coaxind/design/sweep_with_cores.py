"""The curves of a position sweep with cores. Every entry changes, so each shift is solved whole."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations

import numpy as np

from ..constants import Array, Progress
from ..errors import CoaxindError, quoted
from ..induced.magnetic import measures
from ..induced.magnetic.peaks import peaks_in_cores
from ..induced.magnetic.settled import CANCELLED, Pair, checked_core_tolerance, settled
from ..output.notes import warn
from ..parts.axes import aligned
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from ..wound.assumptions import helix_notes
from ..wound.matrix import wound_matrix
from .motion import Motion
from .sweep_in_air import Curves, warn_of_collisions


def curves_with_cores(
    motion: Motion, shifts: Array, amperes: Array | None, tolerance: float, progress: Progress
) -> Curves:
    model, tolerance = motion.model, checked_core_tolerance(tolerance)
    count, moving = len(model.conductors), {body.name for body in motion.bodies}
    moves = np.array([body.name in moving for body in model.bodies])
    driven = amperes is not None or any(any(core.remanence) for core in model.cores)
    if not driven and not count:
        raise CoaxindError("The model has no conductor and no magnet, so it has no field. Add one.")
    if amperes is None and count and (curved := [c.name for c in model.cores if c.saturates]):
        warn(
            f"{quoted(curved)} can saturate, and the inductances are the incremental ones at zero "
            "current. For another operating point, give its currents."
        )
    amperes = np.zeros(count) if amperes is None else amperes
    warn(*helix_notes(model, tolerance))
    watched = any(core.saturation and not core.saturates for core in model.cores)
    values, errors = np.empty((len(shifts), count**2 + driven * (count + 1))), np.empty(len(shifts))
    peaks = np.zeros((len(shifts), len(model.cores)))
    for row, shift in enumerate(shifts.tolist()):

        def advance(part: float, row: int = row) -> None:
            progress((row + part) / len(shifts))

        there, air = aligned(model.with_bodies(motion.at(shift))), np.zeros((0, 0))
        if count:  # finer than asked, since currents may oppose and cores may screen
            air = wound_matrix(there.conductors, tolerance * CANCELLED / 2).matrix
        measure = partial(_measured, air, moves if driven else None, tolerance)
        found = settled(there, [amperes], tolerance, measure, forces=driven, progress=advance)
        values[row], errors[row] = found.values, found.worst
        if watched and driven:
            peaks[row] = peaks_in_cores(model.cores, found.pairs[0][0])
    warn_of_collisions(motion, shifts, motion.collisions(shifts))
    _warn_of_limits(model, shifts, errors, peaks, tolerance)
    if isinstance(leader := motion.bodies[0], Conductor):
        pairs = [(model.names.index(leader.name), n) for n in range(count) if not moves[n]]
        others = tuple(model.names[j] for _, j in pairs)
    else:
        pairs = list(combinations(range(count), 2))
        others = tuple(" with ".join(both) for both in combinations(model.names, 2))
    matrix = values[:, : count**2].reshape(len(shifts), count, count)
    (i, j), own = np.array(pairs, int).reshape(-1, 2).T, matrix.diagonal(axis1=1, axis2=2).copy()
    return {
        "others": others,
        "mutual": matrix[:, i, j],
        "coupling": matrix[:, i, j] / np.sqrt(own[:, i] * own[:, j]),
        "gradient": None,
        "force": values[:, -1].copy() if driven else None,
        "conductors": tuple(model.names),
        "inductance": own,
        "flux": values[:, count**2 : -1].copy() if driven else None,
    }


def _measured(
    air: Array, moves: Array | None, tolerance: float, pairs: Sequence[Pair]
) -> measures.Measured:
    """The matrix; and if anything drives a field, each flux and the force on all that `moves`."""
    found = []
    if len(air):
        matrix, change, size = measures.inductance(pairs[0], air)
        # An M passes through zero, as between the opposed halves of a differential transformer.
        floor = CANCELLED * np.sqrt(np.outer(size.diagonal(), size.diagonal()))
        found.append(np.reshape([matrix, change, np.maximum(size, floor)], (3, -1)))
    if len(air) and moves is not None:
        found.append(np.array(measures.flux_linkage(pairs[0], air)))
    if moves is not None:
        forces = np.array(measures.axial_forces(pairs[0], tolerance))
        found.append(forces[:, moves].sum(axis=1, keepdims=True))
    values, change, scale = np.hstack(found)
    return values, change, scale


def _warn_of_limits(
    model: Parts, shifts: Array, errors: Array, peaks: Array, tolerance: float
) -> None:
    if errors.max() > tolerance:
        warn(
            f"The tolerance {tolerance:g} is out of reach at {np.sum(errors > tolerance)} of the "
            f"{len(shifts)} shifts. At {shifts[errors.argmax()]:g} m the values are good to about "
            f"{errors.max():.1g}. Ask for less."
        )
    for core, peak in zip(model.cores, peaks.T, strict=True):
        if core.saturation and not core.saturates and peak.max() > core.saturation:
            warn(
                f'B reaches {peak.max():.3g} T in "{core.name}" at the shift '
                f"{shifts[peak.argmax()]:g} m, past its saturation at {core.saturation:g} T, but "
                "the core is taken as linear. Lower the current, or give the core a B-H curve."
            )
