"""Solving a model ever finer, until an answer settles.

Each step solves twice on one mesh: as finely as the step asks, and a little less so. Their
difference is about the coarser one's error, and stands as the estimate for the finer.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..blas_threads import one_blas_thread
from ..checks import checked_solid_tolerance, checked_tolerance
from ..constants import Array, Progress
from ..errors import collected_warnings
from ..induced.eddy.fineness import Fineness, coarser, has_few_triangles
from ..induced.eddy.reduction import Band, excited_modes
from ..induced.eddy.slowest import slowest_modes
from ..induced.eddy.subspace import Modes
from ..induced.eddy.system import System
from ..induced.medium.medium import HIGHEST_ORDER
from ..induced.mesh.region import TooLarge
from ..output.notes import noted, warn
from ..parts.axes import aligned
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..wound.assumptions import helix_notes
from .assembly import Assembly, uniform_network, with_strands
from .assumptions import check_groups, has_eddies, operating_point, saturation_notes, solid_notes
from .network import Network
from .uniform import uniform_inductance

Answer = TypeVar("Answer")
Measures = list[tuple[Array, Array]]
"""Convergence measures, as pairs (values, scales). An answer has settled when no value changes
by more than the tolerance times its scale."""

TIGHTEST_WITH_CORES = 1e-6
LEAST_CLAIM = 0.1
"""No error is claimed under this part of the target: two solutions can agree by chance."""
MODES_WITH_NO_PORT = 10
"""How many of the slowest modes are kept where no port says which ones matter."""


@dataclass(frozen=True, eq=False)
class Step:
    """The networks of one step, and the estimate of the finer one's relative error.

    coarse: None where the model has only windings in air, which need no estimate.
    """

    fine: Network
    coarse: Network | None
    error: float
    target: float


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be solved, and how closely.

    band: [Hz]. probes: points (r, z) that the mesh must resolve.
    currents: the operating point of cores that saturate.
    modes: how many of the slowest modes are wanted, in place of those that the ports excite.
    ports_only: nothing but the impedance is wanted, which takes fewer modes.
    """

    model: Parts
    ports: Sequence[str]
    band: Band
    tolerance: float
    solid_tolerance: float
    progress: Progress | None = None
    probes: Array = field(default_factory=lambda: np.empty((0, 2)))
    currents: Currents | None = None
    modes: int = 0
    ports_only: bool = False

    @property
    def target(self) -> float:
        """The relative error that the solids and cores may cause."""
        solid_tolerance = checked_solid_tolerance(self.solid_tolerance)
        if has_eddies(self.model):
            return solid_tolerance
        return max(checked_tolerance(self.tolerance), TIGHTEST_WITH_CORES)

    @one_blas_thread()
    def refined(self, error_of: Callable[[Network, Network], float]) -> Step:
        """The first step at which `error_of(fine, coarse)` meets the target, or else the best."""
        model, target, done = aligned(self.model), self.target, 0.0
        amperes = operating_point(model, self.currents)
        if not has_eddies(model) and not model.cores:
            return Step(self._noted(self._in_air(model), amperes), None, 0.0, target)
        assembly, steps = self._assembly(model, amperes, target), list[Step]()
        fineness, rough = Fineness.first(target, self._first_reduction(target), self.modes), None
        while True:
            try:
                system = assembly.system(fineness, self.probes @ [1, 1j], self._report(done))
                if not steps and has_few_triangles(system) and fineness.order < HIGHEST_ORDER:
                    fineness = replace(fineness, order=fineness.order + 1)
                    system = assembly.system(fineness, self.probes @ [1, 1j], self._report(done))
            except TooLarge:
                if not steps:
                    raise
                break
            left = 1 - done
            rough = rough or self._network(
                assembly, coarser(system), 10 * fineness.reduction, done + 0.2 * left
            )
            fine = self._network(assembly, system, fineness.reduction, done + 0.45 * left)
            # The errors of the windings' matrix and of smoothed outlines are the same in both
            # solutions, so their difference does not show them.
            shared = assembly.tolerance + (system.meshed.medium.roughness if system.meshed else 0)
            of_modes = fine.solid_error if fine.solid_error > 0.1 * target else 0.0
            error = error_of(fine, rough) + shared + of_modes
            steps.append(Step(fine, rough, max(error, LEAST_CLAIM * target), target))
            finer = fineness.finer(steps[-1].error / target)
            stalled = len(steps) > 2 and error > 0.5 * steps[-3].error
            at_limit = finer.order == fineness.order and (system.meshed or finer == fineness)
            if error <= max(target, 1.5 * shared) or stalled or at_limit:
                break
            # One order up, this solution is as good a coarser one as any.
            rough = fine if finer.order == fineness.order + 1 and not system.wires else None
            fineness, done = finer, done + 0.7 * left
        best = min(steps, key=lambda step: step.error)
        self._report(1.0)(1.0)
        fine = replace(best.fine, tolerance=self.tolerance, solid_error=best.error)
        of_helices = helix_notes(model, max(self.tolerance, target))
        fine = with_notes(self._noted(fine, amperes), *of_helices)
        return replace(best, fine=fine)

    def rough(self) -> Network:
        """A quick network, good to about a per cent."""
        model = aligned(self.model)
        if not has_eddies(model) and not model.cores:
            with collected_warnings():  # the solution proper gives its own
                return self._in_air(model)
        assembly = self._assembly(model, operating_point(model, self.currents), 0.03)
        with one_blas_thread():
            system = assembly.system(Fineness.first(0.03, 0.01), np.empty(0), self._report(0.0))
            return self._network(assembly, system, 0.01, 0.0)

    def _first_reduction(self, target: float) -> float:
        """How closely the modes must give the eddy currents.

        Z errs by the square of that, and one solid's loss and force nearly so. How the loss
        divides among several, and the field at a point, err as the currents do.
        """
        solids = sum(c.solid for c in self.model.conductors)
        solids += sum(bool(core.resistivity) for core in self.model.cores)
        if self.modes or not self.ports:
            return 0.1 * target
        if self.ports_only:
            return min(0.1 * math.sqrt(target), 3e-3)
        return min(3 * target, 3e-3) if solids == 1 and not len(self.probes) else 0.1 * target

    def _in_air(self, model: Parts) -> Network:
        with noted() as notes:
            matrix = uniform_inductance(model, self.tolerance, progress=self.progress)
        return self._stranded(uniform_network(model, self.ports, matrix, notes=notes))

    def _assembly(self, model: Parts, amperes: Array | None, target: float) -> Assembly:
        check_groups(model)
        # Screening leaves a part of the windings' L, with the whole of its error.
        tolerance = min(checked_tolerance(self.tolerance), target / 100)
        return Assembly(model, tuple(self.ports), tolerance, self.band[1], amperes)

    def _network(
        self, assembly: Assembly, system: System, tolerance: float, done: float
    ) -> Network:
        report = self._report(done)
        system.check_in = lambda: report(done)
        return self._stranded(assembly.network(system, self._reduced, tolerance))

    def _reduced(self, system: System, loops: Any, ohms: Array, ports: int, error: float) -> Modes:
        if self.modes or not ports:
            count = self.modes or MODES_WITH_NO_PORT
            return slowest_modes(system, loops, ohms, ports, count, error)
        return excited_modes(system, loops, ohms, ports, self.band, error)

    def _stranded(self, network: Network) -> Network:
        return network if self.modes else with_strands(network, self.band[1])

    def _noted(self, network: Network, amperes: Array | None) -> Network:
        model = network.model
        notes = [*solid_notes(model), *saturation_notes(model, amperes)]
        return with_notes(network, *notes)

    def _report(self, done: float) -> Progress:
        """Reports `done` whatever it is told, so that a long step can still be cancelled."""
        return lambda _: self.progress and self.progress(done)


def with_notes(network: Network, *notes: str) -> Network:
    """The network with more notes, each of which is warned of."""
    warn(*notes)
    return replace(network, notes=(*network.notes, *notes)) if notes else network


def missed_notes(error: float, target: float) -> list[str]:
    """A note if the relative `error` of the solids and cores is over its `target`."""
    if error <= target:
        return []
    return [
        f"The error of the solids and cores is about {error:.2g}, not the {target:g} asked for: "
        "a finer solution would pass the limits of size or of rounding. Loosen solid_tolerance, "
        "ask for lower frequencies, or smooth an outline that is noisy on the scale of the skin."
    ]


def settled(
    problem: Problem, solve: Callable[[Network], tuple[Answer, Measures]]
) -> tuple[Answer, Network]:
    """What `solve` gives on a network that is fine enough for it, and that network.

    The network has the notes, and the answer's relative error as its `solid_error`.
    """
    answers: dict[int, Answer] = {}

    def error_of(fine: Network, coarse: Network) -> float:
        before = solve(coarse)[1]
        answers[id(fine.inductance)], after = solve(fine)
        return largest_change(before, after)

    step = problem.refined(error_of)
    found = with_notes(step.fine, *missed_notes(step.error, step.target))
    return solve(found)[0] if step.coarse is None else answers[id(found.inductance)], found


def rough_network(model: Parts, ports: Sequence[str], band: Band, tolerance: float) -> Network:
    """A quick network, good to about a per cent within `band` [Hz]."""
    return Problem(model, ports, band, tolerance, 0.1).rough()


def largest_change(before: Measures, after: Measures) -> float:
    """The largest of all relative changes."""
    changes = [
        np.max(np.abs(new - old) / np.where(scale > 0, scale, math.inf), initial=0.0)
        for (old, _), (new, scale) in zip(before, after, strict=True)
    ]
    return float(max(changes, default=0.0))
