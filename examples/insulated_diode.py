"""A magnetically insulated diode: two coils and their banks, chosen so that the pulsed field lies
along the anode's surface.

Electrons stay off the anode only where no field line crosses the gap. The aluminium anode keeps
much of a short pulse out, and the two coils must do the rest. Their banks fire together. Of all
designs that keep the lines flat, the best puts most of the banks' energy into the gap's field.

The case is from M. A. Tiunov, preprint 82-59 of the Institute of Nuclear Physics, Novosibirsk,
1982, which gives the task, the aluminium anode, its skin depth of 2 mm and the steel screen. The
sizes are ours, and the steel is taken as not magnetic.
"""

import numpy as np

import coaxind as ci
from coaxind.constants import MU0

COPPER, ALUMINIUM, STEEL = 1.72e-8, 2.8e-8, 7.2e-7
VOLTAGE, CAPACITANCE = 3e3, 400e-6  # of both banks together
FACE, GAP = (0.05, 0.07), 0.006  # the radii between which the anode emits, and the gap over it
PROBES = np.array([(r, z * GAP) for r in np.linspace(*FACE, 5) for z in (0.2, 0.8)])
MOST_TILT = 6.0  # degrees


def diode(inner_turns, distance):
    """The anode's face is at z = 0, and both coils begin `distance` in front of it."""
    box, metal = ci.Section.rectangle, {"solid": True, "closed": True}
    inner, outer = (box(r, r + 0.015, distance, distance + 0.02) for r in (0.02, 0.09))
    return ci.Model(
        [
            ci.Conductor("Inner", inner, inner_turns, COPPER, fill=0.6),
            ci.Conductor("Outer", outer, 12, COPPER, fill=0.6),
            ci.Conductor("Anode", box(0.04, 0.08, -0.01, 0), resistivity=ALUMINIUM, **metal),
            ci.Conductor("Screen", box(0.13, 0.132, -0.04, 0.08), resistivity=STEEL, **metal),
        ]
    )


def pulse(inner_share, inner_turns, distance, solid_tolerance=1e-2):
    """`inner_share` is the part of the capacitance that is in the inner coil's bank."""
    circuit = ci.Circuit(diode(inner_turns, distance))
    for coil, share in (("Inner", inner_share), ("Outer", 1 - inner_share)):
        circuit.connect(coil, coil, 0)
        bank = {"capacitance": share * CAPACITANCE, "voltage": VOLTAGE, "resistance": 0.01}
        circuit.bank(f"{coil} bank", coil, 0, **bank)
    return circuit.transient(2.5e-4, points=251, probes=PROBES, solid_tolerance=solid_tolerance)


def firing(result):
    """The index of the time at which the field along the face peaks, and the diode is fired."""
    return np.abs(result.probe_field.br.mean(axis=1)).argmax()


def gap_field(result):
    return result.probe_field.br[firing(result)], result.probe_field.bz[firing(result)]


def tilt(result):
    """The root mean square of the angle [°] between the field and the anode's face."""
    br, bz = gap_field(result)
    return np.sqrt(np.mean(np.degrees(np.arctan(bz / br)) ** 2))


def conversion(result):
    """The part of the banks' energy that is in the gap's field."""
    br, bz = gap_field(result)
    density = np.average(br**2 + bz**2, weights=PROBES[:, 0]) / (2 * MU0)
    return density * np.pi * (FACE[1] ** 2 - FACE[0] ** 2) * GAP / (CAPACITANCE * VOLTAGE**2 / 2)


def main(start=None, most_points=None):
    best = ci.optimize(
        pulse,
        {"inner_share": (0.3, 0.9), "inner_turns": (12, 45), "distance": (0.005, 0.05)},
        lambda result: -conversion(result),
        {"Tilt": (tilt, None, MOST_TILT)},
        start=start,
        tolerance=1e-2,
        most_points=most_points,
    )
    share, turns, distance = best.parameters.values()
    print(f"The best of {len(best.allowed)} designs has both coils {distance * 1e3:.1f} mm away.")
    print(f"Its inner coil has {turns:.1f} turns, and {share:.0%} of the capacitance.")
    print(f"The lines tilt by {best.constraints['Tilt']:.2f} degrees.")
    print(f"The gap holds {-best.value:.2%} of the energy.")
    result, window = best.model, (0, 0.14, -0.03, 0.07)
    ci.plots.plot_field(result, result.time[firing(result)], "insulated-diode.png", bounds=window)
    print("Wrote insulated-diode.png")
    return best


if __name__ == "__main__":
    main()
