"""The weak method at its shortest, for the tiles of a large matrix of small bodies.

It keeps the first term of the series in `weak`, and takes Q as straight. No bound is worked out for
a pair. Young's inequality parts each term that is left out into one share for each body,

    |⟨(δ′ − δ)ⁿ⟩| ≤ eₙ + eₙ′,    eₙ = Σₖ C(n − 1, k − 1) |⟨δᵏ⟩|^(n/k),

so each has a *clearance*: a distance past which its share is within half of what is allowed.
"""

from __future__ import annotations

import math

import numpy as np

from ..constants import Array
from ..geometry.runs import batches
from ..kernels.filament import mutual_from_squares
from .weak import Outlines

LADDER = 2.2 * 1.07 ** np.arange(40)  # the clearances that are tried, over the body's reach
BODIES_AT_ONCE = 2000
MOST_MISSED = 0.2  # the part of a tile past which a longer series is quicker for all of it
SERIES_SHARE = 0.05  # of the error, at which the circles' formula is cut


class Quadrupoles:
    """outlines: with many terms. allowed: the relative error, rounding aside.

    `serve_most` tells whether nearly all bodies have a clearance.
    """

    def __init__(self, outlines: Outlines, allowed: float, precision: type) -> None:
        self.r, self.z, self.cut = outlines.r, outlines.z, SERIES_SHARE * allowed
        parts = map(outlines.of, batches(np.arange(len(self.r)), BODIES_AT_ONCE))
        clear = np.concatenate([clearances(x, (1 - SERIES_SHARE) * allowed / 2) for x in parts])
        self.serve_most = 2 * np.isinf(clear).mean() < MOST_MISSED
        twice = 2 * outlines.moments[0]
        columns = twice.real, 2 * twice.imag, outlines.inverse, outlines.root, clear**2
        self.table: Array = np.array(columns, precision)

    def mutual(self, i: Array, j: Array) -> tuple[Array, Array] | None:
        """M [H] of each of the bodies `i` with each of `j`, and the flat positions that miss.

        None if too many would.
        """
        first, second = self.table[:, i, None], self.table[:, None, j]
        if np.isinf(first[4]).mean() + np.isinf(second[4]).mean() > MOST_MISSED:
            return None
        # Places are subtracted in double precision, so that small bodies keep their digits.
        dr, dz, square, work = np.empty((4, len(i), len(j)), self.table.dtype)
        np.subtract(self.r[i, None], self.r[j], out=dr, casting="same_kind")
        np.subtract(self.z[i, None], self.z[j], out=dz, casting="same_kind")
        moment = dr * dz
        dr *= dr
        dz *= dz
        np.add(dr, dz, out=square)
        missed = np.flatnonzero(square < np.maximum(first[4], second[4], out=work))
        if len(missed) > MOST_MISSED * square.size:
            return None
        # D² exp(−Re ⟨(δ′ − δ)²⟩/w²), to the first order
        moment *= np.add(first[1], second[1], out=work)
        dr -= dz
        dr *= np.add(first[0], second[0], out=work)
        moment += dr
        square.ravel()[missed], moment.ravel()[missed] = square.max() or 1, 0
        moment /= square
        square -= moment
        square *= first[2]
        square *= second[2]
        values = mutual_from_squares(1.0, square, self.cut)
        values *= first[3]
        values *= second[3]
        return values, missed


def clearances(outlines: Outlines, allowed: float) -> Array:
    """The distance [m] past which each body adds less than `allowed` to the relative error."""
    terms, reach = len(outlines.moments) + 1, outlines.reach
    shares = np.zeros((terms + 1, len(reach)))  # eₙ/n, in units of the reach
    for k, moment in enumerate(outlines.moments, 2):
        size = np.abs(moment) * math.factorial(k) / reach**k
        if k == 2:
            shares[4] = 0.6 * size**2  # what the first order leaves of the exponential
        root = size ** (1 / k)
        for n in range(k, terms + 1):
            if n > 2 and n != k + 1:  # the other body's first moment is 0
                shares[n] += math.comb(n - 1, k - 1) / n * size
            size *= root
    # Later terms are at most 2ⁿ⁻¹⟨|δ|ⁿ⟩/n.
    shares[0] = (2 * outlines.tail / reach) ** (terms + 1) / (2 * terms + 2)
    powers = LADDER[:, None] ** -np.arange(terms + 1.0)
    powers[:, 0] = LADDER ** -(terms + 1.0) / (1 - 2 / LADDER)
    # That is an error in ln D. M/(μ0√(ab)) is at least this level, which falls slower than it.
    level = np.maximum(np.log(4 * outlines.r / reach) - 2 - np.log(LADDER)[:, None], 1 / 3)
    steps = (powers @ shares > (allowed - outlines.straight) * level).sum(axis=0)
    return np.append(LADDER, np.inf)[steps] * reach
