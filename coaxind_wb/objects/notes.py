"""Warnings as notes that stay with a result, and results kept until their inputs change."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from coaxind import CoaxindWarning

from ..shapes.advice import message_of

Value = TypeVar("Value")

# A missed tolerance as an analysis words it, and as the core does for a helix.
# tests/workbench/test_told_once.py holds the patterns to both.
_OWN_MISS = re.compile(r"The tolerance (\S+) is out of reach: ")
_MISS_OF_A_HELIX = re.compile(
    r'[LM] of ".* short of the tolerance (\S+)[.,] .*thin wire'
    r"|The tolerance (\S+) is out of reach for .*A helix is taken as"
)


@contextmanager
def noted() -> Iterator[list[str]]:
    """A list that holds, once the block has ended, the text of its CoaxindWarnings."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CoaxindWarning)
        yield notes
    for each in caught:
        if not issubclass(each.category, CoaxindWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif (note := message_of(each.message)) not in notes:  # type: ignore[arg-type]
            notes.append(note)


def warn(*notes: str) -> None:
    for note in notes:
        warnings.warn(note, CoaxindWarning, stacklevel=4)


def not_repeating(notes: Sequence[str], told: Sequence[str]) -> list[str]:
    """`notes` without the core's words for a helix's miss that an analysis has `told` of."""
    missed = {found[1] for note in told if (found := _OWN_MISS.match(note))}
    matches = zip(notes, map(_MISS_OF_A_HELIX.match, notes), strict=True)
    return [note for note, found in matches if not found or missed.isdisjoint(found.groups())]


class LastResult:
    """Computes again only for other inputs, and gives the same warnings either way."""

    _kept: tuple[object, Any, list[str]] | None = None

    def __call__(self, inputs: object, compute: Callable[[], Value]) -> Value:
        if self._kept is None or self._kept[0] != inputs:
            self._kept = None
            with noted() as notes:
                value = compute()
            self._kept = inputs, value, notes
        _, value, notes = self._kept
        warn(*notes)
        return value
