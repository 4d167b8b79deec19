"""Neumann's integral and the Biot-Savart law on polygons, sharing nothing with the product."""

import numpy as np

MU0 = 4e-7 * np.pi


def helix_points(start, end, turns, per_turn, angle=0.0):
    """Corners of a polygon on the helix; negative turns run clockwise."""
    part = np.linspace(0, 1, round(abs(turns) * per_turn) + 1)
    r, z = (a + part * (b - a) for a, b in zip(start, end, strict=True))
    phase = angle + 2 * np.pi * turns * part
    return np.column_stack([r * np.cos(phase), r * np.sin(phase), z])


def line_points(*corners, pieces=1):
    """The corners, with each straight between them cut in so many pieces."""
    runs = [np.linspace(a, b, pieces + 1)[:-1] for a, b in zip(corners, corners[1:], strict=False)]
    return np.vstack([*runs, corners[-1]])


def _couplings(first, second):
    """∬ dl·dl′/D of each pair of sides: exact along the second, and by Gauss along the first."""
    steps, others = np.diff(first, axis=0), np.diff(second, axis=0)
    lengths, total = np.linalg.norm(others, axis=1), 0
    for node, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        reach = np.linalg.norm((first[:-1] + steps * (node + 1) / 2)[:, None] - second, axis=2)
        both = reach[:, 1:] + reach[:, :-1]
        total += weight / 2 * np.log((both + lengths) / np.maximum(both - lengths, 1e-300))
    return total * (steps @ others.T) / lengths


def mutual(first, second):
    return MU0 / (4 * np.pi) * _couplings(first, second).sum()


def own(points, radius):
    """L of a thin round wire: a straight one of its length, and what the bends change."""
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    straight = np.outer(np.append(0, np.cumsum(lengths)), [1, 0, 0])
    change = _couplings(points, points) - _couplings(straight, straight)
    whole = lengths.sum()
    rod = 2 * (whole * (np.log(2 * whole / radius) - 0.75) + 128 / (45 * np.pi) * radius)
    return MU0 / (4 * np.pi) * (rod + change.sum() - change.trace())


def extrapolated(value_of, per_turn):
    """The limit of a polygon's value, whose error falls as the square of its sides."""
    return (4 * value_of(2 * per_turn) - value_of(per_turn)) / 3


def loop_field(radius, centre, normal, points, count=2000):
    """B of one ampere in a circle."""
    normal = np.asarray(normal) / np.linalg.norm(normal)
    first = np.cross(normal, [0.3, 0.5, 0.7])
    first /= np.linalg.norm(first)
    second, angle = np.cross(normal, first), np.arange(count)[:, None] * 2 * np.pi / count
    wire = centre + radius * (first * np.cos(angle) + second * np.sin(angle))
    steps = radius * (second * np.cos(angle) - first * np.sin(angle)) * 2 * np.pi / count
    arms = np.asarray(points)[:, None] - wire
    cubes = np.linalg.norm(arms, axis=2, keepdims=True) ** 3
    return MU0 / (4 * np.pi) * np.sum(np.cross(steps, arms) / cubes, axis=1)
