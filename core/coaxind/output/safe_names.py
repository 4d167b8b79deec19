"""Users' names where a format cannot hold them as they are."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

from ..errors import quoted


def printable(name: str) -> str:
    """`name` on one line, with line breaks and other control characters as escapes."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def identifiers(
    names: Sequence[str], fallback: str, reserved: Iterable[str] = (), longest: int = 24
) -> list[str]:
    """A word of ASCII letters, digits and _ for each name, distinct even where case is ignored.

    A name that is such a word already keeps it, unless an earlier one differs only in case.
    """
    words = [_word(name, fallback, number)[:longest] for number, name in enumerate(names, 1)]
    taken = {word.lower() for word in reserved}
    for index in sorted(range(len(names)), key=lambda index: words[index] != names[index]):
        stem, count = words[index], 1
        while words[index].lower() in taken:
            count += 1
            words[index] = f"{stem}_{count}"
        taken.add(words[index].lower())
    return words


def _word(name: str, fallback: str, number: int) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    word = "_".join(re.findall("[A-Za-z0-9_]+", plain))
    if not word:
        return f"{fallback}{number}"
    return word if word[0].isalpha() else f"{fallback}_{word}"


def distinct(names: Sequence[str]) -> list[str]:
    """Repeats become "name (2)", and so on; a name that is given once stays."""
    taken, counts, result = set(names), dict.fromkeys(names, 0), []
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name} ({counts[name]})" in taken:
            counts[name] += 1
        result.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
        taken.add(result[-1])
    return result


def listed(names: Sequence[str], most: int = 8) -> str:
    """As `quoted`, with line breaks and other control characters as escapes."""
    return quoted(map(printable, names), most)
