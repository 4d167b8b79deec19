"""Constants and array types that all layers share."""

import math
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

VERSION = "0.2.1"

MU0 = 4e-7 * math.pi
"""Permeability of free space [H/m]. The measured value differs by less than 1e-9."""

Array = NDArray[Any]

Progress = Callable[[float], object]
"""Told the fraction done, on the caller's thread. An exception raised in it stops the work."""

SOLID_TOLERANCE = 1e-3
"""The relative error allowed in the eddy currents of solid bodies, unless another is asked for."""
