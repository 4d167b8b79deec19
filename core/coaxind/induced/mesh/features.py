"""The points outside the bodies near which a source's field changes quickly."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely

from ...constants import Array
from ...geometry.section import RoundSection, Section, SheetSection


def source_features(sections: Iterable[Section], error: float) -> tuple[Array, Array]:
    """Points r + iz, and the length below which an edge beside each need not be split."""
    points: list[complex] = []
    sizes: list[float] = []
    for section in sections:
        if isinstance(section, RoundSection):  # from outside, a filament at its centre
            found, size = [(section.r, section.z)], 0.0
        elif isinstance(section, SheetSection):  # its flux varies as ρ ln ρ at the ends
            found, size = [section.start, section.end], section.length * error**0.5
        else:  # and a block's as ρ² ln ρ at the corners
            shape = section.to_shapely()
            thickness = 2 * shape.area / shape.length
            found = shapely.get_coordinates(shape.simplify(0.03 * thickness))[:-1].tolist()
            size = min(4 * thickness * error**0.25, np.sqrt(error * shape.length * thickness) * 40)
        points += [complex(*point) for point in found]
        sizes += [size] * len(found)
    return np.array(points, complex), np.array(sizes)
