"""The warning that names a table's columns that were not read."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping

from ...output.notes import warn
from ...output.safe_names import listed
from .numbers import is_number

_HINTS = {
    "layer": '"turns" counts all the layers; for those of one, name it "turns_per_layer".',
    "wire|awg|gauge": 'For the wire of a winding, give "fill" and "strand_diameter".',
    "material|^type|^kind|^b_?r\\b|^mu": 'A core needs "mu_r", and a magnet "remanence".',
    "unit": 'Lengths with no unit are in metres. Put the unit in each header, as in "r [mm]".',
    "direction|sense|revers|invert": 'Give the sense as "polarity", +1 or -1.',
    "connect|circuit|group": "Rows of one name are in series.",
}


def warn_of_unread(spare: Mapping[int, tuple[str, list[str]]], has_turns: bool) -> None:
    """Name each column that holds anything but remarks or the numbers of the rows.

    Words can change the answer as much as numbers: "mm", "reversed", "ferrite".

    spare: the title and the filled cells of each column that was not read, by its index.
    """
    unread = [
        title or f"number {index + 1}"
        for index, (title, texts) in spare.items()
        if _may_matter(title, texts)
    ]
    if not unread:
        return
    hints = [
        hint for words, hint in _HINTS.items() if any(re.search(words, t, re.I) for t in unread)
    ]
    if not has_turns and any(map(_is_like_turns, unread)):
        hints.insert(0, 'Each row has one turn: name their column "turns".')
    subject = "Columns {} were" if len(unread) > 1 else "Column {} was"
    named = subject.format(listed(unread, len(unread)))
    warn(" ".join([f"{named} not read, so the result ignores what is there.", *hints]))


def _may_matter(title: str, texts: list[str]) -> bool:
    if re.match("remark|comment|note|descr", title, re.I):
        return any(map(is_number, texts))
    counts = [[str(n) for n in range(first, first + len(texts))] for first in (0, 1)]
    if re.fullmatch(r"|#|№|no\.?|nr\.|index|row|item|id", title, re.I) and texts in counts:
        return False
    return bool(texts)


def _is_like_turns(title: str) -> bool:
    near = difflib.get_close_matches(title.lower(), ["turns"], cutoff=0.7)
    return bool(near or re.search(r"turn|wind|витк|^n[trwz]?$", title, re.I))
