"""The current density in the solids: in cells for a picture, and at quadrature points."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...constants import Array
from ...errors import CoaxindError
from ...geometry.outline import Point
from ...geometry.section import PolygonSection, Section, SheetSection
from ..medium.medium import Medium
from ..medium.panels import legendre, points_on
from ..medium.shape_functions import shape_functions, triangle_rule, unit_gauss
from ..wires import inside
from .system import System

CELLS = 12_000
"""The meshed solids are shown in about this many, by cutting the sides of their triangles."""
MOST_CUTS = 24
"""The most parts that one side of a triangle is cut into."""


def cells(system: System, vectors: Array) -> tuple[list[Section], list[int], Array]:
    """Cells that tile the solids, the body of each, and J in each, (cells, k)."""
    sections: list[Section] = []
    owners: list[int] = []
    values = [np.empty((0, vectors.shape[1]))]
    if system.wires:
        found = inside.cells(system.wires, vectors[system.in_wires], system.layout.frequency)
        sections, owners, values = list(found[0]), found[1].tolist(), [found[2]]
    triangles = len(system.meshed.medium.elements.unknowns) if system.meshed else 0
    cuts = int(np.clip(np.sqrt(CELLS / max(triangles, 1)), 1, MOST_CUTS))
    for index, piece in enumerate(system.layout.meshed):
        if system.meshed and piece.region.conductivity:
            corners, means = cells_of(system.meshed.medium, index, cuts)
            voltages = system.meshed.lifted(index, vectors[system.in_mesh])
            values.append(piece.region.conductivity * means(system.meshed.medium.lifted(voltages)))
            sections += cell_sections(corners, piece.region.sections)
            owners += [piece.owner] * len(corners)
    return sections, owners, np.concatenate(values)


def samples(system: System, vectors: Array, body: int) -> tuple[Array, Array, Array, Array]:
    """Quadrature points r + iz in one body, their areas and resistivities, and J (points, k)."""
    turns, found = system.layout.turns, []
    if system.wires and body in turns.owners:
        points, areas, which, density = inside.samples(system.wires, vectors[system.in_wires], body)
        found.append((points, areas, (~turns.ideal / turns.conductivity)[which], density))
    for index, piece in enumerate(system.layout.meshed):
        if system.meshed and piece.owner == body and (conductivity := piece.region.conductivity):
            points, areas, values = system.meshed.medium.samples(index)
            voltages = values @ system.meshed.lifted(index, vectors[system.in_mesh])
            density = voltages * conductivity / (2 * np.pi * points.real[:, None])
            resistivity = np.full(len(points), (not piece.ideal) / conductivity)
            found.append((points, areas, resistivity, density))
    if not found:
        name = system.layout.model.bodies[body].name
        raise CoaxindError(f'"{name}" carries no eddy currents. Make it solid, with a resistivity.')
    points, areas, resistivity, density = map(np.concatenate, zip(*found, strict=True))
    return points, areas, resistivity, density


def cells_of(medium: Medium, region: int, cuts: int) -> tuple[Array, Callable[[Array], Array]]:
    """The corners of a region's cells, and what turns E into the mean of E/(2πr) over each.

    A mean is the true cell's integral over the straight cell's area, so the currents add up.
    """
    elements, materials = medium.elements, medium.materials
    lattice = [complex(i, j) for i in range(cuts) for j in range(cuts - i)]
    inverted = [x for x in lattice if x.real + x.imag < cuts - 1]
    local = np.vstack([np.add.outer(lattice, [0, 1, 1j]), np.add.outer(inverted, [1 + 1j, 1j, 1])])
    local, inside = local / cuts, np.flatnonzero(materials.covered(region))
    xi, eta, weights, _ = triangle_rule(3)
    at = local[:, :1] + xi * (local[:, 1:2] - local[:, :1]) + eta * (local[:, 2:] - local[:, :1])
    corners = elements.mesh.bent(inside[:, None, None], local.real, local.imag)[0]
    x, a, b = elements.mesh.bent(inside[:, None, None], at.real, at.imag)
    sides = corners[..., 1:] - corners[..., :1]
    doubled = np.abs((sides[..., 0].conj() * sides[..., 1]).imag)[..., None] * cuts**2
    shares = 2 * weights * np.abs((a.conj() * b).imag) / (2 * np.pi * x.real * doubled)
    functions = shape_functions(elements.order, at.real.ravel(), at.imag.ravel())[0]
    in_triangles = shares.swapaxes(0, 1) @ functions.reshape(*at.shape, -1)

    on, count = np.flatnonzero(materials.sheets_of(region)), 2 * MOST_CUTS // 3
    t, weights = unit_gauss(4)
    t, series = ((np.arange(count)[:, None] + t) / count).ravel(), elements.mesh.series
    x = points_on(series[elements.sheets[on]], t)[0].reshape(len(on), count, len(weights))
    along = legendre(t, elements.order - 1).reshape(count, len(weights), -1)
    in_sheets = np.einsum("scq,cqf->scf", weights / (2 * np.pi * x.real), along)
    ends = points_on(series[elements.sheets[on]], np.linspace(0, 1, count + 1))[0]
    lines = np.stack([ends[:, :-1], ends[:, 1:], ends[:, 1:]], axis=-1)

    def means(voltages: Array) -> Array:
        parts = (
            in_triangles.swapaxes(0, 1) @ elements.local(voltages, inside),
            in_sheets @ voltages[elements.sheet_unknowns[on]],
        )
        return np.concatenate([part.reshape(-1, voltages.shape[1]) for part in parts])

    return np.vstack([corners.reshape(-1, 3), lines.reshape(-1, 3)]), means


def cell_sections(corners: Array, of: Sequence[Section] = ()) -> list[Section]:
    """Triangles, turned anticlockwise; or pieces of a sheet, which repeat their second corner.

    of: the sections that they tile. A sheet's piece gets the thickness of the nearest.
    """
    sides = corners[:, 1:] - corners[:, :1]
    backward = ((sides[:, 0].conj() * sides[:, 1]).imag < 0) & (sides[:, 0] != sides[:, 1])
    corners = np.where(backward[:, None], corners[:, ::-1], corners)
    points = zip(corners.real.clip(0).ravel().tolist(), corners.imag.ravel().tolist(), strict=True)
    sheets = [section for section in of if isinstance(section, SheetSection)]

    def piece(a: Point, b: Point) -> SheetSection:
        def detour(sheet: SheetSection) -> float:
            ends = sheet.start, sheet.end
            return sum(math.dist(x, y) for x in (a, b) for y in ends) - 2 * sheet.length

        return SheetSection(a, b, min(sheets, key=detour).thickness if sheets else None)

    return [
        piece(a, b) if b == c else PolygonSection((a, b, c))
        for a, b, c in zip(*[points] * 3, strict=True)
    ]
