"""What macros call. The window's commands call the same, and record these calls."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import FreeCAD as App

import coaxind as ci
from coaxind.checks import checked_tolerance, finite, index_of
from coaxind.formats import CAD_SUFFIXES
from coaxind.inductance import Inductance
from coaxind.output.atomic import FilePath, checked_path

from .objects.analysis import Analysis, make_analysis, watching
from .objects.base import DocumentObject, check_kind, is_a, undoable
from .objects.building.bodies import make_body
from .objects.building.files import opened
from .objects.circuit import PARALLEL, SERIES, check_circuit_name, make_circuit
from .objects.conductor import Conductor, describe, make_conductor
from .objects.cures import Cure, cures_of
from .objects.display import UP_TO_DATE
from .objects.magnetic import sheet_curve
from .objects.preferences import preference
from .objects.references import Reference, references, visible_bodies
from .objects.sheet import MOST_COLUMNS, make_sheet, result_rows, write_rows
from .objects.solution import Solution, circuits_of, conductors_of, named_bodies, unique_names
from .objects.solving.cutting import choose_axis
from .objects.studies import Study
from .shapes.axis import Axis
from .studies import configure, export_study

Turns = float | Iterable[float]


def analyze(
    objects: Any,
    turns: Turns = 1,
    tolerance: float = 1e-4,
    *,
    axis: Any = None,
    section_angle: float | None = None,
    strict: bool = True,
) -> DocumentObject:
    """Make an analysis with a conductor for each body, and compute it. One undo removes it.

    objects: solids, links, arrays, flat faces and sketches; containers, which give each solid in
        them; or pairs (object, "Child.") and (object, "Face3").
    turns: a number, or one for each object.
    axis: None to find it; "X", "Y", "Z"; or (origin [mm], direction).
    section_angle [°]: take every solid by its cut at this angle, whatever holes or slits it has.
    strict: on a fault, raise and leave the document as it was. If False, keep the analysis with
        the fault as its `Status`, to be mended.
    """
    tolerance = checked_tolerance(tolerance)
    chosen = _bodies(objects, turns)
    document = chosen[0][0].obj.Document
    with undoable(document, "Analyse inductances"):
        analysis = make_analysis(document)
        analysis.Tolerance = tolerance
        choose_axis(analysis, axis)
        _add(analysis, chosen, section_angle)
        _recompute(analysis, strict)
    return analysis


def add_bodies(analysis: DocumentObject, objects: Any, turns: Turns = 1) -> list[DocumentObject]:
    """Give the analysis a conductor for each of these bodies, and return the new conductors."""
    _check(analysis)
    with undoable(analysis.Document, "Add bodies"):
        added = _add(analysis, _bodies(objects, turns), None)
        _recompute(analysis, strict=False)
    return added


def conductors(analysis: DocumentObject) -> dict[str, DocumentObject]:
    """The conductor objects by name, in the order of the matrix."""
    _check(analysis)
    objects = conductors_of(analysis)
    return dict(zip(unique_names(objects), objects, strict=True))


def bodies(analysis: DocumentObject) -> dict[str, DocumentObject]:
    """The objects of all its bodies by name: conductors, cores, magnets and those left out."""
    _check(analysis)
    return named_bodies(analysis)


def cures(analysis: DocumentObject) -> list[Cure]:
    """What would mend its refusal or its warnings: `configure(cure.target, **cure.settings)`."""
    _check(analysis)
    return cures_of(analysis)


def set_bh_curve(body: DocumentObject, curve: FilePath | DocumentObject | ci.BHCurve) -> None:
    """Make the body a core that saturates.

    curve: a `BHCurve` or the path of a table, whose points are copied into the document; or a
        spreadsheet, which the body then follows. A table has a column of H and one of B, in A/m
        and tesla unless its header says otherwise.
    """
    from coaxind.formats.tables.bh_table import read_bh_curve

    check_kind(body, Conductor, "body of an analysis", "bodies")
    if isinstance(curve, App.DocumentObject):
        sheet_curve(curve)
        settings = {"CurveSheet": curve}
    else:
        table = curve if isinstance(curve, ci.BHCurve) else read_bh_curve(checked_path(curve))
        settings = {"CurveH": table.h, "CurveB": table.b}
    configure(body, Kind="Core", **settings)


def connect(
    analysis: DocumentObject,
    name: str,
    members: Iterable[str] | Mapping[str, int],
    *,
    parallel: bool = False,
    closed: bool = False,
) -> DocumentObject:
    """Make or replace the circuit `name`. `members`: names, or each name and its sign, +1 or −1."""
    group = ci.Group(name, members, parallel=parallel, closed=closed)
    known = conductors(analysis)
    for member in group.members:
        index_of(member, list(known))
        if group.members.count(member) > 1:
            raise ci.CoaxindError(f'Circuit "{name}" lists "{member}" twice. List it once.')
    check_circuit_name(analysis, name)
    with undoable(analysis.Document, "Connect conductors"):
        circuit = _connect(analysis, group, known)
        _recompute(analysis, strict=False)
    return circuit


def inductance(analysis: DocumentObject) -> Inductance:
    """The conductors' matrix, as `Model.inductance` gives it; its error covers the curves too."""
    return _warned(solution(analysis)).inductance


def model(analysis: DocumentObject) -> ci.Model:
    """The core's model of the analysis, for fields, forces, impedances and transients."""
    return solution(analysis).model


def axis(analysis: DocumentObject) -> Axis:
    """The frame of (r, z): `.origin` [mm], `.direction`, `.point(r, z)` and `.placement`."""
    return solution(analysis).axis


def export(analysis: DocumentObject, path: FilePath, **options: Any) -> None:
    """Write the format that the suffix names. The options are those of `Model.export`.

    Given a study, write its table (.csv, .xlsx) or its plot (.png, .svg, .pdf).
    """
    if is_a(analysis, Study) and not options:
        export_study(analysis, path)
        return
    solved = _warned(solution(analysis))
    with watching(analysis) as progress:
        options = {"reuse": solved.core, "progress": progress, **options}
        solved.model.export(path, options.pop("tolerance", solved.core.tolerance), **options)


def write_spreadsheet(analysis: DocumentObject) -> DocumentObject:
    """A new spreadsheet with the whole matrix as it is now. Recomputes leave it alone."""
    solved = solution(analysis)
    if (count := len(solved.model.names)) >= MOST_COLUMNS:
        raise ci.CoaxindError(
            f"A FreeCAD spreadsheet has {MOST_COLUMNS} columns, too few for {count} conductors. "
            "Export to .xlsx or .csv instead."
        )
    with undoable(analysis.Document, "Copy the matrix"):
        sheet = make_sheet(analysis.Document)
        sheet.Label = "Inductances (copy)"
        write_rows(sheet, result_rows(solved))
        sheet.recompute()
    return sheet


def import_model(
    source: FilePath | ci.Model, document: App.Document | None = None, tolerance: float = 1e-4
) -> DocumentObject:
    """Build editable solids about Z from a table, an IMAS file or a Model, and analyse them.

    With no `document`, they go into the active one, or a new one if there is none.
    """
    tolerance = checked_tolerance(tolerance)
    given = source if isinstance(source, ci.Model) else ci.load(source)
    document = document or App.ActiveDocument or App.newDocument()
    with undoable(document, "Import coils"):
        solids = [make_body(document, each.name, each.sections) for each in given.bodies]
        analysis = make_analysis(document)
        analysis.Tolerance, analysis.Axis = tolerance, "Z"
        added = _add(analysis, [(Reference(body), 1.0) for body in solids], None)
        for obj, conductor in zip(added, given.bodies, strict=True):
            describe(obj, conductor)
        for group in given.groups:
            _connect(analysis, group, dict(zip(given.names, added, strict=False)))
        _recompute(analysis, strict=True)
    return analysis


def read_model(path: FilePath, tolerance: float = 1e-4) -> ci.Model:
    """The model in a .FCStd or .step file: its analysis, or else every solid with one turn.

    Curves are cut finely enough for `tolerance`. The file is not changed.
    """
    if Path(path).suffix.lower() not in CAD_SUFFIXES:
        raise ci.CoaxindError(f'"{path}" is no .step or .FCStd file. Read it with coaxind.load.')
    with opened(Path(path)) as document:
        found = [obj for obj in document.Objects if is_a(obj, Analysis)]
        if len(found) > 1:
            raise ci.CoaxindError(
                f'"{path}" holds {len(found)} analyses. Open it in FreeCAD and export the one you '
                "mean, or save a copy with that one alone."
            )
        if not found:
            solids = visible_bodies(document)
            if not solids:
                raise ci.CoaxindError(f'"{path}" holds no visible solid. Give a file that does.')
            found = [make_analysis(document)]
            _add(found[0], _bodies(solids, 1), None)
            found[0].Tolerance = tolerance
        found[0].Tolerance = min(found[0].Tolerance, checked_tolerance(tolerance))
        return _warned(found[0].Proxy.solution(found[0])).model


def solution(analysis: DocumentObject) -> Solution:
    """All that is known of the analysis, brought up to date. Safe to call during a recompute."""
    _check(analysis)
    if not analysis.Document.Recomputing:
        analysis.Document.recompute()
    solved: Solution = analysis.Proxy.solution(analysis)
    return solved


def _warned(solved: Solution) -> Solution:
    for note in solved.notes:
        warnings.warn(note, ci.CoaxindWarning, stacklevel=3)
    return solved


def _check(analysis: DocumentObject) -> None:
    check_kind(analysis, Analysis, "analysis", "analyze")


def _recompute(analysis: DocumentObject, strict: bool) -> None:
    analysis.Document.recompute()
    if strict and analysis.Status != UP_TO_DATE:
        raise ci.CoaxindError(analysis.Status)


def _bodies(objects: Any, turns: Turns) -> list[tuple[Reference, float]]:
    pair = isinstance(objects, tuple) and len(objects) == 2 and isinstance(objects[1], str)
    several = isinstance(objects, Iterable) and not isinstance(objects, str) and not pair
    listed = list(objects) if several else [objects]
    if not listed:
        raise ci.CoaxindError("There is nothing to analyse. Select at least one solid.")
    each = isinstance(turns, Iterable) and not isinstance(turns, str)
    numbers = list(turns) if each else [turns] * len(listed)  # type: ignore[arg-type]
    if len(numbers) != len(listed):
        raise ci.CoaxindError(
            f"There are {len(listed)} objects and {len(numbers)} numbers of turns. "
            "Give one number for all, or one for each object."
        )
    return [
        (reference, finite(number, f'The turns of "{reference.name}"'))
        for given, number in zip(listed, numbers, strict=True)
        for reference in references(given)
    ]


def _add(
    analysis: DocumentObject, bodies: Sequence[tuple[Reference, float]], angle: float | None
) -> list[DocumentObject]:
    added = []
    labelled = len(bodies) + len(analysis.Annotations) <= preference("MostLabels")
    for reference, turns in bodies:
        if reference.obj.Document is not analysis.Document:
            raise ci.CoaxindError(
                f'"{reference.name}" is in another document. Bring it into this one with a link.'
            )
        conductor = make_conductor(analysis.Document, reference)
        conductor.Turns, conductor.Annotation.Visibility = turns, labelled
        if angle is not None:
            conductor.SectionAngle = finite(angle, "The section angle")
            conductor.UseSectionAngle = True
        added.append(conductor)
    analysis.Group += added
    return added


def _connect(
    analysis: DocumentObject, group: ci.Group, known: Mapping[str, DocumentObject]
) -> DocumentObject:
    existing = (circuit for circuit in circuits_of(analysis) if circuit.Label == group.name)
    circuit = next(existing, None) or make_circuit(analysis, group.name)
    circuit.Connection, circuit.Closed = PARALLEL if group.parallel else SERIES, group.closed
    signs = dict(zip(group.members, group.signs, strict=True))
    for name, conductor in known.items():
        if name in signs:
            conductor.Circuit, conductor.Reversed = circuit, signs[name] < 0
        elif conductor.Circuit is circuit:
            conductor.Circuit, conductor.Reversed = None, False
    return circuit
