"""The least value in a box, within limits, of a function that is costly and has no derivatives.

Evenly scattered samples find the valleys. scipy's trust-region optimiser goes a short way down
each of the deepest, and to the floor of the best. Whole numbers are stepped through outside it.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import scipy
from scipy import optimize

from ..constants import Array
from .box import Box
from .trials import Point, Trial

OBJECTIVE = "Objective"

# COBYQA models the function by quadratics, and needs fewer points than COBYLA to find a valley's
# floor. But it can stall just outside a limit, where COBYLA's linear models do well.
METHOD = "COBYQA" if tuple(map(int, scipy.__version__.split(".")[:2])) >= (1, 14) else "COBYLA"
_VALLEYS = 3
_FIRST_STEP, _ROUGH_STEP = 0.1, 0.02  # of each range


class _Exhausted(Exception):
    pass


class Search:
    """`run` makes trials of points. `limits` holds (low, high) by the name of a measured value."""

    def __init__(
        self,
        run: Callable[[Sequence[Point]], list[Trial]],
        box: Box,
        limits: Mapping[str, tuple[float, float]],
        tolerance: float,
        most_points: int,
    ) -> None:
        self._run, self._box, self._tolerance, self._most = run, box, tolerance, most_points
        self._ends = [
            (name, sign, end)
            for name, ends in limits.items()
            for sign, end in zip((1, -1), ends, strict=True)
            if math.isfinite(end)
        ]
        self._tried: dict[tuple[float, ...], Trial] = {}
        self._scales = dict.fromkeys([OBJECTIVE, *limits], 1.0)
        self.converged = False

    @property
    def trials(self) -> list[Trial]:
        return list(self._tried.values())

    def best(self, start: Array | None) -> Trial:
        """The best trial: within the limits if any is, or else the nearest to them."""
        if usable := self._sample(start):
            self._scales = {name: _spread(name, usable) for name in self._scales}
            with contextlib.suppress(_Exhausted):
                rough = max(_ROUGH_STEP, self._tolerance)
                floors = [self._descend(t, _FIRST_STEP, rough) for t in self._valleys(usable)]
                best = self._descend(min(floors, key=self._rank), rough, self._tolerance)
                if self._ends and min(self._margins(best)) > _ROUGH_STEP:  # no limit holds it
                    best = self._descend(best, rough, self._tolerance, METHOD)
                self._step_whole_numbers(best)
                self.converged = True
        return min(self.trials, key=self._rank)

    def is_allowed(self, trial: Trial) -> bool:
        return self._rank(trial)[0] == 0

    def _sample(self, start: Array | None) -> list[Trial]:
        """The first trials that worked. More are drawn while hardly any do."""
        size = len(self._box.ranges)
        from scipy.stats import qmc  # half a second to import, which the workbench need not wait

        halton = qmc.Halton(size, seed=0)  # seeded, so that a search can be repeated
        positions = [np.full(size, 0.5) if start is None else start]
        for _ in range(3):
            positions += list(halton.random(min(4 + 4 * size, self._most // 2)))
            points = {tuple(p.values()): p for p in map(self._box.point, positions)}
            new = [point for key, point in points.items() if key not in self._tried]
            for trial in self._run(new[: self._most - len(self._tried)]):
                self._tried[tuple(trial.point.values())] = trial
            if len(usable := [trial for trial in self.trials if not trial.failure]) > size:
                break
        return usable

    def _valleys(self, trials: list[Trial]) -> list[Trial]:
        """The best of the trials that are better than all their nearest neighbours."""
        ranked = sorted(trials, key=self._rank)
        positions = np.array([self._box.position(trial.point) for trial in ranked])
        distances = np.linalg.norm(positions[:, None] - positions, axis=-1)
        nearest = distances.argsort(axis=1)[:, : positions.shape[1] + 2]
        return [trial for n, trial in enumerate(ranked) if nearest[n].min() == n][:_VALLEYS]

    def _step_whole_numbers(self, best: Trial) -> None:
        """Try neighbours at a shrinking distance, each with its own best continuous values."""
        steps, seen = self._box.steps, set()
        reach, whole = 0.125, np.flatnonzero(steps)
        moves = [sign * np.eye(len(steps))[axis] for axis in whole for sign in (1, -1)]
        moves += [a + b for a, b in combinations(moves, 2) if not a @ b]  # along a slanting valley
        while len(whole):
            centre, before = self._box.position(best.point), best
            seen.add(tuple(centre[whole]))
            for move in moves:
                position = centre + move * np.maximum(reach, steps)
                position = self._box.position(self._box.point(position))
                if tuple(position[whole]) not in seen:
                    seen.add(tuple(position[whole]))
                    found = self._descend(self._at(position), _FIRST_STEP, self._tolerance)
                    if self._rank(found) < self._rank(best):
                        best = found
                        break
            if best is before:
                if reach <= steps[whole].min():
                    return
                reach /= 2

    def _descend(
        self, start: Trial, first_step: float, last_step: float, method: str = ""
    ) -> Trial:
        """The best trial met on the way down from `start`, with its whole numbers held."""
        origin, free = self._box.position(start.point), self._box.steps == 0
        if start.failure or not free.any():
            return start
        met = [start]

        def values(x: Array) -> Array:
            """The objective and the margins. A failed point looks worse than all met so far."""
            position = origin.copy()
            position[free] = x
            if not (trial := self._at(position)).failure:
                met.append(trial)
                return np.append(self._scaled(trial), self._margins(trial))
            return np.append(max(map(self._scaled, met)) + 0.1, self._margins(start))

        # The optimisers come at a limit from either side, so they aim a little inside it.
        inside = 0.1 * last_step
        limits = [{"type": "ineq", "fun": lambda x: values(x)[1:] - inside}] if self._ends else []
        options: dict[str, Any] = {"maxiter": 50 * self._most}
        method = method or ("COBYLA" if self._ends else METHOD)
        if method == "COBYQA":
            bounds = [(0, 1)] * int(free.sum())
            options |= {"initial_tr_radius": first_step, "final_tr_radius": last_step}
            options["maxfev"] = options["maxiter"]
        else:
            bounds = None
            limits.append({"type": "ineq", "fun": lambda x: np.append(x, 1 - x)})
            options |= {"rhobeg": first_step, "tol": last_step}
        optimize.minimize(
            lambda x: values(x)[0],
            origin[free],
            method=method,
            bounds=bounds,
            constraints=limits,
            options=options,
        )
        self._meet_limits(met, inside)
        return min(met, key=self._rank)

    def _meet_limits(self, met: list[Trial], inside: float) -> None:
        """If the last of `met` is past a limit, add the point on the way to it that is just inside.

        COBYLA before scipy 1.16 often ends so, and the best allowed trial is then some steps back.
        """
        best, last = min(met, key=self._rank), met[-1]
        within, past = np.array(self._margins(best)), np.array(self._margins(last))
        if self.is_allowed(best) and (past < 0).any() and self._scaled(last) < self._scaled(best):
            part = ((within - inside)[past < 0] / (within - past)[past < 0]).min()
            start, end = (self._box.position(trial.point) for trial in (best, last))
            if part > 0:
                met.append(self._at(start + part * (end - start)))

    def _at(self, position: Array) -> Trial:
        point = self._box.point(position)
        if (key := tuple(point.values())) not in self._tried:
            if len(self._tried) >= self._most:
                raise _Exhausted
            [self._tried[key]] = self._run([point])
        return self._tried[key]

    def _scaled(self, trial: Trial) -> float:
        return trial.values[OBJECTIVE] / self._scales[OBJECTIVE]

    def _margins(self, trial: Trial) -> list[float]:
        """How far the trial is inside each limit, relative to how much that value varies."""
        return [s * (trial.values[name] - end) / self._scales[name] for name, s, end in self._ends]

    def _rank(self, trial: Trial) -> tuple[float, float]:
        if trial.failure:
            return math.inf, math.inf
        return -sum(min(margin, 0) for margin in self._margins(trial)), self._scaled(trial)


def _spread(name: str, trials: list[Trial]) -> float:
    """A typical difference among the values, which one wild sample does not set."""
    values = np.array([trial.values[name] for trial in trials])
    return float(
        np.median(abs(values - np.median(values))) or np.ptp(values) or abs(values[0]) or 1
    )
