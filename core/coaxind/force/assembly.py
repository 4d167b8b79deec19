"""Derivatives of M between conductors, summed from their patches a tile at a time."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from ..constants import Array
from ..errors import CoaxindWarning
from ..field.contour import sheet_grain
from ..field.patches import Patches
from ..parallel import Workers
from ..parts.conductor import Conductor
from .pairs import Direction, pair_gradients

TILE = 100_000  # pairs of patches

Chooser = Callable[[Array, Array], Array]
"""Given the owners of the moved and the fixed patches, whether each pair counts."""

Receiver = Callable[[Array, Array], None]
"""Takes moved conductors, and values (3, moved, fixed): see `pair_gradients`."""


def conductor_gradients(
    patches: Patches,
    moved: Array,
    fixed: Array,
    chosen: Chooser,
    receive: Receiver,
    direction: Direction,
    tolerance: float,
    workers: Workers,
) -> None:
    """Hand `receive` the derivatives between the conductors `moved` and `fixed`, both ascending.

    Each moved conductor goes to one call.
    """
    rows, columns = (np.flatnonzero(np.isin(patches.owner, each)) for each in (moved, fixed))
    if not len(rows) or not len(columns):
        return
    step = max(min(TILE // len(columns), (len(rows) + 3) // 4), 2000 // len(columns), 1)
    column_of = np.searchsorted(fixed, patches.owner[columns])

    def tile(part: Array) -> tuple[Array, Array]:
        i, j = np.nonzero(chosen(patches.owner[part, None], patches.owner[columns]))
        owners, row_of = np.unique(patches.owner[part], return_inverse=True)
        sums = np.zeros((3, len(owners) * len(fixed)))
        if len(i):
            values = pair_gradients(patches, part[i], columns[j], direction, tolerance)
            turns = patches.turns[part[i]] * patches.turns[columns[j]]
            entry = row_of[i] * len(fixed) + column_of[j]
            for total, value, weight in zip(
                sums, values, (turns, *[np.abs(turns)] * 2), strict=True
            ):
                total += np.bincount(entry, value * weight, len(total))
        return owners, sums.reshape(3, len(owners), len(fixed))

    tiles = [rows[start : start + step] for start in range(0, len(rows), step)]
    share = (1 - workers.done) / len(tiles)
    waiting: tuple[Array, Array] | None = None
    for start in range(0, len(tiles), 32):
        batch = tiles[start : start + 32]
        for owners, sums in workers.map(tile, batch, share * len(batch)):
            if waiting is not None:
                before, held = waiting
                if before[-1] == owners[0]:  # one conductor's patches span both tiles
                    sums[:, 0] += held[:, -1]
                    before, held = before[:-1], held[:, :-1]
                receive(before, held)
            waiting = owners, sums
    assert waiting is not None
    receive(*waiting)


def warn_of_coinciding_sheets(
    patches: Patches,
    conductors: Sequence[Conductor],
    moved: Array,
    fixed: Array,
    direction: Direction,
) -> None:
    """Warn where two sheets lie on each other, and the move would take one through the other."""
    across = np.abs(patches.along.real if direction == "axial" else patches.along.imag)
    sheets = np.flatnonzero(patches.sheet & (across > 1e-12))
    rows, columns = (sheets[np.isin(patches.owner[sheets], each)] for each in (moved, fixed))
    step = max(TILE // max(len(columns), 1), 1)
    for start in range(0, len(rows), step):
        part = rows[start : start + step, None]
        shift = patches.origin[part] - patches.origin[columns]
        ends = np.stack([shift, shift + patches.corners[part, 1]]) * patches.along[columns].conj()
        grain = sheet_grain(patches, part) + sheet_grain(patches, columns)
        shared = np.ptp(ends.real.clip(0, patches.size[columns]), axis=0)
        lying = (np.abs(ends.imag).max(axis=0) <= grain) & (shared > 4 * grain)
        for i, j in np.argwhere(lying & (patches.owner[part] != patches.owner[columns]))[:1]:
            first, second = (conductors[patches.owner[n]].name for n in (part[i, 0], columns[j]))
            warnings.warn(
                f'The sheets "{first}" and "{second}" lie on each other, and the force between '
                "them jumps as one passes through the other. The mean of both sides is given. "
                "Put a gap between them.",
                CoaxindWarning,
                stacklevel=4,
            )
            return
