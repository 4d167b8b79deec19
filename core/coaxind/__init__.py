"""Inductances, eddy currents, fields and forces of coaxial bodies of revolution. SI units.

`import coaxind as ci` is enough for everything. Start with `Section`, `Conductor` and `Model`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import shapely

from .constants import VERSION
from .errors import Cancelled, CoaxindError, CoaxindWarning
from .geometry.section import Section
from .model import Model
from .parts.bh_curve import BHCurve
from .parts.conductor import Conductor
from .parts.core import Core
from .parts.group import Group
from .parts.placement import Placement
from .parts.wire_path import WirePath

if TYPE_CHECKING:
    from . import plots
    from .circuit import (
        Circuit,
        CurrentDensity,
        DecayModes,
        FrequencyResponse,
        Pulses,
        Reaches,
        Sine,
        Step,
        Table,
        Transient,
    )
    from .design.optimize import Design, optimize
    from .design.position_sweep import Sweep
    from .design.scan import Scan, scan
    from .field.at_points import Field
    from .formats import load
    from .formats.exports.field_tables import FieldTables
    from .inductance.result import Inductance
    from .meander import Meander
    from .parts import catalogue
    from .response.loads import Load
    from .response.network import Network
    from .response.state import State
    from .wound.coil import Coil, awg_diameter
    from .wound.forces import Forces

if shapely.__version__.startswith("1."):  # pip checks this, but a checkout or an addon does not
    raise ImportError(
        f"CoaxInd needs shapely 2.0 or later, not {shapely.__version__}. "
        "Run `pip install --upgrade shapely`."
    )

__version__ = VERSION
__all__ = [
    "BHCurve",
    "Cancelled",
    "Circuit",
    "CoaxindError",
    "CoaxindWarning",
    "Coil",
    "Conductor",
    "Core",
    "CurrentDensity",
    "DecayModes",
    "Design",
    "Field",
    "FieldTables",
    "Forces",
    "FrequencyResponse",
    "Group",
    "Inductance",
    "Load",
    "Meander",
    "Model",
    "Network",
    "Placement",
    "Scan",
    "Section",
    "Pulses",
    "Reaches",
    "Sine",
    "State",
    "Step",
    "Sweep",
    "Table",
    "Transient",
    "WirePath",
    "awg_diameter",
    "catalogue",
    "load",
    "optimize",
    "plots",
    "scan",
]

# These bring in much of scipy, which a run that wants only the matrix need not wait for.
_MODULES = {"plots": ".plots", "catalogue": ".parts.catalogue"}
_NAMES = {
    ".circuit": "Circuit CurrentDensity DecayModes FrequencyResponse Pulses Reaches Sine Step "
    "Table Transient",
    ".design.optimize": "Design optimize",
    ".design.position_sweep": "Sweep",
    ".design.scan": "Scan scan",
    ".field.at_points": "Field",
    ".formats": "load",
    ".formats.exports.field_tables": "FieldTables",
    ".inductance.result": "Inductance",
    ".meander": "Meander",
    ".response.loads": "Load",
    ".response.network": "Network",
    ".response.state": "State",
    ".wound.coil": "Coil awg_diameter",
    ".wound.forces": "Forces",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(_MODULES[name], __name__)
    for module, names in _NAMES.items():
        if name in names.split():
            return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
