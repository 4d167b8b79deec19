"""What every study shares: a status, a table, and no number that is out of date."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import FreeCAD as App
import numpy as np

from coaxind import CoaxindError
from coaxind.constants import SOLID_TOLERANCE, Array, Progress

from ..analysis import Analysis, watching
from ..base import (
    HIDDEN,
    QT_TRANSLATE_NOOP,
    READ_ONLY,
    RESULT,
    DocumentObject,
    Property,
    Proxy,
    assign,
    check_format,
    hide_unused,
    is_a,
    show_or_wipe,
)
from ..notes import LastResult, not_repeating, noted, warn
from ..settings import choices_of, read_settings
from ..showing.display import show_success
from ..solution import Solution, circuits_of

MOST_POINTS = 100_000

# fmt: off
ANALYSIS = Property("Link", "Analysis", "Base", "The analysis whose conductors it takes", None,
    READ_ONLY)
TABLE = (
    Property("StringList", "Columns", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The columns of its table, with their units"), None, RESULT),
    Property("FloatList", "Table", "Results", "SI values, row after row", None, RESULT | HIDDEN),
)
SOLIDS = (
    Property("Precision", "SolidTolerance", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "The relative error allowed in the eddy currents of solid conductors"), SOLID_TOLERANCE,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Solid tolerance")),
    Property("Bool", "Forces", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "Add the axial force on each conductor to the table"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Forces")),
    Property("Precision", "SolidError", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The estimated relative error of the eddy currents of solid conductors"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Error of the eddy currents")),
)
# fmt: on


@dataclass(frozen=True, eq=False)
class Outcome:
    """The core's `result`, its table, and the `values` of the object's other result properties."""

    result: Any
    columns: list[str] = field(default_factory=list)
    table: Array = field(default_factory=lambda: np.empty((0, 0)))
    values: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


class Study(Proxy):
    view_provider = "coaxind_wb.gui.view_providers:StudyView"
    title: ClassVar[str]
    tip: ClassVar[str] = ""
    actions: ClassVar[Mapping[str, str]] = {}
    """The texts of its buttons, each with the function of `coaxind_wb` that it calls."""

    @cached_property
    def last(self) -> LastResult:
        return LastResult()

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        """The settings that the others leave without effect."""
        return set()

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        raise NotImplementedError

    def run(self, obj: DocumentObject) -> None:
        """Work that is too long for every recompute, and is done when the settings are given."""

    def plots(self, obj: DocumentObject, result: Any) -> dict[str, Callable[..., Any]]:
        """By their titles, the functions that draw a figure each, and take a path to save it."""
        return {}

    def outcome(self, obj: DocumentObject) -> Outcome:
        """Always that of the document as it is now. What has not changed comes from memory."""
        check_format(obj)
        with noted() as notes, watching(obj) as progress:
            outcome = self.solve(obj, progress)
        return replace(outcome, notes=tuple(not_repeating(notes, told=notes)))

    def execute(self, obj: DocumentObject) -> None:
        show_or_wipe(lambda: self.show(obj, self.outcome(obj)), partial(self.wipe, obj))

    def show(self, obj: DocumentObject, outcome: Outcome) -> None:
        table = {"Columns": outcome.columns, "Table": outcome.table.ravel().tolist()}
        for name, value in {**(table if outcome.columns else {}), **outcome.values}.items():
            assign(obj, name, value)
        show_success(obj, outcome.notes)
        settings = read_settings(obj)
        hide_unused(obj, settings, self.unused(settings))

    def wipe(self, obj: DocumentObject, message: str) -> None:
        for each in self.properties:
            if each.flags & RESULT == RESULT:
                old = getattr(obj, each.name)
                if isinstance(old, list | float | App.Units.Quantity):
                    assign(obj, each.name, [] if isinstance(old, list) else old * math.nan)
        assign(obj, "Status", message)


class Item(Proxy):
    """One entry of a study's list, such as a load."""

    since = 2
    view_provider = "coaxind_wb.gui.view_providers:ItemView"

    def execute(self, obj: DocumentObject) -> None:
        """Its study does the work."""


def unused_settings(obj: DocumentObject) -> set[str]:
    """Of any of CoaxInd's objects. A body's also depend on the form of its shape."""
    settings = read_settings(obj) | {"Form": getattr(obj, "Form", "")}
    return set(obj.Proxy.unused(settings)) if hasattr(obj.Proxy, "unused") else set()


def solution_for(study: DocumentObject) -> Solution:
    """The solution of the study's analysis, whose warnings hold for the study too."""
    if not is_a(study.Analysis, Analysis):
        raise CoaxindError(f'The analysis of "{study.Label}" was deleted. Undo that, or delete it.')
    solution: Solution = study.Analysis.Proxy.solution(study.Analysis)
    warn(*solution.notes)
    return solution


def members_of(analysis: DocumentObject) -> dict[str, DocumentObject]:
    """The conductors, cores and circuits, by their names in the model."""
    return choices_of(analysis, "body") | {
        circuit.Label: circuit for circuit in circuits_of(analysis)
    }


def member_name(study: DocumentObject, member: DocumentObject | None, setting: str) -> str:
    """Its name in the model. `setting` is that which holds it, for the error if it has none."""
    for name, each in members_of(study.Analysis).items():
        if each is member:
            return name
    raise CoaxindError(
        f'"{study.Label}" has no "{setting}". Choose one from "{study.Analysis.Label}".'
    )


def checked_points(study: DocumentObject) -> int:
    if not 1 <= study.Points <= MOST_POINTS:
        raise CoaxindError(
            f'"{study.Label}" cannot have {study.Points} "Points". Give 1 to {MOST_POINTS:,}.'
        )
    return int(study.Points)


class _Observer:
    def slotRecomputedDocument(self, document: App.Document) -> None:
        """FreeCAD skips all that depends on a failed object, which would keep its old numbers."""
        for obj in document.findObjects("App::FeaturePython"):
            if not is_a(obj, Study) or all(each.isValid() for each in obj.OutListRecursive):
                continue
            sources = (each for each in obj.OutList if is_a(each, Analysis) or is_a(each, Study))
            if failed := next((each for each in sources if not each.isValid()), None):
                obj.Proxy.wipe(obj, f'"{failed.Label}" has no results. {failed.Status}')
            else:
                obj.recompute()


App.addDocumentObserver(_Observer())
