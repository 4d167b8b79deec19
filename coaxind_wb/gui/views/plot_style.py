"""Make the core's pictures follow the window: its theme, and its unit of length."""

from __future__ import annotations

import re
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from PySide import QtGui, QtWidgets

from ...objects.quantities import length_unit, number_text


def is_dark(widget: QtWidgets.QWidget) -> bool:
    """By the colour of its text: a style sheet leaves the palette's background as it was."""
    widget.ensurePolished()
    return bool(widget.palette().color(QtGui.QPalette.WindowText).lightnessF() > 0.5)


def theme(dark: bool) -> AbstractContextManager[Any]:
    """The context in which to make a figure, and to draw it."""
    import matplotlib

    ink, paper = ("#e8e8e8", "#2b2b2b") if dark else ("black", "white")
    inked = "text.color axes.edgecolor axes.labelcolor xtick.color ytick.color patch.edgecolor"
    settings: Any = dict.fromkeys(inked.split(), ink)
    settings |= dict.fromkeys(("figure.facecolor", "axes.facecolor"), paper)
    return matplotlib.rc_context(settings)


def use_inches(figure: Any) -> None:
    """Under an imperial schema, relabel every axis of length. The data stay in metres."""
    from matplotlib.ticker import AutoLocator, FuncFormatter

    metres, symbol = length_unit()
    if symbol != "in":
        return

    class Inches(AutoLocator):
        def tick_values(self, low: float, high: float) -> Any:
            return np.multiply(super().tick_values(low / metres, high / metres), metres)

    for axis in (each for axes in figure.axes for each in (axes.xaxis, axes.yaxis)):
        label, found = re.subn(r"\[[nµmk]?m\]$", "[in]", axis.get_label_text())
        if found:
            axis.set_label_text(label)
            axis.set_major_locator(Inches())
            axis.set_major_formatter(
                FuncFormatter(lambda value, _: number_text(round(value / metres, 12), 10))
            )
