"""The reduced L and R: a row for each port and for each closed conductor or group."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...constants import Array
from ...response.model_network import Network


@dataclass(frozen=True, eq=False)
class Terminals:
    """inductance and its error [H]: (n, n). resistance [Ω]: (n,), at 0 Hz; NaN if unknown."""

    names: list[str]
    inductance: Array
    error: Array
    resistance: Array
    closed: list[bool]


def reduced(network: Network) -> Terminals:
    names, inductance, error = network.terminal_inductance()
    ports = set(network.ports)
    ohms = np.array(network.terminal_resistance(), dtype=float)  # None becomes NaN
    return Terminals(names, inductance, error, ohms, [name not in ports for name in names])
