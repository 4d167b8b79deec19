"""The results as a spreadsheet. The matrix starts at B3, whatever else the sheet holds."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Sequence

import FreeCAD as App
import numpy as np

from coaxind.constants import Array

from ..base import HIDDEN, RESULT, DocumentObject
from ..quantities import prefix_for, quantity_text
from ..solution import Solution

Rows = list[list[str]]

MOST_COLUMNS = 702  # A to ZZ


def make_sheet(document: App.Document) -> DocumentObject:
    sheet = document.addObject("Spreadsheet::Sheet", "Inductances")
    for name, tip in (("Written", "The cells that CoaxInd wrote"), ("Digest", "Their checksum")):
        sheet.addProperty("App::PropertyString", name, "Base", tip, RESULT | HIDDEN)
    sheet.setColumnWidth("A", 180)
    return sheet


def result_rows(solution: Solution, most: float = math.inf) -> Rows:
    """The cells' contents; with no matrices where there are more than `most` conductors."""
    result, terminals = solution.inductance, solution.terminals
    if len(result.names) <= min(most, MOST_COLUMNS - 1):
        rows = _block(f"Inductance, to {result.tolerance:g}", result.names, result.matrix, " H")
        rows += _block("Coupling factor k", result.names, result.coupling, "")
        if solution.model.groups:
            rows += _block("Inductance at the terminals", terminals.names, terminals.matrix, " H")
    else:
        rows = [
            _texts(f'For all {len(result.names)} rows, use "To spreadsheet" in the matrix view'),
            [],
        ]
    rows.append(_texts("Terminals", "L", "R"))
    for name, henries, ohms in zip(
        terminals.names, np.diag(terminals.matrix).tolist(), terminals.resistances, strict=True
    ):
        shown = "unknown" if ohms is None else quantity_text(ohms, "Ohm")
        rows.append([*_texts(name), f"={henries!r} H", *_texts(shown)])
    return [*rows, [], *map(_texts, solution.notes)]


def failure_rows(message: str) -> Rows:
    return [_texts("No results"), *map(_texts, message.splitlines())]


def write_rows(sheet: DocumentObject, rows: Rows) -> bool:
    """Replace what was written before, but not the user's cells beside it. True if changed."""
    digest = hashlib.blake2b(repr(rows).encode(), digest_size=8).hexdigest()
    if digest == sheet.Digest:
        return False
    widths = [len(row) for row in rows]
    shape = " ".join(map(str, widths))
    reshaped = bool(sheet.Written) and sheet.Written != shape
    if reshaped:
        for number, width in enumerate(map(int, sheet.Written.split())):
            for column in range(widths[number] if number < len(rows) else 0, width):
                address = _address(number, column)
                # An empty cell would lose the alias that the user's expressions go by.
                sheet.set(address, "'?" if sheet.getAlias(address) else "")
    for number, row in enumerate(rows):
        for column, content in enumerate(row):
            address, unit = _address(number, column), _display_unit(content)
            sheet.set(address, content)
            if unit or reshaped:
                sheet.setDisplayUnit(address, unit)
    sheet.Written, sheet.Digest = shape, digest
    return True


def _display_unit(content: str) -> str:
    """Left to itself, an imperial schema spells a henry out as mm^2*kg/(s^2*A^2)."""
    if not (content.startswith("=") and content.endswith(" H")):
        return ""
    return prefix_for(float(content[1:-2]), least=-3, most=0)[1] + "H"


def _block(title: str, names: Sequence[str], matrix: Array, unit: str) -> Rows:
    lines = zip(_texts(*names), matrix.tolist(), strict=True)
    body = [[name, *(f"={value!r}{unit}" for value in row)] for name, row in lines]
    return [_texts(title), ["", *_texts(*names)], *body, []]


def _texts(*texts: str) -> list[str]:
    """The apostrophe keeps a name such as "=A1" or "3 mm" from being evaluated."""
    return ["'" + re.sub(r"[\x00-\x1f]+", " ", text) for text in texts]


def _address(row: int, column: int) -> str:
    high, low = divmod(column, 26)
    return f"{chr(64 + high) if high else ''}{chr(65 + low)}{row + 1}"
