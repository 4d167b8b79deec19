"""Outlines as a few polynomial curves, where they were drawn or digitised as many short lines.

A curve keeps the area and the low moments of the polyline that it replaces. What is left between
the two then acts only in the second order: a ripple of height n and slope n′ works on the field
like a shift of the surface by rms(n) · rms(n′). That shift, over the local thickness, gap or skin
depth, is the relative error that smoothing adds; we call it the roughness.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from numpy.polynomial import polynomial

from ...constants import Array
from ...geometry.rules import gauss
from .faces import Faces

DEGREE = 6
STEEPEST = 0.5
"""A curve's slope against its chord, about 27°: steeper ones would distort their triangles."""
FEWEST_LINES = 4
"""Fewer lines than this are cheaper to mesh as they are than as a curve."""
MOST_EXACT_LINES = 400
"""Up to this many lines in all can be meshed one by one. Noise beyond that stays smoothed."""
MOST_CURVES = 600
TEETH = 0.025
"""Ripples deeper than this part of the body's thickness are its shape, and not noise."""


@dataclass(frozen=True)
class Curves:
    """series: (curves, degree + 1), the point r + iz as a power series in t = 0…1.
    ends: (curves, 2), exactly. chain: the index of each curve's chain.
    """

    series: Array
    ends: Array
    chain: Array
    roughness: float

    def at(self, curve: Array, t: Array | float, derivative: int = 0) -> Array:
        series = polynomial.polyder(self.series[curve], derivative, axis=-1)
        return polynomial.polyval(t, np.moveaxis(series, -1, 0), tensor=False)

    @property
    def bent(self) -> Array:
        return self.series[:, 2:].any(axis=1)


def curves_of(faces: Faces, skin_depths: Array, allowed: float) -> Curves:
    """The fewest curves whose roughness is `allowed`. `skin_depths` has one for each face."""
    chains = faces.chains
    exact = sum(len(chain.points) - 1 for chain in chains) <= MOST_EXACT_LINES
    done: list[tuple[int, Array, Array, float]] = []
    waiting: list[tuple[float, int, int, int, bool, Array]] = []
    sizes: dict[int, float] = {}

    def fitted(number: int, first: int, last: int) -> tuple[float, int, int, int, bool, Array]:
        """Minus the roughness, so that the heap gives the worst first; and whether it is noise."""
        chain = chains[number]
        points = chain.points[first : last + 1]
        bulge, height, slope = _fit(points)
        if not 0 < height < np.inf:
            return -height, number, first, last, False, bulge
        if number not in sizes:
            sizes[number] = _local_size(faces, number)
        rough = (
            2 * height * slope / min(sizes[number], skin_depths[[chain.left, chain.right]].min())
        )
        # Halving does nothing for ripples as short as the lines, until every line stands alone.
        noise = height < 2 * slope * np.median(np.abs(np.diff(points)))
        noise &= height * slope < TEETH * sizes[number]
        return -rough, number, first, last, bool(noise), bulge

    for number, chain in enumerate(chains):
        corners = _plain_corners(chain.points)
        waiting += [fitted(number, *span) for span in zip(corners, corners[1:], strict=False)]
    heapq.heapify(waiting)
    while waiting:
        negative, number, first, last, noise, bulge = heapq.heappop(waiting)
        points, rough = chains[number].points[first : last + 1], -negative
        helps = (exact or not noise) and len(done) + len(waiting) < MOST_CURVES
        if (
            rough == np.inf
            or (rough > allowed and helps)
            or _crowded(faces, number, first, last, bulge)
        ):
            middle = first + _farthest(points)
            heapq.heappush(waiting, fitted(number, first, middle))
            heapq.heappush(waiting, fitted(number, middle, last))
        else:
            done.append((number, points[[0, -1]], bulge, rough))

    chain_of, ends, bulges, roughs = map(np.array, zip(*done, strict=True))
    chords = ends[:, 1] - ends[:, 0]
    series = 1j * chords[:, None] * bulges[:, : DEGREE + 1 if bulges.any() else 2]
    series[:, 0] = ends[:, 0]
    series[:, 1] += chords
    lengths = np.bincount(chain_of, np.abs(chords))
    roughness = np.max(np.bincount(chain_of, roughs * np.abs(chords)) / lengths)
    return Curves(series, ends, chain_of, float(roughness))


def _plain_corners(points: Array) -> list[int]:
    """The ends, and the vertices that no curve could take: sharp turns between long lines."""
    steps = np.diff(points)
    lengths = np.abs(steps)
    long = np.minimum(lengths[1:], lengths[:-1]) > lengths.sum() / 200
    sharp = np.abs(np.angle(steps[1:] / steps[:-1])) > 0.5
    # A straight side ends where the short lines of a fillet begin, though nothing turns there.
    longer, shorter = np.maximum(lengths[1:], lengths[:-1]), np.minimum(lengths[1:], lengths[:-1])
    side = (longer > lengths.sum() / 200) & (longer > 8 * np.maximum(shorter, np.median(lengths)))
    return [0, *(np.flatnonzero(long & sharp | side) + 1).tolist(), len(points) - 1]


def _fit(points: Array) -> tuple[Array, float, float]:
    """The offset from the chord, over its length, as a series in t; and the rms height [m] and
    slope of what is left. The height is infinite where no curve will do.
    """
    straight, chord = np.zeros(DEGREE + 1), points[-1] - points[0]
    if len(points) == 2:
        return straight, 0.0, 0.0
    if not chord:
        return straight, np.inf, 1.0
    local = (points - points[0]) / chord
    if np.abs(local.imag).max() < 1e-13:
        return straight, 0.0, 0.0
    if len(points) <= FEWEST_LINES or np.abs(local - 0.5).max() > 0.55:
        return straight, np.inf, 1.0
    nodes, weights = gauss(4)
    steps = np.diff(local)[:, None]
    samples = local[:-1, None] + steps * (nodes + 1) / 2
    powers = polynomial.polyvander(samples.real, DEGREE)
    moments = np.einsum("lq,lqk->k", samples.imag * steps.real * weights, powers[..., :-2])
    for degree in range(DEGREE, 1, -2):  # a high degree swerves to reach a noisy end
        bulge = _moments_to_series(degree) @ moments[: degree - 1]
        slopes = powers[..., :-1] @ polynomial.polyder(bulge)
        if np.abs(slopes).max() < STEEPEST:
            break
    else:
        return straight, np.inf, 1.0
    share = np.abs(steps) * weights / np.abs(steps).sum()
    height = np.sum(share * (samples.imag - powers @ bulge) ** 2)
    slope = np.sum(share * np.abs(np.angle(steps / (1 + 1j * slopes))).clip(0, 1) ** 2)
    if degree < DEGREE and height > 4 * slope * np.median(np.abs(steps)) ** 2:
        return straight, np.inf, 1.0  # it was no noise: the span is too bent for one curve
    return bulge, float(abs(chord) * np.sqrt(height)), float(np.sqrt(slope))


@cache
def _moments_to_series(degree: int) -> Array:
    """From ∫ y tᵏ dt, k < degree − 1, to the series of the y that has them, 0 at both ends."""
    k = np.arange(degree - 1)
    moments = 1 / (k[:, None] + k + 2) - 1 / (k[:, None] + k + 3)  # of tʲ⁺¹ (1 − t)
    series = np.eye(DEGREE + 1, degree - 1, -1) - np.eye(DEGREE + 1, degree - 1, -2)
    return series @ np.linalg.inv(moments)


def _farthest(points: Array) -> int:
    """The inner vertex farthest from the chord: a corner if there is one, or else the middle."""
    chord, offsets = points[-1] - points[0], points[1:-1] - points[0]
    foot = np.clip((offsets / chord).real, 0, 1) * chord if chord else 0
    distance = np.abs(offsets - foot)
    noise = np.median(np.abs(np.diff(distance, 2))) if len(distance) > 40 else 0.0
    near = np.flatnonzero(distance >= distance.max() - 2 * noise)
    if len(near) < 3:
        return 1 + int(distance.argmax())
    # The farthest of noisy points is the noisiest. Take a neighbour that lies on the mean line.
    around = (near[len(near) // 2] + np.arange(-8, 9)).clip(0, len(distance) - 1)
    return 1 + int(around[5 + np.abs(distance[around[5:-5]] - distance[around].mean()).argmin()])


def _crowded(faces: Faces, number: int, first: int, last: int, bulge: Array) -> bool:
    """Whether another outline comes so near that the curve might cross it, as at a tangent."""
    if not bulge.any():
        return False
    points = faces.chains[number].points[first : last + 1]
    samples = np.append(points, (points[1:] + points[:-1]) / 2)
    chord = points[-1] - points[0]
    local = (samples - points[0]) / chord
    reach = 6 * abs(chord) * np.abs(local.imag - polynomial.polyval(local.real, bulge)).max()
    samples = samples[np.abs(samples[:, None] - points[[0, -1]]).min(axis=1) > 2 * reach]
    tree, starts = faces.lines
    found = tree.query(shapely.points(samples.real, samples.imag), "dwithin", reach)[1]
    return bool(((found < starts[number] + first) | (found >= starts[number] + last)).any())


def _local_size(faces: Faces, number: int) -> float:
    """The least of the thickness on either side of a chain, and its mean gap."""
    chain = faces.chains[number]
    sides = [face for face in (chain.left, chain.right) if face]
    shapes = faces.shapes[sides]
    areas = shapely.area(shapes)  # noise lengthens an outline, and makes no wall thinner
    plain = shapely.simplify(shapes, np.sqrt(areas) / 30, preserve_topology=False)
    girths = shapely.length(np.where(shapely.area(plain) > 0.8 * areas, plain, shapes))
    sizes = [faces.size, *(2 * areas / girths)]
    others = np.setdiff1d(np.flatnonzero(faces.filled), sides)
    if len(others):
        some = chain.points[np.linspace(0, len(chain.points) - 1, 34).astype(int)[1:-1]]
        at = shapely.points(some.real, some.imag)
        gaps = shapely.distance(at, shapely.geometrycollections(faces.shapes[others]))
        sizes.append(1 / np.mean(1 / np.maximum(gaps, 1e-6 * faces.size)))
    return float(min(sizes))
