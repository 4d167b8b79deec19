"""The current density within round turns: in cells for a picture, and at quadrature points."""

from __future__ import annotations

import math

import numpy as np

from ...constants import MU0, Array
from ...geometry.rules import gauss
from ...geometry.section import PolygonSection
from .harmonics import harmonics, orders
from .wires import Shape, Wires

CELLS_IN_ALL = 30_000
"""Coils of many turns get fewer cells around each, down to 8."""


def voltage_at(shape: Shape, rho: Array, angles: Array) -> Array:
    """E of each mode on a polar grid, (radii, angles, modes), for a unit wire of unit metal."""
    highest = shape.radial.highest
    along = shape.radial.at(rho)[0][:, orders(highest), shape.radial.hollow :]
    return harmonics(highest, angles) @ np.einsum("rhf,hfm->rhm", along, shape.voltages)


def samples(wires: Wires, amounts: Array, owner: int) -> tuple[Array, Array, Array, Array]:
    """Points r + iz in one conductor's turns, their areas, their turns, and J (points, k)."""
    turns, found = wires.turns, []
    for shape in wires.shapes:
        if not len(own := shape.turns[turns.owners[shape.turns] == owner]):
            continue
        rho, weights = shape.radial.rule()
        rho, weights = rho[rho > shape.radial.bore], weights[rho > shape.radial.bore]
        count = wires.count + 5 + int(24 / shape.ring)
        angles = 2 * np.pi * (np.arange(count) + 0.5) / count
        radii = turns.radii[own, None]
        points = turns.centres[own, None] + radii * np.outer(rho, np.exp(1j * angles)).ravel()
        areas = radii**2 * np.repeat(rho * weights * 2 * np.pi / count, count)
        voltage = (
            voltage_at(shape, rho, angles).reshape(-1, wires.modes) @ wires.by_turn(amounts)[own]
        )
        scale = np.sqrt(turns.conductivity[own, None] / radii) / (2 * np.pi * points.real)
        density = (scale[..., None] * voltage).reshape(points.size, -1)
        found.append((points.ravel(), areas.ravel(), np.repeat(own, points.shape[1]), density))
    points, areas, which, density = map(np.concatenate, zip(*found, strict=True))
    return points, areas, which, density


def cells(
    wires: Wires, amounts: Array, frequency: float
) -> tuple[list[PolygonSection], Array, Array]:
    """Cells that tile the turns, the conductor of each, and the mean J in each, (cells, k)."""
    turns, sections, owners, values = wires.turns, [], [], []
    sides = 4 * int(np.clip(CELLS_IN_ALL / len(turns) / 24, 2, 12))
    step, (nodes, weights) = 2 * np.pi / sides, gauss(4)
    angles = step * (np.arange(sides)[:, None] + (nodes + 1) / 2).ravel()
    # Straight sides at this radius enclose as much as the circle does.
    corners = math.sqrt(step / math.sin(step)) * np.exp(1j * step * np.arange(sides + 1))
    corners[-1] = corners[0]
    for shape in wires.shapes:
        own = shape.turns
        skins = turns.radii[own] * np.sqrt(np.pi * frequency * MU0 * turns.conductivity[own])
        bounds = _layers(shape.radial.bore, 100.0 if turns.ideal[own].any() else skins.max(), sides)
        rho = bounds[:-1, None] + np.diff(bounds)[:, None] * (nodes + 1) / 2
        share = rho * weights / (rho @ weights)[:, None]
        density = voltage_at(shape, rho.ravel(), angles)
        density /= 2 * np.pi * (shape.ring + np.outer(rho, np.cos(angles)))[..., None]
        density = density.reshape(len(rho), len(nodes), sides, len(nodes), -1)
        means = np.einsum("lqspm,lq,p->lsm", density, share, weights).reshape(-1, wires.modes)
        scale = np.sqrt(turns.conductivity[own] / turns.radii[own] ** 3)[:, None, None]
        values.append((scale * (means @ wires.by_turn(amounts)[own])).reshape(-1, amounts.shape[1]))
        owners.append(np.repeat(turns.owners[own], len(means)))
        unit_grid = np.outer(bounds, corners)
        for grid in turns.centres[own, None, None] + turns.radii[own, None, None] * unit_grid:
            sections += _quadrilaterals(grid)
    return sections, np.concatenate(owners), np.concatenate(values)


def _layers(bore: float, skins: float, sides: int) -> Array:
    """Radii from the bore to 1, closer together where the current falls fastest."""
    wall, count = 1 - bore, 3 + sides // 6
    first = min(wall, 1.5 / max(skins, 1e-9))
    depths = np.geomspace(first, first + wall, count + 1) - first
    return np.append(bore, 1 - depths[-2::-1])


def _quadrilaterals(grid: Array) -> list[PolygonSection]:
    rows = [list(zip(row.real.clip(0).tolist(), row.imag.tolist(), strict=True)) for row in grid]
    return [
        PolygonSection(tuple(dict.fromkeys((inner[n], outer[n], outer[n + 1], inner[n + 1]))))
        for inner, outer in zip(rows, rows[1:], strict=False)
        for n in range(len(inner) - 1)
    ]
