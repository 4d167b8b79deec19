"""The currents of all round turns: each turn's own modes, coupled through their surfaces."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...constants import Array
from .coupling import Coupling, coupling, needed_orders, ring_gradient
from .harmonics import circle, harmonics, ring_mutual, spread, surface_inductance
from .radial import Radial
from .turn_modes import turn_modes
from .turns import Resolution, Turns

NEAR = 2.5
"""Within this many radii of a turn's centre, filaments on its surface would show one by one."""
INNER = 0.6
"""The radius, in that of the wire, of the filaments that stand for it at close quarters."""
SHAPES_AT_ONCE = 2_000_000  # entries of their matrices


@dataclass(frozen=True, eq=False)
class Shape:
    """The turns that differ only in size, place along z and metal. See `TurnModes.voltages`."""

    turns: Array
    ring: float
    radial: Radial
    voltages: Array

    @cached_property
    def inner_filaments(self) -> tuple[Array, Array]:
        """Points about the centre, in radii, and their currents for each unit moment.

        They are fitted to give the turn's own flux on its surface, and so everywhere outside.
        """
        highest = self.radial.highest
        count = 2 * highest + 29
        linked = surface_inductance(np.array([self.ring]), highest)[0]
        flux = harmonics(highest, np.angle(circle(count))) @ linked
        inside = INNER * circle(count)
        mutual = ring_mutual(self.ring + circle(count)[:, None], self.ring + inside)
        return inside, np.linalg.solve(mutual, flux)


class Wires:
    """Amounts of the turns' modes are (turns · modes, k), and each unit of one loses 1 W."""

    def __init__(self, turns: Turns, resolution: Resolution) -> None:
        self.turns, self.resolution = turns, resolution
        self.count = 2 * resolution.harmonics + 1
        self.modes = self.count * (resolution.degree + 1)
        self.size = len(turns) * self.modes
        self.times, self.linked = np.empty((2, len(turns), self.modes))
        self.surface = np.empty((len(turns), self.count, self.modes))
        self.shapes: list[Shape] = []
        self._shape_of = np.empty(len(turns), dtype=int)
        bores = np.round(turns.bores / turns.radii, 12)
        for bore in np.unique(bores).tolist():
            self._add_shapes(np.flatnonzero(bores == bore), bore)
        self.times *= (turns.conductivity * turns.radii**2)[:, None]
        self.linked *= (turns.conductivity * turns.radii**2)[:, None]
        self.surface *= np.sqrt(turns.conductivity * turns.radii)[:, None, None]

    def _add_shapes(self, members: Array, bore: float) -> None:
        radial = Radial(bore, self.resolution.harmonics, self.resolution.degree)
        ratios = (self.turns.centres.real / self.turns.radii)[members]
        _, first, which = np.unique(np.log(ratios).round(11), True, True)
        for part in np.array_split(
            np.arange(len(first)), min(len(first), 1 + len(first) * self.modes**2 // SHAPES_AT_ONCE)
        ):
            found = turn_modes(ratios[first[part]], radial)
            for index, shape in enumerate(part):
                own = members[which == shape]
                self.times[own], self.linked[own] = found.times[index], found.linked[index]
                self.surface[own], self._shape_of[own] = found.moments[index], len(self.shapes)
                self.shapes.append(Shape(own, ratios[first[shape]], radial, found.voltages[index]))

    def by_turn(self, amounts: Array) -> Array:
        return amounts.reshape(len(self.turns), self.modes, -1)

    def moments(self, amounts: Array) -> Array:
        """(turns, moments, k) [A]."""
        return self.surface @ self.by_turn(amounts)

    def flux(self, amounts: Array, from_others: Array) -> Array:
        """What each mode links, given what other currents link with the moments."""
        own = self.by_turn(amounts)
        flux = self.times[..., None] * own + self.linked[..., None] * own[:, :1]
        flux[:, :1] += self.linked[:, None] @ own
        flux += self.surface.swapaxes(1, 2) @ from_others
        return flux.reshape(amounts.shape)

    def _inner(self, turns: Array) -> tuple[Array, Array]:
        found = [self.shapes[index].inner_filaments for index in self._shape_of[turns]]
        return found[0][0], np.array([currents for _, currents in found])

    def mutual(self, check_in: Callable[[], object]) -> Coupling:
        """M among all turns."""
        turns, highest, accuracy = self.turns, self.resolution.harmonics, self.resolution.accuracy

        def kernel(first: Array, second: Array) -> Array:
            return ring_mutual(first, second, 1e-4 * accuracy**2)

        labels = np.arange(len(turns))
        return coupling(
            turns.centres, turns.radii, highest, accuracy, kernel, 1, labels, self._inner, check_in
        )

    def gradient(self) -> Coupling:
        """dM/dz among the turns of different conductors."""
        turns, highest, accuracy = self.turns, self.resolution.harmonics, self.resolution.accuracy
        return coupling(
            turns.centres,
            turns.radii,
            highest,
            accuracy / 10,
            ring_gradient,
            -1,
            turns.owners,
            self._inner,
        )

    def filaments(
        self, clearance: Array, inside: bool = True
    ) -> tuple[Array, Array, sparse.csr_array]:
        """Rings that stand for the turns to all that is `clearance` [m] from their surfaces.

        Returns their points, the turn of each, and their currents (rings, turns · moments).
        inside: whether the rings may lie under the surface.
        """
        turns, highest = self.turns, self.resolution.harmonics
        needed = needed_orders(turns.radii, turns.radii + clearance, self.resolution.accuracy)
        close = (clearance < (NEAR - 1) * turns.radii) & inside
        sets = []
        for each in np.unique(needed[~close]).tolist():
            order = min(each, highest)
            count = order + 1 + min(each, 3 * highest + 8)
            sets.append(
                (np.flatnonzero(~close & (needed == each)), circle(count), spread(order, count))
            )
        for shape in self.shapes:
            if len(own := shape.turns[close[shape.turns]]):
                sets.append((own, *shape.inner_filaments))
        points, owners, blocks = [], [], []
        for own, offsets, currents in sets:
            points.append((turns.centres[own, None] + turns.radii[own, None] * offsets).ravel())
            owners.append(np.repeat(own, len(offsets)))
            padded = np.pad(currents, [(0, 0), (0, self.count - currents.shape[1])])
            chosen = sparse.identity(len(turns), format="csr")[own]
            blocks.append(sparse.kron(chosen, sparse.csr_array(padded), format="csr"))
        return (
            np.concatenate(points),
            np.concatenate(owners),
            sparse.csr_array(sparse.vstack(blocks)),
        )
