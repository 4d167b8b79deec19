"""Gradients of the inductance matrix, and the forces and energy of given currents."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..checks import checked_tolerance
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..field.cancellation import DEEPEST
from ..geometry.runs import batches
from ..inductance import inductance
from ..inductance.bodies import bodies_of, listed_conductors
from ..inductance.close import ENTRIES_AT_ONCE, close_sums
from ..inductance.limits import check_size
from ..inductance.quantity import SERIES_ERROR
from ..inductance.tree import tree_of
from ..parallel import Workers
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores
from .assembly import Pulls
from .gradients import Axial
from .near_pulls import NearPulls
from .sheets import warn_of_coinciding_sheets

Direction = Literal["axial", "radial"]
Chooser = Callable[[Array, Array], Array]
"""Given the moved and the fixed conductors, whether each pair counts."""

FIRST_PASS = {"axial": 0.1, "radial": 0.5}
"""The part of the tolerance that each pull first gets. Forces that cancel more are done again."""
FAR_PASS = {"axial": DEEPEST, "radial": 0.01}
"""The same for the far blocks, where more digits cost less than a second pass."""
FLOOR = 0.2  # see `NearPulls.between`


def mutual_gradient(
    conductors: Iterable[Conductor],
    tolerance: float = 1e-6,
    *,
    bodies: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Array:
    """The antisymmetric matrix [H/m] whose [i, j] is dM_ij/dz as conductor i moves along +z.

    `tolerance` is relative to the entry, with all turns positive. An entry passes through zero
    where the two share heights, and there it is relative to the sizes of the entry's parts.
    bodies: a label for each conductor. Entries within one rigid body add nothing to the force on
        it and cost the most, so they are left at 0.
    """
    listed = listed_conductors(conductors)
    check_size(len(listed))
    everyone = np.arange(len(listed))
    labels = everyone if bodies is None else np.asarray(bodies)
    if labels.shape != everyone.shape:
        raise CoaxindError(f"Give `bodies` one label for each of the {len(listed)} conductors.")

    def chosen(i: Array, j: Array) -> Array:
        return (i < j) & (labels[i] != labels[j])

    matrix = _gradients(listed, everyone, everyone, chosen, tolerance, progress)
    for row in everyone:  # in place, to hold one matrix and not three
        matrix[row, :row] -= matrix[:row, row]
    return matrix


def cross_gradient(
    first: Iterable[Conductor],
    second: Iterable[Conductor],
    tolerance: float = 1e-6,
    *,
    progress: Progress | None = None,
) -> Array:
    """dM/dz [H/m] between two lists, (first, second), as the one of `first` moves along +z."""
    moved = listed_conductors(first)
    listed = [*moved, *listed_conductors(second)]
    rows, columns = np.split(np.arange(len(listed)), [len(moved)])
    return _gradients(listed, rows, columns, _all_pairs, tolerance, progress)


def axial_forces(
    model: Parts, currents: Currents, tolerance: float = 1e-6, *, progress: Progress | None = None
) -> Array:
    """The force [N] along +z on each conductor.

    `tolerance` is relative to that force. Where the pulls on a conductor cancel to below 1e-4 of
    their summed sizes, it is relative to that part of the sum.
    """
    return _forces(model, conductor_currents(model, currents), "axial", tolerance, progress)


def hoop_forces(
    model: Parts, currents: Currents, tolerance: float = 1e-6, *, progress: Progress | None = None
) -> Array:
    """The outward force [N] on each conductor, summed around it, with that of its own field.

    The tension across its whole section is this over 2π. `tolerance` is as for `axial_forces`.
    """
    return _forces(model, conductor_currents(model, currents), "radial", tolerance, progress)


def stored_energy(
    model: Parts, currents: Currents, tolerance: float = 1e-6, *, progress: Progress | None = None
) -> float:
    """The magnetic energy ½ Σ Σ Mᵢⱼ Iᵢ Iⱼ [J], to `tolerance` even where currents oppose."""
    refuse_cores(model, "The energy in air")
    tolerance, amperes = checked_tolerance(tolerance), conductor_currents(model, currents)
    carrying = [model.conductors[n] for n in np.flatnonzero(amperes)]
    if not carrying:
        return 0.0
    amperes, each = amperes[amperes != 0], tolerance
    while True:
        result = inductance(carrying, each, progress=progress)
        energy = float(amperes @ result.matrix @ amperes) / 2
        error = float(np.abs(amperes) @ result.error @ np.abs(amperes)) / 2
        if error <= tolerance * energy:
            return energy
        if each <= 1e-9:
            warnings.warn(
                f"The fields of these currents cancel so closely that the energy, {energy:.3g} J, "
                f"is good only to {error:.1g} J.",
                CoaxindWarning,
                stacklevel=2,
            )
            return energy
        each = max(each * min(tolerance * energy / error, 1) / 4, 1e-9)


def _all_pairs(moved: Array, fixed: Array) -> Array:
    return np.ones((len(moved), len(fixed)), bool)


def _gradients(
    conductors: Sequence[Conductor],
    moved: Array,
    fixed: Array,
    chosen: Chooser,
    tolerance: float,
    progress: Progress | None,
) -> Array:
    tolerance, bodies = checked_tolerance(tolerance), bodies_of(conductors)
    matrix, missed = np.zeros((len(moved), len(fixed))), np.zeros(len(conductors))
    if not matrix.size:
        return matrix
    owner, tree = bodies.conductor, tree_of(bodies.cells, bodies.owner, tolerance)
    rows, columns = (np.flatnonzero(np.isin(owner, each)) for each in (moved, fixed))

    def of_rows(some: Array) -> tuple[Array, Array, Array]:
        i, j = np.nonzero(chosen(owner[some, None], owner[columns]))
        both, limit = np.array([some[i], columns[j]]), np.full(len(i), 1 - SERIES_ERROR)
        sums = close_sums(Axial(tolerance), tree, both, tolerance * limit, workers)
        return owner[both], sums.value * bodies.turns[both].prod(axis=0), sums.error

    with Workers(progress) as workers:
        tasks = batches(rows, ENTRIES_AT_ONCE // len(columns))
        for start in range(0, len(tasks), 16):
            some = tasks[start : start + 16]
            for (i, j), values, errors in workers.map(of_rows, some, len(some) / len(tasks)):
                np.add.at(matrix, (np.searchsorted(moved, i), np.searchsorted(fixed, j)), values)
                np.maximum.at(missed, i, errors)
    warn_of_coinciding_sheets(bodies, conductors, moved, fixed, axial=True)
    _warn_of_rounding(conductors, missed, tolerance, "dM/dz of")
    return matrix


def _forces(
    model: Parts, amperes: Array, direction: Direction, tolerance: float, progress: Progress | None
) -> Array:
    refuse_cores(model, "The force in air")
    carrying = np.flatnonzero(amperes)
    conductors, everyone = [model.conductors[n] for n in carrying], np.arange(len(carrying))
    forces = np.zeros(len(amperes))
    forces[carrying] = forces_between(
        conductors, amperes[carrying], everyone, everyone, direction, tolerance, progress
    )
    return forces


def forces_between(
    conductors: Sequence[Conductor],
    amperes: Array,
    moved: Array,
    fixed: Array,
    direction: Direction,
    tolerance: float,
    progress: Progress | None,
) -> Array:
    """The force [N] on each of the conductors `moved` from those `fixed`: ascending indices."""
    tolerance, bodies = checked_tolerance(tolerance), bodies_of(conductors)
    if not len(moved) or not len(fixed):
        return np.zeros(len(moved))
    owner, axial, count = bodies.conductor, direction == "axial", len(conductors)
    currents, sources = bodies.turns * amperes[owner], np.flatnonzero(np.isin(owner, fixed))
    rows = np.flatnonzero(np.isin(owner, moved))
    rows = sources if np.array_equal(rows, sources) else rows

    def wanting(part: float) -> tuple[Array, Array]:
        """The forces that miss, and the `part` of what each may err by that the parts can share."""
        force, gross, error, _ = far + near
        allowed = tolerance * _scale(force, gross, error)
        return error > allowed, part * allowed

    with Workers(progress) as workers:
        pairs = NearPulls(bodies, axial, workers)
        pulls = Pulls(pairs, currents, rows, sources, FAR_PASS[direction] * tolerance)
        far = pulls.far(0.8)
        limits = np.full(count, FIRST_PASS[direction] * tolerance)
        near = pulls.near(limits, FLOOR, 0.8)
        # Most forces that miss need only their near pairs again. Few of those are close to their
        # limit, so a limit in proportion to the miss is tried before one that is sure.
        for hope in (0.5, 0.0):
            missing, allowed = wanting(0.9)
            room = allowed - far[2]
            likely = hope * limits * room / np.maximum(near[2], allowed)
            tighter = np.clip(room / np.maximum(near[3], allowed), likely, limits / 2)
            if (again := missing & (tighter > 0.1 * DEEPEST * tolerance)).any():
                limits[again] = tighter[again]
                near[:, again] = pulls.near(np.where(again, limits, np.inf), FLOOR, 0.05)[:, again]
        missing, allowed = wanting(0.25)
        if missing.any():
            exposed = (allowed / np.maximum(far[3], allowed))[missing].min()
            pulls = Pulls(
                pairs, currents, np.flatnonzero(missing[owner]), sources, max(exposed, 1e-16)
            )
            limits = allowed / np.maximum(far[1] + near[1], allowed)
            far[:, missing] = pulls.far(0.1)[:, missing]
            near[:, missing] = pulls.near(limits, 0.0, 0.1)[:, missing]
        workers.advance(1)
    force, gross, error, _ = far + near
    scale = _scale(force, gross, error)
    warn_of_coinciding_sheets(bodies, conductors, moved, fixed, axial)
    _warn_of_rounding(conductors, error / scale, tolerance, "The force on")
    # A force that is 0 by symmetry should read 0, and not as the error that is left in it.
    balanced = np.abs(force) <= np.minimum(error + 1e-13 * gross, tolerance * scale - error)
    return np.where(balanced, 0.0, force)[moved]


def _scale(force: Array, gross: Array, error: Array) -> Array:
    """What the tolerance is relative to, at the least."""
    return np.maximum(np.maximum(np.abs(force) - error, DEEPEST * gross), 1e-300)


def _warn_of_rounding(
    conductors: Sequence[Conductor], rounding: Array, tolerance: float, what: str
) -> None:
    if misses := int((rounding > tolerance).sum()):
        warnings.warn(
            f'{what} "{conductors[int(rounding.argmax())].name}" misses the tolerance: rounding '
            f"limits it to about {rounding.max():.0e}"
            + (f", and {misses - 1} more conductors miss it too" if misses > 1 else "")
            + ". Ask for less, or make very thin sections a Section.sheet.",
            CoaxindWarning,
            stacklevel=4,
        )
