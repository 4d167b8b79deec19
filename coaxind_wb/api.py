"""What macros call. The window's commands call the same, and record these calls."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import FreeCAD as App
from numpy.typing import ArrayLike

import coaxind as ci
from coaxind.checks import checked_tolerance, index_of
from coaxind.constants import SOLID_TOLERANCE, Progress
from coaxind.errors import quoted
from coaxind.formats import CAD_SUFFIXES, EXPORT_FORMATS
from coaxind.inductance import Inductance
from coaxind.output.atomic import FilePath, checked_path
from coaxind.output.notes import carried
from coaxind.parts.currents import Currents
from coaxind.parts.parts import can_saturate

from .objects.analysis import Analysis, make_analysis, watching
from .objects.base import DocumentObject, check_kind, is_a, undoable
from .objects.building.adding import Turns, chosen_bodies, put_bodies, put_circuit
from .objects.building.bodies import make_solid
from .objects.building.files import DRAWING, contents, opened
from .objects.building.selection import is_stray
from .objects.circuit import check_circuit_name
from .objects.coil import BY_GAUGE, Coil, make_coil, turns_for
from .objects.conductor import Conductor, describe
from .objects.cures import Cure, cures_of
from .objects.magnetic import sheet_curve
from .objects.notes import not_repeating, noted, warn
from .objects.preferences import preferred_tolerance
from .objects.references import Reference
from .objects.settings import read_settings, write_settings
from .objects.showing.display import UP_TO_DATE
from .objects.showing.sheet import MOST_COLUMNS, make_sheet, result_rows, write_rows
from .objects.solution import Solution, conductors_of, named_bodies, unique_names
from .objects.solving.cutting import choose_axis
from .objects.studies import Study
from .opening import revive_objects
from .shapes.axis import Axis
from .studies import configure, export_study

_OF_A_REPORT = {"studies", "notes", "frequencies", "solid_tolerance"}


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

    objects: solids, swept wires, bare helices, links, arrays, flat faces, sketches and loose
        lines; containers, which give each solid and sheet in them; or pairs (object, "Child.")
        and (object, "Face3").
    turns: a number, or one for each object. Those of a swept wire are counted.
    axis: None to find it; "X", "Y", "Z"; or (origin [mm], direction).
    section_angle [°]: take every solid by its cut at this angle, whatever holes or slits it has.
    strict: on a fault, raise and leave the document as it was. If False, keep the analysis with
        the fault as its `Status`, to be mended.
    """
    tolerance = checked_tolerance(tolerance)
    chosen, strays = chosen_bodies(objects, turns)
    document = chosen[0][0].obj.Document
    with undoable(document, "Analyse inductances"):
        analysis = make_analysis(document)
        analysis.Tolerance = tolerance
        choose_axis(analysis, axis)
        put_bodies(analysis, chosen, section_angle, strays)
        _recompute(analysis, strict)
    return analysis


def add_bodies(analysis: DocumentObject, objects: Any, turns: Turns = 1) -> list[DocumentObject]:
    """Give the analysis a conductor for each of these bodies, and return the new conductors."""
    _check(analysis)
    chosen, strays = chosen_bodies(objects, turns)
    with undoable(analysis.Document, "Add bodies"):
        added = put_bodies(analysis, chosen, None, strays)
        _recompute(analysis, strict=False)
    return added


def add_coil(analysis: DocumentObject | None = None, **settings: Any) -> DocumentObject:
    """Make a parametric coil of copper, and return it. Its `Placement` moves it.

    analysis: the one that it joins, on that one's axis. With None, a new one is made in the
        active document.
    settings [SI]: Winding ("Solenoid", "Multilayer" or "Spiral"), Diameter, Turns, Length, Z,
        WireDiameter or Gauge (AWG), Strands and Gap. Inductance finds the turns for that L.
    """
    if analysis is not None:
        _check(analysis)
        analysis.Document.recompute()
        settings = Coil.first_settings(analysis) | settings
    if "Gauge" in settings and "WireDiameter" not in settings:
        settings = {"WireSize": BY_GAUGE, **settings}
    document = analysis.Document if analysis else App.ActiveDocument or App.newDocument()
    with undoable(document, "New coil"):
        coil, wanted = make_coil(document), settings.pop("Inductance", None)
        write_settings(coil, settings)
        if wanted is not None:
            coil.Turns = turns_for(read_settings(coil), wanted)
        if analysis:
            found = Axis.through(tuple(analysis.AxisOrigin), tuple(analysis.AxisDirection))
            coil.Placement = found.placement
        coil.Proxy.execute(coil)  # a recompute would only print its error
        if analysis:
            add_bodies(analysis, coil)
        else:
            analyze(coil, tolerance=preferred_tolerance())
    return coil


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
        circuit = put_circuit(analysis, group, known)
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


def export(
    analysis: DocumentObject,
    path: FilePath,
    *,
    tolerance: float | None = None,
    resistance: float | None = None,
    resistivity: float | None = None,
    ports: Sequence[str] | None = None,
    frequency: float | None = None,
    solid_tolerance: float | None = SOLID_TOLERANCE,
    modes: bool | int | None = None,
    bench: bool | None = None,
    symbols: bool | None = None,
    frequencies: ArrayLike | None = None,
    table: str | None = None,
    imas_version: int | None = None,
    winding: str | None = None,
    table_currents: ArrayLike | None = None,
    moved: Iterable[str] | None = None,
    shifts: ArrayLike | None = None,
    currents: Currents | None = None,
    studies: Mapping[str, Any] | None = None,
    notes: Iterable[str] = (),
    reuse: ci.Network | Inductance | None = None,
    progress: Progress | None = None,
    plot: str | None = None,
) -> None:
    """Write an analysis, with all its warnings, in the format that the suffix of `path` names.

    An analysis as .html is a report, with all its studies. It takes only `studies`, `notes`,
    `frequencies` and `solid_tolerance`. Given a study in place of the analysis, this writes its
    table (.csv, .xlsx) or one of its plots (.png, .svg, .pdf), and takes only `plot`.

    The arguments are those of `Model.export`, but for these.

    Args:
        tolerance: by default, one that meets the analysis's own.
        currents: by default the conductors' own `Current`, where the format needs any. A circuit
            of a model that saturates then gets the whole table of its first port's flux.
        plot: the title of a study's plot. By default, its first.

    Raises:
        CoaxindError: the analysis has a fault, or the format lacks a resistance or does not take
            an argument that was given.
    """
    given = _without_defaults(locals())
    suffix = checked_path(path).suffix.lower()
    if is_a(analysis, Study):
        _refuse(given.keys() - {"plot"}, "A study is written as it was computed")
        export_study(analysis, path, plot)
        return
    _check(analysis)
    _refuse(given.keys() & {"plot"}, "Only a study has plots")
    if suffix == ".html":
        from .objects.studies.report import export_report

        _refuse(given.keys() - _OF_A_REPORT, "A report takes its settings from the document")
        export_report(analysis, path, **given)
        return
    solved = _warned(solution(analysis))
    # The sections are solved more finely than asked, to leave room for the error of cutting them.
    # Where they miss that, as a helix does, the file must not warn of a tolerance that nobody set.
    matrix = solved.inductance if solved.of_sections.misses else solved.of_sections
    with watching(analysis) as in_window, carried(_cutting_notes(solved, tolerance)):
        own: dict[str, Any] = {
            "tolerance": matrix.tolerance,
            "reuse": matrix,
            "currents": _operating_currents(solved, suffix),
            "progress": in_window,
        }
        with noted() as warned:
            solved.model.export(path, **(own | given))
    for note in not_repeating(warned, told=solved.notes):
        warnings.warn(note, ci.CoaxindWarning, stacklevel=2)


def _without_defaults(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the keyword `arguments` of `export` that its caller gave."""
    defaults = export.__kwdefaults__ or {}
    return {name: arguments[name] for name in defaults if arguments[name] is not defaults[name]}


def _refuse(arguments: Collection[str], reason: str) -> None:
    if arguments:
        raise ci.CoaxindError(f"{reason}. Drop {quoted(sorted(arguments))}.")


def _operating_currents(solved: Solution, suffix: str) -> tuple[float, ...] | None:
    """The document's currents [A], if the format has a use for them."""
    currents = solved.statics.currents
    if suffix == ".fem":
        return currents if any(currents) else None
    # A circuit gets a saturating winding's whole flux table, and needs no operating point.
    circuit = suffix in (*EXPORT_FORMATS["SPICE subcircuit"], ".mo")
    saturates = can_saturate(solved.model)
    return currents if saturates and not circuit else None


def _cutting_notes(solved: Solution, tolerance: float | None) -> list[str]:
    """A file's tolerance is that of the sections, which curved bodies only come close to."""
    if solved.of_sections.tolerance >= solved.inductance.tolerance:
        return []
    own = solved.of_sections.tolerance
    looser = 0 if tolerance is None else max(checked_tolerance(tolerance) - own, 0)
    return [
        "The sections in this file were cut from CAD bodies. With the cutting, the relative error "
        f"is up to {solved.worst_error + looser:.2g}."
    ]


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
    """Build editable solids about Z from a Model or any file that CoaxInd reads, and analyse them.

    With no `document`, they go into the active one, or a new one if there is none.
    """
    from coaxind.formats.reading import stored_currents

    from .objects.building.currents import set_currents, still_true

    tolerance = checked_tolerance(tolerance)
    currents = {}
    if isinstance(source, ci.Model):
        given = source
    else:
        cad = checked_path(source).suffix.lower() in CAD_SUFFIXES
        with noted() as notes:
            given = read_model(source, tolerance) if cad else ci.load(source)
        warn(*still_true(notes))
        currents = stored_currents(checked_path(source), ci.Model(given.bodies))  # groups too
    document = document or App.ActiveDocument or App.newDocument()
    with undoable(document, "Import coils"):
        solids = [make_solid(document, body) for body in given.bodies]
        analysis = make_analysis(document)
        analysis.Tolerance, analysis.Axis, analysis.Notes = tolerance, "Z", list(given.notes)
        added = put_bodies(analysis, [(Reference(body), 1.0) for body in solids], None)
        for obj, body in zip(added, given.bodies, strict=True):
            describe(obj, body)
        for group in given.groups:
            put_circuit(analysis, group, dict(zip(given.names, added, strict=False)))
        set_currents(analysis, given, currents)
        _recompute(analysis, strict=True)
    return analysis


def read_model(path: FilePath, tolerance: float = 1e-4) -> ci.Model:
    """The model in a CAD file, which is not changed. Curves are cut finely enough for `tolerance`.

    A .FCStd file gives its analysis. If it has none, and for .step, each solid and sheet is a
    conductor of one turn, or of its counted turns. In a .dxf drawing each closed outline is one,
    turned about the drawing's Y axis.
    """
    file = checked_path(path)
    if file.suffix.lower() not in CAD_SUFFIXES:
        raise ci.CoaxindError(
            f'"{path}" is no .step, .FCStd or .dxf file. Read it with coaxind.load.'
        )
    with ExitStack() as stack:
        with noted() as notes:
            document = stack.enter_context(opened(file))
        if revive_objects(document):
            document.recompute()
        found = [obj for obj in document.Objects if is_a(obj, Analysis)]
        if len(found) > 1:
            raise ci.CoaxindError(
                f'"{path}" holds {len(found)} analyses. Open it in FreeCAD and export the one you '
                "mean, or save a copy with that one alone."
            )
        analysis = found[0] if found else _analysis_of_file(document, file, tolerance, notes)
        analysis.Tolerance = min(analysis.Tolerance, checked_tolerance(tolerance))
        return _warned(analysis.Proxy.solution(analysis)).model


def _analysis_of_file(
    document: App.Document, path: Path, tolerance: float, unread: list[str]
) -> DocumentObject:
    with noted() as notes:
        objects = contents(document, path)
    chosen, strays = chosen_bodies(objects, 1)
    strays += [
        reference
        for reference, _ in chosen
        if path.suffix.lower() != DRAWING and is_stray(reference)
    ]
    analysis = make_analysis(document)
    analysis.Tolerance, analysis.Notes = tolerance, unread + notes
    choose_axis(analysis, "Y" if path.suffix.lower() == DRAWING else None)
    put_bodies(analysis, chosen, None, strays)
    return analysis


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
