"""Pictures and files, as parts of the page itself."""

from __future__ import annotations

import io
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...errors import Cancelled, CoaxindError
from .markup import Html, attachment, embedded, tag

_DOTS_PER_INCH = 170


def picture(title: str, draw: Callable[[], Any]) -> Html:
    """The figure that `draw` makes, or in its place why there is none."""
    try:
        figure = draw()
    except Cancelled:
        raise
    except CoaxindError as error:
        return tag("p", f'There is no picture "{title}". {error}', class_="notes")
    # Curves stay sharp at any size as SVG. A map of colours would take megabytes that way.
    mapped = any(axes.images or axes.collections for axes in figure.axes)
    kind, media = ("png", "image/png") if mapped else ("svg", "image/svg+xml")
    figure.savefig(content := io.BytesIO(), format=kind, dpi=_DOTS_PER_INCH)
    width = f"{figure.get_figwidth() * 96:.0f}"
    style = "object-fit: contain"
    image = tag("img", src=embedded(content.getvalue(), media), alt=title, width=width, style=style)
    return tag("figure", image, tag("figcaption", title))


def attached(text: str, name: str, write: Callable[[Path], object]) -> Html:
    """A link to the file that `write` makes."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, name))
        return attachment(text, name, path.read_bytes())
