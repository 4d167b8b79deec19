"""The analysis object: a group of conductors and circuits, and their inductances."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, partial

import FreeCAD as App

from coaxind.constants import Progress

from .base import (
    HIDDEN,
    QT_TRANSLATE_NOOP,
    RESULT,
    STATUS,
    DocumentObject,
    Property,
    Proxy,
    is_a,
    show_or_wipe,
)
from .circuit import Circuit
from .conductor import Conductor, follow_body
from .probe import Probe
from .showing.display import show_failure, show_solution, wipe
from .showing.sheet import make_sheet
from .solution import Memory, Solution, solve
from .solving.cutting import AUTOMATIC, CUSTOM

# fmt: off
_PROPERTIES = (
    Property("Precision", "Tolerance", "Analysis", QT_TRANSLATE_NOOP("App::Property",
        "The relative error allowed in every inductance, curves included"), 1e-4,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Tolerance")),
    Property("Enumeration", "Axis", "Axis", QT_TRANSLATE_NOOP("App::Property",
        "Automatic finds the axis of the solids. Flat faces and sketches need it chosen"),
        [AUTOMATIC, "X", "Y", "Z", CUSTOM], title=QT_TRANSLATE_NOOP("CoaxInd", "Axis")),
    Property("VectorDistance", "AxisOrigin", "Axis", QT_TRANSLATE_NOOP("App::Property",
        "The point of the axis where z = 0")),
    Property("Vector", "AxisDirection", "Axis", QT_TRANSLATE_NOOP("App::Property",
        "The direction of +z, which sets the signs of currents and forces"), App.Vector(0, 0, 1)),
    Property("StringList", "Notes", "Analysis", QT_TRANSLATE_NOOP("App::Property",
        "What was ignored or assumed in importing its bodies. It goes into every export")),
    *STATUS,
    Property("StringList", "Cures", "Results", "What would mend them", None, RESULT | HIDDEN),
    Property("Precision", "RelativeError", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The largest estimated relative error of any inductance"), None, RESULT),
    Property("Work", "StoredEnergy", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The magnetic energy of the conductors' steady currents"), None, RESULT),
    Property("StringList", "Names", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The conductors, in the order of the matrix"), None, RESULT),
    # Hidden, because the property editor takes seconds to list a large matrix.
    Property("FloatList", "Matrix", "Results", "Henries, row after row", None, RESULT | HIDDEN),
    Property("FloatList", "Coupling", "Results", "Factors k, row after row", None, RESULT | HIDDEN),
    Property("StringList", "TerminalNames", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The ports and closed loops after circuits are connected; empty without circuits"),
        None, RESULT),
    Property("FloatList", "TerminalMatrix", "Results", "Their henries", None, RESULT | HIDDEN),
    Property("LinkHidden", "Spreadsheet", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The spreadsheet that holds the matrix and the coupling factors"), None, RESULT),
    Property("LinkListHidden", "Annotations", "Results", "Its 3D labels", None, RESULT | HIDDEN),
)
# fmt: on


class Analysis(Proxy):
    icon = "analysis"
    properties = _PROPERTIES
    view_provider = "coaxind_wb.gui.view_providers:AnalysisView"

    @cached_property
    def memory(self) -> Memory:
        return Memory()

    def onChanged(self, obj: DocumentObject, name: str) -> None:
        if name == "Axis":
            for vector in {"AxisOrigin", "AxisDirection"} & set(obj.PropertiesList):
                obj.setEditorMode(vector, [] if obj.Axis == CUSTOM else ["ReadOnly"])

    def execute(self, obj: DocumentObject) -> None:
        show_or_wipe(lambda: show_solution(obj, self.solution(obj)), partial(show_failure, obj))

    def solution(self, obj: DocumentObject) -> Solution:
        """Always that of the document as it is now. What has not changed comes from memory."""
        with watching(obj) as progress:
            return solve(obj, self.memory, progress)


def make_analysis(document: App.Document) -> DocumentObject:
    analysis = document.addObject("App::DocumentObjectGroupPython", "CoaxInd")
    Analysis(analysis)
    analysis.Proxy.onChanged(analysis, "Axis")
    analysis.Spreadsheet = make_sheet(document)
    return analysis


def watching(obj: DocumentObject) -> AbstractContextManager[Progress]:
    """A `progress` callback for long work: in the window, a dialog that can cancel it."""
    view = obj.ViewObject and obj.ViewObject.Proxy
    return view.watching() if hasattr(view, "watching") else nullcontext(lambda fraction: None)


class _Observer:
    """Covers what FreeCAD's dependency graph does not tell an analysis."""

    def slotChangedObject(self, obj: DocumentObject, name: str) -> None:
        """A body got a new label or container, or a conductor left its analysis."""
        if name not in ("Label", "Group") or obj.Document.Restoring or obj.Document.Transacting:
            return
        near = (
            obj.InListRecursive
            if name == "Label"
            else obj.Document.findObjects("App::FeaturePython")
        )
        if name == "Label" and (is_a(obj, Circuit) or is_a(obj, Probe)):
            obj.touch()
        for each in near:
            if hasattr(getattr(each, "Proxy", None), "follow_containers"):
                each.Proxy.follow_containers(each)
            elif is_a(each, Conductor) and each.BodyName:
                follow_body(each)
                if name == "Group" and is_a(obj, Analysis) and not each.getParentGroup():
                    wipe(each)

    def slotRecomputedDocument(self, document: App.Document) -> None:
        """FreeCAD skips all that depends on a failed object, which would keep its old numbers."""
        for obj in document.findObjects("App::DocumentObjectGroupPython"):
            skipped = is_a(obj, Analysis) and not all(
                each.isValid() for each in obj.OutListRecursive
            )
            if skipped:
                obj.recompute()


App.addDocumentObserver(_Observer())
