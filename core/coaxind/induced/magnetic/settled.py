"""Raising the elements' order until what is asked of a model with cores has settled."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...blas_threads import one_blas_thread
from ...checks import checked_tolerance
from ...constants import Array, Progress
from ...errors import CoaxindError
from ...geometry.overlap import overlapping
from ...parts.parts import Parts, can_saturate
from ..medium.medium import GAIN, HIGHEST_ORDER, LOWEST_ORDER, Medium
from ..medium.sources import GRAZE
from ..mesh.region import Region, TooLarge
from .operating_point import OperatingPoint, operating_point

TIGHTEST = 1e-6
MOST_ROUNDS = 7
CANCELLED = 1e-2
"""Where terms cancel to less than this part of their size, the error is relative to that part."""

Pair = tuple[OperatingPoint, OperatingPoint]
"""The same state on a medium and on its coarser companion."""
Measure = Callable[[Sequence[Pair]], tuple[Array, Array, Array]]
"""Gives values, the distance of the coarser ones from them, and the sizes to judge that by."""


@dataclass(frozen=True, eq=False)
class Settled:
    """values and their estimated `error`, the `scale` that it is relative to, and the states."""

    values: Array
    error: Array
    scale: Array
    pairs: Sequence[Pair]

    @property
    def relative_error(self) -> Array:
        return self.error / np.maximum(self.scale, 1e-300)

    @property
    def worst(self) -> float:
        return float(np.nanmax(self.relative_error, initial=0.0))


def core_regions(model: Parts) -> list[Region]:
    """The cores as regions. Refuses one that overlaps another body."""
    bodies = model.cores + model.conductors
    owners = [body.name for body in bodies for _ in body.sections]
    sections = [s for body in bodies for s in body.sections]
    of_cores = sections[: sum(len(core.sections) for core in model.cores)]
    for i, j in overlapping(of_cores, sections, GRAZE).tolist() if of_cores else []:
        if owners[i] != owners[j]:
            shared = sections[i].to_shapely().intersection(sections[j].to_shapely()).centroid
            where = "" if shared.is_empty else f" about r = {shared.x:g}, z = {shared.y:g} m"
            raise CoaxindError(
                f'The core "{owners[i]}" overlaps "{owners[j]}"{where}. They may touch, but not '
                "share space: move one, or cut it out of the other."
            )
    return [Region.of_core(core) for core in model.cores]


def checked_core_tolerance(value: object) -> float:
    tolerance = checked_tolerance(value)
    if tolerance < TIGHTEST * (1 - 1e-9):
        raise CoaxindError(
            f"With cores the tolerance goes down to {TIGHTEST:g}, not {tolerance:g}. Ask for that "
            "or more: a permeability is seldom known to a hundredth."
        )
    return tolerance


@one_blas_thread()
def settled(
    model: Parts,
    currents: Sequence[Array],
    tolerance: float,
    measure: Measure,
    *,
    forces: bool = False,
    probes: Array | tuple[()] = (),
    share: float = 1.0,
    progress: Progress | None = None,
) -> Settled:
    """`measure` of the states at each of `currents`, to `tolerance` or as near as it will go.

    share: the part of the tolerance that is left for this error.
    """
    # Each order gains a digit, and the third gives three.
    order = max(LOWEST_ORDER, math.ceil(-math.log10(tolerance) - 0.05))
    regions, tolerance = core_regions(model), share * tolerance
    saturating = can_saturate(model)
    focus = np.empty(0, complex), np.empty(0)
    best: Settled | None = None
    for done in range(MOST_ROUNDS):

        def report(part: float, done: int = done) -> None:
            if progress:
                progress(1 - (1 - part / 2) / 2**done)

        report(0.0)
        try:
            medium = Medium(
                regions, model.conductors, order, probes=probes, forces=forces, focus=focus,
                roughest=tolerance / 4, progress=lambda _: report(0.3),
            )  # fmt: skip
        except TooLarge:
            if best is None and order == LOWEST_ORDER:
                raise
            if best is not None:
                break
            order = max(LOWEST_ORDER, order - 2)
            continue
        pairs = _solved(medium, currents, tolerance, report)
        values, change, scale = measure(pairs)
        shared = medium.roughness + medium.source_tolerance  # by both, so not in their change
        # A B-H curve's knee slows the convergence, so there the change counts twice.
        found = Settled(values, (1 + saturating) * change + shared * scale, scale, pairs)
        stalled = best is not None and found.worst > best.worst / 1.3
        best = found if best is None or found.worst < best.worst else best
        rough = medium.roughness > max(tolerance, found.worst / 2)  # no order would help
        if found.worst <= tolerance or rough or (stalled and done > 1):
            break
        if saturating:
            centres, sizes = _saturation_fronts(pairs)
            focus = np.append(focus[0], centres), np.append(focus[1], sizes)
            order += done % 2 or found.worst > 30 * tolerance
        elif order == HIGHEST_ORDER:
            break
        else:
            order += min(math.ceil(math.log(found.worst / tolerance, GAIN + 2)), 3)
        order = min(order, HIGHEST_ORDER)
    assert best is not None
    if progress:
        progress(1.0)
    return best


def _solved(
    medium: Medium, currents: Sequence[Array], tolerance: float, report: Progress
) -> list[Pair]:
    coarse = medium.coarser()
    pairs: list[Pair] = []
    for amperes in currents:
        first = operating_point(coarse, amperes, tolerance, pairs[-1][1].flux if pairs else None)
        pairs.append(
            (operating_point(medium, amperes, tolerance, coarse.lifted(first.flux)), first)
        )
        report(0.3 + 0.7 * len(pairs) / len(currents))
    return pairs


def energy_of_change(fine: OperatingPoint, changes: Array) -> tuple[Array, Array]:
    """xᵀKx for each column x of `changes`: the triangles' shares, (triangles, n), and the whole."""
    medium = fine.medium
    local = medium.elements.local(changes)
    matrices = medium.materials.stiffness(fine.flux).reshape(*local.shape[:2], local.shape[1])
    inside = np.sum(local * (matrices @ local), axis=1)
    in_air = sum(
        np.sum(changes[room.unknowns] * (room.stiffness @ changes[room.unknowns]), axis=0)
        for room in medium.rooms.values()
    )
    return inside, inside.sum(axis=0) + in_air


def _saturation_fronts(pairs: Sequence[Pair]) -> tuple[Array, Array]:
    """The centres of the triangles that hold most of the change, and half their sizes.

    At a curve's knee the permeability falls steeply along a line that no corner announces.
    """
    elements = pairs[0][0].medium.elements
    shares = np.zeros(len(elements.unknowns))
    for fine, coarse in pairs:
        inside, _ = energy_of_change(fine, (fine.flux - coarse.medium.lifted(coarse.flux))[:, None])
        shares = np.maximum(shares, inside[:, 0] / max(inside.sum(), 1e-300))
    ranked = np.argsort(-shares)
    worst = ranked[: 1 + np.searchsorted(np.cumsum(shares[ranked]), 0.85 * shares.sum())]
    corners = elements.mesh.points[elements.mesh.triangles[worst]]
    return elements.x[worst].mean(axis=1), np.abs(corners - np.roll(corners, 1, 1)).max(axis=1) / 3
