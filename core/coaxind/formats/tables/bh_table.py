"""A B-H curve from a table of two columns, in a text file, a workbook or a spreadsheet's cells."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...constants import MU0
from ...errors import CoaxindError
from ...output.atomic import FilePath
from ...parts.bh_curve import MOST_POINTS, BHCurve
from ..text_file import decoded, limited_content
from .cells import LONGEST_LINE, Cell, Row, sheets
from .numbers import decimal_marks, delimiter_of, is_number, parse_number

_LARGEST = 5_000_000  # bytes
_H_UNITS = {"a/m": 1, "ka/m": 1e3, "a/cm": 1e2, "a/mm": 1e3, "oe": 1e3 / (4 * math.pi)}
_B_UNITS = {"t": 1, "tesla": 1, "mt": 1e-3, "g": 1e-4, "gs": 1e-4, "gauss": 1e-4, "kg": 0.1}
_TITLE = re.compile(r"\W*(?:.*\s)??([HBJhbj])(?![A-Za-z])[\s_,]*(?:in\s)?[\[(]?([^\])]*)[\])]?\s*")


def read_bh_curve(path: FilePath) -> BHCurve:
    """The curve in a text file or an .xlsx workbook. See `bh_curve` for the columns."""
    try:
        content = limited_content(Path(path), _LARGEST)
        if content.startswith(b"PK"):
            return bh_curve(next(iter(sheets(content).values()), []))
        return bh_curve(_text_rows(decoded(content)[0]))
    except CoaxindError as error:
        raise CoaxindError(f"{path}: {error}") from None


def bh_curve(rows: Sequence[Row]) -> BHCurve:
    """The curve in numbered rows of cells.

    A header such as "H [kA/m]", "B [mT]" gives the columns and their units; "J" is taken as the
    polarisation. With no header there are two columns, of A/m and tesla, in either order.
    """
    filled = [(n, cells) for n, cells in rows if any(cell != "" for cell in cells)]
    start = next((i for i, (_, cells) in enumerate(filled) if _is_point(cells)), None)
    if start is None or len(filled) - start > MOST_POINTS:
        raise CoaxindError(
            f"A B-H table needs from 1 to {MOST_POINTS:,} rows of numbers. Write H [A/m] and B [T] "
            "on each row."
        )
    columns = _columns(_titles([cells for _, cells in filled[:start]]))
    points = []
    for number, cells in filled[start:]:
        used = [cell for cell in cells if cell != ""]
        if columns:
            titled = len(used) <= len(filled[start - 1][1])  # more may be decimal commas
            used = [cells[place] for place, _ in columns.values() if titled and cells[place:]]
        if len(used) != (len(columns) or 2) or not all(map(_numeric, used)):
            raise CoaxindError(
                f"Row {number} is not {len(columns) or 2} numbers. Write H and B on each row, "
                'under a header such as "H [A/m]" and "B [T]".'
            )
        points.append(used)
    marks = decimal_marks(cell for cells in points for cell in cells if isinstance(cell, str))
    table = np.array([[_number(cell, marks or {"."}) for cell in cells] for cells in points])
    if not columns:
        return BHCurve(*(table.T if table[-1, 0] >= table[-1, 1] else table.T[::-1]))
    values = {name: table[:, n] * scale for n, (name, (_, scale)) in enumerate(columns.items())}
    return BHCurve(values["H"], values["B"] if "B" in values else values["J"] + MU0 * values["H"])


def _is_point(cells: Sequence[Cell]) -> bool:
    first = [cell for cell in cells if cell != ""][:2]
    return any(map(_numeric, first)) or sum(map(_numeric, cells)) > 1


def _titles(above: Sequence[Sequence[Cell]]) -> list[Cell]:
    """The row above the numbers, joined to the one before it if it holds only their units."""
    last = [str(cell).strip("[]() ") for cell in above[-1]] if above else []
    if sum(cell.lower() in _H_UNITS | _B_UNITS for cell in last) < 2:
        return list(above[-1]) if above else []
    names = above[-2] if len(above) > 1 and len(above[-2]) >= len(last) else [""] * len(last)
    return [f"{name} [{unit}]" if unit else name for name, unit in zip(names, last, strict=False)]


def _text_rows(text: str) -> list[Row]:
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    if "\0" in text or any(len(line) > LONGEST_LINE for _, line in lines):
        raise CoaxindError("This is not a table of text. Save the curve as .csv or .xlsx.")
    delimiter = delimiter_of(lines[-1][1] if lines else "")
    rows: list[Row] = []
    for number, line in lines:
        if line[0] in "#%" and any(_numeric(cells[0]) for _, cells in rows[-1:]):
            continue
        line = line.lstrip("#% ")
        joined = re.sub(r" +(?=[\[(])", "", line) if delimiter == " " else line
        cells = next(csv.reader([joined], delimiter=delimiter, skipinitialspace=True))
        if cells:
            rows.append((number, [cell.strip() for cell in cells]))
    return rows


def _columns(header: Sequence[Cell]) -> dict[str, tuple[int, float]]:
    """The place and the scale of H, and of B or J. Empty if the row is only a title."""
    columns = {}
    for place, cell in enumerate(header):
        found = _TITLE.fullmatch(str(cell)[:80])
        name, unit = (found[1].upper(), found[2].strip().lower()) if found else ("", "")
        if not found and (bracketed := re.search(r"[\[(]([^\])]*)[\])]", str(cell)[:80])):
            unit = bracketed[1].strip().lower()
            name = "H" if unit in _H_UNITS else "B" if unit in _B_UNITS else ""
        units = _H_UNITS if name == "H" else _B_UNITS
        if name and (name in columns or (unit and unit not in units)):
            raise CoaxindError(
                f'The column "{cell!s:.40}" is unclear. Give one column of H in A/m, kA/m, A/cm or '
                'Oe, and one of B in T, mT, G or kG, as in "H [A/m]".'
            )
        if name:
            columns[name] = place, float(units.get(unit, 1))
    if columns and not ("H" in columns and columns.keys() & {"B", "J"}):
        raise CoaxindError('The header does not name both columns. Write "H [A/m]" and "B [T]".')
    return columns


def _numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_number(cell)


def _number(cell: Cell, marks: set[str]) -> float:
    return float(parse_number(cell, marks, may_group=True)[0] if isinstance(cell, str) else cell)
