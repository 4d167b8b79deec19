"""What is checked before a steady solution with cores, and said after it."""

from __future__ import annotations

from ..constants import Array
from ..induced.magnetic.peaks import peaks_in_cores
from ..induced.magnetic.settled import Settled, checked_core_tolerance
from ..output.notes import warn
from ..parts.axes import aligned
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts


def checked_inputs(
    model: Parts, currents: Currents, tolerance: float
) -> tuple[Parts, Array, float]:
    return aligned(model), conductor_currents(model, currents), checked_core_tolerance(tolerance)


def cause_of_miss(found: Settled) -> str:
    medium = found.pairs[0][0].medium
    if medium.roughness > found.worst / 2:
        return "The outlines have too many rough points to follow. Smooth them, or ask for less."
    if medium.materials.curves:
        return "A B-H curve's knee is sharp. Give it more points there, or ask for less."
    return "The solver is at its limit of size or order. Simplify the outlines, or ask for less."


def warn_of_saturation(model: Parts, found: Settled) -> None:
    point = found.pairs[0][0]
    if not point.flux.any() or not any(c.saturation and not c.saturates for c in model.cores):
        return
    for core, peak in zip(model.cores, peaks_in_cores(model.cores, point), strict=True):
        if core.saturation and not core.saturates and peak > core.saturation:
            warn(
                f'B reaches {peak:.3g} T in "{core.name}", past its saturation at '
                f"{core.saturation:g} T, but the core is taken as linear. Lower the current, or "
                "give the core a B-H curve."
            )
