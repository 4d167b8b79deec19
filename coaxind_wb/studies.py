"""What macros call for probes, grids and studies. Settings go by property name, in SI units."""

from __future__ import annotations

from typing import Any

import FreeCAD as App

from coaxind import CoaxindError
from coaxind.checks import index_of
from coaxind.errors import quoted
from coaxind.output.atomic import FilePath, checked_path
from coaxind.output.table_writer import write_table
from coaxind.plots.figure import STILL_SUFFIXES

from .objects.analysis import Analysis
from .objects.base import DocumentObject, Proxy, check_kind, is_a, undoable
from .objects.display import UP_TO_DATE
from .objects.grid import Grid, make_grid
from .objects.notes import warn
from .objects.probe import make_probe
from .objects.settings import write_settings
from .objects.studies import KINDS, FieldView, FrequencySweep, GridCoupling, Study, Transient
from .objects.studies.field_view import moment_of
from .objects.studies.study import Outcome, members_of

_MEMBERS = ("Port", "Moved")


def add_probe(analysis: DocumentObject, r: float, z: float) -> DocumentObject:
    """A point (r, z) [m] at which the analysis and all its studies give the field."""
    check_kind(analysis, Analysis, "analysis", "analyze")
    with undoable(analysis.Document, "Add probe"):
        probe = make_probe(analysis)
        configure(probe, R=r, Z=z)
    return probe


def add_grid(document: App.Document | None = None, **settings: Any) -> DocumentObject:
    """A meander grid in the XY plane. Settings: Pitch, Wires, Length, Endless."""
    document = document or App.ActiveDocument or App.newDocument()
    with undoable(document, "Add grid"):
        grid = make_grid(document)
        write_settings(grid, settings)
        grid.Proxy.execute(grid)  # a recompute would only print its error
        document.recompute()
    return grid


def add_study(source: DocumentObject, kind: str, **settings: Any) -> DocumentObject:
    """Make a study and compute it. On a fault, raise and leave the document as it was.

    kind: "FrequencySweep", "Transient" or "PositionSweep", of an analysis; "GridCoupling", of a
        grid; or "FieldView", of an analysis, a frequency sweep or a transient.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise CoaxindError(f"There is no study {kind!r:.60}. Choose one of {quoted(KINDS)}.")
    proxy, shown = KINDS[kind], None
    if proxy is FieldView and (is_a(source, Transient) or is_a(source, FrequencySweep)):
        source, shown = source.Analysis, source
    if proxy is GridCoupling:
        check_kind(source, Grid, "grid", "add_grid")
    else:
        check_kind(source, Analysis, "analysis", "analyze")
    document = source.Document
    with undoable(document, f"Add {proxy.title.lower()}"):
        study = document.addObject("App::FeaturePython", kind)
        proxy(study)
        study.Label = proxy.title
        setattr(study, "Grid" if proxy is GridCoupling else "Analysis", source)
        if proxy is FieldView:
            study.Study = shown
            study.Annotation = document.addObject("App::AnnotationLabel", "FieldKey")
            settings = _first_moment(study) | settings
        configure(study, **settings)
        if study.Status != UP_TO_DATE:
            raise CoaxindError(study.Status)
    return study


def configure(obj: DocumentObject, **settings: Any) -> None:
    """Set properties of a study, probe, grid or conductor, and recompute: one undo step.

    Values are in SI units, and angles in degrees. "Port" and "Moved" take a name.
    """
    check_kind(obj, Proxy, "object of CoaxInd's", "add_study")
    for key in settings.keys() & _MEMBERS:
        if isinstance(settings[key], str) and getattr(obj, "Analysis", None):
            members = members_of(obj.Analysis)
            index_of(settings[key], list(members))
            settings[key] = members[settings[key]]
    with undoable(obj.Document, "Change settings"):
        write_settings(obj, settings)
        obj.Document.recompute()


def result(study: DocumentObject) -> Any:
    """The core's own result: a FrequencyResponse, a Transient, a Sweep or Channels."""
    return _outcome(study).result


def export_study(study: DocumentObject, path: FilePath) -> None:
    suffix, outcome = checked_path(path).suffix.lower(), _outcome(study)
    if suffix in STILL_SUFFIXES:
        study.Proxy.plot(outcome.result, path)
    elif suffix in (".csv", ".xlsx"):
        write_table(path, outcome.columns, outcome.table)
    else:
        raise CoaxindError(
            f'Cannot write "{study.Label}" to "{path}". End the name in .csv or .xlsx for its '
            "table, or in .png, .svg or .pdf for its plot."
        )


def _outcome(study: DocumentObject) -> Outcome:
    check_kind(study, Study, "study", "add_study")
    if is_a(study, FieldView):
        raise CoaxindError(f'"{study.Label}" is only a picture. Give the study that it shows.')
    if not study.Document.Recomputing:
        study.Document.recompute()
    outcome: Outcome = study.Proxy.outcome(study)
    warn(*outcome.notes)
    return outcome


def _first_moment(view: DocumentObject) -> dict[str, float]:
    """A sweep's last frequency, or the time at which a transient's port carries the most."""
    if moment_of(view) == "Time":
        transient = _outcome(view.Study).result
        return {"Time": transient.time[abs(transient.current[transient.ports[0]]).argmax()]}
    return {"Frequency": _outcome(view.Study).result.frequencies[-1]} if view.Study else {}
