"""The export command's dialog: a format, the options that it takes, and a file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from coaxind import CoaxindError
from coaxind.checks import positive
from coaxind.formats import EXPORT_FORMATS
from coaxind.parts.parts import can_saturate

from ...objects.base import DocumentObject
from ...objects.settings import choices_of, default_settings
from ...objects.studies.study import MOST_POINTS
from ..recording import keywords, reporting, run, source
from ..resources import translate
from .export_options import (
    FORMATS,
    LINEAR,
    LOOPS,
    MATRICES,
    SLOWEST,
    ExportOptions,
    applying,
)
from .form import Form


class ExportDialog(QtWidgets.QDialog):
    def __init__(self, analysis: DocumentObject) -> None:
        solution = analysis.Proxy.solution(analysis)  # which may refuse
        super().__init__(Gui.getMainWindow(), windowTitle=translate("CoaxInd", "Export"))
        self.setAttribute(QtCore.Qt.WA_DeleteOnClose)
        self.solution = solution
        self.analysis, self.ports = analysis, choices_of(analysis, "port")
        self.form: Form = Form(ExportOptions, analysis, applying=self._applying)
        self.form.setMinimumWidth(self.fontMetrics().averageCharWidth() * 58)
        buttons = QtWidgets.QDialogButtonBox(
            QtWidgets.QDialogButtonBox.Save | QtWidgets.QDialogButtonBox.Cancel
        )
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        column = QtWidgets.QVBoxLayout(self)
        column.addWidget(self.form)
        column.addWidget(buttons)
        column.setSizeConstraint(QtWidgets.QLayout.SetFixedSize)
        if not solution.model.cores:  # in air, there is no table of flux
            self.form.fields["table"].offer({name: name for name in MATRICES})
        first = default_settings(ExportOptions) | {"winding": next(iter(self.ports), None)}
        self.form.load(first | ({"largest": 0.0} if can_saturate(solution.model) else {}))

    def _applying(self) -> list[str]:
        return applying(self.form.plain(), self.solution.model)

    def _arguments(self, given: Mapping[str, Any]) -> str:
        """Python text for the options of `Model.export`."""
        plain = ("bench", "symbols", "table", "winding", "tolerance", "solid_tolerance")
        options = {name: given[name] for name in plain if name in given}
        options |= {name: given[name] for name in ("frequency", "moved") if given.get(name)}
        if "imas_version" in given:
            options["imas_version"] = int(given["imas_version"])
        if "modes" in given:
            options["modes"] = given["kept"] if given["modes"] == SLOWEST else LOOPS[given["modes"]]
        if given.get("saturation") == LINEAR:
            options["currents"] = list(self.solution.statics.currents)
        text = keywords({name: value for name, value in options.items() if value is not None})
        if "points" in given:
            span = ", ".join(repr(positive(given[n], "A frequency")) for n in ("lowest", "highest"))
            text += f", frequencies=numpy.geomspace({span}, {_count(given['points'])})"
        if "steps" in given:
            span = f"{given['first_shift']!r}, {given['last_shift']!r}"
            text += f", shifts=numpy.linspace({span}, {_count(given['steps'])})"
        if "current_steps" in given:
            count = _count(given["current_steps"])
            text += f", table_currents=numpy.linspace(0, {given['largest']!r}, {count})"
        elif "largest" in given and not can_saturate(self.solution.model):
            raise CoaxindError('The table has no currents. Give a value for "Currents up to".')
        return text

    def _save(self) -> None:
        with reporting():
            given = self.form.settings()
            for name in self.form.bound():
                raise CoaxindError(f"An export takes no expression. Replace {given[name]}.")
            arguments, description = self._arguments(given), FORMATS[given["format"]]
            suffixes = EXPORT_FORMATS[description]
            if suffixes == (".sNp",):
                suffixes = (f".s{sum(not port.Closed for port in self.ports.values())}p",)
            path = ask_path(self.analysis.Document, description, suffixes)
            imports = ["import numpy"] * ("numpy." in arguments)
            line = f"coaxind_wb.export({source(self.analysis)}, {path!r}{arguments})"
            if path and run(*imports, line):
                self.accept()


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


def _count(points: int) -> int:
    if not 1 <= points <= MOST_POINTS:
        raise CoaxindError(f"There cannot be {points} points. Give 1 to {MOST_POINTS:,}.")
    return points
