"""Cutting solids ever finer, until an answer settles."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ..checks import checked_solid_tolerance, checked_tolerance
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning, quoted
from ..induced.cutting import Band, Solid, cut, solids_of
from ..induced.rings import Cuts, rings_of
from ..parts.parts import Parts
from ..parts.resistance import resistance
from .network import Network, connected, unknown_resistance_error

MOST_RINGS = 4000
ORDER = 1.5
"""The error falls as the square of the density, or a little slower beside corners."""

UNSEEN = 0.015
"""What a thin wall can cost at density 1, unseen where two cuts give it as many layers."""

Answer = TypeVar("Answer")
Gauges = list[tuple[Array, Array]]
"""Pairs (values, scales): an answer has settled when its values move little beside the scales."""


@dataclass(frozen=True)
class Refinement(Generic[Answer]):
    """What is to be solved, and how closely."""

    model: Parts
    solids: list[Solid]
    ports: Sequence[str]
    solve: Callable[[Network], tuple[Answer, Gauges]]
    tolerance: float
    solid_tolerance: float
    progress: Progress | None = None

    def settled(self, band: Band) -> tuple[Answer, float]:
        """The answer on rings fine enough for `band`, and the estimate of its relative error."""
        target = checked_solid_tolerance(self.solid_tolerance)
        if not self.solids:
            return self.solve(self.network({}, 0, 1))[0], 0.0
        density, cuts = self.first_cut(band)
        _, before = self.solve(self.network(cuts, 0, 0.1))
        seen, step, done = math.inf, 1.8, 0.1
        while True:
            finer, finer_cuts = self._next_cut(band, density, _count(cuts), step)
            step, density, cuts = finer / density, finer, finer_cuts
            network = self.network(cuts, done, (1 + done) / 2)
            answer, after = self.solve(network)
            # Two cuts may agree by chance, but an error cannot fall much faster than its order.
            floor = seen / step**3 if seen < 0.3 else 0.0
            seen = max(_change(before, after) / (step**ORDER - 1), floor)
            error = seen + UNSEEN / density**2
            if error <= target or _count(cuts) * 1.7 > MOST_RINGS:
                break
            before, done = after, (1 + done) / 2
            step = min(max(1.1 * math.sqrt(error / target), 1.4), 1.8)
        if error > target:
            warnings.warn(
                f"The solids' error is about {error:.2g}, not the {target:g} asked for: "
                f"{_count(cuts)} rings is near the limit of {MOST_RINGS}. Ask for fewer decades "
                "of frequency or time, or make thin parts windings of uniform current.",
                CoaxindWarning,
                stacklevel=3,
            )
        if self.progress:
            self.progress(1.0)
        return answer, error

    def first_cut(self, band: Band) -> tuple[float, Cuts]:
        """A rough cut that leaves room for a finer one to compare it with."""
        density = 1.0
        while _count(cuts := cut(self.solids, band, density)) > MOST_RINGS / 4:
            density *= min(0.8, math.sqrt(MOST_RINGS / 4 / _count(cuts)))
            if density < 0.2:
                owners = sorted(cuts, key=lambda owner: -sum(map(len, cuts[owner])))
                raise CoaxindError(
                    f"The solids need more than {MOST_RINGS} rings; the most go to "
                    f"{quoted((self.model.names[i] for i in owners), 3)}. Lower the frequency, "
                    "simplify their outlines, or make thin parts windings of uniform current."
                )
        return density, cuts

    def _next_cut(self, band: Band, density: float, count: int, step: float) -> tuple[float, Cuts]:
        while _count(cuts := cut(self.solids, band, density * step)) <= count:
            step *= 1.3
        while _count(cuts) > MOST_RINGS and step > 1.3:
            step = max(1.3, step * 0.97 * math.sqrt(MOST_RINGS / _count(cuts)))
            cuts = cut(self.solids, band, density * step)
        return density * step, cuts

    def network(self, cuts: Cuts, start: float, end: float) -> Network:
        """The network on `cuts`, reporting progress from `start` to `end`."""
        tolerance = checked_tolerance(self.tolerance)
        report = self.progress
        share = (lambda done: report(start + done * (end - start))) if report else None
        rings = rings_of(self.model, cuts, tolerance, progress=share)
        return connected(rings, self.ports, tolerance)


def settled(
    model: Parts,
    ports: Sequence[str],
    band: Band,
    solve: Callable[[Network], tuple[Answer, Gauges]],
    *,
    tolerance: float,
    solid_tolerance: float,
    progress: Progress | None = None,
) -> tuple[Answer, float]:
    """What `solve` gives on a network fine enough for `band` [Hz], and its relative error."""
    solids = solids_of(model)
    refinement = Refinement(model, solids, ports, solve, tolerance, solid_tolerance, progress)
    return refinement.settled(band)


def rough_network(model: Parts, ports: Sequence[str], band: Band, tolerance: float) -> Network:
    """A quick network, good to a few per cent within `band` [Hz]."""
    refinement = Refinement(model, solids_of(model), ports, lambda n: (n, []), tolerance, 0.1)
    return refinement.network(refinement.first_cut(band)[1], 0, 0)


def check_resistances(model: Parts) -> None:
    """Refuse, before any long work, a model with a conductor of unknown resistance."""
    if unknown := [body.name for body in model.conductors if resistance(body) is None]:
        raise unknown_resistance_error(unknown)


def _count(cuts: Cuts) -> int:
    return sum(len(part) for parts in cuts.values() for part in parts)


def _change(before: Gauges, after: Gauges) -> float:
    return max(
        float(np.max(np.abs(new - old) / np.where(scale > 0, scale, np.inf), initial=0.0))
        for (old, _), (new, scale) in zip(before, after, strict=True)
    )
