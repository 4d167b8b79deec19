"""Keep the keys that are typed in a panel from FreeCAD's shortcuts.

FreeCAD binds the digits to camera views and Delete to deleting the selection. A row that is picked
selects its body, so Delete would remove the user's solid.
"""

from __future__ import annotations

from PySide import QtCore, QtGui, QtWidgets

_EVENT = QtCore.QEvent
_COMMAND_KEYS = QtCore.Qt.ControlModifier | QtCore.Qt.AltModifier | QtCore.Qt.MetaModifier


class _Guard(QtCore.QObject):
    def eventFilter(self, widget: QtWidgets.QWidget, event: QtGui.QKeyEvent) -> bool:
        if event.type() == _EVENT.ShortcutOverride and not event.modifiers() & _COMMAND_KEYS:
            if not QtCore.Qt.Key_F1 <= event.key() <= QtCore.Qt.Key_F35:
                event.accept()  # so that it arrives as a key press
                return True
        # Scrolling a long form must not change the choice that passes under the pointer.
        elif event.type() == _EVENT.Wheel and isinstance(widget, QtWidgets.QComboBox):
            event.ignore()
            return True
        return False


def keep_keys(root: QtWidgets.QWidget) -> None:
    """For `root`, and all the widgets that it holds now."""
    guard = _Guard(root)
    for widget in (root, *root.findChildren(QtWidgets.QWidget)):
        if widget.focusPolicy() == QtCore.Qt.WheelFocus:
            widget.setFocusPolicy(QtCore.Qt.StrongFocus)
        if widget is root or widget.focusPolicy() != QtCore.Qt.NoFocus:
            widget.installEventFilter(guard)
