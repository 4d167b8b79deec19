"""An analysis as plain values: its axis, its model and its inductances."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import coaxind as ci
from coaxind.checks import checked_tolerance
from coaxind.constants import Array, Progress
from coaxind.geometry.section import SheetSection
from coaxind.inductance import Inductance, warn_of_overlaps
from coaxind.parts.resistance import resistance

from ..shapes.axis import Axis
from ..shapes.profile import Profile
from .base import DocumentObject, check_format, is_a
from .circuit import PARALLEL, Circuit
from .conductor import Conductor, reference_of
from .cutting import Cutter
from .materials import resistive_values
from .notes import LastResult, noted
from .probe import Probe
from .quantities import si
from .references import material_card
from .refinement import Refined, refine
from .statics import Statics, currents_of, statics


@dataclass(frozen=True)
class Terminals:
    """One row for each port and each closed loop, after the circuits are connected."""

    names: list[str]
    matrix: Array
    resistances: list[float | None]


@dataclass(frozen=True)
class Solution:
    """`core` is the matrix of the model's sections; `inductance` adds the error of cutting them."""

    axis: Axis
    model: ci.Model
    core: Inductance
    inductance: Inductance
    worst_error: float
    resistances: list[float | None]
    terminals: Terminals
    statics: Statics
    notes: tuple[str, ...] = ()


@dataclass
class Memory:
    """What one solution leaves to speed up the next. It is never saved, and never goes stale."""

    cutter: Cutter = field(default_factory=Cutter)
    refined: Refined | None = None
    statics: LastResult = field(default_factory=LastResult)


def conductors_of(analysis: DocumentObject) -> list[DocumentObject]:
    return [obj for obj in analysis.Group if is_a(obj, Conductor)]


def circuits_of(analysis: DocumentObject) -> list[DocumentObject]:
    return [obj for obj in analysis.Group if is_a(obj, Circuit)]


def probes_of(analysis: DocumentObject) -> list[DocumentObject]:
    return [obj for obj in analysis.Group if is_a(obj, Probe)]


def studies_of(analysis: DocumentObject) -> list[DocumentObject]:
    """The objects that name it as their `Analysis`. They depend on it, so it cannot hold them."""
    readers = dict.fromkeys(obj for obj in analysis.InList if hasattr(obj, "Proxy"))
    return [obj for obj in readers if getattr(obj, "Analysis", None) is analysis]


def unique_names(conductors: Sequence[DocumentObject]) -> list[str]:
    """The bodies' labels, numbered where FreeCAD has been allowed to repeat them."""
    names: dict[str, None] = {}
    for conductor in conductors:
        name, copies = conductor.BodyName, 1
        while name in names:
            copies += 1
            name = f"{conductor.BodyName} ({copies})"
        names[name] = None
    return list(names)


def solve(analysis: DocumentObject, memory: Memory, progress: Progress) -> Solution:
    """Solve the document as it now stands. CoaxindWarnings become the solution's notes."""
    with noted() as notes:
        solution = _solve(analysis, memory, progress)
    return replace(solution, notes=tuple(notes))


def _solve(analysis: DocumentObject, memory: Memory, progress: Progress) -> Solution:
    objects = conductors_of(analysis)
    if not objects:
        raise ci.CoaxindError(f'"{analysis.Label}" has no conductor. Add bodies to it.')
    for obj in (analysis, *objects):
        check_format(obj)
    tolerance = checked_tolerance(analysis.Tolerance)
    _check_distinct(objects)
    names = unique_names(objects)
    bodies = memory.cutter.survey(objects, names, lambda f: progress(0.1 * f))
    axis, profiles = memory.cutter.profiles(
        analysis, objects, names, bodies, lambda f: progress(0.1 + 0.5 * f)
    )
    first = list(map(_conductor, objects, names, profiles))

    def conductor_at(index: int, level: int) -> ci.Conductor:
        profile = profiles[index]
        return (
            replace(first[index], sections=profile.sections(level))
            if profile.curved
            else first[index]
        )

    groups = _groups(analysis, objects, names)
    currents = currents_of(objects, ci.Model(first, groups))  # its faults come before the long work
    last = 0.8 if any(currents) else 1.0
    memory.refined = refined = refine(
        profiles,
        conductor_at,
        tolerance,
        memory.refined,
        lambda f: progress(0.6 + (last - 0.6) * f),
    )
    model = ci.Model(refined.core.conductors, groups)
    warn_of_overlaps(refined.core)
    resistances = [resistance(conductor) for conductor in model.conductors]
    terminals = _terminals(model, refined.core, resistances)
    probes = tuple((si(probe.R, "m"), si(probe.Z, "m")) for probe in probes_of(analysis))
    inputs = model, ci.Model(refined.coarser.conductors), currents, probes, tolerance
    loads = memory.statics(inputs, lambda: statics(*inputs, lambda f: progress(0.8 + 0.2 * f)))
    matrices = refined.core, refined.result, refined.worst_error
    return Solution(axis, model, *matrices, resistances, terminals, loads)


def _check_distinct(objects: Sequence[DocumentObject]) -> None:
    seen = set()
    for reference in map(reference_of, objects):
        if (reference.obj.Name, reference.path) in seen:
            raise ci.CoaxindError(f'"{reference.name}" is in the analysis twice. Take it once.')
        seen.add((reference.obj.Name, reference.path))


def _conductor(obj: DocumentObject, name: str, profile: Profile) -> ci.Conductor:
    thickness = si(obj.SheetThickness, "m") or None
    sections = [
        replace(section, thickness=thickness) if isinstance(section, SheetSection) else section
        for section in profile.sections(1)
    ]
    total = -obj.Turns if obj.Reversed and not obj.Circuit else obj.Turns
    turns = [total * n for n in _turns_of_regions(obj, name, profile)] or total
    resistivity, ohms = resistive_values(obj, name, material_card(reference_of(obj)))
    return ci.Conductor(
        name,
        sections,
        turns,
        resistivity,
        obj.Solid,
        resistance=ohms,
        fill=obj.FillFactor,
        closed=obj.Closed and not obj.Circuit,
    )


def _turns_of_regions(obj: DocumentObject, name: str, profile: Profile) -> list[float]:
    if not obj.TurnsOfSolids:
        return []
    owners = [region.solid for region in profile.regions]
    if set(owners) != set(range(len(obj.TurnsOfSolids))):
        raise ci.CoaxindError(
            f'"{name}" has {len(set(owners))} solids, and {len(obj.TurnsOfSolids)} numbers in '
            '"Turns of solids". Give one for each solid, or empty the list.'
        )
    sizes = [s.length if isinstance(s, SheetSection) else s.area for s in profile.sections(1)]
    totals = dict.fromkeys(owners, 0.0)
    for owner, size in zip(owners, sizes, strict=True):
        totals[owner] += size
    listed = obj.TurnsOfSolids
    return [listed[o] * size / totals[o] for o, size in zip(owners, sizes, strict=True)]


def _groups(
    analysis: DocumentObject, objects: Sequence[DocumentObject], names: Sequence[str]
) -> list[ci.Group]:
    circuits = {circuit.Name: circuit for circuit in circuits_of(analysis)}
    members: dict[str, dict[str, int]] = {}
    for obj, name in zip(objects, names, strict=True):
        if obj.Circuit and obj.Circuit.Name not in circuits:
            raise ci.CoaxindError(
                f'"{name}" has "{obj.Circuit.Label}" as its circuit, which is no circuit of '
                f'"{analysis.Label}". Choose one that is, or clear "Circuit".'
            )
        if obj.Circuit:
            members.setdefault(obj.Circuit.Name, {})[name] = -1 if obj.Reversed else 1
    return [
        ci.Group(c.Label, members[key], parallel=c.Connection == PARALLEL, closed=c.Closed)
        for key, c in circuits.items()
        if key in members
    ]


def _terminals(model: ci.Model, core: Inductance, resistances: list[float | None]) -> Terminals:
    if not model.groups:
        return Terminals(model.names, core.matrix, resistances)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ci.CoaxindWarning)  # they were told for the same matrix
        network = model.network(core.tolerance, solid_tolerance=None, reuse=core)
        names, matrix, _ = network.terminal_inductance()
    return Terminals(names, matrix, network.terminal_resistance())
