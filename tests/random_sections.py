"""Seeded sections of every kind."""

import numpy as np

import coaxind as ci

KINDS = ("star", "holed", "sliver", "rectangle", "sheet", "round")


def random_section(rng, kind, r, z, size):
    """A section of about `size` around (r, z), pushed outward to touch the axis if it crosses."""
    turn = np.exp(1j * rng.choice([0, np.pi / 2, rng.uniform(0, 7), rng.uniform(0, 7)]))
    if kind == "round":
        return ci.Section.circle(max(r, size), z, size, size * rng.choice([0, rng.uniform(0, 0.9)]))
    if kind in ("star", "holed"):
        corners = rng.integers(3 if kind == "star" else 5, 7)
        angles = (np.arange(corners) + rng.uniform(0, 0.45, corners)) * 2 * np.pi / corners
        outlines = [rng.uniform(0.3, 1, corners) * np.exp(1j * angles)]
        if kind == "holed":
            outlines.append(0.15 * np.exp(2j * np.pi * np.arange(3) / 3))
    elif kind == "sliver":
        outlines = [np.array([-1, 1, rng.uniform(-1.5, 1.5) + 1j * 10 ** rng.uniform(-2, -1)])]
    elif kind == "rectangle":
        outlines = [np.array([-1, 1, 1, -1]) + np.array([0, 0, 1j, 1j]) * 10 ** rng.uniform(-2, 0)]
    else:
        outlines = [np.array([-1, 1 + 0j])]
    outlines = [points * turn * size for points in outlines]
    shift = max(r, -outlines[0].real.min()) + (0.1 * size if kind == "sheet" else 0) + 1j * z
    rings = [np.column_stack([(p + shift).real, (p + shift).imag]) for p in outlines]
    return (
        ci.Section.sheet(*rings[0]) if kind == "sheet" else ci.Section.polygon(rings[0], rings[1:])
    )


def random_neighbours(seed, kinds=KINDS, count=2):
    """Sections that overlap, nearly touch or stand a few sizes apart, at any scale."""
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-5, 1)
    ring = scale * rng.choice([0, 1.5, 4, 15])
    sections = []
    for index in range(count):
        offset = index * scale * 10 ** rng.uniform(-0.5, 0.8) * np.exp(1j * rng.uniform(0, 7))
        size = scale * rng.choice([1, 1, 0.3])
        sections.append(
            random_section(rng, rng.choice(kinds), ring + offset.real, offset.imag, size)
        )
    return sections


def model_of(sections):
    return ci.Model(ci.Conductor(str(n), section) for n, section in enumerate(sections))


def crowd(count, ring, kinds=("rectangle", "round", "sliver", "sheet")):
    """Small sections that do not touch, in random order along a long strip from r = `ring` out."""
    rng = np.random.default_rng(count)
    places = rng.permutation(count)
    return [
        random_section(rng, rng.choice(kinds), ring + 0.02 + n % 4 * 0.04, n // 4 * 0.04, 0.008)
        for n in places.tolist()
    ]
