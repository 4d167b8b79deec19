"""Round solid turns as plain numbers, and how finely each must be resolved."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...constants import MU0, Array

MOST_HARMONICS = 36
MOST_DEGREE = 64


@dataclass(frozen=True, eq=False)
class Turns:
    """centres: r + iz [m]. radii, bores [m]. conductivity [S/m]: any value where `ideal`.
    owners: the index of each turn's conductor. clearance [m]: from its surface to other bodies.
    """

    centres: Array
    radii: Array
    bores: Array
    conductivity: Array
    ideal: Array
    owners: Array
    clearance: Array

    def __len__(self) -> int:
        return len(self.centres)


@dataclass(frozen=True)
class Resolution:
    """harmonics: the highest around a wire. degree: of the polynomials along its radius.
    accuracy: a pair's harmonics are dropped where they have fallen to this part.
    """

    harmonics: int
    degree: int
    accuracy: float

    def coarser(self) -> Resolution:
        """Two harmonics fewer at least, since in a regular coil every other one may be idle."""
        harmonics = max(2, min(self.harmonics - 2, round(0.75 * self.harmonics)))
        degree = min(self.degree - 1, round(0.85 * self.degree))
        return Resolution(harmonics, degree, 4 * self.accuracy)


def resolution_for(turns: Turns, frequency: float, error: float) -> Resolution:
    """A guess at what keeps the relative error of `Resolution.coarser` under `error`."""
    digits = math.log(1 / error)
    skins = turns.radii * np.sqrt(math.pi * frequency * MU0 * turns.conductivity)
    gaps = np.minimum(_gaps_between(turns), 2 * turns.clearance) / turns.radii
    # Between two cylinders the harmonics fall as exp(−m·arccosh(d/2a)), and their losses as the
    # square of that. The field soaks into both, which widens the gap by about a skin depth.
    soaked = np.where(turns.ideal, 0.002, 1 / np.maximum(skins, 0.25))
    falling = np.arccosh(1 + gaps.clip(0) / 2 + soaked)
    falling = np.minimum(falling, np.arccosh(turns.centres.real / turns.radii))
    harmonics = max(2, math.ceil((digits - 1.5) / (2 * falling.min())))
    # Polynomials of degree n follow a skin of depth δ in a wall t to exp(−n²δ/t) in the loss.
    wall = np.where(turns.bores > 0, 1 - turns.bores / turns.radii, 0.5)
    steepness = wall * (np.where(turns.ideal, 0, skins) + (turns.bores > 0) * (harmonics / 2 + 1))
    degree = math.ceil(1 + math.sqrt(digits * steepness.max()))
    return Resolution(
        min(max(harmonics + 2, math.ceil(harmonics / 0.75)), MOST_HARMONICS),
        min(max(degree + 1, math.ceil(degree / 0.85)), MOST_DEGREE),
        min(1e-2, 0.05 * error**0.75),
    )


def _gaps_between(turns: Turns) -> Array:
    if len(turns) < 2:
        return np.full(len(turns), np.inf)
    points = np.column_stack([turns.centres.real, turns.centres.imag])
    distances, others = KDTree(points).query(points, range(2, min(len(turns), 8) + 1))
    return np.min(distances - turns.radii[others], axis=1) - turns.radii
