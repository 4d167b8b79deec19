"""A transient as a film: the field, the current density and the waveform."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import finite
from ..constants import Array, Progress
from ..errors import CoaxindError
from ..output.atomic import FilePath, checked_path, written_whole
from .current_density import coloured_names, density_view, draw_density
from .field_lines import draw_lines, draw_strength, flux_levels, grid_points, top_of_scale
from .figure import MOVING_SUFFIXES, check_kind, check_picture, new_figure
from .half_plane import Bounds, add_scale, frame, panel_size
from .labels import label_axis, with_unit
from .travel import carried, shifts_at, travelled_view
from .waveforms import draw_waveforms, leading_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.contour import ContourSet
    from matplotlib.figure import Figure

    from ..circuit import Transient

_MOST_FRAMES = 300
_FRAMES_PER_SECOND = 10
_POINTS = 6_000
_DOTS_PER_INCH = 90


def animate_pulse(
    transient: Transient,
    path: FilePath,
    *,
    frames: int = 40,
    bounds: Bounds | None = None,
    progress: Progress | None = None,
) -> Figure:
    """Save a GIF of `frames` evenly spaced times, and return the figure at the strongest field.

    The colours and the flux of each line are the same in all frames. Free bodies move, and their
    position is drawn under the current.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=0.5)
    >>> circuit = ci.Circuit(ci.Model([coil]))
    >>> circuit.connect("Coil", 1, 0)
    >>> circuit.bank("Bank", 1, 0, capacitance=1e-3, voltage=100)
    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "pulse.gif")
    ...     figure = ci.plots.animate_pulse(circuit.transient(0.01), path, frames=2)
    """
    from ..circuit import Transient

    check_picture(checked_path(path), MOVING_SUFFIXES)
    check_kind(transient, Transient, "Circuit.transient")
    count = finite(frames, "The number of frames")
    if not (count.is_integer() and 2 <= count <= _MOST_FRAMES):
        raise CoaxindError(
            f"Give a whole number of frames from 2 to {_MOST_FRAMES}, not {count:g}."
        )
    from matplotlib.animation import PillowWriter

    times = np.linspace(transient.time[0], transient.time[-1], int(count))
    chosen = coloured_names(transient.model, None)
    window = travelled_view(transient, transient.model, bounds)
    detail = window if transient.force else density_view(transient.model, chosen, bounds)
    figure, (left, right, *below) = _panels(window, detail, 1 + bool(transient.force))
    show_field, strongest = _field_panel(left, transient, times, window)
    density = transient.current_density(times)
    kept = np.flatnonzero([body in chosen for body in density.bodies])
    values = density.values[:, kept]
    pieces = [(density.sections[index], density.bodies[index]) for index in kept]
    show_density = draw_density(right, transient.model, pieces, np.abs(values).max(axis=0))
    curves = {name: transient.current[name] for name in leading_names(transient)}
    ways = {name: transient.position[name] for name in transient.force}
    for axes, panel in zip(
        below, ((curves, "Current", "A"), (ways, "Position", "m")), strict=False
    ):
        draw_waveforms(axes, transient.time, *panel)
    label_axis(below[-1].xaxis, "Time", "s")
    cursors = [axes.axvline(times[0], color="0.3", linewidth=1) for axes in below]
    outlined = [body.name for body in transient.model.bodies for _ in body.sections]
    layers = [[name for s, name in pieces if bool(s.area) == massive] for massive in (True, False)]
    drawn = zip(
        [*left.collections, *right.collections],
        [outlined, outlined, *filter(None, layers)],
        strict=True,
    )
    movers = [carried(*each) for each in drawn] if transient.force else []

    def show(index: int) -> None:
        show_field(index)
        show_density(values[index])
        for cursor in cursors:
            cursor.set_xdata([times[index]] * 2)
        for move in movers:
            move(shifts_at(transient, times[index]))
        figure.suptitle(f"t = {with_unit(times[index], 's')}")

    show(strongest)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # or the panels would jitter from frame to frame
    writer = PillowWriter(fps=_FRAMES_PER_SECOND)
    with written_whole(path) as draft:
        writer.setup(figure, draft, _DOTS_PER_INCH)
        for index in range(len(times)):
            show(index)
            writer.grab_frame()
            if progress:
                progress((index + 1) / len(times))
        writer.finish()
    show(strongest)
    return figure


def _panels(window: Bounds, detail: Bounds, rows: int) -> tuple[Figure, list[Axes]]:
    """Two panels of one size over `rows` more. The second is `detail`, widened to that shape."""
    width, height = panel_size(
        window, 4.2 if window[3] - window[2] > window[1] - window[0] else 3.2
    )
    figure = new_figure(max(2 * width + 3.8, 7), height + 1.7 + 1.2 * rows)
    layout: Any = figure.subfigures(2, height_ratios=[height + 0.7, 0.6 + 1.2 * rows])
    left, right = layout[0].subplots(1, 2)
    frame(left, window)
    r0, r1, z0, z1 = detail
    scale = max((r1 - r0) / width, (z1 - z0) / height)
    r0, z0 = max((r0 + r1 - scale * width) / 2, 0), (z0 + z1 - scale * height) / 2
    frame(right, (r0, r0 + scale * width, z0, z0 + scale * height))
    return figure, [left, right, *layout[1].subplots(rows, sharex=True, squeeze=False)[:, 0]]


def _field_panel(
    axes: Axes, transient: Transient, times: Array, window: Bounds
) -> tuple[Callable[[int], None], int]:
    """What shows the field in a frame, and the frame in which it is strongest."""
    r, z = grid_points(window, _POINTS)
    field = transient.field(r, z, times)
    strength = np.hypot(field.br, field.bz)
    strongest = int(np.nanmax(strength, axis=(1, 2)).argmax())
    top, levels = top_of_scale(strength[strongest]), flux_levels(field.flux)
    image = draw_strength(axes, transient.model, window, strength[strongest], top)
    add_scale(axes, image, "|B|", "T")
    lines: ContourSet | None = None

    def show(index: int) -> None:
        nonlocal lines
        image.set_data(strength[index])
        if lines is not None:
            lines.remove()
        lines = draw_lines(axes, r, z, field.flux[index], levels)

    return show, strongest
