"""The centre line of a round wire, from the circles that run across each of its faces.

Faces are joined by where they lie and not by their edges, so leads may be swept with the coil,
fused to it, or merely lie in the same compound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import Part

from coaxind.constants import Array

from .trace import CORNER, Trace, bends, distances, smooth, stations, unit

_ACROSS = (np.arange(5) + 0.5) / 5  # where around the wire a face is sampled, from 0 to 1
_ROUND = 0.02  # the relative departure from one circle's radius that a tube may have
_SAME = 1.5  # wire radii within which two centre lines are one; neighbouring turns are 2 apart
_TOUCHING = 0.021  # wire radii within which the ends of two centre lines meet with no corner
_OVERSHOOT = 12  # wire radii by which the surface of a mitred face may run past the corner


class _Tube(NamedTuple):
    face: int
    points: Array
    radius: float
    doubt: float


def round_trace(shape: Part.Shape) -> Trace | None:
    faces = shape.Faces
    tubes = [tube for index, face in enumerate(faces) if (tube := _tube(index, face))]
    turning = [bends(tube.points).sum() for tube in tubes]
    if sum(turning) < 1:
        return None
    curved = (tube for tube, turn in zip(tubes, turning, strict=True) if turn > max(turning) / 2)
    main = max(curved, key=lambda tube: tube.radius)
    radius = main.radius
    inside = [t for t in tubes if t.radius < (1 - _ROUND) * radius and _same(t, main, radius)]
    bore = max((tube.radius for tube in inside), default=0.0)
    outer = [tube for tube in tubes if abs(tube.radius / radius - 1) < _ROUND]
    points, used = _chain(main, outer, radius)
    hollow = {tube.face for tube in tubes if abs(tube.radius - bore) < _ROUND * bore}
    others = (face for index, face in enumerate(faces) if index not in used | hollow)
    # End faces, and knuckles at corners, are no larger than a ball of the wire's radius: 4π < 13.
    unused = sum(area for face in others if (area := abs(face.Area)) > 13 * radius**2)
    doubt = max(tube.doubt for tube in outer if tube.face in used)
    return Trace(points, radius, bore, unused=unused, doubt=doubt)


def _tube(index: int, face: Part.Face) -> _Tube | None:
    surface = face.Surface
    if isinstance(surface, Part.Plane | Part.Sphere | Part.Cone):
        return None
    ranges = np.reshape(face.ParameterRange, (2, 2))

    def circles(way: int, along: Array) -> tuple[Array, Array, Array, Array]:
        across = (ranges[1 - way, 0] + np.ptp(ranges[1 - way]) * _ACROSS).tolist()
        grid = [(t, s) if way == 0 else (s, t) for t in along.tolist() for s in across]
        rims = np.array([tuple(surface.value(u, v)) for u, v in grid])
        return _circles(rims.reshape(len(along), len(across), 3))

    # A torus has circles both ways, and the smaller ones go around the wire.
    trials = [circles(way, ranges[way].mean(keepdims=True)) for way in (0, 1)]
    radii = [radius[0] if misfit[0] < _ROUND else np.inf for _, radius, _, misfit in trials]
    way = int(np.argmin(radii))
    if np.isinf(radii[way]):
        return None
    low, high = ranges[way]
    if isinstance(surface, Part.Cylinder):
        along = np.array([low, high])
    elif isinstance(surface, Part.BSplineSurface):
        knots = surface.getVKnots() if way else surface.getUKnots()
        along = stations(low, high, knots, surface.VDegree if way else surface.UDegree)
    else:
        along = (
            stations(low, high) if isinstance(surface, Part.Toroid) else np.linspace(low, high, 65)
        )
    centres, sizes, normals, misfit = circles(way, along)
    if np.linalg.norm(np.diff(centres, axis=0), axis=1).min() < 1e-6 * radii[way]:
        return None
    # A circle that is not normal to the centre line sweeps a wire whose section is an ellipse.
    slant = np.abs(np.sum(normals * unit(smooth(centres)(distances(centres), 1)), axis=1))
    sizes = sizes * np.sqrt(slant)
    radius = float(np.median(sizes))
    spread = float(np.quantile(np.abs(sizes / max(radius, 1e-300) - 1) + misfit, 0.9))
    if not spread < 2 * _ROUND:
        return None
    return _Tube(index, centres, radius, spread / 2 + (1 - float(np.median(slant))) ** 2 / 8)


def _circles(rims: Array) -> tuple[Array, Array, Array, Array]:
    """Centre, radius, normal and relative misfit of the circle through each row of points."""
    middles = rims.mean(axis=1, keepdims=True)
    frames = np.linalg.svd(rims - middles, full_matrices=False)[2]
    local = (rims - middles) @ frames.transpose(0, 2, 1)
    flat = local[..., :2]
    # In these principal axes the least-squares centre needs no matrix.
    spreads = np.sum(flat**2, axis=1)
    centres = np.sum(flat * np.sum(flat**2, axis=2, keepdims=True), 1) / (2 * spreads + 1e-300)
    reach = np.linalg.norm(flat - centres[:, None], axis=2)
    radii = reach.mean(axis=1)
    misfit = (np.ptp(reach, axis=1) + np.ptp(local[..., 2], axis=1)) / (radii + 1e-300)
    misfit[spreads[:, 1] <= 1e-4 * spreads[:, 0]] = np.inf  # a straight line
    return (
        middles[:, 0] + np.einsum("ni,nij->nj", centres, frames[:, :2]),
        radii,
        frames[:, 2],
        misfit,
    )


def _same(first: _Tube, second: _Tube, radius: float) -> bool:
    """Whether they have one centre line, as two halves of a tube do, or a tube and its bore."""
    ends, others = first.points[[0, -1]], second.points[[0, -1]]
    apart = min(np.linalg.norm(ends - each, axis=1).max() for each in (others, others[::-1]))
    return bool(apart < _SAME * radius)


def _chain(main: _Tube, tubes: list[_Tube], radius: float) -> tuple[Array, set[int]]:
    """The centre line that runs on from both ends of `main`, and the faces that lie along it."""
    ends = np.array([tube.points[[0, -1]] for tube in tubes])
    free = np.ones(len(tubes), bool)

    def take(taken: _Tube) -> None:
        near = np.linalg.norm(ends - taken.points[0], axis=2).min(axis=1) < _SAME * radius
        for index in np.flatnonzero(near & free):
            free[index] = not _same(tubes[index], taken, radius)

    line = main.points
    take(main)
    while free.any():
        gaps = np.linalg.norm(ends - line[[0, -1], None, None], axis=3)  # line's end, tube, its end
        gaps[:, ~free] = np.inf
        candidates = np.argwhere(
            gaps < (2 * _OVERSHOOT if gaps.min() > 0.02 * radius else _TOUCHING) * radius
        )
        joints = [
            (
                _joined(
                    line if tail else line[::-1], tubes[index].points[:: -1 if end else 1], radius
                ),
                index,
            )
            for tail, index, end in candidates
        ]
        (gap, longer), index = min(joints, key=lambda each: each[0][0], default=((np.inf, line), 0))
        if gap > _SAME * radius:
            break
        line = longer
        take(tubes[index])
    return line, {tube.face for tube, left in zip(tubes, free, strict=True) if not left}


def _joined(first: Array, second: Array, radius: float) -> tuple[float, Array]:
    """How near the end of `first` comes to the start of `second`, and the two cut off there."""
    if (gap := float(np.linalg.norm(first[-1] - second[0]))) < _TOUCHING * radius:
        return gap, np.concatenate([first, second[1:]])
    reach = [distances(line) for line in (first[::-1], second)]
    along = [np.linspace(0, min(_OVERSHOOT * radius, each[-1] / 2), 241) for each in reach]
    counts = [np.searchsorted(each, at[-1]) + 6 for each, at in zip(reach, along, strict=True)]
    tips = first[::-1][: counts[0]], second[: counts[1]]
    near = [_on(tip, at) for tip, at in zip(tips, along, strict=True)]
    gaps = np.linalg.norm(near[0][:, None] - near[1], axis=2)
    i, j = np.unravel_index(gaps.argmin(), gaps.shape)
    cut = [
        np.searchsorted(r, at[k] + 0.1 * radius)
        for r, at, k in zip(reach, along, (i, j), strict=True)
    ]
    # The corner stays on the more curved of the two, which is the coil.
    corner = near[0][i] if bends(tips[0]).sum() >= bends(tips[1]).sum() else near[1][j]
    return float(gaps[i, j]), np.concatenate([first[: -cut[0]], [corner], second[cut[1] :]])


def _on(line: Array, along: Array) -> Array:
    """Points at distances along a line, which is smooth unless it has a corner."""
    if len(line) > 2 and bends(line).max() < CORNER:
        return np.asarray(smooth(line)(along))
    return np.column_stack([np.interp(along, distances(line), each) for each in line.T])
