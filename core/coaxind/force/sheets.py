"""Sheets that lie on each other, between which the force has no one value."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from ..constants import Array
from ..errors import CoaxindWarning
from ..field.contour import sheet_grain
from ..geometry.runs import batches
from ..inductance.bodies import Bodies
from ..parts.conductor import Conductor


def warn_of_coinciding_sheets(
    bodies: Bodies, conductors: Sequence[Conductor], moved: Array, fixed: Array, axial: bool
) -> None:
    """Warn where two sheets lie on each other, and the move would take one through the other."""
    cells, owner = bodies.cells, bodies.conductor[bodies.owner]
    across = np.abs(cells.u.real if axial else cells.u.imag) > 1e-12 * cells.length_u
    if not len(sheets := np.flatnonzero(cells.is_sheet & across)):
        return
    rows, columns = (sheets[np.isin(owner[sheets], each)] for each in (moved, fixed))
    others = cells[columns]
    for part in batches(rows, 100_000 // max(len(columns), 1)):
        own = cells[part[:, None]]
        ends = own.centre - others.centre + np.array([own.u, -own.u])
        ends *= others.u.conj() / others.length_u
        grain = sheet_grain(own) + sheet_grain(others)
        shared = np.ptp(ends.real.clip(-others.length_u, others.length_u), axis=0)
        lying = (np.abs(ends.imag).max(axis=0) <= grain) & (shared > 4 * grain)
        for i, j in np.argwhere(lying & (owner[part, None] != owner[columns]))[:1]:
            first, second = (conductors[owner[n]].name for n in (part[i], columns[j]))
            warnings.warn(
                f'The sheets "{first}" and "{second}" lie on each other, and the force between '
                "them jumps as one passes through the other. The mean of both sides is given. "
                "Put a gap between them.",
                CoaxindWarning,
                stacklevel=4,
            )
            return
