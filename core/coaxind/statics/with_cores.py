"""Steady currents in a model that has cores. `in_air` has the same functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import Array, Progress
from ..induced.magnetic import measures
from ..induced.magnetic.operating_point import OperatingPoint
from ..induced.magnetic.peaks import peaks_in_cores, peaks_on_conductors
from ..induced.magnetic.settled import CANCELLED, Pair, settled
from ..output.notes import warn
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..wound.assumptions import helix_notes
from ..wound.matrix import wound_matrix
from .core_checks import cause_of_miss, checked_inputs, warn_of_saturation
from .core_field import field
from .core_matrix import inductance, matrix_with_cores

__all__ = [
    "axial_forces",
    "field",
    "flux_linkage",
    "hoop_forces",
    "inductance",
    "matrix_with_cores",
    "peak_fields",
    "steady",
    "stored_energy",
]

PEAK_TOLERANCE = 3e-2
"""The change in a peak field allowed between two orders. The finer is three times better: 1 %."""


@dataclass(frozen=True, eq=False)
class Steady:
    """All that one steady solution gives, but for the matrix and the field at points.

    flux [Wb-turns], hoop [N]: (conductors,). axial [N], peak [T]: (bodies,). energy [J]: (1,).
    """

    flux: Array
    energy: Array
    axial: Array
    hoop: Array
    peak: Array


def flux_linkage(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.flux_linkage`."""
    return _together(model, currents, tolerance, ["flux"], progress)[0]


def stored_energy(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> float:
    """See `Model.stored_energy`."""
    return _together(model, currents, tolerance, ["energy"], progress)[0].item()


def axial_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.axial_forces`."""
    return _together(model, currents, tolerance, ["axial"], progress)[0]


def hoop_forces(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Array:
    """See `Model.hoop_forces`."""
    return _together(model, currents, tolerance, ["hoop"], progress)[0]


def peak_fields(model: Parts, currents: Currents, progress: Progress | None) -> Array:
    """See `Model.peak_fields`."""
    return _together(model, currents, PEAK_TOLERANCE, ["peak"], progress)[0]


def steady(
    model: Parts, currents: Currents, tolerance: float, *, progress: Progress | None = None
) -> Steady:
    """All of the above, from one solution."""
    wanted = ["flux", "energy", "axial", "hoop", "peak"]
    return Steady(*_together(model, currents, tolerance, wanted, progress))


def _together(
    model: Parts, currents: Currents, tolerance: float, wanted: list[str], progress: Progress | None
) -> list[Array]:
    model, amperes, tolerance = checked_inputs(model, currents, tolerance)
    air = np.zeros((len(amperes),) * 2)
    if model.conductors and {"flux", "energy"}.intersection(wanted):
        # Finer than asked, since currents may oppose and cores may screen.
        air = wound_matrix(model.conductors, tolerance * CANCELLED / 2).matrix
        warn(*helix_notes(model, tolerance))
    conductors, bodies = (
        [f'"{b.name}"' for b in each] for each in (model.conductors, model.bodies)
    )
    known: dict[str, tuple[str, list[str], Callable[[Pair], measures.Measured]]] = {
        "flux": ("The flux linkage of", conductors, lambda p: measures.flux_linkage(p, air)),
        "energy": ("The energy of", ["the field"], lambda p: measures.energy(p, air)),
        "axial": ("The force on", bodies, lambda p: measures.axial_forces(p, tolerance)),
        "hoop": ("The hoop force on", conductors, lambda p: measures.hoop_forces(p, tolerance)),
        "peak": ("The peak field of", bodies, lambda p: _peaks(model, p, tolerance)),
    }
    chosen = [known[name] for name in wanted]

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        values, change, scale = np.hstack([each(pairs[0]) for _, _, each in chosen])
        return values, change, scale

    found = settled(
        model, [amperes], tolerance, measure, forces="axial" in wanted, progress=progress
    )
    if found.worst > tolerance:
        what = [f"{title} {name}" for title, names, _ in chosen for name in names]
        worst = int(found.relative_error.argmax())
        is_peak = wanted[-1] == "peak" and worst >= len(what) - len(bodies)
        aim = PEAK_TOLERANCE if is_peak else tolerance
        warn(
            f"{what[worst]} is good to about {found.worst * aim / tolerance:.2g}, not the {aim:g} "
            f"aimed at. {cause_of_miss(found)}"
        )
    warn_of_saturation(model, found)
    return np.split(found.values, np.cumsum([len(names) for _, names, _ in chosen])[:-1])


def _peaks(model: Parts, pair: Pair, tolerance: float) -> measures.Measured:
    """Judged by `PEAK_TOLERANCE`, whatever the `tolerance` of what is solved for beside them."""

    def of(point: OperatingPoint) -> Array:
        on_windings = peaks_on_conductors(model.conductors, lambda x: np.hypot(*point.field(x)[:2]))
        return np.append(on_windings, peaks_in_cores(model.cores, point))

    fine, coarse = map(of, pair)
    change = np.abs(fine - coarse) * tolerance / PEAK_TOLERANCE
    return fine, change, np.maximum(fine, CANCELLED * fine.max())
