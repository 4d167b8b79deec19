"""Devices with cores, and their values from NGSolve at order 9 with the air meshed (1e-6)."""

import numpy as np

import coaxind as ci

MU0 = 4e-7 * np.pi
YOKE = [(0, 0), (20, 0), (20, 40), (6.5, 40), (6.5, 35), (17, 35), (17, 5), (6, 5)]
YOKE += [(6, 15), (0, 15)]  # millimetres


def box(*millimetres):
    return ci.Section.rectangle(*np.array(millimetres) / 1e3)


def polygon(points, holes=()):
    return ci.Section.polygon(np.array(points) / 1e3, [np.array(hole) / 1e3 for hole in holes])


def ball(radius, bore=0.0, sides=720):
    """A sphere or a spherical shell about the origin, as a polygon of the same area."""
    angle = np.linspace(0, np.pi, sides + 1)
    unit = np.sqrt(angle[1] / np.sin(angle[1])) * np.column_stack([np.sin(angle), np.cos(angle)])
    unit[[0, -1], 0] = 0
    return ci.Section.polygon(
        np.vstack([radius * unit, bore * unit[::-1][: len(unit) * (bore > 0)]])
    )


def froehlich_steel():
    """B = μ0·H + 1.8 T · H/(700 A/m + H), tabled finely enough to be good to 1e-5."""
    h = np.logspace(0, 7, 141)
    return ci.BHCurve(h, MU0 * h + 1.8 * h / (700 + h))


def rod(permeability=800):
    coil = ci.Conductor("Coil", box(5.5, 7, -15, 15), 60)
    return ci.Model([coil, ci.Core("Rod", box(0, 5, -50, 50), permeability)])


def slug():
    coil = ci.Conductor("Coil", box(6, 10, 0, 20), 60)
    return ci.Model([coil, ci.Core("Slug", box(0, 5, 0, 22), 1000)])


def charging_pair():
    coils = ("Tx", box(10, 21.5, 0.2, 1.3), 10), ("Rx", box(9, 18, 6.3, 6.8), 15)
    plates = ("Base", box(0, 25, -2.5, 0), 2000), ("Lid", box(0, 20, 7, 7.6), 800)
    return ci.Model([*(ci.Conductor(*c) for c in coils), *(ci.Core(*p) for p in plates)])


def pot_windings():
    return [
        ci.Conductor("Inner", box(6.2, 7.9, -5, 5), 20),
        ci.Conductor("Outer", box(8.4, 10.1, -5, 5), 20),
    ]


def gapped_pot():
    half = [(12.8, 8), (2.7, 8), (2.7, 0.1), (5.7, 0.1), (5.7, 5.6), (10.8, 5.6)]
    outline = half + [(r, -z) for r, z in half[::-1]]
    return ci.Model([*pot_windings(), ci.Core("Pot", polygon(outline), 2000)])


def closed_pot():
    window = [(5.7, -5.6), (10.8, -5.6), (10.8, 5.6), (5.7, 5.6)]
    section = polygon([(2.7, -8), (12.8, -8), (12.8, 8), (2.7, 8)], [window])
    return ci.Model([*pot_windings(), ci.Core("Pot", section, 1e5)])


def plunger(permeability=1000):
    return ci.Model(
        [
            ci.Conductor("Coil", box(8, 16, 6, 34), 500),
            ci.Core("Yoke", polygon(YOKE), permeability),
            ci.Core("Plunger", box(0, 6, 17, 50), permeability),
        ]
    )


def speaker():
    cup = polygon([(0, 0), (17, 0), (17, 14), (14, 14), (14, 4), (0, 4)])
    return ci.Model(
        [
            ci.Conductor("Coil", box(12.9, 13.6, 10, 15), 50),
            ci.Core("Cup", cup, 1000),
            ci.Core("Magnet", box(0, 12, 4, 10), 1.05, remanence=1.2),
            ci.Core("Plate", box(0, 12.5, 10, 14), 1000),
        ]
    )


def sphere_in_loop():
    loop = ci.Conductor("Loop", box(14.5, 15.5, 4.5, 5.5))
    return ci.Model([loop, ci.Core("Sphere", ball(0.01), 100)])


MATRICES = {
    rod: [[3.29260822e-4]],
    slug: [[1.03689247e-4]],
    sphere_in_loop: [[8.15810013e-8]],
    charging_pair: [[7.57592058e-6, 7.14171205e-6], [7.14171205e-6, 1.60483307e-5]],
    gapped_pot: [[2.14440822e-4, 2.14999711e-4], [2.14999711e-4, 2.19417586e-4]],
    closed_pot: [[0.142648023, 0.142646683], [0.142646683, 0.142649206]],
    plunger: [[0.0258698698]],
    speaker: [[2.12965683e-4]],
}
LEAKAGES = {gapped_pot: 3.858986e-6, closed_pot: 3.86210072e-6}
PLUNGER_FORCE = -3.766323
SPEAKER_FLUX, SPEAKER_FORCE_PER_AMPERE = 0.0103041219, -2.86646518
# The plunger of Fröhlich's steel: amperes, and the flux linkage and the force on the plunger.
SATURATING_PLUNGER = {
    1: (0.0262214506, -3.87216549),
    5: (0.10573756, -63.4399154),
    20: (0.169988696, -132.884065),
}


def random_device(seed):
    """One or two star-shaped cores, perhaps with a hole or on the axis, and two windings."""
    rng = np.random.default_rng(seed)
    scale, bodies, z = 10 ** rng.uniform(-3, 0), [], 0.0
    for name in ["A", "B"][: rng.integers(1, 3)]:
        count = rng.integers(5, 9)
        angles = (np.arange(count) + rng.uniform(0, 0.5, count)) * 2 * np.pi / count
        x = rng.uniform(0.4, 1, count) * np.exp(1j * angles)
        holes = [0.2 * np.exp(2j * np.pi * np.arange(3) / 3)] * (rng.random() < 0.3)
        shift = 1j * (z - x.imag.min()) + (0 if rng.random() < 0.4 and not holes else 1.3)
        rings = [np.column_stack([(p + shift).real, (p + shift).imag]) * scale for p in (x, *holes)]
        section = ci.Section.polygon(
            rings[0] + [3 * scale, 0], [r + [3 * scale, 0] for r in rings[1:]]
        )
        clipped = section.to_shapely().intersection(_right_of(3 * scale, 9 * scale))
        part = max(getattr(clipped, "geoms", [clipped]), key=lambda each: each.area)
        outlines = [np.array(r.coords) - [3 * scale, 0] for r in (part.exterior, *part.interiors)]
        section = ci.Section.polygon(outlines[0], outlines[1:])
        bodies.append(ci.Core(name, section, 10 ** rng.uniform(0.1, 5)))
        z = section.bounds[3] / scale + 10 ** rng.uniform(-2, -0.5)
    r = max(core.sections[0].bounds[1] for core in bodies) / scale + 10 ** rng.uniform(-2, -0.5)
    beside = ci.Section.rectangle(*scale * np.array([r, r + 0.3, 0.2, rng.uniform(0.4, 2)]))
    above = ci.Section.circle(scale * rng.uniform(0.5, 2), scale * (max(z, 2) + 0.2), 0.1 * scale)
    return ci.Model([ci.Conductor("Beside", beside, 30), ci.Conductor("Above", above, 3), *bodies])


def _right_of(r, size):
    return ci.Section.rectangle(r, r + size, -size, size).to_shapely()
