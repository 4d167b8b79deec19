"""Measure a model at every combination of some parameters' values."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import FrozenDict, ReadOnly, index_of, real_numbers
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..output.atomic import FilePath
from ..output.notes import warn
from ..output.table_writer import write_table
from .trials import (
    Build,
    Measure,
    Point,
    Trial,
    check_build,
    check_function,
    checked_executor,
    described,
    failure_note,
    run_trials,
)

MOST_POINTS = 1_000_000
_MOST_NOTES = 5


@dataclass(frozen=True, eq=False, repr=False)
class Scan(ReadOnly):
    """A table of what was measured at each point. `scan[name]` is one of its columns.

    Attributes:
        parameters: each parameter's value at every point, by name. The arrays have an axis for
            each parameter, in the order given; after `optimize`, one axis in the order tried.
        results: each measured number, shaped likewise. It is nan where the point failed.
        remarks: for each row of the table, why it failed and what was warned of there, or "".
        failed: True where the point failed, shaped like the columns.
        notes: a summary of the failures and warnings.

    >>> found = ci.scan(lambda a, b: a * b, {"a": [1, 2], "b": [10, 20, 30]}, float)
    >>> found["Value"].shape, found.best(largest=True)
    ((2, 3), {'a': 2, 'b': 30})
    """

    parameters: Mapping[str, Array]
    results: Mapping[str, Array]
    remarks: tuple[str, ...]
    failed: Array
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Scan of {list(self.results)} at {self.failed.size} points>"

    def __getitem__(self, name: str) -> Array:
        columns = {**self.parameters, **self.results}
        return list(columns.values())[index_of(name, list(columns))]

    def best(self, name: str | None = None, *, largest: bool = False) -> dict[str, Any]:
        """The parameters at which the result `name`, by default the first, is least or `largest`.

        Points that failed are left out.
        """
        values = np.where(self.failed, np.nan, self[name or next(iter(self.results))])
        index = np.nanargmax(values) if largest else np.nanargmin(values)
        return {key: column.flat[index].item() for key, column in self.parameters.items()}

    def table(self) -> tuple[list[str], list[list[float]]]:
        """The header, and a row for each point. The last parameter changes fastest."""
        columns = {**self.parameters, **self.results}
        return list(columns), np.column_stack([c.ravel() for c in columns.values()]).tolist()

    def save(self, path: FilePath) -> None:
        """Write the table as .csv or .xlsx, with a column of the remarks if there are any."""
        rows: list[Any]
        header, rows = self.table()
        if any(self.remarks):
            remarked = zip(rows, self.remarks, strict=True)
            header, rows = [*header, "Remarks"], [[*row, text] for row, text in remarked]
        write_table(path, header, rows, notes=self.notes)


def scan(
    build: Build,
    parameters: Mapping[str, ArrayLike],
    measure: Measure,
    executor: Executor | None = None,
    *,
    progress: Progress | None = None,
) -> Scan:
    """`measure(build(**point))` at every combination of the parameters' values.

    A point that raises `CoaxindError` gets nan, and the scan goes on. Failures, and warnings from
    the workers, are kept in the result and warned of here.

    Args:
        build: takes the parameters by name. It gives a `Model`, or whatever `measure` takes.
        parameters: the values of each parameter, by name. Whole numbers stay whole.
        measure: gives one real number, which is named "Value", or a dict of them by name.
        executor: any of `concurrent.futures`, or a Dask client. By default, one point at a time.
        progress: is told the fraction done. Raise `Cancelled` in it to stop.

    Raises:
        CoaxindError: every point failed, or `measure` gave something that is no real number.

    >>> def pair(gap):
    ...     loops = {"A": ci.Section.circle(0.1, 0, 1e-3), "B": ci.Section.circle(0.1, gap, 1e-3)}
    ...     return ci.Model(ci.Conductor(name, wire) for name, wire in loops.items())
    >>> found = ci.scan(pair, {"gap": [0.05, 0.1]}, lambda m: {"k": m.inductance().coupling[0, 1]})
    >>> found["k"].round(3)
    array([0.179, 0.08 ])
    """
    check_build(build, parameters, "[0.01, 0.02]")
    check_function(measure, "`measure`")
    axes = [_checked_values(values, name) for name, values in parameters.items()]
    shape = tuple(map(len, axes))
    if math.prod(shape) > MOST_POINTS:
        raise CoaxindError(
            f"The scan has {math.prod(shape):,} points, and the limit is {MOST_POINTS:,}. "
            "Give fewer values, or use `optimize`."
        )
    points: list[Point] = [dict(zip(parameters, p, strict=True)) for p in itertools.product(*axes)]
    executor = checked_executor(executor, build, measure)
    trials = run_trials(build, measure, points, executor, progress or (lambda done: None))
    result = tabulated(trials, shape)
    warn(*result.notes)
    return result


def tabulated(trials: Sequence[Trial], shape: tuple[int, ...]) -> Scan:
    if all(trial.failure for trial in trials):
        raise CoaxindError(failure_note(trials)[0])
    names = dict.fromkeys(name for trial in trials for name in trial.values)
    for name in names.keys() & trials[0].point.keys():
        raise CoaxindError(f'"{name}" names a parameter and a result. Rename one of them.')
    points = {name: [trial.point[name] for trial in trials] for name in trials[0].point}
    results = {name: [trial.values.get(name, math.nan) for trial in trials] for name in names}
    return Scan(
        FrozenDict((name, np.reshape(values, shape)) for name, values in points.items()),
        FrozenDict((name, np.reshape(values, shape)) for name, values in results.items()),
        tuple(" ".join(filter(None, (trial.failure, *trial.notes))) for trial in trials),
        np.reshape([bool(trial.failure) for trial in trials], shape),
        (*failure_note(trials), *_warning_notes(trials)),
    )


def _warning_notes(trials: Sequence[Trial]) -> list[str]:
    counts = Counter(note for trial in trials for note in trial.notes)
    notes = []
    for note, count in counts.most_common(_MOST_NOTES):
        first = next(trial.point for trial in trials if note in trial.notes)
        where = f"At {count} of the {len(trials)} points, such as {described(first)}: "
        notes.append(note if count == len(trials) else where + note)
    if len(counts) > _MOST_NOTES:
        notes.append(f"{len(counts) - _MOST_NOTES} more warnings are in the table's remarks.")
    return notes


def _checked_values(given: Any, name: str) -> list[float]:
    real_numbers(given, f'The values of "{name}"')
    values: list[float] = np.atleast_1d(given).tolist()
    return values
