"""Thomson actuators, for the tests and the benchmark."""

import coaxind as ci
from coaxind import Section


def thomson(case, free=True):
    """A bank rings into a flat coil under an aluminium disc: "cold", "foil_cold" or "foil_hot"."""
    radius, thickness, mass, farads, volts = (
        (0.05, 0.006, 0.5, 4e-3, 600) if case == "cold" else (0.04, 0.001, 3.0, 8e-3, 900)
    )
    coil = ci.Conductor("Coil", Section.rectangle(0.01, 0.045, -0.005, 0), 20, resistance=8e-3)
    plate = Section.rectangle(0, radius, 0.002, 0.002 + thickness)
    disc = ci.Conductor("Disc", plate, 1, 2.8e-8, solid=True, closed=True)
    circuit = ci.Circuit(ci.Model([coil, disc]))
    circuit.connect("Coil", 1, 0)
    circuit.bank("Bank", 1, 0, farads, volts, resistance=5e-3, inductance=1e-6)
    if free:
        circuit.free("Disc", mass)
    if case == "foil_hot":
        circuit.warm("Disc", 2.43e6, 0.004)
    return circuit
