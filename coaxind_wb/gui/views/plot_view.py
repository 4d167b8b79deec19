"""A widget that shows a matplotlib figure at whatever size it is given."""

from __future__ import annotations

from typing import Any

from PySide import QtCore, QtGui, QtWidgets

from ..painting import painting

_DOTS_PER_INCH = 80


class PlotView(QtWidgets.QWidget):
    """Drawn with Agg, since matplotlib's Qt canvas may load another Qt binding than FreeCAD's."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(340, 260)
        self.figure: Any = None
        self._picture = QtGui.QImage()

    def show_figure(self, figure: Any) -> None:
        self.figure, self._picture = figure, QtGui.QImage()
        self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if self.figure is None:
            return
        ratio = self.devicePixelRatioF()
        if (self._picture.width(), self._picture.height()) != self._pixels(ratio):
            self._picture = self._drawn(ratio)
        with painting(self) as painter:
            painter.drawImage(QtCore.QRectF(self.rect()), self._picture)

    def _pixels(self, ratio: float) -> tuple[int, int]:
        return round(self.width() * ratio), round(self.height() * ratio)

    def _drawn(self, ratio: float) -> QtGui.QImage:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        dots = _DOTS_PER_INCH * ratio
        self.figure.set_dpi(dots)
        self.figure.set_size_inches(*((side + 0.01) / dots for side in self._pixels(ratio)))
        pixels, (width, height) = FigureCanvasAgg(self.figure).print_to_buffer()
        return QtGui.QImage(pixels, width, height, QtGui.QImage.Format_RGBA8888).copy()
