"""One body moved or tilted: curves of the mutual inductances, the couplings and the force."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import checked_tolerance, finite_array
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..output.atomic import FilePath
from ..output.notes import noted
from ..output.table_writer import write_table
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts
from ..statics.solids import warn_of_solids
from .motion import MOTIONS, Motion
from .sweep_in_air import curves_in_air

__all__ = ["Sweep", "sweep"]

MOST_SHIFTS = 100_000
MOST_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The body `name` at each of `shifts` [m or rad] from where it stands in the model.

    Every array has a row for each shift.

    - `mutual` [H], `coupling` and `gradient` (dM/dshift) have a column for each of `others`: the
      conductors that stay. Where a core moves they are pairs of conductors, such as "A with B".
      With cores there is no `gradient`.
    - `force` [N] acts on all that moves, along its motion. For a tilt it is the torque [N·m].
      It is None without currents or magnets.
    - With cores, `inductance` [H] and, where there is a force, `flux` [Wb-turns] have a column for
      each of `conductors`. With a B-H curve the inductances are incremental.
    - `notes` are the warnings of the work.

    >>> rings = [ci.Conductor(name, ci.Section.circle(0.1, 0, 0.001)) for name in "AB"]
    >>> ci.Model(rings).moved("B", 0.02).sweep("B", [0, 0.1], along="x").coupling.round(2)
    array([[0.35],
           [0.1 ]])
    """

    name: str
    others: tuple[str, ...]
    shifts: Array
    mutual: Array
    coupling: Array
    gradient: Array | None
    force: Array | None
    tolerance: float
    along: str = "z"
    conductors: tuple[str, ...] = ()
    inductance: Array | None = None
    flux: Array | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for values in vars(self).values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Sweep, tuple(vars(self).values())

    def __repr__(self) -> str:
        return f"<Sweep of {self.name!r} over {len(self.shifts)} shifts>"

    @property
    def tilts(self) -> bool:
        """Whether the shifts are angles."""
        return MOTIONS[self.along][1]

    def table(self) -> tuple[list[str], list[list[float]]]:
        """The header, and a row for each shift. A tilt is shown in degrees."""
        shift = "Shift [m]" if self.along == "z" else f"Shift along {self.along} [m]"
        titles = shift, "Force [N]", f"dM/d{self.along} {{}} [H/m]"
        if self.tilts:
            titles = f"Tilt about {self.along[-1]} [deg]", "Torque [N·m]", "dM/dθ {} [H/rad]"
        blocks = [
            (titles[0], [""], np.degrees(self.shifts) if self.tilts else self.shifts),
            (titles[1], [""], self.force),
            ("M {} [H]", self.others, self.mutual),
            ("k {}", self.others, self.coupling),
            (titles[2], self.others, self.gradient),
            ("L {} [H]", self.conductors, self.inductance),
            ("Flux {} [Wb]", self.conductors, self.flux),
        ]
        present = [(title, names, values) for title, names, values in blocks if values is not None]
        header = [title.format(name) for title, names, _ in present for name in names]
        return header, np.column_stack([values for _, _, values in present]).tolist()

    def save(self, path: FilePath) -> None:
        """Write the table as .csv or .xlsx, with its notes."""
        write_table(path, *self.table(), notes=self.notes)


def sweep(
    model: Parts,
    name: str,
    shifts: ArrayLike,
    currents: Currents | None = None,
    tolerance: float = 1e-4,
    *,
    along: str = "z",
    carrying: Sequence[str] = (),
    progress: Progress | None = None,
) -> Sweep:
    """See `Model.sweep`. In air each shift computes one row alone, and each L is found once."""
    tolerance, motion = checked_tolerance(tolerance), Motion(model, name, along, carrying)
    steps = _checked_shifts(shifts, len(model.conductors) ** (2 if model.cores else 1))
    with noted(model.notes) as notes:
        amperes = None if currents is None else conductor_currents(model, currents)
        motion.check(steps)
        if currents is None:  # with currents, the same has been said of those
            warn_of_solids(model)
        compute = curves_in_air
        if model.cores:
            from .sweep_with_cores import curves_with_cores as compute
        curves = compute(motion, steps, amperes, tolerance, progress or (lambda _: None))
    if progress:
        progress(1.0)
    return Sweep(
        name=name, shifts=steps, tolerance=tolerance, along=along, notes=tuple(notes), **curves
    )


def _checked_shifts(shifts: ArrayLike, entries: int) -> Array:
    steps = finite_array(shifts)
    if steps is None or steps.ndim > 1 or not steps.size:
        raise CoaxindError(
            "The shifts must be a list of finite lengths in metres or angles in radians, such as "
            f"numpy.linspace(-0.1, 0.1, 41), not {shifts!r:.60}."
        )
    if steps.size > (most := min(MOST_SHIFTS, MOST_ENTRIES // max(entries - 1, 1))):
        raise CoaxindError(f"{steps.size:,} shifts are too many. Give at most {most:,}.")
    return np.atleast_1d(steps)
