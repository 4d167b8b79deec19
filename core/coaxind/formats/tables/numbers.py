"""Numbers as people and spreadsheets write them, with either decimal mark."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

from ...errors import CoaxindError

_NUMBER = re.compile(
    r"'?([+-]?) ?([0-9][0-9.,' ]{0,400}?|[.,][0-9]{1,400})"
    r"(?:[ed]([+-]?[0-9]{1,3}))? ?([^\W\d_].*|%)?",
    re.I,
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
# #REF!, #DIV/0!, #NAME? and #N/A, in any language, and the hashes of a number that did not fit.
_FAILED_FORMULA = re.compile(
    r"\s*(#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0]*[!?]|#(N/?[ABDV]|Н/Д)\b|#{3,}(?=[,;|\t] *[-+.0-9]))"
)
_SIGNS = str.maketrans("−–‑’\u00a0\u202f\u2009", "---'   ") | {
    wide: wide - 0xFEE0
    for wide in range(0xFF01, 0xFF5F)  # the full-width forms of ASCII
}


def is_number(text: str) -> bool:
    """Whether `text` is a number with no unit."""
    parts = _parts(text)
    return parts is not None and not parts[4]


def failed_formula(text: str) -> str | None:
    """The spreadsheet's error that `text` starts with. It must not pass for a comment or a name."""
    found = _FAILED_FORMULA.match(text)
    return found[1] if found else None


def delimiter_of(row: str) -> str:
    """What parts the cells in a row of numbers, which may have decimal commas."""
    spaced = re.search(r'[0-9"] +[-+.0-9"]', row)
    return next((mark for mark in "\t;|" if mark in row), " " if spaced else ",")


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that some of `texts` can only be using as the decimal one."""
    marks = set()
    for parts in filter(None, map(_parts, texts)):
        mark = _last_mark(parts[2])
        if parts[3] or not _EITHER_WAY.fullmatch(parts[2]):
            marks.add(mark)
    return marks - {""}


def parse_number(text: str, marks: set[str], may_group: bool) -> tuple[Decimal, str]:
    """The number and the unit after it.

    1,234 and 1.234 are read by the decimal `marks` of the rest of the table. The other mark
    parts thousands, but only where `may_group` says that thousands are plausible.
    """
    parts = _parts(text)
    if parts is None:
        raise CoaxindError(f'"{text:.40}" is not a number. Write one such as 0.25 or 2.5e-1.')
    sign, digits, exponent, unit = parts.groups("")
    mark = _last_mark(digits)
    if _EITHER_WAY.fullmatch(digits) and not exponent and marks != {mark}:
        if len(marks) != 1 or not may_group:
            raise CoaxindError(
                f'"{text}" could be {digits.replace(mark, "")} or {digits.replace(",", ".")}. '
                f"Write {digits.replace(mark, '')}, or {digits}0 for the fraction."
            )
        mark = ""
    whole, fraction = digits.split(mark) if mark else (digits, "")
    if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})*", whole) or (
        fraction and not fraction.isdecimal()
    ):
        raise CoaxindError(f'"{text:.40}" is not one number. Write one such as 0.25 or 2.5e-1.')
    return Decimal(f"{sign}0{re.sub('[^0-9]', '', whole)}.{fraction}e{exponent or 0}"), unit


def _parts(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(text.translate(_SIGNS))


def _last_mark(digits: str) -> str:
    """The last point or comma, unless it repeats and so parts thousands."""
    marks = re.sub("[^.,]", "", digits)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
