"""Fields of a model, or of each conductor, at the points that a user gives."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import ReadOnly, checked_tolerance, finite_array
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..geometry.cells import Cells
from ..geometry.outline import LARGEST_COORDINATE
from ..inductance.bodies import bodies_of, listed_conductors
from ..parallel import Workers
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores
from .cancellation import fraction_left, net_to_tolerance
from .contour import EPS, sheet_grain
from .sums import summed_fields

MOST_POINTS = 20_000_000
MOST_UNIT_VALUES = 200_000_000


@dataclass(frozen=True, eq=False)
class Field(ReadOnly):
    """The magnetic field at points. Each array has the points' shape.

    Attributes:
        br, bz: the radial and axial flux density [T].
        flux: [Wb] through the circle that each point traces about the axis.

    >>> loop = ci.Model([ci.Conductor("Loop", ci.Section.circle(0.1, 0, 1e-4))])
    >>> found = loop.field([1000], r=0, z=[0, 0.1])
    >>> (1e3 * found.magnitude).round(3)
    array([6.283, 2.221])
    """

    br: Array
    bz: Array
    flux: Array

    def __post_init__(self) -> None:
        for name, values in vars(self).items():
            vars(self)[name] = np.asarray(values).view()  # so that the caller's stays writable
        super().__post_init__()

    @property
    def magnitude(self) -> Array:
        """|B| [T]."""
        return np.hypot(np.abs(self.br), np.abs(self.bz))


def field(
    model: Parts,
    currents: Currents,
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float = 1e-6,
    *,
    progress: Progress | None = None,
) -> Field:
    """The field of `currents` [A] at the points (r, z) [m], which broadcast together.

    `tolerance` is relative to |B| at the point for both components, and to the flux for the flux.
    Where the currents' fields cancel to below 1e-4 of their summed sizes, it is relative to that
    part of the sum. On a sheet B is the mean of its two sides. On its edge B is NaN, with a
    warning.
    """
    refuse_cores(model, "The field in air")
    tolerance, amperes = checked_tolerance(tolerance), conductor_currents(model, currents)
    points = checked_points(r, z)
    flat = points.ravel()
    carrying = [model.conductors[n] for n in np.flatnonzero(amperes)]
    cells, owner = _sources(carrying)
    cells.weight[:] *= amperes[amperes != 0][owner]

    def compute(which: Array, tolerance: float) -> tuple[Array, Array]:
        sums = summed_fields(cells, None, flat[which], tolerance, workers)[:, 0]
        b = np.hypot(sums[0] * flat[which].real, sums[1])
        return sums[:3], np.minimum(fraction_left(b, sums[3]), fraction_left(sums[2], sums[4]))

    with Workers(progress) as workers:
        values = net_to_tolerance(compute, len(flat), tolerance)
    values[:2, _on_sheet_edges(cells, owner, carrying, flat)[1]] = np.nan
    _warn_of_foils(cells, owner, carrying, tolerance)
    return _unscaled(values.reshape(3, *points.shape), points.real)


def unit_fields(
    conductors: Iterable[Conductor],
    r: ArrayLike,
    z: ArrayLike,
    tolerance: float = 1e-6,
    *,
    progress: Progress | None = None,
) -> Field:
    """The field of one ampere in each conductor, as arrays (points..., conductors).

    `tolerance` is relative to the sizes of the fields of that conductor's parts, summed.
    """
    tolerance, listed, points = (
        checked_tolerance(tolerance),
        listed_conductors(conductors),
        checked_points(r, z),
    )
    if points.size * len(listed) > MOST_UNIT_VALUES:
        raise CoaxindError(
            f"The fields of {len(listed):,} conductors at {points.size:,} points would take "
            f"{24e-9 * points.size * len(listed):.1f} GB. Ask for fewer points at a time."
        )
    (cells, owner), flat = _sources(listed), points.ravel()
    with Workers(progress) as workers:
        values = summed_fields(cells, owner, flat, tolerance, workers)
    values[(slice(2), *_on_sheet_edges(cells, owner, listed, flat))] = np.nan
    _warn_of_foils(cells, owner, listed, tolerance)
    values = np.moveaxis(values.reshape(3, len(listed), *points.shape), 1, -1)
    return _unscaled(values, points.real[..., None])


def _sources(conductors: Sequence[Conductor]) -> tuple[Cells, Array]:
    """The conductors' cells, each weighted by its signed turns, and the conductor of each."""
    bodies = bodies_of(conductors)
    bodies.cells.weight[:] *= bodies.turns[bodies.owner]
    owner = bodies.conductor[bodies.owner]
    order = np.argsort(owner, kind="stable")
    return bodies.cells[order], owner[order]


def _unscaled(values: Array, r: Array) -> Field:
    values[0] *= r
    values[0] += 0.0  # no −0 on the axis
    values[2] *= r * r
    return Field(*values)


def checked_points(r: ArrayLike, z: ArrayLike) -> Array:
    """The points as r + iz, in the shape that `r` and `z` broadcast to."""
    given = finite_array(r), finite_array(z)
    for name, values in zip("rz", given, strict=True):
        if values is None or not (np.abs(values) < LARGEST_COORDINATE).all():
            raise CoaxindError(
                f"The points' {name} must be finite real numbers, in metres. "
                "Give r and z as arrays of one shape, or as single numbers."
            )
    try:
        radius, height = np.broadcast_arrays(*given)  # type: ignore[arg-type]  # neither is None
    except ValueError:
        raise CoaxindError(
            "r and z must be arrays of one shape, or one of them a single number. "
            "For a grid, use numpy.meshgrid."
        ) from None
    if radius.size > MOST_POINTS:
        raise CoaxindError(
            f"r and z make {radius.size:,} points, and the limit is {MOST_POINTS:,}. "
            "Ask for fewer points at a time."
        )
    if (radius < 0).any():
        raise CoaxindError(
            f"A point has r = {radius.min():g} m. Give r ≥ 0: it is the distance from the axis."
        )
    return np.asarray(radius + 1j * height)


def _on_sheet_edges(
    cells: Cells, owner: Array, conductors: Sequence[Conductor], points: Array
) -> tuple[Array, Array]:
    """The conductors at fault, and the points at which their B is infinite; with a warning."""
    sheets = np.tile(np.flatnonzero(cells.is_sheet), 2)
    if not len(sheets) or not len(points):
        return sheets[:0], sheets[:0]
    from scipy.spatial import KDTree  # slow to import, and most models have no sheet

    ends = cells.centre[sheets] + cells.u[sheets] * np.repeat([-1, 1], len(sheets) // 2)
    found = KDTree(np.stack([points.real, points.imag], axis=1)).query_ball_point(
        np.stack([ends.real, ends.imag], axis=1), sheet_grain(cells[sheets])
    )
    where = np.concatenate(found).astype(int)
    owners = np.repeat(owner[sheets], list(map(len, found)))
    if len(where):
        point = points[where[0]]
        warnings.warn(
            f"The point r = {point.real:g}, z = {point.imag:g} m lies on the edge of the sheet "
            f'"{conductors[owners[0]].name}", where its field is infinite. Br and Bz are NaN at '
            f"such points ({len(set(where))} in all). Move them, or give the conductor an area.",
            CoaxindWarning,
            stacklevel=3,
        )
    return owners, where


def _warn_of_foils(
    cells: Cells, owner: Array, conductors: Sequence[Conductor], tolerance: float
) -> None:
    """The contour integral is a difference between a cell's faces, which rounding limits."""
    turns = np.abs(cells.weight) * ~cells.is_sheet
    lost = np.bincount(owner, EPS * turns * cells.perimeter**2 / cells.measure, 1)
    lost = lost / np.bincount(owner, turns, 1).clip(1e-300)
    if lost.max() > tolerance:
        warnings.warn(
            f'"{conductors[lost.argmax()].name}" is so thin that rounding limits the field near '
            f"it to about {lost.max():.0e}, short of the tolerance. Make it a Section.sheet.",
            CoaxindWarning,
            stacklevel=3,
        )
