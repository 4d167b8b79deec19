"""The inductance matrix of a model that has cores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..checks import TIGHTEST_TOLERANCE
from ..constants import Progress
from ..errors import CoaxindError, quoted
from ..induced.magnetic import measures
from ..induced.magnetic.settled import Pair, settled
from ..inductance.matrix import warn_of_overlaps
from ..inductance.result import Inductance
from ..output.notes import warn
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..wound.matrix import looser_tolerance, wound_matrix
from ..wound.pitch import pitch_correction
from .core_checks import cause_of_miss, checked_inputs, warn_of_saturation
from .solids import warn_of_solids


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
    coaxial, amperes, tolerance = checked_inputs(model, given, tolerance)
    count = len(amperes)
    whole, positive = _with_positive_twins(coaxial)
    both_positive = np.ix_(positive, positive)
    air = wound_matrix(whole.conductors, tolerance / 8)

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        matrix, change, size = measures.inductance(pairs[0], air.matrix)
        return matrix, change, np.maximum(size, size[both_positive])

    amperes = np.pad(amperes, (0, len(positive) - count))
    pitch = np.array([abs(pitch_correction(each)[0]) for each in whole.conductors])
    share = 0.35 if pitch.any() else 0.85  # half of the tolerance is left for the helices
    found = settled(whole, [amperes], tolerance, measure, share=share, progress=progress)
    matrix, medium = found.values, found.pairs[0][0].medium
    # Behind a magnetic screen an entry is the small rest of its value in air.
    unscreened = medium.linked * np.abs(air.matrix[both_positive])
    if (screening := np.max(unscreened / found.scale.clip(1e-300))) > 2:
        finer = wound_matrix(whole.conductors, max(tolerance / 8 / screening, TIGHTEST_TOLERANCE))
        matrix, air = matrix + medium.linked * (finer.matrix - air.matrix), finer
    error = found.error + medium.linked * air.error
    error += medium.source_tolerance * (unscreened - found.scale).clip(0)
    # A helix is taken as its turns beside the cores, which respond to its pitch no more than that.
    added = np.abs(matrix - air.matrix).diagonal() / air.matrix.diagonal()
    error += np.diag(pitch * np.minimum(added, 1.0))
    real = slice(count), slice(count)
    sizes = {n: found.scale[n, :count] for n in range(count) if positive[n] != n}
    plain = Inductance(model.conductors, air.tolerance, air.matrix[real], air._codes[real], sizes)
    result = plain.corrected(matrix[real].copy(), error[real], tolerance)

    if misses := result.misses:
        first, second, worst = max(misses, key=lambda miss: miss[2])
        cause = (
            f"A helix is taken as its turns beside a core. {looser_tolerance(worst)}"
            if found.worst <= tolerance and pitch.any()
            else cause_of_miss(found)
        )
        warn(
            f"The tolerance {tolerance:g} is out of reach for {len(misses)} of the entries; the "
            f'worst is "{first}" with "{second}" (up to {worst:.2g}). {cause}'
        )
    if currents is None and (curved := [core.name for core in model.cores if core.saturates]):
        warn(
            f"{quoted(curved)} can saturate, and the matrix is the incremental one at zero "
            "current. For another operating point, give its currents."
        )
    warn_of_saturation(coaxial, found)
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
                replace(each, name=each.name + mark, turns=tuple(map(abs, each.section_turns)))
            )
    return Parts(conductors, cores=model.cores), positive
