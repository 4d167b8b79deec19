"""Show the numbers of CoaxInd's objects with their significant digits in the property editor.

FreeCAD prints a fixed count of decimals: a vessel's resistance reads "0.00 Ohm", and a tolerance
"0.0001000000000000". An addon cannot give a property a format, so these cells are painted over.
The properties, and the editors that open on them, stay FreeCAD's own.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import FreeCADGui as Gui
from PySide import QtCore, QtGui, QtWidgets

from ..objects.base import INPUT, DocumentObject, Property, Proxy, is_a
from ..objects.quantities import exponent_text, quantity_text
from ..objects.settings import NUMBERS, plain_value, unit_of
from .painting import painting

Qt = QtCore.Qt
_INPUT_DIGITS = 9


def property_text(obj: DocumentObject, setting: Property) -> str:
    value, unit = plain_value(setting, getattr(obj, setting.name)), unit_of(setting)
    digits = _INPUT_DIGITS if setting.flags == INPUT else None
    # FreeCAD's editor takes kelvins, and a fraction for a percentage.
    unit = {"°C": "K", "%": ""}.get(unit, unit)
    text = quantity_text(value, unit, digits) if unit else exponent_text(value, digits)
    expression = dict(obj.ExpressionEngine).get(setting.name)
    return f"{text}  ( {expression} )" if expression else text


class PropertyTexts(QtWidgets.QWidget):
    """Lies over the editor's rows, and shows only while one of CoaxInd's objects is selected."""

    def __init__(self, editor: QtWidgets.QTreeView) -> None:
        super().__init__(editor)
        self.setAttribute(Qt.WA_TransparentForMouseEvents)
        self.editor = editor
        self._soon = QtCore.QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._follow)
        editor.installEventFilter(self)
        editor.verticalScrollBar().valueChanged.connect(lambda _: self._soon.start())
        Gui.Selection.addObserver(_SelectionObserver(self._soon))
        self.hide()

    def cells(self) -> list[tuple[Any, str]]:
        """The index of each cell that is painted over, and its text."""
        obj, model = _selected(), self.editor.model()
        if obj is None:
            return []
        numbers = {p.name: p for p in obj.Proxy.properties if p.kind in NUMBERS - {"Integer"}}
        found = []
        for group in (model.index(row, 0) for row in range(model.rowCount())):
            for row in range(model.rowCount(group)):
                name = str(model.index(row, 0, group).data()).replace(" ", "")
                if name in numbers and hasattr(obj, name):
                    found.append((model.index(row, 1, group), property_text(obj, numbers[name])))
        return found

    def eventFilter(self, editor: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if event.type() == QtCore.QEvent.Resize:
            self._soon.start()
        return False

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        editor, ink = self.editor, self.editor.palette().text().color()
        paper = editor.palette().base().color()
        # FreeCAD's themes paint it by a style sheet, and leave the palette black.
        if paper.alpha() < 255 or paper == Qt.black:
            paper = QtGui.QColor("#202020" if ink.lightnessF() > 0.5 else "#f4f4f4")
        with painting(self) as painter:
            for index, text in self.cells():
                rect = editor.visualRect(index).adjusted(0, 1, -1, -1)
                if rect.isEmpty() or editor.indexWidget(index):  # the user is typing there
                    continue
                painter.fillRect(rect, paper)
                painter.setPen(ink)
                rect.adjust(3, 0, 0, 0)
                shown = self.fontMetrics().elidedText(text, Qt.ElideRight, rect.width())
                painter.drawText(rect, Qt.AlignVCenter, shown)

    def _follow(self) -> None:
        self.setGeometry(self.editor.viewport().geometry())
        self.setVisible(_selected() is not None)
        self.update()


class _SelectionObserver:
    def __init__(self, timer: QtCore.QTimer) -> None:
        self.timer = timer

    def addSelection(self, *what: object) -> None:
        self.timer.start()

    removeSelection = setSelection = clearSelection = addSelection


def _selected() -> DocumentObject | None:
    picked = Gui.Selection.getSelection()
    return picked[0] if len(picked) == 1 and is_a(picked[0], Proxy) else None


@cache
def show_property_texts() -> list[PropertyTexts]:
    editors = Gui.getMainWindow().findChildren(QtWidgets.QTreeView, "propertyEditorData")
    return [PropertyTexts(editor) for editor in editors]
