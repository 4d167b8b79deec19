"""Coupling factors as colours, and the whole matrix as one small picture."""

from __future__ import annotations

import numpy as np
from PySide import QtCore, QtGui, QtWidgets

from coaxind.constants import Array

from ..painting import painting

# Blue for opposed, orange for aiding. Every step is light enough for black text, in any theme.
_STOPS = np.array(
    [(95, 150, 215), (185, 212, 238), (250, 250, 246), (253, 212, 150), (238, 125, 60)]
)
INK = QtGui.QColor("black")


def colours(coupling: Array) -> Array:
    """RGB bytes. The scale is √|k|, since most pairs in a machine couple weakly."""
    level = np.sign(coupling) * np.sqrt(np.abs(coupling))
    channels = [np.interp(level, np.linspace(-1, 1, len(_STOPS)), stop) for stop in _STOPS.T]
    return np.stack(channels, axis=-1).astype(np.uint8)


class HeatMap(QtWidgets.QWidget):
    """A pixel block for each entry, for matrices too large to see in a table."""

    picked = QtCore.Signal(int, int)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(60, 60)
        self._image = QtGui.QImage()
        self._current: tuple[int, int] | None = None

    def show_colours(self, rgb: Array) -> None:
        count, pixels = len(rgb), rgb.tobytes()
        self._image = QtGui.QImage(
            pixels, count, count, 3 * count, QtGui.QImage.Format_RGB888
        ).copy()
        self._current = None
        self.update()

    def mark(self, row: int, column: int) -> None:
        self._current = row, column
        self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if self._image.isNull():
            return
        side = min(self.width(), self.height())
        cell = side / self._image.width()
        with painting(self) as painter:
            painter.setRenderHint(QtGui.QPainter.SmoothPixmapTransform, cell < 1)
            painter.drawImage(QtCore.QRect(0, 0, side, side), self._image)
            if self._current:
                row, column = self._current
                painter.setPen(INK)
                painter.drawRect(
                    QtCore.QRectF(column * cell - 1, row * cell - 1, cell + 1, cell + 1)
                )

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        count, side = self._image.width(), min(self.width(), self.height())
        row, column = event.pos().y() * count // side, event.pos().x() * count // side
        if max(row, column) < count:
            self.picked.emit(row, column)
