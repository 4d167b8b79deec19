"""What the pitch and the leads add to the inductances of a wire's coaxial turns.

The turns are integrated over their sections, exactly. To that is added the difference between
two thin wires: one along the true path, and one along the turns. What this leaves out is the
section's effect on the difference, which the errors here cover.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..constants import MU0
from ..inductance.matrix import inductance
from ..kernels.filament import filament_mutual
from ..parts.conductor import Conductor
from ..parts.wire_path import WirePath
from .curves import curves_of
from .leg_integral import LEG_ERROR, along_legs, between_legs
from .straight_integral import with_straights

NEUMANN = MU0 / (4 * math.pi)
"""[H/m]: times ∬ dl·dl′/D, it gives an inductance."""


def no_check_in() -> None:
    """For work that nobody follows or stops."""


def pitch_correction(conductor: Conductor) -> tuple[float, float]:
    """L [H] of a helix with its leads less L of its coaxial turns, and a bound on the error.

    Both are 0 for any other conductor. The current is taken as uniform in the wire.
    """
    if conductor.path is None:
        return 0.0, 0.0
    turns = Conductor(conductor.name, conductor.sections, conductor.path.shares)
    of_turns = float(inductance([turns], 1e-5).matrix[0, 0])
    whole, error = own_inductance(conductor.path, of_turns)
    return whole - of_turns, error


def thin_inductance(path: WirePath, check_in: Callable[[], None] = no_check_in) -> float:
    """L [H] of the wire, whose section counts only by its mean distance from itself."""
    (legs, straights), distance = curves_of(path), mean_distance(path)
    return NEUMANN * (
        along_legs(legs, distance, check_in)
        + 2 * with_straights(legs, straights, distance)
        + with_straights(straights, straights, distance)
        # The two flat ends add twice the section's arithmetic mean distance: 1.16 of the geometric.
        + 2.32 * distance
    )


def own_inductance(
    path: WirePath, of_turns: float, check_in: Callable[[], None] = no_check_in
) -> tuple[float, float]:
    """L [H] of the wire, given that `of_turns`, and the error that the correction adds."""
    thin, distance = thin_inductance(path, check_in), mean_distance(path)
    r, shares = np.array(path.ring_centres)[:, 0], np.array(path.shares)
    alone = MU0 * float(np.sum(shares**2 * r * (np.log(8 * r / distance) - 2)))
    of_section = of_turns - alone - _thin_turns(path, path, check_in)
    # How the current enters the ends and rounds the corners is not known to within the wire's size.
    side = max(path.sides)
    corners = 2 * float(np.sum(np.minimum(curves_of(path)[1].lengths / side, 1)))
    error = NEUMANN * side * (0.2 + 0.5 * corners) + LEG_ERROR * thin
    return thin + of_section, error + abs(of_section) * _unlike_turns(path)


def coaxial_mutual(
    first: WirePath, second: WirePath, of_turns: float | None, check_in: Callable[[], None]
) -> tuple[float, float]:
    """M [H] of two wires about one axis, given that `of_turns`, and the error that is added.

    of_turns: None where the turns of the two overlap, as those of a two-start winding do.
    """
    (legs, straights), (other_legs, other_straights) = curves_of(first), curves_of(second)
    distance = min(mean_distance(first), mean_distance(second))
    thin = NEUMANN * (
        between_legs(legs, other_legs, distance, check_in)
        + with_straights(legs, other_straights, distance)
        + with_straights(other_legs, straights, distance)
        + with_straights(straights, other_straights, distance)
    )
    if of_turns is not None:
        of_section = of_turns - _thin_turns(first, second, check_in)
        return with_sections(first, second, thin, of_section, LEG_ERROR * abs(thin))
    # A round wire acts as its centre line but for its bend. A flat one's neighbours feel its shape.
    side, radius = max(*first.sides, *second.sides), min(legs.r.min(), other_legs.r.min())
    flat = 0.0 if first.wire_radius and second.wire_radius else 2 * NEUMANN * first.length
    aspect = side / min(*first.sides, *second.sides)
    return thin, abs(thin) * ((side / radius) ** 2 / 2 + LEG_ERROR) + flat * 0.1 * aspect


def with_sections(
    first: WirePath, second: WirePath, thin: float, of_section: float, error: float
) -> tuple[float, float]:
    """M [H] of two `thin` wires plus what the sections add to that of their turns; its error."""
    return thin + of_section, error + abs(of_section) * (
        _unlike_turns(first) + _unlike_turns(second)
    )


def mean_distance(path: WirePath) -> float:
    """The geometric mean distance [m] of the wire's section from itself."""
    if path.wire_radius and not path.bore:
        return path.wire_radius * math.exp(-0.25)
    return _mean_distance(path.wire_radius, path.bore, path.wire_size)


@lru_cache(64)
def _mean_distance(radius: float | None, bore: float, size: tuple[float, float] | None) -> float:
    """From a ring so wide that L = μ0 R (ln(8R/g) − 2) holds to seven digits."""
    wide = 1000 * max(size or [2 * (radius or 0)])
    ring = WirePath([(wide, 0), (wide, 0)], 1, radius, bore=bore, wire_size=size)
    own = inductance([Conductor("wire", ring.sections)], 1e-7).matrix[0, 0]
    return 8 * wide * math.exp(-2 - own / (MU0 * wide))


def _unlike_turns(path: WirePath) -> float:
    """The part by which the section's effect may differ between the wire and its turns."""
    return 2 * curves_of(path)[0].steepness + 0.5 / path.total_turns


def _thin_turns(first: WirePath, second: WirePath, check_in: Callable[[], None]) -> float:
    """Σ M [H] between the centre lines of the turns, but for each turn with itself."""
    (r, z), shares = np.array(first.ring_centres).T, np.array(first.shares)
    (other_r, other_z), other_shares = np.array(second.ring_centres).T, np.array(second.shares)
    total, rows = 0.0, max(1, 40_000 // len(other_r))
    for top in range(0, len(r), rows):
        check_in()
        some = np.arange(top, min(top + rows, len(r)))[:, None]
        # Within one wire the sum is symmetric, and its upper triangle is counted twice.
        others = np.arange(top if first is second else 0, len(other_r))
        counted = 2.0 * (others > some) if first is second else np.ones((1, 1))
        rise = np.where(counted, z[some] - other_z[others], r[some])
        mutual = filament_mutual(r[some], other_r[others], rise, 1e-10)
        total += float(shares[some[:, 0]] @ (counted * mutual) @ other_shares[others])
    return total
