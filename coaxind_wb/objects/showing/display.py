"""Write a solution on the document, or wipe the numbers when there is none."""

from __future__ import annotations

import math
from collections.abc import Sequence

import FreeCAD as App

from .. import kinds
from ..base import DocumentObject, assign
from ..cures import keep_cures
from ..preferences import preference
from ..quantities import quantity
from ..solution import Solution, bodies_of, circuits_of, conductors_of, cores_of, probes_of
from ..solving.cutting import CUSTOM
from .labels import caption, force_arrows, show_labels, show_probe
from .sheet import Rows, failure_rows, result_rows, write_rows

UP_TO_DATE = "Up to date"
_UNITS = {
    "Inductance": "H",
    "Resistance": "Ohm",
    "AxialForce": "N",
    "HoopForce": "N",
    "FluxLinkage": "Wb",
    "SideForce": "N",
    "Torque": "N*m",
    "PeakField": "T",
    "Br": "T",
    "Bz": "T",
}


_OF_CONDUCTORS = ("Inductance", "Resistance", "HoopForce", "FluxLinkage")


def show_solution(analysis: DocumentObject, solution: Solution) -> None:
    result, terminals = solution.inductance, solution.terminals
    connected = bool(solution.model.groups)
    show_success(analysis, solution.notes)
    keep_cures(analysis, solution.notes)
    for obj in bodies_of(analysis):
        if obj.Kind == kinds.LEFT_OUT:
            wipe(obj, analysis)
        elif obj.Kind in kinds.MAGNETIC:
            _show_values(analysis, obj, **dict.fromkeys(_OF_CONDUCTORS))
    assign(analysis, "RelativeError", solution.worst_error)
    assign(analysis, "Names", result.names)
    assign(analysis, "Matrix", result.matrix.ravel().tolist())
    assign(analysis, "Coupling", result.coupling.ravel().tolist())
    assign(analysis, "TerminalNames", terminals.names if connected else [])
    assign(analysis, "TerminalMatrix", terminals.matrix.ravel().tolist() if connected else [])
    if analysis.Axis != CUSTOM:
        assign(analysis, "AxisOrigin", App.Vector(*solution.axis.origin))
        assign(analysis, "AxisDirection", App.Vector(*solution.axis.direction))

    for row, conductor in enumerate(conductors_of(analysis)):
        henries, ohms = result.matrix[row, row], solution.resistances[row]
        _show_values(analysis, conductor, Inductance=henries, Resistance=ohms)
    _show_descriptions(analysis, solution)
    _show_statics(analysis, solution)
    show_labels(conductors_of(analysis) + cores_of(analysis), solution)
    for circuit in circuits_of(analysis):
        if any(group.name == circuit.Label for group in solution.model.groups):
            row = terminals.names.index(circuit.Label)
            henries, ohms = terminals.matrix[row, row], terminals.resistances[row]
            _show_values(analysis, circuit, Inductance=henries, Resistance=ohms)
        else:
            wipe(circuit, analysis)
    _wipe_orphans(analysis)
    _show_rows(analysis, result_rows(solution, preference("MostSheetRows")))


def show_success(obj: DocumentObject, notes: Sequence[str]) -> None:
    for note in notes:
        if note not in obj.Warnings:
            App.Console.PrintWarning(f"{obj.Label}: {note}\n")
    assign(obj, "Status", UP_TO_DATE)
    assign(obj, "Warnings", list(notes))


def show_failure(analysis: DocumentObject, message: str) -> None:
    assign(analysis, "Status", message)
    keep_cures(analysis, [message], refused=True)
    assign(analysis, "RelativeError", math.nan)
    for name in ("Warnings", "Names", "Matrix", "Coupling", "TerminalNames", "TerminalMatrix"):
        assign(analysis, name, [])
    assign(analysis, "StoredEnergy", quantity(math.nan, "J"))
    for obj in bodies_of(analysis) + circuits_of(analysis) + probes_of(analysis):
        wipe(obj, analysis)
    _wipe_orphans(analysis)
    _show_rows(analysis, failure_rows(message))


def wipe(obj: DocumentObject, analysis: DocumentObject | None = None) -> None:
    """Take the numbers off a conductor, a circuit or a probe."""
    _show_values(analysis, obj, **{name: math.nan for name in _UNITS if hasattr(obj, name)})
    if hasattr(obj, "Arrows"):
        assign(obj, "Arrows", [])
        assign(obj, "Sense", [])
        assign(obj, "Description", "")
    if label := getattr(obj, "Annotation", None):
        kind = getattr(obj, "Kind", None)
        text = obj.BodyName if kind else obj.Label
        text = caption(text, math.nan) if kind in kinds.CONDUCTING else text
        # Labels that were never placed would pile up at the origin.
        hidden = kind == kinds.LEFT_OUT or not label.TextPosition.Length
        assign(label, "LabelText", [] if hidden else [text])


def _show_descriptions(analysis: DocumentObject, solution: Solution) -> None:
    objects = conductors_of(analysis) + cores_of(analysis)
    for obj, body, words in zip(objects, solution.model.bodies, solution.descriptions, strict=True):
        path = getattr(body, "path", None)
        assign(obj, "Description", words)
        assign(obj, "CountedTurns", path.total_turns if path else 0.0)
        assign(obj, "OffAxis", bool(getattr(body, "placement", None)))


def _show_statics(analysis: DocumentObject, solution: Solution) -> None:
    statics = solution.statics
    assign(analysis, "StoredEnergy", quantity(statics.energy, "J"))
    objects = conductors_of(analysis) + cores_of(analysis)
    for row, (obj, arrows) in enumerate(zip(objects, force_arrows(solution), strict=True)):
        values = {
            "AxialForce": statics.axial[row],
            "SideForce": math.hypot(*statics.force[row, :2]),
            "Torque": math.hypot(*statics.torque[row]),
            "PeakField": statics.peak[row],
        }
        if row < len(statics.currents):
            values |= {"HoopForce": statics.hoop[row], "FluxLinkage": statics.flux[row]}
        _show_values(analysis, obj, **values)
        assign(obj, "Arrows", arrows)
        obj.Proxy.show_applicable(obj)
    for row, probe in enumerate(probes_of(analysis)):
        _show_values(analysis, probe, Br=statics.fields[row, 0], Bz=statics.fields[row, 1])
        show_probe(probe, row, solution)


def _wipe_orphans(analysis: DocumentObject) -> None:
    """A label whose owner was deleted would keep its last number."""
    owners = bodies_of(analysis) + probes_of(analysis)
    labels = [owner.Annotation for owner in owners if owner.Annotation]
    kept = {label.Name for label in labels}
    for label in analysis.Annotations:
        if label.Name not in kept:
            assign(label, "LabelText", [])
    assign(analysis, "Annotations", labels)


def _show_values(
    analysis: DocumentObject | None, obj: DocumentObject, **values: float | None
) -> None:
    changed = False
    for name, value in values.items():
        changed |= assign(obj, name, quantity(math.nan if value is None else value, _UNITS[name]))
    if changed:
        _wake_readers(obj, analysis)


def _show_rows(analysis: DocumentObject, rows: Rows) -> None:
    if analysis.Spreadsheet and write_rows(analysis.Spreadsheet, rows):
        analysis.Spreadsheet.recompute()
        _wake_readers(analysis.Spreadsheet, analysis)


def _wake_readers(obj: DocumentObject, analysis: DocumentObject | None) -> None:
    """An expression that reads a result may have run already; FreeCAD's second pass reruns it."""
    for reader in obj.InList:
        if reader is not analysis and getattr(reader, "Circuit", None) is not obj:
            reader.enforceRecompute()
