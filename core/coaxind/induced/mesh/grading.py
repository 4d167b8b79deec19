"""Triangles cut in geometric steps toward corners, and in thin layers under a conductor's skin."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Iterator

Edge = tuple[int, int]
Triangle = tuple[int, int, int, int]
"""Three vertices, anticlockwise, and the first triangle that it was cut from."""

CORNER_STEP = 4.5
LAYER_STEP = 2.5
WIDEST_AT_CORNER = math.radians(100)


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
        self.cut(sharp, lambda a, b: _steps(wanted[a] / abs(points[a] - points[b]), CORNER_STEP))
        return sharp

    def under_skin(
        self, skin: set[int], first: list[float], depth: Callable[[list[complex]], list[float]]
    ) -> None:
        """skin: the vertices on conductors' surfaces. first: the first layer's depth [m], for each
        first triangle. depth: gives the distances of points from those surfaces.
        """
        points = self.points
        spanning = {
            (a, b): first[parent]
            for a, b, parent in self.sides()
            if a < b and a in skin and b in skin and first[parent] < math.inf
            if (a, b) not in self.marks and (b, a) not in self.marks
        }
        middles = depth([(points[a] + points[b]) / 2 for a, b in spanning])
        self.halve(e for e, deep in zip(spanning, middles, strict=True) if deep > 0.6 * spanning[e])
        layer: dict[Edge, float] = {}
        for a, b, parent in self.sides():
            layer[a, b] = layer[b, a] = min(first[parent], layer.get((a, b), math.inf))
        deep = depth(points)
        self.cut(
            skin, lambda a, b: _steps(layer.get((a, b), math.inf) / (deep[b] or 1e-300), LAYER_STEP)
        )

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

    def cut(self, marked: set[int], fractions: Callable[[int, int], list[float]]) -> None:
        """Cut each edge from a marked vertex a to an unmarked b at `fractions(a, b)`.

        A triangle with marked and unmarked vertices has two such edges, and is filled with strips
        between them.
        """
        chains: dict[Edge, list[int]] = {}

        def chain(a: int, b: int) -> list[int]:
            if (a, b) not in chains:
                start, end = (a, b) if a in marked else (b, a)
                chains[start, end] = self._chain(start, end, fractions(start, end))
                chains[end, start] = chains[start, end][::-1]
            return chains[a, b]

        for a, b in list(self.marks):  # sheets have edges that no triangle has
            if (a in marked) != (b in marked):
                chain(a, b)
        uncut, self.triangles = self.triangles, []
        for triangle in uncut:
            flags = [vertex in marked for vertex in triangle[:3]]
            if sum(flags) in (0, 3):
                self.triangles.append(triangle)
                continue
            k = flags.index(sum(flags) == 1)
            lone, right, left = triangle[k], triangle[(k + 1) % 3], triangle[(k + 2) % 3]
            self._strips(chain(lone, right), chain(lone, left), flags[k], triangle[3])

    def _strips(self, right: list[int], left: list[int], outward: bool, parent: int) -> None:
        """Both chains start at one vertex. Their cuts pair off counting from the marked end."""
        points, i, j = self.points, 1, 1
        lag = 0 if outward else len(right) - len(left)
        self.triangles.append((right[0], right[1], left[1], parent))
        while i < len(right) - 1 or j < len(left) - 1:
            if i == len(right) - 1 or j == len(left) - 1:
                on_right = j == len(left) - 1
            elif i - j != lag:
                on_right = i - j < lag
            else:
                diagonal = abs(points[right[i + 1]] - points[left[j]])
                on_right = diagonal < abs(points[right[i]] - points[left[j + 1]])
            self.triangles.append(
                (right[i], right[i + 1] if on_right else left[j + 1], left[j], parent)
            )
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
