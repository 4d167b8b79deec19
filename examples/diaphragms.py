"""A ladder's flat pulse in a solenoid that holds 25 diaphragms: steel against titanium.

The case is the plasma source in M. A. Tiunov, preprint 82-59 of the Institute of Nuclear Physics,
Novosibirsk, 1982: a pulse of 3 ms with a rise of 300 µs, and probes at 6.5 and 13 cm. The field
took longer than the pulse to get through steel, and about 1.5 ms through titanium. The sizes and
resistivities are ours, and the steel is taken as not magnetic.
"""

import numpy as np

import coaxind as ci

RESISTIVITY = {"steel": 1.2e-7, "titanium": 5.5e-7}
PROBES = [(0.065, 0), (0.13, 0)]
PULSE, IMPEDANCE, SECTIONS, VOLTAGE = 3e-3, 1.0, 4, 5000


def build_model(metal="titanium"):
    winding = ci.Section.rectangle(0.15, 0.16, -0.2, 0.2)
    conductors = [ci.Conductor("Solenoid", winding, turns=28, resistivity=1.72e-8, fill=0.6)]
    for number, z in enumerate(np.linspace(-0.18, 0.18, 25), 1):
        disc = ci.Section.sheet((0.07, z), (0.125, z), thickness=1.7e-3)
        conductors.append(
            ci.Conductor(
                f"Diaphragm {number}", disc, resistivity=RESISTIVITY[metal], solid=True, closed=True
            )
        )
    return ci.Model(conductors)


def build_circuit(model):
    """A matched line, whose first inductance is chosen for the rise of 300 µs."""
    delay = 0.92 * PULSE / (2 * SECTIONS)
    inductances = delay * IMPEDANCE * np.array([1.1, 1, 1, 1])
    circuit = ci.Circuit(model)
    circuit.ladder("Line", "in", 0, SECTIONS, inductances, delay / IMPEDANCE, VOLTAGE)
    circuit.resistor("Load", "in", "coil", IMPEDANCE)
    circuit.connect("Solenoid", "coil", 0)
    return circuit


def crossings(time, values, level):
    """The first and the last time at or above `level`."""
    above = time[values >= level]
    return (above[0], above[-1]) if len(above) else (np.inf, np.inf)


def main():
    results = {}
    for metal in RESISTIVITY:
        model = build_model(metal)
        results[metal] = result = build_circuit(model).transient(
            5e-3, 501, probes=PROBES, solid_tolerance=0.01
        )
        flat = VOLTAGE / (2 * IMPEDANCE)
        current, time = result.current["Solenoid"], result.time
        start, end = crossings(time, current, flat / 2)
        rise = crossings(time, current, 0.9 * flat)[0] - crossings(time, current, 0.1 * flat)[0]
        unscreened = model.field({"Solenoid": flat}, *PROBES[0]).bz
        through = crossings(time, result.probe_field.bz[:, 0], 0.9 * unscreened)[0]
        print(
            f"{metal}: {flat:.0f} A for {(end - start) * 1e3:.2f} ms, rising in {rise * 1e6:.0f} us"
        )
        when = f"after {through * 1e3:.2f} ms" if through < np.inf else "at no time in the pulse"
        print(f"  the field in the bore reaches 90 % of its steady value {when}")
        heat = sum(joules for name, joules in result.heat.items() if name.startswith("Diaphragm"))
        print(f"  the diaphragms take {heat:.1f} J, to {result.solid_error:.0e}")
    return results


if __name__ == "__main__":
    main()
