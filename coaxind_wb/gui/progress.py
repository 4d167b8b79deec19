"""A progress dialog for work on the window's own thread, where FreeCAD's geometry must run."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from coaxind import Cancelled
from coaxind.constants import Progress

from .resources import translate

PATIENCE = 0.5  # seconds before the dialog appears
_FRAME = 0.05  # seconds between repaints


@contextmanager
def progress_dialog(text: str) -> Iterator[Progress]:
    """A callback that keeps the window painting, and raises Cancelled when the user asks.

    The dialog is modal, and no event is taken before it shows, so the document cannot change
    under the work.
    """
    dialog: QtWidgets.QProgressDialog | None = None
    due = time.monotonic() + PATIENCE

    def report(fraction: float) -> None:
        nonlocal dialog, due
        if time.monotonic() < due:
            return
        dialog = dialog or _dialog(text)
        dialog.setValue(int(1000 * fraction))
        QtWidgets.QApplication.processEvents()
        due = time.monotonic() + _FRAME
        if dialog.wasCanceled():
            raise Cancelled(cancelled())

    try:
        yield report
    finally:
        if dialog:
            dialog.hide()
            dialog.deleteLater()


def cancelled() -> str:
    """The status of an object whose work the user stopped."""
    return str(translate("CoaxInd", "Cancelled. Recompute to get the results."))


def _dialog(text: str) -> QtWidgets.QProgressDialog:
    cancel = translate("CoaxInd", "Cancel")
    dialog = QtWidgets.QProgressDialog(text, cancel, 0, 1000, Gui.getMainWindow())
    dialog.findChild(QtWidgets.QLabel).setTextFormat(QtCore.Qt.PlainText)  # it holds a label
    dialog.setWindowTitle("CoaxInd")
    dialog.setWindowModality(QtCore.Qt.ApplicationModal)
    dialog.setAutoReset(False)
    dialog.show()
    return dialog
