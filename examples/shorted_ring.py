"""A one-turn solenoid at 200 kHz, with and without a shorted ring inside it.

The case is from M. A. Tiunov, preprint 82-59 of the Institute of Nuclear Physics, Novosibirsk,
1982, which gives the copper, the bore of 4 cm in radius and the frequency. Other sizes are ours.
"""

import numpy as np

import coaxind as ci
from coaxind.circuit import frequency_response

COPPER = 1.72e-8
FREQUENCY = 200e3


def build_model(ring=True):
    solenoid = ci.Section.rectangle(0.040, 0.042, -0.04, 0.04)
    conductors = [ci.Conductor("Solenoid", solenoid, resistivity=COPPER, solid=True)]
    if ring:
        wire = ci.Section.circle(0.025, 0, 0.003)
        conductors.append(ci.Conductor("Ring", wire, resistivity=COPPER, solid=True, closed=True))
    return ci.Model(conductors)


def main():
    heights = np.linspace(0, 0.06, 7)
    probes = [(0, z) for z in heights]
    empty, shorted = (
        frequency_response(build_model(ring), FREQUENCY, probes=probes) for ring in (False, True)
    )
    for title, response in (("Empty", empty), ("With the ring", shorted)):
        print(
            f"{title}: L = {response.inductance[0, 0, 0] * 1e9:.2f} nH, "
            f"R = {response.resistance[0, 0, 0] * 1e3:.3f} mOhm, to {response.solid_error:.0e}"
        )
    print(f"The ring carries {shorted.currents()['Ring'][0].real:.3f} A for each ampere.")
    print("z [mm]   |Bz| on the axis [uT/A]: empty, with the ring")
    fields = [np.abs(response.probe_field().bz[0]) * 1e6 for response in (empty, shorted)]
    for z, without, screened in zip(heights, *fields, strict=True):
        print(f"{z * 1e3:6.0f} {without:10.3f} {screened:10.3f}")
    return empty, shorted


if __name__ == "__main__":
    main()
