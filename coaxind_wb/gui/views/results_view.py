"""A study's plot and table beside the 3D view, and the slider that runs its field through time."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np
from PySide import QtCore, QtWidgets

from coaxind import CoaxindError
from coaxind.plots.film import film_moments

from ...objects.base import DocumentObject
from ...objects.quantities import number_text, quantity, quantity_text, si
from ...objects.studies.field_view import UNITS, moment_of, views_of
from ..painting import message_label
from ..recording import reporting, run, source
from ..resources import translate
from .docks import ObjectDock, docked
from .plot_view import PlotView

Qt = QtCore.Qt


class TableModel(QtCore.QAbstractTableModel):
    def __init__(self, columns: list[str], values: list[float]) -> None:
        super().__init__()
        self.columns = columns
        self.rows = np.reshape(values, (-1, len(columns))) if columns else np.empty((0, 0))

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
        return self.columns[section] if 0 <= section < len(self.columns) else None

    def data(self, index: Any, role: int = Qt.DisplayRole) -> Any:
        shown = role == Qt.DisplayRole
        return number_text(self.rows[index.row(), index.column()]) if shown else None


class ResultsView(ObjectDock):
    mark = "Columns"

    def __init__(self) -> None:
        super().__init__("CoaxIndResults")
        self.status, self.plot, self.table = message_label(), PlotView(), QtWidgets.QTableView()
        self.tabs = QtWidgets.QTabWidget()
        self.tabs.addTab(self.plot, translate("CoaxInd", "Plot"))
        self.tabs.addTab(self.table, translate("CoaxInd", "Table"))
        self.slider, self.moment = QtWidgets.QSlider(Qt.Horizontal), message_label()
        self.slider.setToolTip(translate("CoaxInd", "The moment whose field the 3D view shows"))
        self.moment.setMinimumWidth(self.fontMetrics().averageCharWidth() * 12)
        self.field = QtWidgets.QPushButton(translate("CoaxInd", "Show field"))
        self.field.setToolTip(translate("CoaxInd", "Field lines and current density in 3D"))
        self.save = QtWidgets.QPushButton(translate("CoaxInd", "Save…"))
        self.save.setToolTip(translate("CoaxInd", "Write the table or the plot to a file"))
        self._plotted: object = None
        self._moments = np.empty(0)

        bar, layout = QtWidgets.QHBoxLayout(), QtWidgets.QVBoxLayout(self.widget())
        for widget in (self.slider, self.moment, self.field, self.save):
            bar.addWidget(widget, int(widget is self.slider))
        layout.addWidget(self.status)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(bar)
        self.slider.valueChanged.connect(self._slide)
        self.field.clicked.connect(lambda: show_field(self.obj))
        self.save.clicked.connect(lambda: save_study(self.obj))

    def show_object(self, study: DocumentObject) -> None:
        self.setWindowTitle(study.Label)
        self.model = TableModel(study.Columns, study.Table)
        self.table.setModel(self.model)
        self.table.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().averageCharWidth() * 22
        )
        lines = [_summary(study), *study.Warnings[:2]] if study.Columns else [study.Status]
        views, result = views_of(study) if study.Columns else [], None
        try:
            # A study that waits for a recompute is not solved behind the user's back.
            if study.Columns and not any(o.MustExecute for o in (study, *study.OutListRecursive)):
                result = study.Proxy.outcome(study).result
            if result is None or result is not self._plotted:
                self.plot.show_figure(result and study.Proxy.plot(result))
            self._plotted = result
            self._show_slider(views[0] if views and result else None)
        except CoaxindError as error:
            self.plot.show_figure(None)
            self._plotted = None
            lines.append(str(error))
        self.status.setText("\n".join(line for line in lines if line))
        self.field.setVisible(hasattr(study, "SolidError") and bool(study.Columns) and not views)
        self.save.setEnabled(bool(study.Columns))

    def _show_slider(self, view: DocumentObject | None) -> None:
        for widget in (self.slider, self.moment):
            widget.setVisible(view is not None)
        if view is None:
            return
        name = moment_of(view)
        self._moments = film_moments(self._plotted)
        now = si(getattr(view, name), UNITS[name])
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(self._moments) - 1)
        self.slider.setValue(int(np.abs(self._moments - now).argmin()))
        self.slider.blockSignals(False)
        self.moment.setText(quantity_text(now, UNITS[name], 4))

    def _slide(self, index: int) -> None:
        """Like turning the camera, this is no undo step."""
        for view in views_of(self.obj) if self.obj else []:
            name = moment_of(view)
            setattr(view, name, quantity(self._moments[index], UNITS[name]))
            view.recompute()
            view.purgeTouched()
            self.moment.setText(quantity_text(self._moments[index], UNITS[name], 4))


def _summary(study: DocumentObject) -> str:
    parts = []
    if hasattr(study, "PeakCurrent"):
        peak = quantity_text(si(study.PeakCurrent, "A"), "A")
        parts.append(translate("CoaxInd", "Peak current {0}.").format(peak))
    if error := getattr(study, "SolidError", 0):
        text = translate("CoaxInd", "Relative error of the solids about {0}.")
        parts.append(text.format(number_text(error, 2)))
    if hasattr(study, "Mutual"):
        text = translate("CoaxInd", "M = {0} where it stands, with the wires taken as endless.")
        parts.append(text.format(quantity_text(si(study.Mutual, "H"), "H")))
    return " ".join(parts)


def show_results(study: DocumentObject) -> ResultsView:
    return docked(ResultsView, Qt.RightDockWidgetArea, study)


def show_field(shown: DocumentObject) -> None:
    App.setActiveDocument(shown.Document.Name)
    run(f"field = coaxind_wb.add_study({source(shown)}, 'FieldView')")


def save_study(study: DocumentObject) -> None:
    kinds = {
        translate("CoaxInd", "CSV table"): "csv",
        translate("CoaxInd", "Excel table"): "xlsx",
        **{suffix.upper(): suffix for suffix in ("png", "svg", "pdf")},
    }
    filters = {f"{text} (*.{suffix})": suffix for text, suffix in kinds.items()}
    folder = str(Path(study.Document.FileName).parent)
    dialog = QtWidgets.QFileDialog(Gui.getMainWindow(), study.Label, folder, ";;".join(filters))
    dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
    dialog.setDefaultSuffix("csv")
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    with reporting():
        if dialog.exec():
            App.setActiveDocument(study.Document.Name)
            run(f"coaxind_wb.export({source(study)}, {dialog.selectedFiles()[0]!r})")
    dialog.deleteLater()
