"""Eddy-current problems whose answers are known."""

import numpy as np
from scipy import special

from coaxind import Conductor, Core, Model, Section

MU0 = 4e-7 * np.pi
COPPER = 1 / 5.8e7
SPHERE_RADIUS, LOOP_RADIUS = 0.02, 0.04
SPHERE_DECAY = MU0 * SPHERE_RADIUS**2 / (COPPER * np.pi**2)


def half_circle(radius, sides):
    """The polygon that sweeps the volume of the sphere."""
    angle = np.linspace(0, np.pi, sides + 1)
    return (
        radius * np.cos(angle[1] / 2) ** (-2 / 3) * np.column_stack([np.sin(angle), np.cos(angle)])
    )


def sphere(sides=180):
    outline = half_circle(SPHERE_RADIUS, sides)
    return Conductor("Sphere", Section.polygon(outline), resistivity=COPPER, solid=True)


def loop(resistance=0.0):
    return Conductor("Loop", Section.circle(LOOP_RADIUS, 0, 1e-4), resistance=resistance)


def sphere_in_loop():
    return Model([loop(), sphere()])


def sphere_impedance_change(frequencies):
    """The series in Legendre and Bessel functions for a sphere in the middle of a thin loop."""
    omega = 2 * np.pi * np.asarray(frequencies, dtype=float)
    x, n = np.sqrt(1j * omega * MU0 / COPPER) * SPHERE_RADIUS, np.arange(1, 30, 2)[:, None]
    reach = (SPHERE_RADIUS / LOOP_RADIUS) ** (2 * n + 1)
    weight = special.lpmv(1, n, 0) ** 2 / (n * (n + 1)) * reach
    terms = weight * special.ive(n + 1.5, x) / special.ive(n - 0.5, x)
    return -1j * omega * MU0 * np.pi * LOOP_RADIUS * terms.sum(axis=0)


def tube_screening(inner, outer, skin):
    """H inside over H outside, for an endless tube in an axial field."""
    a, b = (1 + 1j) / skin * inner, (1 + 1j) / skin * outer
    return 2 / (a**2 * (special.iv(0, b) * special.kv(2, a) - special.kv(0, b) * special.iv(2, a)))


def wire_impedance(radius, skin):
    """The internal impedance of a straight round wire over its resistance at 0 Hz."""
    x = (1 + 1j) / skin * radius
    return x / 2 * special.ive(0, x) / special.ive(1, x)


def frequency_for(skin, resistivity=COPPER):
    return resistivity / (np.pi * MU0 * skin**2)


def team_28(gap):
    inner = Conductor("Inner", Section.rectangle(0.027, 0.055, -0.052, 0), 960, resistance=0)
    outer = Conductor("Outer", Section.rectangle(0.080, 0.095, -0.052, 0), -576, resistance=0)
    disc = Section.rectangle(0, 0.065, gap, gap + 0.003)
    return Model([inner, outer, Conductor("Disc", disc, resistivity=1 / 3.4e7, solid=True)])


def round_turns(layers, turns, inner, pitch=0.9e-3, radius=0.4e-3):
    """A coil of solid copper wire, about z = 0."""
    heights = pitch * (np.arange(turns) - (turns - 1) / 2)
    wires = [Section.circle(inner + pitch * n, z, radius) for n in range(layers) for z in heights]
    return Conductor("Coil", wires, [1] * len(wires), 1.7e-8, solid=True)


def known_cases():
    """{name: (model, port, frequencies, Z, losses, forces)} for 1 A peak.

    The figures are NGSolve's at orders 7 to 10 with the air meshed, good to 1e-7.
    """
    flat = Conductor("Coil", Section.rectangle(0.02, 0.045, -0.012, 0), 30, 1.7e-8)
    disc = Conductor("Disc", Section.rectangle(0, 0.05, 0.003, 0.009), 1, 2.8e-8, solid=True)
    tubes = [Section.circle(0.035, 0.011 * n - 0.0275, 0.004, 0.003) for n in range(6)]
    tube = Conductor("Coil", tubes, 6, 1.7e-8, solid=True)
    hot = Conductor("Billet", Section.rectangle(0, 0.025, -0.03, 0.05), 1, 1.2e-6, solid=True)
    ideal = Conductor("Coil", Section.rectangle(0.025, 0.03, -0.03, 0.03), 40, 0)
    steel = Core("Billet", Section.rectangle(0, 0.02, -0.04, 0.04), 100, 2e-7)
    cases = {
        "disc": (
            [flat, disc],
            [50, 1e3, 1e4, 1e5, 1e6],
            [
                0.0136571752 + 0.0150615171j,
                0.0298109172 + 0.201891495j,
                0.0798978009 + 1.8649841j,
                0.237295728 + 18.1528094j,
                0.735549865 + 179.953264j,
            ],
            {"Disc": [0.0016213978, 0.0096982688, 0.034741711, 0.11344067, 0.36256774]},
            {"Disc": [0.00017375431, 0.00056871362, 0.00063843363, 0.00066070316, 0.00066775201]},
        ),
        "heater": (
            [tube, hot],
            [1e3, 3e4],
            [0.0027230505 + 0.00906252944j, 0.0251150452 + 0.160188235j],
            {"Billet": [0.00069433952, 0.010325077]},
            {"Billet": [2.6069177e-07, 6.2834239e-07]},
        ),
        "steel billet": (
            [ideal, steel],
            [50, 1e4],
            [0.00798778853 + 0.0565894644j, 1.4822938 + 3.68205521j],
            {},
            {},
        ),
        "60 turns": (
            [round_turns(1, 60, 0.02)],
            [1e5, 1e6],
            [0.679147896 + 48.4311142j, 2.89539378 + 478.398528j],
            {},
            {},
        ),
        "4 × 25 turns": (
            [round_turns(4, 25, 0.012)],
            [1e4, 1e5],
            [0.465900955 + 11.2120574j, 5.72084538 + 104.401353j],
            {},
            {},
        ),
    }
    return {
        name: (Model(bodies), "Coil", hertz, np.array(z), losses, forces)
        for name, (bodies, hertz, z, losses, forces) in cases.items()
    }
