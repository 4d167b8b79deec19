"""What FreeCAD asks of every task panel: OK, Apply and Cancel."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtWidgets

from ..keys import FirstFocus, keep_keys
from ..room import make_room

_BUTTONS = QtWidgets.QDialogButtonBox


class Panel(ABC):
    form: Any
    """A widget or a list of them. FreeCAD puts each in a box."""

    @abstractmethod
    def first_field(self) -> QtWidgets.QWidget:
        """Where the typing goes when the panel opens."""

    @abstractmethod
    def apply(self) -> bool:
        """Write the form to the document, and say whether that worked."""

    def getStandardButtons(self) -> QtWidgets.QDialogButtonBox.StandardButtons:
        return _BUTTONS.Ok | _BUTTONS.Apply | _BUTTONS.Cancel

    def clicked(self, button: int) -> None:
        if _BUTTONS.StandardButton(button) == _BUTTONS.Apply:
            self.apply()

    def reject(self) -> bool:
        return True

    def isAllowedAlterDocument(self) -> bool:
        return False


def show_panel(panel: Panel, document: App.Document) -> None:
    restore = make_room()
    dialog = Gui.Control.showDialog(panel)
    first = panel.form[0] if isinstance(panel.form, list) else panel.form
    first.destroyed.connect(lambda: restore())
    around = first
    while around.parentWidget() and not around.inherits("Gui::TaskView::TaskView"):
        around = around.parentWidget()
    keep_keys(around, first)
    FirstFocus(first, panel.first_field)
    dialog.setDocumentName(document.Name)
    dialog.setAutoCloseOnDeletedDocument(True)
    dialog.setAutoCloseOnTransactionChange(False)
