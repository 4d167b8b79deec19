"""What the user has selected, as bodies or as an analysis."""

from __future__ import annotations

from functools import cache

import FreeCAD as App
import FreeCADGui as Gui
import Part
from PySide import QtCore, QtWidgets

from ..objects.analysis import Analysis
from ..objects.base import DocumentObject, is_a
from ..objects.references import Reference, from_top, reference_of
from ..objects.solution import bodies_of


def selected_bodies() -> list[Reference]:
    """In the order of selection. A click on a face, an edge or a feature takes its whole body.

    Several edges of a drawing stay edges: those that close are a section.
    """
    found = []
    for selection in Gui.Selection.getSelectionEx("", 0):
        picked_edges = sum(bool(_edge(name)) for name in selection.SubElementNames)
        for subname in selection.SubElementNames or [""]:
            obj = selection.Object
            steps = obj.getSubObjectList(subname)
            path = subname.split(".")[: len(steps) - 1]
            for depth, step in enumerate(steps):
                if step.getLinkedObject().isDerivedFrom("PartDesign::Body") and not _flat(
                    steps[-1]
                ):
                    path = path[:depth]
                    break
            drawing = picked_edges > 1 and not Part.getShape(steps[-1]).Faces
            element = _edge(subname) if drawing else ""
            if not analysis_of(steps[-1]):
                found.append(Reference(obj, "".join(f"{word}." for word in path) + element))
    return list(dict.fromkeys(found))


def analysis_of(obj: DocumentObject) -> DocumentObject | None:
    """The analysis that the object is, is in, or names as its `Analysis`."""
    related = (obj, obj.getParentGroup(), getattr(obj, "Analysis", None))
    return next((each for each in related if is_a(each, Analysis)), None)


def current_analysis() -> DocumentObject | None:
    """The selected analysis, or else the document's only one."""
    if not App.ActiveDocument:
        return None
    for obj in Gui.Selection.getSelection():
        if analysis := analysis_of(obj):
            return analysis
    groups = App.ActiveDocument.findObjects("App::DocumentObjectGroupPython")
    found = [obj for obj in groups if is_a(obj, Analysis)]
    return found[0] if len(found) == 1 else None


def idle_analysis() -> bool:
    return bool(current_analysis()) and not Gui.Control.activeDialog()


def highlight(conductors: list[DocumentObject]) -> None:
    """Select the conductors' bodies, which lights them in the 3D view and the tree."""
    _keep_focus()
    Gui.Selection.clearSelection()
    for conductor in conductors:
        if conductor.Body and conductor.Body[0]:
            top, path = from_top(reference_of(conductor))
            Gui.Selection.addSelection(top.Document.Name, top.Name, path)


def _keep_focus() -> None:
    """A tenth of a second after a selection, the tree's "Sync view" gives the 3D view the keys."""
    tree = App.ParamGet("User parameter:BaseApp/Preferences/TreeView")
    if _pause().isActive() or tree.GetBool("SyncView", True):
        tree.SetBool("SyncView", False)
        _pause().start()


@cache
def _pause() -> QtCore.QTimer:
    tree = App.ParamGet("User parameter:BaseApp/Preferences/TreeView")
    timer = QtCore.QTimer(Gui.getMainWindow(), singleShot=True, interval=600)
    timer.timeout.connect(lambda: tree.SetBool("SyncView", True))
    return timer


def selected_objects(analysis: DocumentObject) -> list[DocumentObject]:
    """The analysis's objects for the bodies that are selected, as shapes or as those objects."""
    picked = Gui.Selection.getSelection()
    shapes = {each.target.Name for each in selected_bodies() if each.target}
    return [
        obj
        for obj in bodies_of(analysis)
        if obj in picked or (obj.Body and obj.Body[0] and _target_name(obj) in shapes)
    ]


class ClickedBodies(QtCore.QObject):
    """Tells of the bodies that the user picks in the 3D view or the tree, while `owner` lives."""

    clicked = QtCore.Signal(object)

    def __init__(self, analysis: DocumentObject, owner: QtWidgets.QWidget) -> None:
        super().__init__(owner)
        soon = QtCore.QTimer(self, singleShot=True, interval=0)
        soon.timeout.connect(lambda: self._tell(analysis))
        observer = _SelectionObserver(soon)
        Gui.Selection.addObserver(observer)
        owner.destroyed.connect(lambda: Gui.Selection.removeObserver(observer))

    def _tell(self, analysis: DocumentObject) -> None:
        if not self.parent().hasFocus() and analysis.isAttachedToDocument():
            self.clicked.emit(selected_objects(analysis))


class _SelectionObserver:
    def __init__(self, timer: QtCore.QTimer) -> None:
        self.timer = timer

    def addSelection(self, *what: object) -> None:
        self.timer.start()


def _target_name(obj: DocumentObject) -> str:
    body, paths = obj.Body
    return str(getattr(Reference(body, paths[0] if paths else "").target, "Name", ""))


def _edge(subname: str) -> str:
    element = subname.rpartition(".")[2]
    return element if element.startswith("Edge") else ""


def _flat(obj: DocumentObject) -> bool:
    return bool(obj.isDerivedFrom("Part::Part2DObject"))
