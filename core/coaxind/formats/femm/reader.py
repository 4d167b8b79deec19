"""A FEMM problem as a model: a conductor for each circuit, then closed solids, and cores."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import distinct, listed
from ...parts.conductor import Conductor
from ...parts.core import Core
from ...parts.group import Group
from ...parts.parts import Parts, can_saturate
from ...parts.resistance import combined, reaches_axis, resistance
from .boundaries import check_boundaries, open_shells
from .materials import SQUARE_WIRE, conducts_in_bulk, core_of, is_magnetic, metal_of
from .problem import Label, Problem, Property, parsed
from .regions import Drawing, Region

NEEDS_CURRENTS = "FEMM solves this saturating model at"
"""Starts a note that no longer holds once the currents have been handed on."""

_Piece = tuple[Region, Property]


def femm_problem(text: str) -> tuple[Parts, dict[str, float]]:
    """The model, and the currents [A] by name at which FEMM solves it; none if they alternate."""
    problem = parsed(text)
    drawing = Drawing(problem)
    shells = open_shells(drawing)
    pieces = [
        (region, region.label.material)
        for region in drawing.regions
        if region.label.material and region not in shells and not _is_air(region.label)
    ]
    if outside := next((region for region, _ in pieces if region.label.external), None):
        raise CoaxindError(
            f"The {outside.label} lies in the exterior region, which CoaxInd reads only as air. "
            "Draw the body where it stands, in a larger interior region."
        )
    open_ = bool(shells) or any(label.external for label in problem.labels)
    check_boundaries(problem, drawing, [region for region, _ in pieces], open_)
    model, currents = _bodies(problem, drawing, pieces)
    _warn_of_settings(problem, model, [material for _, material in pieces], currents)
    return model, {} if problem.frequency else currents


def _is_air(label: Label) -> bool:
    """Wire in no circuit carries no current, in FEMM as here."""
    material = label.material
    assert material is not None
    driven = label.circuit or material["j_re"] or material["j_im"]
    return not (driven or is_magnetic(material) or conducts_in_bulk(material, label.turns))


def _bodies(
    problem: Problem, drawing: Drawing, pieces: list[_Piece]
) -> tuple[Parts, dict[str, float]]:
    wound: dict[Property, list[_Piece]] = {circuit: [] for circuit in problem.circuits}
    loose: defaultdict[object, list[_Piece]] = defaultdict(list)
    for number, (region, material) in enumerate(pieces):
        label = region.label
        if is_magnetic(material) and (label.circuit or material["j_re"] or material["j_im"]):
            raise CoaxindError(
                f"The {label} is magnetic and carries a given current, which no body of CoaxInd "
                "does. Give it a permeability of 1, or take away its circuit or current density."
            )
        if label.circuit and (label.turns or not label.circuit["circuittype"]):
            wound[label.circuit].append((region, material))
        elif label.circuit:
            warn(f"The {label} has 0 turns, and was read as air.")
        else:  # regions of one of FEMM's groups move together, so like ones are one core
            together = label.group and is_magnetic(material)
            key = (material, label.group, label.direction, label.formula) if together else number
            loose[key].append((region, material))
    if unused := [circuit.name for circuit, parts in wound.items() if not parts]:
        warn(f"Skipped the circuits that no region is in: {listed(unused)}.")
    circuits = [circuit for circuit, parts in wound.items() if parts]
    names = distinct(
        [each.name for each in circuits] + [each[0][1].name for each in loose.values()]
    )
    bodies: list[Conductor | Core] = []
    groups, currents = [], {}
    for name, circuit in zip(names, circuits, strict=False):
        members = _circuit(name, bool(circuit["circuittype"]), wound[circuit], drawing)
        bodies += members
        if len(members) > 1:
            groups.append(Group(name, [member.name for member in members], parallel=True))
        currents[name] = circuit["totalamps_re"]
    for name, parts in zip(names[len(circuits) :], loose.values(), strict=True):
        region, material = parts[0]
        with _blaming(region.label):
            sections = [drawing.section(each) for each, _ in parts]
            if is_magnetic(material):
                bodies.append(core_of(name, region.label, material, sections))
            elif material["j_re"] or material["j_im"]:
                bodies.append(replace(_part(name, parts[0], 1, drawing), solid=False))
                currents[name] = 1e6 * material["j_re"] * sections[0].area  # from MA/m²
                warn(
                    f'The given current density of "{name}" was read as a port of one turn, which '
                    f"FEMM drives with {currents[name]:.6g} A."
                )
            else:
                bodies.append(replace(_part(name, parts[0], 1, drawing), closed=True))
    if not bodies:
        raise CoaxindError("Every region is air. Give the coils a circuit in FEMM.")
    return Parts(bodies, groups), currents


def _circuit(name: str, series: bool, pieces: list[_Piece], drawing: Drawing) -> list[Conductor]:
    """One conductor, unless solids of different metals are in parallel."""
    parts: list[Conductor] = []
    for region, material in pieces:
        with _blaming(region.label):
            turns = region.label.turns if series else 1
            parts.append(_part(f"{name}.{len(parts) + 1}", (region, material), turns, drawing))
    first, sections = parts[0], [part.sections[0] for part in parts]
    if len(parts) == 1:
        return [replace(first, name=name)]
    alike = all(_is_alike(part, first) for part in parts)
    if not series and not alike and all(part.solid for part in parts):
        return parts
    shares = [part.section_turns[0] for part in parts] if series else 1
    if alike and (series or first.fill == 1):
        return [replace(first, name=name, sections=tuple(sections), turns=shares)]  # type: ignore[arg-type]
    if any(part.solid or part.strand_diameter for part in parts):
        warn(
            f'The regions of circuit "{name}" differ in their metal or fill, so it was read as one '
            "winding with its resistance at 0 Hz. For its loss at a frequency, give each kind a "
            "circuit of its own, and connect those in CoaxInd."
        )
    ohms = combined([resistance(part) for part in parts], parallel=not series)
    return [Conductor(name, sections, shares, resistance=ohms)]


def _is_alike(part: Conductor, first: Conductor) -> bool:
    """Of one metal and fill, but for the rounding of the file's coordinates."""
    return (
        (part.solid, part.strand_diameter, part.resistance)
        == (first.solid, first.strand_diameter, None)
        and math.isclose(part.fill, first.fill, rel_tol=1e-6)
        and math.isclose(part.resistivity or 0, first.resistivity or 0, rel_tol=1e-6)
    )


def _part(name: str, piece: _Piece, turns: float, drawing: Drawing) -> Conductor:
    section = drawing.section(piece[0])
    metal = metal_of(piece[1], section, turns)
    part = Conductor(name, section, turns, metal.resistivity)
    if metal.fill > 1 + 1e-9:
        warn(
            f"The wire of the {piece[0].label} does not fit: it fills {metal.fill:.3g} times its "
            "region. It keeps its resistance at 0 Hz, as in FEMM. Check the turns and the wire."
        )
        ohms = resistance(part)
        return replace(part, resistivity=None, resistance=ohms and ohms / metal.fill)
    solid = metal.solid and not (piece[0].label.circuit and reaches_axis(part))
    return replace(
        part, solid=solid, fill=min(metal.fill, 1), strand_diameter=metal.strand_diameter
    )


@contextmanager
def _blaming(label: Label) -> Iterator[None]:
    try:
        yield
    except CoaxindError as error:
        raise CoaxindError(f"The {label}: {error}") from None


def _warn_of_settings(
    problem: Problem, model: Parts, materials: list[Property], currents: dict[str, float]
) -> None:
    if not problem.frequency:
        if any(currents.values()) and can_saturate(model):
            given = ", ".join(f'"{name}" = {amperes:g} A' for name, amperes in currents.items())
            warn(
                f"{NEEDS_CURRENTS} {given:.300}. `coaxind matrix` takes those "
                "currents from the file; for any other result, give them."
            )
        return
    warn(
        f"FEMM solves this problem at {problem.frequency:g} Hz. The inductance matrix is that of "
        "0 Hz: for FEMM's numbers, ask for the impedance at that frequency."
    )
    magnetic = [each for each in materials if is_magnetic(each)]
    for what, concerned in {
        "hysteresis angle": [m for m in magnetic if m["phi_h"] or m["phi_hx"] or m["phi_hy"]],
        "eddy currents within the laminations": [m for m in magnetic if m["d_lam"] and m["sigma"]],
        "skin and proximity loss of the square or clad wire": [
            m for m in materials if m["lamtype"] >= SQUARE_WIRE
        ],
    }.items():
        if concerned:
            names = list(dict.fromkeys(material.name for material in concerned))
            warn(f"CoaxInd leaves out the {what} of {listed(names)}, and so has less loss.")
