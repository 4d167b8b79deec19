"""The skin and proximity loss of a winding of round wire or litz, and where that model fails."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
import shapely

from ..constants import MU0, Array
from ..errors import quoted
from ..geometry.section import RoundSection, Section
from ..parts.conductor import Conductor
from ..parts.resistance import resistance, solid_resistivity
from .section_rule import Effort, section_rule
from .strand_modes import proximity_modes, skin_modes

THICKEST = 2.0
"""The strand's diameter, in skin depths, past which there is a warning. There R of close-wound
coils is within 4 % of that of solid turns, or 8 % for a single layer drawn as one rectangle. At
half of it, both are within 1 %."""
DENSEST_FILL = math.pi / math.sqrt(12)
FIELD_ERROR = 3e-3
"""The relative error allowed in the mean of B² over the winding."""

FieldAt = Callable[[Array, Array], Array]
"""At points (r, z) of a winding's own frame, B [T] of n patterns: (n, components, points), scaled
so that the squares of the components sum to the mean of B² around the circle."""


def eddy_loops(
    winding: Conductor, currents: Array, field_at: FieldAt, hertz: float
) -> tuple[Array, Array]:
    """Shorted loops, of 1 H each and coupled to no other, for the eddy currents in its strands.

    currents [A]: (n,), in the winding under each of n patterns of current.
    Returns their mutual inductances [H] with the patterns, (loops, n), and their time constants
    [s]. They hold up to `hertz`.
    """
    assert winding.strand_diameter
    if not (resistivity := metal_resistivity(winding)):
        return np.empty((0, len(currents))), np.empty(0)
    diffusion = MU0 * (winding.strand_diameter / 2) ** 2 / resistivity
    rate = 2 * math.pi * hertz * diffusion
    skin, of_skin = skin_modes(rate)
    cross, of_cross = proximity_modes(rate, _local_fill(winding))
    shapes = _field_shapes(winding, field_at)
    mutual = np.vstack(
        [
            np.outer(np.sqrt((resistance(winding) or 0.0) * diffusion * of_skin), currents),
            np.kron(np.sqrt(2 / MU0 * of_cross)[:, None], shapes),
        ]
    )
    times, coupled = np.append(skin, cross.repeat(len(shapes))) * diffusion, mutual.any(axis=1)
    return mutual[coupled], times[coupled]


def frequency_notes(conductors: Sequence[Conductor], hertz: float) -> list[str]:
    """What is to be known of the windings' resistance at frequencies up to `hertz`."""
    plain, thick, dense = [], [], []
    for winding in conductors:
        if winding.solid or not (resistivity := metal_resistivity(winding)):
            continue
        wire = winding.strand_diameter or _wire_thickness(winding)
        one_depth = resistivity / (math.pi * MU0 * wire**2) if wire else math.inf  # in hertz
        if not winding.strand_diameter:
            plain += [(one_depth, winding.name, wire)] if hertz > one_depth else []
            continue
        if hertz > THICKEST**2 * one_depth:
            thick.append((THICKEST**2 * one_depth, winding.name, wire))
        if winding.fill > DENSEST_FILL and _strands(winding, winding.sections[0]) > 1.5:
            dense.append(winding.name)
    notes = []
    if plain:
        notes.append(
            f"{_thicker(plain, 'wire', 'the skin depth')} R stays at its DC value, which is too "
            "low there. Give the diameter of the wire or of its strands (strand_diameter), or "
            "make it solid, with a section for each turn."
        )
    if thick:
        notes.append(
            f"{_thicker(thick, 'strand', f'{THICKEST:g} skin depths')} There the loss in closely "
            "wound turns may be off by tens of per cent. For solid wire, give each turn a section "
            "and make it solid, with no strand diameter."
        )
    if dense:
        notes.append(
            f"Round strands cannot fill more than 0.91 of a section, as those of {quoted(dense)} "
            "are said to. R and the loss follow from the fill: give the part that is metal."
        )
    return notes


def metal_resistivity(winding: Conductor) -> float | None:
    """[Ω·m]: as given, or else that with which its metal has its resistance."""
    if not resistance(winding) or not all(section.area for section in winding.sections):
        return None
    if winding.resistivity:
        return winding.resistivity
    if winding.path:
        area = winding.fill * winding.sections[0].area
        return (winding.resistance or 0) * area / winding.path.length
    return (solid_resistivity(winding) or 0) * winding.fill


def _thicker(found: list[tuple[float, str, float]], what: str, limit: str) -> str:
    (hertz, name, wire), *others = sorted(found)
    rest = f", and later that of {quoted((name for _, name, _ in others), 4)}" if others else ""
    return (
        f'The {what} of "{name}" ({wire * 1e3:.3g} mm) is thicker than {limit} above '
        f"{hertz:.3g} Hz{rest}."
    )


def _wire_thickness(winding: Conductor) -> float:
    """The diameter [m] of one turn's metal as a round wire, or less where the section is thin."""
    turns = [1.0] * len(winding.sections) if winding.path else winding.section_turns
    return max(
        min(math.sqrt(4 * winding.fill * section.area / (math.pi * abs(n))), _breadth(section))
        for section, n in zip(winding.sections, turns, strict=True)
        if n
    )


def _breadth(section: Section) -> float:
    """Four times the area over the perimeter: a circle's diameter, and twice a thin wall."""
    if isinstance(section, RoundSection):
        return 2 * (section.radius - section.bore)
    shape = section.to_shapely()
    return float(4 * section.area / (shape.length if shape.area else 2 * shape.length))


def _strands(winding: Conductor, section: Section) -> float:
    """How many of them cross the section."""
    assert winding.strand_diameter
    return winding.fill * section.area / (math.pi / 4 * winding.strand_diameter**2)


def _local_fill(winding: Conductor) -> float:
    """The metal's part of the space about a strand. Where it is a whole turn, of all the turns."""
    if _strands(winding, winding.sections[0]) > 1.5:
        return winding.fill
    if len(winding.sections) == 1:
        return 0.0
    hull = shapely.GeometryCollection([s.to_shapely() for s in winding.sections]).convex_hull
    return min(winding.fill * sum(s.area for s in winding.sections) / float(hull.area), 1.0)


def _field_shapes(winding: Conductor, field_at: FieldAt) -> Array:
    """As few rows (k, n) as give ∫ B·B′ dV over the metal, between any two patterns."""
    before = np.array(np.inf)
    for level in range(5):
        r, z, volume = _metal_points(winding, level)
        field = field_at(r, z) * np.sqrt(volume)
        field = np.nan_to_num(field.reshape(len(field), -1).T)
        squares = np.sum(field**2, axis=0)
        if (np.abs(squares - before) <= FIELD_ERROR * squares).all() or len(r) > 10_000:
            break
        before = squares
    sizes = np.sqrt(squares).clip(1e-150)
    _, strengths, shapes = np.linalg.svd(field / sizes, full_matrices=False)
    return (strengths[:, None] * shapes * sizes)[strengths > 1e-3]


def _metal_points(winding: Conductor, level: int) -> tuple[Array, Array, Array]:
    """r and z [m], and the volume of metal [m³] that each point stands for."""
    rules, shares = [], winding.path.shares if winding.path else [1.0] * len(winding.sections)
    for section, share in zip(winding.sections, shares, strict=True):
        rule, centre = section_rule(section, Effort(3, 0.0, level)), np.array(section.centroid)
        if isinstance(section, RoundSection) and not section.bore:
            # A strand's own field is its skin effect. That of a bundle of n grows with the radius,
            # so drawing the points inward leaves the part (1 − 1/n) of its square.
            inward = math.sqrt(max(1 - 1 / _strands(winding, section), 0))
            rule[:2] = centre[:, None] + inward * (rule[:2] - centre[:, None])
            if inward < 0.01:
                rule = np.append(centre, 1)[:, None]
        rules.append(rule * [[1], [1], [share * winding.fill * section.area]])
    r, z, area = np.concatenate(rules, axis=1)
    return r, z, 2 * np.pi * r * area
