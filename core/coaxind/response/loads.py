"""Loads on some ports of a network, and what a pair of ports is as a transformer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..checks import ReadOnly, not_negative, positive
from ..constants import Array
from ..errors import CoaxindError, quoted
from .network import Network, port_matrices


@dataclass(frozen=True)
class Load:
    """A resistance on a port, with what tunes it.

    Args:
        resistance: [Ω]; 0 shorts the port.
        series_capacitance: [F] in series with it; None for none.
        parallel_capacitance: [F] across the port.

    >>> Load(10, series_capacitance=1e-7).resistance
    10
    """

    resistance: float
    series_capacitance: float | None = None
    parallel_capacitance: float = 0.0

    def __post_init__(self) -> None:
        not_negative(self.resistance, "The load's resistance")
        not_negative(self.parallel_capacitance, "The load's parallel capacitance")
        if self.series_capacitance is not None:
            positive(self.series_capacitance, "The load's series capacitance")

    def _relation(self, s: Array) -> tuple[Array, Array]:
        """(a, b) with a·U + b·I = 0 at the port. Unlike an impedance, both stay finite at 0 Hz."""
        a = s * self.series_capacitance if self.series_capacitance else np.ones_like(s)
        b = a * self.resistance + bool(self.series_capacitance)
        return a + b * s * self.parallel_capacitance, b


@dataclass(frozen=True, eq=False)
class Transformer(ReadOnly):
    """Two ports as a leakage inductance, then a magnetising one across an ideal transformer.

    Attributes, each of shape (frequencies,):
        coupling: k = M/√(L₁L₂).
        leakage: [H] L₁(1 − k²), all on the primary's side.
        magnetising: [H] k²L₁.
        turns_ratio: M/L₂, the primary's turns over the secondary's, in that circuit.
    """

    coupling: Array
    leakage: Array
    magnetising: Array
    turns_ratio: Array


def transformer_of(first: Array, second: Array, mutual: Array) -> Transformer:
    magnetising = mutual**2 / second
    values = mutual / np.sqrt(first * second), first - magnetising, magnetising, mutual / second
    return Transformer(*values)


def checked_load(name: str, load: Load | float) -> Load:
    try:
        return load if isinstance(load, Load) else Load(load)
    except CoaxindError as error:
        raise CoaxindError(f'Port "{name}": {error} For a capacitor, give a Load.') from None


def port_currents(network: Network, loads: Mapping[str, Load], hertz: Array) -> Array:
    """The current in every port for 1 A in each that has no load, (frequencies, ports, free)."""
    loaded = np.array([port in loads for port in network.ports])
    currents = np.tile(np.eye(len(loaded), dtype=complex)[:, ~loaded], (len(hertz), 1, 1))
    if loads:
        s, (ohms, henries) = 2j * np.pi * hertz, port_matrices(network, hertz)
        relations = [loads[port]._relation(s) for port in network.ports if port in loads]
        a, b = np.transpose(relations, (1, 2, 0))[..., None]
        rows = a * (ohms + s[:, None, None] * henries)[:, loaded] + b * np.eye(len(loaded))[loaded]
        try:
            currents[:, loaded] = np.linalg.solve(rows[..., loaded], -rows[..., ~loaded])
        except np.linalg.LinAlgError:
            raise CoaxindError(
                f"With no resistance at all, the current in {quoted(loads)} is not defined at "
                "0 Hz or at its resonance. Give the load a resistance."
            ) from None
    return currents
