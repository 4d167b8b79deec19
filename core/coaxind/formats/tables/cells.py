"""Text files and workbooks as a grid of cells under the header of a coil table."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import listed
from ...output.table_writer import import_openpyxl
from ..text_file import UnknownFormat
from .header import PLAIN_SHAPES, columns, shapes_among
from .numbers import failed_formula, is_number

MOST_ROWS = 100_000
MOST_COLUMNS = 256
MOST_TITLE_ROWS = 200
LONGEST_LINE = 5000  # characters
LARGEST_UNPACKED = 200_000_000  # bytes in a workbook

Cell = str | float
Row = tuple[int, list[Cell]]  # its number in the file, from 1

_DELIMITERS = ("\t", ";", ",", "|", " ")
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+(?:\s+(?:\[[^\]]{0,40}\]|\([^)]{0,40}\)))?)')


@dataclass(frozen=True)
class Grid:
    title: str
    header: Row
    rows: list[Row]
    usual_marks: set[str]  # the decimal mark to assume where no number shows it
    guessed_encoding: str | None = None


def text_grid(text: str, guessed_encoding: str | None) -> Grid:
    lines = list(islice(io.StringIO(text, newline=None), MOST_ROWS + 1))
    _check_length(len(lines))
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise UnknownFormat(
                f"Row {number} is over the limit of {LONGEST_LINE:,} characters. Check that this "
                "is a table, and delete the columns that are not needed."
            )
    starts = range(min(len(lines), MOST_TITLE_ROWS))
    tried = []
    # A header behind # counts, as numpy writes it, but only if there is no other.
    for start in sorted(starts, key=lambda start: lines[start].lstrip().startswith("#")):
        first = lines[start].lstrip("#% ")
        for delimiter in _DELIMITERS:
            header, height = _header([first, *lines[start + 1 : start + 20]], delimiter)
            tried.append((start + 1, header))
            if shapes_among(columns(header)):
                rows = list(_rows(lines, start + height, delimiter, header))
                marks = set() if delimiter in ";\t" else {"."}
                comments = [line for line in lines[start + height :] if line.startswith("#")]
                title = "".join(lines[:start] + comments)
                return Grid(title, tried[-1], rows, marks, guessed_encoding)
    raise _no_header(tried)


def workbook_grid(content: bytes) -> Grid:
    grids, tried = {}, []
    for name, rows in sheets(content).items():
        for place, (number, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
            tried.append((number, cells))
            if shapes_among(columns(cells)):
                title = " ".join(str(cell) for _, above in rows[:place] for cell in above)
                header = (number, cells + [""] * (MOST_COLUMNS - len(cells)))
                grids[name] = Grid(title, header, rows[place + 1 :], set())
                break
    if not grids:
        raise _no_header(tried)
    first, *others = grids
    if others:
        warn(f'Only sheet "{first}" was read. To read {listed(others)}, move it to the front.')
    return grids[first]


def _check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise UnknownFormat(
            f"The table is over the limit of {MOST_ROWS:,} rows. Give a winding as one section "
            "with many turns."
        )


def _header(lines: list[str], delimiter: str) -> tuple[list[Cell], int]:
    """The first record, and the number of lines that it takes."""
    if delimiter == " ":
        return list(_words(lines[0])[:MOST_COLUMNS]), 1
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return list(next(reader, [])[:MOST_COLUMNS]), reader.line_num


def _rows(lines: list[str], start: int, delimiter: str, header: list[Cell]) -> Iterator[Row]:
    remaining = enumerate(lines[start:], start + 1)
    for number, line in remaining:
        if re.match(r"\s*#(?![0-9])", line) and not failed_formula(line):  # but #1 is a name
            cells = re.split(r"\s+" if delimiter == " " else re.escape(delimiter), line)
            if sum(is_number(cell.strip()) for cell in cells) >= 4:
                warn(
                    f"Row {number} starts with # and was skipped as a comment. If the # is part "
                    "of a name, put the name in double quotes."
                )
        elif delimiter == " ":
            if re.search(r"\w", line):
                yield number, list(_spaced(number, line, header))
        else:
            record = _continued(line, remaining, number)
            try:
                cells = next(csv.reader(record, delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                raise CoaxindError(
                    f"Row {number} has a cell that is too long. Close its double quote."
                ) from None
            yield number, [cell.strip() for cell in cells]


def _continued(line: str, remaining: Iterable[tuple[int, str]], number: int) -> Iterator[str]:
    """A row's lines; the CSV reader asks for more only inside quotes."""
    yield line
    for _, following in remaining:
        yield following
    raise CoaxindError(f"Row {number} opens a double quote that never closes. Close or remove it.")


def _words(line: str) -> list[str]:
    return [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(line)]


def _spaced(number: int, line: str, header: list[Cell]) -> list[str]:
    """With spaces between cells, one too few or too many would shift the rest unseen."""
    line = re.sub(r"\s#\s.*", "", line).strip()
    words = _words(line)
    if not any(map(is_number, words)):  # a note, or a row of units
        if len(words) == len(header) - 1 and all(re.fullmatch(r"\W*\w{0,2}\W*", w) for w in words):
            return ["", *words]
        units = re.findall(r"[\[(][^\])]*[\])]", line)
        return next((cells for cells in (units, words) if len(cells) == len(header)), [line])
    remarked = re.match("remark|comment|note|descr", str(header[-1]), re.I) is not None
    aligned = re.split(r"\s{2,}|\t", line)
    for cells in (words,) if '"' in line else (aligned, words):
        if cells is aligned and any(all(map(is_number, c.split())) for c in cells if " " in c):
            continue
        if remarked and len(cells) >= len(header) - 1:
            remark = " ".join(cells[len(header) - 1 :])
            if not is_number(remark):
                return [*cells[: len(header) - 1], remark]
        elif len(cells) == len(header):
            return cells
    raise CoaxindError(
        f'Row {number} ("{words[0]:.40}") has {len(words)} cells, and the header has '
        f"{len(header)}. Fill every column, and put names with spaces in double quotes."
    )


def sheets(content: bytes) -> dict[str, list[Row]]:
    openpyxl = import_openpyxl()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                raise CoaxindError(
                    f"The workbook unpacks to over the limit of {LARGEST_UNPACKED // 10**6} MB. "
                    "Copy the table into a workbook of its own."
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: list(_sheet_rows(sheet)) for sheet in visible}
    except CoaxindError:
        raise
    except Exception as error:  # a damaged file fails anywhere in zipfile, the XML or openpyxl
        raise UnknownFormat(
            f"This is not a readable Excel workbook ({error}). Save it again as .xlsx or .csv."
        ) from error


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store a wrong extent, which would hide rows
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(value is not None for value in values) or number > 2**20:
            _check_length(number)
            yield number, [_cell(value) for value in values[:MOST_COLUMNS]]


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _no_header(tried: Sequence[Row]) -> CoaxindError:
    best = (1, 0, "")
    for number, cells in tried:
        found = columns(cells)
        for keys in PLAIN_SHAPES.values():
            missing = [key for key in keys if key not in found]
            if len(keys) - len(missing) > best[0]:
                best = (len(keys) - len(missing), number, listed(missing))
    choices = "; or ".join(", ".join(keys) for keys in PLAIN_SHAPES.values())
    if best[1]:
        return UnknownFormat(f"The header in row {best[1]} lacks {best[2]}. It needs {choices}.")
    for number, cells in tried:
        if len(columns(cells)) > 1:
            return UnknownFormat(
                f"The header in row {number} describes no section. It needs {choices}; or ID, OD, "
                "length."
            )
    return UnknownFormat(
        f"There is no header. Add a row with the columns name, turns and {choices}."
    )
