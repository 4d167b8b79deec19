"""The table of one winding's flux and force, at currents that follow the knee of its core."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....checks import index_of, real_numbers
from ....constants import MU0, Array, Progress
from ....errors import CoaxindError
from ....induced.magnetic.settled import checked_core_tolerance
from ....induced.magnetic.tables import FluxTable, flux_table
from ....output.notes import warn
from ....output.safe_names import listed
from ....parts.currents import conductor_currents
from ....parts.parts import Parts, can_saturate
from ....response.loops import terminals

MOST_ENTRIES = 10_000
_SATURATED = 2.5  # T: a winding that makes this much in air has saturated any iron near it
_MOST_CURRENTS = 300
_SCOUTING_TOLERANCE = 3e-2


@dataclass(frozen=True)
class Request:
    """What a user asked of the table. None leaves the choice to `winding_table`."""

    winding: str | None = None
    table_currents: ArrayLike | None = None
    moved: Iterable[str] | None = None
    shifts: ArrayLike | None = None

    def __bool__(self) -> bool:
        return any(value is not None for value in vars(self).values())


@dataclass(frozen=True)
class WindingTable:
    winding: str
    moved: list[str]
    bodies: list[str]
    values: FluxTable
    tolerance: float


def winding_table(
    model: Parts,
    ports: Sequence[str],
    request: Request,
    tolerance: float,
    forces: bool,
    progress: Progress | None,
) -> WindingTable:
    if not model.cores:
        raise CoaxindError(
            "A table of flux is for a model with cores, and in air the flux is L times the "
            "current. For M and the force along a motion, use a sweep."
        )
    tolerance = checked_core_tolerance(tolerance)
    winding = _winding(model, ports, request.winding)
    moved = [request.moved] if isinstance(request.moved, str) else list(request.moved or ())
    if bool(moved) != (request.shifts is not None):
        raise CoaxindError("Give both the bodies that move and their shifts, or neither.")
    shifts = np.unique(
        real_numbers(0.0 if request.shifts is None else request.shifts, "The shifts")
    )
    if request.table_currents is not None:
        amperes = np.unique(real_numbers(request.table_currents, "The table's currents"))
    elif can_saturate(model):
        amperes = _across_the_knee(model, winding, tolerance, progress)
    else:
        raise CoaxindError(
            "No core saturates, so nothing marks a range of currents for the table. Give "
            "table_currents, or --table-currents in the shell."
        )
    if len(amperes) * len(shifts) > MOST_ENTRIES:
        raise CoaxindError(
            f"The table has {len(amperes) * len(shifts):,} entries, and the limit is "
            f"{MOST_ENTRIES:,}. Give fewer currents or shifts."
        )
    values = flux_table(
        model,
        winding,
        amperes,
        moved=moved,
        shifts=shifts,
        tolerance=tolerance,
        forces=forces,
        progress=progress,
    )
    return WindingTable(winding, moved, [body.name for body in model.bodies], values, tolerance)


def interpolation_error(currents: Array, flux: Array, slopes: Array) -> float:
    """The relative error of cubics between the points, from how well each one's neighbours find it.

    It is taken to fall as the square of an interval, since a B-H curve has no smooth second slope.
    """
    if len(currents) < 3:
        return float(np.ptp(slopes) / slopes.max())
    low, middle, high = (
        np.array([currents, flux, slopes])[:, n:][:, : len(flux) - 2] for n in range(3)
    )
    part = (middle[0] - low[0]) / (high[0] - low[0])
    at_halfway = (
        _missed(low, middle, high, np.interp(0, currents, flux)) / (4 * part * (1 - part)) ** 2
    )
    return float((at_halfway * np.maximum(part, 1 - part) ** 2).max())


def _missed(low: Array, middle: Array, high: Array, standing: float) -> Array:
    """By what part of the flux the cubic through two points misses a third.

    Each is (current, flux, slope). The `standing` flux of magnets does not count as flux.
    """
    step, rise = high[0] - low[0], high[1] - low[1]
    t = (middle[0] - low[0]) / step
    bulge = t * (1 - t) * ((1 - t) * (low[2] * step - rise) - t * (high[2] * step - rise))
    size = (np.abs(low[1] - standing) + np.abs(high[1] - standing)) / 2
    return np.abs(low[1] + t * rise + bulge - middle[1]) / size


def _winding(model: Parts, ports: Sequence[str], chosen: str | None) -> str:
    windings = [group.name for group in terminals(model)]
    if chosen is None and not ports:
        raise CoaxindError("Every conductor is closed, so none has a table. Make one a port.")
    winding = ports[0] if chosen is None else windings[index_of(chosen, windings)]
    if others := [name for name in windings if name != winding]:
        warn(f"The table of flux is for {listed([winding])}, with no current in {listed(others)}.")
    return winding


def _across_the_knee(
    model: Parts, winding: str, tolerance: float, progress: Progress | None
) -> Array:
    """Currents of both signs up to full saturation, close enough for cubics to join them.

    They are found on rough solutions, so that the table itself can share one fine mesh.
    """
    carrying = np.abs(conductor_currents(model, {winding: 1.0}))
    turns = carrying @ [sum(map(abs, each.section_turns)) for each in model.conductors]
    bounds = np.array([section.bounds for body in model.bodies for section in body.sections])
    size = np.hypot(2 * bounds[:, 1].max(), bounds[:, 3].max() - bounds[:, 2].min())
    signs = (-1, 1) if any(any(core.remanence) for core in model.cores) else (1,)
    ladder = float(f"{_SATURATED * size / (MU0 * turns):.1g}") / 4.0 ** np.arange(6)
    known = np.unique(np.append(0, np.outer(signs, ladder)))
    low, high = known[:-1], known[1:]
    report = (lambda _: progress(0.0)) if progress else None  # it can still be cancelled
    while len(low) and len(known) + len(low) <= _MOST_CURRENTS:
        # Halfway in the logarithm, but an interval that ends at 0 has none.
        middle = np.where(
            low * high > 0, np.sign(low) * np.sqrt(np.abs(low * high)), (low + high) / 3
        )
        # On one mesh, the three points of an interval err alike, however rough it is.
        tried = np.concatenate([low, middle, high, [0]])
        rough = flux_table(
            model, winding, tried, tolerance=_SCOUTING_TOLERANCE, forces=False, progress=report
        )
        points = np.array([tried, rough.flux[0], rough.inductance[0]])[:, :-1]
        first, between, last = np.split(points, 3, axis=1)
        coarse = _missed(first, between, last, rough.flux[0, -1]) > tolerance
        known = np.union1d(known, middle)
        low, high = np.r_[low[coarse], middle[coarse]], np.r_[middle[coarse], high[coarse]]
    return np.union1d(known, -known if len(signs) == 1 else known) + 0.0
