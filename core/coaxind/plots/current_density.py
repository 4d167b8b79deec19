"""The current density over the sections."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..constants import Array
from ..geometry.section import Section, SheetSection
from ..output.atomic import FilePath
from ..parts.parts import Parts
from .figure import check_picture, saved
from .half_plane import Bounds, add_scale, draw_sections, half_plane, sections_of, view
from .labels import checked_names
from .snapshot import snapshot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_current_density(
    source: Any,
    state: Any = None,
    path: FilePath | None = None,
    *,
    bounds: Bounds | None = None,
    currents: Any = None,
    names: Sequence[str] | None = None,
) -> Figure:
    """J in colour: its signed value, or under AC its amplitude. Arguments as for `plot_field`.

    names: the conductors to colour; the others are hatched. By default they are the solid ones, or
        all if none is solid, since a thin winding would take up the whole scale.

    >>> wire = ci.Conductor("Wire", ci.Section.circle(0.1, 0, 0.002), 1, 1.7e-8, solid=True)
    >>> response = ci.Model([wire]).frequency_response([1e2, 1e3, 1e4])
    >>> figure = plot_current_density(response, 1e4, "density.png")
    """
    check_picture(path)
    moment = snapshot(source, state, currents)
    chosen = coloured_names(moment.model, names)
    sections, bodies, values = moment.density()
    if not chosen.intersection(bodies):  # steady currents, in a model whose only solids are cores
        chosen = set(bodies)
    window = density_view(moment.model, chosen, bounds)
    kept = np.array([body in chosen for body in bodies])
    values = np.abs(values[kept]) if moment.alternating else values[kept].real
    if moment.relative:
        values = values / (np.abs(values).max() or 1)
    figure, axes = half_plane(window, side=1.3)
    show = draw_density(
        axes,
        moment.model,
        list(compress(zip(sections, bodies, strict=True), kept)),
        np.abs(values),
        alternating=moment.alternating,
        relative=moment.relative,
    )
    show(values)
    axes.set_title(moment.title, fontsize="medium")
    return saved(figure, path)


def coloured_names(model: Parts, names: Sequence[str] | None) -> set[str]:
    if names is None:
        solids = {each.name for each in model.conductors if each.solid}
        return solids | {core.name for core in model.cores if core.resistivity} or set(model.names)
    return set(checked_names(names, [body.name for body in model.bodies]))


def density_view(model: Parts, chosen: set[str], bounds: Bounds | None) -> Bounds:
    sections = [s for each in model.bodies if each.name in chosen for s in each.sections]
    return view(sections, bounds, 0.05, from_axis=False)


def draw_density(
    axes: Axes,
    model: Parts,
    pieces: Sequence[tuple[Section, str]],
    peaks: Array,
    *,
    alternating: bool = False,
    relative: bool = False,
) -> Callable[[Array], None]:
    """Draw `pieces`, each a section and its body's name, with scales that reach their `peaks`.

    Returns the function that colours them by their values.
    """
    draw_sections(axes, sections_of(model), facecolor="none", edgecolor="0.5", hatch="//")
    sections = [section for section, _ in pieces]
    sheets = {
        c.name for c in model.conductors if any(isinstance(s, SheetSection) for s in c.sections)
    }
    sheet = np.array([body in sheets for _, body in pieces])
    thin = np.array([not section.area for section in sections])
    layers = []
    for unit, members in (("A/m²", ~thin), ("A/m", thin)):
        if not members.any():
            continue
        # An edge in the face's own colour closes the hairlines between cells, and draws sheets.
        layer = draw_sections(
            axes,
            list(compress(sections, members)),
            array=peaks[members],
            cmap="inferno" if alternating else "RdBu_r",
            edgecolor="face",
            linewidth=np.where(sheet[members], 2, 0.3),
            capstyle="butt",
        )
        top = peaks[members].max() or 1.0
        layer.set_clim(0 if alternating else -top, top)
        quantity = "Peak current density" if alternating else "Current density"
        add_scale(axes, layer, quantity, None if relative else unit)
        layers.append((layer, members))

    def show(values: Array) -> None:
        for layer, members in layers:
            layer.set_array(values[members])

    return show
