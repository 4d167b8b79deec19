"""Gradients of the inductance matrix, and the forces and energy of given currents."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..checks import checked_tolerance
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..field.cancellation import DEEPEST, fraction_left, net_to_tolerance
from ..field.patches import listed_conductors, patches_of
from ..inductance import inductance
from ..inductance.limits import check_size
from ..parallel import Workers
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores
from .assembly import Chooser, conductor_gradients, warn_of_coinciding_sheets
from .pairs import Direction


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


def stored_energy(model: Parts, currents: Currents, tolerance: float = 1e-6) -> float:
    """The magnetic energy ½ Σ Σ Mᵢⱼ Iᵢ Iⱼ [J], to `tolerance` even where currents oppose."""
    refuse_cores(model, "The energy in air")
    tolerance, amperes = checked_tolerance(tolerance), conductor_currents(model, currents)
    carrying = [model.conductors[n] for n in np.flatnonzero(amperes)]
    if not carrying:
        return 0.0
    amperes, each = amperes[amperes != 0], tolerance
    while True:
        result = inductance(carrying, each)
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
    tolerance, patches = checked_tolerance(tolerance), patches_of(conductors)
    matrix, rounding = np.zeros((len(moved), len(fixed))), np.zeros(len(conductors))

    def receive(rows: Array, values: Array) -> None:
        matrix[rows] = values[0]
        rounding[rows] = (values[2] / values[1].clip(1e-300)).max(axis=1)

    with Workers(progress) as workers:
        conductor_gradients(patches, moved, fixed, chosen, receive, "axial", tolerance, workers)
    warn_of_coinciding_sheets(patches, conductors, moved, fixed, "axial")
    _warn_of_rounding(conductors, rounding, tolerance, "dM/dz of")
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
    """The force [N] on each of the conductors `moved` from those `fixed`: ascending indices.

    Each is found in the field of the others, and none from the reaction to another.
    """
    tolerance, patches = checked_tolerance(tolerance), patches_of(conductors)
    # A conductor's parts push each other along the axis with a sum of exactly nothing.
    chosen: Chooser = np.not_equal if direction == "axial" else _all_pairs
    sums = np.zeros((3, len(conductors)))

    def receive(rows: Array, values: Array) -> None:
        sums[0, rows] = values[0] @ amperes[fixed]
        sums[1:, rows] = values[1:] @ np.abs(amperes[fixed])

    def compute(which: Array, tolerance: float) -> tuple[Array, Array]:
        rows = moved[which]
        conductor_gradients(patches, rows, fixed, chosen, receive, direction, tolerance, workers)
        return sums[0, rows], fraction_left(sums[0, rows], sums[1, rows])

    with Workers(progress) as workers:
        forces = amperes[moved] * net_to_tolerance(compute, len(moved), tolerance)
    warn_of_coinciding_sheets(patches, conductors, moved, fixed, direction)
    scale = np.maximum(np.abs(sums[0]), DEEPEST * sums[1])
    _warn_of_rounding(conductors, sums[2] / scale.clip(1e-300), tolerance, "The force on")
    balanced = np.abs(sums[0]) <= min(1e-13, DEEPEST * tolerance) * sums[1]  # only rounding is left
    return np.where(balanced[moved], 0.0, forces)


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
