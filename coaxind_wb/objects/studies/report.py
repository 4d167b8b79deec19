"""The report of an analysis: the core's page, with the document's settings and its studies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import FreeCAD as App
import numpy as np
from numpy.typing import ArrayLike

from coaxind import Cancelled, CoaxindError
from coaxind.constants import SOLID_TOLERANCE
from coaxind.formats.report.page import write_report
from coaxind.formats.report.studies import Chapter
from coaxind.output.atomic import FilePath, check_writable, checked_path

from ..analysis import watching
from ..base import HIDDEN, RESULT, DocumentObject, Property, is_a
from ..conductor import Conductor
from ..quantities import number_text, quantity_text
from ..settings import inputs_of, plain_value, read_settings, unit_of
from ..solution import Solution, named_bodies, probes_of, studies_of
from .study import unused_settings


def export_report(
    analysis: DocumentObject,
    path: FilePath,
    *,
    studies: Mapping[str, Any] | None = None,
    notes: Iterable[str] = (),
    frequencies: ArrayLike | None = None,
    solid_tolerance: float | None = SOLID_TOLERANCE,
) -> None:
    """The arguments are as for `Model.export`. `studies` come after those of the document."""
    check_writable(checked_path(path))
    if not analysis.Document.Recomputing:
        analysis.Document.recompute()
    solved: Solution = analysis.Proxy.solution(analysis)
    chapters = {"In the document": _document(analysis)}
    for study in studies_of(analysis):
        if hasattr(study, "Columns"):
            repeated = study.Label in chapters
            chapters[f"{study.Label} ({study.Name})" if repeated else study.Label] = _study(study)
    with watching(analysis) as progress:
        write_report(
            solved.model,
            checked_path(path),
            analysis.Tolerance,
            studies=chapters | dict(studies or {}),
            currents=solved.statics.currents if any(solved.statics.currents) else None,
            notes=[*solved.notes, *([notes] if isinstance(notes, str) else notes)],
            title=analysis.Document.Label,
            matrix=solved.inductance,
            progress=progress,
            frequencies=frequencies,
            solid_tolerance=solid_tolerance,
        )


def _document(analysis: DocumentObject) -> Chapter:
    """What the model was made from, such as materials by name, and bodies that are left out."""
    bodies = {name: _listed(body) for name, body in named_bodies(analysis).items()}
    probes = {probe.Label: _listed(probe, results=True) for probe in probes_of(analysis)}
    return Chapter({"Analysis": dict(_settings(analysis)), "Bodies": bodies, "Probes": probes})


def _listed(obj: DocumentObject, results: bool = False) -> str:
    facts = [*_settings(obj), *(_results(obj, titled=False) if results else ())]
    return "; ".join(f"{name}: {text}" for name, text in facts)


def _study(study: DocumentObject) -> Chapter:
    facts = {"Settings": dict(_settings(study))}
    try:
        outcome = study.Proxy.outcome(study)
    except Cancelled:
        raise
    except CoaxindError as error:
        return Chapter(facts | {"Results": {"None": str(error)}}, notes=[f"No results. {error}"])
    facts["Results"] = dict(_results(study))
    plots = study.Proxy.plots(study, outcome.result)
    return Chapter(facts, plots, outcome.columns, np.asarray(outcome.table), outcome.notes)


def _settings(obj: DocumentObject) -> Iterator[tuple[str, str]]:
    kind, values, formulas = type(obj.Proxy), read_settings(obj), dict(obj.ExpressionEngine)
    unused = unused_settings(obj)
    if is_a(obj, Conductor):  # whose 0 means that there is no such thing
        unused |= {name for name, value in values.items() if value == 0}
    for name, each in inputs_of(kind).items():
        if each.item:
            for number, item in enumerate(getattr(obj, name), 1):
                yield f"{item.Proxy.title} {number}", _listed(item)
        elif name not in unused and (text := _text(obj, each, values)):
            yield each.title or name, text + (f" (= {formulas[name]})" if name in formulas else "")


def _results(obj: DocumentObject, titled: bool = True) -> Iterator[tuple[str, str]]:
    for each in obj.Proxy.properties:
        if each.flags & (RESULT | HIDDEN) == RESULT and (each.title or not titled):
            value = plain_value(each, getattr(obj, each.name))
            if value == value and (text := _text(obj, each, {each.name: value})):  # not nan
                yield each.title or each.name, text


def _text(obj: DocumentObject, setting: Property, values: Mapping[str, Any]) -> str:
    """Empty for what is not set."""
    unit = unit_of(setting)
    if hasattr(obj.Proxy, "unit_for"):
        owners = (each.Analysis for each in (obj, *obj.InList) if hasattr(each, "Analysis"))
        unit = obj.Proxy.unit_for(next(owners, None), setting.name, read_settings(obj)) or unit

    def shown(value: Any) -> str:
        if isinstance(value, App.DocumentObject):
            return str(getattr(value, "BodyName", "") or value.Label)
        if isinstance(value, list | tuple | App.Vector):
            return ", ".join(filter(None, map(shown, value)))
        if isinstance(value, float):
            return quantity_text(value, unit, 6) if unit else number_text(value, 6)
        return "yes" if value is True else "" if value is None or value is False else str(value)

    return shown(values[setting.name]) + " mm" * (setting.kind == "VectorDistance")
