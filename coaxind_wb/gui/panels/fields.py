"""One widget for each kind of setting. Each has `show_value`, and says when it is `edited`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import FreeCADGui as Gui
from PySide import QtCore, QtGui, QtWidgets

from coaxind import CoaxindError

from ...objects.base import Property
from ...objects.quantities import (
    exponent_text,
    number_text,
    parse_number,
    parse_quantity,
    quantity_text,
)
from ..recording import reporting
from ..resources import translate

Qt = QtCore.Qt
DIGITS = 12
MIXED = object()
"""Stands for the value of a setting in which the selected bodies differ."""


@dataclass(frozen=True)
class Unreadable:
    """What the user typed, kept until it is corrected, and why it is no value."""

    text: str
    reason: str


def title_of(setting: Property) -> str:
    if setting.title:
        return str(translate("CoaxInd", setting.title))
    return re.sub(r"(?<=[a-z])[A-Z]", lambda capital: f" {capital[0].lower()}", setting.name)


class NumberField(QtWidgets.QLineEdit):
    """A number with any prefix or unit of its kind, or an expression after "="."""

    edited = QtCore.Signal(object)

    def __init__(self, title: str, unit: str, whole: bool = False) -> None:
        super().__init__()
        self.what, self.unit, self.whole = f'"{title}"', unit, whole
        self._value: Any = 0.0
        self._shown = ""
        self.textEdited.connect(self._read)
        self.editingFinished.connect(lambda: self.show_value(self._value))

    def show_value(self, value: Any) -> None:
        self._value = value
        self.setPlaceholderText(translate("CoaxInd", "Several values") if value is MIXED else "")
        if isinstance(value, Unreadable):
            self.setText(value.text)
        elif value is MIXED or isinstance(value, str):
            self._shown = ""
            self.setText("" if value is MIXED else value)
        else:
            self._shown = self._text(value)
            self.setText(self._shown)

    def _text(self, value: Any) -> str:
        return (
            quantity_text(value, self.unit, DIGITS) if self.unit else exponent_text(value, DIGITS)
        )

    def _parsed(self, text: str) -> Any:
        if text.lstrip().startswith("="):
            return text.strip()
        number = parse_quantity(text, self.unit, self.what, self._shown)
        if self.whole and not number.is_integer():
            raise CoaxindError(f'{self.what} cannot be "{text}". Give a whole number.')
        return int(number) if self.whole else number

    def _read(self, text: str) -> None:
        try:
            self._value = self._parsed(text)
        except CoaxindError as error:
            self._value = Unreadable(text, str(error))
        self.edited.emit(self._value)


class NumbersField(NumberField):
    """A short list of plain numbers."""

    def _text(self, value: Any) -> str:
        return "; ".join(number_text(each, DIGITS) for each in value)

    def _parsed(self, text: str) -> Any:
        words = re.split(r"[;\s]+|,\s", text)
        return [parse_number(word, self.what) for word in words if word]


class FlagField(QtWidgets.QCheckBox):
    edited = QtCore.Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.clicked.connect(self._read)

    def show_value(self, value: Any) -> None:
        self.setTristate(value is MIXED)
        states = {True: Qt.Checked, False: Qt.Unchecked, MIXED: Qt.PartiallyChecked}
        self.setCheckState(states[value])

    def _read(self) -> None:
        self.setTristate(False)
        self.edited.emit(self.isChecked())


class ChoiceField(QtWidgets.QComboBox):
    """`choices` maps each value to its text. A `free` one takes any other text as a value too."""

    edited = QtCore.Signal(object)

    def __init__(self, choices: Mapping[Any, str], free: bool = False) -> None:
        super().__init__(editable=free, maxVisibleItems=20, minimumContentsLength=8)
        self.setSizeAdjustPolicy(QtWidgets.QComboBox.AdjustToMinimumContentsLengthWithIcon)
        self.setInsertPolicy(QtWidgets.QComboBox.NoInsert)
        self.setFocusPolicy(Qt.StrongFocus)
        self.offer(choices)
        self.activated.connect(lambda index: self.edited.emit(self.values[index]))
        if free:
            self.setCompleter(None)  # it would turn a new name into a longer, old one
            self.lineEdit().textEdited.connect(self._read)

    def offer(self, choices: Mapping[Any, str]) -> None:
        self.values, self._texts = list(choices), {text: value for value, text in choices.items()}
        self.clear()
        self.addItems(list(choices.values()))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def show_value(self, value: Any) -> None:
        self.setCurrentIndex(self.values.index(value) if value in self.values else -1)
        if self.isEditable():
            several = translate("CoaxInd", "Several values")
            self.lineEdit().setPlaceholderText(several if value is MIXED else "")
            if value not in self.values:
                self.setEditText("" if value is MIXED else value)
            self.lineEdit().setCursorPosition(0)

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        """Scrolling a long form must not change the choice that passes under the pointer."""
        event.ignore()

    def _read(self, text: str) -> None:
        self.edited.emit(self._texts.get(text, text.strip()))


class TicksField(QtWidgets.QListWidget):
    """Any number of `names`."""

    edited = QtCore.Signal(object)

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.names = list(names)
        self.addItems(self.names)
        self.show_value([])
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        self.setFixedHeight(min(len(names), 4) * (self.fontMetrics().height() + 6) + 8)
        self.itemChanged.connect(self._read)
        self.setSelectionMode(QtWidgets.QAbstractItemView.NoSelection)  # it would pass for a tick

    def show_value(self, value: Any) -> None:
        self.blockSignals(True)
        for row, name in enumerate(self.names):
            self.item(row).setCheckState(Qt.Checked if name in value else Qt.Unchecked)
        self.blockSignals(False)

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        """A click on a name ticks it, as one on its box does."""
        if (item := self.itemAt(event.pos())) and event.button() == Qt.LeftButton:
            before = item.checkState()
            super().mouseReleaseEvent(event)
            item.setCheckState(Qt.Unchecked if before == Qt.Checked else Qt.Checked)
        else:
            super().mouseReleaseEvent(event)

    def _read(self) -> None:
        rows = enumerate(self.names)
        self.edited.emit([name for row, name in rows if self.item(row).checkState() == Qt.Checked])


class PointsField(QtWidgets.QPushButton):
    """Two columns from a file, which `read` gives. It shows the first, and emits both."""

    edited = QtCore.Signal(object)

    def __init__(self, question: str, read: Callable[[str], Sequence[Sequence[float]]]) -> None:
        super().__init__()
        self.question, self.read = question, read
        self.clicked.connect(self._load)

    def show_value(self, value: Any) -> None:
        count = "?" if value is MIXED else len(value)
        self.setText(translate("CoaxInd", "{0} points. Load…").format(count))

    def _load(self) -> None:
        every = translate("CoaxInd", "All files")
        path, _ = QtWidgets.QFileDialog.getOpenFileName(
            Gui.getMainWindow(), self.question, "", f"*.csv *.txt *.dat *.tab;;{every} (*)"
        )
        with reporting():
            if path:
                columns = [[float(number) for number in column] for column in self.read(path)]
                self.show_value(columns[0])
                self.edited.emit(columns)
