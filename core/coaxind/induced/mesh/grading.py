"""Triangles cut in geometric steps toward corners, and in thin layers under a conductor's skin."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Iterator

Edge = tuple[int, int]
Triangle = tuple[int, int, int, int]
"""Three vertices, anticlockwise, and the first triangle that it was cut from."""

CORNER_STEP = 5.5
"""The ratio of sizes from one ring of triangles about a corner to the next."""
LAYER_STEP = 2.5
"""The ratio of depths from one layer under a conductor's surface to the next."""
WIDEST_AT_CORNER = math.radians(100)
"""A triangle with a wider angle [rad] at a singular corner is halved before it is graded."""


class Grading:
    """Straight triangles being cut. `marks` carries a value along each directed outline edge."""

    def __init__(
        self, points: list[complex], triangles: list[Triangle], marks: dict[Edge, int]
    ) -> None:
        self.points, self.triangles, self.marks = points, triangles, marks

    def sides(self) -> Iterator[tuple[int, int, int]]:
        """(vertex, next vertex, first triangle) for each side of each triangle."""
        for a, b, c, parent in self.triangles:
            yield from ((a, b, parent), (b, c, parent), (c, a, parent))

    def toward_corners(self, size: dict[int, Callable[[float], float]]) -> set[int]:
        """size: for each corner's vertex, the size wanted there, from its shortest edge's length.

        Gives the corners at which anything was cut.
        """
        points, shortest = self.points, dict.fromkeys(size, math.inf)
        for a, b in [*self.marks, *(side[:2] for side in self.sides())]:
            for vertex in (a, b):
                if vertex in size:
                    shortest[vertex] = min(shortest[vertex], abs(points[a] - points[b]))
        wanted = {v: size[v](length) for v, length in shortest.items()}
        sharp = {v for v in wanted if wanted[v] < 0.6 * shortest[v]}
        wide = [
            (b, c)
            for *t, _ in self.triangles
            for a, b, c in ((t[k], t[k - 2], t[k - 1]) for k in range(3))
            if a in sharp
            and cmath.phase((points[c] - points[a]) / (points[b] - points[a])) > WIDEST_AT_CORNER
            and (b, c) not in self.marks
            and (c, b) not in self.marks
        ]
        both = [e for e in [*self.marks, *(s[:2] for s in self.sides())] if sharp.issuperset(e)]
        self.halve(wide + both)
        self.cut(
            [float(vertex not in sharp) for vertex in range(len(points))],
            lambda a, b: _steps(wanted[a] / abs(points[a] - points[b]), CORNER_STEP),
        )
        return sharp

    def under_skin(
        self, skin: set[int], first: list[float], depth: Callable[[list[complex]], list[float]]
    ) -> None:
        """skin: the vertices on conductors' surfaces. first: the first layer's depth [m], for each
        first triangle. depth: gives the distances of points from those surfaces.
        """
        points = self.points
        inner = {
            (a, b): first[parent]
            for a, b, parent in self.sides()
            if first[parent] < math.inf
            if (a, b) not in self.marks
            and (b, a) not in self.marks
            or not points[a].real + points[b].real
        }
        middles, ends = depth([(points[a] + points[b]) / 2 for a, b in inner]), depth(points)
        # Depths are taken as linear along an edge, so one that dives between its ends is halved.
        deep = [
            (a, b)
            for (a, b), middle in zip(inner, middles, strict=True)
            if middle > max(0.6 * inner[a, b], 1.6 * ends[a], 1.6 * ends[b])
        ]
        self.halve(deep)
        layer: dict[Edge, float] = {}
        for a, b, parent in self.sides():
            layer[a, b] = layer[b, a] = min(first[parent], layer.get((a, b), math.inf))
        below = [0.0 if n in skin else each for n, each in enumerate(depth(points))]

        def fractions(a: int, b: int) -> list[float]:
            low, high, thinnest = below[a], below[b], layer.get((a, b), math.inf)
            start = thinnest if low < thinnest / 2 else low
            levels = (
                [high * part for part in _steps(start / high, LAYER_STEP)] if high > low else []
            )
            return [(level - low) / (high - low) for level in levels[start == low :]]

        self.cut(below, fractions)

    def halve(self, edges: Iterable[Edge]) -> None:
        middle: dict[Edge, int] = {}
        for a, b in edges:
            if (a, b) not in middle:
                middle[a, b] = middle[b, a] = self._chain(a, b, [0.5])[1]
        points, waiting, self.triangles = self.points, self.triangles, []
        while waiting:
            a, b, c, parent = triangle = waiting.pop()
            turns = [t for t in ((a, b, c), (b, c, a), (c, a, b)) if t[:2] in middle]
            if not turns:
                self.triangles.append(triangle)
            elif len(turns) == 3:
                ab, bc, ca = middle[a, b], middle[b, c], middle[c, a]
                quarters = (a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)
                self.triangles += [(*quarter, parent) for quarter in quarters]
            else:
                a, b, c = max(turns, key=lambda t: abs(points[t[0]] - points[t[1]]))
                waiting += [(a, middle[a, b], c, parent), (middle[a, b], b, c, parent)]

    def cut(self, level: list[float], fractions: Callable[[int, int], list[float]]) -> None:
        """Cut each edge at `fractions(a, b)`, where a is its end of lower `level`.

        A triangle is then filled with strips along the lines of equal level.
        """
        chains: dict[Edge, list[int]] = {}

        def chain(a: int, b: int) -> list[int]:
            if (a, b) not in chains:
                low, high = (a, b) if level[a] < level[b] else (b, a)
                parts = fractions(low, high) if level[low] < level[high] else []
                level.extend(level[low] + part * (level[high] - level[low]) for part in parts)
                chains[low, high] = self._chain(low, high, parts)
                chains[high, low] = chains[low, high][::-1]
            return chains[a, b]

        for a, b in list(self.marks):  # sheets have edges that no triangle has
            if level[a] != level[b]:
                chain(a, b)
        uncut, self.triangles = self.triangles, []
        for a, b, c, parent in uncut:
            even = level[a] == level[b] == level[c]
            sides = [] if even else [chain(a, b), chain(b, c), chain(c, a)]
            if sum(map(len, sides)) <= 6:
                self.triangles.append((a, b, c, parent))
            else:
                k = sides.index(max(sides, key=lambda side: self._rank(side, level)))
                self._strips(sides[k], (sides[k - 2] + sides[k - 1][1:])[::-1], level, parent)

    def _rank(self, side: list[int], level: list[float]) -> tuple[bool, float, float]:
        """Strips run from the side that is cut and spans most levels. Of two such, from the
        longer, so that the first strip gets its shorter diagonal.
        """
        a, b = side[0], side[-1]
        return len(side) > 2, abs(level[a] - level[b]), abs(self.points[a] - self.points[b])

    def _strips(self, right: list[int], left: list[int], level: list[float], parent: int) -> None:
        """Fill between one side of a triangle and the other two, from their common start."""
        points, i, j = self.points, 1, 1
        sign = 1 if level[right[-1]] > level[right[0]] else -1
        self.triangles += [
            (right[0], right[1], left[1], parent),
            (right[-2], right[-1], left[-2], parent),
        ]
        while i < len(right) - 2 or j < len(left) - 2:
            if i == len(right) - 2 or j == len(left) - 2:
                on_right = j == len(left) - 2
            elif 0.6 * level[left[j + 1]] <= level[right[i + 1]] <= level[left[j + 1]] / 0.6:
                diagonal = abs(points[right[i + 1]] - points[left[j]])
                on_right = diagonal < abs(points[right[i]] - points[left[j + 1]])
            else:
                on_right = sign * (level[right[i + 1]] - level[left[j + 1]]) < 0
            third = right[i + 1] if on_right else left[j + 1]
            self.triangles.append((right[i], third, left[j], parent))
            i, j = i + on_right, j + (not on_right)

    def _chain(self, a: int, b: int, fractions: list[float]) -> list[int]:
        points = self.points
        chain = [a, *range(len(points), len(points) + len(fractions)), b]
        points += [points[a] + fraction * (points[b] - points[a]) for fraction in fractions]
        for run in (chain, chain[::-1]):
            if (run[0], run[-1]) in self.marks:
                mark = self.marks.pop((run[0], run[-1]))
                self.marks.update(dict.fromkeys(zip(run, run[1:], strict=False), mark))
        return chain


def _steps(first: float, step: float) -> list[float]:
    """Fractions from `first` toward 1 in equal ratios of about `step`."""
    count = math.ceil(-math.log(min(first, 1.0)) / math.log(step) - 0.35)
    return [first ** (1 - n / count) for n in range(count)]
