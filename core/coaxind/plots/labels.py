"""Units on axes, and users' names as plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import index_of
from ..errors import CoaxindError
from ..output.safe_names import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Properties of a text that holds a name, in which $ and \\ mean nothing."""

_PREFIXES = dict(zip(range(-5, 5), [*"fpnµm", "", *"kMGT"], strict=True))
_LONGEST_NAME = 32


def label_axis(axis: Axis, quantity: str, unit: str, largest: float | None = None) -> None:
    """Label a linear axis, with the SI prefix that suits `largest` or else its limits."""
    from matplotlib.ticker import FuncFormatter

    if largest is None:
        largest = float(np.abs(axis.get_view_interval()).max())
    factor, prefix = si_prefix(largest)
    axis.set_major_formatter(FuncFormatter(partial(_tick, factor, largest)))
    axis.set_label_text(f"{quantity} [{prefix}{unit}]")


def with_unit(value: float, unit: str) -> str:
    """Such as 12.5 µs."""
    rounded = float(f"{value:.3g}")
    factor, prefix = si_prefix(abs(rounded) * 2)
    return f"{rounded / factor:.3g} {prefix}{unit}"


def shown(name: str) -> str:
    """`name` on one short line. Both ends stay, since long names often differ only at the last."""
    text, half = printable(name), _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def checked_names(names: Sequence[str], known: Sequence[str]) -> list[str]:
    """The `names` that a user chose to show, which may be a single one."""
    chosen = [known[index_of(n, known)] for n in ([names] if isinstance(names, str) else names)]
    if not chosen:
        raise CoaxindError("The list of names is empty. Name a conductor, or leave the list out.")
    return chosen


def add_legend(
    axes: Axes, handles: Sequence[Artist], names: Sequence[str], title: str | None = None
) -> None:
    """A legend to the right of `axes`, where it hides nothing."""
    # Given as labels, names that start with _ would be left out.
    legend = axes.legend(
        handles,
        ["name"] * len(handles),
        title=title,
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
        frameon=False,
        fontsize="small",
        title_fontsize="small",
    )
    legend.get_title().set(**PLAIN)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **PLAIN)


def si_prefix(largest: float) -> tuple[float, str]:
    """The prefix that shows `largest` as a number from 2 to 2000."""
    power = math.floor(math.log10(largest / 2) / 3) if 0 < largest < math.inf else 0
    if power not in _PREFIXES:
        power = 0
    return 1000.0**power, _PREFIXES[power]


def _tick(factor: float, largest: float, value: float, position: int | None = None) -> str:
    if abs(value) <= 1e-12 * largest:  # a zero that the ticks' steps missed by rounding
        return "0"
    return f"{value / factor:.10g}".replace("-", "−")
