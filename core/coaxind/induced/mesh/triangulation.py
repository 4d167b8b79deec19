"""Delaunay triangles between the edges, refined where they are too wide for their neighbours."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...constants import Array
from ...errors import CoaxindError
from .edges import Edges
from .faces import Faces

WIDEST = 2.0
"""The most that a triangle's circumradius may be, in lengths of its shortest side."""
FLATTEST = -0.93
"""The cosine of the widest angle that a triangle may keep: about 158°."""
MOST_ROUNDS = 80


def triangulate(
    edges: Edges, faces: Faces, focus: tuple[Array, Array], most: int
) -> tuple[Array, Array, Array]:
    """(points, triangles, face of each): anticlockwise, with the edges' points first.

    Splits `edges` where it must, up to `most` of them.
    focus: points inside the bodies, and the circumradius allowed around each.
    """
    inner = np.empty(0, complex)
    sides = np.array([(chain.left, chain.right) for chain in faces.chains])[edges.curves.chain]
    sides[~faces.filled[sides]] = 0  # no edge parts the open air from a cavity on the axis
    for done in range(MOST_ROUNDS):
        if len(edges) >= most:
            break
        points = np.append(edges.points, inner)
        triangles, count = _delaunay(points, faces.size), len(points) + 4
        beside = _triangles_beside(triangles, edges.ends, count)
        if (missing := (beside < 0).any(axis=1)).any():
            edges.split(np.flatnonzero(missing))
            edges.match(most)
            continue
        face = _flooded(triangles, beside, sides[edges.curve], edges, count)
        bent = np.flatnonzero(edges.curves.bent[edges.curve])
        if face is not None:
            solid = faces.filled[face]
            bent = bent[_would_fold(edges, bent, points, triangles, beside[bent], solid)]
        if len(bent):
            edges.split(bent)
            edges.match(most)
            continue
        if face is None:
            break
        triangles, face = triangles[solid], face[solid]
        added, blocking = _circumcentres(points[triangles], focus, edges, faces)
        if not len(added) and not len(blocking) or done > MOST_ROUNDS - 20:
            return points, triangles, face
        inner = np.append(inner, added)
        if len(blocking):
            edges.split(blocking)
            edges.match(most)
    if len(edges) >= most:
        return edges.points, np.empty((0, 3), int), np.empty(0, int)  # the caller refuses
    raise grazing(edges.points[edges.ends[edges.lengths.argmin(), 0]])


def grazing(point: complex) -> CoaxindError:
    return CoaxindError(
        f"The outlines cannot be meshed near r = {point.real:g}, z = {point.imag:g} m, where they "
        "graze each other. Draw them there with a clear gap, or with a shared edge."
    )


def _delaunay(points: Array, size: float) -> Array:
    """With four far points added last, so that no outline lies on the hull.

    GEOS is used and not Qhull, which merges points that are closer than 1e-7 of the size.
    """
    frame = points.mean() + 4 * size * np.array([-1 - 1.1j, 1.2 - 1j, 1 + 1.3j, -1.1 + 1j])
    points = np.append(points, frame)
    found = shapely.delaunay_triangles(shapely.linestrings(points.real, points.imag))
    corners = np.ascontiguousarray(shapely.get_coordinates(found)).view(complex).reshape(-1, 4)
    order = np.argsort(points)
    triangles = order[np.searchsorted(points[order], corners[:, :3])]
    a, b, c = corners[:, :3].T
    turn = ((c - a) * (b - a).conj()).imag
    triangles = np.where((turn > 0)[:, None], triangles, triangles[:, ::-1])
    flat = np.abs(turn) < 1e-14 * np.abs([a - b, b - c, c - a]).max(axis=0) * np.abs(a)
    return _without_flat(points, triangles, np.flatnonzero(flat).tolist())


def _without_flat(points: Array, triangles: Array, flat: list[int]) -> Array:
    """Rounding lets three points of one slanted line pass for a triangle. Flip its long side."""
    while flat:
        steps = np.abs(points[triangles[flat]] - points[np.roll(triangles[flat], -1, axis=1)])
        which, side = np.unravel_index(steps.argmax(), steps.shape)
        n = flat.pop(int(which))
        a, b, middle = np.roll(triangles[n], -side)
        (m,) = np.setdiff1d(np.flatnonzero(np.isin(triangles, [a, b]).sum(axis=1) == 2), [n])
        far = triangles[m].sum() - a - b
        if ((points[far] - points[a]) / (points[b] - points[a])).imag < 0:
            a, b = b, a
        triangles[n], triangles[m] = (a, middle, far), (middle, b, far)
    return triangles


def _triangles_beside(triangles: Array, ends: Array, count: int) -> Array:
    """(edges, 2): the triangles to the left and right of each edge, or −1."""
    keys = (triangles * count + np.roll(triangles, -1, axis=1)).ravel()
    order, wanted = np.argsort(keys), ends * count + ends[:, ::-1]
    found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, found // 3, -1)


def _flooded(
    triangles: Array, beside: Array, sides: Array, edges: Edges, count: int
) -> Array | None:
    """Each triangle's face, spread from the edges. None if a chord has cut across another body."""
    pairs = np.column_stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()])
    left, right = _triangles_beside(triangles, pairs, count).T
    walls = np.isin(np.sort(pairs) @ [count, 1], np.sort(edges.ends) @ [count, 1])
    joined = ~walls & (right >= 0)
    shape = len(triangles), len(triangles)
    graph = sparse.csr_array((joined[joined], (left[joined], right[joined])), shape=shape)
    total, patch = connected_components(graph, directed=False)
    body = np.zeros(total, int)
    body[patch[beside]] = sides
    return body[patch] if (body[patch[beside]] == sides).all() else None


def _would_fold(
    edges: Edges, bent: Array, points: Array, triangles: Array, beside: Array, solid: Array
) -> Array:
    """Whether bending each edge onto its curve would take much of a triangle's angle or height."""
    a, b = edges.points[edges.ends[bent]].T
    samples = np.array([edges.at(bent, t) for t in (0.02, 0.25, 0.5, 0.75, 0.98)])
    local = (samples - a) / (b - a)
    folds = np.zeros(len(bent), bool)
    for side in beside.T:
        third = triangles[side].sum(axis=1) - edges.ends[bent].sum(axis=1)
        apex = (points[np.where(solid[side], third, 0)] - a) / (b - a)
        with np.errstate(divide="ignore", invalid="ignore"):
            taken = np.maximum(
                np.angle(local) / np.angle(apex), np.angle(1 - local) / np.angle(1 - apex)
            )
        folds |= solid[side] & (taken.max(axis=0) > 0.5)
    return folds


def _circumcentres(
    corners: Array, focus: tuple[Array, Array], edges: Edges, faces: Faces
) -> tuple[Array, Array]:
    """New points for the triangles that are too wide, and the edges to split instead.

    No point comes near an edge, so thin walls stay slivers. An edge that is in the way is split
    only for a triangle that is nearly flat, whose gradients would be poor.
    """
    u, v = (corners[:, 1:] - corners[:, :1]).T
    offset = 1j * (u * np.abs(v) ** 2 - v * np.abs(u) ** 2) / (2 * (v * u.conj()).imag)
    centre = corners[:, 0] + offset
    radius = np.abs(offset)
    sides = np.sort(np.abs([u, v, u - v]), 0)
    wide = radius > WIDEST * sides[0]
    for start in range(0, len(focus[0]), 256):
        at, allowed = (each[start : start + 256, None] for each in focus)
        wide |= ((np.abs(at - centre) < radius) & (radius > allowed)).any(axis=0)
    flat = (sides[0] ** 2 + sides[1] ** 2 - sides[2] ** 2) / (2 * sides[0] * sides[1]) < FLATTEST
    corners, centre, radius = corners[wide], centre[wide], radius[wide]
    a, b = edges.points[edges.ends].T

    def encroached(points: Array) -> Array:
        return np.abs(points[:, None] - (a + b) / 2) <= np.abs(b - a) / 2

    def clear(points: Array) -> Array:
        inside = (points.real > 0) & faces.filled[faces.containing(points)]
        return inside & ~encroached(points).any(axis=1)

    # Where the centre will not do, a point over the shortest side breaks up a fan of needles.
    steps = np.roll(corners, -1, axis=1) - corners
    shortest = np.arange(len(steps)), np.abs(steps).argmin(axis=1)
    over = corners[shortest] + steps[shortest] * (0.5 + 2j)
    usable = clear(centre)
    instead = (
        ~usable
        & (np.abs(over - centre) < radius - 0.5 * np.abs(steps[shortest]))
        & (radius > np.abs(steps[shortest]) * WIDEST)
    )
    instead[instead] = clear(over[instead])
    blocking = np.flatnonzero(encroached(centre[flat[wide] & ~instead]).any(axis=0))
    centre = np.where(instead, over, centre)[usable | instead]
    radius = np.where(instead, 2 * np.abs(steps[shortest]), radius)[usable | instead]
    free, chosen = np.ones(len(centre), bool), []
    for n in np.argsort(-radius).tolist():
        if free[n]:
            chosen.append(n)
            free &= np.abs(centre - centre[n]) > radius[n]
    return centre[chosen], blocking
