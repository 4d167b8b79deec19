"""The user's preferences, in FreeCAD's parameter store."""

import FreeCAD as App

PATH = "User parameter:BaseApp/Preferences/Mod/CoaxInd"

DEFAULTS = {
    "ToleranceDigits": 4,  # a new analysis in the window gets the tolerance 10**-digits
    "ShownDigits": 5,  # significant digits in labels and tables
    "MostLabels": 40,  # an analysis of more conductors starts with its 3D labels hidden
    "MostSheetRows": 100,  # above this, a live spreadsheet of the matrix slows every recompute
}


def preference(name: str) -> int:
    return int(App.ParamGet(PATH).GetInt(name, DEFAULTS[name]))


def preferred_tolerance() -> float:
    """That of a new analysis."""
    return 10.0 ** -preference("ToleranceDigits")


def set_preference(name: str, value: int) -> None:
    App.ParamGet(PATH).SetInt(name, value)
