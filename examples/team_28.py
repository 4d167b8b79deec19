"""TEAM workshop problem 28: two opposed coils at 50 Hz lift an aluminium disc, which settles.

The sizes and the measured heights are those of the problem's description by Karl, Fetzer, Kurz,
Lehner and Rucker. Give a path to save the picture.
"""

import sys

import numpy as np

import coaxind as ci

GAP = 0.0038
MEASURED_EVERY = 9.912e-3
MEASURED_MM = """
3.7 4.0 4.9 6.9 9.7 12.8 15.6 17.4 18.0 18.1 18.2 17.8 16.4 14.1 11.5 9.0 7.2 6.7 7.3 8.8 10.7
12.6 14.3 15.6 16.2 16.3 15.8 14.8 13.5 11.9 10.4 9.3 8.7 8.7 9.2 10.2 11.4 12.4 13.2 13.6 13.7
13.3 12.7 11.8 10.9 10.1 9.6 9.4 9.6 10.1 10.8 11.6 12.2 12.7 13.0 12.9 12.7 12.2 11.6 11.0 10.4
10.0 9.9 10.0 10.3 10.8 11.3 11.7 12.1 12.3 12.3 12.2 12.0 11.6 11.3 11.0 10.8 10.7 10.8 10.9
11.2 11.5 11.7 11.9 12.0 11.9 11.8 11.7 11.4 11.2 11.1 11.0 11.0 11.1 11.2 11.4 11.6 11.7 11.8
11.8 11.8 11.7 11.5 11.4 11.2 11.1 11.0 11.0 11.0 11.1 11.2 11.3 11.4 11.5 11.5 11.5 11.5 11.4
11.3 11.2 11.1 11.1 11.1 11.1 11.2 11.2 11.3 11.4 11.4 11.4 11.4 11.3 11.3 11.3 11.2 11.2 11.2
11.2 11.2 11.3 11.3 11.4 11.4 11.4 11.4 11.4 11.4 11.4 11.3 11.3 11.3 11.3 11.3 11.3 11.3 11.3
11.4 11.4 11.4 11.4 11.4 11.4 11.4 11.4 11.3 11.3 11.3 11.3 11.3 11.3 11.3 11.3 11.3 11.4
"""


def levitation():
    inner = ci.Conductor("Inner", ci.Section.rectangle(0.027, 0.055, -0.052, 0), 960, resistance=0)
    outer = ci.Conductor("Outer", ci.Section.rectangle(0.08, 0.095, -0.052, 0), -576, resistance=0)
    plate = ci.Section.rectangle(0, 0.065, GAP, GAP + 0.003)
    disc = ci.Conductor("Disc", plate, resistivity=1 / 3.4e7, solid=True, closed=True)
    circuit = ci.Circuit(ci.Model([inner, outer, disc], [ci.Group("Coils", ["Inner", "Outer"])]))
    circuit.connect("Coils", 1, 0)
    circuit.current_source("Mains", 1, 0, ci.Sine(20, 50))
    circuit.free("Disc", mass=0.107, gravity=9.81, stops=(0, None))
    return circuit


def main(path=None):
    measured = np.array(MEASURED_MM.split(), float)
    times = MEASURED_EVERY * np.arange(len(measured))
    pulse = levitation().transient(times[-1], points=10 * len(times) - 9)
    height = 1e3 * (GAP + pulse.position["Disc"])
    apart = np.sqrt(np.mean((height[::10] - measured) ** 2))
    print(f"First peak: {height.max():.2f} mm; measured {measured.max():.1f} mm")
    print(f"Last 0.5 s: {height[-500:].mean():.2f} mm; measured {measured[-50:].mean():.2f} mm")
    print(f"The paths differ by {apart:.2f} mm RMS")
    if path:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7.2, 3.4), layout="constrained")
        axes = figure.subplots()
        axes.plot(pulse.time, height, label="CoaxInd")
        axes.plot(times, measured, ".", markersize=4, label="Measured")
        axes.set(xlabel="Time [s]", ylabel="Height above the coils [mm]", xlim=(0, times[-1]))
        axes.grid(alpha=0.3)
        axes.legend()
        figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:2])
