"""How large the rings of a solid section may be, from place to place.

Every size here is the one at density 1. Refinement divides them all alike, so that the error
falls as the square of the density.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ..constants import Array

ALONG = 0.7
"""A ring's length along the surface, as a part of the distance over which the field changes."""


@dataclass(frozen=True)
class Spacing:
    """What one section's rings must resolve.

    skin, deepest: the skin depths [m] at the highest and the lowest frequency; may be infinite.
    features: rows (r, z, size) of places near which the field changes over about that size.
    """

    density: float
    skin: float
    deepest: float
    features: Array

    def along(self, points: Array, more: Array) -> Array:
        """The size along the surface at `points`, given `more` features."""
        features = np.vstack([self.features, more])
        return ALONG * np.min(cdist(points, features[:, :2]) + features[:, 2], 1, initial=math.inf)

    def across(self, depth: Array) -> Array:
        """The size normal to the surface, `depth` below it."""
        return (self.skin / 2 + depth) * (1 + (depth / (4 * self.deepest)) ** 2)

    def edge(self, thickness: float) -> float:
        """The width of the peak of current at a corner. A thin wall's is wider than the skin."""
        return self.skin * max(1.0, self.skin / thickness)

    def nodes(
        self, length: float, size: Callable[[Array], Array], least: int = 1, odd: bool = False
    ) -> Array:
        """Points from 0 to `length` whose spacing follows `size`, a function of the position."""
        at = np.linspace(0, length, 17)
        sizes = size(at)
        for _ in range(40):
            coarse = np.diff(at) > 0.25 * np.minimum(sizes[1:], sizes[:-1])
            if not coarse.any():
                break
            at = np.sort(np.concatenate([at, (at[1:] + at[:-1])[coarse] / 2]))
            sizes = size(at)
        steps = np.diff(at) * 2 / (sizes[1:] + sizes[:-1])
        total = np.concatenate([[0], np.cumsum(steps)])
        # Whole at density 1, so that rounding cannot hide a direction from the refinement.
        rough = 2 * total[-1] if total[-1] < 0.5 else math.ceil(total[-1] - 1e-6) | odd
        count = max(least, math.ceil(rough * self.density - 1e-6))
        count += odd and count % 2 == 0
        if count == 1:
            return np.array([0, length])
        return np.interp(np.linspace(0, total[-1], count + 1), total, at)
