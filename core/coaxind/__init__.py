"""Inductances, eddy currents, fields and forces of coaxial bodies of revolution. SI units."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .constants import VERSION
from .errors import Cancelled, CoaxindError, CoaxindWarning
from .geometry.section import Section
from .model import Model
from .parts.bh_curve import BHCurve
from .parts.conductor import Conductor
from .parts.core import Core
from .parts.group import Group

if TYPE_CHECKING:
    from .circuit import Circuit
    from .formats import load
    from .meander import Meander

__version__ = VERSION
__all__ = [
    "BHCurve",
    "Cancelled",
    "Circuit",
    "CoaxindError",
    "CoaxindWarning",
    "Conductor",
    "Core",
    "Group",
    "Meander",
    "Model",
    "Section",
    "load",
]

# These bring in much of scipy, which a run that wants only the matrix need not wait for.
_ON_USE = {"Circuit": ".circuit", "Meander": ".meander", "load": ".formats"}


def __getattr__(name: str) -> Any:
    if name not in _ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_ON_USE[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
