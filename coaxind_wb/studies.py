"""What macros call for probes, grids and studies. Settings go by property name, in SI units."""

from __future__ import annotations

from typing import Any

import FreeCAD as App

from coaxind import CoaxindError
from coaxind.checks import index_of
from coaxind.errors import quoted
from coaxind.output.atomic import FilePath, checked_path
from coaxind.output.notes import carried
from coaxind.output.table_writer import write_table

from .objects.analysis import Analysis
from .objects.base import DocumentObject, Proxy, check_kind, is_a, undoable
from .objects.grid import Grid, make_grid
from .objects.notes import warn
from .objects.probe import make_probe
from .objects.settings import write_settings
from .objects.showing.display import UP_TO_DATE
from .objects.studies import (
    KINDS,
    DesignStudy,
    FieldView,
    GridCoupling,
    Study,
    Transient,
)
from .objects.studies.field_view import has_field
from .objects.studies.study import Outcome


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

    Args:
        kind: "FrequencySweep", "Transient", "PositionSweep" or "DesignStudy", of an analysis;
            "GridCoupling", of a grid; or "FieldView", of an analysis, a frequency sweep or a
            transient.
        settings: as for `configure`.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise CoaxindError(f"There is no study {kind!r:.60}. Choose one of {quoted(KINDS)}.")
    proxy, shown = KINDS[kind], None
    if proxy is FieldView and has_field(source):
        source, shown = source.Analysis, source
        settings = _first_moment(shown) | settings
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
        configure(study, **settings)
        if study.Status != UP_TO_DATE:
            raise CoaxindError(study.Status)
    return study


def configure(obj: DocumentObject, **settings: Any) -> None:
    """Set properties of a study, probe, grid or conductor, and recompute: one undo step.

    Args:
        settings: by the names of its properties. Values are in SI units, and angles in degrees.
            A body or port is given by its name, and a list of rows as a list of dicts.
    """
    check_kind(obj, Proxy, "object of CoaxInd's", "add_study")
    with undoable(obj.Document, "Change settings"):
        write_settings(obj, settings)
        obj.Document.recompute()
        if is_a(obj, Study):
            obj.Proxy.run(obj)


def result(study: DocumentObject) -> Any:
    """The core's own result: a `FrequencyResponse`, `Transient`, `Sweep`, `Scan` or `Channels`."""
    return _outcome(study).result


def run_design(study: DocumentObject) -> None:
    """Run a design study again, in a hidden copy of the document as it is now."""
    check_kind(study, DesignStudy, "design study", "add_study")
    configure(study)


def apply_best(study: DocumentObject) -> None:
    """Give the document the best point of a design study, and recompute: one undo step."""
    check_kind(study, DesignStudy, "design study", "add_study")
    study.Document.recompute()
    with undoable(study.Document, "Apply the best point"):
        study.Proxy.apply_best(study)


def export_study(study: DocumentObject, path: FilePath, plot: str | None = None) -> None:
    """`plot` is the title of one of its plots; by default, the first."""
    from coaxind.plots.figure import STILL_SUFFIXES

    suffix, outcome = checked_path(path).suffix.lower(), _outcome(study)
    if suffix in STILL_SUFFIXES:
        plots = study.Proxy.plots(study, outcome.result)
        list(plots.values())[index_of(plot, list(plots)) if plot else 0](path)
    elif suffix not in (".csv", ".xlsx"):
        raise CoaxindError(
            f'Cannot write "{study.Label}" to "{path}". End the name in .csv or .xlsx for its '
            "table, or in .png, .svg or .pdf for its plot. For a report, export its analysis."
        )
    elif is_a(study, DesignStudy):
        with carried(outcome.notes):
            outcome.result.save(path)  # which adds each point's remarks
    else:
        write_table(path, outcome.columns, outcome.table, notes=outcome.notes)


def _outcome(study: DocumentObject) -> Outcome:
    check_kind(study, Study, "study", "add_study")
    if is_a(study, FieldView):
        raise CoaxindError(f'"{study.Label}" is only a picture. Give the study that it shows.')
    if not study.Document.Recomputing:
        study.Document.recompute()
    outcome: Outcome = study.Proxy.outcome(study)
    warn(*outcome.notes)
    return outcome


def _first_moment(study: DocumentObject) -> dict[str, float]:
    """The time at which a transient's port carries the most. A sweep's view chooses its own."""
    if not is_a(study, Transient):
        return {}
    transient = _outcome(study).result
    return {"Time": transient.time[abs(transient.current[transient.ports[0]]).argmax()]}
