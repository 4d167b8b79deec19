"""An analysis as plain values: its axis, its model and its inductances."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import coaxind as ci
from coaxind.checks import checked_tolerance
from coaxind.constants import Progress
from coaxind.errors import quoted
from coaxind.inductance import Inductance
from coaxind.parts.resistance import resistance

from ..shapes.axis import Axis
from . import kinds
from .base import DocumentObject, check_format, is_a
from .circuit import Circuit
from .conductor import Conductor
from .notes import LastResult, noted, warn
from .probe import Probe
from .quantities import si
from .references import reference_of
from .solving.curved_sides import Refined, magnetic_part, refine
from .solving.cutting import Cutter
from .solving.descriptions import description
from .solving.parts import body_of, groups_of
from .solving.statics import Statics, currents_of, is_excited, statics
from .solving.terminals import Terminals, terminals_of


@dataclass(frozen=True)
class Solution:
    """`of_sections` is the model's own matrix; `inductance` adds the error of cutting bodies."""

    axis: Axis
    model: ci.Model
    of_sections: Inductance
    inductance: Inductance
    worst_error: float
    resistances: list[float | None]
    terminals: Terminals
    statics: Statics
    descriptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass
class Memory:
    """What one solution leaves to speed up the next. It is never saved, and never goes stale."""

    cutter: Cutter = field(default_factory=Cutter)
    refined: Refined | None = None
    statics: LastResult = field(default_factory=LastResult)


def bodies_of(analysis: DocumentObject) -> list[DocumentObject]:
    """Its objects of every kind of body, those left out too."""
    return [obj for obj in analysis.Group if is_a(obj, Conductor)]


def conductors_of(analysis: DocumentObject) -> list[DocumentObject]:
    """Its windings and solids, which are the rows of the matrix."""
    return [obj for obj in bodies_of(analysis) if obj.Kind in kinds.CONDUCTING]


def cores_of(analysis: DocumentObject) -> list[DocumentObject]:
    """Its cores and magnets."""
    return [obj for obj in bodies_of(analysis) if obj.Kind in kinds.MAGNETIC]


def named_bodies(analysis: DocumentObject) -> dict[str, DocumentObject]:
    """All its bodies in the order of the tree, by the names that they have in the model."""
    bodies = bodies_of(analysis)
    ranked = sorted(
        bodies, key=lambda o: (o.Kind not in kinds.CONDUCTING, o.Kind == kinds.LEFT_OUT)
    )
    names = dict(zip((obj.Name for obj in ranked), unique_names(ranked), strict=True))
    return {names[obj.Name]: obj for obj in bodies}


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
    """Solve the document as it now stands. CoaxindWarnings become the solution's notes.

    Its model carries them, and what each body was taken as, into every export.
    """
    with noted() as notes:
        warn(*analysis.Notes)
        solution = _solve(analysis, memory, progress)
    # The matrix and the forces each warn of a saturated core, and differ in the last digit of B.
    notes = list({re.sub(r"^B reaches \S+", "", note): note for note in notes}.values())
    bodies, groups = solution.model.bodies, solution.model.groups
    taken = zip(bodies, solution.descriptions, strict=True)
    assumed = [f'"{body.name}": {words}.' for body, words in taken if words]
    model = ci.Model(bodies, groups, notes=[*map(str, notes), *assumed])
    return replace(solution, model=model, notes=tuple(notes))


def _solve(analysis: DocumentObject, memory: Memory, progress: Progress) -> Solution:
    for obj in (analysis, *bodies_of(analysis)):
        check_format(obj)
    conductors = conductors_of(analysis)
    objects = conductors + cores_of(analysis)
    if not objects:
        raise ci.CoaxindError(f'"{analysis.Label}" has no conductor. Add bodies to it.')
    if left := [n for n, obj in named_bodies(analysis).items() if obj.Kind == kinds.LEFT_OUT]:
        warn(f"Left out of the analysis: {quoted(left)}.")
    tolerance = checked_tolerance(analysis.Tolerance)
    _check_distinct(objects)
    names = unique_names(objects)
    shapes = memory.cutter.survey(objects, names, lambda f: progress(0.1 * f))
    axis, profiles = memory.cutter.profiles(
        analysis, objects, names, shapes, lambda f: progress(0.1 + 0.5 * f)
    )
    first = ci.Model(map(body_of, objects, names, profiles), groups_of(analysis, conductors, names))
    currents = currents_of(conductors, first)  # its faults come before the long work
    matrix_done = 0.8 if is_excited(first, currents) else 1.0
    memory.refined = refined = refine(
        first,
        profiles,
        currents,
        tolerance,
        memory.refined,
        lambda f: progress(0.6 + (matrix_done - 0.6) * f),
    )
    model = refined.model
    resistances = [resistance(conductor) for conductor in model.conductors]
    terminals = terminals_of(model, refined.of_sections, resistances)
    probes = tuple((si(probe.R, "m"), si(probe.Z, "m")) for probe in probes_of(analysis))
    given = currents, probes, tolerance
    inputs = model, refined.coarser, *given, refined.of_sections, refined.worst_error
    key = magnetic_part(model), magnetic_part(refined.coarser), given, refined.worst_error
    loads = memory.statics(key, lambda: statics(*inputs, lambda f: progress(0.8 + 0.2 * f)))
    axes = (profile.axis or axis for profile in profiles)
    described = tuple(map(description, objects, model.bodies, axes))
    matrices = refined.of_sections, refined.result, refined.worst_error
    return Solution(axis, model, *matrices, resistances, terminals, loads, described)


def _check_distinct(objects: Sequence[DocumentObject]) -> None:
    seen = set()
    for reference in map(reference_of, objects):
        if (reference.obj.Name, reference.path) in seen:
            raise ci.CoaxindError(f'"{reference.name}" is in the analysis twice. Take it once.')
        seen.add((reference.obj.Name, reference.path))
