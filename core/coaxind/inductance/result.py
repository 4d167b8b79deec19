"""The inductance matrix, with what is known of each entry."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import index_of
from ..constants import Array
from ..errors import CoaxindError
from ..parts.conductor import Conductor
from . import codes


@dataclass(frozen=True, eq=False, repr=False)
class Inductance:
    """Self and mutual inductances [H]. `result["A", "B"]` is one entry of `matrix`.

    `error`, `coupling` and `methods` are as large as the matrix, and are made at each use.

    Attributes:
        conductors: those of the rows and columns, in order.
        tolerance: the relative error that was asked for.
        matrix: [H], (conductors, conductors).

    >>> first = ci.Conductor("A", ci.Section.rectangle(1, 2, 0, 1), turns=10)
    >>> second = ci.Conductor("B", ci.Section.rectangle(1, 2, 1, 2))
    >>> result = ci.Model([first, second]).inductance(1e-6)
    >>> print(f"{result['A', 'B']:.4e} H, k = {result.coupling[0, 1]:.4f}")
    1.2835e-05 H, k = 0.5035
    """

    conductors: tuple[Conductor, ...]
    tolerance: float
    matrix: Array
    _codes: Array
    # For conductors whose turns have both signs: their rows with all turns positive.
    _scales: dict[int, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.matrix.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Inductance, tuple(vars(self).values())

    def __repr__(self) -> str:
        return f"<Inductance of {len(self.conductors)} conductors to {self.tolerance:g}>"

    def __getitem__(self, pair: tuple[str, str]) -> float:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise CoaxindError('Give two names: result["A", "B"], or result["A", "A"] for its L.')
        names = self.names
        return float(self.matrix[index_of(pair[0], names), index_of(pair[1], names)])

    @property
    def names(self) -> list[str]:
        return [conductor.name for conductor in self.conductors]

    @property
    def error(self) -> Array:
        """A bound [H] on the error of each entry."""
        error = np.abs(self.matrix)
        for index, scale in self._scales.items():
            error[index] = error[:, index] = scale
        relative = self.tolerance * codes.ERROR_OF_CODE
        for row, coded in zip(error, self._codes, strict=True):
            row *= relative[coded]
        return error

    @property
    def coupling(self) -> Array:
        """The coupling factors k = M/√(L₁L₂)."""
        own = np.diag(self.matrix)
        if (own <= 0).any():
            raise CoaxindError(
                f'The turns of "{self.names[np.argmin(own)]}" cancel, so it has no coupling '
                "factor. Check their signs."
            )
        products = np.outer(own, own)
        return np.divide(self.matrix, np.sqrt(products, out=products), out=products)

    @property
    def methods(self) -> Array:
        """ "weak", "medium" or "strong" for each entry: the strongest that any part of it took."""
        return np.array(codes.METHOD_NAMES, object)[self._codes & codes.METHOD_BITS]

    @property
    def misses(self) -> list[tuple[str, str, float]]:
        """The entries that miss the tolerance: two names, and the bound on the relative error."""
        names, relative = self.names, self.tolerance * codes.ERROR_OF_CODE
        return [
            (names[i], names[j], float(relative[self._codes[i, j]]))
            for i, j in self._pairs(0xFF, codes.FIRST_MISS)
        ]

    @property
    def overlaps(self) -> list[tuple[str, str]]:
        """The pairs of conductors whose sections overlap."""
        names = self.names
        pairs = self._pairs(codes.METHOD_BITS, codes.OVERLAP)
        return [(names[i], names[j]) for i, j in pairs if i != j]

    def corrected(self, matrix: Array, error: Array, tolerance: float) -> Inductance:
        """The result with another `matrix`, whose `error` [H] takes the place of this one's.

        For what the integration over sections does not know of: cores, pitch, curved outlines.
        """
        scales = {
            index: np.maximum(scale, np.abs(matrix[index])) for index, scale in self._scales.items()
        }
        size = np.abs(matrix)
        for index, scale in scales.items():
            size[index] = size[:, index] = scale
        over = np.minimum(error / np.maximum(tolerance * size, 1e-290), 1e30)
        coded = codes.encode(over, self._codes & codes.METHOD_BITS)
        return Inductance(self.conductors, tolerance, matrix, coded, scales)

    def summary(self) -> str:
        """How many entries took each method, and the largest error."""
        seen = sum(np.bincount(row[: n + 1], minlength=256) for n, row in enumerate(self._codes))
        weak, medium, strong, overlap = np.reshape(seen, (-1, 4)).sum(axis=0).tolist()
        worst = self.tolerance * codes.ERROR_OF_CODE[np.flatnonzero(seen).max()]
        return (
            f"{weak + medium + strong + overlap:,} distinct entries: {weak:,} weak, {medium:,} "
            f"medium, {strong + overlap:,} strong. Relative error at most {worst:.2g}, "
            f"for a tolerance of {self.tolerance:g}."
        )

    def _pairs(self, bits: int, least: int) -> list[tuple[int, int]]:
        """Entries of the upper triangle whose code has at `least` that in those `bits`."""
        found: list[tuple[int, int]] = []
        for top in range(0, len(self._codes), 50):
            strip = self._codes[top : top + 50, top:]
            # A code is at most the union of the bits of all those in its column.
            columns = np.flatnonzero(np.bitwise_or.reduce(strip) & bits >= least)
            i, k = np.nonzero(strip[:, columns] & bits >= least)
            j = columns[k]
            found += zip((i[i <= j] + top).tolist(), (j[i <= j] + top).tolist(), strict=True)
        return found
