"""Flux linkage and force over a port's current and a body's position."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checks import frozen, index_of, real_numbers
from ...constants import Array, Progress
from ...errors import CoaxindError
from ...output.notes import warn
from ...parts.axes import aligned
from ...parts.currents import conductor_currents
from ...parts.parts import Parts
from ...wound.assumptions import helix_notes
from ...wound.matrix import wound_matrix
from . import measures
from .settled import Pair, checked_core_tolerance, settled


@dataclass(frozen=True, eq=False, repr=False)
class FluxTable:
    """One port's state at each of `shifts` [m] and `currents` [A], with all others open.

    flux [Wb-turns], inductance [H] and coenergy [J]: the port's, (shifts, currents). The
        inductance is the flux's slope by current, and the co-energy's slopes are flux and force.
    linkages: (shifts, currents, conductors). forces [N]: (shifts, currents, bodies), along +z.
    force: their sum on the bodies that move. error: the greatest relative one of the flux, and
        of the forces on the bodies that move, or on all if none does.
    """

    shifts: Array
    currents: Array
    flux: Array
    inductance: Array
    coenergy: Array
    linkages: Array
    forces: Array
    force: Array
    error: float

    def __repr__(self) -> str:
        return f"<FluxTable of {len(self.shifts)} shifts and {len(self.currents)} currents>"


def flux_table(
    model: Parts,
    port: str,
    currents: ArrayLike,
    *,
    moved: Iterable[str] = (),
    shifts: ArrayLike = 0.0,
    tolerance: float = 1e-3,
    forces: bool = True,
    progress: Progress | None = None,
) -> FluxTable:
    """port: a conductor or a series group. moved: the bodies that take the `shifts` together.

    All currents at one shift share a mesh, and each starts from the one before.
    forces: False leaves them 0, and spares the finer mesh that they need.
    """
    model, tolerance = aligned(model), checked_core_tolerance(tolerance)
    amperes, steps = real_numbers(currents, "The currents"), real_numbers(shifts, "The shifts")
    signs, names = conductor_currents(model, {port: 1.0}), [body.name for body in model.bodies]
    moving = [index_of(name, names) for name in moved]
    # With no magnet the flux is odd in the current, and the force is even.
    odd = not any(any(core.remanence) for core in model.cores)
    solved, back = np.unique(np.abs(amperes) if odd else amperes, return_inverse=True)
    count, rows, worst = len(signs), [], 0.0
    for n, shift in enumerate(steps.tolist()):
        here = model.with_bodies(model.bodies[k].moved(shift) for k in moving)
        air = wound_matrix(here.conductors, tolerance / 10).matrix

        def measure(pairs: Sequence[Pair], air: Array = air) -> measures.Measured:
            found = [np.array(measures.flux_linkage(pair, air)) for pair in pairs]
            if forces:
                pulls: Array = np.array(measures.axial_forces_of_all(pairs, tolerance))
                if moving:  # the others' forces come as they are
                    pulls[:, 1, np.setdiff1d(range(len(names)), moving)] = 0
                found = [np.hstack(both) for both in zip(found, pulls, strict=True)]
            return tuple(np.stack(found, axis=1))  # type: ignore[return-value]

        def report(done: float, n: int = n) -> None:
            if progress:
                progress((n + done) / len(steps))

        try:
            result = settled(
                here,
                list(np.outer(solved, signs)),
                tolerance,
                measure,
                forces=forces,
                progress=report,
            )
        except CoaxindError as error:
            if type(error) is not CoaxindError or not moving:
                raise
            raise CoaxindError(f"At the shift {shift:g} m: {error}") from None
        slope = [signs @ fine.inductance(air) @ signs for fine, _ in result.pairs]
        values = np.pad(result.values, [(0, 0), (0, 0 if forces else len(names))])
        energy = [fine.energy(air) for fine, _ in result.pairs]
        coenergy = solved * (values[:, :count] @ signs) - energy
        rows.append(np.column_stack([slope, coenergy, values])[back])
        worst = max(worst, result.worst)
    warn(*helix_notes(model, tolerance))
    if worst > tolerance:
        warn(f'The flux table of "{port}" is good to about {worst:.1g}, not {tolerance:g}.')
    table = np.array(rows)
    linkages = table[..., 2 : 2 + count] * np.where(odd & (amperes < 0), -1, 1)[:, None]
    pulls = table[..., 2 + count :]
    flux, force = linkages @ signs, pulls[..., moving].sum(-1)
    arrays = flux, table[..., 0], table[..., 1], linkages, pulls, force
    return FluxTable(steps, amperes, *map(frozen, arrays), worst)  # type: ignore[call-arg, arg-type]
