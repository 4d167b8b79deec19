"""One port's flux through saturating cores, as a function of its current and a body's position.

In the current it is a chain of cubics through flux and incremental inductance at each node. The
co-energy is their exact integral, and the force is its slope in the position.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.polynomial import chebyshev

from ...constants import Array
from .operating_points import OperatingPoints, hermite
from .position_table import PositionTable, along_slopes, tail_of, through_values


class Saturating:
    """`nodes` [A] rise, and 0 is among them. Past their ends the flux goes on straight.

    coarse: be the companion, whose distance shows the elements' error.
    held: leave out the position, for a first look at the currents that are needed.
    """

    linear: ClassVar[bool] = False

    def __init__(
        self, points: OperatingPoints, nodes: Array, coarse: bool = False, held: bool = False
    ) -> None:
        self.rigid, self.loops, self.magnetics = points.media.rigid, points.loops, self
        self._points, self._nodes, self._coarse = points, nodes.tolist(), coarse
        self.visited = 0.0, 0.0
        """The least and the greatest current [A] at which a run has asked for the energy."""
        self._strongest, travel = 0.0, None if held else points.media.travel
        self.tables = (
            [PositionTable(travel, self._sample, self._fit, points.media.detail.table, 5)]
            if travel
            else []
        )
        self._fixed = self._integrated(self._sample(points.media.start)[None])[0]

    def linkage(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        count = len(currents)
        here, along, weights = self._at(currents, positions)
        matrix = np.eye(count)  # the open ports' own inductances play no part
        matrix[:1], matrix[:, :1] = here[1, :count], here[1, :count, None]
        return matrix, along[0, :count, None] * weights, along[2, 0] * weights

    def linkages(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        found = [self.linkage(*each) for each in zip(currents, positions, strict=True)]
        matrix, pull, force = map(np.array, zip(*found, strict=True))
        return matrix, pull, force

    def flux(self, currents: Array, positions: Array) -> Array:
        return self._at(currents, positions)[0][0, : len(currents)]

    def energy(self, currents: Array, positions: Array) -> float:
        here, current = self._at(currents, positions)[0], float(currents[0])
        self.visited = min(self.visited[0], current), max(self.visited[1], current)
        return float(current * here[0, 0] - here[2, 0])

    def forces(self, amounts: Array, positions: Array) -> Array:
        return self._entries(amounts, positions)[self._points.forces]

    def probe_field(self, amounts: Array, positions: Array, points: Array) -> Array:
        at_probes = self._entries(amounts, positions)[self._points.forces.stop + 1 :]
        return at_probes.reshape(3, len(points), -1)

    def field(self, amounts: Array, position: Array, points: Array) -> Array:
        shift = self._points.media.shift_of(position)
        return np.stack([self._points.field(i, shift, points) for i in amounts[0]], axis=-1)

    def _entries(self, amounts: Array, positions: Array) -> Array:
        return np.array(
            [self._at(*each)[0][0] for each in zip(amounts.T, positions.T, strict=True)]
        ).T

    def _at(self, currents: Array, positions: Array) -> tuple[Array, Array, Array]:
        """Each entry's value, slope and integral in the current; their slopes in the shift; and the
        shift's weights. The first entry's integral is the co-energy."""
        weights, nodes = 0 * positions, self._nodes
        table, slope = self._fixed, 0 * self._fixed
        for each in self.tables:
            weights = each.travel.weights
            table, slope = each.at(float(weights @ positions))
        current = float(currents[0])
        step = min(max(bisect_right(nodes, current) - 1, 0), len(nodes) - 2)
        within, width = min(max(current, nodes[0]), nodes[-1]), nodes[step + 1] - nodes[step]
        rule, past = hermite((within - nodes[step]) / width, width), current - within
        if past:
            rule = np.array([[1, past, 0], [0, 1, 0], [past, past**2 / 2, 1]]) @ rule
        here, along = (rule @ each[step : step + 2].reshape(4, -1) for each in (table, slope))
        coenergy = self._points.forces.stop
        here[2, 0] += table[step, 0, coenergy]
        along[2, 0] += slope[step, 0, coenergy]
        # Only on nodes that are still too few can a cubic turn back.
        here[1, 0] = max(here[1, 0], 0.1 * abs(table[step : step + 2, 1, 0]).min())
        return here, along, weights

    def _sample(self, shift: float) -> Array:
        table = self._points.at(shift, self._nodes)
        return table + self._points.deviation(shift, self._nodes) if self._coarse else table

    def _integrated(self, series: Array) -> Array:
        """With the co-energy at each node as the cubics' integral from that at no current."""
        steps, coenergy = np.diff(self._nodes), self._points.forces.stop
        flux, slope = series[:, :, 0, 0], series[:, :, 1, 0]
        gains = steps * (flux[:, 1:] + flux[:, :-1]) / 2 - steps**2 * np.diff(slope) / 12
        total, zero = np.pad(np.cumsum(gains, axis=1), [(0, 0), (1, 0)]), [self._nodes.index(0)]
        series[:, :, 0, coenergy] = total - total[:, zero] + series[:, zero, 0, coenergy]
        return series

    def _fit(
        self, nodes: Array, stretch: Array, samples: Sequence[Array]
    ) -> tuple[list[Array], float]:
        table, points = np.array(samples), self._points
        pull = table[..., points.forces] @ points.media.moving * stretch[:, None, None]
        series = np.pad(through_values(nodes, table), [(0, 1), (0, 0), (0, 0), (0, 0)])
        coenergy = points.forces.stop
        # The force's slope in the current is the flux's slope in the position.
        series[:, :, 0, 0] = along_slopes(nodes, table[:, :, 0, 0], pull[:, :, 1])
        series[:, :, 0, coenergy] = along_slopes(nodes, table[:, :, 0, coenergy], pull[:, :, 0])
        series = self._integrated(series)
        self._strongest = max(self._strongest, np.abs(pull[:, :, 0]).max())
        error = tail_of(chebyshev.chebder(series[:, :, 0, coenergy])).max() / (self._strongest or 1)
        shape = len(series), table.shape[1], 3, len(points.media.probes)
        if (probes := series[:, :, 0, coenergy + 1 :].reshape(shape)).size:
            sizes = np.abs(probes[:, :, :2]).sum(axis=0).max(axis=(0, 1)).clip(1e-300)
            error = max(error, tail_of(probes[:-1, :, :2] / sizes).max() / 3)
        # The companion is to have the same nodes, and so needs no more solutions.
        return [series], float(error) * (not self._coarse or len(nodes) < 9)
