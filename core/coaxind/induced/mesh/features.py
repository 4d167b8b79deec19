"""Points other than the bodies' corners near which the field changes quickly."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely

from ...constants import Array
from ...geometry.section import RoundSection, Section, SheetSection
from .curves import Curves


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
            size = min(7 * thickness * error**0.25, np.sqrt(error * shape.length * thickness) * 40)
        points += [complex(*point) for point in found]
        sizes += [size] * len(found)
    # An edge does not shrink toward its own end, and a corner that touches a body becomes one. So
    # each point gets a companion just beside it.
    exact, least = np.array(points, complex), np.array(sizes)
    beside = exact + least * (0.2 + 0.15j)
    return np.append(exact, beside[least > 0]), np.append(least, least[least > 0])


def necks(curves: Curves) -> tuple[Array, Array]:
    """Where a curve comes close to another outline and leaves it again, and the neck's length.

    A gap g beside a curve of length L doubles within about √(gL).
    """
    if not curves.bent.any():
        return np.empty(0, complex), np.empty(0)
    x = curves.at(np.arange(len(curves.chain))[:, None], np.linspace(0, 1, 129))
    lines, lengths = shapely.linestrings(x.real, x.imag), np.abs(x[:, -1] - x[:, 0])
    bent = np.flatnonzero(curves.bent)
    i, j = shapely.STRtree(lines).query(lines[bent], "dwithin", 0.05 * lengths[bent])
    points, sizes = [], []
    for a, b in zip(bent[i].tolist(), j.tolist(), strict=True):
        if curves.chain[a] == curves.chain[b] or np.isin(curves.ends[a], curves.ends[b]).any():
            continue
        bridge = shapely.shortest_line(lines[a], lines[b])
        other = shapely.multilinestrings(lines[curves.chain == curves.chain[b]])
        widest = shapely.distance(shapely.points(x[a, ::32].real, x[a, ::32].imag), other).max()
        if widest > 3 * bridge.length:
            points.append(complex(*bridge.centroid.coords[0]))
            sizes.append(np.sqrt(max(bridge.length, 1e-6 * lengths[a]) * lengths[a]))
    return np.array(points, complex), np.array(sizes)
