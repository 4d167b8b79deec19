"""The steady field of a model that has cores."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..constants import MU0, Array, Progress
from ..errors import CoaxindError
from ..field.at_points import Field, checked_points
from ..induced.magnetic import measures
from ..induced.magnetic.settled import CANCELLED, Pair, settled
from ..output.notes import warn
from ..parts.currents import Currents
from ..parts.parts import Parts
from .core_checks import checked_inputs, warn_of_saturation

MOST_PROBES = 30
"""Up to this many points each draw the mesh toward them. More are taken as a map."""
MOST_POINTS = 2_000_000


def field(
    model: Parts,
    currents: Currents,
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float,
    *,
    progress: Progress | None = None,
    picture: bool = False,
) -> Field:
    """See `Model.field`. picture: a few points beside corners may miss with no warning."""
    model, amperes, tolerance = checked_inputs(model, currents, tolerance)
    points = checked_points(r, z)
    flat = points.ravel()
    if len(flat) > MOST_POINTS:
        raise CoaxindError(
            f"With cores the field is given at up to {MOST_POINTS:,} points at a time, not "
            f"{len(flat):,}. Ask for fewer."
        )
    few = len(flat) <= MOST_PROBES
    sample = flat if few else np.random.default_rng(0).choice(flat, min(len(flat), 200), False)

    def at(pair: Pair, where: Array) -> measures.Measured:
        """A field under a hundredth of that on the cores' surfaces is judged against that."""
        area = sum(
            2 * np.pi * np.abs(room.series[:, 0].real * room.series[:, 1]).sum()
            for room in pair[0].medium.rooms.values()
        )
        return measures.field(
            pair, where, CANCELLED * np.sqrt(pair[0].surface_pull() * 2 * MU0 / area)
        )

    def measure(pairs: Sequence[Pair]) -> measures.Measured:
        values, change, scale = at(pairs[0], sample)
        if not few:  # some points of any map lie beside a corner, where no order would do
            missed = np.nan_to_num(change / scale.clip(1e-300)).max(axis=0)
            change[:, missed > np.quantile(missed, 0.8 if picture else 0.95)] = 0
        return values, change, scale

    found = settled(
        model, [amperes], tolerance, measure, probes=flat if few else (), progress=progress
    )
    values, missed = found.values, found.relative_error.max(axis=0)
    if not few:
        values, change, scale = at(found.pairs[0], flat)
        missed = (change / scale.clip(1e-300)).max(axis=0) + found.pairs[0][0].medium.roughness
    if (missed > tolerance).any() and not picture:
        worst = flat[np.nanargmax(missed)]
        warn(
            f"The field misses the tolerance {tolerance:g} at {np.sum(missed > tolerance):,} of "
            f"{len(flat):,} points, by up to {np.nanmax(missed):.1g} at r = {worst.real:g}, z = "
            f"{worst.imag:g} m. B is infinite at a core's corners. Elsewhere, ask for at most "
            f"{MOST_PROBES} points at a time, and the mesh is refined about each."
        )
    warn_of_saturation(model, found)
    return Field(*values.reshape(3, *points.shape))
