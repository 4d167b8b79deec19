"""A waveform from a text file: a column of times, and one of volts or amperes."""

from __future__ import annotations

import csv
import re
from decimal import Decimal
from pathlib import Path

from ...circuit import Table
from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import listed
from ..text_file import LARGEST_TABLE, decoded, limited_content
from .cells import LONGEST_LINE
from .numbers import decimal_marks, delimiter_of, failed_formula, is_number, parse_number

_Row = tuple[int, list[str]]  # its number in the file, from 1

_PREFIXES = {"": 0, "M": 6, "k": 3, "K": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9}
_UNIT = re.compile(
    r"([MkKmuµμn]?)([Ss](?:ecs?|econds?|ECS?|ECONDS?)?|[AaVv]|AMPS?|VOLTS?|[Aa]mps?|[Aa]mperes?|[Vv]olts?)"
)
# Words that change the scale. To read past one would be wrong by a factor and look right.
_OTHER_UNIT = re.compile(
    r"(milli|micro|nano|pico|kilo|mega)\w*|[pmun]s(ec)?|k[av]t?|m[av]t?|min(utes?)?|hours?"
    r"|[мн]с|мкс|мин|[км][ав]",
    re.I,
)
_TIME_NAME = re.compile(r"\W*(t|time|zeit|temps|время)(?![^\W\d_])", re.I)


def read_waveform(path: str, unit: str | None = None) -> Table:
    """unit: "A" or "V", which chooses among several columns whose header gives their units."""
    try:
        return _waveform(decoded(limited_content(Path(path), LARGEST_TABLE))[0], unit)
    except CoaxindError as error:
        raise CoaxindError(f"{path}: {error}") from None


def _waveform(text: str, unit: str | None) -> Table:
    if "\0" in text:
        raise CoaxindError("This is not text. Save the waveform as .csv.")
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if re.search(r"\w", line)]
    for number, line in lines:
        if error := failed_formula(line):
            raise CoaxindError(f"Row {number} holds the error {error}. Mend its formula.")
    last = next((line for _, line in reversed(lines) if not _is_comment(line)), "")
    delimiter = delimiter_of(last.strip())  # the last row is a point, and no title
    rows = [(number, _cells(number, line, delimiter)) for number, line in lines]
    rows = _two_columns([row for row in rows if any(row[1])], delimiter, unit)
    start = next((i for i, (_, cells) in enumerate(rows) if is_number(cells[0])), None)
    if start is None:
        raise CoaxindError("There are no rows of numbers. Write a time and a value on each row.")
    above = rows[:start]
    below = [row for row in rows[start:] if not _is_comment(row[1][0])]
    # A first point with a slip in its time must not pass for a header.
    slips = [row for row in above[-1:] if any(map(is_number, row[1]))]
    for number, cells in [row for row in slips if not _is_comment(row[1][0])] + below:
        if len(cells) != 2 or not all(map(is_number, cells)):
            raise CoaxindError(
                f"Row {number} is not two numbers. Write a time and a value, with their units "
                "in the header."
            )
    time_column, powers = _layout(above)
    marks = decimal_marks(cell for _, cells in below for cell in cells)
    marks = marks or (set() if delimiter in ";\t" else {"."})
    columns = [[_number(row, column, marks, powers[column]) for row in below] for column in (0, 1)]
    return Table(columns[time_column], columns[1 - time_column])


def _is_comment(text: str) -> bool:
    return text.lstrip().startswith(("#", "%", "//"))


def _cells(number: int, line: str, delimiter: str) -> list[str]:
    if len(line) > LONGEST_LINE:
        raise CoaxindError(
            f"Row {number} is over the limit of {LONGEST_LINE:,} characters. Write one point a row."
        )
    if delimiter == " ":  # a unit stays with its column's name
        line = re.sub(r" +(?=[\[(])", "", line)
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _two_columns(rows: list[_Row], delimiter: str, unit: str | None) -> list[_Row]:
    """The rows without empty cells, and with only the time and one value where they have more."""
    start = next((i for i, (_, cells) in enumerate(rows) if _is_point(cells)), len(rows))
    points = [cells for _, cells in rows[start:] if not _is_comment(cells[0])]
    used = sorted({index for cells in points for index, cell in enumerate(cells) if cell})
    if len(used) > 2:
        # A mark of comment that stands apart is no column's title.
        above = [(n, [c for c in cells if c not in ("#", "%", "//")]) for n, cells in rows[:start]]
        headers = [row for row in above[-2:] if len(row[1]) > used[-1] and row[1][used[-1]]]
        if not headers and delimiter == ",":  # 0,5,1,5 may be two numbers with decimal commas
            return [(number, list(filter(None, cells))) for number, cells in rows]
        titles = {i: " ".join(cells[i] for _, cells in headers).strip("#%/ ") for i in used}
        numeric = [i for i in used if any(is_number(cells[i]) for cells in points if cells[i:])]
        chosen = _chosen({index: titles[index] for index in numeric or used}, unit)
        rows = [row for row in above if row not in headers] + [
            (number, [cells[index] for index in chosen if index < len(cells)])
            for number, cells in [*headers, *rows[start:]]
            if (number, cells) in headers or not _is_comment(cells[0])
        ]
    return [(number, list(filter(None, cells)) or ["?"]) for number, cells in rows]


def _is_point(cells: list[str]) -> bool:
    return not _is_comment(cells[0]) and sum(map(is_number, cells)) > 1


def _chosen(titles: dict[int, str], unit: str | None) -> list[int]:
    """The column of the time and that of the values. The others are named in a warning."""
    kinds = {index: _kind(title) for index, title in titles.items()}
    time = next((index for index in titles if kinds[index] == "S"), min(titles))
    others = [index for index in titles if index != time]
    # The wanted quantity, then any with a unit, then the first to the right of the time.
    others.sort(key=lambda i: (kinds[i] != unit, kinds[i] not in ("A", "V"), i < time))
    if others[1:]:
        first, *rest = (titles[index] or f"column {index + 1}" for index in others)
        warn(
            f"The waveform was read from {listed([first])}, and not from {listed(rest)}. For one "
            "of those, delete the others."
        )
    return [time, *others[:1]]


def _kind(title: str) -> str:
    """ "S" for a time, "A" for a current, "V" for a voltage, or "" if the title does not say."""
    unit = _UNIT.fullmatch(_capitals_mended(["", *_words(title)][-1]))
    named = re.match(r"(?P<A>current|i(?![a-z]))|(?P<V>voltage|[uv](?![a-z]))", title, re.I)
    if unit:
        return unit[2][0].upper()
    if _TIME_NAME.match(title) and not re.search(r"[\[(]\W*[KCF]\W*$", title):  # a temperature
        return "S"
    return (named and named.lastgroup) or ""


def _capitals_mended(word: str) -> str:
    """Instruments that write only capitals have MS for ms. No one means megaseconds."""
    return word.lower() if re.fullmatch("[MUN]S(EC)?", word) else word


def _layout(above: list[_Row]) -> tuple[int, list[int]]:
    """The column of the time, and the power of ten of each column's unit."""
    time_columns, powers, loose = set(), [0, 0], []
    stated = [False, False]
    for number, cells in above:
        cells = [cell for cell in (cell.lstrip("#%/ ") for cell in cells) if cell]
        is_header = len(cells) == 2 and number in [n for n, _ in above[-2:]]
        for column, cell in enumerate(cells):
            if is_header and _TIME_NAME.match(cell):
                time_columns.add(column)
            if is_header and (unit := _column_unit(number, cell)):
                powers[column], stated[column] = _PREFIXES[unit[1]], True
                time_columns.add(column if unit[2][0] in "sS" else 1 - column)
            else:
                loose += [(number, word) for word in _words(cell) if _scales(word)]
    shouted = [(n, word) for n, cells in above[-2:] for cell in cells for word in _words(cell)]
    if any(_capitals_mended(word) != word or word == "S" for _, word in shouted):
        for number, word in shouted:
            if word in ("MA", "MV"):  # among capitals, milli and mega look the same
                raise _unclear_unit(number, word)
    if loose and not all(stated):
        raise _unclear_unit(*loose[0])
    if len(time_columns) > 1:
        raise CoaxindError(
            'The header does not show which column is the time. Write "time [s]" over that one, '
            'and "current [A]" or "voltage [V]" over the other.'
        )
    return min(time_columns, default=0), powers


def _column_unit(number: int, cell: str) -> re.Match[str] | None:
    bracketed = re.search(r"\[([^\]]*)\]\W*$|\(([^)]*)\)\W*$", cell)
    word = (bracketed[1] or bracketed[2] or "").strip() if bracketed else ["", *_words(cell)][-1]
    unit = _UNIT.fullmatch(_capitals_mended(word) if bracketed else word)
    if unit and unit[2][0] in "sS" and _PREFIXES[unit[1]] > 0:
        unit = None  # Ms is a slip for ms, not eleven days
    # V(out) and I(L1) name a node or a part, as circuit solvers write them.
    if bracketed and not unit and not re.fullmatch(r"[VvIi]\(.*\)", cell):
        raise _unclear_unit(number, word)
    return unit


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text)


def _scales(word: str) -> bool:
    unit = _UNIT.fullmatch(word)
    return bool(unit[1] if unit else _OTHER_UNIT.fullmatch(word))


def _unclear_unit(number: int, word: str) -> CoaxindError:
    return CoaxindError(
        f'Row {number} has "{word:.40}", which leaves a unit unclear. Give each column\'s unit in '
        'the header, as in "time [ms]" and "current [kA]": s, A or V, with n, u, m, k or M.'
    )


def _number(row: _Row, column: int, marks: set[str], power: int) -> float:
    try:
        value: Decimal = parse_number(row[1][column], marks, may_group=True)[0]
    except CoaxindError as error:
        raise CoaxindError(f"Row {row[0]}, column {column + 1}: {error}") from None
    return float(value.scaleb(power))
