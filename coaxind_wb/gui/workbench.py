"""The workbench's entry in FreeCAD. It loads nothing heavy until it is first opened."""

from __future__ import annotations

import FreeCADGui as Gui
from PySide import QtCore, QtWidgets

from ..dependencies import check_packages
from .resources import ICONS, TRANSLATIONS, icon, translate


class CoaxIndWorkbench(Gui.Workbench):
    MenuText = "CoaxInd"
    Icon = icon("workbench")
    problem = ""

    def __init__(self) -> None:
        self.ToolTip = translate("CoaxInd", "Inductances of coaxial bodies of revolution")

    def Initialize(self) -> None:
        try:
            check_packages()
        except ImportError as error:
            self.problem = str(error)
            return
        from .commands import analysis as commands
        from .commands import studies as study_commands
        from .panels.preferences_page import PreferencesPage

        self.appendToolbar("CoaxInd", commands.COMMANDS)
        self.appendToolbar(translate("CoaxInd", "CoaxInd Studies"), study_commands.COMMANDS)
        self.appendMenu("CoaxInd", [*commands.COMMANDS, "Separator", *study_commands.COMMANDS])
        self.appendMenu(["CoaxInd", translate("CoaxInd", "Examples")], commands.EXAMPLES)
        Gui.addPreferencePage(PreferencesPage, "CoaxInd")

    def Activated(self) -> None:
        if self.problem:
            box = QtWidgets.QMessageBox(Gui.getMainWindow(), windowTitle="CoaxInd")
            box.setIcon(QtWidgets.QMessageBox.Critical)
            box.setTextFormat(QtCore.Qt.PlainText)
            box.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
            box.setText(self.problem)
            box.addButton(QtWidgets.QMessageBox.Ok)
            copy = box.addButton(
                translate("CoaxInd", "Copy the command"), QtWidgets.QMessageBox.ActionRole
            )
            box.exec()
            if box.clickedButton() is copy:
                QtWidgets.QApplication.clipboard().setText(self.problem.splitlines()[-1])

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    """A checkout offers both InitGui.py and freecad/coaxind, so this may be called twice."""
    if CoaxIndWorkbench.__name__ not in Gui.listWorkbenches():
        Gui.addIconPath(str(ICONS))
        Gui.addLanguagePath(str(TRANSLATIONS))
        Gui.updateLocale()
        Gui.addWorkbench(CoaxIndWorkbench())
