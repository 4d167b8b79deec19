"""The workbench's page in FreeCAD's preferences."""

from __future__ import annotations

from PySide import QtWidgets

from ...objects.preferences import preference, set_preference
from ..resources import translate


class PreferencesPage:
    def __init__(self, parent: QtWidgets.QWidget | None = None) -> None:
        self.form = QtWidgets.QWidget(parent)
        self.form.setWindowTitle(translate("CoaxInd", "General"))
        layout = QtWidgets.QFormLayout(self.form)
        self.boxes: dict[str, QtWidgets.QSpinBox] = {}
        for name, least, most, text, tip in (
            (
                "ToleranceDigits",
                3,
                8,
                translate("CoaxInd", "Tolerance of a new analysis"),
                translate("CoaxInd", "The relative error allowed in every inductance"),
            ),
            (
                "ShownDigits",
                2,
                12,
                translate("CoaxInd", "Significant digits shown"),
                translate("CoaxInd", "In labels and tables. Exports keep every digit"),
            ),
            (
                "MostLabels",
                0,
                20000,
                translate("CoaxInd", "Hide 3D labels above"),
                translate(
                    "CoaxInd", "An analysis of more conductors starts with its labels hidden"
                ),
            ),
            (
                "MostSheetRows",
                0,
                700,
                translate("CoaxInd", "Keep the matrix in the spreadsheet up to"),
                translate("CoaxInd", "With more conductors, writing it slows every recompute"),
            ),
        ):
            self.boxes[name] = box = QtWidgets.QSpinBox(minimum=least, maximum=most, toolTip=tip)
            box.setObjectName(name)
            layout.addRow(text, box)
        self.boxes["ToleranceDigits"].setPrefix("1e-")
        for name in ("MostLabels", "MostSheetRows"):
            self.boxes[name].setSuffix(" " + translate("CoaxInd", "conductors"))

    def loadSettings(self) -> None:
        for name, box in self.boxes.items():
            box.setValue(preference(name))

    def saveSettings(self) -> None:
        for name, box in self.boxes.items():
            set_preference(name, box.value())
