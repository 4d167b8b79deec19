"""The task panel of a parametric coil. It shows L, R and the wire's length as the user types."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from PySide import QtCore, QtGui, QtWidgets

import coaxind as ci

from ...objects.base import undoable
from ...objects.coil import design, turns_for
from ...objects.notes import noted
from ...objects.quantities import length_unit, number_text, parse_quantity, quantity_text
from ...objects.settings import read_settings
from ..painting import message_label
from ..recording import run, source
from ..resources import translate
from ..summaries import in_a_row
from .fields import Unreadable
from .preview import Preview
from .settings_panel import SettingsPanel


class CoilPanel(SettingsPanel):
    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.name = QtWidgets.QLineEdit(self.obj.Label if self.obj else "", objectName="Name")
        self.name.setPlaceholderText(translate("CoaxInd", "Coil"))
        self.wanted = _Question(objectName="Wanted", placeholderText="µH")
        self.find = QtWidgets.QPushButton(translate("CoaxInd", "Find turns"), objectName="Find")
        self.find.setToolTip(translate("CoaxInd", "The turns that give this inductance in air"))
        self.estimate, self.preview = message_label(), Preview()
        self.preview.setMinimumHeight(120)
        self.estimate.setObjectName("Estimate")
        self.column.insertLayout(1, _row(translate("CoaxInd", "Name"), self.name))
        self.column.addLayout(_row(translate("CoaxInd", "Wanted L"), self.wanted, self.find))
        self.column.addWidget(self.estimate)
        self.column.addWidget(self.preview)
        order = [self.name, *self.rows.fields.values(), self.wanted, self.find]
        for first, second in pairwise(order):
            QtWidgets.QWidget.setTabOrder(first, second)
        self._pause = QtCore.QTimer(self.form, singleShot=True, interval=150)  # in the typing
        self._pause.timeout.connect(self._show_estimate)
        self.rows.edited.connect(lambda name: self._pause.start())
        self.find.clicked.connect(self._find_turns)
        self.wanted.returnPressed.connect(self._find_turns)
        self._show_estimate()

    def first_field(self) -> QtWidgets.QWidget:
        return self.name

    def apply(self) -> bool:
        with undoable(self.document, "Edit coil" if self.obj else "New coil"):
            done, name = super().apply(), self.name.text().strip()
            self._pause.start()
            if done and name and self.obj and name != self.obj.Label:
                return run(f"{source(self.obj)}.Label = {name!r}", "App.ActiveDocument.recompute()")
            return done

    def _numbers(self) -> dict[str, Any]:
        """Raises if a field has no value yet."""
        for name in self.rows.used():
            value = self.rows.values[name]
            if isinstance(value, Unreadable):
                raise ci.CoaxindError(value.reason)
        numbers = {name: self.rows.values[name] for name in self.rows.used()}
        for name in self.rows.bound():
            if not self.obj or numbers[name] != self.applied.get(name):
                raise ci.CoaxindError(translate("CoaxInd", "Apply, to evaluate the expression."))
            numbers[name] = read_settings(self.obj)[name]
        return numbers

    def _show_estimate(self) -> None:
        try:
            with noted():  # the analysis gives the warnings
                coil = design(self._numbers())
                texts = [
                    f"L = {quantity_text(coil.inductance, 'H', 4)}",
                    f"R = {quantity_text(coil.resistance, 'Ohm', 3)}",
                    translate("CoaxInd", "Wire: {0}").format(_wire_text(coil.wire_length)),
                ]
                self.preview.show_model(ci.Model([coil.conductor()]))
            self.estimate.setText(in_a_row(texts))
        except ci.CoaxindError as error:
            self.estimate.setText(str(error))
            self.preview.show_model(None)

    def _find_turns(self) -> None:
        try:
            text = self.wanted.text().strip()
            text += " µH" * text[-1:].isdigit()
            henries = parse_quantity(text, "H", translate("CoaxInd", "The wanted L"))
            self.wanted.setText(quantity_text(henries, "H"))
            self.rows.put({"Turns": self.rows.plain()["Turns"]})
            with noted():
                self.rows.put({"Turns": turns_for(self._numbers(), henries)})
        except ci.CoaxindError as error:
            self.estimate.setText(str(error))
        else:
            self._show_estimate()


class _Question(QtWidgets.QLineEdit):
    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        """Enter asks it, and does not go on to press OK."""
        super().keyPressEvent(event)
        if event.key() in (QtCore.Qt.Key_Return, QtCore.Qt.Key_Enter):
            event.accept()


def _wire_text(metres: float) -> str:
    """Wire is bought by the metre or the foot."""
    imperial = length_unit()[1] == "in"
    return f"{number_text(metres / 0.3048, 3)} ft" if imperial else f"{number_text(metres, 3)} m"


def _row(title: str, *widgets: QtWidgets.QWidget) -> QtWidgets.QHBoxLayout:
    row = QtWidgets.QHBoxLayout()
    for widget in (QtWidgets.QLabel(title), *widgets):
        row.addWidget(widget)
    return row
