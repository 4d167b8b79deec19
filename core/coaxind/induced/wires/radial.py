"""Polynomials along the radius ρ of a wire, from 0 at its centre to 1 at its surface."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from ...constants import Array
from ...geometry.rules import gauss

IN_THE_BORE = 4
"""Functions for the flux in a tube's bore. One is exact for a straight tube, and each other gains
the square of the bore's radius over the ring's."""


@dataclass(frozen=True)
class Radial:
    """For each harmonic up to `highest`: the functions in the bore, then `degree` + 1 in the metal.

    Only the last is not zero at the surface, where it is 1. `bore` is in units of the radius.
    """

    bore: float
    highest: int
    degree: int

    @property
    def hollow(self) -> int:
        """How many functions lie in the bore alone."""
        return IN_THE_BORE if self.bore else 0

    @property
    def one(self) -> Array:
        """The function 1, in the metal's functions of harmonic 0."""
        values = np.zeros(self.degree + 1)
        values[[0, -1] if self.bore else -1] = 1
        return values

    def rule(self) -> tuple[Array, Array]:
        """Gauss points and weights that are exact for the products, apart from their 1/r."""
        spans = [(self.bore, 1.0, (1 if self.bore else 2) * self.degree)]
        if self.bore:
            spans.insert(0, (0.0, self.bore, 2 * IN_THE_BORE))
        points, weights = [], []
        for start, end, degree in spans:
            nodes, shares = gauss(degree + self.highest + 6)
            points.append(start + (end - start) * (nodes + 1) / 2)
            weights.append((end - start) * shares)
        return np.concatenate(points), np.concatenate(weights)

    def at(self, rho: Array) -> tuple[Array, Array]:
        """Values and slopes at ρ > 0, each (points, harmonics, functions)."""
        if not self.bore:
            return _disc(rho, self.highest, self.degree)
        values, slopes = np.zeros((2, len(rho), self.highest + 1, IN_THE_BORE + self.degree + 1))
        empty, wall = rho < self.bore, 1 - self.bore
        inner, steep = _disc(rho[empty] / self.bore, self.highest, IN_THE_BORE)
        values[empty, :, : IN_THE_BORE + 1] = inner
        slopes[empty, :, : IN_THE_BORE + 1] = steep / self.bore
        unit, x = np.eye(self.degree + 1), 2 * (rho[~empty] - self.bore) / wall - 1
        ends = (unit[0] - unit[1]) / 2, (unit[0] + unit[1]) / 2
        series = np.column_stack([ends[0], unit[:, 2:] - unit[:, :-2], ends[1]])
        powers = legendre.legvander(x, self.degree)[:, None]
        values[~empty, :, IN_THE_BORE:] = powers @ series
        slopes[~empty, :, IN_THE_BORE:] = powers[..., :-1] @ legendre.legder(series) * 2 / wall
        return values, slopes


def _disc(rho: Array, highest: int, degree: int) -> tuple[Array, Array]:
    """Differences of Zernike's polynomials, which vanish at ρ = 1; and then ρᵐ."""
    rho, m, k = rho[:, None, None], np.arange(highest + 1)[:, None], np.arange(degree + 1)
    x = 2 * rho**2 - 1
    values = rho**m * special.eval_jacobi(k, 0, m, x)
    lower = special.eval_jacobi(np.maximum(k - 1, 0), 1, m + 1, x) * (k > 0)
    slopes = m * values / rho + 2 * (k + m + 1) * rho ** (m + 1) * lower
    first, second = (np.concatenate([np.diff(f), f[..., :1]], -1) for f in (values, slopes))
    return first, second
