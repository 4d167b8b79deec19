"""Tables as CSV or xlsx, in which text stays text and numbers keep every digit."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from types import ModuleType
from typing import Any

from ..errors import CoaxindError
from .atomic import FilePath, checked_path, written_whole
from .notes import carried_notes
from .safe_names import printable

Rows = Iterable[Iterable[Any]]

_XLSX_ROWS, _XLSX_COLUMNS, _XLSX_TEXT = 1_048_576, 16_384, 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_table(
    path: FilePath, header: Sequence[str], rows: Rows, notes: Iterable[str] = ()
) -> None:
    """Write a header and rows of text, real numbers and None (empty), as the suffix says.

    notes: what was assumed. A workbook has a sheet for them. In CSV they are one more cell of the
        header, with nothing under it, so that programs read the rows as before.
    """
    kept = list(dict.fromkeys([*carried_notes(), *notes]))
    if table_suffix(path) == ".csv":
        write_csv(path, _joined([*header, notes_cell(kept)] if kept else header, rows))
    else:
        about = {"Notes": [[note] for note in kept]} if kept else {}
        write_xlsx(path, {"Table": _joined(header, rows), **about})


def notes_cell(notes: Iterable[str]) -> str:
    return "Notes: " + " ".join(map(printable, notes))


def table_suffix(path: FilePath) -> str:
    suffix = checked_path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise CoaxindError(f'Cannot write a table to "{path}". End its name in .csv or .xlsx.')
    return suffix


def write_csv(path: FilePath, rows: Rows) -> None:
    """UTF-8, with the byte-order mark that Excel needs only where there is more than ASCII."""
    with written_whole(path) as draft:
        with open(draft, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            csv.writer(file).writerows([_csv_cell(cell) for cell in row] for row in rows)
        if not (content := draft.read_bytes()).isascii():
            draft.write_bytes(b"\xef\xbb\xbf" + content)


def write_xlsx(path: FilePath, sheets: Mapping[str, Rows]) -> None:
    openpyxl = import_openpyxl()
    with written_whole(path) as draft:
        book = openpyxl.Workbook(write_only=True)
        try:
            for title, rows in sheets.items():
                _fill(book.create_sheet(title), rows)
            packed = io.BytesIO()  # an archive that failed on disk would complain when collected
            book.save(packed)
        except BaseException:
            _abandon(book)
            raise
        draft.write_bytes(packed.getbuffer())


def _abandon(book: Any) -> None:
    """Close openpyxl's scratch files now. Left to the collector, each would print a traceback."""
    for sheet in book.worksheets:
        writer = getattr(sheet, "_writer", None)
        steps = ((getattr(sheet, "_rows", None), "close"), (writer, "close"), (writer, "cleanup"))
        for owner, step in steps:
            with suppress(Exception):  # the first error is the one that is raised
                getattr(owner, step)()


def import_openpyxl() -> ModuleType:
    try:
        import openpyxl
    except ImportError:
        raise CoaxindError(
            "Excel files need openpyxl. Run `pip install openpyxl`, or use a .csv file."
        ) from None
    return openpyxl


def _joined(header: Sequence[str], rows: Rows) -> Rows:
    yield header
    yield from rows


def _csv_cell(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell.item() if hasattr(cell, "item") else cell
    # A spreadsheet would run these as formulas; the apostrophe is its mark for plain text.
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell import WriteOnlyCell

    def typed(value: Any) -> Any:
        if value is None:
            return None
        if isinstance(value, str):
            text, kind = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], value), "s"
        else:  # as text marked as a number, since openpyxl would round a float to 16 digits
            text, kind = repr(float(value)).removesuffix(".0"), "n" if math.isfinite(value) else "s"
        if len(text) > _XLSX_TEXT:
            raise CoaxindError(f'"{text[:20]}…" is too long for an Excel cell. Shorten it.')
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = kind
        return cell

    for number, row in enumerate(rows, 1):
        cells = [typed(value) for value in row]
        if number > _XLSX_ROWS or len(cells) > _XLSX_COLUMNS:
            raise CoaxindError(
                f"Excel holds {_XLSX_ROWS:,} rows and {_XLSX_COLUMNS:,} columns, and this table "
                "has more. Write it as .csv."
            )
        sheet.append(cells)
