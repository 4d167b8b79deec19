"""The current density in the solids: in cells for a picture, and at quadrature points."""

from __future__ import annotations

import numpy as np

from ...constants import Array
from ...errors import CoaxindError
from ...geometry.section import PolygonSection, Section, SheetSection
from ..wires import inside
from .system import System


def cells(system: System, vectors: Array) -> tuple[list[Section], list[int], Array]:
    """Cells that tile the solids, the body of each, and J in each, (cells, k)."""
    sections: list[Section] = []
    owners: list[int] = []
    values = [np.empty((0, vectors.shape[1]))]
    if system.wires:
        found = inside.cells(system.wires, vectors[system.in_wires], system.layout.frequency)
        sections, owners, values = list(found[0]), found[1].tolist(), [found[2]]
    for index, piece in enumerate(system.layout.meshed):
        if system.meshed and piece.region.conductivity:
            corners, at_centres = system.meshed.medium.cells(index)
            voltages = at_centres @ system.meshed.lifted(index, vectors[system.in_mesh])
            flat = corners[:, 1] == corners[:, 2]
            radii = np.where(flat, corners[:, :2].mean(axis=1), corners.mean(axis=1)).real
            values.append(voltages * piece.region.conductivity / (2 * np.pi * radii[:, None]))
            sections += _sections(corners)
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


def _sections(corners: Array) -> list[Section]:
    """Triangles, turned anticlockwise; or pieces of a sheet, which repeat their second corner."""
    sides = corners[:, 1:] - corners[:, :1]
    backward = (sides[:, 0].conj() * sides[:, 1]).imag < 0
    corners = np.where(
        (backward & (sides[:, 0] != sides[:, 1]))[:, None], corners[:, ::-1], corners
    )
    points = zip(corners.real.clip(0).ravel().tolist(), corners.imag.ravel().tolist(), strict=True)
    return [
        SheetSection(a, b) if b == c else PolygonSection((a, b, c))
        for a, b, c in zip(*[points] * 3, strict=True)
    ]
