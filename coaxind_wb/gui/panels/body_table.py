"""The task panel's table of conductors. Its edits become lines of Python when they are applied."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from PySide import QtCore, QtWidgets

from coaxind import CoaxindError

from ...objects import materials
from ...objects.base import DocumentObject
from ...objects.circuit import PARALLEL, SERIES, check_circuit_name
from ...objects.quantities import number_text, parse_number, quantity_text, si
from ...objects.solution import conductors_of, unique_names
from ..recording import source
from ..resources import translate

Qt = QtCore.Qt
_VALUE = Qt.UserRole  # what a cell stands for, whatever language it is shown in


class Column(NamedTuple):
    """`read` gives a conductor's value: text, a flag, or one of `choices` (value: shown text)."""

    title: str
    tip: str
    read: Callable[[DocumentObject], Any]
    choices: dict[Any, str] | None = None


def _columns() -> dict[str, Column]:
    port, closed = translate("CoaxInd", "Port"), translate("CoaxInd", "Closed")
    series, parallel = translate("CoaxInd", "Series"), translate("CoaxInd", "Parallel")
    # fmt: off
    return {
        "Turns": Column(translate("CoaxInd", "Turns"),
            translate("CoaxInd", "Signed turns, shared out by area"),
            lambda c: number_text(c.Turns, 12)),
        "Material": Column(translate("CoaxInd", "Material"),
            translate("CoaxInd", "Where the resistance comes from"),
            lambda c: c.Material, {name: translate("CoaxInd", name) for name in materials.CHOICES}),
        "Circuit": Column(translate("CoaxInd", "Circuit"),
            translate("CoaxInd", "Give conductors the same circuit name to connect them"),
            lambda c: c.Circuit.Label if c.Circuit else ""),
        "Closed": Column(translate("CoaxInd", "Role"),
            translate("CoaxInd", "A port has terminals; a closed loop is passive"),
            lambda c: (c.Circuit or c).Closed, {False: port, True: closed}),
        "Connection": Column(translate("CoaxInd", "Connection"),
            translate("CoaxInd", "How the conductors of the circuit are connected"),
            lambda c: getattr(c.Circuit, "Connection", SERIES),
            {SERIES: series, PARALLEL: parallel}),
        "Reversed": Column(translate("CoaxInd", "Reversed"),
            translate("CoaxInd", "Connected the other way round"), lambda c: c.Reversed),
        "Solid": Column(translate("CoaxInd", "Solid"),
            translate("CoaxInd", "Solid metal with eddy currents, not a winding"),
            lambda c: c.Solid),
        "Current": Column("I [A]",
            translate("CoaxInd", "The steady current in each turn, for forces, energy and fields"),
            lambda c: number_text(si(c.Current, "A"), 12)),
        "Temperature": Column("T [°C]", translate("CoaxInd", "Temperature of a listed metal"),
            lambda c: number_text(round(si(c.Temperature, "K") - 273.15, 9), 9)),
        "FillFactor": Column(translate("CoaxInd", "Fill"),
            translate("CoaxInd", "The part of the section that is metal"),
            lambda c: number_text(c.FillFactor, 9)),
        "Typed": Column(translate("CoaxInd", "Typed value"),
            translate("CoaxInd", "Resistivity in Ω·m or resistance in Ω, as Material says"),
            _typed),
        "SectionAngle": Column(translate("CoaxInd", "Section angle [°]"),
            translate("CoaxInd", "For a body with holes or a slit: the one cut to use"),
            lambda c: number_text(c.SectionAngle.Value, 9) if c.UseSectionAngle else ""),
        "L": Column("L", translate("CoaxInd", "Self-inductance"),
            lambda c: quantity_text(si(c.Inductance, "H"), "H")),
        "R": Column("R", translate("CoaxInd", "Direct-current resistance"),
            lambda c: quantity_text(si(c.Resistance, "Ohm"), "Ohm")),
        "Fz": Column("Fz", translate("CoaxInd", "The force of the steady currents along +z"),
            lambda c: quantity_text(si(c.AxialForce, "N"), "N")),
    }
    # fmt: on


class BodyTable(QtWidgets.QTableWidget):
    """An edit goes to every selected row; a circuit's role and connection, to all its members."""

    def __init__(self, analysis: DocumentObject) -> None:
        super().__init__()
        self.analysis, self.columns = analysis, _columns()
        self.keys = list(self.columns)
        self.setColumnCount(len(self.keys))
        for index, column in enumerate(self.columns.values()):
            header = QtWidgets.QTableWidgetItem(column.title)
            header.setToolTip(column.tip)
            self.setHorizontalHeaderItem(index, header)
            if column.choices:
                self.setItemDelegateForColumn(index, _ChoiceDelegate(column.choices, self))
        self.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectRows)
        self.setHorizontalScrollMode(QtWidgets.QAbstractItemView.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setMaximumWidth(140)
        self.load()
        self.itemChanged.connect(self._spread)

    def load(self) -> None:
        self.conductors = conductors_of(self.analysis)
        self.names = unique_names(self.conductors)
        self.loaded = [{k: c.read(obj) for k, c in self.columns.items()} for obj in self.conductors]
        self.blockSignals(True)
        self.setRowCount(len(self.names))
        self.setVerticalHeaderLabels(self.names)
        for row, values in enumerate(self.loaded):
            for index, (key, value) in enumerate(values.items()):
                item = QtWidgets.QTableWidgetItem()
                if key in ("L", "R", "Fz") or self._is_flag(key):
                    item.setFlags(item.flags() & ~Qt.ItemIsEditable)
                self.setItem(row, index, item)
                self.set_value(row, key, value)
        self.blockSignals(False)
        self.resizeColumnsToContents()

    def selected_rows(self) -> list[int]:
        return [index.row() for index in self.selectionModel().selectedRows()]

    def value(self, row: int, key: str) -> Any:
        item = self.item(row, self.keys.index(key))
        if self._is_flag(key):
            return item.checkState() == Qt.Checked
        return item.data(_VALUE) if self.columns[key].choices else item.text()

    def set_value(self, row: int, key: str, value: Any) -> None:
        item, choices = self.item(row, self.keys.index(key)), self.columns[key].choices
        if choices:
            item.setText(choices[value])
            item.setData(_VALUE, value)
        elif self._is_flag(key):
            item.setCheckState(Qt.Checked if value else Qt.Unchecked)
        else:
            item.setText(value)

    def script(self) -> list[str]:
        """The lines that make the conductors as the table shows them. Raises on a bad cell."""
        lines = [line for row in range(self.rowCount()) for line in self._assignments(row)]
        circuits = self._circuits(self.value)
        before = self._circuits(lambda row, key: self.loaded[row][key])
        for name, (members, parallel, closed) in circuits.items():
            check_circuit_name(self.analysis, name)
            if circuits[name] != before.get(name):
                arguments = f"{name!r}, {members!r}, parallel={parallel}, closed={closed}"
                lines.append(f"coaxind_wb.connect({source(self.analysis)}, {arguments})")
        emptied = {
            c.Circuit.Name for c in self.conductors if c.Circuit and c.Circuit.Label not in circuits
        }
        return lines + [f"App.ActiveDocument.removeObject({name!r})" for name in sorted(emptied)]

    def _assignments(self, row: int) -> Iterator[str]:
        now = {key: self.value(row, key) for key in self.keys}
        changed = {key for key in self.keys if now[key] != self.loaded[row][key]}
        obj = source(self.conductors[row])

        def number(key: str) -> float:
            return parse_number(now[key], f'"{self.columns[key].title}" of "{self.names[row]}"')

        for key in sorted(changed & {"Turns", "FillFactor"}):
            yield f"{obj}.{key} = {number(key)!r}"
        for key in sorted(changed & {"Material", "Solid"}):
            yield f"{obj}.{key} = {now[key]!r}"
        if "Current" in changed:
            yield f"{obj}.Current = '{number('Current')!r} A'"
        if "Temperature" in changed:
            yield f"{obj}.Temperature = '{number('Temperature') + 273.15:.12g} K'"
        if "SectionAngle" in changed:
            if now["SectionAngle"].strip():
                yield f"{obj}.SectionAngle = {number('SectionAngle')!r}"
            yield f"{obj}.UseSectionAngle = {bool(now['SectionAngle'].strip())}"
        if changed & {"Typed", "Material"} and now["Material"] == materials.TYPED_RESISTANCE:
            yield f"{obj}.TypedResistance = '{number('Typed')!r} Ohm'"
        elif changed & {"Typed", "Material"} and now["Material"] == materials.TYPED_RESISTIVITY:
            yield f"{obj}.TypedResistivity = {number('Typed')!r}"
        elif "Typed" in changed and now["Typed"].strip():
            raise CoaxindError(
                f'"{self.names[row]}" has a typed value, but its material is "{now["Material"]}". '
                f'Choose "{materials.TYPED_RESISTIVITY}" or "{materials.TYPED_RESISTANCE}".'
            )
        if not now["Circuit"].strip() and changed & {"Circuit", "Closed", "Reversed"}:
            if "Circuit" in changed:
                yield f"{obj}.Circuit = None"
            yield from (f"{obj}.{key} = {now[key]}" for key in ("Closed", "Reversed"))

    def _circuits(
        self, value: Callable[[int, str], Any]
    ) -> dict[str, tuple[dict[str, int], bool, bool]]:
        circuits: dict[str, tuple[dict[str, int], bool, bool]] = {}
        for row, member in enumerate(self.names):
            if name := value(row, "Circuit").strip():
                kind = value(row, "Connection") == PARALLEL, value(row, "Closed")
                members = circuits.setdefault(name, ({}, *kind))[0]
                members[member] = -1 if value(row, "Reversed") else 1
        return circuits

    def _is_flag(self, key: str) -> bool:
        return key in ("Reversed", "Solid")

    def _spread(self, item: QtWidgets.QTableWidgetItem) -> None:
        edited, key = item.row(), self.keys[item.column()]
        rows = self.selected_rows() if edited in self.selected_rows() else [edited]
        self.blockSignals(True)
        for row in rows:
            self.set_value(row, key, self.value(edited, key))
        # A circuit has one role and one connection: the edited row's, or those that it had.
        others = [row for row in range(self.rowCount()) if row not in rows]
        leaders: dict[str, int] = {}
        for row in others + rows if key == "Circuit" else rows + others:
            if name := self.value(row, "Circuit").strip():
                for shared in ("Closed", "Connection"):
                    self.set_value(row, shared, self.value(leaders.setdefault(name, row), shared))
        self.blockSignals(False)


class _ChoiceDelegate(QtWidgets.QStyledItemDelegate):
    def __init__(self, choices: dict[Any, str], parent: QtWidgets.QWidget) -> None:
        super().__init__(parent)
        self.choices = choices

    def createEditor(self, parent: QtWidgets.QWidget, option: Any, index: Any) -> QtWidgets.QWidget:
        box = QtWidgets.QComboBox(parent)
        box.addItems(list(self.choices.values()))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        box.activated.connect(lambda _: self.commitData.emit(box))
        return box

    def setEditorData(self, box: QtWidgets.QComboBox, index: Any) -> None:
        box.setCurrentIndex(list(self.choices).index(index.data(_VALUE)))

    def setModelData(self, box: QtWidgets.QComboBox, model: Any, index: Any) -> None:
        model.setData(index, list(self.choices)[box.currentIndex()], _VALUE)


def _typed(conductor: DocumentObject) -> str:
    if conductor.Material == materials.TYPED_RESISTANCE:
        return number_text(si(conductor.TypedResistance, "Ohm"), 12)
    typed = conductor.Material == materials.TYPED_RESISTIVITY
    return number_text(conductor.TypedResistivity, 12) if typed else ""
