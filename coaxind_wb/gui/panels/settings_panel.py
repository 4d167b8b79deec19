"""The task panel of a study, a probe or a grid: a form made from its table of properties."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtGui, QtWidgets

from coaxind.formats.tables.waveform import read_waveform

from ...objects.base import DocumentObject, Property
from ...objects.display import UP_TO_DATE
from ...objects.quantities import number_text, parse_number, parse_quantity, quantity_text
from ...objects.settings import inputs_of, read_settings, unit_of
from ...objects.solution import conductors_of
from ...objects.studies.study import members_of
from ..painting import message_label
from ..recording import reporting, run, source
from ..resources import icon, translate
from .panel import Panel, show_panel

_DIGITS = 12


def _titles() -> dict[str, str]:
    return {
        "Capacitance": translate("CoaxInd", "Capacitance"),
        "Crowbar": translate("CoaxInd", "Crowbar"),
        "Current": translate("CoaxInd", "Current"),
        "Drive": translate("CoaxInd", "Drive"),
        "Duration": translate("CoaxInd", "Duration"),
        "Endless": translate("CoaxInd", "Endless"),
        "Forces": translate("CoaxInd", "Forces"),
        "Frequency": translate("CoaxInd", "Frequency"),
        "Inductance": translate("CoaxInd", "Series inductance"),
        "Length": translate("CoaxInd", "Length"),
        "Moved": translate("CoaxInd", "Conductor"),
        "Pitch": translate("CoaxInd", "Pitch"),
        "Points": translate("CoaxInd", "Points"),
        "Port": translate("CoaxInd", "Port"),
        "R": "r",
        "Resistance": translate("CoaxInd", "Series resistance"),
        "SectionInductance": translate("CoaxInd", "Section's inductance"),
        "Sections": translate("CoaxInd", "Sections"),
        "SolidTolerance": translate("CoaxInd", "Solids' tolerance"),
        "Start": translate("CoaxInd", "From"),
        "Stop": translate("CoaxInd", "To"),
        "Times": translate("CoaxInd", "Points of the waveform"),
        "Turns": translate("CoaxInd", "Turns"),
        "Voltage": translate("CoaxInd", "Voltage"),
        "Waveform": translate("CoaxInd", "Waveform"),
        "Wires": translate("CoaxInd", "Wires"),
        "Z": "z",
    }


class SettingsPanel(Panel):
    """Nothing touches the document until Apply or OK.

    For a new object, `make` gives the call that makes it from the text of its keyword arguments.
    `done` is told the object each time that it has been computed.
    """

    def __init__(
        self,
        document: App.Document,
        kind: Any,
        settings: Mapping[str, Any],
        analysis: DocumentObject | None,
        done: Callable[[DocumentObject], object],
        obj: DocumentObject | None = None,
        make: Callable[[dict[str, Any]], str] | None = None,
    ) -> None:
        self.document, self.kind, self.obj, self.make, self.done = document, kind, obj, make, done
        self.applied, self.titles = dict(settings), _titles()
        self.waveform = {name: settings[name] for name in ("Times", "Values") if name in settings}
        self.inputs = {n: each for n, each in inputs_of(kind).items() if n in self.titles}
        self.form = QtWidgets.QWidget(windowTitle=translate("CoaxInd", kind.title))
        self.form.setWindowIcon(QtGui.QIcon(icon(kind.icon)))
        self.rows, self.status = QtWidgets.QFormLayout(self.form), message_label()
        self.fields = {}
        for name, setting in self.inputs.items():
            self.fields[name] = field = self._field(setting, settings[name], analysis)
            field.setObjectName(name)
            field.setToolTip(translate("App::Property", setting.tip))
            self.rows.addRow(self.titles[name], field)
        self.rows.addRow(self.status)
        self._show_rows()
        self._show_status()

    def accept(self) -> bool:
        """Stays open while there is a fault, to show it."""
        return self._gone() or self.apply()

    def apply(self) -> bool:
        with reporting():
            values = {name: self._value(name) for name in self._used()}
            values |= self.waveform if "Times" in values else {}
            App.setActiveDocument(self.document.Name)
            if self.obj is None or self._gone():
                before = len(self.document.Objects)
                if not (self.make and run(self.make(values))):
                    return False
                self.obj = self.document.Objects[before]
            else:
                changed = {k: v for k, v in values.items() if v != self.applied[k]}
                if not run(f"coaxind_wb.configure({source(self.obj)}{keywords(changed)})"):
                    return False
            self.applied |= values
            self._show_status()
            if self.obj.isValid():
                self.done(self.obj)
            return bool(self.obj.isValid())
        return False

    def _gone(self) -> bool:
        return self.obj is not None and not self.obj.isAttachedToDocument()

    def _used(self) -> list[str]:
        chosen = {n: f.currentData() for n, f in self.fields.items() if hasattr(f, "currentData")}
        unused = getattr(self.kind, "unused", lambda settings: ())(chosen)
        return [name for name in self.fields if name not in unused]

    def _show_rows(self) -> None:
        used = self._used()
        for name, field in self.fields.items():
            for widget in (field, self.rows.labelForField(field)):
                widget.setVisible(name in used)

    def _show_status(self) -> None:
        obj = self.obj
        if obj is not None and not hasattr(obj, "Status"):
            self.status.setText("" if obj.isValid() else obj.getStatusString())
        elif obj is not None:
            self.status.setText(
                "\n".join(obj.Warnings if obj.Status == UP_TO_DATE else [obj.Status])
            )

    def _field(self, setting: Property, value: Any, analysis: DocumentObject | None) -> Any:
        if setting.kind == "Bool":
            return QtWidgets.QCheckBox(checked=value)
        if setting.kind == "FloatList":
            button = QtWidgets.QPushButton(self._waveform_text())
            button.clicked.connect(self._load_waveform)
            return button
        if setting.kind not in ("Enumeration", "Link"):
            unit = unit_of(setting)
            text = quantity_text(value, unit, _DIGITS) if unit else number_text(value, _DIGITS)
            return QtWidgets.QLineEdit(text)
        box = QtWidgets.QComboBox()
        if setting.kind == "Link":
            members = choices_of(analysis, setting.name)
            shown = {name: name for name in members}
            value = next((name for name, member in members.items() if member is value), None)
            self.applied[setting.name] = value
        else:
            shown = {name: translate("CoaxInd", name) for name in setting.default}
        for name, text in shown.items():
            box.addItem(text, name)
        box.setCurrentIndex(max(box.findData(value), 0))
        box.currentIndexChanged.connect(self._show_rows)
        return box

    def _value(self, name: str) -> Any:
        setting, field, what = self.inputs[name], self.fields[name], f'"{self.titles[name]}"'
        if not isinstance(field, QtWidgets.QLineEdit):
            if isinstance(field, QtWidgets.QComboBox):
                return field.currentData()
            return field.isChecked() if setting.kind == "Bool" else self.waveform[name]
        if unit := unit_of(setting):
            number = parse_quantity(field.text(), unit, what)
        else:
            number = parse_number(field.text(), what)
        if setting.kind == "Integer":
            return int(number) if number.is_integer() else number
        old = self.applied[name]
        return old if abs(number - old) <= 10 ** (1 - _DIGITS) * abs(old) else number

    def _waveform_text(self) -> str:
        return translate("CoaxInd", "{0} points. Load…").format(len(self.waveform["Times"]))

    def _load_waveform(self) -> None:
        title = translate("CoaxInd", "Two columns: seconds, and volts or amperes")
        path, _ = QtWidgets.QFileDialog.getOpenFileName(
            Gui.getMainWindow(), title, "", "*.csv *.txt"
        )
        with reporting():
            if path:
                table = read_waveform(path)
                self.waveform = {"Times": list(table.times), "Values": list(table.values)}
                self.fields["Times"].setText(self._waveform_text())


def choices_of(analysis: DocumentObject, setting: str) -> dict[str, DocumentObject]:
    """What can be "Moved", or be a "Port": with those that are not marked closed first."""
    members, conductors = members_of(analysis), conductors_of(analysis)
    if setting == "Moved":
        return dict(list(members.items())[: len(conductors)])
    ends = [item for item in members.items() if not getattr(item[1], "Circuit", None)]
    return dict(sorted(ends, key=lambda item: item[1].Closed))


def keywords(settings: Mapping[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in settings.items())


def edit_settings(obj: DocumentObject, done: Callable[[DocumentObject], object]) -> None:
    analysis, kind = getattr(obj, "Analysis", None), type(obj.Proxy)
    show_panel(
        SettingsPanel(obj.Document, kind, read_settings(obj), analysis, done, obj), obj.Document
    )
