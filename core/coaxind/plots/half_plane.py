"""The (r, z) half-plane: what part of it to show, and sections drawn in it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import finite
from ..errors import CoaxindError
from ..geometry.section import Section
from ..parts.axes import about_z
from ..parts.parts import Parts
from .figure import new_figure
from .labels import label_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure
    from matplotlib.path import Path

Bounds = tuple[float, float, float, float]
"""(r_min, r_max, z_min, z_max) in metres."""

_SLIMMEST = 0.35


def sections_of(model: Parts) -> list[Section]:
    bodies = about_z(model, "A picture in (r, z)").bodies
    return [section for body in bodies for section in body.sections]


def view(sections: Iterable[Section], bounds: Any, margin: float, from_axis: bool) -> Bounds:
    """The user's `bounds`, or else the sections with a margin, relative to their extent."""
    if bounds is not None:
        return _checked_bounds(bounds)
    each = np.array([section.bounds for section in sections])
    (r0, _, z0, _), (_, r1, _, z1) = each.min(axis=0), each.max(axis=0)
    if from_axis or r0 < 0.5 * max(r1 - r0, z1 - z0):
        r0 = 0.0
    size = max(r1 - r0, z1 - z0)
    wider, taller = (
        max(margin * size, (_SLIMMEST * size - extent) / 2) for extent in (r1 - r0, z1 - z0)
    )
    return max(r0 - wider, 0.0), r1 + wider, z0 - taller, z1 + taller


def panel_size(bounds: Bounds, longest: float = 4.8) -> tuple[float, float]:
    """Inches of a panel that shows `bounds` to scale."""
    width, height = bounds[1] - bounds[0], bounds[3] - bounds[2]
    scale = longest / max(width / 1.2, height)
    return width * scale, height * scale


def half_plane(bounds: Bounds, side: float) -> tuple[Figure, Axes]:
    """A figure of one panel, with `side` inches at its right for a key."""
    width, height = panel_size(bounds)
    figure = new_figure(max(width, 2.6) + 0.9 + side, max(height, 1.8) + 1.1, "compressed")
    axes = figure.subplots()
    frame(axes, bounds)
    return figure, axes


def frame(axes: Axes, bounds: Bounds) -> None:
    axes.set(xlim=bounds[:2], ylim=bounds[2:], aspect="equal")
    largest = max(map(abs, bounds))
    label_axis(axes.xaxis, "r", "m", largest)
    label_axis(axes.yaxis, "z", "m", largest)


def draw_sections(axes: Axes, sections: Sequence[Section], **style: Any) -> PathCollection:
    from matplotlib.collections import PathCollection

    collection = PathCollection([_path(section) for section in sections], snap=False, **style)
    axes.add_collection(collection, autolim=False)
    return collection


def add_scale(axes: Axes, colours: ScalarMappable, quantity: str, unit: str | None) -> None:
    """A colour bar. With no `unit` it runs to 1, for a shape that has no size of its own."""
    greatest = np.nanmax(np.asarray(colours.get_array()))
    extend = "max" if greatest > colours.get_clim()[1] else "neither"
    bar = axes.figure.colorbar(colours, ax=axes, extend=extend, aspect=24)
    if unit:
        label_axis(bar.ax.yaxis, quantity, unit)
    else:
        bar.set_label(f"{quantity}, relative")


def _path(section: Section) -> Path:
    from matplotlib.path import Path

    shape = section.to_shapely()
    if shape.geom_type == "LineString":
        return Path(np.array(shape.coords))
    # Outlines all run one way, and matplotlib leaves a hole empty only if it runs the other.
    rings = [np.array(shape.exterior.coords), *(np.array(h.coords)[::-1] for h in shape.interiors)]
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))


def _checked_bounds(bounds: Any) -> Bounds:
    values = [finite(each, "A bound") for each in bounds] if isinstance(bounds, Iterable) else []
    if len(values) != 4 or not (0 <= values[0] < values[1] and values[2] < values[3]):
        raise CoaxindError(
            f"The bounds {bounds!r:.60} are not a part of the half-plane. Give r_min, r_max, "
            "z_min and z_max in metres, with 0 ≤ r_min < r_max and z_min < z_max."
        )
    return values[0], values[1], values[2], values[3]
