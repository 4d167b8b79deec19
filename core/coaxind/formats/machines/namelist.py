"""Fortran namelists: `&GROUP name = 1.0, 2*3.5, name(4) = 'text' /`, with notes between them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...errors import CoaxindError
from ...output.safe_names import printable

MOST_VALUES = 100_000
"""In one array. A repeat count could otherwise fill the memory from a few bytes."""
_MOST_IN_ALL = 5_000_000

Value = float | str | None

_START = re.compile(r"^[ \t]*[&$]([A-Za-z]\w*)", re.M)
_TOKEN = re.compile(
    r"""\s*(?:(?P<comment>![^\n]*)
    |(?P<end>/|[&$]end\b|\$)
    |(?P<name>[a-z]\w*)\s*(?:\((?P<index>[^()=\n]*)\)\s*)?=
    |(?P<comma>,)
    |(?P<count>\d{1,12}\*)?(?:'(?P<single>(?:[^']|'')*)'|"(?P<double>(?:[^"]|"")*)"
        |(?P<word>[^\s,/!='"&$]*))
    )""",
    re.I | re.X,
)


@dataclass(frozen=True)
class Namelist:
    """Arrays by their lower-case names, with None where a value was left out."""

    arrays: dict[str, list[Value]]
    after: str  # the text between it and the next namelist


def namelists(text: str) -> dict[str, Namelist]:
    """By lower-case name. As in Fortran, the first of a name counts."""
    found: dict[str, Namelist] = {}
    start, room = _START.search(text), _MOST_IN_ALL
    while start:
        arrays, end = _group(text, start, room)
        room -= sum(map(len, arrays.values()))
        following = _START.search(text, end)
        after = text[end : following.start() if following else None].partition("\n")[2]
        found.setdefault(start[1].lower(), Namelist(arrays, after))
        start = following
    return found


def fortran_number(word: str) -> float | None:
    plain = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d{1,3})?", word, re.I | re.A)
    return float(word.lower().replace("d", "e")) if plain else None


def _group(text: str, start: re.Match[str], room: int) -> tuple[dict[str, list[Value]], int]:
    arrays: dict[str, list[Value]] = {}
    values: list[Value] = []
    at, place, separated = start.end(), 0, True
    while (token := _TOKEN.match(text, at)) and token[0].strip():
        at = token.end()
        if token["end"]:
            return arrays, at
        if token["name"]:
            values = arrays.setdefault(token["name"].lower(), [])
            first = re.match(r"\s*(\d{1,12})", token["index"] or "")
            place, separated = max(int(first[1]) - 1, 0) if first else 0, True
        elif token["comma"]:
            place, separated = place + separated, True  # two commas leave a value out
        elif not token["comment"]:
            count, value = int(token["count"][:-1]) if token["count"] else 1, _value(token)
            room -= max(count, place + count - len(values))
            if place + count > MOST_VALUES or room < 0:
                raise CoaxindError(
                    f"Line {_line(text, at)} passes the limit of {MOST_VALUES:,} values in an "
                    f"array, or {_MOST_IN_ALL:,} in all. Check its repeat count."
                )
            values += [None] * (place + count - len(values))
            if value is not None:
                values[place : place + count] = [value] * count
            place, separated = place + count, False
    rest = text[at:].lstrip()
    where = f'before "{printable(rest[:20])}"' if rest else "at the end of the file"
    raise CoaxindError(
        f"The namelist &{start[1]:.20} breaks off in line {_line(text, at)}, {where}. Mend it "
        "there, or end it with a /."
    )


def _value(token: re.Match[str]) -> Value:
    for group, quote in (("single", "'"), ("double", '"')):
        if token[group] is not None:
            return token[group].replace(2 * quote, quote)
    number = fortran_number(token["word"])
    return (token["word"] or None) if number is None else number


def _line(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1
