"""M of two helices. On different axes, Neumann's integral is summed point by point."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..constants import Array
from ..parts.axes import is_on, seen_from
from ..parts.conductor import Conductor
from ..parts.placement import Z_AXIS, Placement
from ..parts.wire_path import WirePath
from .curves import Straights, circles, curves_of, elements, even_panels
from .pitch import NEUMANN, coaxial_mutual, mean_distance, with_sections
from .straight_integral import with_straights

MOST_PAIRS = 2e8
"""Of points in one sum: some 700 turns against as many."""

Wire = tuple[WirePath, Placement]
Elements = tuple[Array, Array]


def wire_mutual(
    first: Conductor,
    second: Conductor,
    of_turns: float,
    overlap: bool,
    allowed: float,
    check_in: Callable[[], None],
) -> tuple[float, float, bool]:
    """M [H] of two helices, the error that their pitch adds, and whether their wires collide.

    of_turns, overlap: the M of their turns, and whether those overlap.
    allowed: the error [H] to aim for.
    """
    axis = first.placement or Z_AXIS
    if coaxial := is_on(second, axis):
        second = seen_from(second, axis)
    assert first.path and second.path
    sign = math.copysign(1, first.section_turns[0] * second.section_turns[0])
    if coaxial:
        given = None if overlap else sign * of_turns
        value, error = coaxial_mutual(first.path, second.path, given, check_in)
        return sign * value, error, _collide(first.path, second.path)
    wires = (first.path, axis), (second.path, second.placement or Z_AXIS)
    value, error = _placed_mutual(*wires, sign * of_turns, allowed, check_in)
    return sign * value, error, overlap


def _placed_mutual(
    first: Wire, second: Wire, of_turns: float, allowed: float, check_in: Callable[[], None]
) -> tuple[float, float]:
    """M [H] of the wires, given that `of_turns`, and the added error: at best `allowed` [H]."""
    from scipy.spatial import KDTree  # slow to import, and few models need it

    paths, distance = (first[0], second[0]), min(mean_distance(first[0]), mean_distance(second[0]))
    coarse = [_elements(wire, 8)[0][0] for wire in (first, second)]
    gap = max(float(KDTree(coarse[0]).query(coarse[1])[0].min()), distance)
    radii = [max(r for r, _ in path.points) for path in paths]
    counts = np.array([8 + min(4 * radius / gap, 56) for radius in radii])
    turns = np.array([path.total_turns for path in paths])
    sums: list[list[float]] = []
    while len(sums) < 8 and np.prod(counts * turns) * (1 if sums else 2.25) <= MOST_PAIRS:
        ours, theirs = _elements(first, counts[0]), _elements(second, counts[1])
        sums.append([_sum(*pair, distance, check_in) for pair in zip(ours, theirs, strict=True)])
        # The two sums' errors are alike, and it is their difference that is used.
        change = abs(float(np.diff(np.diff(sums[-2:]), axis=0).sum()))
        if len(sums) > 1 and change <= allowed:
            break
        counts *= 1.5
    if len(sums) < 2:
        # With so many turns the pitch matters little: at most one turn of each coil, and the
        # coupling of the two wires' runs from end to end.
        runs = [_run(path) for path in paths]
        axial = 2 * NEUMANN * min(runs) * math.asinh(max(runs) / gap)
        return of_turns, abs(of_turns) * float(np.sum(1 / turns)) + axial
    thin, thin_turns = sums[-1]
    (legs, straights), (other_legs, _) = map(curves_of, paths)
    theirs_here, ours_there = _straights(second, first[1]), _straights(first, second[1])
    thin += NEUMANN * (
        with_straights(legs, theirs_here, distance)
        + with_straights(straights, theirs_here, distance)
        + with_straights(other_legs, ours_there, distance)
    )
    return with_sections(*paths, thin, of_turns - thin_turns, change)


def _collide(first: WirePath, second: WirePath) -> bool:
    """Whether two wires about one axis run into each other. Their turns' rings do not tell."""
    from scipy.spatial import KDTree

    count, cuts = 32, []
    for path in (first, second):
        sense = -1 if path.clockwise else 1
        start = sense * path.start_angle / (2 * np.pi) * count
        planes = np.arange(math.ceil(start), start + path.total_turns * count)
        centres = np.transpose(path.at((planes - start) / count))
        reach = np.add(first.sides, second.sides) / 2
        cuts.append(np.column_stack([centres / reach, 2 * (sense * planes % count)]))
    norm = 2 if first.wire_radius or second.wire_radius else np.inf
    return bool((KDTree(cuts[0]).query(cuts[1], p=norm)[0] < 0.99).any())


def _elements(wire: Wire, count: float) -> list[Elements]:
    """The wire's legs, and its turns, in the model's frame with about `count` points a turn."""
    path, placement = wire
    legs = curves_of(path)[0]
    panels = math.ceil(count / 16)
    along = elements(legs, even_panels(legs.span / (2 * np.pi) * panels), math.ceil(count / panels))
    r, z = np.array(path.ring_centres).T
    around = circles(r, z, np.array(path.shares), math.ceil(count))
    return [(placement.to_model(at), dl @ placement.rotation.T) for at, dl in (along, around)]


def _straights(wire: Wire, frame: Placement) -> Straights:
    return Straights(frame.to_own(wire[1].to_model(curves_of(wire[0])[1].ends)))


def _sum(first: Elements, second: Elements, closest: float, check_in: Callable[[], None]) -> float:
    from scipy.spatial.distance import cdist

    total, rows = 0.0, max(1, 100_000 // len(second[0]))
    for top in range(0, len(first[0]), rows):
        check_in()
        inverse = 1 / cdist(first[0][top : top + rows], second[0]).clip(closest)
        total += float(np.sum(first[1][top : top + rows] * (inverse @ second[1])))
    return NEUMANN * total


def _run(path: WirePath) -> float:
    """The wire's length [m] without its windings about the axis, and one diameter."""
    legs, straights = curves_of(path)
    across = np.hypot(*legs.slopes) @ legs.span
    return float(across + straights.lengths.sum() + 2 * legs.r.max())
