"""Keep the keys that are typed in a panel from FreeCAD's shortcuts.

FreeCAD binds the digits to camera views and Delete to deleting the selection. A row that is picked
selects its body, so Delete would remove the user's solid.
"""

from __future__ import annotations

from collections.abc import Callable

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


class FirstFocus(QtCore.QObject):
    """Gives `field()` the focus as its panel opens, and wins it back from FreeCAD.

    FreeCAD moves the focus while the panel slides in. Where the docks are tabbed, it also gives it
    to their tab bar a moment later, and the first keys would then be shortcuts.
    """

    def __init__(self, owner: QtWidgets.QWidget, field: Callable[[], QtWidgets.QWidget]) -> None:
        super().__init__(owner)
        self._soon = QtCore.QTimer(self, singleShot=True)
        self._soon.timeout.connect(lambda: field().setFocus(QtCore.Qt.TabFocusReason))
        self._soon.start(100)
        opening = QtCore.QTimer(self, singleShot=True)
        opening.timeout.connect(self.deleteLater)
        opening.start(2000)
        QtWidgets.QApplication.instance().focusChanged.connect(self._moved)

    def _moved(self, _: QtWidgets.QWidget | None, now: QtWidgets.QWidget | None) -> None:
        clicked = QtWidgets.QApplication.mouseButtons() != QtCore.Qt.NoButton
        if isinstance(now, QtWidgets.QTabBar) and not clicked:
            self._soon.start(0)
