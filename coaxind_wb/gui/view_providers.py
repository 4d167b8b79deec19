"""How the objects look in the tree and the 3D view, and what a double click does."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any

import FreeCADGui as Gui

from coaxind.constants import Progress

from ..objects import kinds
from ..objects.base import DocumentObject, is_a, is_edit
from ..objects.solution import studies_of
from ..objects.studies import GridCoupling, Study
from ..objects.studies.field_view import views_of
from .first_opening import restore_visibility
from .label_layout import keep_labels_apart
from .progress import progress_dialog
from .property_texts import show_property_texts
from .resources import icon, translate
from .scene import SENSE, arrow, group_of, overlay, segments
from .selection import analysis_of

ViewObject = Any
_MODE = "Shaded"
_COPPER = (0.85, 0.52, 0.28)
_KIND_ICONS = {kinds.CORE: "core", kinds.MAGNET: "magnet", kinds.LEFT_OUT: "left-out"}


class View:
    """A view provider with its object's icon and no saved state."""

    def __init__(self, view: ViewObject) -> None:
        view.Proxy = self

    def attach(self, view: ViewObject) -> None:
        self.obj: DocumentObject = view.Object
        show_property_texts()

    def getIcon(self) -> str:
        return icon(getattr(self.obj.Proxy, "icon", "workbench"))

    def claimChildren(self) -> list[DocumentObject]:
        return []

    def updateData(self, obj: DocumentObject, name: str) -> None:
        """The tree asks an object for its children only when one of its own properties is set."""
        if name in ("Analysis", "Study") and is_edit(obj) and (parent := getattr(obj, name)):
            parent.Warnings = parent.Warnings

    def onDelete(self, view: ViewObject, subelements: object) -> bool:
        """The bodies stay; all that only this object gave meaning to goes with it."""
        for child in self.claimChildren():
            if child in getattr(self.obj, "Group", ()) and not hasattr(child, "FormatVersion"):
                continue  # the user's own, dropped into the group
            proxy = getattr(child.ViewObject, "Proxy", None)
            if proxy and hasattr(proxy, "onDelete"):
                proxy.onDelete(child.ViewObject, [])
            child.Document.removeObject(child.Name)
        return True

    def canDelete(self, needed: DocumentObject) -> bool:
        """FreeCAD need not warn that this object will break, if it holds the other or goes too."""
        return needed in (*getattr(self.obj, "Group", ()), *self.claimChildren()) or any(
            needed is getattr(self.obj, link, None) for link in ("Analysis", "Study", "Grid")
        )

    def doubleClicked(self, view: ViewObject) -> bool:
        from .panels.task_panel import open_panel

        if analysis := analysis_of(view.Object):
            open_panel(analysis, [view.Object])
        return True

    def watching(self) -> AbstractContextManager[Progress]:
        return progress_dialog(translate("CoaxInd", "Computing {0}…").format(self.obj.Label))

    def dumps(self) -> None:
        return None

    def loads(self, state: None) -> None:
        return None


class AnalysisView(View):
    def __init__(self, view: ViewObject) -> None:
        super().__init__(view)
        if view.Object.Document.Restoring:
            restore_visibility(view.Object.Document)

    def claimChildren(self) -> list[DocumentObject]:
        if not hasattr(self.obj, "Spreadsheet"):  # the tree asks while the object is being made
            return []
        studies = [each for each in studies_of(self.obj) if not getattr(each, "Study", None)]
        children = [self.obj.Spreadsheet, *self.obj.Group, *studies]
        return list(dict.fromkeys(child for child in children if child))


class DrawnView(View):
    """For an object with a 3D label, and with `nodes` made from the properties `drawn_from`."""

    drawn_from: tuple[str, ...] = ()

    def __init__(self, view: ViewObject) -> None:
        super().__init__(view)
        if view.Object.Annotation:
            style_label(view.Object.Annotation)

    def attach(self, view: ViewObject) -> None:
        super().attach(view)
        self.root = group_of()
        view.addDisplayMode(self.root, _MODE)
        self._draw()
        keep_labels_apart()

    def getDisplayModes(self, view: ViewObject) -> list[str]:
        return [_MODE]

    def getDefaultDisplayMode(self) -> str:
        return _MODE

    def nodes(self, obj: DocumentObject) -> list[Any]:
        return []

    def claimChildren(self) -> list[DocumentObject]:
        label = getattr(self.obj, "Annotation", None)
        return [label] if label else []

    def updateData(self, obj: DocumentObject, name: str) -> None:
        super().updateData(obj, name)
        if name == "Annotation" and obj.Annotation and not obj.Document.Restoring:
            style_label(obj.Annotation)
        elif name in self.drawn_from:
            self._draw()

    def _draw(self) -> None:
        self.root.removeAllChildren()
        complete = all(hasattr(self.obj, name) for name in self.drawn_from)
        if complete and (nodes := self.nodes(self.obj)):
            self.root.addChild(overlay(*nodes))


class ConductorView(DrawnView):
    drawn_from = ("Arrows",)

    def getIcon(self) -> str:
        return icon(_KIND_ICONS.get(getattr(self.obj, "Kind", ""), "conductor"))

    def updateData(self, obj: DocumentObject, name: str) -> None:
        super().updateData(obj, name)
        if name == "Kind":
            obj.ViewObject.signalChangeIcon()
        elif name == "Sense":
            self._draw()

    def nodes(self, obj: DocumentObject) -> list[Any]:
        sense = [segments(obj.Sense, SENSE)] if getattr(obj, "Sense", None) else []
        return [*map(arrow, obj.Arrows[::2], obj.Arrows[1::2]), *sense]


class _Editable(View):
    def doubleClicked(self, view: ViewObject) -> bool:
        from .panels.settings_panel import edit_settings

        if not Gui.Control.activeDialog():
            self.present(view.Object)
            edit_settings(view.Object, self.present)
        return True

    def present(self, obj: DocumentObject) -> None:
        return None


class ProbeView(_Editable, DrawnView):
    pass


class GridView(_Editable):
    def __init__(self, view: ViewObject) -> None:
        super().__init__(view)
        view.LineColor = view.PointColor = _COPPER
        view.LineWidth = 3

    def claimChildren(self) -> list[DocumentObject]:
        return [obj for obj in dict.fromkeys(self.obj.InList) if is_a(obj, GridCoupling)]


class CoilView(View):
    def __init__(self, view: ViewObject) -> None:
        super().__init__(view)
        view.ShapeColor = _COPPER

    def getDefaultDisplayMode(self) -> str:
        return _MODE  # with no lines along the seams of a swept wire

    def doubleClicked(self, view: ViewObject) -> bool:
        from .panels.coil_panel import CoilPanel
        from .panels.settings_panel import edit_settings

        if not Gui.Control.activeDialog():
            edit_settings(view.Object, lambda coil: None, CoilPanel)
        return True


class StudyView(_Editable):
    def attach(self, view: ViewObject) -> None:
        super().attach(view)
        view.addDisplayMode(group_of(), _MODE)  # without one, the tree greys the object out

    getDisplayModes = DrawnView.getDisplayModes
    getDefaultDisplayMode = DrawnView.getDefaultDisplayMode

    def claimChildren(self) -> list[DocumentObject]:
        lists = (each.name for each in self.obj.Proxy.properties if each.item)
        return [*(item for n in lists for item in getattr(self.obj, n, ())), *views_of(self.obj)]

    def present(self, obj: DocumentObject) -> None:
        from .views.results_view import show_results

        show_results(obj)


class ItemView(View):
    """For one entry of a study's list, such as a load."""

    def doubleClicked(self, view: ViewObject) -> bool:
        for study in view.Object.InList:
            if is_a(study, Study):
                study.ViewObject.doubleClicked()
        return True


def style_label(label: DocumentObject) -> None:
    """Light text on a dark plate of its own, which reads on any background."""
    view = label.ViewObject
    view.BackgroundColor, view.TextColor, view.FontSize = (0.13, 0.2, 0.3), (1.0, 1.0, 1.0), 9
    view.DisplayMode = "Line"
