"""The field of a cell at a point, by the cheaper of filaments and a contour integral.

Fields travel as Br/r, Bz and flux/r², since those three stay finite and smooth on the axis.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..geometry.runs import batches, groups
from ..inductance.bounds import directions_of, medium_orders
from ..inductance.filaments import Filaments
from ..inductance.medium import BYTES_AT_ONCE
from ..inductance.quantity import Circles
from ..kernels.filament_field import circle_integrals
from .contour import massive_fields, sheet_fields

CONTOURS_AT_A_TIME = 1000
MOST_POINTS = 40  # of a rule, in one direction
FIELD_UNITS = MU0 * np.array([1 / (2 * np.pi), 1 / (4 * np.pi), 1])


def cell_fields(
    cells: Cells,
    index: Array,
    r: Array,
    offset: Array,
    tolerance: Array | float,
    flux_only: bool = False,
    precision: type = np.float64,
) -> Array:
    """Br/r, Bz and flux/r², (3, pairs), of one ampere in the cells `index`.

    The points lie at radius `r`, and `offset` from the cells' centres. With `flux_only` the first
    two rows mean nothing. `precision` is that of the filaments.
    """
    gap, directions = cells.gap_to(index, offset), directions_of(cells, MOST_POINTS)
    directions = directions.take(index[None], axis=2)
    gap = np.maximum(gap, 1e-9 * directions[0, 0, 0])
    orders, error = medium_orders(directions, gap, cells.innermost[index] * r, tolerance, True)
    far = (error <= tolerance) & (orders[0, 0] * orders[1, 0] <= 10 - 4 * np.log(tolerance))
    tolerance, result = np.broadcast_to(tolerance, far.shape), np.empty((3, len(index)))
    if len(k := np.flatnonzero(far)):
        cut = float(tolerance.min()) / 10
        result[:, k] = _by_filaments(
            cells, index[k], r[k], offset[k], orders[:, 0, k], cut, precision
        )

    near = np.flatnonzero(~far)
    for same in groups(cells.is_sheet[index[near]] + 2 * (cells.radius[index[near]] > 0)):
        for k in batches(near[same], CONTOURS_AT_A_TIME):
            own = cells[index[k]]
            # Close by, B can be far smaller than its parts: in a wire, or beside a long solenoid.
            tighter = tolerance[k] * 1e-3
            if own.is_sheet[0]:
                result[:, k] = sheet_fields(own, r[k], offset[k], tighter)
            else:
                needed = tolerance[k] if flux_only else tighter
                result[:, k] = massive_fields(own, r[k], offset[k], needed, flux_only)
    return result


def circle_fields(pair: Circles, cut: float) -> Array:
    """(3, ...): Br/r, Bz and flux/r² on the circles `a`, of one ampere in the circles `b`.

    They are in `FIELD_UNITS`, and divided by b².
    """
    height = pair.dz * pair.dz
    p, q = circle_integrals(pair.a * pair.b, pair.dr * pair.dr + height, cut)
    fields = np.empty((3, *p.shape), p.dtype)
    np.multiply(q, pair.dz, out=fields[0])
    height = height - pair.dr * (pair.a + pair.b)
    height *= q
    np.add(height, p, out=fields[1])
    fields[2] = p
    return fields


def _by_filaments(
    cells: Cells, index: Array, r: Array, offset: Array, orders: Array, cut: float, precision: type
) -> Array:
    rules, result = Filaments(cells, index, orders, precision=precision), np.empty((3, len(index)))
    places: Array = np.array([r, cells.centre.real[index], offset.real, offset.imag], precision)
    for same in groups(rules.count.astype(np.int16)):
        count = int(rules.count[same[0]])
        for k in batches(same, BYTES_AT_ONCE // (count * places.itemsize)):
            (out, up, weight), (a, centre, dr, dz) = rules.of(k, count), places.take(k, axis=1)
            b = out + centre
            fields = circle_fields(Circles(a, b, dr - out, dz - up, a, b), cut)
            result[:, k] = np.einsum("cfk,fk->ck", fields, weight * b * b)
    return result * FIELD_UNITS[:, None]
