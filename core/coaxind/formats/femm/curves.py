"""FEMM joins the points of a B-H table otherwise than we do. This measures by how much."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...constants import MU0, Array
from ...parts.bh_curve import BHCurve

AGREEMENT = 2e-3
"""A difference in B under this is not mentioned: FEMM's mesh usually costs more."""
_MOST_WRITTEN = 500  # points: FEMM fits its spline with a dense matrix


def departure(curve: BHCurve, h: Array, b: Array) -> float:
    """The largest relative difference in B, at equal H, from FEMM's curve through (h, b)."""
    density = _between(np.array(curve.b), 13)[1:]  # 13 parts, so as to miss the table's points
    theirs = _femm_spline(h, b)(density)
    table = _between(np.append(curve.b, 2 * curve.b[-1]), 64)
    ours = np.interp(theirs, curve.field_strength(table)[0], table)
    return float(np.abs(ours / density - 1).max())


def table_for_femm(curve: BHCurve) -> tuple[Array, Array]:
    """(H, B) at enough points of `curve` for FEMM's spline to follow it, and on past its end.

    FEMM continues a table with its last slope, where we continue it with that of air.
    """
    tables = []
    for parts in (n for n in (1, 3, 8, 24) if n == 1 or n * len(curve.b) <= _MOST_WRITTEN):
        b = _between(np.array(curve.b), parts)
        h, slopes = curve.field_strength(b)
        if (steeper := 1 / (MU0 * slopes[-1])) > 1.05:
            # A spline would swing about a kink, so the slope rises to that of air in small steps.
            ramp = np.geomspace(1, steeper, 2 + int(np.log(steeper) / np.log(1.3)))
            steps = 1e-4 * np.append(np.ones(len(ramp)), 1.5 ** np.arange(26))  # T
            rises = steps * slopes[-1] * np.append(ramp, np.full(26, steeper))
            h, b = np.append(h, h[-1] + rises.cumsum()), np.append(b, b[-1] + steps.cumsum())
        tables.append((h, b))
    return min(tables, key=lambda table: max(departure(curve, *table), AGREEMENT))


def _between(values: Array, parts: int) -> Array:
    steps = np.arange((len(values) - 1) * parts + 1) / parts
    return np.interp(steps, np.arange(len(values)), values)


def _femm_spline(h: Array, b: Array) -> Callable[..., Array]:
    """H(B) as a natural spline. Until that rises everywhere, FEMM averages neighbouring points."""
    from scipy.interpolate import CubicSpline  # slow to import, and few problems have a curve

    table = np.array([b, h])
    for _ in range(100):
        spline = CubicSpline(*table, bc_type="natural")
        if not len(spline.derivative().roots(extrapolate=False)):
            break
        table[:, 1:-1] = (table[:, :-2] + table[:, 1:-1] + table[:, 2:]) / 3
    return spline
