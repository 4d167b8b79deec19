"""Turn a function into a FreeCAD command."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import FreeCADGui as Gui

from ..recording import reporting
from ..resources import translate


@dataclass(frozen=True)
class Command:
    """`text` and `tip` are marked with QT_TRANSLATE_NOOP("CoaxInd", …); `icon` is a path."""

    name: str
    text: str
    tip: str
    icon: str
    action: Callable[[], object]
    available: Callable[[], object] = lambda: True

    def register(self) -> str:
        # A recorded macro imports the file that made this call, and the menus group by its folder.
        call = compile("add(command.name, command)", "/Mod/CoaxInd/coaxind_wb.py", "eval")
        eval(call, {"add": Gui.addCommand, "command": self})
        return self.name

    def GetResources(self) -> dict[str, str]:
        text, tip = (translate("CoaxInd", each) for each in (self.text, self.tip))
        return {"MenuText": text, "ToolTip": tip, "Pixmap": self.icon}

    def IsActive(self) -> bool:
        return bool(self.available())

    def Activated(self) -> None:
        with reporting():
            self.action()
