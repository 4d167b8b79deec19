"""FEMM joins the points of a B-H table otherwise than we do. This measures by how much."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline

from ...constants import MU0, Array
from ...parts.bh_curve import BHCurve

AGREEMENT = 2e-3
"""A difference in B under this is not mentioned: FEMM's mesh usually costs more."""


def departure(curve: BHCurve, h: Array, b: Array) -> float:
    """The largest relative difference in B, at equal H, from FEMM's curve through (h, b)."""
    density = _between(np.array(curve.b), 8)[1:]
    theirs = _femm_spline(h, b)(density)
    table = _between(np.append(curve.b, 2 * curve.b[-1]), 64)
    ours = np.interp(theirs, curve.field_strength(table)[0], table)
    return float(np.abs(ours / density - 1).max())


def table_for_femm(curve: BHCurve) -> tuple[Array, Array]:
    """(H, B) at enough points of `curve` for FEMM's spline to follow it, and on past its end.

    FEMM continues a table with its last slope, where we continue it with that of air.
    """
    b = np.array(curve.b)
    if np.diff(b[-2:])[0] > 1.05 * MU0 * np.diff(curve.h[-2:])[0]:
        b = np.append(b, b[-1] + MU0 * curve.h[-1] * np.geomspace(0.01, 100, 14))
    tables = [(curve.field_strength(each)[0], each) for each in (_between(b, n) for n in (1, 3, 8))]
    return min(tables, key=lambda table: max(departure(curve, *table), AGREEMENT))


def _between(values: Array, parts: int) -> Array:
    steps = np.arange((len(values) - 1) * parts + 1) / parts
    return np.interp(steps, np.arange(len(values)), values)


def _femm_spline(h: Array, b: Array) -> CubicSpline:
    """H(B) as a natural spline. Until that rises everywhere, FEMM averages neighbouring points."""
    table = np.array([b, h])
    for _ in range(100):
        spline = CubicSpline(*table, bc_type="natural")
        if not len(spline.derivative().roots(extrapolate=False)):
            break
        table[:, 1:-1] = (table[:, :-2] + table[:, 1:-1] + table[:, 2:]) / 3
    return spline
