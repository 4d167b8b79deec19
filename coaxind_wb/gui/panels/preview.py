"""A drawing of the sections in the (r, z) half-plane."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide import QtCore, QtGui, QtWidgets

import coaxind as ci
from coaxind.constants import Array
from coaxind.geometry.section import RoundSection

from ...objects.quantities import quantity_text
from ..painting import painting
from ..resources import translate

# Mid tones, which stand out from a light panel and from a dark one.
PORT, CLOSED, PICKED = (QtGui.QColor(name) for name in ("#d9853b", "#7f9db8", "#2fbf71"))
CORE, MAGNET = QtGui.QColor("#85858c"), QtGui.QColor("#c0567a")
_MARGIN = 20
_CIRCLE = np.array([(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 33)])


class Preview(QtWidgets.QWidget):
    """The wheel zooms, a drag pans, and a double click shows everything again."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(160)
        self.setToolTip(translate("CoaxInd", "The sections. Scroll to zoom, double-click to fit"))
        self.shapes: dict[str, tuple[list[QtGui.QPolygonF], QtGui.QColor]] = {}
        self.picked: set[str] = set()
        self._extent = QtCore.QRectF()
        self._zoom = QtGui.QTransform()
        self._grip = QtCore.QPoint()

    def show_model(self, model: ci.Model | None) -> None:
        bodies = model.bodies if model else ()
        closed = {name for g in (model.groups if model else ()) if g.closed for name in g.members}
        outlines = {body.name: _outlines(body) for body in bodies}
        self.shapes = {
            body.name: (list(map(_polygon, outlines[body.name])), _colour(body, closed))
            for body in bodies
        }
        if bodies:
            points = np.concatenate([each for listed in outlines.values() for each in listed])
            (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
            self._extent = QtCore.QRectF(min(left, 0), low, right - min(left, 0), high - low)
        self.update()

    def pick(self, names: Sequence[str]) -> None:
        self.picked = set(names)
        self.update()

    def transform(self) -> QtGui.QTransform:
        """From metres to pixels."""
        extent, room = self._extent, self.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        scale = 1 / max(extent.width() / room.width(), extent.height() / room.height())
        fit = (
            QtGui.QTransform().translate(room.center().x(), room.center().y()).scale(scale, -scale)
        )
        return fit.translate(-extent.center().x(), -extent.center().y()) * self._zoom

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if not self.shapes:
            return
        transform, ink = self.transform(), self.palette().color(self.foregroundRole())
        with painting(self) as painter:
            painter.setRenderHint(QtGui.QPainter.Antialiasing)
            for name, (polygons, colour) in self.shapes.items():
                fill = PICKED if name in self.picked else colour
                painter.setBrush(fill)
                painter.setPen(QtGui.QPen(fill, 0))
                for polygon in polygons:
                    painter.drawPolygon(transform.map(polygon))
            axis = round(transform.map(QtCore.QPointF(0, 0)).x())
            painter.setPen(QtGui.QPen(ink, 1, QtCore.Qt.DashDotLine))
            painter.drawLine(axis, 0, axis, self.height())
            painter.drawText(axis + 4, 12, "z ↑")
            reach = translate("CoaxInd", "r up to {0}").format(
                quantity_text(self._extent.right(), "m")
            )
            painter.drawText(self.rect(), QtCore.Qt.AlignRight | QtCore.Qt.AlignBottom, reach)

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        at, factor = event.position(), 1.002 ** event.angleDelta().y()
        step = QtGui.QTransform().translate(at.x(), at.y()).scale(factor, factor)
        self._zoom *= step.translate(-at.x(), -at.y())
        self.update()

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._grip = event.pos()

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        shift, self._grip = event.pos() - self._grip, event.pos()
        self._zoom *= QtGui.QTransform.fromTranslate(shift.x(), shift.y())
        self.update()

    def mouseDoubleClickEvent(self, event: QtGui.QMouseEvent) -> None:
        self._zoom = QtGui.QTransform()
        self.update()


def _colour(body: ci.Conductor | ci.Core, closed: set[str]) -> QtGui.QColor:
    if isinstance(body, ci.Core):
        return MAGNET if any(body.remanence) else CORE
    return CLOSED if body.closed or body.name in closed else PORT


def _outlines(body: ci.Conductor | ci.Core) -> list[Array]:
    """Corners (r, z). A body with an axis of its own is cut, and seen, in the plane of the two."""
    corners = [each for section in body.sections for each in _pieces(section)]
    if not (placement := getattr(body, "placement", None)):
        return corners
    origin, along = np.array(placement.origin), np.array(placement.direction)
    aside = origin[:2] if origin[:2].any() else along[:2]
    aside = aside / np.hypot(*aside) if aside.any() else np.array([1.0, 0.0])
    base, (sine, cosine) = (origin[:2] @ aside, origin[2]), (along[:2] @ aside, along[2])
    frame = np.array([(cosine, -sine), (sine, cosine)])
    return [base + (each * (side, 1)) @ frame for each in corners for side in (1, -1)]


def _pieces(section: ci.Section) -> Array:
    if isinstance(section, RoundSection) and not section.bore:  # a coil may have thousands
        return (section.centroid + section.radius * _CIRCLE)[None]
    return section.trapezoids()


def _polygon(corners: Array) -> QtGui.QPolygonF:
    return QtGui.QPolygonF([QtCore.QPointF(r, z) for r, z in corners.tolist()])
