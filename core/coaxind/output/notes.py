"""Warnings kept as notes, so that a file can say what was assumed in making it."""

from __future__ import annotations

import sys
import textwrap
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ..errors import CoaxindWarning, collected_warnings
from .safe_names import printable

_CARRIED: ContextVar[Collection[str]] = ContextVar("carried", default=())


@contextmanager
def noted(earlier: Iterable[str] = ()) -> Iterator[list[str]]:
    """A list of `earlier` that grows by the text of each CoaxindWarning in the block.

    The warnings are not swallowed: each is given once, when the block ends.
    """
    notes = list(dict.fromkeys(earlier))
    caught: list[str] = []
    try:
        with collected_warnings(notes) as caught:
            yield notes
    finally:
        warn(*caught)


@contextmanager
def carried(notes: Collection[str]) -> Iterator[None]:
    """Every table and export that is written in the block gets `notes`, as they stand by then."""
    token = _CARRIED.set(notes)
    try:
        yield
    finally:
        _CARRIED.reset(token)


def carried_notes() -> list[str]:
    """Those of the `carried` block that is running, if any."""
    return list(_CARRIED.get())


def warn(*texts: str) -> None:
    """Warn of each, at the line of the user's program that called into CoaxInd."""
    frame: Any = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("coaxind", "contextlib"):
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, CoaxindWarning, stacklevel=level)


def comment_lines(mark: str, notes: Iterable[str], width: int = 120) -> Iterator[str]:
    """The notes behind `mark`, on lines from which no text can escape to become a command."""
    for note in notes:
        for line in textwrap.wrap(printable(note), width, break_on_hyphens=False):
            # In a netlist, a last backslash would join the next line to the comment.
            yield f"{mark} {line}" + (" ." if line.endswith("\\") else "")
