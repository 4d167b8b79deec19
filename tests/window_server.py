"""FreeCAD runs this script for `window.Window`: it calls the functions that the tests ask for."""

import faulthandler
import json
import os
import runpy
import sys
import traceback
from functools import cache
from pathlib import Path

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

FOLDER = Path(os.environ["COAXIND_WINDOW_FOLDER"])


@cache
def functions_in(file):
    return runpy.run_path(file)


def serve():
    if (FOLDER / "quit").exists() or not FOLDER.exists():
        os._exit(0)
    if (FOLDER / "request").exists():
        request = json.loads((FOLDER / "request").read_text())
        (FOLDER / "request").unlink()
        (FOLDER / "outcome").write_text(json.dumps(call(**request), default=str))
        (FOLDER / "outcome").rename(FOLDER / "answer")
    QtCore.QTimer.singleShot(20, serve)


def call(file, name, **arguments):
    from window_tools import settle, unanswered_dialogs

    if "tmp_path" in arguments:
        arguments["tmp_path"] = Path(arguments["tmp_path"])
    start, result, failure = (FOLDER / "log").stat().st_size, None, ""
    faulthandler.dump_traceback_later(150, file=sys.__stderr__)
    with unanswered_dialogs() as unanswered:
        try:
            result = functions_in(file)[name](**arguments)
        except BaseException:  # pytest's own failures are not Exceptions
            failure = traceback.format_exc()
        settle()
        Gui.Control.closeDialog()
        for document in App.listDocuments():
            App.closeDocument(document)
        settle()
    faulthandler.cancel_dump_traceback_later()
    printed = (FOLDER / "log").read_bytes()[start:].decode(errors="replace")
    if unanswered:
        failure += f"\nDialogs that the test did not expect: {unanswered}"
    # An analysis reports a fault by raising CoaxindError, which FreeCAD prints with a traceback.
    if failure or printed.count("Traceback") > printed.count("CoaxindError"):
        failure += f"\nFreeCAD printed:\n{printed[-4000:]}"
    return {"result": result, "failure": failure}


def start():
    sys.path.append(os.environ["COAXIND_TESTS"])
    QtWidgets.QApplication.setAttribute(QtCore.Qt.AA_DontUseNativeDialogs)
    App.ParamGet("User parameter:BaseApp/Preferences/View").SetBool(
        "UseNavigationAnimations", False
    )
    Gui.getMainWindow().setGeometry(0, 0, 1366, 745)  # a small laptop's screen, less a title bar
    Gui.getMainWindow().activateWindow()
    serve()


QtCore.QTimer.singleShot(0, start)
