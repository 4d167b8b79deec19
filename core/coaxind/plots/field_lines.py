"""Field lines over a map of |B|."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..output.atomic import FilePath
from ..parts.parts import Parts
from .figure import check_picture, saved
from .half_plane import Bounds, add_scale, draw_sections, half_plane, sections_of, view
from .snapshot import Snapshot, snapshot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.contour import ContourSet
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

_LINES = 20
_POINTS = 16_000
_FIELD_MARGIN = 0.25


def plot_field(
    source: Any,
    state: Any = None,
    path: FilePath | None = None,
    *,
    bounds: Bounds | None = None,
    currents: Any = None,
) -> Figure:
    """|B| in colour, under field lines.

    source, state: a Model and its currents [A], a Transient and a time [s], a FrequencyResponse
        and a frequency [Hz], or DecayModes and the index of one; or a State alone.
    bounds: (r_min, r_max, z_min, z_max) [m], the part to show.
    currents: for a FrequencyResponse, the ports' peak amperes; by default 1 A in the first.

    Under AC the colour is the peak of |B| over a period, and the lines are those at phase 0.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.10, 0.12, 0, 0.05), 200)
    >>> figure = ci.plots.plot_field(ci.Model([coil]), {"Coil": 100})
    """
    check_picture(path)
    moment = snapshot(source, state, currents)
    window = field_view(moment.model, bounds)
    r, z = grid_points(window, _POINTS)
    strength, flux = _strength_and_flux(moment, r, z)
    figure, axes = half_plane(window, side=1.2)
    image = draw_strength(axes, moment.model, window, strength, top_of_scale(strength))
    draw_lines(axes, r, z, flux, flux_levels(flux))
    quantity = "Peak |B|" if moment.alternating else "|B|"
    add_scale(axes, image, quantity, None if moment.relative else "T")
    axes.set_title(moment.title, fontsize="medium")
    return saved(figure, path)


def field_view(model: Parts, bounds: Bounds | None) -> Bounds:
    return view(sections_of(model), bounds, _FIELD_MARGIN, from_axis=True)


def grid_points(bounds: Bounds, count: int) -> tuple[Array, Array]:
    """r and z, shaped (rows, columns), of about `count` points that fill `bounds` to its edges."""
    shape = np.clip((bounds[3] - bounds[2]) / (bounds[1] - bounds[0]), 1 / 16, 16)
    columns, rows = round((count / shape) ** 0.5), round((count * shape) ** 0.5)
    r, z = np.meshgrid(np.linspace(*bounds[:2], columns), np.linspace(*bounds[2:], rows))
    return r, z


def top_of_scale(strength: Array) -> float:
    """The top of the colours: the greatest |B|, unless a few points by a sharp edge own it."""
    usual, greatest = np.nanpercentile(strength, [99.8, 100])
    if not greatest:
        raise CoaxindError("There is no field to draw. Give a current, or choose a later time.")
    return float(usual if 0 < usual < 0.7 * greatest else greatest)


def flux_levels(flux: Array) -> Array:
    """Equal steps of √flux, which space the lines evenly in a uniform field.

    Equal steps of flux would leave the bore of a magnet nearly empty. The levels stand half a step
    off zero, so that rounding error draws no line along the axis.
    """
    low, high = (np.sign(end) * np.sqrt(abs(end)) for end in (flux.min(), flux.max()))
    if not (step := (high - low) / _LINES):
        return np.empty(0)
    roots = step * (np.arange(np.floor(low / step), np.ceil(high / step)) + 0.5)
    return roots * np.abs(roots)


def draw_strength(
    axes: Axes, model: Parts, bounds: Bounds, strength: Array, top: float
) -> AxesImage:
    dr = (bounds[1] - bounds[0]) / (strength.shape[1] - 1) / 2
    dz = (bounds[3] - bounds[2]) / (strength.shape[0] - 1) / 2
    image = axes.imshow(
        strength,
        origin="lower",
        extent=(bounds[0] - dr, bounds[1] + dr, bounds[2] - dz, bounds[3] + dz),
        interpolation="bilinear",
        cmap="YlOrRd",
        vmin=0,
        vmax=top,
    )
    draw_sections(axes, sections_of(model), facecolor="none", edgecolor="#08306b", zorder=3)
    return image


def draw_lines(axes: Axes, r: Array, z: Array, flux: Array, levels: Array) -> ContourSet | None:
    crossed = levels[(levels > flux.min()) & (levels < flux.max())]
    if not len(crossed):
        return None
    return axes.contour(r, z, flux, crossed, colors="0.25", linewidths=0.6, linestyles="solid")


def _strength_and_flux(moment: Snapshot, r: Array, z: Array) -> tuple[Array, Array]:
    field = moment.field(r, z)
    # B runs round an ellipse, whose longer half-axis this is. For a real field it is |B|.
    squares = np.abs(field.br) ** 2 + np.abs(field.bz) ** 2 + np.abs(field.br**2 + field.bz**2)
    strength = np.sqrt(squares / 2)
    return strength / (top_of_scale(strength) if moment.relative else 1), field.flux.real
