"""The magnetisation curve of a soft magnetic material."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import real_numbers
from ..constants import MU0, Array
from ..errors import CoaxindError

MOST_POINTS = 10_000
HIGHEST_POLARISATION = 3.5
"""B − μ0·H [T] that no material passes: iron-cobalt saturates at 2.45 T, cold holmium at 3.3."""
HIGHEST_PERMEABILITY = 1e7


@dataclass(frozen=True, init=False, repr=False)
class BHCurve:
    """A table of H and B, with no hysteresis, for a `Core` that saturates.

    Between the points H(B) is a monotone cubic (PCHIP). Past the last, B rises as μ0·H does.

    Args:
        h: field strength [A/m], shape (n,), rising. The point (0, 0) is added if it is missing.
        b: flux density [T] at each `h`, rising.

    Raises:
        CoaxindError: the table falls, or its numbers cannot be in A/m and tesla.

    >>> steel = BHCurve([100, 300, 1000, 10_000, 100_000], [0.5, 1.1, 1.45, 1.8, 2.2])
    >>> float(steel.field_strength(1.45)[0])
    1000.0
    """

    h: tuple[float, ...]
    b: tuple[float, ...]

    def __init__(self, h: ArrayLike, b: ArrayLike) -> None:
        strength, density = real_numbers(h, "The curve's H"), real_numbers(b, "The curve's B")
        if len(strength) != len(density) or len(strength) > MOST_POINTS:
            raise CoaxindError(
                f"The B-H curve has {len(strength):,} values of H and {len(density):,} of B. "
                f"Give one B for each H, and at most {MOST_POINTS:,}."
            )
        added = int(strength[0] > 0)
        strength, density = (np.r_[[0.0] * added, each] for each in (strength, density))
        _check_rising(strength, density, added)
        _check_units(strength[1:], density[1:])
        vars(self).update(h=tuple(strength.tolist()), b=tuple(density.tolist()))

    def __repr__(self) -> str:
        return f"<BHCurve of {len(self.h)} points, to {self.b[-1]:g} T>"

    def __reduce__(self) -> tuple[Any, ...]:
        return BHCurve, (self.h, self.b)

    def field_strength(self, b: ArrayLike) -> tuple[Array, Array]:
        """H [A/m] at flux densities `b` ≥ 0 [T], and its slope dH/dB."""
        inside = np.minimum(b, self.b[-1])
        beyond = np.asarray(b) - inside
        slope = np.where(beyond > 0, 1 / MU0, self._cubic(inside, 1))
        return self._cubic(inside) + beyond / MU0, slope

    def energy_density(self, b: ArrayLike) -> Array:
        """∫ H dB [J/m³] from 0 to flux densities `b` ≥ 0 [T]."""
        inside = np.minimum(b, self.b[-1])
        beyond = np.asarray(b) - inside
        return self._cubic.antiderivative()(inside) + beyond * (self.h[-1] + beyond / (2 * MU0))

    @cached_property
    def _cubic(self) -> Any:
        from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

        h, b = np.array(self.h), np.array(self.b)
        slopes = PchipInterpolator(b, h)(b, 1)
        # PCHIP may flatten an end to a slope of 0, which would be an infinite permeability.
        chords = np.diff(h) / np.diff(b)
        slopes[[0, -1]] = np.maximum(slopes[[0, -1]], chords[[0, -1]] / 2)
        return CubicHermiteSpline(b, h, slopes)


def _check_rising(h: Array, b: Array, added: int) -> None:
    if h[0] or b[0] or len(h) < 2:
        raise CoaxindError(
            f"The B-H curve starts at H = {h[0]:g}, B = {b[0]:g}. Give a soft material's curve "
            "upward from (0, 0); for a magnet, give its remanence and recoil permeability."
        )
    for name, values in (("H", h), ("B", b)):
        if len(falls := np.flatnonzero(np.diff(values) <= 0)):
            n = int(falls[0]) + 1
            raise CoaxindError(
                f"The B-H curve's {name} falls or stalls at point {n + 1 - added}: "
                f"{values[n]:g} after {values[n - 1]:g}. Both H and B must rise; correct or "
                "drop that point. For a table of polarisation J, give B = J + μ0·H."
            )


def _check_units(h: Array, b: Array) -> None:
    with np.errstate(over="ignore", divide="ignore"):
        polarisation, permeability = b - MU0 * h, b / (MU0 * h)
    if polarisation.max() > HIGHEST_POLARISATION:
        cause = (
            f"reaches {b[polarisation.argmax()]:g} T at {h[polarisation.argmax()]:g} A/m, past "
            "any material. B may be in mT, gauss or kG, or H and B may be swapped"
        )
    elif permeability.max() > HIGHEST_PERMEABILITY:
        cause = f"has μr = {permeability.max():.3g}, past any material. H may be in kA/m or oersted"
    elif permeability.min() < 0.999:
        cause = (
            f"has μr = {permeability.min():.3g} at H = {h[permeability.argmin()]:g}, less than "
            "that of air. It may hold the polarisation J in place of B = J + μ0·H"
        )
    else:
        return
    raise CoaxindError(f"The B-H curve {cause}. Give H in A/m first, then B in tesla.")
