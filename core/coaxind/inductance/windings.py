"""Bodies of thin round wires, turn against turn, with one or two filaments for each wire.

For windings of up to some hundreds of turns, such dense tiles cost less than planning clusters.
The errors are those of `bounds`. With one filament, a wire whose filaments would span s adds at
most s²·(6/gap² + 4/r²) of its M, and a second filament multiplies that by 0.375·s²/gap². Between
thin wires that do not overlap, 1/gap² is below 4/3 of 1/D².
"""

from __future__ import annotations

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..geometry.runs import batches, groups, runs
from ..kernels.filament import mutual_from_squares
from ..kernels.round_wire import ROUND_ERROR, equivalent_filaments, round_self_inductance
from ..parallel import Workers
from .quantity import SERIES_ERROR, Mutual

THIN = 0.1  # a/R
TILE = 80_000
ALL_AT_ONCE = 4_000_000  # pairs of filaments that cost about as much as the least that clusters do
FEW, MANY = 1500, 100_000  # pairs of filaments in an entry, for any two bodies and for near ones


class Windings:
    """The bodies that are `wound`: made of thin round wires only."""

    def __init__(self, cells: Cells, owner: Array, mutual: Mutual) -> None:
        self.count = np.bincount(owner)
        thin = (cells.radius > 0) & (cells.radius < THIN * cells.centre.real)
        self.wound = np.bincount(owner, thin) == self.count
        if not self.wound.any():
            return
        # No weight is negative, so nothing magnifies what the series leave out.
        self.wires, wires, self.cut = cells, cells, SERIES_ERROR * mutual.tolerance / 2
        self.owner, self.z = owner, cells.centre.imag.copy()
        self.precision, self.rounding = mutual.precision(cells)
        self.start, ring = np.cumsum(self.count) - self.count, wires.centre.real
        self.filaments: dict[int, tuple[Array, Array]] = {}  # radii and weights, by count
        for order in (1, 2):
            t, shares = equivalent_filaments(wires.bore / wires.radius.clip(1e-300), order)
            r = np.sqrt(ring**2 - wires.radius**2 * t.T)
            self.filaments[order] = r, (shares.T * wires.weight).astype(self.precision)
        self.span = np.maximum.reduceat(wires.length_u, self.start)
        self.curving = np.maximum.reduceat(4 * (wires.length_u / ring) ** 2, self.start)
        self.thinnest = np.minimum.reduceat(wires.radius, self.start)

    def both(self, i: Array, j: Array) -> Array:
        """Which pairs are of windings. Lone wires are left to the plan, which is quick for them."""
        return self.wound[i] & self.wound[j] & (self.count[i] * self.count[j] > 1)

    def mutual(
        self, i: Array, j: Array, gap: Array, near: Array, limit: float, workers: Workers
    ) -> tuple[Array, Array]:
        """M [H] of pairs of windings at least `gap` apart, and bounds on the relative errors.

        Pairs that this method does not suit have no finite bound.
        """
        values, errors = np.zeros(len(i)), np.full(len(i), np.inf)
        # The error with one filament a wire is `curving` plus a term in 1/D², and a second filament
        # multiplies it by `second`. See this module's summary.
        pairs, spans = self.count[i] * self.count[j], self.span[i] ** 2 + self.span[j] ** 2
        closest = np.maximum(gap, self.thinnest[i] + self.thinnest[j])
        curving, second = self.curving[i] + self.curving[j], 0.5 * spans / closest**2
        # Only some of the wires are as close as `closest`, so the 1/D² term is guessed to pick the
        # count. The true term is summed with M, and decides whether the result is kept.
        guess = curving + 8 * spans / closest**2 / pairs**0.25
        room = limit - self.rounding
        orders = np.where(guess < room, 1, np.where(guess * second < room, 2, 0))
        if (cost := pairs * orders**2).sum() > ALL_AT_ONCE:
            orders *= (cost <= FEW) | ((cost <= MANY) & near)
        if len(same := np.flatnonzero((i == j) & (orders > 0))):
            values[same] = self._own(i[same])
        own = values.copy()
        for order in (1, 2):
            if len(k := np.flatnonzero(orders == order)):
                plain, weighted = self._sums(i[k], j[k], near[k], order, workers)
                values[k] = own[k] + plain
                with np.errstate(invalid="ignore"):  # wires that coincide leave no bound
                    first = 8 * spans[k] * weighted / values[k] + curving[k]
                errors[k] = first * second[k] ** (order - 1) + ROUND_ERROR + self.rounding
                orders[k[(errors[k] > limit) & (pairs[k] <= MANY)]] = 2  # the guess was too low
        return values, errors

    def _own(self, bodies: Array) -> Array:
        index, offsets = self._wires_of(bodies)
        wires = self.wires[index]
        own = round_self_inductance(wires.centre.real, wires.radius, wires.bore, self.cut)
        return np.add.reduceat(own * wires.weight**2, offsets)

    def _sums(self, i: Array, j: Array, near: Array, order: int, workers: Workers) -> Array:
        sums, tiles = np.zeros((2, len(i))), []
        size = TILE // order**2
        # The larger of each pair gives the rows, which makes fewer tiles. Where those are large,
        # distant windings get tiles of their own, in which the series is shorter.
        i, j = np.where(self.count[i] > self.count[j], [i, j], [j, i])
        large = np.bincount(i, self.count[i] * self.count[j])[i] > size
        for entries in groups(2 * i + (near & large)):
            first, count = int(self.start[i[entries[0]]]), int(self.count[i[entries[0]]])
            blocks = np.cumsum(self.count[j[entries]]) // (size // min(count, 16))
            for k in groups(blocks) if blocks[0] < blocks[-1] else [slice(None)]:
                some = entries[k]
                columns = self._wires_of(j[some])
                # Short columns keep the rounding of their sums small.
                tall = min(max(1, size // len(columns[0])), 128)
                for rows in batches(np.arange(first, first + count), tall):
                    tiles.append((some, slice(rows[0], rows[-1] + 1), *columns))
        parts = workers.map(lambda tile: self._tile(tile[1], tile[2], tile[3], order), tiles)
        for (some, *_), part in zip(tiles, parts, strict=True):
            sums[:, some] += part
        return sums

    def _wires_of(self, bodies: Array) -> tuple[Array, Array]:
        """Their wires one after another, and where each body's begin."""
        return runs(self.start[bodies], self.count[bodies])

    def _tile(self, rows: slice, columns: Array, offsets: Array, order: int) -> Array:
        """Σ M and Σ M/D² between the wires `rows` and each body in `columns`, from `offsets` on.

        A wire's own L is left out. The second sum is not finite where two wires coincide.
        """
        (r, weights), z = self.filaments[order], self.z
        # Within one body, the wires after these rows are left to their own rows, and count twice.
        same = self.owner[columns] == self.owner[rows.start]
        if inside := same.any():
            kept = ~same | (columns < rows.stop)
            offsets, columns, same = np.cumsum(kept)[offsets] - 1, columns[kept], same[kept]
        a, b, others = r[:, None, rows, None], r[:, None, columns], weights[:, columns]
        # Places are subtracted in double precision, so that thin wires keep their digits.
        square: Array = (a - b).astype(self.precision)
        dz: Array = (z[rows, None] - z[columns]).astype(self.precision)
        product: Array = a.astype(self.precision) * b.astype(self.precision)
        square *= square
        square += np.square(dz, out=dz)
        if inside:
            others[:, same & (columns < rows.start)] *= 2
            own = np.flatnonzero(same & (columns >= rows.start))
            diagonal = ..., columns[own] - rows.start, own
            square[diagonal] = product[diagonal]
        with np.errstate(divide="ignore", invalid="ignore"):
            steepness = 1 / square
            values = mutual_from_squares(product, square, self.cut)
            if inside:
                values[diagonal] = 0
            steepness *= values
            shares = weights[:, None, None, rows]
            both = [
                (shares @ values).sum(axis=(0, 2)) * others,
                (np.abs(shares) @ steepness).sum(axis=(0, 2)) * np.abs(others),
            ]
        return np.add.reduceat(np.array(both, float).sum(axis=1), offsets, axis=1)
