"""Eddy-current problems whose answers are known in closed form."""

import json

import numpy as np
from scipy import special

from coaxind import Conductor, Core, Model, Section

MU0 = 4e-7 * np.pi
COPPER = 1 / 5.8e7
SPHERE_RADIUS, LOOP_RADIUS = 0.02, 0.04
SPHERE_DECAY = MU0 * SPHERE_RADIUS**2 / (COPPER * np.pi**2)


def sphere(sides=180):
    angle = np.linspace(0, np.pi, sides + 1)
    outline = SPHERE_RADIUS * np.column_stack([np.sin(angle), np.cos(angle)])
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


def reference_models(shared):
    """{name: (model, port, frequencies, Z, losses, forces)} of the shared cases of impedance."""
    found = {}
    for name, case in _cases(shared, "eddy").items():
        if case["kind"] == "impedance":
            model = Model(map(_conductor, case["bodies"]))
            z = np.array(case["Z"]) @ [1, 1j]
            results = case["loss"], case.get("force", {})
            found[name] = model, case["port"], case["frequencies"], z, *results
    for name, case in _cases(shared, "iron").items():
        if hertz := case.get("frequencies"):
            (metal, coil), known = case["bodies"], case["expected"]
            section, resistivity = Section.polygon(metal["outline"]), 1 / metal["conductivity"]
            core = Core(metal["name"], section, metal["mu_r"], resistivity)
            winding = Conductor("coil", Section.polygon(coil["outline"]), coil["turns"], 0)
            z = np.array([known[f"R@{f}"] + 1j * known[f"X@{f}"] for f in hertz])
            found[name] = Model([winding, core]), "coil", hertz, z, {core.name: z.real / 2}, {}
    return found


def _cases(shared, name):
    return json.loads((shared / "reference" / f"{name}.json").read_text())["cases"]


def _conductor(body):
    sections = [
        Section.circle(*each["circle"]) if "circle" in each else Section.polygon(**each)
        for each in body["sections"]
    ]
    turns = [body["turns"]] * len(sections)
    return Conductor(
        body["name"], sections, turns, body["resistivity"], body["solid"], closed=body["closed"]
    )
