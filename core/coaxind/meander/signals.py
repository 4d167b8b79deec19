"""What a position sensor's electronics see: two channels, and their harmonics."""

from dataclasses import dataclass

import numpy as np

from ..checks import ReadOnly
from ..constants import Array


@dataclass(frozen=True, eq=False)
class Harmonics(ReadOnly):
    """M(y) = Σ amplitude · sin(order · π y / pitch + phase), in henries and radians."""

    orders: Array
    amplitudes: Array
    phases: Array


@dataclass(frozen=True, eq=False)
class Channels(ReadOnly):
    """A sensor's coupling with a grid and with its twin, half a pitch toward −y.

    y [m]: the travel. sine, cosine [H]: M with the grid and with its twin.
    position_error [m]: the position read from atan2(sine, cosine), less the true one. The
        reading's zero is set by the fundamental, as a calibration would set it.
    signal [H]: the amplitude of that fundamental, over an endless grid.
    """

    y: Array
    sine: Array
    cosine: Array
    position_error: Array
    signal: float

    @property
    def worst_error(self) -> float:
        """The largest position error [m] at the points of the travel."""
        return float(np.abs(self.position_error).max())

    def table(self) -> tuple[list[str], Array]:
        """The header, and a row for each point of the travel."""
        header = ["y [m]", "sine [H]", "cosine [H]", "position error [m]"]
        return header, np.column_stack([self.y, self.sine, self.cosine, self.position_error])
