"""A table of coils: a row is a section, and rows of one name are a conductor."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import takewhile
from typing import Any

from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import listed, printable
from ...parts.parts import Parts
from .bodies import Entry, body, is_core, row_entry
from .cells import Cell, Grid, Row
from .header import FLAGS, LENGTHS, SIZES, Column, columns, is_unit, shapes_among, unit_scale
from .numbers import decimal_marks, failed_formula, is_number, parse_number
from .unread import warn_of_unread

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SIGNS = dict.fromkeys(("+", "1", "+1"), 1) | dict.fromkeys(("-", "-1", "−", "−1", "–"), -1)
_PLACES = LENGTHS - {"strand_diameter"}  # strands in millimetres cast no doubt on metres
_NOT_GIVEN = ("", "-", "–", "—", "?", "n/a", "na", "nan", "none", "null", "unknown")


@dataclass(frozen=True)
class _Layout:
    columns: dict[str, Column]
    shapes: dict[str, tuple[str, ...]]
    width: int
    marks: set[str]


def table_model(grid: Grid) -> Parts:
    layout, rows = _layout(grid)
    entries: dict[str, list[Entry]] = {}
    for number, cells in rows:
        name = _name(cells, layout) if "name" in layout.columns else f"Coil {len(entries) + 1}"
        where = f"Row {number}" + (f' ("{printable(name):.60}")' if name else "")
        if _is_total(cells, layout, rows):
            continue
        _refuse_failed_formulas(number, cells, layout)
        if _is_note(cells):
            if not _first_text(cells).startswith("#"):
                warn(f'Row {number} ("{_first_text(cells):.40}") has no section and was skipped.')
            continue
        try:
            entries.setdefault(name, []).append(_entry(number, name, cells, layout))
        except CoaxindError as error:
            raise CoaxindError(f"{where}: {error}") from None
    if not entries:
        raise CoaxindError(f"There are no rows under the header in row {grid.header[0]}. Add one.")
    _warn_of_doubts(grid, layout, rows, list(entries))
    _warn_of_unread(grid, layout, rows, entries)
    unplaced = tuple(key for key in layout.shapes.get("mixed", ()) if "z" in key) == ("dz",)
    if unplaced and sum(map(len, entries.values())) > 1:
        raise CoaxindError(
            f'The header in row {grid.header[0]} lacks "z". Give the centre of each row along the '
            "axis, or its z_low."
        )
    return Parts([body(name, parts) for name, parts in entries.items()])


def _layout(grid: Grid) -> tuple[_Layout, list[Row]]:
    number, titles = grid.header
    found = columns(titles)
    shapes = shapes_among(found)
    wanted = {key for keys in shapes.values() for key in keys}
    # Beside a column of turns, "layers" may multiply them or may only describe them.
    layered = {"turns_per_layer", "layers"}
    unread = SIZES - wanted | (
        set() if found.keys() >= layered and "turns" not in found else layered
    )
    used = {}
    for key, (column, *others) in found.items():
        if key in unread:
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
    return _Layout(used, shapes, len(titles), decimal_marks(texts) or grid.usual_marks), rows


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
        warn(f'The row "{label[0]}" was read as a conductor. If it holds totals, delete it.')
    return False


def _sums_up(cells: list[Cell], above: list[list[Cell]], index: int, layout: _Layout) -> bool:
    own, *parts = (
        float(parse_number(text, layout.marks or {"."}, True)[0]) if is_number(text) else 0.0
        for text in (_text(row[index]) for row in (cells, *above))
    )
    return abs(own - sum(parts)) <= 1e-3 * sum(map(abs, parts))


def _entry(number: int, name: str, cells: list[Cell], layout: _Layout) -> Entry:
    if any(cell != "" for cell in cells[layout.width :]):
        raise CoaxindError(
            f"It has {len(cells)} cells, and the header has {layout.width}. If it has decimal "
            "commas or a comma in a name, put those cells in double quotes."
        )
    values = {}
    for key, column in layout.columns.items():
        cell = cells[column.index]
        if key == "polarity" and cell != "":
            values[key] = _sign(column, _text(cell))
        elif key != "name" and _text(cell).lower() not in _NOT_GIVEN:
            try:
                values[key] = _value(key, cell, column.unit, layout.marks)
            except CoaxindError as error:
                raise CoaxindError(f'Column "{column.title}": {error}') from None
    shapes = layout.shapes
    filled = {shape: keys for shape, keys in shapes.items() if all(key in values for key in keys)}
    nearest = max(shapes, key=lambda s: (s in filled, sum(key in values for key in shapes[s])))
    counts = () if is_core(values) else ("turns", "turns_per_layer", "layers")
    for key in ("name", *shapes[nearest], *counts):
        if key in layout.columns and (key not in values if key != "name" else not name):
            raise CoaxindError(f'Column "{layout.columns[key].title}" has no value. Fill it in.')
    return row_entry(number, filled, values)


def _sign(column: Column, text: str) -> int:
    if (sign := _SIGNS.get(re.sub(r"(?<=1)[.,]0*$", "", text))) is None:
        raise CoaxindError(f'Column "{column.title}": Write +1 or -1, not "{text:.40}".')
    return sign


def _value(key: str, cell: Cell, unit: str, marks: set[str]) -> Any:
    if key in FLAGS:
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


def _warn_of_doubts(grid: Grid, layout: _Layout, rows: list[Row], names: list[str]) -> None:
    """Where the table is valid, but may not mean what it says."""
    lengths = [column for key, column in layout.columns.items() if key in _PLACES]
    bare = [
        column.title
        for column in lengths
        if not column.unit and any(is_number(_text(cells[column.index])) for _, cells in rows)
    ]
    hint = re.search(r"(?<![a-z])(mm|cm|millimet\w+|centimet\w+|inch\w*)\b", grid.title, re.I)
    if bare and (hint or any(unit_scale("r", column.unit) != 1 for column in lengths)):
        warn(
            f"Columns {listed(bare)} have no unit and were read as metres, though the table "
            'mentions another. Put a unit in each header, as in "r [mm]".'
        )
    foreign = [name for name in names if not name.isascii()]
    if grid.guessed_encoding and foreign:
        warn(
            f"The file is not Unicode, and was read as {grid.guessed_encoding}. If "
            f"{listed(foreign, 1)} reads wrong, save it as UTF-8."
        )


def _warn_of_unread(
    grid: Grid, layout: _Layout, rows: list[Row], entries: dict[str, list[Entry]]
) -> None:
    read = {entry.row: entry for parts in entries.values() for entry in parts}
    table = [cells for number, cells in rows if number in read]
    taken = {column.index for column in layout.columns.values()}
    if any(entry.spare_wire for entry in read.values()):
        taken.remove(layout.columns["wire_diameter"].index)
    spare = {
        index: (title, [text for cells in table if (text := _text(cells[index]))])
        for index, title in enumerate(map(_text, grid.header[1]))
        if index not in taken
    }
    warn_of_unread(spare, has_turns=bool(layout.columns.keys() & {"turns", "layers"}))
