"""The task panel of a study, a probe, a grid or a coil: the form of its properties."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import FreeCAD as App
from PySide import QtGui, QtWidgets

from ...objects.base import DocumentObject, is_a
from ...objects.settings import typed_settings
from ...objects.showing.display import UP_TO_DATE
from ..notices import Notices
from ..recording import keywords, reporting, run, source
from ..resources import icon, translate
from .form import Form
from .panel import Panel, show_panel


class SettingsPanel(Panel):
    """Nothing touches the document until Apply or OK.

    For a new object, `make` gives the call that makes it from its settings.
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
        self.form = QtWidgets.QWidget(windowTitle=translate("CoaxInd", kind.title))
        self.form.setWindowIcon(QtGui.QIcon(icon(kind.icon)))
        self.rows, self.notices = Form(kind, analysis), Notices(8)
        self.column = QtWidgets.QVBoxLayout(self.form)
        self.column.setContentsMargins(4, 2, 4, 2)
        self.column.addWidget(self.notices)
        self.column.addWidget(self.rows)
        self.rows.load(settings)
        self.applied = self.rows.settings() if obj else {}
        self._show_status()

    def first_field(self) -> QtWidgets.QWidget:
        return self.rows.fields[self.rows.used()[0]]

    def accept(self) -> bool:
        """Stays open while there is a fault, to show it."""
        return self._gone() or self.apply()

    def apply(self) -> bool:
        with reporting():
            values = self.rows.settings()
            App.setActiveDocument(self.document.Name)
            if self.obj is None or self._gone():
                before = len(self.document.Objects)
                if not (self.make and run(self.make(values))):
                    return False
                self.obj = next(o for o in self.document.Objects[before:] if is_a(o, self.kind))
            else:
                changed = {k: v for k, v in values.items() if v != self.applied.get(k)}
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

    def _show_status(self) -> None:
        """Only a refusal: the warnings stand with the results."""
        if self.obj is not None:
            fault = "" if self.obj.isValid() else self.obj.getStatusString()
            status = getattr(self.obj, "Status", fault)
            self.notices.show_messages([fault if status == UP_TO_DATE else status], refused=True)


def edit_settings(
    obj: DocumentObject,
    done: Callable[[DocumentObject], object],
    panel: type[SettingsPanel] = SettingsPanel,
) -> None:
    analysis = getattr(obj, "Analysis", None)
    settings = typed_settings(obj, analysis)
    show_panel(panel(obj.Document, type(obj.Proxy), settings, analysis, done, obj), obj.Document)
