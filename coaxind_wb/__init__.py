"""CoaxInd in FreeCAD: from solids to their inductances, with or without a window. SI units."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import dependencies

dependencies.find_core()
dependencies.prefer_added_packages()
# In the window, the workbench must still appear, to say what is missing when it is opened.
if not dependencies.find_freecad().GuiUp:
    dependencies.check_packages(versions=False)
import_module(".opening", __name__).watch_documents()

if TYPE_CHECKING:
    from .api import (
        add_bodies,
        add_coil,
        analyze,
        axis,
        bodies,
        conductors,
        connect,
        cures,
        export,
        import_model,
        inductance,
        model,
        read_model,
        set_bh_curve,
        write_spreadsheet,
    )
    from .studies import add_grid, add_probe, add_study, apply_best, configure, result, run_design

__all__ = [
    "add_bodies",
    "add_coil",
    "add_grid",
    "add_probe",
    "add_study",
    "analyze",
    "apply_best",
    "axis",
    "bodies",
    "conductors",
    "configure",
    "connect",
    "cures",
    "export",
    "import_model",
    "inductance",
    "model",
    "read_model",
    "result",
    "run_design",
    "set_bh_curve",
    "write_spreadsheet",
]


def __getattr__(name: str) -> Any:
    """FreeCAD imports this package at every start, so numpy and the rest wait until first use."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    dependencies.check_packages()
    api, studies = (import_module(module, __name__) for module in (".api", ".studies"))
    return getattr(api, name, None) or getattr(studies, name)


def __dir__() -> list[str]:
    return __all__
