"""Distributions of current over a model, and all that follows from any sum of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..checks import index_of
from ..constants import Array
from ..field.at_points import Field, checked_points
from ..geometry.section import Section
from ..parts.parts import Parts
from .distribution import CurrentDensity

MOST_VALUES_AT_ONCE = 2_000_000


def dense(matrix: Any) -> Array:
    """A sparse or dense matrix as an array."""
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


@dataclass(frozen=True, eq=False)
class Metal:
    """Quadrature points in one solid. They integrate the product of two of its patterns.

    r, z [m], area [m²], resistivity [Ω·m]: (points,). density [A/m²]: (points, patterns).
    The solid's share of R is Σ 2πr · area · resistivity · density densityᵀ.
    """

    r: Array
    z: Array
    area: Array
    resistivity: Array
    density: Array


class Basis(Protocol):
    """The distributions that a solver found. `amounts` of them are always (distributions, k)."""

    @property
    def model(self) -> Parts: ...

    def currents(self, amounts: Array) -> Array:
        """The current [A] in each conductor, (conductors, k)."""

    def losses(self, amounts: Array, others: Array) -> Array:
        """Re ∫ ρ J* J′ dV between the same columns of the two, (bodies, k)."""

    def forces(self, amounts: Array, standing: bool) -> Array:
        """The force [N] along +z on each body, (bodies, k)."""

    def field(self, amounts: Array, r: Array, z: Array, standing: bool) -> Array:
        """Br, Bz and the flux at flat lists of points, (3, k, points)."""

    def density(self, amounts: Array) -> tuple[Sequence[Section], Sequence[str], Array]:
        """Cells, the body of each, and J (k, cells)."""

    def metal(self, amounts: Array, body: int) -> Metal: ...


@dataclass(frozen=True, eq=False, repr=False)
class Patterns:
    """n distributions of current, such as those for one ampere in each loop of a network.

    `amounts` of them are (n, ...), real or complex, and their other axes go into the result.
    `standing` adds the field that is there with no current: that of the magnets.
    """

    basis: Basis
    shapes: Any

    def __len__(self) -> int:
        return int(self.shapes.shape[1])

    @property
    def model(self) -> Parts:
        return self.basis.model

    def combined(self, amounts: Any) -> Patterns:
        """The m patterns that the columns of `amounts`, (n, m), make."""
        return Patterns(self.basis, self.shapes @ amounts)

    def currents(self, amounts: Array | None = None) -> Array:
        """The current [A] in each conductor, (conductors, ...). By default, of each pattern."""
        columns, shape = self._columns(amounts)
        return self.basis.currents(columns).reshape(len(self.model.conductors), *shape)

    def losses(self, amounts: Array) -> Array:
        """∫ ρ |J|² dV [W] in each body, (bodies, ...). Halve it for peak phasors."""
        columns, shape = self._columns(amounts)
        return self.basis.losses(columns, columns).reshape(len(self.model.bodies), *shape)

    def heat(self, products: Array) -> Array:
        """The heat [J] in each body, (bodies,), where the amounts x gave ∫ x xᵀ dt = `products`."""
        return self.basis.losses(self._columns(None)[0], self.shapes @ products).sum(axis=1)

    def forces(self, amounts: Array, standing: bool = False) -> Array:
        """The force [N] along +z on each body, (bodies, ...). Halve it for peak phasors."""
        columns, shape = self._columns(amounts)
        return self.basis.forces(columns, standing).reshape(len(self.model.bodies), *shape)

    def field(
        self, r: ArrayLike, z: ArrayLike, amounts: Array | None = None, standing: bool = False
    ) -> Field:
        """Br, Bz [T] and flux [Wb], each (..., points...). By default, of each pattern."""
        points = checked_points(r, z)
        radii, heights = points.real, points.imag
        columns, shape = self._columns(amounts)
        if not radii.size:
            return Field(*np.zeros((3, *shape, *radii.shape), columns.dtype))
        count = 1 + radii.size * len(self.model.conductors) // MOST_VALUES_AT_ONCE
        blocks = zip(*(np.array_split(x.ravel(), count) for x in (radii, heights)), strict=True)
        values = np.concatenate([self.basis.field(columns, x, y, standing) for x, y in blocks], -1)
        return Field(*values.reshape(3, *shape, *radii.shape))

    def current_density(self, amounts: Array | None = None) -> CurrentDensity:
        """Its values are (..., sections). By default, of each pattern."""
        columns, shape = self._columns(amounts)
        sections, bodies, values = self.basis.density(columns)
        return CurrentDensity(tuple(sections), tuple(bodies), values.reshape(*shape, len(bodies)))

    def metal(self, name: str) -> Metal:
        """The patterns at quadrature points of the solid of that name."""
        body = index_of(name, [each.name for each in self.model.bodies])
        return self.basis.metal(self._columns(None)[0], body)

    def _columns(self, amounts: Array | None) -> tuple[Array, tuple[int, ...]]:
        if amounts is None:
            return dense(self.shapes), (len(self),)
        shape = amounts.shape[1:]
        return self.shapes @ amounts.reshape(len(self), int(np.prod(shape))), shape
