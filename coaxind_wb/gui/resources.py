"""Where the icons and translations are."""

from pathlib import Path

import FreeCAD as App

PACKAGE = Path(__file__).resolve().parents[1]
# They stand beside the package in an addon, and pyproject.toml puts them inside it in a wheel.
ICONS = (PACKAGE if (PACKAGE / "icons").is_dir() else PACKAGE.parent) / "icons"
TRANSLATIONS = PACKAGE / "translations"

translate = App.Qt.translate
"""Call it as translate("CoaxInd", "text"), which is the form that Qt's lupdate finds."""


def icon(name: str) -> str:
    return str(ICONS / f"{name}.svg")
