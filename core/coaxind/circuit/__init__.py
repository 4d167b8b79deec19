"""Conductors as circuits: resistance, groups, eddy currents, impedance and transients."""

from ..response.decay_modes import DecayModes, decay_modes
from ..response.distribution import CurrentDensity
from ..response.frequency_response import FrequencyResponse, frequency_response
from .bodies import Reaches
from .schematic import Circuit
from .transient import EnergyBalance, Transient
from .waveforms import Pulses, Sine, Step, Table

__all__ = [
    "Circuit",
    "CurrentDensity",
    "DecayModes",
    "EnergyBalance",
    "FrequencyResponse",
    "Pulses",
    "Reaches",
    "Sine",
    "Step",
    "Table",
    "Transient",
    "decay_modes",
    "frequency_response",
]
