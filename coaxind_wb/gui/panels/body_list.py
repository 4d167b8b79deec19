"""The task panel's short list of bodies: name, kind, turns and L."""

from __future__ import annotations

from collections.abc import Iterable

from PySide import QtCore, QtGui, QtWidgets

from ...objects import kinds
from ...objects.quantities import number_text, quantity_text, si
from ..resources import translate
from .body_edits import BodyEdits
from .fields import Unreadable

Qt = QtCore.Qt
_ROWS_IN_SIGHT = 5
_BACK_TO_THE_LIST = (Qt.Key_Return, Qt.Key_Enter, Qt.Key_Up, Qt.Key_Down)


class BodyList(QtWidgets.QTableWidget):
    """It edits nothing itself: a number that is `typed` in it, or Delete, goes to the form."""

    typed = QtCore.Signal(str)
    deleted = QtCore.Signal()
    opened = QtCore.Signal(str)

    def __init__(self) -> None:
        super().__init__(0, 4)
        self.names: list[str] = []
        titles = [translate("CoaxInd", "Name"), translate("CoaxInd", "Kind")]
        self.setHorizontalHeaderLabels([*titles, translate("CoaxInd", "Turns"), "L"])
        self.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectRows)
        self.setEditTriggers(QtWidgets.QAbstractItemView.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.ElideMiddle)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(0, QtWidgets.QHeaderView.Stretch)
        self.cellDoubleClicked.connect(
            lambda row, column: self.opened.emit("Turns" if column == 2 else "Kind")
        )

    def show_bodies(self, edits: BodyEdits, names: Iterable[str] | None = None) -> None:
        """All, or only those with these `names`."""
        self.names = list(edits.bodies)
        self.setRowCount(len(self.names))
        changed = set(self.names if names is None else names)
        for row, name in enumerate(self.names):
            for column, text in enumerate(_cells(edits, name) if name in changed else ()):
                if not self.item(row, column):
                    self.setItem(row, column, QtWidgets.QTableWidgetItem())
                self.item(row, column).setText(text)
        for column in (1, 2, 3):
            self.resizeColumnToContents(column)
        # Half a row shows that there are more.
        rows = len(self.names) if len(self.names) <= _ROWS_IN_SIGHT else _ROWS_IN_SIGHT + 0.5
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header + round(rows * self.verticalHeader().defaultSectionSize()) + 6)

    def selected(self) -> list[str]:
        return [
            self.names[row] for row in sorted(i.row() for i in self.selectionModel().selectedRows())
        ]

    def select(self, names: Iterable[str]) -> None:
        wanted, model = set(names), self.selectionModel()
        rows, chosen = [r for r, n in enumerate(self.names) if n in wanted], QtCore.QItemSelection()
        for row in rows:
            chosen.select(self.model().index(row, 0), self.model().index(row, 3))
        if rows:
            model.setCurrentIndex(
                self.model().index(rows[0], 0), QtCore.QItemSelectionModel.NoUpdate
            )
        model.select(chosen, QtCore.QItemSelectionModel.ClearAndSelect)

    def lend_focus(self, field: QtWidgets.QWidget) -> None:
        """As a cell's editor would, the field gives the focus back on Enter, Up or Down."""
        field.setFocus(Qt.TabFocusReason)
        field.installEventFilter(self)

    def eventFilter(self, field: QtWidgets.QWidget, event: QtCore.QEvent) -> bool:
        if not isinstance(field, QtWidgets.QLineEdit):
            return bool(super().eventFilter(field, event))
        if event.type() == QtCore.QEvent.FocusOut:
            field.removeEventFilter(self)
        if event.type() != QtCore.QEvent.KeyPress or event.key() not in _BACK_TO_THE_LIST:
            return False
        self.setFocus()
        if event.key() in (Qt.Key_Up, Qt.Key_Down):
            self.keyPressEvent(event)
        return True

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if event.key() in (Qt.Key_Delete, Qt.Key_Backspace):
            self.deleted.emit()
        elif event.key() in (Qt.Key_Home, Qt.Key_End) and not event.modifiers() & Qt.ShiftModifier:
            self.select(self.names[:1] if event.key() == Qt.Key_Home else self.names[-1:])
        elif event.text() and event.text() in "0123456789+-.,=":
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)


def _cells(edits: BodyEdits, name: str) -> list[str]:
    obj, now = edits.bodies[name], edits.now[name]
    kind = translate("CoaxInd", now["Kind"])
    if now["Kind"] not in kinds.CONDUCTING:
        return [name, kind, "", ""]
    turns = now["Turns"]
    if isinstance(turns, Unreadable | str):
        bound = isinstance(turns, str) and turns == edits.loaded[name]["Turns"]
        text = f"={number_text(obj.Turns)}" if bound else "?"
    else:
        text = number_text(obj.CountedTurns or turns * (sum(obj.TurnsOfSolids) or 1))
    current = now == edits.loaded[name]
    return [name, kind, text, quantity_text(si(obj.Inductance, "H"), "H") if current else "…"]
