"""One winding in the field of coaxial others: ∮ A·dl for M, and ∮ dl × B for force and torque.

The winding is a bundle of filaments at Gauss points of its section, and the others' field is the
engine's, which is exact at any distance. The rules are refined until two in a row agree.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import TIGHTEST_TOLERANCE
from ..constants import Array
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS
from .coaxial_sources import CoaxialSources
from .curves import curves_of
from .filament_rule import along_wire, around_turns, breadth, outer_radius
from .section_rule import Effort

CANCELLED = 1e-3
"""M and the force pass through zero as a coil moves aside. Where their parts cancel to less than
this of their summed sizes, the tolerance is relative to that part of the sum."""
MOST_POINTS = 400_000
MOST_LEVELS = 8
_VALUES_AT_ONCE = 300_000

MUTUAL, FORCE, TORQUE, HOOP = slice(0, 1), slice(1, 4), slice(4, 7), slice(7, 8)


@dataclass(frozen=True)
class Linkage:
    """For one ampere in the winding and in each source, in the model's frame.

    values: (sources, 8), whose columns are MUTUAL [H], FORCE [N], TORQUE [N·m] about the winding's
        centre, and HOOP [N], the outward force summed around it.
    errors, scales: (sources, 4), for those four; a tolerance is relative to the scale.
    overlaps: whether the winding runs through each source.
    """

    values: Array
    errors: Array
    scales: Array
    overlaps: Array


def linkage(
    winding: Conductor,
    sources: CoaxialSources,
    tolerance: float,
    check_in: Callable[[], None],
    *,
    forces: bool = False,
    as_turns: bool = False,
) -> Linkage:
    """M to `tolerance`, and the `forces` if asked. A helix follows its wire, or is `as_turns`."""
    rotation, shift = sources.frame_of(winding.placement or Z_AXIS)

    path = None if as_turns else winding.path
    rule, gap = along_wire(winding, path, sources) if path else around_turns(winding, sources)
    close = gap < max(breadth(winding) / 2, outer_radius(winding) / 50)
    centre, axis = sources.axis.to_own(winding.centre), rotation[2]
    of_field = max(tolerance * CANCELLED / 4, TIGHTEST_TOLERANCE)
    groups = (MUTUAL, FORCE, TORQUE, HOOP) if forces else (MUTUAL,)
    before = earlier = np.array(np.inf)
    for level in range(MOST_LEVELS):
        effort = Effort(max(-math.log10(tolerance), 3), gap, level)
        points, steps = rule(effort)
        points, steps = points @ rotation + shift, steps @ rotation
        values, sizes = np.zeros((len(sources), 8)), np.zeros((len(sources), 4))
        block = max(1, _VALUES_AT_ONCE // len(sources))
        for top in range(0, len(points), block):
            check_in()
            at, dl = points[top : top + block], steps[top : top + block]
            potential, b = sources.unit_fields(at, of_field)
            values[:, 0] += np.einsum("psx,px->s", potential, dl)
            sizes[:, 0] += np.linalg.norm(dl, axis=1) @ np.linalg.norm(potential, axis=2)
            if forces:
                _add_forces(values, sizes, at - centre, axis, dl, b)
        change = np.column_stack([_norm((values - before)[:, group]) for group in groups])
        sizes, before = sizes[:, : len(groups)], values
        scales = np.column_stack([_norm(values[:, group]) for group in groups])
        scales = np.maximum(scales, max(CANCELLED, 4 * of_field / tolerance) * sizes)
        # Two rules can agree by chance. Far from a source the rate of convergence bounds what that
        # hides. Close to one the rate is not known, so a third rule must agree too.
        hidden = (
            np.maximum(2 * change, earlier / 2) if close else math.exp(-effort.decay) * scales / 4
        )
        errors = np.maximum(change, hidden) + of_field * sizes
        earlier = change
        if (errors <= tolerance * scales).all() or (level > 1 and len(points) > MOST_POINTS / 3):
            break
    if path:
        # The filaments fill the section in the half-plane, which the pitch tilts from the true one.
        side = max(path.sides)
        tilt = curves_of(path)[0].steepness * (side / (gap + side)) ** 2 / 8
        errors = errors + tilt * sizes
    for vector in (FORCE, TORQUE):
        values[:, vector] = values[:, vector] @ sources.axis.rotation.T
    overlaps = (
        sources.holding(points) if gap < outer_radius(winding) / 4 else np.zeros(len(sources), bool)
    )
    return Linkage(values, errors, scales, overlaps)


def _norm(rows: Array) -> Array:
    return np.linalg.norm(rows, axis=-1)


def _add_forces(values: Array, sizes: Array, arm: Array, axis: Array, dl: Array, b: Array) -> None:
    force = np.cross(dl[:, None], np.nan_to_num(b))  # B is NaN only on the very edge of a sheet
    outward = arm - np.outer(arm @ axis, axis)
    values[:, FORCE] += force.sum(axis=0)
    values[:, TORQUE] += np.cross(arm[:, None], force).sum(axis=0)
    values[:, 7] += np.einsum("psx,px->s", force, outward / _norm(outward)[:, None])
    size = _norm(force)
    sizes[:, 1:] += np.column_stack([size.sum(axis=0), _norm(arm) @ size, size.sum(axis=0)])
