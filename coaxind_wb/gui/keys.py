"""Keep the keys that are typed in a panel from FreeCAD's shortcuts.

FreeCAD binds the digits to camera views and Delete to deleting the selection. A row that is picked
selects its body, so Delete would remove the user's solid.
"""

from __future__ import annotations

from PySide import QtCore, QtGui, QtWidgets

_COMMAND_KEYS = QtCore.Qt.ControlModifier | QtCore.Qt.AltModifier | QtCore.Qt.MetaModifier


class _Guard(QtCore.QObject):
    def eventFilter(self, widget: QtWidgets.QWidget, event: QtGui.QKeyEvent) -> bool:
        if event.type() != QtCore.QEvent.ShortcutOverride or event.modifiers() & _COMMAND_KEYS:
            return False
        event.setAccepted(not QtCore.Qt.Key_F1 <= event.key() <= QtCore.Qt.Key_F35)
        return bool(event.isAccepted())  # then it arrives as a key press


def keep_keys(area: QtWidgets.QWidget, owner: QtCore.QObject) -> None:
    """Wherever in `area` the focus is, for as long as `owner` lives."""
    area.installEventFilter(_Guard(owner))
