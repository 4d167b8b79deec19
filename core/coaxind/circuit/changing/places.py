"""The positions at which something happens to a free body."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

import numpy as np

from ...constants import Array
from ...errors import CoaxindError
from ...induced.moving.travel import Travel
from ..bodies import Reaches
from ..task import Task
from .guards import Event


def places(
    task: Task, travels: Sequence[Travel], fired: Collection[tuple[str, int]], length: float
) -> tuple[list[Event], Array, Array]:
    """(events, rows, offsets): each happens once its row · positions passes its offset.

    fired: the switches' triggers that have had their turn. length [m]: the size of the bodies.
    """
    unit, rounding = np.eye(len(task.free)), 1e-12 * length
    found: list[tuple[Event, Array, float]] = []
    for n, free in enumerate(task.free):
        for side, stop in zip((-1, 1), free.stops, strict=True):
            found.append((Event("stop", n, side), unit[n], stop + side * rounding))
    for n, travel in enumerate(travels):
        for side, contact in zip((-1, 1), travel.contacts, strict=True):
            past = contact + side * 1e3 * rounding  # so that a stop at the contact comes first
            found.append((Event("collision", n, side), travel.weights, past))
    for n, branch in enumerate(task.branches):
        for event, moment in ((Event("close", n), branch.close), (Event("open", n), branch.open)):
            if isinstance(moment, Reaches) and moment.position and (event.kind, n) not in fired:
                row = np.array([moment.name in each.names for each in task.free], float)
                side = 1 if moment.position > 0 else -1
                found.append((event._replace(side=side), row, moment.position - side * rounding))
    found = [place for place in found if math.isfinite(place[2])]
    rows = np.reshape([event.side * row for event, row, _ in found], (len(found), len(unit)))
    return [event for event, _, _ in found], rows, np.array([e.side * at for e, _, at in found])


def collision(travel: Travel, side: int, time: float, positions: Array) -> CoaxindError:
    mover, other = travel.colliding[int(side > 0)]
    at = positions[travel.weights.argmax()]
    short = at - side * 1e-5 * abs(at)  # so that rounding it cannot pass the contact
    stops = f"(None, {short:.6g})" if side > 0 else f"({short:.6g}, None)"
    cure = f"it stops at or short of {stops} m" if travel.weights.sum() else "both of them stops"
    return CoaxindError(
        f'At {time:.6g} s "{mover}" collides with "{other}", having moved {at:.6g} m. '
        f"End the run before that, or give {cure}."
    )
