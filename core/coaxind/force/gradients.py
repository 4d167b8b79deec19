"""The derivatives of M [H/m] that give forces, as quantities for the engine of the matrix.

With P and Q from `circle_integrals`, for a circle of radius a that stands ζ above one of radius b,

    ∂M/∂z = −μ0 a² b² ζ Q,        ∂M/∂a = μ0 a b² (P + (b² − a² + ζ²) Q)/2.
"""

from __future__ import annotations

import numpy as np

from ..constants import MU0, Array
from ..geometry.cells import Cells
from ..inductance.quantity import SERIES_SHARE, SINGLE_ERROR, Circles, Mutual, squared_distance
from ..inductance.strong import mean_logarithm
from ..kernels.filament_field import axial_integral, circle_integrals
from ..kernels.round_wire import FATTEST, ROUND_ERROR, round_self_inductance
from .along_edges import gradients_along_edges

LOW = 0.3  # of a derivative at the mean distance: what is sure to be left of it over the pair


class Gradient(Mutual):
    """What the derivatives share. One can pass through zero, so it is held to a typical size."""

    shift = "one"
    direction: complex

    def estimates(self, nodes: Cells, both: Array) -> tuple[Array, Array]:
        """M and |∇M| of two filaments at the pair's root-mean-square distance."""
        (a, b), apart, spread = _spread(nodes, both)
        lift = apart.imag**2 + spread.real + spread.imag
        p, q = circle_integrals(a * b, apart.real**2 + lift, 1e-2)
        factor = MU0 * (a * b) ** 2
        radial = (p + q * (lift - apart.real * (a + b))) / (2 * a)
        return factor * p, factor * np.sqrt(radial**2 + lift * q**2)

    def settled_sizes(self, mean: Array, size: Array, scale: Array) -> tuple[Array, Array]:
        return size, scale

    def singular_part(self, first: Cells, second: Cells, gap: Array, normal: Array) -> Array:
        return -MU0 * mean_logarithm(first, second, gap, normal, self.direction)

    def direct(self, nodes: Cells, both: Array, allowed: Array) -> tuple[Array, Array]:
        mutual, slope = self.estimates(nodes, both)
        moved, fixed, axial = nodes[both[0]], nodes[both[1]], self.direction == 1j
        value, noise = gradients_along_edges(moved, fixed, axial, allowed, mutual, slope)
        return value, allowed + noise


class Axial(Gradient):
    """As the first section moves along +z."""

    parity, direction = -1, 1j
    single_from = 4 * SINGLE_ERROR

    def sizes(self, nodes: Cells, both: Array) -> tuple[Array, Array]:
        (a, b), apart, spread = _spread(nodes, both)
        height = apart.imag**2 + spread.imag
        distance = apart.real**2 + spread.real + height
        per_height = MU0 * (a * b) ** 2 * circle_integrals(a * b, distance, 1e-2)[1]
        # Between flat discs the error has the factor ζ too, and is 0 if they lie in one plane.
        height = np.sqrt(np.maximum(height, 1e-24 * distance))
        distance = np.sqrt(distance)
        scale = np.where(spread.imag > 0, distance, np.minimum(distance, 20 * height))
        return LOW * per_height * height, per_height * scale

    def settled_sizes(self, mean: Array, size: Array, scale: Array) -> tuple[Array, Array]:
        return np.maximum(np.abs(mean), size), scale

    def kernel(self, pair: Circles) -> Array:
        product, near = pair.a * pair.b, np.square(pair.dr, out=pair.dr)
        near += pair.dz * pair.dz
        q = axial_integral(product, near, self.cut)
        product *= product
        product *= pair.dz
        q *= product
        q *= -MU0
        return q

    def remainder(self, pair: Circles) -> Array:
        return MU0 / 2 * (pair.a + pair.b) * pair.dz / (pair.dr**2 + pair.dz**2) + self.kernel(pair)


class Radial(Gradient):
    """As the first section moves outward."""

    parity, direction = 0, 1
    single_from = np.inf
    series_share = 1e-3 * SERIES_SHARE  # close circles' parts cancel to M/r, far below their size

    def sizes(self, nodes: Cells, both: Array) -> tuple[Array, Array]:
        mutual, slope = self.estimates(nodes, both)
        return LOW * np.minimum(mutual / nodes.centroid.real[both[0]], slope), slope

    def kernel(self, pair: Circles) -> Array:
        a, b, dr, dz, ring, _ = pair
        p, q = circle_integrals(a * b, dr * dr + dz * dz, self.cut)
        # As a round wire moves outward, its filament at a moves ring/a times as far.
        return (p + q * (dz * dz - dr * (a + b))) * (MU0 / 2 * ring * b * b)

    def remainder(self, pair: Circles) -> Array:
        near = pair.dr**2 + pair.dz**2
        return MU0 * (np.log(near) / 4 + (pair.a + pair.b) / 2 * pair.dr / near) + self.kernel(pair)


class Swelling(Radial):
    """Half the derivative as both sections move outward: a body's force on itself.

    The parts that push its cells apart cancel exactly in this form, which leaves a kernel that is
    no more singular than M.
    """

    parity, shift = 1, "both"
    single_from = Mutual.single_from
    series_share = SERIES_SHARE / 10

    def sizes(self, nodes: Cells, both: Array) -> tuple[Array, Array]:
        (a, b), apart, spread = _spread(nodes, both)
        near = apart.real**2 + apart.imag**2 + spread.real + spread.imag
        p, q = circle_integrals(a * b, near, 1e-2)
        typical = MU0 / 4 * a * b * (a + b) * (p + q * near)
        return typical, typical

    def settled_sizes(self, mean: Array, size: Array, scale: Array) -> tuple[Array, Array]:
        return mean, np.abs(mean)

    def kernel(self, pair: Circles) -> Array:
        a, b, dr, dz, ring_a, ring_b = pair
        if ring_a is a:
            return self._of_flat_cells(a * b, a + b, squared_distance(pair))
        p, q = circle_integrals(a * b, dr * dr + dz * dz, self.cut / 1000)
        first, second = ring_a * b * b, ring_b * a * a
        return (
            MU0 / 4 * ((p + q * dz * dz) * (first + second) + q * dr * (a + b) * (second - first))
        )

    def precision(self, cells: Cells) -> tuple[type, float]:
        """For round wires the kernel's terms cancel, and need all their digits."""
        return (np.float64, 0.0) if cells.radius.any() else super().precision(cells)

    def _of_flat_cells(self, product: Array, total: Array, near: Array) -> Array:
        p, q = circle_integrals(product, near, self.cut)
        q *= near
        q += p
        total *= product
        q *= total
        q *= MU0 / 4
        return q

    def remainder(self, pair: Circles) -> Array:
        product, near = pair.a * pair.b, squared_distance(pair)
        near += 1e-4 * self.cut * product  # moves the remainder by less than that part of μ0
        return MU0 / 4 * np.log(near) + self._of_flat_cells(product, pair.a + pair.b, near)

    def singular_part(self, first: Cells, second: Cells, gap: Array, normal: Array) -> Array:
        return -MU0 / 2 * mean_logarithm(first, second, gap, normal, weighted=False)

    def direct(self, nodes: Cells, both: Array, allowed: Array) -> tuple[Array, Array]:
        found, wires = np.empty((2, len(allowed))), nodes[both[0]]
        slim = (wires.radius > 0) & (wires.radius < 0.99 * FATTEST * wires.centre.real)
        own = slim & (both[0] == both[1])
        if own.any():  # a wire's L is smooth in its ring's radius: a difference of fourth order
            ring, steps = wires.centre.real[own], 1 + 1e-3 * np.array([[-2], [-1], [1], [2]])
            radius, bore = np.tile(wires.radius[own], 4), np.tile(wires.bore[own], 4)
            henries = round_self_inductance((ring * steps).ravel(), radius, bore).reshape(4, -1)
            found[0, own] = [1, -8, 8, -1] @ henries / (24e-3 * ring)
            found[1, own] = 4 * ROUND_ERROR * found[0, own]
        if (k := ~own).any():
            one_way = super().direct
            ways = [one_way(nodes, each, allowed[k]) for each in (both[:, k], both[::-1, k])]
            found[:, k] = np.mean(ways, axis=0)
        return found[0], found[1]


def _spread(nodes: Cells, both: Array) -> tuple[Array, Array, Array]:
    """The centroids' radii, the step between them, and the variances in r + i·those in z."""
    centroid, u, v = nodes.centroid[both], nodes.u[both], nodes.v[both]
    round_part = nodes.radius[both] ** 2
    in_r, in_z = u.real**2 + v.real**2 + round_part, u.imag**2 + v.imag**2 + round_part
    spread = (in_r[0] + in_r[1]) / 3 + 1j / 3 * (in_z[0] + in_z[1])
    return centroid.real, centroid[0] - centroid[1], spread
