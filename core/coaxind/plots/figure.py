"""Making a figure, and saving it whole or not at all."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..errors import CoaxindError
from ..output.atomic import FilePath, checked_path, written_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STILL_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
MOVING_SUFFIXES = (".gif",)
_DOTS_PER_INCH = 130


def check_picture(path: FilePath | None, suffixes: Sequence[str] = STILL_SUFFIXES) -> None:
    """Raise now, before any long work, if no picture can be drawn or `path` cannot hold one."""
    if path is not None:
        file = checked_path(path)
        if file.suffix.lower() not in suffixes:
            raise CoaxindError(
                f'Cannot save this picture as "{path}". End its name in {" or ".join(suffixes)}.'
            )
        if not file.parent.is_dir():
            raise CoaxindError(f'Cannot write "{path}": its folder does not exist. Make it first.')
    try:
        import matplotlib
    except ImportError:
        raise CoaxindError("Pictures need matplotlib. Run `pip install matplotlib`.") from None
    if matplotlib.__version_info__ < (3, 7):
        raise CoaxindError(
            f"Pictures need matplotlib 3.7 or later, not {matplotlib.__version__}. "
            "Run `pip install --upgrade matplotlib`."
        )


def check_kind(given: Any, kind: type, maker: str) -> None:
    if not isinstance(given, kind):
        raise CoaxindError(f"This picture needs the result of {maker}, not {given!r:.60}.")


def new_figure(width: float, height: float, layout: Any = "constrained") -> Figure:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height))
    figure.set_layout_engine(layout, h_pad=0.08, w_pad=0.08)
    return figure


def saved(figure: Figure, path: FilePath | None) -> Figure:
    if path is not None:
        with written_whole(path) as draft:
            figure.savefig(draft, dpi=_DOTS_PER_INCH)
    return figure
