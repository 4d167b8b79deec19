"""Solving the elements' sparse matrix together with the air's dense one, by nested dissection.

The triangles are halved again and again. Going back up, each part removes the unknowns that lie
wholly inside it, in one small dense block. What is left is the bodies' boundary, to which the air
is added. SuperLU took five to ten times as long, since it treats that dense block as sparse.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ...constants import Array
from ...errors import CoaxindError
from .elements import Elements
from .room import Room

LEAF_UNKNOWNS = 200
"""Smaller blocks cost more in Python than they save in arithmetic."""


@dataclass(frozen=True)
class Front:
    """inner, outer: the unknowns that this part removes, and those that it hands up.

    A leaf has `triangles`, whose entries go to `places` in its block. Any other part has the
    `places` of its two halves' outer unknowns.
    """

    inner: Array
    outer: Array
    triangles: Array | None
    places: list[Array]


class Factorisation:
    """The order of elimination, which serves every matrix on these elements."""

    def __init__(self, elements: Elements, kept: Array, rooms: Sequence[Room]) -> None:
        self.rooms, self.size = rooms, len(kept)
        number = np.full(elements.size + 1, self.size)  # all that is left out shares a last place
        number[kept] = np.arange(self.size)
        self._unknowns, self._sheets = number[elements.unknowns], number[elements.sheet_unknowns]
        self.boundary = np.unique(np.concatenate([room.unknowns for room in rooms]))
        # An unknown is removed once all its triangles are in one part; the boundary's never are.
        self._uses = np.bincount(self._unknowns.ravel(), minlength=self.size + 1)
        self._uses[self.boundary] += 1
        self._place = np.zeros(self.size + 1, int)
        self._centres = elements.mesh.points[elements.mesh.triangles].mean(axis=1)
        self._leaf = max(4, 2 * LEAF_UNKNOWNS // elements.order**2)
        self.fronts: list[Front] = []
        body = elements.mesh.faces.bodies[elements.mesh.face]
        self._tops = [self._dissected(np.flatnonzero(body == b))[0] for b in np.unique(body)]

    def _dissected(self, triangles: Array) -> tuple[Array, Array]:
        """Add the fronts of `triangles`. Gives the outer unknowns, and how often each was met."""
        leaf = len(triangles) <= self._leaf
        if leaf:
            parts = [self._unknowns[triangles]]
            met = np.ones(parts[0].size)
        else:
            centres = self._centres[triangles]
            along = max(centres.real, centres.imag, key=np.ptp)
            halves = np.array_split(triangles[np.argsort(along)], 2)
            parts, counts = map(list, zip(*map(self._dissected, halves), strict=True))
            met = np.concatenate(counts)
        found, where = np.unique(np.concatenate(parts, axis=None), return_inverse=True)
        met = np.bincount(where, met)
        real, complete = found < self.size, met == self._uses[found]
        inner, outer = found[real & complete], found[real & ~complete]
        self._place[np.concatenate([inner, outer, [self.size]])] = np.arange(real.sum() + 1)
        places = [self._place[part] for part in parts]
        if leaf:
            places = [(places[0][:, :, None] * (real.sum() + 1) + places[0][:, None]).ravel()]
        self.fronts.append(Front(inner, outer, triangles if leaf else None, places))
        return outer, met[real & ~complete]

    def of(self, matrices: Array, sheets: Array) -> Callable[[Array], Array]:
        """What solves the system with the triangles' and the sheets' `matrices`, and the air."""
        updates: list[Array] = []
        steps = []
        for front in self.fronts:
            count, total = len(front.inner), len(front.inner) + len(front.outer)
            if front.triangles is None:
                block = np.zeros((total, total))
                for place in front.places[::-1]:
                    _add(block, place, updates.pop())
            else:
                entries = matrices[front.triangles].ravel()
                summed = np.bincount(front.places[0], entries, (total + 1) ** 2)
                block = summed.reshape(total + 1, -1)[:-1, :-1]
            update = block[count:, count:]
            if count:
                inverse = lapack.dtrtri(_cholesky(block[:count, :count]), lower=True)[0]
                coupling = inverse @ block[:count, count:]
                update = update - coupling.T @ coupling
                steps.append((front.inner, front.outer, inverse, coupling))
            updates.append(update)

        whole = np.zeros((len(self.boundary) + 1,) * 2)
        rooms = [(room.unknowns, room.stiffness) for room in self.rooms]
        for unknowns, update in [*zip(self._tops, updates, strict=True), *rooms]:
            _add(whole, np.searchsorted(self.boundary, unknowns), update)
        at = np.searchsorted(self.boundary, self._sheets)
        np.add.at(whole, (at[:, :, None], at[:, None]), sheets.reshape(*at.shape, at.shape[1]))
        root = _cholesky(whole[:-1, :-1])

        def solve(load: Array) -> Array:
            x = np.array(load, float)
            if not x.size:
                return x
            for inner, outer, inverse, coupling in steps:
                x[inner] = part = inverse @ x[inner]
                x[outer] -= coupling.T @ part
            x[self.boundary] = lapack.dpotrs(root, x[self.boundary], lower=True)[0]
            for inner, outer, inverse, coupling in reversed(steps):
                x[inner] = inverse.T @ (x[inner] - coupling @ x[outer])
            return x

        return solve


def _add(block: Array, places: Array, update: Array) -> None:
    np.add.at(block.reshape(-1), (places[:, None] * len(block) + places).ravel(), update.ravel())


def _cholesky(matrix: Array) -> Array:
    root, failed = lapack.dpotrf(matrix.T, lower=True, clean=True)
    if failed:
        raise CoaxindError(
            "Rounding has spoilt the equations of the cores and solids: some wall, gap or skin is "
            "too thin beside the model's size. Draw thin conductors as sheets, close gaps under a "
            "millionth of the size, or loosen the tolerance."
        )
    return root
