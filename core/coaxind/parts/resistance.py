"""The resistance of a conductor to direct current."""

from __future__ import annotations

import math

import numpy as np

from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from .conductor import Conductor


def resistance(conductor: Conductor) -> float | None:
    """R [Ω]: the given value, or else from the resistivity, turns and fill. None if unknown.

    A winding's current is uniform. A solid's falls as 1/r, which makes its R a little lower; a
    solid that reaches the axis has no such current, and gets the value for a uniform one.
    A helix has the resistance of its wire's whole length, with the leads.
    """
    if conductor.resistance is not None:
        return conductor.resistance
    if conductor.resistivity == 0:
        return 0.0
    if conductor.resistivity is None or not all(s.area for s in conductor.sections):
        return None
    if path := conductor.path:
        return conductor.resistivity / conductor.fill * path.length / conductor.sections[0].area
    return conductor.resistivity / conductor.fill * _per_resistivity(conductor)


def combined(resistances: list[float | None], parallel: bool) -> float | None:
    """R [Ω] of conductors in series or in parallel; None if any is unknown."""
    known = [ohms for ohms in resistances if ohms is not None]
    if len(known) < len(resistances):
        return None
    if not parallel:
        return sum(known)
    return 1 / sum(1 / ohms for ohms in known) if all(known) else 0.0


def solid_resistivity(conductor: Conductor) -> float | None:
    """The resistivity [Ω·m] that gives a solid its resistance; Ω a square for bare sheets."""
    total = resistance(conductor)
    return None if total is None else total / _per_resistivity(conductor)


def reaches_axis(conductor: Conductor) -> bool:
    return any(section.bounds[0] <= 1e-9 * section.bounds[1] for section in conductor.sections)


def series_parts(conductor: Conductor) -> list[tuple[float, tuple[Section, ...]]]:
    """(turns, sections) of the parts that are in series. Within a part of a solid, current is free.

    Sections that share a single turn are pieces of one body, not turns of a coil.
    """
    if conductor.solid and conductor.turns in (1, -1):
        return [(float(np.sum(conductor.turns)), conductor.sections)]
    parts = zip(conductor.section_turns, conductor.sections, strict=True)
    return [(turns, (section,)) for turns, section in parts]


def extent(section: Section) -> float:
    """What current is spread over: the area, or the length of a sheet that has no thickness."""
    return section.area or (section.length if isinstance(section, SheetSection) else 0.0)


def _per_resistivity(conductor: Conductor) -> float:
    if conductor.solid and not reaches_axis(conductor):
        parts = series_parts(conductor)
        return 2 * math.pi * sum(n**2 / sum(map(_over_radius, part)) for n, part in parts)
    turns = zip(conductor.section_turns, conductor.sections, strict=True)
    return 2 * math.pi * sum(n**2 * section.centroid[0] / extent(section) for n, section in turns)


def _over_radius(section: Section) -> float:
    """∫ dS/r over a section that is clear of the axis."""
    if isinstance(section, RoundSection):
        outer, inner = (math.sqrt(section.r**2 - a**2) for a in (section.radius, section.bore))
        return 2 * section.area / (outer + inner)
    if isinstance(section, SheetSection):
        inner, outer = section.bounds[:2]
        flare = (outer - inner) / inner
        return extent(section) / inner * (math.log1p(flare) / flare if flare else 1.0)
    assert isinstance(section, PolygonSection)
    corners = section.trapezoids()
    growth = corners[:, 1, 0] / corners[:, 0, 0] - 1
    near, far = corners[:, 3, 1] - corners[:, 0, 1], corners[:, 2, 1] - corners[:, 1, 1]
    # 1 − ln(1 + g)/g cancels for narrow trapezoids, which take its series.
    series = growth / 2 - growth**2 / 3 + growth**3 / 4
    tilt = np.where(growth < 1e-4, series, 1 - np.log1p(growth) / np.maximum(growth, 1e-4))
    return float(np.sum(near * np.log1p(growth) + (far - near) * tilt))
