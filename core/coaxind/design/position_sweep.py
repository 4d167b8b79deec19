"""One conductor moved along the axis: curves of its mutual inductances, couplings and force."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..checks import checked_tolerance, index_of
from ..constants import Array, Progress
from ..errors import CoaxindError, CoaxindWarning
from ..force.forces import cross_gradient, forces_between
from ..inductance import cross_inductance, inductance
from ..output.atomic import FilePath
from ..output.table_writer import write_table
from ..parts.conductor import Conductor
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, refuse_cores

__all__ = ["Sweep", "sweep"]

MOST_SHIFTS = 100_000
MOST_ENTRIES = 20_000_000
_AT_A_TIME = 64


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The conductor `name` at each of `shifts` [m] from where it stands in the model.

    `mutual` [H], `coupling` and `gradient` (dM/dz, [H/m]) have a row for each shift and a column
    for each of `others`. `force` [N] acts on the moved conductor along +z; None without currents.
    """

    name: str
    others: tuple[str, ...]
    shifts: Array
    mutual: Array
    coupling: Array
    gradient: Array
    force: Array | None
    tolerance: float

    def __post_init__(self) -> None:
        for values in (self.shifts, self.mutual, self.coupling, self.gradient, self.force):
            if values is not None:
                values.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Sweep of {self.name!r} over {len(self.shifts)} shifts>"

    def table(self) -> tuple[list[str], list[list[float]]]:
        """The header, and a row for each shift."""
        header, columns = ["Shift [m]"], [self.shifts]
        if self.force is not None:
            header.append("Force [N]")
            columns.append(self.force)
        for title in ("M {} [H]", "k {}", "dM/dz {} [H/m]"):
            header += map(title.format, self.others)
        values = np.column_stack([*columns, self.mutual, self.coupling, self.gradient])
        return header, values.tolist()

    def save(self, path: FilePath) -> None:
        """Write the table as .csv or .xlsx."""
        write_table(path, *self.table())


def sweep(
    model: Parts,
    name: str,
    shifts: ArrayLike,
    currents: Currents | None = None,
    tolerance: float = 1e-4,
    *,
    progress: Progress | None = None,
) -> Sweep:
    """Move the conductor `name` by each of `shifts` [m] along +z, with `currents` [A] held fixed.

    Each shift computes that conductor's row alone, and the self inductances are found once.
    """
    refuse_cores(model, "A sweep")
    tolerance, index = checked_tolerance(tolerance), index_of(name, model.names)
    body, others = model.conductors[index], model.conductors[:index] + model.conductors[index + 1 :]
    if not others:
        raise CoaxindError(f'"{name}" is the only conductor. Add one for it to move past.')
    steps = _checked_shifts(shifts, len(others))
    amperes = None if currents is None else conductor_currents(model, currents)
    # k = M/√(L₁L₂) carries the error of M and half of that of each L.
    half = max(tolerance / 2, 1e-10)
    own = _self_inductances(model.conductors, half)

    mutual, gradient = np.empty((2, len(steps), len(others)))
    force = None if amperes is None else np.zeros(len(steps))
    obstacles = shapely.STRtree([s.to_shapely() for other in others for s in other.sections])
    owners = [other.name for other in others for _ in other.sections]
    collisions: list[tuple[float, str]] = []
    for start in range(0, len(steps), _AT_A_TIME):
        if progress:
            progress(start / len(steps))
        rows = slice(start, start + _AT_A_TIME)
        copies = [body.moved(shift) for shift in steps[rows]]
        mutual[rows] = cross_inductance(copies, others, half)[0]
        gradient[rows] = cross_gradient(copies, others, tolerance)
        if force is not None and amperes is not None and amperes[index]:
            force[rows] = amperes[index] * _pull(
                copies, others, np.delete(amperes, index), tolerance
            )
        for shift, copy in zip(steps[rows], copies, strict=True):
            collisions += [(shift, owners[n]) for n in _overlapped(copy, obstacles)[:1]]
    if collisions:
        warnings.warn(
            f'"{name}" overlaps "{collisions[0][1]}" at the shift {collisions[0][0]:g} m, and '
            f"overlaps a conductor at {len(collisions)} of the {len(steps)} shifts. The values "
            "there are computed as drawn; check that this is meant.",
            CoaxindWarning,
            stacklevel=2,
        )
    if progress:
        progress(1.0)
    coupling = mutual / np.sqrt(own[index] * np.delete(own, index))
    names = tuple(other.name for other in others)
    return Sweep(name, names, steps, mutual, coupling, gradient, force, tolerance)


def _checked_shifts(shifts: ArrayLike, others: int) -> Array:
    try:
        steps = np.atleast_1d(shifts)
    except ValueError:
        steps = np.empty(0)
    if steps.ndim != 1 or steps.dtype.kind not in "iuf" or not np.isfinite(steps).all():
        steps = np.empty(0)
    if not len(steps):
        raise CoaxindError(
            "The shifts must be a list of finite lengths in metres, such as "
            f"numpy.linspace(-0.1, 0.1, 41), not {shifts!r:.60}."
        )
    if len(steps) > (most := min(MOST_SHIFTS, MOST_ENTRIES // others)):
        raise CoaxindError(f"{len(steps):,} shifts are too many. Give at most {most:,}.")
    return steps.astype(float)


def _self_inductances(conductors: Sequence[Conductor], tolerance: float) -> Array:
    """From small blocks on the diagonal, so that the cost grows as N and not as N²."""
    blocks = (conductors[n : n + _AT_A_TIME] for n in range(0, len(conductors), _AT_A_TIME))
    return np.concatenate([inductance(block, tolerance).matrix.diagonal() for block in blocks])


def _pull(
    copies: Sequence[Conductor], others: Sequence[Conductor], amperes: Array, tolerance: float
) -> Array:
    """The force on each copy with one ampere in it, to `tolerance` even where pulls cancel."""
    conductors = [*copies, *(others[n] for n in np.flatnonzero(amperes).tolist())]
    moved, fixed = np.split(np.arange(len(conductors)), [len(copies)])
    amperes = np.concatenate([np.ones(len(copies)), amperes[amperes != 0]])
    return forces_between(conductors, amperes, moved, fixed, "axial", tolerance, None)


def _overlapped(conductor: Conductor, obstacles: shapely.STRtree) -> list[int]:
    """The obstacles that reach into the conductor by more than a touch."""
    shapes = np.array([section.to_shapely() for section in conductor.sections])
    own, found = obstacles.query(shapes, "intersects")
    pairs = shapes[own], obstacles.geometries[found]
    # A round wire's polygon stands out from its circle by 0.08 % of the radius.
    slack = 1e-4 * np.minimum(*map(shapely.length, pairs))
    cores = (np.where(shapely.area(each) > 0, shapely.buffer(each, -slack), each) for each in pairs)
    return found[shapely.relate_pattern(*cores, "T********")].tolist()
