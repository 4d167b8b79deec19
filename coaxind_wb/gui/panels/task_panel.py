"""The one task panel: the table of conductors, the tolerance, the axis and the preview."""

from __future__ import annotations

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtGui, QtWidgets

from coaxind.checks import checked_tolerance

from ...objects.base import DocumentObject, undoable
from ...objects.quantities import number_text, parse_number, quantity_text, si
from ..painting import message_label
from ..recording import reporting, run, source
from ..resources import icon, translate
from ..selection import highlight
from .body_table import BodyTable
from .panel import Panel, show_panel
from .preview import Preview


class AnalysisPanel(Panel):
    """Nothing touches the document until Apply or OK, and then it is one undo step."""

    def __init__(self, analysis: DocumentObject) -> None:
        self.analysis = analysis
        self.table, self.preview, self.status = BodyTable(analysis), Preview(), message_label()
        self.table.setMinimumHeight(240)
        self.tolerance = QtWidgets.QComboBox(editable=True, objectName="Tolerance")
        self.tolerance.addItems([f"1e-{digits}" for digits in range(3, 9)])
        self.axis = QtWidgets.QComboBox(objectName="Axis")
        for name in analysis.getEnumerationsOfProperty("Axis"):
            self.axis.addItem(translate("CoaxInd", name), name)
        for box in (self.tolerance, self.axis):
            box.setToolTip(
                translate("App::Property", analysis.getDocumentationOfProperty(box.objectName()))
            )

        self.form = QtWidgets.QWidget(
            windowTitle=analysis.Label, windowIcon=QtGui.QIcon(icon("analysis"))
        )
        layout = QtWidgets.QFormLayout(self.form)
        layout.addRow(self.table)
        layout.addRow(translate("CoaxInd", "Tolerance"), self.tolerance)
        layout.addRow(translate("CoaxInd", "Axis"), self.axis)
        layout.addRow(self.status)
        layout.addRow(self.preview)
        self.table.itemSelectionChanged.connect(self._show_selection)
        self._load()

    def accept(self) -> bool:
        """Stays open while there is a fault, to show it."""
        return not self.analysis.isAttachedToDocument() or (
            self.apply() and bool(self.analysis.Names)
        )

    def apply(self) -> bool:
        self.form.setFocus()  # a cell that is still being edited commits its text
        with reporting():
            lines = self._settings() + self.table.script()
            App.setActiveDocument(self.analysis.Document.Name)
            with undoable(self.analysis.Document, "Edit conductors"):
                done = run(*lines, "App.ActiveDocument.recompute()")
            self.table.load()
            self._load()
            return done
        return False

    def _settings(self) -> list[str]:
        tolerance = checked_tolerance(parse_number(self.tolerance.currentText(), "The tolerance"))
        wanted = {"Tolerance": tolerance, "Axis": self.axis.currentData()}
        return [
            f"{source(self.analysis)}.{name} = {value!r}"
            for name, value in wanted.items()
            if value != getattr(self.analysis, name)
        ]

    def _load(self) -> None:
        analysis = self.analysis
        standard = {10.0**-digits: f"1e-{digits}" for digits in range(3, 9)}
        self.tolerance.setCurrentText(
            standard.get(analysis.Tolerance) or number_text(analysis.Tolerance, 15)
        )
        self.axis.setCurrentIndex(self.axis.findData(analysis.Axis))
        self.status.setText(analysis.Status)
        self.preview.show_model(None)
        if analysis.Names:
            direction = "; ".join(number_text(part, 4) for part in analysis.AxisDirection)
            summary = translate("CoaxInd", "Relative error at most {0}. +z points along ({1}).")
            summary = summary.format(number_text(analysis.RelativeError, 2), direction)
            if energy := si(analysis.StoredEnergy, "J"):
                stored = translate("CoaxInd", "Stored energy {0}.")
                summary += " " + stored.format(quantity_text(energy, "J"))
            self.status.setText("\n".join([summary, *analysis.Warnings[:4]]))
            with reporting():
                self.preview.show_model(analysis.Proxy.solution(analysis).model)

    def _show_selection(self) -> None:
        rows = self.table.selected_rows()
        self.preview.pick(rows)
        highlight([self.table.conductors[row] for row in rows])


def open_panel(analysis: DocumentObject) -> None:
    if not Gui.Control.activeDialog():
        show_panel(AnalysisPanel(analysis), analysis.Document)
