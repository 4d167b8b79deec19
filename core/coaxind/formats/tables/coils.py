"""A table of coils: a row is a section, and rows of one name are a conductor."""

from __future__ import annotations

import difflib
import math
import re
import unicodedata
import warnings
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import takewhile
from typing import Any

from ...errors import CoaxindError, CoaxindWarning
from ...geometry.section import Section
from ...output.safe_names import listed, printable
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from .cells import Cell, Grid, Row
from .header import LENGTHS, SHAPES, Column, columns, is_unit, shapes_among, unit_scale
from .numbers import decimal_marks, failed_formula, is_number, parse_number
from .shapes import row_section

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_NOT_GIVEN = ("", "-", "–", "—", "?", "n/a", "na", "nan", "none", "null", "unknown")


@dataclass(frozen=True)
class _Layout:
    columns: dict[str, Column]
    width: int
    marks: set[str]


@dataclass(frozen=True)
class _Entry:
    row: int
    section: Section
    turns: float
    properties: dict[str, Any]


def table_model(grid: Grid) -> Parts:
    layout, rows = _layout(grid)
    entries: dict[str, list[_Entry]] = {}
    for number, cells in rows:
        name = _name(cells, layout) if "name" in layout.columns else f"Coil {len(entries) + 1}"
        where = f"Row {number}" + (f' ("{printable(name):.60}")' if name else "")
        if _is_total(cells, layout, rows):
            continue
        _refuse_failed_formulas(number, cells, layout)
        if _is_note(cells):
            if not _first_text(cells).startswith("#"):
                _warn(f'Row {number} ("{_first_text(cells):.40}") has no section and was skipped.')
            continue
        try:
            entries.setdefault(name, []).append(_entry(number, name, cells, layout))
        except CoaxindError as error:
            raise CoaxindError(f"{where}: {error}") from None
    if not entries:
        raise CoaxindError(f"There are no rows under the header in row {grid.header[0]}. Add one.")
    _warn_of_doubts(grid, layout, rows, list(entries))
    return Parts([_conductor(name, parts) for name, parts in entries.items()])


def _layout(grid: Grid) -> tuple[_Layout, list[Row]]:
    number, titles = grid.header
    found = columns(titles)
    wanted = {key for shape in shapes_among(found) for key in SHAPES[shape]}
    used = {}
    for key, (column, *others) in found.items():
        if key in LENGTHS - wanted - {"sheet_thickness"}:
            continue
        if others:
            raise CoaxindError(
                f'Row {number}: columns {column.index + 1} ("{column.title}") and '
                f'{others[0].index + 1} ("{others[0].title}") both give {key}. Rename one.'
            )
        used[key] = column
    repeat = [_text(title) for title in titles]
    rows = [
        (n, cells + [""] * (len(titles) - len(cells)))
        for n, cells in grid.rows
        if any(cell != "" for cell in cells)
        and not re.fullmatch(r"[-=:]{3,}", "".join(map(_text, cells)))
    ]
    rows = [(n, cells) for n, cells in rows if cells != repeat]
    if rows and any(is_unit(key, _text(rows[0][1][used[key].index])) for key in wanted):
        number, units = rows.pop(0)
        for key, column in used.items():
            unit = _text(units[column.index])
            if (
                column.unit
                and unit
                and _scale(key, unit, column, number) != _scale(key, column.unit, column, number)
            ):
                raise CoaxindError(f'Row {number} gives "{column.title}" another unit. Keep one.')
            used[key] = replace(column, unit=unit or column.unit)
    for key, column in used.items():
        _scale(key, column.unit, column, number)
    numeric = [column.index for key, column in used.items() if key != "name"]
    texts = (cell for _, cells in rows for i in numeric if isinstance(cell := cells[i], str))
    return _Layout(used, len(titles), decimal_marks(texts) or grid.usual_marks), rows


def _scale(key: str, unit: str, column: Column, number: int) -> Decimal:
    try:
        return unit_scale(key, unit)
    except CoaxindError as error:
        raise CoaxindError(f'Row {number}, column "{column.title}": {error}') from None


def _text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def _first_text(cells: list[Cell]) -> str:
    return next(filter(None, map(_text, cells)), "")


def _name(cells: list[Cell], layout: _Layout) -> str:
    """Names that look the same are the same: else two rows of one coil would part unseen."""
    name = unicodedata.normalize("NFC", _text(cells[layout.columns["name"].index]))
    return re.sub("[\u200b\ufeff]", "", name).replace("\u00a0", " ").strip()


def _refuse_failed_formulas(number: int, cells: list[Cell], layout: _Layout) -> None:
    for column in layout.columns.values():
        if error := failed_formula(_text(cells[column.index])):
            raise CoaxindError(
                f'Row {number}: Column "{column.title}" holds the error {error}. Mend its formula.'
            )


def _is_note(cells: list[Cell]) -> bool:
    first, *others = (cell for cell in cells if cell != "")
    return not others and isinstance(first, str) and not is_number(first)


def _is_total(cells: list[Cell], layout: _Layout, rows: list[Row]) -> bool:
    """A row of totals has no lengths, or only sums of those above: a coil may be called Sum too."""
    label = re.fullmatch(r"(grand |sub-?)?(total|sum|summe|итого)s?:?", _first_text(cells), re.I)
    if label is None:
        return False
    places = [column.index for key, column in layout.columns.items() if key in LENGTHS]
    filled = [index for index in places if cells[index] not in ("", label[0])]
    if not filled:
        return True
    if any(row is cells for _, row in rows[-5:]):  # only notes may follow the totals
        above = list(takewhile(lambda row: row is not cells, (row for _, row in rows)))
        if len(above) > 1 and all(_sums_up(cells, above, index, layout) for index in filled):
            return True
    if label[2].lower() != "sum":
        _warn(f'The row "{label[0]}" was read as a conductor. If it holds totals, delete it.')
    return False


def _sums_up(cells: list[Cell], above: list[list[Cell]], index: int, layout: _Layout) -> bool:
    own, *parts = (
        float(parse_number(text, layout.marks or {"."}, True)[0]) if is_number(text) else 0.0
        for text in (_text(row[index]) for row in (cells, *above))
    )
    return abs(own - sum(parts)) <= 1e-3 * sum(map(abs, parts))


def _entry(number: int, name: str, cells: list[Cell], layout: _Layout) -> _Entry:
    if any(cell != "" for cell in cells[layout.width :]):
        raise CoaxindError(
            f"It has {len(cells)} cells, and the header has {layout.width}. If it has decimal "
            "commas or a comma in a name, put those cells in double quotes."
        )
    values = {}
    for key, column in layout.columns.items():
        cell = cells[column.index]
        if key != "name" and _text(cell).lower() not in _NOT_GIVEN:
            try:
                values[key] = _value(key, cell, column.unit, layout.marks)
            except CoaxindError as error:
                raise CoaxindError(f'Column "{column.title}": {error}') from None
    shapes = shapes_among(values)
    nearest = max(
        shapes_among(layout.columns),
        key=lambda shape: (shape in shapes, sum(key in values for key in SHAPES[shape])),
    )
    for key in ("name", *SHAPES[nearest], "turns"):
        if key in layout.columns and (key not in values if key != "name" else not name):
            raise CoaxindError(f'Column "{layout.columns[key].title}" has no value. Fill it in.')
    section, *others = (row_section(shape, values) for shape in shapes)
    for shape, other in zip(shapes[1:], others, strict=True):
        if not all(map(math.isclose, (section.area, *section.bounds), (other.area, *other.bounds))):
            raise CoaxindError(
                f"Columns {', '.join(SHAPES[shapes[0]])} and columns {', '.join(SHAPES[shape])} "
                "give different sections. Keep one set."
            )
    turns = float(values.pop("turns", 1))
    properties = {key: value for key, value in values.items() if key not in LENGTHS}
    return _Entry(number, section, turns, properties)


def _value(key: str, cell: Cell, unit: str, marks: set[str]) -> Any:
    if key in ("closed", "solid"):
        if _text(cell).lower() not in _YES_OR_NO:
            raise CoaxindError(f'Write yes or no, not "{_text(cell):.40}".')
        return _YES_OR_NO[_text(cell).lower()]
    scale = unit_scale(key, unit)
    if isinstance(cell, str):
        value, own_unit = parse_number(cell, marks, may_group=key == "turns" or scale < 1)
        if own_unit and not is_unit(key, own_unit):
            raise CoaxindError(f'"{cell:.40}" is not a number with a known unit. Correct it.')
        scale = unit_scale(key, own_unit) if own_unit else scale
    else:
        value = Decimal(repr(cell))
    if not math.isfinite(value):
        raise CoaxindError(f'"{_text(cell):.40}" is too large. Give a finite number.')
    return value * scale if key in LENGTHS else float(value * scale)


def _conductor(name: str, entries: list[_Entry]) -> Conductor:
    given: dict[str, _Entry] = {}
    for entry in entries:
        for key, value in entry.properties.items():
            first = given.setdefault(key, entry)
            if first is not entry and (key == "resistance" or first.properties[key] != value):
                raise CoaxindError(
                    f'Rows {first.row} and {entry.row} both give column "{key}" for "{name}". '
                    "Give the whole conductor's value, in one of its rows."
                )
    turns = [entry.turns for entry in entries]
    try:
        return Conductor(
            name,
            [entry.section for entry in entries],
            turns if len(turns) > 1 else turns[0],
            **{key: entry.properties[key] for key, entry in given.items()},
        )
    except CoaxindError as error:
        raise CoaxindError(f"Row {entries[0].row}: {error}") from None


def _warn_of_doubts(grid: Grid, layout: _Layout, rows: list[Row], names: list[str]) -> None:
    """Where the table is valid, but may not mean what it says."""
    lengths = [column for key, column in layout.columns.items() if key in LENGTHS]
    bare = [
        column.title
        for column in lengths
        if not column.unit and any(is_number(_text(cells[column.index])) for _, cells in rows)
    ]
    hint = re.search(r"(?<![a-z])(mm|cm|millimet\w+|centimet\w+|inch\w*)\b", grid.title, re.I)
    if bare and (hint or any(unit_scale("r", column.unit) != 1 for column in lengths)):
        _warn(
            f"Columns {listed(bare)} have no unit and were read as metres, though the table "
            'mentions another. Put a unit in each header, as in "r [mm]".'
        )
    taken = {column.index for column in layout.columns.values()}
    spare = [_text(title) for index, title in enumerate(grid.header[1]) if index not in taken]
    for title in spare if "turns" not in layout.columns else ():
        near = difflib.get_close_matches(title.lower(), ["turns"], cutoff=0.7)
        if near or re.search(r"turn|wind|витк|^n[trwz]?$", title, re.I):
            _warn(f'Column "{title}" was not read, so each row has one turn. Name it "turns".')
    foreign = [name for name in names if not name.isascii()]
    if grid.guessed_encoding and foreign:
        _warn(
            f"The file is not Unicode, and was read as {grid.guessed_encoding}. If "
            f"{listed(foreign, 1)} reads wrong, save it as UTF-8."
        )


def _warn(text: str) -> None:
    warnings.warn(text, CoaxindWarning, stacklevel=7)
