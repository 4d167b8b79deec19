"""Pieces of HTML. Every plain string that goes into one is escaped, so a name stays text."""

from __future__ import annotations

import base64
import html
import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from ...output.safe_names import printable

_COLUMNS = 7  # as many numbers as fit across A4 beside the rows' names


class Html(str):
    """Markup, as opposed to text."""


def joined(pieces: Iterable[Any]) -> Html:
    return Html("".join(p if isinstance(p, Html) else html.escape(printable(p)) for p in pieces))


def tag(name: str, *content: Any, **attributes: str) -> Html:
    """An element. An attribute's last underscore is dropped, as in `class_`."""
    given = "".join(
        f' {k.rstrip("_")}="{html.escape(printable(v))}"' for k, v in attributes.items()
    )
    if name in ("img", "meta"):
        return Html(f"<{name}{given}>")
    end = "" if name in ("a", "small", "td", "th") else "\n"
    return Html(f"<{name}{given}>{joined(content)}</{name}>{end}")


def bullets(texts: Iterable[str], kind: str = "notes") -> Html:
    items = [tag("li", text) for text in dict.fromkeys(texts)]
    return tag("ul", *items, class_=kind) if items else Html()


def number(value: float | None, digits: int = 6) -> str:
    if value is None or math.isnan(value):
        return "unknown"
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("-", "−")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], caption: str = "") -> Html:
    """The first cell of a row is its heading. A column of numbers is set to the right."""
    body = [list(row) for row in rows]
    numeric = [any(_is_number(row[n]) for row in body) for n in range(len(body[0]) if body else 0)]

    def cells(row: Sequence[Any], kind: str) -> Iterable[Html]:
        for index, (cell, right) in enumerate(zip(row, numeric, strict=True)):
            text = cell if isinstance(cell, str) else number(cell)
            yield tag(kind if index else "th", text, **({"class_": "n"} if right else {}))

    if not body:
        return Html()
    head = tag("thead", tag("tr", *cells(header, "th"))) if header else Html()
    lines = (tag("tr", *cells(row, "td")) for row in body)
    short = {"class_": "short"} if len(body) <= 16 else {}
    title = tag("caption", caption) if caption else Html()
    return tag("table", title, head, tag("tbody", *lines), **short)


def wide_table(header: Sequence[str], rows: Sequence[Sequence[Any]], caption: str = "") -> Html:
    """In strips that each fit a page's width, and each repeat the first column."""
    strips = [slice(n, n + _COLUMNS) for n in range(1, max(len(header), 2), _COLUMNS)]
    return joined(
        table(
            [header[0], *header[strip]],
            ([row[0], *row[strip]] for row in rows),
            caption + (" (continued)" if caption and strip.start > 1 else ""),
        )
        for strip in strips
    )


class Measured(Html):
    """A cell that holds a number with its error under it."""


def measured(value: float, error: float) -> Measured:
    """With as many digits as the error leaves meaningful. The error is rounded up."""
    digits = math.ceil(math.log10(abs(value) / error)) + 1 if value and error else 6
    step = 10.0 ** math.floor(math.log10(error)) if error else 1.0
    under = tag("small", f"± {number(math.ceil(error / step) * step, 1)}")
    return Measured(joined([number(value, min(max(digits, 2), 10)), under]))


def embedded(content: bytes, media: str) -> str:
    return f"data:{media};base64,{base64.b64encode(content).decode()}"


def attachment(text: str, name: str, content: bytes) -> Html:
    """A link to a file that the page holds within it."""
    link = tag("a", name, href=embedded(content, "application/octet-stream"), download=name)
    return tag("p", f"{text} is attached to this page as ", link, ".", class_="attached")


def _is_number(cell: Any) -> bool:
    return cell is None or isinstance(cell, Real | Measured)
