"""Messages that carry their cures, in a form that a button can apply."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """`settings` to give the body of that name, or the analysis itself if `body` is None."""

    text: str
    body: str | None
    settings: Mapping[str, Any]


class Advice(str):
    """The text of an error or a warning, with its `remedies`."""

    remedies: tuple[Remedy, ...]

    def __new__(cls, text: str, *remedies: Remedy) -> Advice:
        advice = super().__new__(cls, text)
        advice.remedies = remedies
        return advice


def message_of(error: BaseException) -> str:
    """As `str(error)`, which would drop the remedies."""
    first = error.args[0] if error.args else None
    return first if isinstance(first, Advice) else str(error)


def remedies_of(message: str) -> tuple[Remedy, ...]:
    return message.remedies if isinstance(message, Advice) else ()
