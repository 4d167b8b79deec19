"""The six geometry types of an IMAS element, as sections. None stands for zero size."""

from __future__ import annotations

import math

import numpy as np

from ...errors import CoaxindError
from ...geometry.outline import Point
from ...geometry.section import Section
from .arcs import arcs_section
from .imas_fields import Node, child, holds_values, number, numbers, optional_number

GEOMETRY_TYPES = {
    1: "outline",
    2: "rectangle",
    3: "oblique",
    4: "arcs_of_circle",
    5: "annulus",
    6: "thick_line",
}


def geometry_kind(geometry: Node) -> str | None:
    index = optional_number(geometry, "geometry_type")
    if index in GEOMETRY_TYPES:
        return GEOMETRY_TYPES[int(index)]
    filled = [kind for kind in GEOMETRY_TYPES.values() if holds_values(geometry.get(kind))]
    if index or len(filled) > 1:
        choices = ", ".join(f"{index} ({kind})" for index, kind in GEOMETRY_TYPES.items())
        found = "not set" if index is None else f"{index:g}"
        raise CoaxindError(f'"geometry_type" is {found}. Set it to one of {choices}.')
    return filled[0] if filled else None


def element_section(geometry: Node) -> Section | None:
    kind = geometry_kind(geometry)
    if kind is None or not holds_values(geometry.get(kind)):
        for other in GEOMETRY_TYPES.values():
            if holds_values(geometry.get(other)):
                raise CoaxindError(
                    f'"geometry_type" says {kind}, but the values are under "{other}". '
                    "Correct the type."
                )
        return None
    return _READERS[kind](child(geometry, kind))


def has_undefined_angles(geometry: Node) -> bool:
    """Before version 3.32.1, the dictionary did not say how an oblique's angles are measured."""
    if geometry_kind(geometry) != "oblique":
        return False
    shape = child(geometry, "oblique")
    return _is_centred(shape) and holds_values([shape.get("alpha"), shape.get("beta")])


def _outline(shape: Node) -> Section | None:
    return _through(_points(shape))


def _rectangle(shape: Node) -> Section | None:
    r, z = _position(shape)
    dr, dz = _size(shape, "width") / 2, _size(shape, "height") / 2
    return _through([(r - dr, z - dz), (r + dr, z - dz), (r + dr, z + dz), (r - dr, z + dz)])


def _is_centred(oblique: Node) -> bool:
    return holds_values([oblique.get("length"), oblique.get("thickness")]) and not holds_values(
        [oblique.get("length_alpha"), oblique.get("length_beta")]
    )


def _oblique(shape: Node) -> Section | None:
    centred = _is_centred(shape)
    sides = ("length", "thickness") if centred else ("length_alpha", "length_beta")
    if not holds_values([shape.get(side) for side in sides]):
        return _through([_position(shape)])
    alpha, beta = number(shape, "alpha"), number(shape, "beta")
    if max(abs(alpha), abs(beta)) > 2 * math.pi + 1e-6:
        raise CoaxindError(f"The angles {alpha:g} and {beta:g} exceed a turn. Give radians.")
    first = _size(shape, sides[0]) * np.array([math.cos(alpha), math.sin(alpha)])
    second = _size(shape, sides[1]) * np.array([-math.sin(beta), math.cos(beta)])
    corner = np.array(_position(shape)) - ((first + second) / 2 if centred else 0)
    return _parallelogram(corner, first, second)


def _arcs(shape: Node) -> Section | None:
    points, radii = _points(shape), numbers(shape, "curvature_radii")
    if len(radii) != len(points):
        raise CoaxindError(
            f'There are {len(points)} points and {len(radii)} "curvature_radii". Give one for each.'
        )
    if len(set(points)) == 1 and holds_values(radii):
        raise CoaxindError("One point does not fix a circle. Give two arcs, or an annulus.")
    return arcs_section(points, radii) if len(set(points)) > 1 else None


def _annulus(shape: Node) -> Section | None:
    r, z = _position(shape)
    inner = 0.0 if optional_number(shape, "radius_inner") is None else _size(shape, "radius_inner")
    outer = _size(shape, "radius_outer")
    return Section.circle(r, z, outer, inner) if outer or inner else None


def _thick_line(shape: Node) -> Section | None:
    start, end = (np.array(_position(child(shape, key))) for key in ("first_point", "second_point"))
    along, thickness = end - start, _size(shape, "thickness")
    if not along.any():
        return None
    across = thickness * np.array([-along[1], along[0]]) / math.hypot(*along)
    return _parallelogram(start - across / 2, along, across)


_READERS = {
    "outline": _outline,
    "rectangle": _rectangle,
    "oblique": _oblique,
    "arcs_of_circle": _arcs,
    "annulus": _annulus,
    "thick_line": _thick_line,
}


def _parallelogram(corner: np.ndarray, first: np.ndarray, second: np.ndarray) -> Section | None:
    corners = (corner, corner + first, corner + first + second, corner + second)
    return _through([(r, z) for r, z in corners])


def _through(points: list[Point]) -> Section | None:
    distinct = list(dict.fromkeys(points))
    if len(distinct) > 2:
        return Section.polygon(points)
    return Section.sheet(*distinct) if len(distinct) == 2 else None  # type: ignore[arg-type]


def _points(shape: Node) -> list[Point]:
    r, z = numbers(shape, "r"), numbers(shape, "z")
    if len(r) != len(z):
        raise CoaxindError(f'"r" has {len(r)} values and "z" has {len(z)}. Give them in pairs.')
    return [_position({"r": a, "z": b}) for a, b in zip(r, z, strict=True)]


def _position(shape: Node) -> Point:
    r = number(shape, "r")
    if r < 0:
        raise CoaxindError(f'The radius "r" is negative: {r:g} m. Give the distance from the axis.')
    return r, number(shape, "z")


def _size(shape: Node, key: str) -> float:
    size = number(shape, key)
    if size < 0:
        raise CoaxindError(f'"{key}" is negative: {size:g} m. Give it without the sign.')
    return size
