"""L and R at the terminals, from the matrix that the analysis already has."""

from __future__ import annotations

from dataclasses import dataclass

import coaxind as ci
from coaxind.constants import Array
from coaxind.inductance import Inductance


@dataclass(frozen=True)
class Terminals:
    """One row for each port and each closed loop, after the circuits are connected."""

    names: list[str]
    matrix: Array
    resistances: list[float | None]


def terminals_of(model: ci.Model, own: Inductance, resistances: list[float | None]) -> Terminals:
    if not model.groups:
        return Terminals(model.names, own.matrix, resistances)
    from coaxind.response.model_network import connected  # loads all of the eddy solver

    network = connected(model, own)
    names, matrix, _ = network.terminal_inductance()
    return Terminals(names, matrix, network.terminal_resistance())
