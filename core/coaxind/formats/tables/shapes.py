"""The section that one row of a coil table describes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal

from ...errors import CoaxindError
from ...geometry.section import Section
from ..machines.efit import sheared


def row_section(shape: str, lengths: Mapping[str, Decimal], angles: Sequence[float]) -> Section:
    """`lengths` are exact decimal metres, so that rows which touch on paper touch as floats.

    angles [°]: the two that shear a rectangle, as in EFIT.
    """
    for key, value in lengths.items():
        if value < 0 and not key.startswith("z"):
            raise CoaxindError(f'Column "{key}" is negative. Give it without the sign.')
    if any(angles) and shape in ("round", "wire", "trapezoid"):
        raise CoaxindError("Only a rectangle is sheared by angles. Leave them empty in this row.")
    if shape in ("round", "wire"):
        return Section.circle(float(lengths["r"]), float(lengths["z"]), wire_radius(lengths))
    r_in, r_out = _radii(lengths)
    if shape == "trapezoid":
        inner, outer = (_ordered(lengths, f"z_low_{end}", f"z_high_{end}") for end in ("in", "out"))
    else:
        inner = outer = _span(lengths, "z_low", "z_high", "z", "dz")
    if any(angles):
        box = ((r_in + r_out) / 2, (inner[0] + inner[1]) / 2, r_out - r_in, inner[1] - inner[0])
        return sheared(*map(float, box), *angles)
    corners = [(r_in, inner[0]), (r_out, outer[0]), (r_out, outer[1]), (r_in, inner[1])]
    points = list(dict.fromkeys((float(r), float(z)) for r, z in corners))
    if len(points) == 1:
        raise CoaxindError(
            "The section has no size, and a filament's inductance is infinite. "
            "Give it the wire's width and height."
        )
    if len(points) > 2:
        return Section.polygon(points)
    thickness = lengths.get("sheet_thickness")
    return Section.sheet(points[0], points[1], float(thickness) if thickness else None)


def wire_radius(lengths: Mapping[str, Decimal]) -> float:
    return float(lengths.get("wire_radius", lengths.get("wire_diameter", Decimal()) / 2))


def _radii(lengths: Mapping[str, Decimal]) -> list[Decimal]:
    if "d_in" in lengths and "d_out" in lengths:
        return [diameter / 2 for diameter in _ordered(lengths, "d_in", "d_out")]
    radii = {"d_in": "r_in", "d_out": "r_out", "d_mean": "r"}
    halves = {radii[key]: value / 2 for key, value in lengths.items() if key in radii}
    r_in, r_out = _span({**lengths, **halves}, "r_in", "r_out", "r", "dr")
    if r_in < -r_out / 10**12:
        raise CoaxindError(
            f'The section crosses the axis, to r = {float(r_in):g} m. Column "r" is its '
            'centre, and must be at least half of the full width "dr".'
        )
    return [r_in, r_out]


def _span(
    lengths: Mapping[str, Decimal], low: str, high: str, centre: str, size: str
) -> list[Decimal]:
    """The two ends, from whichever two of the four columns are there."""
    if size not in lengths:
        return _ordered(lengths, low, high)
    if low in lengths:
        return [lengths[low], lengths[low] + lengths[size]]
    if high in lengths:
        return [lengths[high] - lengths[size], lengths[high]]
    return [lengths.get(centre, Decimal()) + sign * lengths[size] / 2 for sign in (-1, 1)]


def _ordered(lengths: Mapping[str, Decimal], low: str, high: str) -> list[Decimal]:
    if lengths[low] > lengths[high]:
        raise CoaxindError(f'Column "{low}" is greater than "{high}". Swap or correct them.')
    return [lengths[low], lengths[high]]
