"""A widget that shows a matplotlib figure at whatever size it is given, in the window's theme."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide import QtCore, QtGui, QtWidgets

from coaxind import CoaxindError

from ...objects.notes import noted
from ..painting import message_label, painting
from .plot_style import is_dark, theme, use_inches

_DOTS_PER_INCH = 80


class PlotView(QtWidgets.QWidget):
    """Drawn with Agg, since matplotlib's Qt canvas may load another Qt binding than FreeCAD's."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(320, 180)
        self.figure: Any = None
        self.fault = message_label()
        QtWidgets.QVBoxLayout(self).addWidget(self.fault)
        self._make: Callable[[], Any] | None = None
        self._dark = False
        self._picture = QtGui.QImage()

    def show_plot(self, make: Callable[[], Any] | None) -> None:
        """`make` gives the figure. It is called again when the theme changes."""
        self._make, self._dark = make, is_dark(self.fault)
        self.figure, self._picture = None, QtGui.QImage()
        self.fault.clear()
        try:
            if make:
                with theme(self._dark), noted():  # the study shows its warnings already
                    self.figure = make()
                use_inches(self.figure)
        except CoaxindError as error:
            self.fault.setText(str(error))
        self.update()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        if self.figure is None:
            return
        if is_dark(self.fault) != self._dark:
            QtCore.QTimer.singleShot(0, lambda: self.show_plot(self._make))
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
        with theme(self._dark):  # ticks are made as they are drawn
            pixels, (width, height) = FigureCanvasAgg(self.figure).print_to_buffer()
        return QtGui.QImage(pixels, width, height, QtGui.QImage.Format_RGBA8888).copy()
