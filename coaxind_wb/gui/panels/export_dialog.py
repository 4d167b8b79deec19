"""The export command's dialog: a format, the options that it takes, and a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from coaxind import CoaxindError
from coaxind.checks import positive
from coaxind.formats import EXPORT_FORMATS

from ...objects.base import DocumentObject
from ...objects.quantities import parse_number
from ...objects.solution import conductors_of
from ..recording import reporting, run, source
from ..resources import translate

# The options that only some formats take, by each format's first suffix.
_OWN_OPTIONS = {
    "modes": (".cir", ".mo"),
    "kept": (".cir", ".mo"),
    "bench": (".cir",),
    "table": (".csv",),
    "imas_version": (".imas.json",),
    "lowest": (".sNp",),
    "highest": (".sNp",),
    "points": (".sNp",),
}
_SLOWEST = "slowest"


class ExportDialog(QtWidgets.QDialog):
    def __init__(self, analysis: DocumentObject) -> None:
        super().__init__(Gui.getMainWindow(), windowTitle=translate("CoaxInd", "Export"))
        self.setAttribute(QtCore.Qt.WA_DeleteOnClose)
        self.analysis = analysis
        self.rows = QtWidgets.QFormLayout(self)
        self.fields: dict[str, Any] = {}
        loops = {
            translate("CoaxInd", "Automatic"): None,
            translate("CoaxInd", "Each loop in full"): False,
            translate("CoaxInd", "As modes (exact)"): True,
            translate("CoaxInd", "Only the slowest modes"): _SLOWEST,
        }
        # fmt: off
        rows = (
            ("format", _choice({f"{n} ({s[0]})": s[0] for n, s in EXPORT_FORMATS.items()}),
             translate("CoaxInd", "Format"), translate("CoaxInd", "The kind of file to write")),
            ("modes", _choice(loops), translate("CoaxInd", "Closed loops"),
             translate("CoaxInd", "Modes give the same port currents, and solve much faster")),
            ("kept", QtWidgets.QSpinBox(maximum=100000, value=20),
             translate("CoaxInd", "Modes kept"),
             translate("CoaxInd", "The file states the error of dropping the others")),
            ("bench", QtWidgets.QCheckBox(), translate("CoaxInd", "Test bench"),
             translate("CoaxInd", "Also write a small circuit that runs as it is")),
            ("table", _choice({name: name for name in ("L", "R", "error", *"ABCD")}),
             translate("CoaxInd", "Table"), translate("CoaxInd", "A to D are the state space")),
            ("imas_version", _choice({"3": 3, "4": 4}), translate("CoaxInd", "Data dictionary"),
             translate("CoaxInd", "The version of IMAS's data dictionary")),
            ("lowest", QtWidgets.QLineEdit("1"), translate("CoaxInd", "From [Hz]"),
             translate("CoaxInd", "The lowest frequency")),
            ("highest", QtWidgets.QLineEdit("1e5"), translate("CoaxInd", "To [Hz]"),
             translate("CoaxInd", "The highest frequency")),
            ("points", QtWidgets.QSpinBox(minimum=2, maximum=100000, value=51),
             translate("CoaxInd", "Frequencies"), translate("CoaxInd", "Spaced by equal ratios")),
            ("frequency", QtWidgets.QLineEdit(), translate("CoaxInd", "Solids good up to [Hz]"),
             translate("CoaxInd", "The eddy currents are resolved up to this frequency")),
            ("solid_tolerance", QtWidgets.QLineEdit("1e-3"),
             translate("CoaxInd", "Solids' tolerance"),
             translate("CoaxInd", "The relative error allowed in the eddy currents")),
        )
        # fmt: on
        for name, field, text, tip in rows:
            field.setObjectName(name)
            field.setToolTip(tip)
            self.rows.addRow(text, field)
            self.fields[name] = field
        self.fields["frequency"].setPlaceholderText(translate("CoaxInd", "Automatic"))
        buttons = QtWidgets.QDialogButtonBox(
            QtWidgets.QDialogButtonBox.Save | QtWidgets.QDialogButtonBox.Cancel
        )
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        self.rows.addRow(buttons)
        self.rows.setSizeConstraint(QtWidgets.QLayout.SetFixedSize)
        for name in ("format", "modes"):
            self.fields[name].currentIndexChanged.connect(self._show_options)
        self._show_options()

    def _applies(self, name: str) -> bool:
        if name in ("frequency", "solid_tolerance"):
            return any(conductor.Solid for conductor in conductors_of(self.analysis))
        if name == "kept" and self.fields["modes"].currentData() != _SLOWEST:
            return False
        return name == "format" or self.fields["format"].currentData() in _OWN_OPTIONS[name]

    def _show_options(self) -> None:
        for name, field in self.fields.items():
            for widget in (field, self.rows.labelForField(field)):
                widget.setVisible(self._applies(name))

    def _number(self, name: str) -> float:
        what = f'"{self.rows.labelForField(self.fields[name]).text()}"'
        return positive(parse_number(self.fields[name].text(), what), what)

    def _options(self) -> str:
        fields, options = self.fields, {}
        for name in ("modes", "table", "imas_version"):
            options[name] = fields[name].currentData()
        if options["modes"] == _SLOWEST:
            options["modes"] = fields["kept"].value()
        options["bench"] = fields["bench"].isChecked() or None
        for name in ("frequency", "solid_tolerance"):
            if self._applies(name) and fields[name].text().strip():
                options[name] = self._number(name)
        text = "".join(
            f", {k}={v!r}" for k, v in options.items() if v is not None and self._applies(k)
        )
        if self._applies("points"):
            span = f"{self._number('lowest')!r}, {self._number('highest')!r}"
            text += f", frequencies=numpy.geomspace({span}, {fields['points'].value()})"
        return text

    def _save(self) -> None:
        with reporting():
            options, path = self._options(), self._ask_path()
            imports = ["import numpy"] if self._applies("points") else []
            if path and run(
                *imports, f"coaxind_wb.export({source(self.analysis)}, {path!r}{options})"
            ):
                self.accept()

    def _ask_path(self) -> str:
        description, suffixes = list(EXPORT_FORMATS.items())[self.fields["format"].currentIndex()]
        if suffixes == (".sNp",):
            suffixes = (f".s{self._port_count()}p",)
        return ask_path(self.analysis.Document, description, suffixes)

    def _port_count(self) -> int:
        loops = {(each.Circuit or each) for each in conductors_of(self.analysis)}
        return sum(not loop.Closed for loop in loops)


def ask_path(document: App.Document, description: str, suffixes: tuple[str, ...]) -> str:
    """The file to write, or "" if the user cancels."""
    parent = QtWidgets.QApplication.activeModalWidget() or Gui.getMainWindow()
    dialog = QtWidgets.QFileDialog(parent, description, str(Path(document.FileName).parent))
    dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
    dialog.setNameFilter(f"{description} ({' '.join(f'*{suffix}' for suffix in suffixes)})")
    dialog.setDefaultSuffix(suffixes[0])
    dialog.selectFile(document.Label + suffixes[0])
    path: str = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    if path and not path.lower().endswith(suffixes):
        raise CoaxindError(f'The name of a file of this format ends in "{suffixes[0]}". Add that.')
    return path


def _choice(values: dict[str, Any]) -> QtWidgets.QComboBox:
    box = QtWidgets.QComboBox()
    for text, value in values.items():
        box.addItem(text, value)
    return box
