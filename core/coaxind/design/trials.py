"""Build and measure models, here or on an executor. One that is refused does not stop the rest."""

from __future__ import annotations

import inspect
import math
import pickle
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..constants import Progress
from ..errors import Cancelled, CoaxindError, collected_warnings, quoted

Build = Callable[..., Any]
Measure = Callable[[Any], Any]
Point = dict[str, Any]

VALUE = "Value"
"""The name of what a measure gives, if that is a bare number."""

_IN_FLIGHT = 2000  # enough for a large cluster, while a cancelled scan leaves little to withdraw


class Trial(NamedTuple):
    """What was measured at a `point`, or the `failure` that prevented it, and the warnings."""

    point: Point
    values: dict[str, float]
    failure: str | None
    notes: tuple[str, ...]


def run_trial(build: Build, measure: Measure, point: Point) -> Trial:
    """Only a refusal by CoaxInd is a failed point. Any other error is a fault in the program."""
    with collected_warnings() as notes:
        try:
            measured = measure(build(**point))
        except Cancelled:
            raise
        except CoaxindError as error:
            return Trial(point, {}, str(error), tuple(notes))
    named = measured if isinstance(measured, Mapping) else {VALUE: measured}
    values = {str(name): _number(value, name) for name, value in named.items()}
    if not values:
        raise CoaxindError("The measure gave an empty dict. Return at least one number.")
    unknown = [name for name, value in values.items() if math.isnan(value)]
    failure = f"{quoted(unknown)} came out as nan." if unknown else None
    return Trial(point, values, failure, tuple(notes))


def run_trials(
    build: Build,
    measure: Measure,
    points: Sequence[Point],
    executor: Executor | None,
    progress: Progress,
) -> list[Trial]:
    """The trials in the order of `points`. `progress` is called on this thread only."""
    progress(0.0)
    trials: dict[int, Trial] = {}
    if executor is None:
        for index, point in enumerate(points):
            trials[index] = run_trial(build, measure, point)
            progress(len(trials) / len(points))
        return list(trials.values())
    waiting = enumerate(points)
    running: dict[Future[Trial], int] = {}
    try:
        while len(trials) < len(points):
            for index, point in islice(waiting, _IN_FLIGHT - len(running)):
                running[executor.submit(run_trial, build, measure, point)] = index
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                trials[running.pop(future)] = future.result()
            progress(len(trials) / len(points))
    finally:
        for future in running:
            future.cancel()
    return [trials[index] for index in range(len(points))]


def checked_executor(executor: Any, *functions: Any) -> Executor | None:
    if hasattr(executor, "get_executor"):  # a Dask client, which would reuse an earlier answer
        executor = executor.get_executor(pure=False)
    if executor is not None and not isinstance(executor, Executor):
        raise CoaxindError(
            "The executor must be one of concurrent.futures, such as ProcessPoolExecutor(), or a "
            f"Dask client, not {executor!r:.60}."
        )
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(functions)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise CoaxindError(
                f"A pool of processes cannot be sent these functions: {error}. Define them with "
                "`def` at the top level of a module, or use threads or Dask."
            ) from None
    return executor


def check_build(build: Any, parameters: Any, example: str) -> None:
    """`parameters` is a dict, and `build` takes its names."""
    if not isinstance(parameters, Mapping) or not parameters:
        raise CoaxindError(
            f'Give the parameters as a dict, such as {{"gap": {example}}}, not {parameters!r:.60}.'
        )
    check_function(build, "`build`")
    try:
        signature = inspect.signature(build)
    except ValueError:  # a built-in that does not tell
        return
    try:
        signature.bind(**dict.fromkeys(parameters))
    except TypeError as error:
        raise CoaxindError(
            f"`build` cannot be called with {quoted(map(str, parameters))}: {error}. Name its "
            "arguments as the parameters, and give any others a default."
        ) from None


def check_function(given: Any, what: str) -> None:
    if not callable(given):
        raise CoaxindError(f"{what} must be a function, not {given!r:.60}.")


def described(point: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in point.items())


def failure_note(trials: Iterable[Trial]) -> list[str]:
    """One sentence on the failed points, if there are any."""
    trials = list(trials)
    if not (failed := [trial for trial in trials if trial.failure]):
        return []
    return [
        f"{len(failed)} of the {len(trials)} points failed. The first is "
        f"{described(failed[0].point)}: {failed[0].failure}"
    ]


def _number(value: Any, name: Any) -> float:
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.empty(0)
    if array.size != 1 or array.dtype.kind not in "iufb":
        cure = " Take its .real, its .imag or its abs()." if array.dtype.kind == "c" else ""
        raise CoaxindError(
            f'"{name}" was measured as {value!r:.60}. Return one real number, or a dict of '
            f"them by name.{cure}"
        )
    return float(array.item())
