"""The design study's object. It runs on request, and says when the document has moved on."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import FreeCAD as App
import numpy as np

import coaxind as ci
from coaxind.checks import FrozenDict
from coaxind.constants import Progress

from ...analysis import watching
from ...base import (
    HIDDEN,
    QT_TRANSLATE_NOOP,
    RESULT,
    STATUS,
    DocumentObject,
    Property,
    Proxy,
    assign,
    check_format,
    is_a,
)
from ...notes import warn
from ...quantities import number_text, quantity_text
from ...settings import default_settings, read_settings
from ...showing.display import UP_TO_DATE
from ..study import ANALYSIS, TABLE, Outcome, Study, solution_for
from .addresses import Address, form_unit
from .items import Limit, Parameter
from .plan import LARGEST, LEAST, SEARCH, SWEEP, Plan
from .readings import Reading, results_near

NOT_RUN = "It has not been run yet. Run it."
OUT_OF_DATE = "The document has changed since this table was made. Run the study again."

# fmt: off
_PROPERTIES = (
    Property("Enumeration", "Method", "Design", QT_TRANSLATE_NOOP("App::Property",
        "A sweep tries every combination of evenly spaced values. A search closes in on the best"),
        [SWEEP, SEARCH], title=QT_TRANSLATE_NOOP("CoaxInd", "Method")),
    Property("String", "Result", "Design", QT_TRANSLATE_NOOP("App::Property",
        "The result to follow: one from the list, or any expression"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Result")),
    Property("Enumeration", "Goal", "Design", QT_TRANSLATE_NOOP("App::Property",
        "Whether the best point is that of the largest result, or of the least"),
        [LARGEST, LEAST], title=QT_TRANSLATE_NOOP("CoaxInd", "Best when")),
    Property("LinkList", "Parameters", "Design", QT_TRANSLATE_NOOP("App::Property",
        "The numbers that are varied"), item=Parameter,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Parameters")),
    Property("LinkList", "Limits", "Design", QT_TRANSLATE_NOOP("App::Property",
        "What the best point must keep to. Their results are in the table too"), item=Limit,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Limits")),
    Property("Integer", "MostPoints", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "How many points a search may try"), 200,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Most points")),
    Property("StringList", "Best", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The best point that was found, and its results"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Best")),
    Property("String", "Record", "Results", "The rest of the last run, as JSON", None,
        RESULT | HIDDEN),
)
# fmt: on


class DesignStudy(Study):
    """A run can take minutes, so a recompute never starts one. Its table is kept until the next.

    `Record` holds the states of the document that the table is true of: that in which it was run,
    and that with the best point applied.
    """

    title = QT_TRANSLATE_NOOP("CoaxInd", "Design study")
    tip = QT_TRANSLATE_NOOP("CoaxInd", "Sweeps or optimises any numbers against any result")
    icon = "design"
    since = 2
    properties = (ANALYSIS, *_PROPERTIES, *STATUS, *TABLE)
    actions = {
        QT_TRANSLATE_NOOP("CoaxInd", "Run again"): "run_design",
        QT_TRANSLATE_NOOP("CoaxInd", "Apply the best point"): "apply_best",
    }

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        return {"MostPoints"} if settings["Method"] == SWEEP else set()

    @staticmethod
    def suggestions(analysis: DocumentObject, name: str) -> dict[str, str]:
        return results_near(analysis)

    @staticmethod
    def first_settings(analysis: DocumentObject) -> dict[str, Any]:
        parameter = default_settings(Parameter) | Parameter.first_settings(analysis)
        return {"Result": next(iter(results_near(analysis)), ""), "Parameters": [parameter]}

    def execute(self, obj: DocumentObject) -> None:
        """Its status waits for the end of the recompute, since the other studies may come later."""

    def wipe(self, obj: DocumentObject, message: str) -> None:
        assign(obj, "Status", message)

    def run(self, obj: DocumentObject) -> None:
        """On a fault, or when cancelled, raise and keep the last table."""
        check_format(obj)
        solution_for(obj)
        plan = Plan(obj.Analysis, read_settings(obj))
        with watching(obj) as progress:
            scan, allowed, best = plan.run(progress)
        columns, rows = scan.table()
        obj.Columns, obj.Table = columns, np.ravel(rows).tolist()
        obj.Best = list(map(_shown, columns, rows[best])) if best >= 0 else []
        record = {
            "targets": list(map(str, plan.targets.values())),
            "shape": scan.failed.shape,
            "failed": scan.failed.ravel().tolist(),
            "remarks": scan.remarks,
            "notes": scan.notes,
            "allowed": allowed,
            "best": best,
            "states": [_state(obj)],
        }
        obj.Record = json.dumps(record)
        self.show_status(obj)

    def apply_best(self, obj: DocumentObject) -> None:
        self.show_status(obj)
        if obj.Status != UP_TO_DATE or (record := json.loads(obj.Record))["best"] < 0:
            reason = obj.Warnings[-1] if obj.Status == UP_TO_DATE else obj.Status
            raise ci.CoaxindError(f'"{obj.Label}" has no best point to apply. {reason}')
        row = np.reshape(obj.Table, (-1, len(obj.Columns)))[record["best"]].tolist()
        addresses = [Address.parse(obj.Document, text) for text in record["targets"]]
        for address in addresses:
            address.check_input()
        for address, value in zip(addresses, row, strict=False):
            address.set(round(value) if address.is_whole else value)
        obj.Document.recompute()
        obj.Record = json.dumps(record | {"states": [record["states"][0], _state(obj)]})
        self.show_status(obj)

    def show_status(self, obj: DocumentObject) -> None:
        record = json.loads(obj.Record or "{}")
        try:
            check_format(obj)
            if not record:
                raise ci.CoaxindError(NOT_RUN)
            if not obj.Analysis:
                solution_for(obj)  # which says so
            if not obj.Analysis.isValid():
                raise ci.CoaxindError(
                    f'"{obj.Analysis.Label}" has no results. {obj.Analysis.Status}'
                )
            if not any(map(partial(_same, _state(obj)), record["states"])):
                raise ci.CoaxindError(OUT_OF_DATE)
            assign(obj, "Status", UP_TO_DATE)
        except ci.CoaxindError as error:
            assign(obj, "Status", str(error))
        assign(obj, "Warnings", record.get("notes", []))

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        """The last run's table. Nothing is computed."""
        self.show_status(obj)
        if obj.Status != UP_TO_DATE:
            raise ci.CoaxindError(f'"{obj.Label}" has no results. {obj.Status}')
        warn(*obj.Warnings)
        return self.last(obj.Record, partial(_stored, obj))

    def plots(self, obj: DocumentObject, result: ci.Scan) -> dict[str, Callable[..., Any]]:
        from coaxind.plots.scan import plot_points

        record = json.loads(obj.Record)
        marks = {"allowed": record["allowed"], "best": record["best"]}
        draw = partial(plot_points, result, searched=obj.Method == SEARCH, **marks)
        return {name: partial(draw, names=[name]) for name in result.results}


def _stored(obj: DocumentObject) -> Outcome:
    record, table = json.loads(obj.Record), np.reshape(obj.Table, (-1, len(obj.Columns)))
    shape, count = record["shape"], len(record["targets"])
    columns = [(name, table[:, n].reshape(shape)) for n, name in enumerate(obj.Columns)]
    scan = ci.Scan(
        FrozenDict(columns[:count]),
        FrozenDict(columns[count:]),
        tuple(record["remarks"]),
        np.reshape(record["failed"], shape),
        tuple(record["notes"]),
    )
    return Outcome(scan, obj.Columns, table)


def _state(study: DocumentObject) -> tuple[str, list[float]]:
    """A digest of the settings that the results depend on, and numbers that follow the shapes."""
    analysis, texts = study.Analysis, [study.Result, *(each.Result for each in study.Limits)]
    readings = [Reading(analysis, text) for text in texts]
    sources = {obj for reading in readings for obj in reading.sources} | {study, *analysis.Group}
    ours = sorted((obj for obj in sources if is_a(obj, Proxy)), key=lambda obj: obj.Name)
    settings = json.dumps([_plain(read_settings(obj)) for obj in ours])
    matrix = np.reshape(analysis.Matrix, (len(analysis.Names), len(analysis.Names)))
    mutual = np.abs(matrix - np.diag(matrix.diagonal())).sum(axis=1)
    numbers = [*matrix.diagonal(), *mutual, *(reading.value() for reading in readings)]
    return hashlib.sha256(settings.encode()).hexdigest(), [float(each) for each in numbers]


def _plain(value: Any) -> Any:
    """Settings that are 0 or empty are left out, so that most new ones change no digest."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items() if each}
    if isinstance(value, list | tuple | App.Vector):
        return [_plain(each) for each in value]
    return f"{value:.7g}" if isinstance(value, float) else str(getattr(value, "Name", value))


def _same(now: tuple[str, list[float]], then: tuple[str, list[float]]) -> bool:
    if now[0] != then[0] or len(now[1]) != len(then[1]):
        return False
    return bool(np.allclose(now[1], then[1], rtol=1e-6, atol=0, equal_nan=True))


def _shown(column: str, value: float) -> str:
    from coaxind.plots.scan import split_unit

    title, unit = split_unit(column)
    if known := form_unit(unit):
        return f"{title} = {quantity_text(value, known)}"
    return f"{title} = {number_text(value)} {unit}".rstrip()


class _Observer:
    def slotRecomputedDocument(self, document: App.Document) -> None:
        for obj in document.findObjects("App::FeaturePython"):
            if is_a(obj, DesignStudy):
                obj.Proxy.show_status(obj)


App.addDocumentObserver(_Observer())
