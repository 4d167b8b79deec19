"""Give a task panel the height of the window while it is open."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from .camera import Camera
from .views.docks import ROOMY, ObjectDock

_VIEW = "User parameter:BaseApp/Preferences/View"
_BELOW_CUBE = "DockOverlayCheckNaviCube"  # the preference that keeps a panel below the cube
_PANEL_WIDTH = 390  # pixels, as FreeCAD first opens it


def make_room() -> Callable[[], None]:
    """Returns the function that puts everything back."""
    window, undo = Gui.getMainWindow(), ExitStack()
    tasks = window.findChild(QtWidgets.QDockWidget, "Tasks")
    beside = window.dockWidgetArea(tasks) if tasks else None
    for dock in window.findChildren(ObjectDock):
        area = window.dockWidgetArea(dock)
        below = area == QtCore.Qt.BottomDockWidgetArea and window.height() < ROOMY
        if dock.isVisible() and not dock.isFloating() and (below or area == beside):
            dock.hide()
            dock.waiting = True
    undo.callback(lambda: [dock.come_back() for dock in window.findChildren(ObjectDock)])
    # FreeCAD 1.1 floats the panel over the 3D view, and starts it below the navigation cube.
    view = Gui.ActiveDocument and Gui.ActiveDocument.ActiveView
    if tasks and tasks.parentWidget().inherits("Gui::OverlaySplitter") and window.height() < ROOMY:
        _cover_cube(undo)
        if hasattr(view, "getViewer"):
            _stand_aside(view, undo)
    return undo.close


def _cover_cube(undo: ExitStack) -> None:
    settings = App.ParamGet(_VIEW)
    if settings.GetBool(_BELOW_CUBE, True):
        settings.SetBool(_BELOW_CUBE, False)
        undo.callback(settings.SetBool, _BELOW_CUBE, True)


def _stand_aside(view: Any, undo: ExitStack) -> None:
    """Hide the cube, and move the model to the middle of what the panel leaves in sight."""
    cube = view.getViewer().isEnabledNaviCube()
    view.getViewer().setEnabledNaviCube(False)
    # The view first takes the room that the docks have left.
    QtWidgets.QApplication.sendPostedEvents(None, QtCore.QEvent.LayoutRequest)
    before = view.getCameraNode().position.getValue().getValue()
    Camera(view).pan(-_PANEL_WIDTH / 2)
    aside = view.getCameraNode().position.getValue().getValue()

    name = Gui.ActiveDocument.Document.Name

    def come_back() -> None:
        if not _is_open(view, name):
            return
        view.getViewer().setEnabledNaviCube(cube)
        position = view.getCameraNode().position
        if position.getValue().getValue() == aside:  # or else it was moved on purpose
            position.setValue(*before)
        view.redraw()

    undo.callback(come_back)


def _is_open(view: Any, document: str) -> bool:
    """Asked of the document, since any call on a view that was closed crashes FreeCAD."""
    try:
        views = Gui.getDocument(document).mdiViewsOfType("Gui::View3DInventor")
    except NameError:  # it is being closed
        return False
    return any(each is view for each in views)
