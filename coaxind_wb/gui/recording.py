"""Act through lines of Python, so that the console shows them and a macro records them."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from coaxind import Cancelled, CoaxindError, CoaxindWarning

from ..objects.base import DocumentObject, Proxy, is_a, undoable
from ..objects.cures import Cure


def source(obj: DocumentObject) -> str:
    """Python text that evaluates to the object."""
    return f"App.ActiveDocument.getObject({obj.Name!r})"


def keywords(settings: Mapping[str, Any]) -> str:
    """Python text that passes the settings, after another argument."""
    return "".join(f", {name}={value!r}" for name, value in settings.items())


def cure_line(cure: Cure) -> str:
    return f"coaxind_wb.configure({source(cure.target)}{keywords(cure.settings)})"


@contextmanager
def one_step(document: App.Document, name: str) -> Iterator[None]:
    """One undo step with one recompute at its end, however many calls in it ask for one."""
    frozen = document.RecomputesFrozen
    with undoable(document, name):
        document.RecomputesFrozen = True
        try:
            yield
        finally:
            document.RecomputesFrozen = frozen
        document.recompute()


def run(*lines: str) -> bool:
    """Run and record the lines. False if the user was shown an error, or cancelled."""
    with reporting():
        # Gui.addModule would record the import only in the first macro of a session.
        for line in ("import coaxind_wb", *lines):
            Gui.doCommand(line)
        return True
    return False


@contextmanager
def reporting() -> Iterator[None]:
    """Show a CoaxindError in a box, and CoaxindWarnings in the report view."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CoaxindWarning)
        try:
            yield
        except Cancelled:
            App.Console.PrintMessage("CoaxInd: cancelled.\n")
        except CoaxindError as error:
            show_error(str(error))
    told = _told_by_objects() if caught else set()
    for text in dict.fromkeys(str(each.message) for each in caught):
        if text not in told:
            App.Console.PrintWarning(f"CoaxInd: {text}\n")


def _told_by_objects() -> set[str]:
    """An analysis or a study prints its own warnings, and keeps them in sight with its results."""
    objects = App.ActiveDocument.Objects if App.ActiveDocument else []
    return {text for obj in objects if is_a(obj, Proxy) for text in getattr(obj, "Warnings", ())}


def show_error(text: str) -> None:
    box = QtWidgets.QMessageBox(Gui.getMainWindow())
    box.setIcon(QtWidgets.QMessageBox.Warning)
    box.setWindowTitle("CoaxInd")
    box.setTextFormat(QtCore.Qt.PlainText)  # labels are the user's, and may look like markup
    box.setText(text)
    box.exec()
    box.deleteLater()
