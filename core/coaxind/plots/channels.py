"""A sensor's two channels over a meander grid, and its position error."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..output.atomic import FilePath
from .curves import draw_curves, label_values, name_curves, stacked_panels
from .figure import check_kind, check_picture, saved
from .labels import label_axis, with_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..meander import Channels


def plot_channels(channels: Channels, path: FilePath | None = None) -> Figure:
    """M with the sine and cosine grids over the travel, and below it the position error.

    >>> frame = [(-0.01, -0.006), (0.01, -0.006), (0.01, 0.006), (-0.01, 0.006)]
    >>> figure = ci.plots.plot_channels(ci.Meander(0.02).channels(frame, height=0.005))
    """
    from ..meander import Channels

    check_picture(path)
    check_kind(channels, Channels, "Meander.channels")
    figure, (upper, lower) = stacked_panels(2)
    draw_curves(upper, channels.y, [channels.sine, channels.cosine])
    name_curves(upper, ["Sine", "Cosine"])
    label_values(upper, "Mutual inductance", "H")
    draw_curves(lower, channels.y, [channels.position_error], [3])
    name_curves(lower, [f"Up to {with_unit(channels.worst_error, 'm')}"])
    label_values(lower, "Position error", "m")
    label_axis(lower.xaxis, "Travel y", "m")
    return saved(figure, path)
