"""Warnings as notes that stay with a result, and results kept until their inputs change."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from coaxind import CoaxindWarning

from ..shapes.advice import message_of

Value = TypeVar("Value")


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
