"""Steady currents in a model that has cores. `in_air` has the same functions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..checks import TIGHTEST_TOLERANCE
from ..constants import Array, Progress
from ..errors import CoaxindError, quoted
from ..field.at_points import Field, checked_points
from ..induced.magnetic import measures
from ..induced.magnetic.peaks import peaks_in_cores, peaks_on_conductors
from ..induced.magnetic.refinement import (
    CANCELLED,
    Measure,
    Pair,
    Settled,
    checked_core_tolerance,
    settled,
)
from ..inductance.matrix import warn_of_overlaps
from ..inductance.result import Inductance
from ..output.notes import warn
from ..parts.axes import aligned
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts
from ..wound.matrix import THIN_WIRE_ERROR, wound_matrix
from ..wound.pitch import pitch_correction
from .solids import warn_of_solids

MOST_PROBES = 30
"""Up to this many points each draw the mesh toward them. More are taken as a map."""
MOST_POINTS = 2_000_000


def inductance(
    model: Parts,
    tolerance: float,
    currents: Currents | None = None,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """See `Model.inductance`. A core acts on every entry, so nothing of `reuse` can be kept."""
    result = matrix_with_cores(model, tolerance, currents, progress)
    warn_of_overlaps(result)
    warn_of_solids(model)
    return result


def matrix_with_cores(
    model: Parts, tolerance: float, currents: Currents | None, progress: Progress | None
) -> Inductance:
    """`inductance` with no warning of overlaps or solids."""
    if not model.conductors:
        raise CoaxindError("The model has only cores, so it has no matrix. Add a conductor.")
    given = np.zeros(len(model.conductors)) if currents is None else currents
    coaxial, amperes, tolerance = _checked(model, given, tolerance)
    count = len(amperes)
    whole, positive = _with_positive_twins(coaxial)
    both_positive = np.ix_(positive, positive)
    air = wound_matrix(whole.conductors, tolerance / 16)

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        matrix, change, size = measures.inductance(pairs[0], air.matrix)
        return matrix, change, np.maximum(size, size[both_positive])

    amperes = np.pad(amperes, (0, len(positive) - count))
    found = settled(whole, [amperes], tolerance, measure, share=0.85, progress=progress)
    matrix, medium = found.values, found.pairs[0][0].medium
    # Behind a magnetic screen an entry is the small rest of its value in air.
    unscreened = medium.linked * np.abs(air.matrix[both_positive])
    if (screening := np.max(unscreened / found.scale.clip(1e-300))) > 2:
        finer = wound_matrix(whole.conductors, max(tolerance / 8 / screening, TIGHTEST_TOLERANCE))
        matrix, air = matrix + medium.linked * (finer.matrix - air.matrix), finer
    error = found.error + medium.linked * air.error
    error += medium.source_tolerance * (unscreened - found.scale).clip(0)
    # A helix is taken as its turns beside the cores, which respond to its pitch no more than that.
    pitch = np.array([abs(pitch_correction(each)[0]) for each in whole.conductors])
    added = np.abs(matrix - air.matrix).diagonal() / air.matrix.diagonal()
    error += np.diag(pitch * np.minimum(added, 1.0))
    real = slice(count), slice(count)
    sizes = {n: found.scale[n, :count] for n in range(count) if positive[n] != n}
    plain = Inductance(model.conductors, air.tolerance, air.matrix[real], air._codes[real], sizes)
    result = plain.corrected(matrix[real].copy(), error[real], tolerance)

    misses = [m for m in result.misses if m[2] > THIN_WIRE_ERROR or not pitch.any()]
    if misses:
        first, second, worst = max(misses, key=lambda miss: miss[2])
        cause = (
            "A helix is taken as its turns beside a core."
            if found.worst <= tolerance and pitch.any()
            else _cause(found)
        )
        warn(
            f"The tolerance {tolerance:g} is out of reach for {len(misses)} entries; the worst is "
            f'"{first}" with "{second}" (up to {worst:.1g}). {cause}'
        )
    if currents is None and (curved := [core.name for core in model.cores if core.saturates]):
        warn(
            f"{quoted(curved)} can saturate, and the matrix is the incremental one at zero "
            "current. For another operating point, give its currents."
        )
    _warn_of_saturation(coaxial, found)
    return result


def _with_positive_twins(model: Parts) -> tuple[Parts, list[int]]:
    """The model and, after its conductors, a twin with all turns positive of each whose turns have
    both signs; and for every conductor the index of its positive self.

    Signed turns may cancel in an entry, and the tolerance is then relative to the twin's.
    """
    conductors, positive = list(model.conductors), list(range(len(model.conductors)))
    mark = "+" * (1 + max(len(body.name) for body in model.bodies))
    for n, each in enumerate(model.conductors):
        if min(each.section_turns) < 0 < max(each.section_turns):
            positive[n] = len(conductors)
            positive.append(len(conductors))
            conductors.append(
                replace(each, name=each.name + mark, turns=np.abs(each.section_turns))
            )
    return Parts(conductors, cores=model.cores), positive


def flux_linkage(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.flux_linkage`."""
    model, amperes, tolerance = _checked(model, currents, tolerance)
    air = _matrix_in_air(model, tolerance)
    return _settled(
        model, amperes, tolerance, lambda pairs: measures.flux_linkage(pairs[0], air),
        [f'The flux linkage of "{name}"' for name in model.names], progress,
    )  # fmt: skip


def stored_energy(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> float:
    """See `Model.stored_energy`."""
    model, amperes, tolerance = _checked(model, currents, tolerance)
    air = _matrix_in_air(model, tolerance)
    return _settled(
        model, amperes, tolerance, lambda pairs: measures.energy(pairs[0], air), ["The energy"],
        progress,
    ).item()  # fmt: skip


def axial_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.axial_forces`."""
    model, amperes, tolerance = _checked(model, currents, tolerance)
    return _settled(
        model, amperes, tolerance, lambda pairs: measures.axial_forces(pairs[0], tolerance),
        [f'The force on "{body.name}"' for body in model.bodies], progress, forces=True,
    )  # fmt: skip


def hoop_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.hoop_forces`."""
    model, amperes, tolerance = _checked(model, currents, tolerance)
    return _settled(
        model, amperes, tolerance, lambda pairs: measures.hoop_forces(pairs[0], tolerance),
        [f'The hoop force on "{name}"' for name in model.names], progress,
    )  # fmt: skip


def field(
    model: Parts,
    currents: Currents,
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float,
    *,
    progress: Progress | None = None,
    picture: bool = False,
) -> Field:
    """See `Model.field`. picture: a few points beside corners may miss with no warning."""
    model, amperes, tolerance = _checked(model, currents, tolerance)
    points = checked_points(r, z)
    flat = points.ravel()
    if len(flat) > MOST_POINTS:
        raise CoaxindError(
            f"With cores the field is given at up to {MOST_POINTS:,} points at a time, not "
            f"{len(flat):,}. Ask for fewer."
        )
    few = len(flat) <= MOST_PROBES
    sample = flat if few else np.random.default_rng(0).choice(flat, min(len(flat), 200), False)

    def at(pair: Pair, where: Array) -> measures.Measured:
        area = sum(
            2 * np.pi * np.abs(room.series[:, 0].real * room.series[:, 1]).sum()
            for room in pair[0].medium.rooms.values()
        )
        return measures.field(
            pair, where, CANCELLED * np.sqrt(pair[0].surface_pull() * 8e-7 * np.pi / area)
        )

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        values, change, scale = at(pairs[0], sample)
        if not few:  # some points of any map lie beside a corner, where no order would do
            missed = np.nan_to_num(change / scale.clip(1e-300)).max(axis=0)
            change[:, missed > np.quantile(missed, 0.8 if picture else 0.95)] = 0
        return values, change, scale

    found = settled(
        model, [amperes], tolerance, measure, probes=flat if few else (), progress=progress
    )
    values, missed = found.values, found.relative_error.max(axis=0)
    if not few:
        values, change, scale = at(found.pairs[0], flat)
        missed = (change / scale.clip(1e-300)).max(axis=0) + found.pairs[0][0].medium.roughness
    if (missed > tolerance).any() and not picture:
        worst = flat[np.nanargmax(missed)]
        warn(
            f"The field misses the tolerance {tolerance:g} at {np.sum(missed > tolerance):,} of "
            f"{len(flat):,} points, by up to {np.nanmax(missed):.1g} at r = {worst.real:g}, z = "
            f"{worst.imag:g} m. B is infinite at a core's corners. Elsewhere, ask for at most "
            f"{MOST_PROBES} points at a time, and the mesh is refined about each."
        )
    _warn_of_saturation(model, found)
    return Field(*values.reshape(3, *points.shape))


def peak_fields(model: Parts, currents: Currents, progress: Progress | None) -> Array:
    """See `Model.peak_fields`."""
    model, amperes, _ = _checked(model, currents, 1e-2)

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        fine, coarse = (
            np.append(
                peaks_on_conductors(model.conductors, lambda x, p=point: np.hypot(*p.field(x)[:2])),  # type: ignore[misc]
                peaks_in_cores(model.cores, point),
            )
            for point in pairs[0]
        )
        return fine, np.abs(fine - coarse), np.maximum(fine, CANCELLED * fine.max())

    what = [f'The peak field of "{body.name}"' for body in model.bodies]
    return _settled(model, amperes, 1e-2, measure, what, progress)


def _checked(model: Parts, currents: Currents, tolerance: float) -> tuple[Parts, Array, float]:
    return aligned(model), conductor_currents(model, currents), checked_core_tolerance(tolerance)


def _matrix_in_air(model: Parts, tolerance: float) -> Array:
    """Finer than asked, since currents may oppose and cores may screen."""
    if not model.conductors:
        return np.zeros((0, 0))
    return wound_matrix(model.conductors, tolerance * CANCELLED / 2).matrix


def _settled(
    model: Parts,
    amperes: Array,
    tolerance: float,
    measure: Measure,
    what: list[str],
    progress: Progress | None,
    forces: bool = False,
) -> Array:
    found = settled(model, [amperes], tolerance, measure, forces=forces, progress=progress)
    if found.worst > tolerance:
        warn(
            f"{what[int(found.relative_error.argmax())]} is good to about {found.worst:.1g}, not "
            f"the {tolerance:g} asked for. {_cause(found)}"
        )
    _warn_of_saturation(model, found)
    return found.values


def _cause(found: Settled) -> str:
    medium = found.pairs[0][0].medium
    if medium.roughness > found.worst / 2:
        return "The outlines have too many rough points to follow. Smooth them, or ask for less."
    if medium.materials.curves:
        return "A B-H curve's knee is sharp. Give it more points there, or ask for less."
    return "The solver is at its limit of size or order. Simplify the outlines, or ask for less."


def _warn_of_saturation(model: Parts, found: Settled) -> None:
    point = found.pairs[0][0]
    if not point.flux.any() or not any(c.saturation and not c.saturates for c in model.cores):
        return
    for core, peak in zip(model.cores, peaks_in_cores(model.cores, point), strict=True):
        if core.saturation and not core.saturates and peak > core.saturation:
            warn(
                f'B reaches {peak:.3g} T in "{core.name}", past its saturation at '
                f"{core.saturation:g} T, but the core is taken as linear. Lower the current, or "
                "give the core a B-H curve."
            )
