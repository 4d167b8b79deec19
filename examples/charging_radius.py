"""The best radius of a charging pad's coil, for each gap to a receiver that is given.

Both coils are flat spirals of litz wire. With the best load, the efficiency of the link depends
only on kQ = ωM/√(R₁R₂). A wider pad reaches further, but its longer wire loses more.
"""

import numpy as np

import coaxind as ci

FREQUENCY = 140e3
PITCH = 1.3e-3


def spiral(name, radius, z, turns):
    """`radius` is that of the outer end of the wire."""
    litz = {"wire_radius": 0.55e-3, "resistivity": 1.72e-8, "fill": 0.6, "strand_diameter": 0.08e-3}
    return ci.Conductor.helix(name, (radius - turns * PITCH, z), (radius, z), turns, **litz)


def pair(radius, gap):
    return ci.Model([spiral("Pad", radius, 0, 10), spiral("Receiver", 0.02, gap, 8)])


def efficiency(model):
    [z] = model.impedance([FREQUENCY], tolerance=1e-3)
    kq_squared = abs(z[0, 1]) ** 2 / (z[0, 0].real * z[1, 1].real)
    return kq_squared / (1 + np.sqrt(1 + kq_squared)) ** 2


def best_radius(gap):
    return ci.optimize(
        lambda radius: pair(radius, gap), {"radius": (0.015, 0.12)}, lambda m: -efficiency(m)
    )


def main():
    gaps = [0.01, 0.025, 0.05]
    for gap in gaps:
        best = best_radius(gap)
        radius = best.parameters["radius"]
        print(f"Gap {gap * 1e3:.0f} mm: radius {radius * 1e3:.1f} mm, efficiency {-best.value:.1%}")
    grid = {"radius": np.linspace(0.015, 0.12, 22), "gap": gaps}
    found = ci.scan(pair, grid, lambda model: {"Efficiency": efficiency(model)})
    ci.plots.plot_scan(found, "charging-radius.png")
    print("Wrote charging-radius.png")


if __name__ == "__main__":
    main()
