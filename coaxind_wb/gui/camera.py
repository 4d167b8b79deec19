"""The 3D view's camera: where a point lies on the screen, and where to look after a command."""

from __future__ import annotations

import math
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from ..objects.base import is_a
from ..objects.studies import FieldView

_FRONT = App.Rotation(App.Vector(1, 0, 0), 90)
_ISOMETRIC = App.Rotation(App.Vector(0, 0, 1), 45) * App.Rotation(App.Vector(1, 0, 0), 54.7356)


class Camera:
    """A 3D view's camera as it stands now. Pixels count from the lower left corner."""

    def __init__(self, view: Any) -> None:
        self.node, self.size = view.getCameraNode(), view.getSize()
        self.position = App.Vector(*self.node.position.getValue().getValue())
        self.rotation = App.Rotation(*self.node.orientation.getValue().getValue())
        self.flat = view.getCameraType() == "Orthographic"

    def pixel(self, point: App.Vector) -> tuple[float, float]:
        seen, step = self._seen(point), self._step(point)
        return self.size[0] / 2 + seen.x / step, self.size[1] / 2 + seen.y / step

    def offset(self, point: App.Vector, right: float, up: float) -> App.Vector:
        return self.rotation.multVec(App.Vector(right, up, 0)) * self._step(point)

    def pan(self, right: float) -> None:
        """Move what is in focus this many pixels to the right."""
        ahead = App.Vector(0, 0, -self.node.focalDistance.getValue())
        step = self.offset(self.position + self.rotation.multVec(ahead), right, 0)
        self.node.position.setValue(*(self.position - step))

    def _seen(self, point: App.Vector) -> App.Vector:
        return self.rotation.inverted().multVec(point - self.position)

    def _step(self, point: App.Vector) -> float:
        """The millimetres in a pixel there."""
        if self.flat:
            height = self.node.height.getValue()
        else:
            height = 2 * abs(self._seen(point).z) * math.tan(self.node.heightAngle.getValue() / 2)
        return float(height or 1e-9) / max(min(self.size), 1)


def look_at_everything() -> None:
    _look(Gui.ActiveDocument.ActiveView, _ISOMETRIC, 1.2)


def face_field(document: App.Document) -> None:
    """Look straight at the plane of the newest field view, if there is one."""
    fields = [obj for obj in document.Objects if is_a(obj, FieldView) and obj.LinePoints]
    view = Gui.getDocument(document.Name).ActiveView
    if not (fields and hasattr(view, "fitAll")):
        return
    plane, points = fields[-1].Plane, fields[-1].LinePoints
    _look(view, plane.Rotation * _FRONT, 1)
    reach, low, high = max(points[::2]), min(points[1::2]), max(points[1::2])
    camera, (width, height) = Camera(view), view.getSize()
    if camera.flat:  # with room for the key above and the labels beside
        millimetres = max(1.35 * (high - low) / height, 3.4 * reach / width)
        camera.node.height.setValue(millimetres * min(width, height))
        back = App.Vector(0, -camera.node.focalDistance.getValue(), 0)
        middle = App.Vector(0.55 * reach, 0, 0.45 * low + 0.55 * high)
        camera.node.position.setValue(*plane.multVec(middle + back))


def _look(view: Any, turn: App.Rotation, zoom: float) -> None:
    """FreeCAD fits a sphere about everything, which leaves room to `zoom`.

    It is not animated: that would take the user's clicks in the middle of a command.
    """
    if not hasattr(view, "fitAll"):
        return
    # A dock that has just been shown takes its room now.
    QtWidgets.QApplication.sendPostedEvents(None, QtCore.QEvent.LayoutRequest)
    animated = view.isAnimationEnabled()
    view.setAnimationEnabled(False)
    view.getCameraNode().orientation.setValue(*turn.Q)
    view.fitAll()
    view.getCameraNode().scaleHeight(1 / zoom)
    view.setAnimationEnabled(animated)
