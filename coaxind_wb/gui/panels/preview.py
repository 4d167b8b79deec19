"""A drawing of the sections and their trapezoids in the (r, z) half-plane."""

from __future__ import annotations

from collections.abc import Sequence

from PySide import QtCore, QtGui, QtWidgets

import coaxind as ci
from coaxind.constants import Array

from ...objects.quantities import quantity_text
from ..painting import painting
from ..resources import translate

# Mid tones, which stand out from a light panel and from a dark one.
PORT, CLOSED, PICKED = (QtGui.QColor(name) for name in ("#d9853b", "#7f9db8", "#2fbf71"))
_MARGIN = 20


class Preview(QtWidgets.QWidget):
    """The wheel zooms, a drag pans, and a double click shows everything again."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(220)
        self.setToolTip(
            translate("CoaxInd", "Sections and trapezoids. Scroll to zoom, double-click to fit")
        )
        self.shapes: list[tuple[list[QtGui.QPolygonF], QtGui.QColor]] = []
        self.picked: set[int] = set()
        self._extent = QtCore.QRectF()
        self._zoom = QtGui.QTransform()
        self._grip = QtCore.QPoint()

    def show_model(self, model: ci.Model | None) -> None:
        conductors = model.conductors if model else ()
        closed = {name for g in (model.groups if model else ()) if g.closed for name in g.members}
        self.shapes = [
            (
                [
                    _polygon(corners)
                    for section in each.sections
                    for corners in section.trapezoids()
                ],
                CLOSED if each.closed or each.name in closed else PORT,
            )
            for each in conductors
        ]
        if bounds := [section.bounds for each in conductors for section in each.sections]:
            _, outer, low, high = zip(*bounds, strict=True)
            self._extent = QtCore.QRectF(0, min(low), max(outer), max(high) - min(low))
        self.update()

    def pick(self, rows: Sequence[int]) -> None:
        self.picked = set(rows)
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
            for row, (polygons, colour) in enumerate(self.shapes):
                fill = PICKED if row in self.picked else colour
                painter.setBrush(fill)
                painter.setPen(QtGui.QPen(fill.darker(135), 0))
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


def _polygon(corners: Array) -> QtGui.QPolygonF:
    return QtGui.QPolygonF([QtCore.QPointF(r, z) for r, z in corners.tolist()])
