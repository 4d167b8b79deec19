"""A study's figures, plots and table beside the 3D view."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np
from PySide import QtCore, QtGui, QtWidgets

from coaxind import CoaxindError

from ...objects.base import DocumentObject
from ...objects.quantities import length_unit, number_text
from ...objects.showing.display import UP_TO_DATE
from ...objects.studies.field_view import has_field, views_of
from ..camera import face_field
from ..notices import Notices
from ..painting import message_label
from ..recording import reporting, run, source
from ..resources import translate
from ..summaries import in_a_row, result_texts
from .docks import ObjectDock, docked
from .moment_slider import MomentSlider
from .plot_view import PlotView

Qt = QtCore.Qt


class TableModel(QtCore.QAbstractTableModel):
    """`rows` are in SI units. Lengths are shown in the user's unit."""

    def __init__(self, columns: list[str], values: list[float]) -> None:
        super().__init__()
        self.columns, (metres, symbol) = columns, length_unit()
        self.rows = np.reshape(values, (-1, len(columns))) if columns else np.empty((0, 0))
        self._titles = [re.sub(r"\[m\]$", f"[{symbol}]", title) for title in columns]
        self._factors = [metres if title.endswith("[m]") else 1 for title in columns]

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Any, role: int = Qt.DisplayRole) -> Any:
        if role != Qt.DisplayRole:
            return None
        if orientation == Qt.Vertical:
            return section + 1
        # Qt 6.8 asks a new model for the old one's sections, and an exception here crashes it.
        return self._titles[section] if 0 <= section < len(self.columns) else None

    def data(self, index: Any, role: int = Qt.DisplayRole) -> Any:
        if role != Qt.DisplayRole:
            return None
        return number_text(self.rows[index.row(), index.column()] / self._factors[index.column()])


class ResultsView(ObjectDock):
    mark = "Columns"

    def __init__(self) -> None:
        super().__init__("CoaxIndResults")
        self.status, self.notices = message_label(), Notices(5)
        self.plot, self.table, self.slider = PlotView(), QtWidgets.QTableView(), MomentSlider()
        self.choice = QtWidgets.QComboBox(toolTip=translate("CoaxInd", "What to show"))
        self.choice.setSizeAdjustPolicy(QtWidgets.QComboBox.AdjustToMinimumContentsLengthWithIcon)
        self.field = QtWidgets.QPushButton(translate("CoaxInd", "Show field"))
        self.field.setToolTip(translate("CoaxInd", "Field lines and current density in 3D"))
        self.save = QtWidgets.QPushButton(translate("CoaxInd", "Save…"))
        self.save.setToolTip(translate("CoaxInd", "Write the table or the plot to a file"))
        self.buttons: dict[str, QtWidgets.QPushButton] = {}
        self._plots: dict[str, Any] = {}
        self._result: object = None
        self._lay_out()
        self.choice.currentIndexChanged.connect(self._show_choice)
        self.field.clicked.connect(lambda: show_field(self.obj))
        self.save.clicked.connect(lambda: save_study(self.obj, self.choice.currentData()))

    def show_object(self, study: DocumentObject) -> None:
        self.setWindowTitle(study.Label)
        self.model = TableModel(study.Columns, study.Table)
        self.table.setModel(self.model)
        self.table.horizontalHeader().setResizeContentsPrecision(20)
        self.table.resizeColumnsToContents()
        fault, result = "" if study.Status == UP_TO_DATE else study.Status, None
        try:
            # A study that waits for a recompute is not solved behind the user's back.
            waits = any(o.MustExecute for o in (study, *study.OutListRecursive))
            if study.Columns and not waits and not fault:
                result = study.Proxy.outcome(study).result
            if result is None or result is not self._result:
                self._offer(study.Proxy.plots(study, result) if result is not None else {})
        except CoaxindError as error:
            fault, result = str(error), None
            self._offer({})
        self._result = result
        self.slider.follow(study, result)
        self.status.setText(in_a_row(result_texts(study)))
        self.status.setVisible(bool(self.status.text()))
        self.notices.show_messages([fault] if fault else study.Warnings, refused=bool(fault))
        self.field.setVisible(has_field(study) and bool(study.Columns) and not views_of(study))
        self.save.setEnabled(bool(study.Columns))
        self._show_buttons(study)

    def hideEvent(self, event: QtGui.QHideEvent) -> None:
        self.slider.follow(None, None)

    def _lay_out(self) -> None:
        self._pages, self._buttons = QtWidgets.QStackedWidget(), QtWidgets.QHBoxLayout()
        self._pages.addWidget(self.plot)
        self._pages.addWidget(self.table)
        bar, column = QtWidgets.QHBoxLayout(), QtWidgets.QVBoxLayout(self.widget())
        for widget in (self.choice, self.field, self.save):
            bar.addWidget(widget, int(widget is self.choice))
        column.setContentsMargins(6, 2, 6, 2)
        column.setSpacing(4)
        column.addWidget(self.status)
        column.addWidget(self.notices)
        column.addLayout(bar)
        column.addWidget(self._pages, 1)
        column.addWidget(self.slider)
        column.addLayout(self._buttons)

    def _offer(self, plots: dict[str, Any]) -> None:
        """The choice stays, if the new result has it too."""
        chosen = self.choice.currentText() if self._plots else ""
        self._plots = plots
        self.choice.blockSignals(True)
        self.choice.clear()
        for title in plots:
            self.choice.addItem(translate("CoaxInd", title), title)
        self.choice.addItem(translate("CoaxInd", "Table"), None)
        self.choice.setCurrentIndex(max(self.choice.findText(chosen), 0))
        self.choice.blockSignals(False)
        self._show_choice()

    def _show_choice(self) -> None:
        make = self._plots.get(self.choice.currentData())
        self._pages.setCurrentWidget(self.plot if make else self.table)
        self.plot.show_plot(make)

    def _show_buttons(self, study: DocumentObject) -> None:
        actions = study.Proxy.actions
        for text in actions.keys() - self.buttons.keys():
            self.buttons[text] = QtWidgets.QPushButton(translate("CoaxInd", text))
            self.buttons[text].clicked.connect(partial(self._act, text))
        for text in actions:
            self._buttons.addWidget(self.buttons[text])
        for text, button in self.buttons.items():
            button.setVisible(text in actions)

    def _act(self, text: str, checked: bool = False) -> None:
        if study := self.obj:
            App.setActiveDocument(study.Document.Name)
            run(f"coaxind_wb.{study.Proxy.actions[text]}({source(study)})")
            self.refresh()


def show_results(study: DocumentObject) -> ResultsView:
    return docked(ResultsView, Qt.RightDockWidgetArea, study)


def show_field(shown: DocumentObject) -> None:
    App.setActiveDocument(shown.Document.Name)
    if run(f"field = coaxind_wb.add_study({source(shown)}, 'FieldView')"):
        face_field(shown.Document)


def save_study(study: DocumentObject, plot: str | None) -> None:
    """`plot` is the title of the one that is shown, or None for the table."""
    tables = {translate("CoaxInd", "CSV table"): "csv", translate("CoaxInd", "Excel table"): "xlsx"}
    kinds = tables | {suffix.upper(): suffix for suffix in ("png", "svg", "pdf")}
    filters = {f"{text} (*.{suffix})": suffix for text, suffix in kinds.items()}
    folder = str(Path(study.Document.FileName).parent)
    dialog = QtWidgets.QFileDialog(Gui.getMainWindow(), study.Label, folder, ";;".join(filters))
    dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
    dialog.setDefaultSuffix("csv")
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    with reporting():
        if dialog.exec():
            path = dialog.selectedFiles()[0]
            pictured = plot and Path(path).suffix[1:].lower() not in tables.values()
            App.setActiveDocument(study.Document.Name)
            run(
                f"coaxind_wb.export({source(study)}, {path!r}{f', plot={plot!r}' * bool(pictured)})"
            )
    dialog.deleteLater()
