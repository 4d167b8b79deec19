"""Where the 3D view looks after a command."""

from __future__ import annotations

import FreeCAD as App
import FreeCADGui as Gui

from ..objects.base import is_a
from ..objects.studies import FieldView

_FRONT = App.Rotation(App.Vector(1, 0, 0), 90)


def look_at_everything() -> None:
    view = Gui.ActiveDocument.ActiveView
    if hasattr(view, "fitAll"):
        view.viewIsometric()
        view.fitAll()


def face_field(document: App.Document) -> None:
    """Look straight at the plane of the newest field view, if there is one."""
    fields = [obj for obj in document.Objects if is_a(obj, FieldView)]
    view = Gui.getDocument(document.Name).ActiveView
    if fields and hasattr(view, "fitAll"):
        view.getCameraNode().orientation.setValue(*(fields[-1].Plane.Rotation * _FRONT).Q)
        view.fitAll()
