"""The report's inductances with their errors, and what steady currents give."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ... import plots
from ...constants import Array, Progress
from ...errors import CoaxindError
from ...inductance import Inductance
from ...output.table_writer import write_table
from ...parts.axes import has_placements
from ...plots.labels import si_prefix
from ...response.network import Network
from .files import attached, picture
from .markup import Html, measured, number, table, tag, wide_table

MOST_PRINTED = 28
_MOST_ATTACHED = 500


def matrices(result: Inductance, circuits: Network | None) -> Iterator[Html]:
    yield tag("p", f"{result.summary()} Under each entry stands its error.")
    yield from _matrix("Conductors", result.names, result.matrix, result.error)
    if 1 < len(result.names) <= MOST_PRINTED:
        try:
            rows = [[name, *k] for name, k in zip(result.names, result.coupling, strict=True)]
        except CoaxindError as error:
            yield tag("p", str(error))
        else:
            digits = max(2, round(-math.log10(result.tolerance)))
            rounded = [[row[0], *(float(f"{k:.{digits}g}") for k in row[1:])] for row in rows]
            yield wide_table(["", *result.names], rounded, "Coupling factors k")
    if circuits:
        names, henries, errors = circuits.terminal_inductance()
        yield from _matrix("With the circuits connected", names, henries, errors)
        ohms = zip(names, circuits.terminal_resistance(), strict=True)
        yield table(["With the circuits connected", "R at 0 Hz [Ω]"], ohms)


def _matrix(title: str, names: Sequence[str], henries: Array, errors: Array) -> Iterator[Html]:
    factor, prefix = si_prefix(float(np.median(np.abs(henries.diagonal()))))
    values, bounds = henries / factor, errors / factor
    if len(names) <= MOST_PRINTED:
        rows = [[name, *map(measured, values[n], bounds[n])] for n, name in enumerate(names)]
        yield wide_table(["", *names], rows, f"{title}: L and M [{prefix}H]")
        return
    root, rows = np.sqrt(np.abs(henries.diagonal())), []
    for n, name in enumerate(names):
        strength = np.divide(abs(values[n]), root, out=np.zeros(len(names)), where=root > 0)
        strength[n] = -1
        m = int(strength.argmax())
        own, mutual = measured(values[n, n], bounds[n, n]), measured(values[n, m], bounds[n, m])
        rows.append([name, own, names[m], mutual])
    header = ["Name", f"L [{prefix}H]", "Most strongly coupled with", f"M [{prefix}H]"]
    yield table(header, rows, f"{title}: the matrix is too large to print in full")
    if len(names) > _MOST_ATTACHED:
        yield tag("p", "For the whole matrix and its errors, export it as .npz or .mat.")
        return
    for text, file, matrix in (("matrix", "L.csv", henries), ("error", "error.csv", errors)):
        rows = [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)]
        write = partial(write_table, header=["[H]", *names], rows=rows)
        yield attached(f"The whole {text}", file, write)


def steady_state(
    model: Any, amperes: Array, tolerance: float, progress: Progress
) -> Iterator[Html]:
    """`model` is a `Model`, whose methods choose the solver."""
    flux = model.flux_linkage(amperes, tolerance, progress=progress) if model.conductors else []
    energy = model.stored_energy(amperes, tolerance, progress=progress)
    yield tag("p", f"The stored energy is {number(energy)} J. Currents are those in each turn.")
    names, blank = [body.name for body in model.bodies], [""] * len(model.cores)
    columns = {"Current [A]": [*amperes, *blank], "Flux linkage [Wb]": [*flux, *blank]}
    if has_placements(model):
        found = model.forces(amperes, tolerance, progress=progress)
        columns |= {f"F{x} [N]": found.force[:, n] for n, x in enumerate("xyz")}
        columns |= {f"Torque about {x} [N·m]": found.torque[:, n] for n, x in enumerate("xyz")}
    else:
        columns["Force along +z [N]"] = model.axial_forces(amperes, tolerance, progress=progress)
    if model.conductors:
        hoop = model.hoop_forces(amperes, tolerance, progress=progress)
        columns["Hoop force [N]"] = [*hoop, *blank]
    columns["Peak |B| [T]"] = [float(f"{b:.3g}") for b in model.peak_fields(amperes)]
    yield wide_table(["Body", *columns], list(zip(names, *columns.values(), strict=True)))
    yield picture("The field", partial(plots.plot_field, model, amperes))
