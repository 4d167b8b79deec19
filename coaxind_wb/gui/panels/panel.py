"""What FreeCAD asks of every task panel: OK, Apply and Cancel."""

from __future__ import annotations

from abc import ABC, abstractmethod

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtWidgets

_BUTTONS = QtWidgets.QDialogButtonBox


class Panel(ABC):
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
    dialog = Gui.Control.showDialog(panel)
    dialog.setDocumentName(document.Name)
    dialog.setAutoCloseOnDeletedDocument(True)
    dialog.setAutoCloseOnTransactionChange(False)
