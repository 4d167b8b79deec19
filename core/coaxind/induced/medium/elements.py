"""The flux on the mesh's triangles and sheets: its unknowns, their matrices, and its values."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from ...constants import Array
from ..mesh.mesh import Mesh
from .shape_functions import SIDES, bubble_degrees, products, shape_functions, triangle_rule


class Elements:
    """Polynomials of degree `order`, continuous and zero on the axis.

    unknowns: (triangles, functions). Those on the axis have the number `size`, one past the last.
    sheets: the mesh's edges that are sheets. On each the flux is a Legendre series of its own,
        with `sheet_unknowns`, (sheets, order).
    x, area: (triangles, points of the rule), r + iz and dr·dz.
    by_xi, by_eta: the gradient, as ∂/∂r + i ∂/∂z, of ξ and of η there.
    """

    def __init__(self, mesh: Mesh, order: int) -> None:
        self.mesh, self.order = mesh, order
        triangles, count = mesh.triangles, len(mesh.points)
        self._side_keys, sides = np.unique(triangles[:, SIDES] @ [count, 1], return_inverse=True)
        sides = sides.reshape(-1, 3)
        ends = np.column_stack(np.divmod(self._side_keys, count))
        chains = mesh.faces.chains
        self.sheets = np.flatnonzero(np.array([bool(c.sheets) for c in chains])[mesh.chain])

        off_axis, tip = mesh.points.real > 0, np.isin(np.arange(count), mesh.tips)
        # For vertices, sides, bubbles and sheets: which have unknowns, their degrees, and
        # which touch a corner toward which the mesh shrinks.
        kinds = (
            (off_axis & np.isin(np.arange(count), triangles), [1], tip),
            (off_axis[ends].any(axis=1), range(2, order + 1), tip[ends].any(axis=1)),
            (np.ones(len(triangles), bool), bubble_degrees(order), tip[triangles].any(axis=1)),
            (
                np.ones(len(self.sheets), bool),
                range(1, order + 1),
                tip[mesh.edges[self.sheets]].any(axis=1),
            ),
        )
        self.size = sum(int(free.sum()) * len(degrees) for free, degrees, _ in kinds)
        numbers, start = [], 0
        for free, degrees, _ in kinds:
            block = np.full((len(free), len(degrees)), self.size)
            block[free] = start + np.arange(block[free].size).reshape(block[free].shape)
            numbers.append(block)
            start += block[free].size
        self.vertex_unknowns, self._side_unknowns, bubbles, self.sheet_unknowns = numbers
        self.unknowns = np.hstack(
            [
                self.vertex_unknowns[triangles, 0],
                self._side_unknowns[sides].reshape(len(triangles), 3 * order - 3),
                bubbles,
            ]
        )
        self.degree = np.concatenate([np.tile(d, free.sum()) for free, d, _ in kinds])
        self.at_tip = np.concatenate([np.repeat(t[free], len(d)) for free, d, t in kinds])

        xi, eta, weights, self.functions = triangle_rule(order)
        self.x, a, b = mesh.bent(np.arange(len(triangles))[:, None], xi, eta)
        jacobian = (a.conj() * b).imag
        self.area = np.abs(jacobian) * weights
        self.by_xi, self.by_eta = -1j * b / jacobian, 1j * a / jacobian

    def along(self, edges: Array) -> Array:
        """(edges, order + 1): the unknowns of the lower vertex, the higher one, and the side."""
        ends = np.sort(edges)
        side = np.searchsorted(self._side_keys, ends @ [len(self.mesh.points), 1])
        return np.hstack([self.vertex_unknowns[ends, 0], self._side_unknowns[side]])

    def stiffness(self, weight: Array, extra: tuple[Array, Array] | None = None) -> Array:
        """Each triangle's ∫ (weight ∇u·∇v + ...) dr dz/(2πr), as (triangles, functions²).

        extra: a second weight and a unit vector e; adds its (e·∇u)(e·∇v).
        """
        a, b = self.by_xi, self.by_eta
        metric = np.array([np.abs(a) ** 2, (a * b.conj()).real, np.abs(b) ** 2]) * weight
        if extra is not None:
            a, b = (a * extra[1].conj()).real, (b * extra[1].conj()).real
            metric += np.array([a * a, a * b, b * b]) * extra[0]
        return np.hstack(metric * self.measure) @ products(self.order)[1]

    def mass(self, which: Array | slice) -> Array:
        """The ∫ u v dr dz/(2πr) of the triangles `which`."""
        return self.measure[which] @ products(self.order)[0]

    @cached_property
    def measure(self) -> Array:
        return self.area / (2 * np.pi * self.x.real)

    def assembled(self, matrices: Array, unknowns: Array | None = None) -> sparse.csr_array:
        unknowns = (self.unknowns if unknowns is None else unknowns).astype(np.int32)
        count = unknowns.shape[1]
        at = np.repeat(unknowns, count, axis=1).ravel(), np.tile(unknowns, count).ravel()
        whole = sparse.csr_array((matrices.ravel(), at), shape=(self.size + 1, self.size + 1))
        return whole[:-1, :-1]

    def tested(self, values: Array | float, vectors: Array | float = 0.0) -> Array:
        """∫ (values · v + vectors · ∇v) dr dz for each function v, from the rule's points."""
        parts = values, (vectors * self.by_xi.conj()).real, (vectors * self.by_eta.conj()).real
        local = sum((part * self.area) @ f for part, f in zip(parts, self.functions, strict=True))
        return np.bincount(self.unknowns.ravel(), np.ravel(local), self.size + 1)[:-1]

    def local(self, flux: Array, which: Array | slice = slice(None)) -> Array:
        """The coefficients in each triangle: (triangles, functions, …) from (size, …)."""
        return np.concatenate([flux, np.zeros_like(flux[:1])])[self.unknowns[which]]

    def gradient(self, flux: Array) -> Array:
        """∂Φ/∂r + i ∂Φ/∂z at the rule's points, for one vector."""
        local = self.local(flux)
        return local @ self.functions[1].T * self.by_xi + local @ self.functions[2].T * self.by_eta

    def evaluated(self, flux: Array, which: Array, xi: Array, eta: Array) -> tuple[Array, ...]:
        """x, and Φ and its gradient, (points, n), at one (ξ, η) in each triangle of `which`."""
        x, a, b = self.mesh.bent(which, xi, eta)
        value, by_xi, by_eta = np.einsum(
            "kpf,pfn->kpn", shape_functions(self.order, xi, eta), self.local(flux, which)
        )
        scale = 1j / (a.conj() * b).imag
        return x, value, (scale * a)[:, None] * by_eta - (scale * b)[:, None] * by_xi

    def located(self, points: Array) -> tuple[Array, Array, Array]:
        """The triangle that holds each point, or −1 in the air, and (ξ, η) in it."""
        found, xi, eta = np.full(len(points), -1), *np.zeros((2, len(points)))
        if not len(self.unknowns):
            return found, xi, eta
        point, triangle = self._boxes.query(shapely.points(points.real, points.imag))
        u, v = np.full((2, len(point)), 1 / 3)
        for _ in range(8 if self.mesh.bulges.size else 1):  # Newton's steps; one if straight
            x, a, b = self.mesh.bent(triangle, u.clip(-1, 2), v.clip(-1, 2))
            miss = (points[point] - x) / (a.conj() * b).imag
            u, v = u.clip(-1, 2) + (miss.conj() * b).imag, v.clip(-1, 2) - (miss.conj() * a).imag
        depth = np.minimum(np.minimum(u, v), 1 - u - v)
        best = np.argsort(depth)
        best = best[depth[best] > -1e-7]
        found[point[best]], xi[point[best]], eta[point[best]] = triangle[best], u[best], v[best]
        return found, xi, eta

    @cached_property
    def _boxes(self) -> shapely.STRtree:
        outline = np.array([0, 1, 1j, 0.5, 0.5j, 0.5 + 0.5j])
        x = self.mesh.bent(np.arange(len(self.unknowns))[:, None], outline.real, outline.imag)[0]
        margin = np.abs(x[:, 3:] - x[:, SIDES].mean(axis=2)).max(axis=1)
        margin += 1e-9 * np.abs(x - x[:, :1]).max(axis=1)
        low, high = ([f(part, axis=1) for part in (x.real, x.imag)] for f in (np.min, np.max))
        return shapely.STRtree(shapely.box(*(low - margin), *(high + margin)))
