"""What a scan measured, and the points that a search tried."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import CoaxindError
from ..output.atomic import FilePath
from .curves import MOST_CURVES, draw_curves
from .figure import check_picture, new_figure, saved
from .labels import PLAIN, add_legend, checked_names, label_axis, shown, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

    from ..design.optimize import Design
    from ..design.scan import Scan

_MOST_PANELS = 3
_MARKS: dict[str, dict[str, Any]] = {
    "Tried": {"marker": ".", "color": "C0"},
    "Outside a limit": {"marker": "x", "color": "C7", "markersize": 5},
    "Best": {"marker": "*", "color": "C3", "markersize": 12, "clip_on": False},
}
_PREFIXED = ("m", "s", "H", "Ω", "A", "V", "W", "J", "N", "T", "F", "Hz", "Wb")


def plot_scan(
    scan: Scan | Design, path: FilePath | None = None, *, names: Sequence[str] | None = None
) -> Figure:
    """The results of `scan` over its parameters, or the points that `optimize` tried.

    One parameter gives curves; two give a family of curves, or a map if the second has more than
    eight values. More parameters, and a search, give a column of dots for each parameter. A name
    that ends in a unit, such as "Loss [W]", gets an SI prefix on its axis.

    Args:
        names: the results to show, each in a row of panels. By default, the first three.

    >>> found = ci.scan(lambda gap: 1 / gap, {"gap": [1, 2, 4]}, lambda x: {"Force [N]": x})
    >>> figure = ci.plots.plot_scan(found)
    """
    from ..design.optimize import Design
    from ..design.scan import Scan

    if isinstance(scan, Design):
        best = int(np.nanargmin(np.where(scan.allowed, scan.tried["Objective"], np.nan)))
        return plot_points(
            scan.tried, path, names=names, searched=True, allowed=scan.allowed, best=best
        )
    if not isinstance(scan, Scan):
        raise CoaxindError(f"This picture needs the result of scan or optimize, not {scan!r:.60}.")
    return plot_points(scan, path, names=names)


def plot_points(
    table: Scan,
    path: FilePath | None = None,
    *,
    names: Sequence[str] | None = None,
    searched: bool = False,
    allowed: Sequence[bool] | None = None,
    best: int = -1,
) -> Figure:
    """As `plot_scan`, with marks on the row `best` and on those that are not `allowed`."""
    check_picture(path)
    known = list(table.results)
    results = known[:_MOST_PANELS] if names is None else checked_names(names, known)
    varied = [name for name, values in table.parameters.items() if np.ptp(values)]
    varied = varied or list(table.parameters)[:1]
    dots = searched or len(varied) > 2 or table.failed.squeeze().ndim != len(varied)
    mapped = not dots and len(varied) == 2 and table.failed.squeeze().shape[1] > MOST_CURVES
    columns = varied if dots else varied[:1]
    worked = ~table.failed.ravel()
    outside = worked & ~np.array(worked if allowed is None else allowed)
    marks = {"Tried": worked & ~outside & dots, "Outside a limit": outside}
    marks["Best"] = np.arange(len(worked)) == best
    figure = new_figure(7.2 + 1.2 * max(len(columns) - 3, 0), 1.6 + 1.9 * len(results))
    panels = figure.subplots(len(results), len(columns), sharex="col", sharey="row", squeeze=False)
    for row, result in zip(panels, results, strict=True):
        if not dots:
            _draw_grid(row[0], table, varied, result, legend=result == results[0])
        for axes, parameter in zip(row, columns, strict=True):
            x, y = table[parameter].ravel(), table[varied[1] if mapped else result].ravel()
            for kind, rows in marks.items():
                if rows.any():
                    axes.plot(x[rows], y[rows], ls="", label=kind, **_MARKS[kind])
            axes.grid(not mapped, **({} if mapped else {"alpha": 0.3}))
        _label(row[0].yaxis, varied[1] if mapped else result)
    for axes, parameter in zip(panels[-1], columns, strict=True):
        _label(axes.xaxis, parameter)
    marked = [line for line in panels[0, 0].lines if line.get_label() in _MARKS]
    if best >= 0 or outside.any():
        figure.legend(handles=marked, loc="outside upper center", ncols=3, frameon=False)
    return saved(figure, path)


def _draw_grid(axes: Axes, table: Scan, varied: list[str], result: str, legend: bool) -> None:
    x, values = table[varied[0]].squeeze(), table[result].squeeze()
    if len(varied) == 1:
        draw_curves(axes, np.atleast_1d(x), [np.atleast_1d(values)])
        return
    x, y = x[:, 0], table[varied[1]].squeeze()[0]
    if len(y) > MOST_CURVES:
        across, up = x.argsort(), y.argsort()
        colours = axes.pcolormesh(x[across], y[up], values[across][:, up].T, rasterized=True)
        _label(axes.figure.colorbar(colours, ax=axes).ax.yaxis, result)
        return
    draw_curves(axes, x, list(values.T))
    if legend:
        title, unit = split_unit(varied[1])
        texts = [with_unit(v, unit) if unit in _PREFIXED else f"{v:.4g} {unit}" for v in y]
        add_legend(axes, list(axes.lines), texts, shown(title))


def split_unit(name: str) -> tuple[str, str]:
    """("Loss", "W") from "Loss [W]"."""
    found = re.fullmatch(r"(.*) \[(.*)\]", name, re.S)
    return (found[1], found[2]) if found else (name, "")


def _label(axis: Axis, name: str) -> None:
    title, unit = split_unit(name)
    if unit in _PREFIXED:
        label_axis(axis, shown(title), unit)
    else:
        axis.set_label_text(shown(title) + (f" [{unit}]" if unit else ""))
    axis.label.set(**PLAIN)
