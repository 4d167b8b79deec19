"""The section that one row of a coil table describes."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from ...errors import CoaxindError
from ...geometry.section import Section


def row_section(shape: str, lengths: Mapping[str, Decimal]) -> Section:
    """`lengths` are exact decimal metres, so that rows which touch on paper touch as floats."""
    for key in ("r", "r_in", "dr", "dz", "wire_radius"):
        if lengths.get(key, 0) < 0:
            raise CoaxindError(f'Column "{key}" is negative. Give it without the sign.')
    if shape == "round":
        r, z, radius = (float(lengths[key]) for key in ("r", "z", "wire_radius"))
        return Section.circle(r, z, radius)
    if shape == "centred":
        r_in, r_out = (lengths["r"] + sign * lengths["dr"] / 2 for sign in (-1, 1))
        inner = outer = [lengths["z"] + sign * lengths["dz"] / 2 for sign in (-1, 1)]
        if r_in < -r_out / 10**12:
            raise CoaxindError(
                f'The section crosses the axis, to r = {float(r_in):g} m. Column "r" is its '
                'centre, and must be at least half of the full width "dr".'
            )
    else:
        r_in, r_out = _ordered(lengths, "r_in", "r_out")
        ends = ("", "") if shape == "bounds" else ("_in", "_out")
        inner, outer = (_ordered(lengths, f"z_low{end}", f"z_high{end}") for end in ends)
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


def _ordered(lengths: Mapping[str, Decimal], low: str, high: str) -> list[Decimal]:
    if lengths[low] > lengths[high]:
        raise CoaxindError(f'Column "{low}" is greater than "{high}". Swap or correct them.')
    return [lengths[low], lengths[high]]
