"""A command's table: on the screen, and in the file that -o names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from ..output.safe_names import printable
from ..output.table_writer import write_table

MOST_SHOWN_BESIDE_A_FILE = 30  # rows or columns


def show_table(
    path: str | None,
    header: Sequence[str],
    rows: Iterable[Iterable[Any]],
    digits: int = 7,
    notes: Sequence[str] = (),
) -> None:
    """Write the table if there is a `path`, and print it unless it is long and in that file.

    `notes` are sentences, printed under it on one line.
    """
    body = [list(row) for row in rows]
    if path:
        write_table(path, header, body)
    if not path or max(len(body), len(header)) <= MOST_SHOWN_BESIDE_A_FILE:
        print_table(header, body, digits)
        if notes:
            print()
    if notes:
        print(*notes)
    if path:
        print(f"Wrote {path}")


def print_table(header: Sequence[str], rows: Iterable[Iterable[Any]], digits: int = 7) -> None:
    """Print aligned columns: text to the left, numbers to the right."""
    body = [list(row) for row in rows]
    lines = [[_shown(cell, digits) for cell in row] for row in (header, *body)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    textual = [all(isinstance(row[n], str) for row in body) for n in range(len(header))]
    for line in lines:
        cells = zip(line, widths, textual, strict=True)
        print("  ".join(c.ljust(w) if text else c.rjust(w) for c, w, text in cells).rstrip())


def _shown(cell: Any, digits: int) -> str:
    if cell is None:
        return "unknown"
    if isinstance(cell, str):
        return printable(cell)
    return str(cell) if isinstance(cell, Integral) else f"{cell:.{digits - 1}e}"
