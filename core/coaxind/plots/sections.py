"""The model's sections, to scale."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..geometry.section import Section, SheetSection
from ..output.atomic import FilePath
from ..parts.axes import about_z
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from .figure import check_kind, check_picture, saved
from .half_plane import Bounds, draw_sections, half_plane, sections_of, view
from .labels import add_legend, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMES = 20


def plot_sections(
    model: Parts, path: FilePath | None = None, *, bounds: Bounds | None = None
) -> Figure:
    """Each body in its own colour; past 20 of them, each kind of body.

    bounds: (r_min, r_max, z_min, z_max) [m], the part to show.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.10, 0.12, 0, 0.05), 200)
    >>> figure = ci.plots.plot_sections(ci.Model([coil]))
    """
    check_picture(path)
    check_kind(model, Parts, "Model(...) or load(...)")
    model = about_z(model, "A picture of the sections")
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    closed = {member: group.closed for group in model.groups for member in group.members}
    by_name = len(model.bodies) <= _MOST_NAMES
    entries: dict[str, list[Section]] = {}
    for each in model.conductors:
        key = each.name if by_name else _kind(each, closed.get(each.name, each.closed))
        entries.setdefault(key, []).extend(each.sections)
    for core in model.cores:
        kind = "Magnets" if any(core.remanence) else "Cores"
        entries.setdefault(core.name if by_name else kind, []).extend(core.sections)
    names = [shown(key) for key in entries]
    window = view(sections_of(model), bounds, 0.05, from_axis=False)
    figure, axes = half_plane(window, side=0.7 + 0.08 * max(map(len, names)))
    figure.set_figheight(max(figure.get_figheight(), 0.8 + 0.21 * len(names)))
    handles = []
    for index, sections in enumerate(entries.values()):
        colour = colormaps["tab20"](2 * index % 20 + index // 10)  # the strong ones first
        fill = (*colour[:3], 0.6)
        widths = [2 if isinstance(section, SheetSection) else 0.7 for section in sections]
        draw_sections(axes, sections, facecolor=fill, edgecolor=colour, linewidth=widths)
        handles.append(Patch(facecolor=fill, edgecolor=colour))
    axes.grid(alpha=0.3)
    axes.set_axisbelow(True)
    add_legend(axes, handles, names)
    return saved(figure, path)


def _kind(conductor: Conductor, closed: bool) -> str:
    if conductor.solid:
        return "Solid bodies"
    return "Closed loops" if closed else "Windings"
