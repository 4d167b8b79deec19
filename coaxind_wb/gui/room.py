"""Give a task panel the height of the window while it is open."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack, suppress

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from .views.docks import ROOMY, ObjectDock

_VIEW = "User parameter:BaseApp/Preferences/View"
_BELOW_CUBE = "DockOverlayCheckNaviCube"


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
            undo.callback(dock.come_back)
    floats = tasks and tasks.parentWidget().inherits("Gui::OverlaySplitter")
    if floats and window.height() < ROOMY:
        _cover_cube(undo)
    return undo.close


def _cover_cube(undo: ExitStack) -> None:
    """FreeCAD 1.1 floats the panel over the 3D view, and starts it below the navigation cube."""
    settings = App.ParamGet(_VIEW)
    if not settings.GetBool(_BELOW_CUBE, True):
        return
    settings.SetBool(_BELOW_CUBE, False)
    undo.callback(settings.SetBool, _BELOW_CUBE, True)
    view = Gui.ActiveDocument and Gui.ActiveDocument.ActiveView
    if hasattr(view, "getViewer") and view.getViewer().isEnabledNaviCube():
        view.getViewer().setEnabledNaviCube(False)
        undo.callback(_show_cube, view)


def _show_cube(view: object) -> None:
    with suppress(RuntimeError, ReferenceError):  # the view was closed with its document
        view.getViewer().setEnabledNaviCube(True)  # type: ignore[attr-defined]
        view.redraw()  # type: ignore[attr-defined]
