"""The analysis's task panel: a list of its bodies, over a form for those that are selected."""

from __future__ import annotations

from collections.abc import Sequence

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtGui, QtWidgets

from coaxind.checks import checked_tolerance

from ...objects import kinds
from ...objects.analysis import Analysis
from ...objects.base import DocumentObject
from ...objects.conductor import Conductor
from ...objects.cures import Cure, cures_of
from ...objects.quantities import number_text
from ...objects.settings import inputs_of, typed_settings
from ..notices import Notices
from ..painting import message_label
from ..recording import cure_line, keywords, one_step, reporting, run, source
from ..resources import icon, translate
from ..selection import ClickedBodies, current_analysis, highlight
from ..summaries import analysis_summary, in_a_row, result_texts
from .body_edits import INPUTS, BodyEdits
from .body_list import BodyList
from .form import Form
from .panel import Panel, show_panel
from .preview import Preview


class AnalysisPanel(Panel):
    """Nothing touches the document until Apply, OK or a cure, and then it is one undo step."""

    def __init__(self, analysis: DocumentObject, chosen: Sequence[DocumentObject] = ()) -> None:
        self.analysis, self.edits = analysis, BodyEdits(analysis)
        self.notices, self.list, self.preview = Notices(9), BodyList(), Preview()
        self.rows = Form(Conductor, analysis, INPUTS, self._applying)
        self.results, self.status = message_label(), message_label()
        own = inputs_of(Analysis)
        self.settings = Form(Analysis, analysis, {n: own[n] for n in ("Tolerance", "Axis")})
        self.form = [
            _box(analysis.Label, "conductor", self.notices, self.list, self.rows, self.results),
            _box(
                translate("CoaxInd", "Analysis"),
                "analysis",
                self.settings,
                self.status,
                self.preview,
            ),
        ]
        self._load()
        self.list.itemSelectionChanged.connect(self._pick)
        self.list.typed.connect(self._type_turns)
        self.list.opened.connect(self._go_to)
        self.list.deleted.connect(self._leave_out)
        self.rows.edited.connect(self._edit)
        self.notices.cure_chosen.connect(self._cure)
        self._select(chosen or [cure.target for cure in cures_of(analysis)][:1])
        ClickedBodies(analysis, self.list).clicked.connect(self._select)

    def first_field(self) -> QtWidgets.QWidget:
        return self.list

    def accept(self) -> bool:
        """Stays open while there is a fault, to show it."""
        gone = not self.analysis.isAttachedToDocument()
        return gone or (self.apply() and self.analysis.isValid() and self.reject())

    def reject(self) -> bool:
        """The solids are not left selected, for a later Delete to find."""
        Gui.Selection.clearSelection()
        if self.analysis.isAttachedToDocument() and current_analysis() is not self.analysis:
            Gui.Selection.addSelection(self.analysis)
        return True

    def apply(self, *more: str) -> bool:
        if fault := self.edits.unreadable():
            self.list.select([fault[0]])
            self._go_to(fault[1])
        with reporting():
            lines = [*self._own_lines(), *self.edits.script(), *more]
            App.setActiveDocument(self.analysis.Document.Name)
            with one_step(self.analysis.Document, "Edit bodies"):
                done = run(*lines)
            if done:
                self.edits = BodyEdits(self.analysis)
                self._load()
            return done
        return False

    def _own_lines(self) -> list[str]:
        given = self.settings.settings()
        if not isinstance(given["Tolerance"], str):
            checked_tolerance(given["Tolerance"])
        loaded = typed_settings(self.analysis, None)
        changed = {name: value for name, value in given.items() if value != loaded[name]}
        line = f"coaxind_wb.configure({source(self.analysis)}{keywords(changed)})"
        return [line] if changed else []

    def _load(self) -> None:
        analysis, solved = self.analysis, self.analysis.isValid()
        loaded = typed_settings(analysis, None)
        self.settings.load({name: loaded[name] for name in self.settings.inputs})
        messages = analysis.Warnings if solved else analysis.Status.splitlines()
        self.notices.show_messages(messages, not solved, cures_of(analysis))
        direction = "; ".join(number_text(round(part, 9), 4) for part in analysis.AxisDirection)
        along = translate("CoaxInd", "+z points along ({0}).").format(direction)
        self.status.setText(f"{analysis_summary(analysis)} {along}" if solved else "")
        self.preview.show_model(None)
        with reporting():
            if solved:
                self.preview.show_model(analysis.Proxy.solution(analysis).model)
        self.list.show_bodies(self.edits)
        self._show_form()

    def _select(self, bodies: Sequence[DocumentObject]) -> None:
        names = [name for name, obj in self.edits.bodies.items() if obj in bodies]
        names = names or self.list.selected() or self.list.names[:1]
        if names != self.list.selected():
            self.list.select(names)

    def _pick(self) -> None:
        self._show_form()
        highlight([self.edits.bodies[name] for name in self.list.selected()])

    def _applying(self) -> set[str]:
        each = [set(self.edits.applying(name)) for name in self.list.selected()]
        return set.intersection(*each) if each else set()

    def _show_form(self) -> None:
        names = self.list.selected()
        self.preview.pick(names)
        self.rows.setVisible(bool(names))
        self._show_results(names)
        if names:
            self.rows.fields["Circuit"].offer({n: n for n in ["", *self.edits.circuit_names()]})
            self.rows.load(self.edits.common(names))

    def _show_results(self, names: Sequence[str]) -> None:
        """Those of one body, until it is edited."""
        current = len(names) == 1 and self.edits.now[names[0]] == self.edits.loaded[names[0]]
        texts = result_texts(self.edits.bodies[names[0]]) if current else []
        self.results.setText(in_a_row(texts))
        self.results.setVisible(bool(texts))

    def _edit(self, key: str) -> None:
        names = self.list.selected()
        self.edits.change(names, key, self.rows.values[key])
        now = self.edits.common(names)
        self.rows.put({k: now[k] for k in ("Closed", "Connection") if k != key})
        self.list.show_bodies(self.edits, names)
        self._show_results(names)

    def _go_to(self, key: str) -> None:
        if key in self.rows.used():
            self.rows.fields[key].setFocus(QtCore.Qt.TabFocusReason)

    def _type_turns(self, text: str) -> None:
        if "Turns" in self.rows.used():
            self.list.lend_focus(self.rows.fields["Turns"])
            self.rows.fields["Turns"].selectAll()
            self.rows.fields["Turns"].insert(text)

    def _leave_out(self) -> None:
        if self.list.selected():
            self.rows.values["Kind"] = kinds.LEFT_OUT
            self._edit("Kind")
            self._show_form()

    def _cure(self, cure: Cure) -> None:
        self.apply(cure_line(cure))
        self._select([cure.target])
        self.list.setFocus()


def _box(title: str, icon_name: str, *widgets: QtWidgets.QWidget) -> QtWidgets.QWidget:
    box = QtWidgets.QWidget(windowTitle=title, windowIcon=QtGui.QIcon(icon(icon_name)))
    column = QtWidgets.QVBoxLayout(box)
    column.setContentsMargins(4, 2, 4, 2)
    for widget in widgets:
        column.addWidget(widget)
    return box


def open_panel(analysis: DocumentObject, chosen: Sequence[DocumentObject] = ()) -> None:
    """`chosen` are the objects of the bodies to select."""
    if not Gui.Control.activeDialog():
        show_panel(AnalysisPanel(analysis, chosen), analysis.Document)
