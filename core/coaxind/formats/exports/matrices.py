"""L, R and the state space as arrays: .npz, .mat, .json, .csv and .xlsx."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from scipy import linalg

from ...constants import Array
from ...errors import CoaxindError
from ...output.atomic import write_text, written_whole
from ...output.table_writer import Rows, notes_cell, write_csv, write_xlsx
from ...response.model_network import Network
from ..model_file import MODEL_FORMAT
from .matlab import write_variables
from .saturating.table import Request, WindingTable
from .terminals import Terminals, reduced

MATRICES_FORMAT = "coaxind-matrices"
VERSION = 2
"""Version 2 adds a table of flux and force. A file that has none is written as version 1."""
STATE_SPACE = ("A", "B", "C", "D")
FLUX_TABLES = ("flux", "incremental_inductance", "force", "forces")

_UNITS = {"L": "H", "R": "ohm", "error": "H", "A": "1/s", "B": "1/H", "C": "1", "D": "1/ohm"}
_UNITS_TEXT = (
    ", ".join(f"{key}: {unit}" for key, unit in _UNITS.items())
    + "; inputs: V at the ports; states and outputs: A"
)
_TABLE_UNITS = {"flux": "Wb", "incremental_inductance": "H", "force": "N", "forces": "N"}


def write_npz(network: Network, path: Path, notes: list[str], flux: WindingTable | None) -> None:
    content = _content(network, notes, flux)
    arrays: dict[str, Any] = {
        k: np.array(v, dtype=str) if isinstance(v, list) else v for k, v in content.items()
    }
    with written_whole(path) as draft, open(draft, "wb") as file:
        np.savez(file, **arrays)


def write_mat(network: Network, path: Path, notes: list[str], flux: WindingTable | None) -> None:
    write_variables(path, _content(network, notes, flux))


def write_json(network: Network, path: Path, notes: list[str], flux: WindingTable | None) -> None:
    _keep_model_file(path)

    def lines() -> Iterator[str]:
        for number, (key, value) in enumerate(_content(network, notes, flux).items()):
            start = f'{"," if number else "{"} "{key}": '
            if isinstance(value, np.ndarray) and value.ndim > 1:
                yield start + "["
                for index, row in enumerate(value):
                    numbers = json.dumps(row.tolist()).replace("NaN", "null")
                    yield f"  {',' if index else ' '}{numbers}"
                yield "  ]"
            else:
                yield start + json.dumps(_plain(value), ensure_ascii=False)
        yield "}"

    write_text(path, lines())


def check_table(table: object) -> None:
    if table not in (known := (*_UNITS, *FLUX_TABLES)):
        raise CoaxindError(f"The table must be one of {', '.join(known)}, not {table!r:.40}.")


def check_forces(table: str, request: Request) -> None:
    """Refuse the table of forces that a `request` will not give."""
    if table == ("force" if request.shifts is None else "forces"):
        raise CoaxindError(
            'The table "force" is that on the bodies that move, and "forces" that on each body if '
            "none does. Choose the other."
        )


def write_matrix_csv(network: Network, path: Path, notes: list[str], table: str = "L") -> None:
    if table == "L":
        rows = _summary(reduced(network), network.tolerance)
    else:
        rows = _labelled(_content(network, notes, None), table)
    _write_with_notes(path, rows, notes)


def write_flux_csv(flux: WindingTable, path: Path, notes: list[str], table: str) -> None:
    content = _flux_tables(flux) | {"tolerance": flux.tolerance}
    _write_with_notes(path, _labelled(content, table), notes)


def _write_with_notes(path: Path, rows: Iterator[list[Any]], notes: list[str]) -> None:
    # In the corner, the notes leave the table its shape for the programs that read it.
    corner, *header = next(rows)
    corner += f". {notes_cell(notes)}" if notes else ""
    write_csv(path, chain([[corner, *header]], rows))


def write_workbook(
    network: Network, path: Path, notes: list[str], flux: WindingTable | None
) -> None:
    content = _content(network, notes, flux)
    sheets: dict[str, Rows] = {
        key: _labelled(content, key) for key in _UNITS | _TABLE_UNITS if key in content
    }
    sheets["about"] = [
        [key, *(value if isinstance(value, list) else [value])]
        for key, value in content.items()
        if not isinstance(value, np.ndarray)
    ]
    write_xlsx(path, sheets)


def _content(network: Network, notes: list[str], flux: WindingTable | None) -> dict[str, Any]:
    """What every format here holds, by the names that it has in the file."""
    shown = reduced(network)
    content = {
        "format": MATRICES_FORMAT,
        "version": VERSION if flux else 1,
        "units": _UNITS_TEXT,
        "tolerance": network.tolerance,
        "names": list(shown.names),
        "ports": list(network.ports),
        "unknown_resistance": list(network.unknown_resistance),
        "notes": list(notes),
        "matrix": shown.inductance,
        "L": shown.inductance,
        "R": np.diag(shown.resistance),
        "error": shown.error,
    }
    if network.frequency is not None:
        content |= {
            "frequency": float(network.frequency),
            "solid_error": float(network.solid_error),
        }
    if flux:
        content |= _flux_tables(flux)
    return content if network.unknown_resistance else content | _state_space(network, shown.names)


def _flux_tables(table: WindingTable) -> dict[str, Any]:
    """Each matrix has a row for each current, and a column for each position or body."""
    values = table.values
    units = "; current: A, position: m, flux: Wb, incremental_inductance: H, force: N"
    forces = {"moved": table.moved, "force": values.force.T}
    return {
        "units": _UNITS_TEXT + units,
        "winding": table.winding,
        "table_error": float(values.error),
        "current": values.currents,
        "position": values.shifts,
        "flux": values.flux.T,
        "incremental_inductance": values.inductance.T,
    } | (forces if table.moved else {"bodies": table.bodies, "forces": values.forces[0]})


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


def _state_space(network: Network, names: Sequence[str]) -> dict[str, Any]:
    """dx/dt = A x + B u and y = C x + D u, from the ports' voltages to their currents."""
    place = {name: index for index, name in enumerate(names)}
    order = np.argsort([place.get(name, len(place)) for name in network.names], kind="stable")
    block, count = np.ix_(order, order), len(network.ports)
    drive = np.eye(len(order), count)[order]
    factor = linalg.cho_factor(network.inductance[block])
    return {
        "states": [network.names[index] for index in order],
        "A": -linalg.cho_solve(factor, network.resistance[block]),
        "B": linalg.cho_solve(factor, drive) if count else drive,
        "C": drive.T,
        "D": np.zeros((count, count)),
    }


def _labelled(content: dict[str, Any], key: str) -> Iterator[list[Any]]:
    axes = {"A": "states states", "B": "states ports", "C": "ports states", "D": "ports ports"}
    axes |= dict.fromkeys(_TABLE_UNITS, "current position") | {"forces": "current bodies"}
    rows, columns = (_plain(content[axis]) for axis in axes.get(key, "names names").split())
    corner = f"{key} [{(_UNITS | _TABLE_UNITS)[key]}] to tolerance {content['tolerance']:g}"
    if key in _TABLE_UNITS:
        corner += "; rows: current [A]" + "; columns: position [m]" * (key != "forces")
    yield [corner, *columns]
    for name, row in zip(rows, content[key], strict=True):
        yield [name, *_cells(row)]


def _summary(shown: Terminals, tolerance: float) -> Iterator[list[Any]]:
    """L, with a column for R and one for the closed loops where they have something to say."""
    corner, extra = f"L [H] to tolerance {tolerance:g}", {}
    if np.isnan(shown.resistance).all():
        corner += " (R unknown)"
    else:
        extra["R [ohm]"] = _cells(shown.resistance)
    if any(shown.closed):
        extra["closed"] = [int(closed) for closed in shown.closed]
    yield [corner, *shown.names, *extra]
    for name, row, *more in zip(shown.names, shown.inductance, *extra.values(), strict=True):
        yield [name, *row.tolist(), *more]


def _cells(values: Array) -> list[Any]:
    return ["unknown" if math.isnan(value) else value for value in values.tolist()]


def _keep_model_file(path: Path) -> None:
    if path.is_file():
        with open(path, "rb") as file:
            if f'"{MODEL_FORMAT}"'.encode() in file.read(100):
                raise CoaxindError(
                    f'"{path}" holds a saved model, and an export has no geometry to put in its '
                    "place. Export under another name, or use save."
                )
