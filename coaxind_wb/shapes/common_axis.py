"""The axis that a set of bodies share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .axis import Axis
from .body import Body

_SAME = 1e-11  # a refit that moves the axis by less than this is rounding
_MOST_CANDIDATES = 30


def common_axis(voters: Sequence[Body], tolerance: float, previous: Axis | None = None) -> Axis:
    """The axis of the majority, so that the stray body is the one that gets the blame.

    `previous` wins a tie, and is kept to the last bit while it fits, so that cuts can be reused.
    """
    own = [body.axis for body in voters if body.axis and not body.spherical]
    candidates = own[:: len(own) // _MOST_CANDIDATES + 1] or [_through_centres(voters)]
    best, backers = candidates[0], voters[:0]
    for axis in [previous, *candidates] if previous else candidates:
        agreeing = [
            body for body in voters if body.misalignment(axis) <= body.alignment_limit(tolerance)
        ]
        if len(agreeing) > len(backers):
            best, backers = axis, agreeing
        if 2 * len(backers) > len(voters):
            break
    # The largest ring fixes the line most precisely.
    lines = (body for body in backers if not body.spherical)
    leader = max(lines, key=lambda body: (not body.wire, body.size), default=None)
    if leader and leader.axis:
        best = previous if previous and leader.misalignment(previous) < _SAME else leader.axis
    return best if best is previous else best.standard()


def _through_centres(spheres: Sequence[Body]) -> Axis:
    """Concentric spheres turn about any line, and take the direction of Z."""
    centres = np.array([body.axis.origin for body in spheres if body.axis])
    arms = centres - centres[0]
    longest = arms[np.linalg.norm(arms, axis=1).argmax()]
    apart = np.linalg.norm(longest) > 1e-7 * spheres[0].size
    return Axis.through(centres[0], longest if apart else (0, 0, 1))
