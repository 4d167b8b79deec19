"""A slow inductance that shares nothing with the product: integrals around the outlines.

F has ∂²F/∂z² = M, so the mean of M over a section is an integral of dr around its outline. F is in
Carlson's forms, and the quadrature is tanh-sinh between all kinks. The sum loses (R/thickness)²
of its digits, so the term that cancels is kept in extended precision.
"""

import numpy as np
import shapely
from scipy.special import elliprd, elliprj

from coaxind.geometry.section import RoundSection, SheetSection

MU0 = 4e-7 * np.pi
_T = np.arange(-15, 16) * 0.19
NODES = (1 + np.tanh(np.pi / 2 * np.sinh(_T))) / 2
WEIGHTS = 0.19 * np.pi / 4 * np.cosh(_T) / np.cosh(np.pi / 2 * np.sinh(_T)) ** 2


def twice_less_z_times_once(a, b, z):
    """By Gauss's arithmetic-geometric mean, since scipy has no long doubles."""
    far = np.hypot(a + b, z) + 1e-300
    k = np.maximum(np.hypot(a - b, z) / far, 1e-15)
    # K - (1 + k²)·RD/3, where RD/3 = K·Σ 2ⁿ⁻¹·(cₙ/c₀)², with no division by c₀.
    mean, root, term, total = (1 + k) / 2, np.sqrt(k), (1 - k) / (4 + 4 * k), 0.5
    for n in range(9):
        total = total + 2**n * term
        mean, root = (mean + root) / 2, np.sqrt(mean * root)
        term = term**2 * (1 - k * k) / (16 * mean**2)
    return MU0 * np.pi / 3 * a * b * far * (1 - (1 + k * k) * total) / mean


def antiderivative(times, a, b, z):
    """M integrated 0, 1 or 2 times over z."""
    if times == 2:
        # A part that does not depend on z drops out around an outline, and only adds rounding.
        rest = twice_less_z_times_once(a, b, z) - twice_less_z_times_once(a, b, 0 * z)
        return z * antiderivative(1, a, b, z) + rest
    a, b, z = (np.asarray(x, float) for x in (a, b, z))
    far = np.hypot(a + b, z) + 1e-300
    k2 = np.maximum(np.hypot(a - b, z) / far, 1e-15) ** 2
    if times == 0:
        landen = 4 * np.sqrt(k2) / (1 + np.sqrt(k2)) ** 2
        return MU0 * 16 / 3 * (a * b) ** 2 / (far * (1 + np.sqrt(k2))) ** 3 * elliprd(0, landen, 1)
    g2 = np.maximum(np.abs(a - b) / (a + b + 1e-300), 1e-16) ** 2
    rd = elliprd(0, k2, 1)
    return MU0 * 2 / 3 * a * b * z / far * (rd - g2 * elliprj(0, k2, 1, g2))


class Line:
    def __init__(self, start, end, parts=1):
        self.cuts = np.linspace(0, 1, parts + 1)
        self.start, self.step = complex(*start), complex(*end) - complex(*start)
        self.drawn = shapely.LineString([start, end])

    def at(self, t):
        return self.start + self.step * t, self.step + 0 * t

    def at_radius(self, r):
        return (r - self.start.real) / self.step.real if self.step.real else 0 * r

    def closest(self, p):
        return ((p - self.start) / self.step).real


class HalfCircle:
    """The upper (side +1) or lower half, anticlockwise."""

    cuts = (0, 1 / 3, 2 / 3, 1)

    def __init__(self, centre, radius, side):
        self.centre, self.arm = centre, radius * side
        points = self.at(np.linspace(0, 1, 2000))[0]
        self.drawn = shapely.LineString(np.column_stack([points.real, points.imag]))
        shapely.prepare(self.drawn)  # or the shortest line to it tries all pairs of segments

    def at(self, t):
        arm = self.arm * np.exp(1j * np.pi * t)
        return self.centre + arm, 1j * np.pi * arm

    def at_radius(self, r):
        return np.arccos(np.clip((r - self.centre.real) / self.arm, -1, 1)) / np.pi

    def closest(self, p):
        return np.abs(np.angle((p - self.centre) / self.arm)) / np.pi


def rule(breaks):
    breaks = np.sort(np.clip(breaks, 0, 1), axis=-1)
    low, length = breaks[..., :-1, None], np.diff(breaks)[..., None]
    shape = (*breaks.shape[:-1], -1)
    return (low + length * NODES).reshape(shape), (length * WEIGHTS).reshape(shape)


def pieces(section):
    """(curve, factor): the mean is Σ factor·∫ dr of a z-antiderivative, or ∫ dt for a sheet."""
    if isinstance(section, SheetSection):
        return [(Line(section.start, section.end, parts=8), 1.0)]  # M itself is the roughest
    if isinstance(section, RoundSection):
        centre, area = complex(section.r, section.z), np.pi * (section.radius**2 - section.bore**2)
        circles = [(section.radius, -1), (section.bore, 1)]
        return [
            (HalfCircle(centre, a, s), sign / area) for a, sign in circles if a for s in (1, -1)
        ]
    region = shapely.geometry.polygon.orient(shapely.Polygon(section.outline, section.holes))
    rings = [list(ring.coords) for ring in (region.exterior, *region.interiors)]
    edges = [edge for ring in rings for edge in zip(ring, ring[1:], strict=False)]
    return [(Line(p, q), -1 / region.area) for p, q in edges if p[0] != q[0]]


def slow_mutual(first, second):
    """M [H] of two sections with one turn each."""
    massive = [not isinstance(section, SheetSection) for section in (first, second)]
    total = 0.0
    for one, factor in pieces(first):
        for other, other_factor in pieces(second):
            ends = other.at(np.array([0.0, 1.0]))[0]
            meeting = [shapely.shortest_line(one.drawn, other.drawn)]
            meeting += [one.drawn.intersection(other.drawn)]
            near = shapely.get_coordinates(meeting) @ [1, 1j]
            near = near if len(near) < 7 else near[:0]  # the same arc twice
            breaks = [one.cuts, one.at_radius(ends.real), one.closest(np.append(ends, near))]
            s, ds = rule(np.unique(np.clip(np.concatenate(breaks), 0, 1).round(13)))
            p, dp = one.at(s)
            inner = *other.cuts, other.at_radius(p.real), other.closest(p)
            t, dt = rule(np.stack(np.broadcast_arrays(*inner), -1))
            i, j = np.nonzero(dt)
            q, dq = other.at(t[i, j].astype(np.longdouble))
            weight = (ds * (dp.real if massive[0] else 1))[i] * dt[i, j]
            weight *= -dq.real if massive[1] else 1
            a, b = np.maximum(p.real[i], 0), np.maximum(q.real, 0)
            values = antiderivative(sum(massive), a, b, p.imag[i] - q.imag)
            total += factor * other_factor * (weight @ values)
    return float(total)


def slow_matrix(sections):
    matrix = np.zeros((len(sections), len(sections)))
    for i, first in enumerate(sections):
        for j, second in enumerate(sections[: i + 1]):
            matrix[i, j] = matrix[j, i] = slow_mutual(first, second)
    return matrix
