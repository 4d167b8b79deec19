"""The closed loops that give a network the skin and proximity loss of its stranded windings."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..constants import Array
from ..parts.axes import by_axis, has_placements
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from ..parts.placement import Z_AXIS
from ..wound.coaxial_sources import CoaxialSources
from ..wound.curves import circles
from ..wound.strands import eddy_loops
from .patterns import Patterns

_ANGLES = 48  # points around a turn, at which the field of windings on other axes is sampled


class StrandLoops(NamedTuple):
    """k closed loops that have no field outside their strands.

    owner: (k,), the conductor that each one heats. mutual [H]: (k, n), with each pattern.
    inductance [H]: (k, k), diagonal. resistance [Ω]: (k,).
    """

    owner: Array
    mutual: Array
    inductance: Array
    resistance: Array


def strand_loops(model: Parts, patterns: Patterns, highest: float) -> StrandLoops:
    """The loops for the n `patterns` of `model`, at frequencies up to `highest` [Hz]."""
    owner: list[int] = []
    mutual, times = np.empty((0, len(patterns))), np.empty(0)
    stranded = [(n, each) for n, each in enumerate(model.conductors) if each.strand_diameter]
    if stranded and highest > 0:
        currents = patterns.currents()
        for index, winding in stranded:
            field_at = partial(_coaxial_field, patterns)
            if has_placements(model):
                field_at = partial(_placed_field, model, currents, winding)
            linked, decay_times = eddy_loops(winding, currents[index], field_at, highest)
            owner += [index] * len(decay_times)
            mutual, times = np.vstack([mutual, linked]), np.append(times, decay_times)
    # A shorted loop may have any number of turns. These give it L = max M, so that it scales well.
    scale = np.abs(mutual).max(axis=1, initial=0.0)
    return StrandLoops(
        np.array(owner, int), mutual * scale[:, None], np.diag(scale**2), scale**2 / times
    )


def _coaxial_field(patterns: Patterns, r: Array, z: Array) -> Array:
    found = patterns.field(r, z)
    return np.stack([found.br, found.bz], axis=1)


def _placed_field(model: Parts, currents: Array, winding: Conductor, r: Array, z: Array) -> Array:
    """Windings on several axes are in air, so their currents alone give the field."""
    own = winding.placement or Z_AXIS
    points, steps = circles(r, z, np.ones(len(r)), _ANGLES)
    points, along = own.to_model(points), steps @ own.rotation.T
    along = (along / np.linalg.norm(along, axis=1, keepdims=True))[:, None]
    total = np.zeros((currents.shape[1], 3, _ANGLES, len(r)))
    for axis, members in by_axis(model.conductors):
        sources = CoaxialSources([model.conductors[n] for n in members], axis)
        b = sources.unit_fields(axis.to_own(points), 1e-4)[1] @ axis.rotation.T
        # A field along a strand causes half the loss of one across it.
        b -= (1 - math.sqrt(0.5)) * along * np.sum(b * along, axis=2, keepdims=True)
        total += np.einsum("pasx,sn->nxap", b.reshape(len(r), _ANGLES, -1, 3), currents[members])
    return total.reshape(len(total), -1, len(r)) / np.sqrt(_ANGLES)
