"""The inductance matrix of conductors with uniform current density."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from ..checks import checked_tolerance
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..parallel import Workers
from ..parts.conductor import Conductor
from . import codes
from .assembly import Assembly
from .limits import check_size
from .result import Inductance


def inductance(
    conductors: Sequence[Conductor],
    tolerance: float = 1e-4,
    *,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """See `Model.inductance`. Warns of the entries that miss the tolerance."""
    tolerance, count = checked_tolerance(tolerance), len(conductors)
    check_size(count)
    if reuse is not None and not isinstance(reuse, Inductance):
        raise CoaxindError("`reuse` takes an earlier result of model.inductance().")
    source = _rows_to_reuse(conductors, tolerance, reuse)
    with Workers(progress) as workers:
        workers.check_in()
        assembly = Assembly(conductors, tolerance, workers)
        mixed = assembly.bodies.mixed
        source[mixed] = -1
        rows = np.flatnonzero(source < 0)
        if reuse is not None and len(rows) <= (count + 1) // 2:
            kept = np.ix_(source, source)
            matrix, coded, share = reuse.matrix[kept], reuse._codes[kept], 1.0
        else:
            rows, share = mixed, 3 * len(mixed) / (3 * len(mixed) + count / 2)
            matrix, coded = assembly.whole(1 - share)
        scales = {}
        if len(rows):
            values, row_codes, scale = assembly.rows(rows, share)
            for square, new in ((matrix, values), (coded, row_codes), (None, scale)):
                # Among themselves the rows were computed twice, and may differ within the error.
                both = new[:, rows]
                new[:, rows] = np.where(np.tri(len(rows), dtype=bool), both, both.T)
                if square is not None:
                    square[rows], square[:, rows] = new, new.T
            scales = dict(zip(mixed.tolist(), scale[np.searchsorted(rows, mixed)], strict=True))
        workers.done = 1.0
        workers.check_in()
    result = Inductance(tuple(conductors), tolerance, matrix, coded, scales)
    if coded.max() >= codes.FIRST_MISS:
        _warn_of_misses(result.misses, tolerance)
    return result


def cross_inductance(
    first: Sequence[Conductor], second: Sequence[Conductor], tolerance: float = 1e-4
) -> tuple[Array, Array]:
    """M [H] of each of `first` with each of `second`, and the bounds [H] on their errors."""
    tolerance = checked_tolerance(tolerance)
    with Workers() as workers:
        assembly = Assembly([*first, *second], tolerance, workers, divide=len(first))
        matrix, coded, scale = assembly.rows(np.arange(len(first)), 1.0, start=len(first))
    relative = tolerance * codes.ERROR_OF_CODE[coded]
    missed = np.argwhere(coded >= codes.FIRST_MISS).tolist()
    _warn_of_misses([(first[i].name, second[j].name, relative[i, j]) for i, j in missed], tolerance)
    return matrix, relative * scale


def warn_of_overlaps(result: Inductance) -> None:
    if pairs := result.overlaps:
        listed = _first_few([f'"{first}" and "{second}"' for first, second in pairs])
        warnings.warn(
            f"Conductors overlap: {listed}. Their inductances are computed as drawn; "
            "check that this is meant.",
            CoaxindWarning,
            stacklevel=3,
        )


def _warn_of_misses(misses: list[tuple[str, str, float]], tolerance: float) -> None:
    if misses:
        worst = sorted(misses, key=lambda miss: -miss[2])
        listed = _first_few([f'"{a}" with "{b}" (up to {error:.1g})' for a, b, error in worst])
        warnings.warn(
            f"The tolerance {tolerance:g} is out of reach for {listed}. Ask for less, or draw "
            "extremely thin sections as sheets.",
            CoaxindWarning,
            stacklevel=4,
        )


def _first_few(items: list[str]) -> str:
    return "; ".join(items[:5]) + (f"; and {len(items) - 5} more pairs" if len(items) > 5 else "")


def _rows_to_reuse(
    conductors: Sequence[Conductor], tolerance: float, earlier: Inductance | None
) -> Array:
    """Each conductor's row in the earlier result, or −1. Names and materials do not matter."""
    if earlier is None or earlier.tolerance != tolerance:
        return np.full(len(conductors), -1)
    shape = attrgetter("sections", "turns", "path", "placement")
    rows = {shape(c): row for row, c in enumerate(earlier.conductors)}
    return np.array([rows.pop(shape(c), -1) for c in conductors])
