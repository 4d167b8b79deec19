"""A form made from a table of properties, with only the rows that apply.

The class that owns the table may shape its form with static methods:

    unused(settings)                    the rows that the others leave without effect
    first_settings(analysis)            first values that suit the model
    suggestions(analysis, name)         the choices of a text, each value with its shown text
    unit_for(analysis, name, settings)  the unit of a number, where another row decides it
    follow(analysis, name, settings)    new values for other rows, after the row `name` changed
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from PySide import QtCore, QtWidgets

from coaxind import CoaxindError
from coaxind.formats.tables.bh_table import read_bh_curve

from ...objects.base import DocumentObject, Property
from ...objects.settings import NUMBERS, choices_of, default_settings, inputs_of, unit_of
from ..painting import message_label
from ..resources import translate
from .fields import (
    MIXED,
    ChoiceField,
    FlagField,
    NumberField,
    NumbersField,
    PointsField,
    TicksField,
    Unreadable,
    title_of,
)

_SECOND_COLUMNS = {"Times": "Values", "CurveH": "CurveB"}  # loaded from one file, by one button


class Form(QtWidgets.QWidget):
    """`values` are as `typed_settings` gives them, or MIXED, or Unreadable."""

    edited = QtCore.Signal(str)

    def __init__(
        self,
        kind: Any,
        analysis: DocumentObject | None,
        inputs: Mapping[str, Property] | None = None,
        applying: Callable[[], Iterable[str]] | None = None,
    ) -> None:
        super().__init__()
        self.kind, self.analysis, self._applying = kind, analysis, applying
        listed = (inputs or inputs_of(kind)).values()
        self.inputs = {each.name: each for each in sorted(listed, key=_is_rare)}
        self.values: dict[str, Any] = {}
        self.outer: dict[str, Any] = {}  # for an item, the values of its study
        self.fields: dict[str, Any] = {}
        self._numbers = default_settings(kind)
        self._rows: dict[str, list[QtWidgets.QWidget]] = {}
        self._hints: dict[str, QtWidgets.QLabel] = {}
        self._expressions: dict[str, str] = {}
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        for setting in self.inputs.values():
            if field := self._field(setting):
                self._add_row(setting, field)

    def load(self, values: Mapping[str, Any]) -> None:
        self.values, self._expressions = {}, {}
        for name, hint in self._hints.items():
            hint.clear()
            if self.inputs[name].kind in NUMBERS and isinstance(values[name], str):
                self._expressions[name] = values[name]
        self.put(values)

    def put(self, values: Mapping[str, Any]) -> None:
        """Show these values, and keep the others."""
        self.values |= values
        for name in values.keys() & self.fields.keys():
            self.fields[name].show_value(values[name])
        self._show_rows()

    def plain(self) -> dict[str, Any]:
        """The values, with the last good number where there is an expression or a fault."""
        for name, value in self.values.items():
            bound = isinstance(value, str) and self.inputs[name].kind in NUMBERS
            if not (bound or value is MIXED or isinstance(value, Unreadable)):
                self._numbers[name] = value
        return dict(self._numbers)

    def used(self) -> list[str]:
        if self._applying:
            names = set(self._applying())
        else:
            names = self.fields.keys() - set(self._ask("unused", (), self.outer | self.plain()))
        return [name for name in self.fields if name in names]

    def bound(self) -> list[str]:
        """The rows that apply and hold an expression."""
        numbers = (name for name in self.used() if self.inputs[name].kind in NUMBERS)
        return [name for name in numbers if isinstance(self.values[name], str)]

    def settings(self) -> dict[str, Any]:
        """The values of the rows that apply. Raises, and goes to the row, if one is unreadable."""
        settings = {}
        for name in self.used():
            field, value = self.fields[name], self.values[name]
            if isinstance(value, Unreadable):
                field.setFocus()
                raise CoaxindError(value.reason)
            settings[name] = field.settings() if isinstance(field, ItemsField) else value
            if second := _SECOND_COLUMNS.get(name):
                settings[second] = self.values[second]
        return settings

    def _ask(self, method: str, otherwise: Any, *arguments: Any) -> Any:
        return getattr(self.kind, method)(*arguments) if hasattr(self.kind, method) else otherwise

    def _field(self, setting: Property) -> Any:
        kind, title = setting.kind, title_of(setting)
        if setting.item:
            return ItemsField(setting.item, self.analysis)
        if kind in NUMBERS:
            return NumberField(title, unit_of(setting), kind == "Integer")
        if kind == "Bool":
            return FlagField()
        if kind == "Enumeration":
            return ChoiceField({name: translate("CoaxInd", name) for name in setting.default})
        if kind == "String":
            return ChoiceField(self._ask("suggestions", {}, self.analysis, setting.name), True)
        if setting.among:
            names = list(choices_of(self.analysis, setting.among))
            nothing = {None: translate("CoaxInd", "(none)")} if "?" in setting.among else {}
            several = kind.startswith("LinkList")
            return TicksField(names) if several else ChoiceField(nothing | {n: n for n in names})
        if setting.name == "Times":
            question = translate("CoaxInd", "Two columns: seconds, and volts or amperes")
            return PointsField(question, self._waveform)
        if setting.name == "CurveH":
            question = translate("CoaxInd", "Two columns: H in A/m, and B in teslas")
            return PointsField(question, lambda path: ((c := read_bh_curve(path)).h, c.b))
        if kind == "FloatList" and setting.name not in _SECOND_COLUMNS.values():
            return NumbersField(title, "")
        return None

    def _waveform(self, path: str) -> tuple[Any, Any]:
        from coaxind.formats.tables.waveform import read_waveform  # which loads scipy

        table = read_waveform(path, "A" if "Current" in self.values.get("Drive", "") else "V")
        return table.times, table.values

    def _add_row(self, setting: Property, field: Any) -> None:
        name, row = setting.name, self._grid.rowCount()
        curve = translate("CoaxInd", "B-H curve")
        label = QtWidgets.QLabel(curve if name == "CurveH" else title_of(setting))
        self.fields[name], self._rows[name] = field, [label, field]
        field.setObjectName(name)
        field.edited.connect(partial(self._edit, name))
        control = field.add if isinstance(field, ItemsField) else field
        for widget in (label, control):
            widget.setToolTip(translate("App::Property", setting.tip))
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(control, row, 1)
        if control is not field:
            self._rows[name].append(control)
            self._grid.addWidget(field, row + 1, 0, 1, 2)
        elif isinstance(field, NumberField):
            self._hints[name] = message_label()
            self._grid.addWidget(self._hints[name], row + 1, 0, 1, 2)
            field.editingFinished.connect(partial(self._hint, name))

    def _edit(self, name: str, value: Any) -> None:
        if second := _SECOND_COLUMNS.get(name):
            value, self.values[second] = value
        self.values[name] = value
        if not isinstance(value, Unreadable):  # a fault waits until the typing ends
            self._hint(name)
        if second:
            self.edited.emit(second)
        self.edited.emit(name)
        self.put(self._ask("follow", None, self.analysis, name, self.plain()) or {})

    def _hint(self, name: str) -> None:
        if name not in self._hints:
            return
        value, old, text = self.values[name], self._expressions.get(name), ""
        if isinstance(value, Unreadable):
            text = value.reason
        elif old and not isinstance(value, str):
            text = translate("CoaxInd", "This replaces the expression {0}.").format(old[1:])
        self._hints[name].setText(text)
        self._hints[name].setVisible(bool(text))

    def _show_rows(self) -> None:
        used, plain = self.used(), self.plain()
        for name, widgets in self._rows.items():
            for widget in widgets:
                widget.setVisible(name in used)
        for field in self.fields.values():
            if isinstance(field, ItemsField):
                field.follow(plain)
        for name, hint in self._hints.items():
            hint.setVisible(name in used and bool(hint.text()))
            field = self.fields[name]
            unit = self._ask("unit_for", "", self.analysis, name, plain)
            if field.unit != (unit := unit or unit_of(self.inputs[name])):
                field.unit = unit
                field.show_value(self.values[name])


class ItemsField(QtWidgets.QWidget):
    """A form for each item of a list, such as a transient's loads. Its owner places `add`."""

    edited = QtCore.Signal(object)

    def __init__(self, kind: Any, analysis: DocumentObject | None) -> None:
        super().__init__()
        self.kind, self.analysis = kind, analysis
        self.forms: list[Form] = []
        self.add = QtWidgets.QPushButton(translate("CoaxInd", "Add"))
        self.add.setObjectName(f"Add{kind.__name__}")
        self.add.clicked.connect(self._add)
        self._column = QtWidgets.QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def show_value(self, entries: list[Mapping[str, Any]]) -> None:
        for form in list(self.forms):
            self._drop(form)
        for entry in entries:
            self._append(default_settings(self.kind) | dict(entry))

    def follow(self, outer: dict[str, Any]) -> None:
        for form in self.forms:
            form.outer = outer
            form.put({})

    def settings(self) -> list[dict[str, Any]]:
        return [form.settings() for form in self.forms]

    def _append(self, values: Mapping[str, Any]) -> None:
        box, form = QtWidgets.QFrame(), Form(self.kind, self.analysis)
        box.setFrameShape(QtWidgets.QFrame.StyledPanel)
        remove = QtWidgets.QToolButton(text="✕", autoRaise=True, objectName="Remove")
        remove.setToolTip(translate("CoaxInd", "Remove"))
        row = QtWidgets.QHBoxLayout(box)
        row.setContentsMargins(8, 2, 0, 4)
        row.addWidget(form, 1)
        row.addWidget(remove, 0, QtCore.Qt.AlignTop)
        self._column.addWidget(box)
        self.forms.append(form)
        form.load(values)
        every = [field for each in self.forms for field in each.fields.values()]
        for first, second in pairwise([self.add, *every]):
            QtWidgets.QWidget.setTabOrder(first, second)
        form.edited.connect(self._tell)
        remove.clicked.connect(lambda: self._drop(form))
        remove.clicked.connect(self._tell)

    def _add(self) -> None:
        self._append(first_settings(self.kind, self.analysis))
        self._tell()
        form = self.forms[-1]
        laid_out = QtCore.QTimer(form, singleShot=True)
        laid_out.timeout.connect(lambda: _reveal(form))
        laid_out.start(200)  # the panel grows in steps

    def _drop(self, form: Form) -> None:
        self.forms.remove(form)
        form.parentWidget().hide()
        form.parentWidget().deleteLater()

    def _tell(self) -> None:
        self.edited.emit([form.plain() for form in self.forms])


def first_settings(kind: Any, analysis: DocumentObject | None) -> dict[str, Any]:
    """What the form of a new object starts with. A link that is needed takes its first choice."""
    settings = default_settings(kind)
    for name, each in inputs_of(kind).items():
        if each.among and "?" not in each.among and not each.kind.startswith("LinkList"):
            settings[name] = next(iter(choices_of(analysis, each.among)), None)
    if hasattr(kind, "first_settings"):
        settings |= kind.first_settings(analysis)
    return settings


def _reveal(form: Form) -> None:
    form.fields[form.used()[0]].setFocus()
    around = form.parentWidget()
    while around and not isinstance(around, QtWidgets.QScrollArea):
        around = around.parentWidget()
    if around:
        top = form.mapTo(around.widget(), QtCore.QPoint()).y()
        for y in (top + form.height(), top):
            around.ensureVisible(0, y, 0, 30)


def _is_rare(setting: Property) -> bool:
    return setting.group == "Solution"
