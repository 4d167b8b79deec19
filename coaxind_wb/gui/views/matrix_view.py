"""The matrix beside the 3D view. It shows what the analysis stores, and computes nothing."""

from __future__ import annotations

import re
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np
from PySide import QtCore, QtGui, QtWidgets

from coaxind.constants import Array

from ...objects.base import DocumentObject
from ...objects.cures import Cure, cures_of
from ...objects.quantities import decimal_sign, number_text, quantity_text
from ...objects.solution import conductors_of, unique_names
from ..notices import Notices
from ..painting import message_label
from ..recording import cure_line, run, source
from ..resources import translate
from ..selection import highlight
from ..summaries import analysis_summary
from .docks import ObjectDock, docked
from .heat_map import INK, HeatMap, colours

Qt = QtCore.Qt
_MOST_ROWS_IN_SIGHT = 12  # above this, the overview is shown beside the table


class MatrixModel(QtCore.QAbstractTableModel):
    def __init__(self, names: list[str], henries: Array, as_coupling: bool) -> None:
        super().__init__()
        roots = np.sqrt(np.diag(henries))
        coupling = henries / np.outer(roots, roots)
        self.names, self.as_coupling, self.rgb = names, as_coupling, colours(coupling)
        self.values = coupling if as_coupling else henries

    def rowCount(self, parent: Any = None) -> int:
        return len(self.names)

    columnCount = rowCount

    def headerData(self, section: int, orientation: Any, role: int = Qt.DisplayRole) -> Any:
        # Qt 6.8 asks a new model for the old one's sections, and an exception here crashes it.
        shown = role == Qt.DisplayRole and 0 <= section < len(self.names)
        return self.names[section] if shown else None

    def data(self, index: Any, role: int = Qt.DisplayRole) -> Any:
        value = float(self.values[index.row(), index.column()])
        if role == Qt.DisplayRole:
            return number_text(value) if self.as_coupling else quantity_text(value, "H")
        return None

    def as_text(self) -> str:
        """Tab-separated, in full precision and with the user's decimal sign, for pasting."""
        # A leading space stops a spreadsheet from taking a name for a formula.
        names = [re.sub(r'^(?=[=+\-@"])', " ", re.sub(r"\s", " ", name)) for name in self.names]
        sign, rows = decimal_sign(), [["k" if self.as_coupling else "H", *names]]
        for name, values in zip(names, self.values.tolist(), strict=True):
            rows.append([name, *(repr(value).replace(".", sign) for value in values)])
        return "".join("\t".join(row) + "\n" for row in rows)


class _CellDelegate(QtWidgets.QStyledItemDelegate):
    """Paints the cells itself, because FreeCAD's style sheets override a model's colours."""

    def paint(self, painter: QtGui.QPainter, option: Any, index: Any) -> None:
        painter.save()
        painter.fillRect(
            option.rect, QtGui.QColor(*index.model().rgb[index.row(), index.column()].tolist())
        )
        painter.setPen(QtGui.QPen(INK, 2))
        painter.drawText(
            option.rect.adjusted(0, 0, -5, 0), Qt.AlignRight | Qt.AlignVCenter, index.data()
        )
        if option.state & QtWidgets.QStyle.State_Selected:
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
        painter.restore()


class MatrixView(ObjectDock):
    mark = "TerminalMatrix"

    def __init__(self) -> None:
        super().__init__("CoaxIndMatrix")
        self.notices = Notices(5)
        self._fitted: object = None
        self._resize = QtCore.QTimer(self, singleShot=True, interval=0)  # once it is laid out
        self.kind = QtWidgets.QComboBox(toolTip=translate("CoaxInd", "The colours always show k"))
        self.kind.addItems(
            [translate("CoaxInd", "Inductance"), translate("CoaxInd", "Coupling factor k")]
        )
        self.connected = QtWidgets.QCheckBox(translate("CoaxInd", "At the terminals"), checked=True)
        self.connected.setToolTip(translate("CoaxInd", "One row for each circuit, not each body"))
        self.copy = QtWidgets.QPushButton(translate("CoaxInd", "Copy"))
        self.copy.setToolTip(translate("CoaxInd", "Copy the matrix, to paste into any spreadsheet"))
        self.to_sheet = QtWidgets.QPushButton(translate("CoaxInd", "To spreadsheet"))
        self.to_sheet.setToolTip(translate("CoaxInd", "Keep these numbers in a new spreadsheet"))
        self.status, self.table, self.overview = message_label(), QtWidgets.QTableView(), HeatMap()
        self.overview.setToolTip(translate("CoaxInd", "The whole matrix. Click to go to an entry"))
        self.table.setItemDelegate(_CellDelegate(self.table))
        self.table.setSelectionMode(QtWidgets.QAbstractItemView.SingleSelection)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().averageCharWidth() * 15
        )
        self.table.setMinimumHeight(40)
        self._lay_out()

        self._resize.timeout.connect(self._take_height)
        self.notices.cure_chosen.connect(self._cure)
        self.kind.currentIndexChanged.connect(self.refresh)
        self.connected.toggled.connect(self.refresh)
        self.copy.clicked.connect(
            lambda: QtWidgets.QApplication.clipboard().setText(self.model.as_text())
        )
        self.to_sheet.clicked.connect(self._write_spreadsheet)
        self.overview.picked.connect(
            lambda r, c: self.table.setCurrentIndex(self.model.index(r, c))
        )

    def show_object(self, analysis: DocumentObject) -> None:
        self.connected.setVisible(bool(analysis.TerminalNames))
        reduced = bool(analysis.TerminalNames) and self.connected.isChecked()
        names = analysis.TerminalNames if reduced else analysis.Names
        henries = np.reshape(
            analysis.TerminalMatrix if reduced else analysis.Matrix, (len(names),) * 2
        )
        model = MatrixModel(names, henries, self.kind.currentIndex() == 1)
        self.table.setModel(model)
        self.model = model
        self.table.selectionModel().currentChanged.connect(self._picked)
        self.overview.show_colours(model.rgb)
        self.overview.setVisible(len(names) > _MOST_ROWS_IN_SIGHT)
        for button in (self.copy, self.to_sheet):
            button.setEnabled(bool(names))
        solved = analysis.isValid()
        self.setWindowTitle(translate("CoaxInd", "Inductance matrix: {0}").format(analysis.Label))
        self._summary = analysis_summary(analysis) if solved else ""
        self._henries = henries
        self._show_pair(*((0, 1) if len(names) == 2 else (0, 0)))
        messages = analysis.Warnings if solved else analysis.Status.splitlines()
        self.notices.show_messages(messages, not solved, cures_of(analysis))
        self.table.setVisible(bool(names))
        self._fit((len(names), tuple(messages)))

    def _show_pair(self, first: int, second: int) -> None:
        """As a transformer: the leakage is the row's inductance with the column shorted."""
        texts = [self._summary]
        if first != second:
            own, other, mutual = self._henries[[first, second, first], [first, second, second]]
            text = translate("CoaxInd", "{0} to {1}: k = {2}, leakage {3}, turns ratio {4}.")
            texts.append(
                text.format(
                    *(self.model.names[index] for index in (first, second)),
                    number_text(mutual / (own * other) ** 0.5),
                    quantity_text(own - mutual**2 / other, "H"),
                    number_text(mutual / other, 4),
                )
            )
        self.status.setText(" ".join(texts))

    def _fit(self, contents: tuple[int, object]) -> None:
        """Take the height that new contents need, up to two fifths of the window's."""
        if contents != self._fitted:
            self._fitted = contents
            self._resize.start()

    def _take_height(self) -> None:
        window, rows = Gui.getMainWindow(), self.model.rowCount()
        table = self.table.horizontalHeader().height() + 8
        table += rows * self.table.verticalHeader().defaultSectionSize()
        rest = self.height() - self.table.height() * bool(rows)
        needed = rest + table if rows else self.minimumSizeHint().height()
        window.resizeDocks(
            [self], [min(needed, max(2 * window.height() // 5, rest + 90))], Qt.Vertical
        )

    def _cure(self, cure: Cure) -> None:
        App.setActiveDocument(self.address[0])
        run(cure_line(cure))

    def _lay_out(self) -> None:
        bar, body = QtWidgets.QHBoxLayout(), QtWidgets.QHBoxLayout()
        for widget in (self.kind, self.connected, self.status, self.copy, self.to_sheet):
            bar.addWidget(widget, int(widget is self.status))
        body.addWidget(self.table, 4)
        body.addWidget(self.overview, 1)
        layout = QtWidgets.QVBoxLayout(self.widget())
        layout.setContentsMargins(6, 0, 6, 2)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.notices)
        layout.addLayout(body, 1)

    def _picked(self, index: Any) -> None:
        if not index.isValid() or not self.obj:
            return
        self.overview.mark(index.row(), index.column())
        self._show_pair(index.row(), index.column())
        pair = {self.model.names[index.row()], self.model.names[index.column()]}
        objects = conductors_of(self.obj)
        rows = zip(unique_names(objects), objects, strict=True)
        highlight([obj for name, obj in rows if pair & {name, obj.Circuit and obj.Circuit.Label}])

    def _write_spreadsheet(self) -> None:
        App.setActiveDocument(self.address[0])
        if run(f"sheet = coaxind_wb.write_spreadsheet({source(self.obj)})"):
            App.ActiveDocument.Objects[-1].ViewObject.doubleClicked()


def show_matrix(analysis: DocumentObject) -> MatrixView:
    return docked(MatrixView, Qt.BottomDockWidgetArea, analysis)
