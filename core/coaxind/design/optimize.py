"""Find the parameters that make a model best, within limits."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

from ..checks import FrozenDict, checked_tolerance, finite, whole_number
from ..constants import Progress
from ..errors import CoaxindError, collected_warnings
from ..output.notes import warn
from .box import Box
from .scan import Scan, tabulated
from .search import OBJECTIVE, Search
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

Constraint = tuple[Measure, float | None, float | None]


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The best point that `optimize` found. It meets every constraint.

    Attributes:
        parameters: their values there, by name.
        model: what `build` gives there.
        value: the objective there.
        constraints: the value of each constraint's function there, by name.
        tried: every point that was tried, as a `Scan` whose first result is "Objective".
        allowed: for each of those, whether it worked and met the constraints.
        converged: False if the search ran out of points first.
        notes: what to know before relying on it, such as a parameter at the end of its range.

    >>> best = ci.optimize(lambda turns: turns, {"turns": range(1, 50)}, lambda n: abs(n - 17.2))
    >>> best.parameters, best.converged
    ({'turns': 17}, True)
    """

    parameters: Mapping[str, Any]
    model: Any
    value: float
    constraints: Mapping[str, float]
    tried: Scan
    allowed: tuple[bool, ...]
    converged: bool
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Design with {self.value:.6g} at {described(self.parameters)}>"


def optimize(
    build: Build,
    bounds: Mapping[str, tuple[float, float] | range],
    objective: Measure,
    constraints: Mapping[str, Constraint] | None = None,
    *,
    start: Mapping[str, float] | None = None,
    tolerance: float = 1e-3,
    most_points: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Design:
    """The parameters with the least `objective(build(**parameters))`. Negate one to be largest.

    The ranges are sampled evenly, and the three deepest valleys are followed down, so a valley
    that lies between the samples can be missed. A point that raises `CoaxindError` is avoided.

    Args:
        build: takes the parameters by name. It gives a `Model`, or whatever the functions take,
            such as a `Transient`: it is called once for each point.
        bounds: (low, high) of each parameter, or a `range` for one that is a whole number.
        objective: gives one real number.
        constraints: by name, (function, low, high): the function of the model must lie between
            the two. Either may be None. If they are equal, it must be that to the `tolerance`.
        start: a first guess, which joins the samples.
        tolerance: the last step of the search, as a part of each range.
        most_points: how many may be tried. By default, 100 for each parameter.
        executor: runs the first samples, as in `scan`. The later points follow one another.
        progress: is told a guess of the fraction done. Raise `Cancelled` in it to stop.

    Raises:
        CoaxindError: no point worked, or none met the constraints. It names the nearest.

    Helmholtz's pair has the most even field when its gap is its radius:

    >>> def pair(gap):
    ...     wires = [ci.Section.circle(0.1, z, 1e-4) for z in (-gap / 2, gap / 2)]
    ...     return ci.Model([ci.Conductor("Pair", wires, turns=[1, 1])])
    >>> def unevenness(model):
    ...     centre, near = model.field([1], 0, [0, 1e-3], 1e-10).bz
    ...     return (near / centre - 1) ** 2
    >>> round(ci.optimize(pair, {"gap": (0.05, 0.2)}, unevenness).parameters["gap"], 3)
    0.1
    """
    check_build(build, bounds, "(0.01, 0.02)")
    check_function(objective, "The objective")
    box, tolerance = Box(bounds), checked_tolerance(tolerance)
    most = 100 * len(bounds) if most_points is None else most_points
    most = whole_number(most, "`most_points`", 2)
    functions, limits = _checked_constraints(constraints, tolerance)
    measure = partial(_measure, {OBJECTIVE: objective, **functions})
    pool, expected = checked_executor(executor, build, measure), min(most, 25 * len(bounds))

    def run(points: Sequence[Point]) -> list[Trial]:
        def report(done: float) -> None:
            count = len(search.trials) + done * len(points)
            if progress:
                progress(1 - math.exp(-1.5 * count / expected))

        return run_trials(build, measure, points, pool if len(points) > 1 else None, report)

    search = Search(run, box, limits, tolerance, most)
    best = search.best(None if start is None else box.checked_start(start))
    tried = tabulated(search.trials, (len(search.trials),))
    if not search.is_allowed(best):
        raise CoaxindError(_unmet(best, limits, len(search.trials)))
    with collected_warnings():  # the best trial has them already
        model = build(**best.point)
    notes = (*_search_notes(search, box, best, tolerance), *best.notes)
    warn(*notes)
    if progress:
        progress(1.0)
    return Design(
        FrozenDict(best.point),
        model,
        best.values[OBJECTIVE],
        FrozenDict((name, best.values[name]) for name in limits),
        tried,
        tuple(map(search.is_allowed, search.trials)),
        search.converged,
        notes,
    )


def _measure(functions: Mapping[str, Measure], model: Any) -> dict[str, Any]:
    values = {name: function(model) for name, function in functions.items()}
    for name, value in values.items():
        if isinstance(value, Mapping):
            raise TypeError(f'"{name}" must be one number, and its function gave a dict.')
        if isinstance(value, Real) and math.isinf(value):
            raise CoaxindError(f'"{name}" is infinite.')
    return values


def _checked_constraints(
    given: Any, tolerance: float
) -> tuple[dict[str, Measure], dict[str, tuple[float, float]]]:
    form = 'Give the constraints as {"name": (function, low, high)}, with None for an open end'
    if given is not None and not isinstance(given, Mapping):
        raise CoaxindError(f"{form}, not {given!r:.60}.")
    functions, limits = {}, {}
    for name, entry in (given or {}).items():
        if not isinstance(name, str) or name == OBJECTIVE:
            raise CoaxindError(f"A constraint cannot be named {name!r:.60}. Give it another name.")
        if not (isinstance(entry, Sequence) and len(entry) == 3 and callable(entry[0])):
            raise CoaxindError(f'{form}. "{name}" is {entry!r:.60}.')
        low, high = (
            infinite if end is None or end == infinite else finite(end, f'A limit of "{name}"')
            for end, infinite in zip(entry[1:], (-math.inf, math.inf), strict=True)
        )
        if low > high or low == high == 0:
            raise CoaxindError(
                f'"{name}" cannot be held between {low:g} and {high:g}. Give a low limit that is '
                "under the high one."
            )
        slack = tolerance * abs(low) if low == high else 0
        functions[name], limits[name] = entry[0], (low - slack, high + slack)
    return functions, limits


def _unmet(nearest: Trial, limits: Mapping[str, tuple[float, float]], count: int) -> str:
    misses = [
        f'"{name}" is {value:.6g}, ' + (f"under {low:.6g}" if value < low else f"over {high:.6g}")
        for name, (low, high) in limits.items()
        if not low <= (value := nearest.values[name]) <= high
    ]
    return (
        f"None of the {count} points that were tried meets the limits. The nearest is "
        f"{described(nearest.point)}, where {' and '.join(misses)}. Widen the ranges, or ease "
        "the limits."
    )


def _search_notes(search: Search, box: Box, best: Trial, tolerance: float) -> list[str]:
    notes = failure_note(search.trials)
    if not search.converged:
        notes.append(
            f"The search stopped at its limit of {len(search.trials)} points before it settled, "
            "so there may be a better one nearby. Allow it more points."
        )
    for (name, value), place in zip(best.point.items(), box.position(best.point), strict=True):
        if min(place, 1 - place) <= tolerance:
            notes.append(
                f'The best "{name}", {value:.6g}, is at an end of its range. A wider range may '
                "hold a better point."
            )
    return notes
