"""The Legendre forms of the mutual inductance and the force of two circles (Tsitsikyan, 2019).

For radii a and b at a distance z, with g = 1 + (z² + (a − b)²)/(2ab):

    M = μ0 √(ab) Q½(g),    dM/dz = μ0 z Q¹½(g) / √(ab (g² − 1))
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite_array
from ..constants import Array
from ..errors import CoaxindError
from ..kernels.legendre import legendre_half


def legendre_q(g: ArrayLike) -> Array:
    """Q½(g), the Legendre function of the second kind, for any g > 1."""
    return _both(g)[0]


def legendre_q1(g: ArrayLike) -> Array:
    """Q¹½(g) = √(g² − 1) dQ½/dg, which is negative, for any g > 1."""
    return _both(g)[1]


def _both(g: ArrayLike) -> Array:
    given = finite_array(g)
    if given is None or not (given > 1).all():
        raise CoaxindError(
            "g must be finite real numbers greater than 1. At g = 1 the two circles coincide, "
            "and Q is infinite."
        )
    return np.reshape(legendre_half(given.ravel()), (2, *given.shape))
