"""Make the stored matrices of the machines, with nothing from the product but its Section.

All their rings are quadrilaterals. Where two lie apart, Gauss's rule over both converges quickly,
and its order is raised until the value stands still. The rest take the slow contour integral.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.special import ellipe, ellipkm1

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import contour_reference
from coaxind import Section
from contour_reference import MU0, slow_mutual
from machines import FOLDERS, machine


def gauss_points(corners, order):
    """Points r + iz, and weights that sum to 1, each shaped (rings, order²)."""
    x, w = np.polynomial.legendre.leggauss(order)
    u, v = (each.ravel() for each in np.meshgrid((1 + x) / 2, (1 + x) / 2))
    a, b, c, d = (corners @ [1, 1j]).T[:, :, None]
    twist = a - b + c - d
    weights = np.outer(w, w).ravel() * ((b - a + twist * v).conj() * (d - a + twist * u)).imag
    return a + (b - a) * u + (d - a) * v + twist * u * v, weights / weights.sum(1, keepdims=True)


def maxwell(p, q):
    far, near = abs(p + q.conj()), abs(p - q)
    root = 2 * np.sqrt(near * far) / (far + near)  # after one Landen step, which cancels less
    return MU0 * (far + near) * (ellipkm1(root**2) - ellipe(1 - root**2))


def use_step(step):
    """The slow integral's usual tanh-sinh step of 0.19 errs by 6e-8 on ITER's wide, thin discs."""
    t = np.arange(-round(2.85 / step), round(2.85 / step) + 1) * step
    inner = np.pi / 2 * np.sinh(t)
    contour_reference.NODES = (1 + np.tanh(inner)) / 2
    contour_reference.WEIGHTS = step * np.pi / 4 * np.cosh(t) / np.cosh(inner) ** 2


def lower_triangle(rings):
    corners = np.array([ring["outlines"][0] for ring in rings])
    rows, columns = np.tril_indices(len(rings))
    values, unsettled = np.zeros(len(rows)), rows != columns
    for order in (3, 4, 6, 8, 12, 16):
        points, weights = gauss_points(corners, order)
        for n in np.flatnonzero(unsettled):
            i, j = rows[n], columns[n]
            value = weights[i] @ maxwell(points[i, :, None], points[j]) @ weights[j]
            unsettled[n], values[n] = not abs(value - values[n]) < 1e-10 * value, value
    sections = [Section.polygon(outline) for outline in corners]
    thin = np.ptp(corners, axis=1).max(1) ** 2 > 15 * np.array([s.area for s in sections])
    for n in np.flatnonzero(unsettled | (rows == columns)):
        use_step(0.095 if thin[rows[n]] or thin[columns[n]] else 0.19)
        values[n] = slow_mutual(sections[rows[n]], sections[columns[n]])
    return values


if __name__ == "__main__":
    for each in map(machine, FOLDERS):
        np.save(each.stored, lower_triangle(each.rings))
