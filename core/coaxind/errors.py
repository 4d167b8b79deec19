"""What CoaxInd raises and warns with."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any


class CoaxindError(ValueError):
    """The base of every error that a user's input can cause. The message names the cure."""


class Cancelled(CoaxindError):
    """Raise this from a `progress` callback to stop the work."""


class CoaxindWarning(UserWarning):
    """The result was computed, but there is something to know before relying on it."""


def quoted(names: Iterable[str], most: int = 12) -> str:
    """Names in quotes for a message, cut short if there are many."""
    listed = [f'"{name}"' for name in names]
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


class _Collector(threading.local):
    """Python's own `catch_warnings` is global, so the threads share one and sort its catch."""

    lock, catching, users = threading.Lock(), ExitStack(), 0
    lists: tuple[list[str], ...] = ()


_collector = _Collector()


@contextmanager
def collected_warnings(*also: list[str]) -> Iterator[list[str]]:
    """A list that takes the text of each CoaxindWarning of this thread, in place of showing it.

    The lists `also` take each text too, if they lack it.
    """
    outer, notes = _collector.lists, list[str]()
    with _Collector.lock:
        if not _Collector.users:
            _Collector.catching.enter_context(_caught())
        _Collector.users += 1
    _collector.lists = (notes, *also)
    try:
        yield notes
    finally:
        _collector.lists = outer
        with _Collector.lock:
            _Collector.users -= 1
            if not _Collector.users:
                _Collector.catching.close()


@contextmanager
def _caught() -> Iterator[None]:
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if not _collector.lists or not issubclass(category, CoaxindWarning):
            show_other(message, category, *where, **more)
            return
        for notes in _collector.lists:
            if str(message) not in notes:
                notes.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", CoaxindWarning)
        warnings.showwarning = show
        yield
