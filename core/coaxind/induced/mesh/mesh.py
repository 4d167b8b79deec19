"""The mesh of the bodies: graded triangles, bent onto the curves of their outlines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ...constants import Array
from ...errors import quoted
from .bending import bend, bulges_of, edge_series, piece_series
from .corners import SMALLEST, corners_of
from .curves import curves_of
from .edges import Edges
from .faces import Faces
from .features import necks
from .grading import Grading
from .region import Region, TooLarge
from .triangulation import triangulate

FIRST_LAYER = 0.8
"""The depth of the first layer under a conductor's surface, in skin depths."""


@dataclass(frozen=True)
class Mesh:
    """Straight triangles, and the map that bends them.

    points: r + iz before bending. triangles: (n, 3), with rising vertex numbers.
    face, parent: of each triangle. Its parent is the triangle that it was cut from.
    parents: (m, 3), their corners. bulges: (m, 3, terms), the series q(t) for the side from each
        corner to the next, whose curve stands off its chord by t (1 − t) q(t).
    edges: (k, 2), the pieces of the outlines off the axis. chain: of each, among `faces.chains`.
    series: (k, degree + 1), each edge's curve as a power series in t = 0…1.
    tips: the vertices toward which the triangles shrink.
    """

    faces: Faces
    points: Array
    triangles: Array
    face: Array
    parent: Array
    parents: Array
    bulges: Array
    edges: Array
    chain: Array
    series: Array
    tips: Array
    roughness: float

    def moved(self, regions: Sequence[int], dz: float) -> Mesh:
        """With those regions, which touch no other, `dz` [m] further along +z."""
        moving = self.faces.members[:, list(regions)].any(axis=1)
        chains = [
            moving[chain.left] or moving[chain.right] or bool(set(chain.sheets) & set(regions))
            for chain in self.faces.chains
        ]
        edges, triangles = np.array(chains)[self.chain], moving[self.face]
        points, parents, series = self.points.copy(), self.parents.copy(), self.series.copy()
        points[np.union1d(self.triangles[triangles], self.edges[edges])] += 1j * dz
        parents[np.unique(self.parent[triangles])] += 1j * dz
        series[edges, 0] += 1j * dz
        return replace(self, points=points, parents=parents, series=series)

    def bent(self, which: Array, xi: Array, eta: Array) -> tuple[Array, Array, Array]:
        """x and its derivatives by ξ and η, at (ξ, η) in the triangles `which`; all broadcast."""
        a, b, c = np.moveaxis(self.points[self.triangles[which]], -1, 0)
        x = a + xi * (b - a) + eta * (c - a)
        moves = [np.broadcast_to(each, x.shape) for each in (b - a, c - a)]
        parent = np.broadcast_to(self.parent[which], x.shape)
        if (curved := self.bulges.any(axis=(1, 2))[parent]).any():
            moves = [move.copy() for move in moves]
            parent = parent[curved]
            shift, *changes = bend(
                self.parents[parent], self.bulges[parent], x[curved], [m[curved] for m in moves]
            )
            x[curved] += shift
            for move, change in zip(moves, changes, strict=True):
                move[curved] += change
        return x, moves[0], moves[1]


def mesh_of(
    faces: Faces,
    regions: Sequence[Region],
    error: float,
    roughest: float,
    frequency: float,
    features: tuple[Array, Array],
    forces: bool,
    most_edges: int,
) -> Mesh:
    """error: the part of the energy that a corner's triangles may miss.
    roughest: the relative error that smoothing the outlines may add.
    features: points, and the size to which the mesh shrinks beside each.
    """
    depths = np.array([region.skin_depth(frequency) for region in regions])
    skins = np.where(faces.members, depths, np.inf).min(axis=1)
    curves = curves_of(faces, skins, roughest)
    if len(curves.chain) >= most_edges / 2:  # each gets at least two edges
        raise _too_large(curves.chain, faces, regions, most_edges)
    corners = corners_of(faces, curves, regions, skins, forces)
    at = np.array([corner.point for corner in corners])
    sizes = np.array([corner.size(corner.length, error) for corner in corners])
    singular = sizes < [max(corner.length, corner.reach / 3) for corner in corners]
    # A magnetic corner is followed across the narrowest gap, so that both sides shrink alike.
    sizes[[corner.static[1] > 0.5 for corner in corners]] = SMALLEST * faces.size
    edges = Edges(curves)
    vertex = np.searchsorted(edges.points, at)
    (feet, radii), (narrows, widths) = _nearest_feet(edges), necks(curves)
    edges.shrink_toward(
        np.concatenate([at[singular], feet, narrows, features[0]]),
        np.concatenate([sizes[singular], radii, widths, features[1]]),
        most_edges,
    )
    edges.split(np.flatnonzero(np.isin(edges.ends, vertex[singular]).all(axis=1)))
    edges.match(most_edges)
    inside = faces.filled[faces.containing(features[0])]
    focus = features[0][inside], features[1][inside]
    points, triangles, face = triangulate(edges, faces, focus, most_edges)

    marks = {(a, b): n for n, (a, b) in enumerate(edges.ends.tolist())}
    numbered = np.column_stack([triangles, np.arange(len(triangles))])
    whole = edge_series(edges)
    bulges = bulges_of(whole, marks, triangles)
    grading = Grading(points.tolist(), list(map(tuple, numbered.tolist())), marks)
    wanted = zip(vertex.tolist(), corners, strict=True)
    tips = grading.toward_corners({v: partial(corner.size, error=error) for v, corner in wanted})
    if len(grading.marks) >= most_edges:
        chains = curves.chain[edges.curve[list(grading.marks.values())]]
        raise _too_large(chains, faces, regions, most_edges)
    _add_layers(grading, edges, faces, skins, face)

    fine, straight = np.array(grading.triangles, int).reshape(-1, 4), np.array(grading.points)
    pieces, origin = np.array(list(grading.marks)), np.array(list(grading.marks.values()))
    pieces, origin = pieces[~edges.on_axis[origin]], origin[~edges.on_axis[origin]]
    return Mesh(
        faces,
        straight,
        np.sort(fine[:, :3]),
        face[fine[:, 3]],
        fine[:, 3],
        points[triangles],
        bulges,
        pieces,
        curves.chain[edges.curve[origin]],
        piece_series(whole[origin], edges.points[edges.ends[origin]], straight[pieces]),
        np.array(sorted(tips), int),
        curves.roughness,
    )


def _nearest_feet(edges: Edges) -> tuple[Array, Array]:
    """The weight 1/r is singular on the axis, beside the curves that come near but miss it."""
    ends = edges.points[edges.ends]
    nearest = ends[np.arange(len(ends)), ends.real.argmin(axis=1)]
    nearest = np.unique(nearest[(nearest.real > 0) & (nearest.real < edges.lengths)])
    return 1j * nearest.imag, nearest.real


def _add_layers(grading: Grading, edges: Edges, faces: Faces, skins: Array, face: Array) -> None:
    sides = np.array([(chain.left, chain.right) for chain in faces.chains])
    surface = np.isfinite(skins[sides[edges.curves.chain[edges.curve]]]).any(axis=1)
    surface &= ~edges.on_axis
    if not surface.any():
        return
    ends = edges.points[edges.ends[surface]]
    tree = shapely.STRtree(shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1)))

    def depth(points: list[complex]) -> list[float]:
        at = shapely.points(np.real(points), np.imag(points))
        return tree.query_nearest(at, return_distance=True, all_matches=False)[1].tolist()

    skin = {vertex for edge, origin in grading.marks.items() if surface[origin] for vertex in edge}
    grading.under_skin(skin, (FIRST_LAYER * skins[face]).tolist(), depth)


def _too_large(chains: Array, faces: Faces, regions: Sequence[Region], most: int) -> TooLarge:
    counts = np.zeros(len(regions))
    for number, count in zip(*np.unique(chains, return_counts=True), strict=True):
        chain = faces.chains[number]
        counts += count * faces.members[[chain.left, chain.right]].any(axis=0)
        counts[list(chain.sheets)] += count
    names = dict.fromkeys(regions[k].name for k in np.argsort(-counts).tolist())
    return TooLarge(
        f"The outlines of the cores and solids need more than the limit of {most:,} elements at "
        f"this tolerance; the most go to {quoted(names, 3)}. Loosen the tolerance, remove small "
        "teeth and steps from the sections, or make thin conductors windings of uniform current."
    )
