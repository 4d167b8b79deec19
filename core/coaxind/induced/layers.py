"""Rings of any polygon: layers that follow its outline, cut across at the surface's nodes."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
import shapely

from ..constants import Array
from ..geometry.section import PolygonSection, Section
from .spacing import ALONG, Spacing
from .surface import Surface, surface_of


def layered_rings(section: PolygonSection, thickness: float, spacing: Spacing) -> list[Section]:
    """`thickness`: twice the greatest depth under the surface."""
    surface = surface_of(section.to_shapely(), thickness, spacing)
    region = surface.region
    r0, z0, r1, z1 = region.bounds
    span = max(r1 - r0, z1 - z0)
    grid = 2.0 ** math.floor(math.log2(max(1e-8 * thickness, 1e-14 * max(r1, abs(z0), abs(z1)))))
    depths = _depths(surface, thickness, span, spacing)
    whole = _with_mirror(region)
    insets = [whole.buffer(-depth, join_style="mitre") for depth in depths[1:-1]]
    if whole is not region:
        insets = [inset.intersection(shapely.box(0, z0, r1, z1)) for inset in insets]
    contours = [each.boundary for each in (region, *insets) if each.area > 0]
    cuts = _cuts(surface, contours, depths, 50 * grid)
    lines = shapely.union_all([*contours, *cuts], grid_size=grid)
    cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    cells = cells[shapely.contains(region, shapely.point_on_surface(cells))]
    cells = shapely.simplify(_shortened(cells, surface, contours[0], spacing), 4 * grid)
    # What is no wider than the grid was made by rounding.
    cells = cells[shapely.area(cells) > 20 * grid * shapely.length(cells)]
    return [
        Section.polygon(
            shapely.get_coordinates(cell.exterior), map(shapely.get_coordinates, cell.interiors)
        )
        for cell in cells
    ]


def thickness_of(region: shapely.Polygon) -> float:
    """Twice the greatest depth under the surface, to a few percent. The axis is no surface."""
    whole = _with_mirror(region)
    low, high = whole.area / whole.length, math.sqrt(whole.area / math.pi)
    while high > 1.03 * low:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if whole.buffer(-middle, 4).is_empty else (middle, high)
    return low + high


def _with_mirror(region: shapely.Polygon) -> shapely.Geometry:
    r0, _, r1, _ = region.bounds
    if r0 > 1e-9 * r1:
        return region
    half = shapely.transform(region, lambda p: np.where((p < 1e-9 * r1) & [True, False], 0, p))
    return half.union(shapely.transform(half, lambda points: points * [-1, 1]))


def _depths(surface: Surface, thickness: float, span: float, spacing: Spacing) -> Array:
    """Depths of the layers' borders, from 0 to the far side of the innermost layer."""
    points = np.column_stack([surface.nodes.real, surface.nodes.imag])
    near = spacing.along(points, np.empty((0, 3))).min()

    def size(at: Array) -> Array:
        depth = np.minimum(at, thickness - at)
        return np.minimum(spacing.across(depth), np.minimum(near + depth, ALONG * span / 3))

    across = spacing.nodes(thickness, size, odd=True)
    return across[: len(across) // 2 + 1]


def _cuts(surface: Surface, contours: list[shapely.Geometry], depths: Array, over: float) -> list:
    """A line inward from each node, through as many layers as it still has room in."""
    nodes, inward = surface.nodes, surface.inward
    entry, stop = np.zeros(len(nodes)), np.zeros(len(nodes))
    live = np.arange(len(nodes))
    crossings = [_crossings(nodes, inward, contour) for contour in contours]
    for layer, (top, bottom) in enumerate(pairwise(depths[: len(contours) + 1])):
        thick, start = bottom - top, entry[live, None]
        out = np.where(crossings[layer][live] > start + over, crossings[layer][live], np.inf).min(1)
        down = np.full(len(live), np.inf)
        if layer + 1 < len(contours):
            deeper = crossings[layer + 1][live]
            down = np.where(deeper > start, deeper, np.inf).min(1)
        end, through = np.minimum(out, down), out < down
        # A longer cut runs along the layer, not across it; such nodes are too near a corner.
        fits = end - entry[live] < np.where(through, 2.5, 1.5) * thick
        fits &= ~through | (end - entry[live] > 0.02 * thick) | (layer == 0)
        live, end, through = live[fits], end[fits], through[fits]
        middles = nodes[live] + inward[live] * (entry[live] + end) / 2
        # Cuts that pass right through a wall meet those from its other side.
        room = np.where(through, np.maximum(0.6 * surface.pitch[live], 0.5 * thick), 0.5 * thick)
        keep = _thinned(middles, room, np.argsort(-np.abs(inward[live]).round(1), kind="stable"))
        stop[live[keep]] = entry[live[keep]] = end[keep]
        live = live[keep & ~through]
    cut = stop > 0
    ends = (
        nodes[cut, None] + inward[cut, None] * np.column_stack([0 * stop - over, stop + over])[cut]
    )
    return list(shapely.linestrings(ends.real, ends.imag))


def _shortened(
    cells: Array, surface: Surface, outline: shapely.Geometry, spacing: Spacing
) -> Array:
    """Halve the cells that no cut reached, as where layers fan out round a hollow corner."""
    done = []
    for _ in range(12):
        centres = shapely.centroid(cells)
        along = spacing.along(shapely.get_coordinates(centres), surface.features)
        beyond = spacing.across(shapely.distance(centres, outline)) if spacing.deepest < 1e9 else 0
        limit = 2 * np.maximum(along, np.minimum(beyond, 3 * along)) / spacing.density
        long = 2 * shapely.minimum_bounding_radius(cells) > limit
        done.append(cells[~long])
        if not long.any():
            return np.concatenate(done)
        cells = shapely.get_parts([half for cell in cells[long] for half in _halves(cell)])
        cells = cells[shapely.area(cells) > 0]
    return np.concatenate([*done, cells])


def _halves(cell: shapely.Polygon) -> list[shapely.Geometry]:
    box = shapely.get_coordinates(cell.minimum_rotated_rectangle) @ [1, 1j]
    middle, side = box[:4].mean(), max(np.diff(box), key=abs)
    square = np.array([-1j, 1 - 1j, 1 + 1j, 1j]) * side
    sides = (middle + square, middle - square)
    return [cell.intersection(shapely.Polygon(np.column_stack([p.real, p.imag]))) for p in sides]


def _crossings(nodes: Array, inward: Array, contour: shapely.Geometry) -> Array:
    """How many inward steps from each node its line meets each edge: (nodes, edges), or inf."""
    rings = [shapely.get_coordinates(ring) @ [1, 1j] for ring in shapely.get_parts(contour)]
    start = np.concatenate([ring[:-1] for ring in rings]) - nodes[:, None]
    edge = np.concatenate([np.diff(ring) for ring in rings])
    slant = (inward.conj()[:, None] * edge).imag
    slant[slant == 0] = np.nan
    along = (start.conj() * inward[:, None]).imag / slant
    return np.where(np.abs(along - 0.5) <= 0.5 + 1e-7, (start.conj() * edge).imag / slant, np.inf)


def _thinned(points: Array, room: Array, order: Array) -> Array:
    """Which points to keep, taken in `order`, so that no two are nearer than their `room`."""
    close = np.abs(points[:, None] - points) < np.minimum(room[:, None], room)
    keep = close.sum(axis=1) == 1
    for index in order[~keep[order]]:
        keep[index] = not (close[index] & keep).any()
    return keep
