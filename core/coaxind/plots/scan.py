"""What a scan measured, and the points that a search tried."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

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
    """
    from ..design.optimize import Design
    from ..design.scan import Scan

    check_picture(path)
    design = scan if isinstance(scan, Design) else None
    table = scan.tried if isinstance(scan, Design) else scan
    if not isinstance(table, Scan):
        raise CoaxindError(f"This picture needs the result of scan or optimize, not {scan!r:.60}.")
    known = list(table.results)
    results = known[:_MOST_PANELS] if names is None else checked_names(names, known)
    varied = [name for name, values in table.parameters.items() if np.ptp(values)]
    varied = varied or list(table.parameters)[:1]
    dots = design or len(varied) > 2 or table.failed.squeeze().ndim != len(varied)
    columns = varied if dots else varied[:1]
    figure = new_figure(7.2 + 1.2 * max(len(columns) - 3, 0), 1.6 + 1.9 * len(results))
    panels = figure.subplots(len(results), len(columns), sharex="col", sharey="row", squeeze=False)
    for row, result in zip(panels, results, strict=True):
        if dots:
            for axes, parameter in zip(row, columns, strict=True):
                _draw_dots(axes, table, parameter, result, design)
            _label(row[0].yaxis, result)
        else:
            _draw_grid(row[0], table, varied, result, legend=result == results[0])
    for axes, parameter in zip(panels[-1], columns, strict=True):
        _label(axes.xaxis, parameter)
    if design:
        kinds = list(panels[0, -1].lines)
        add_legend(panels[0, -1], kinds, [str(line.get_label()) for line in kinds])
    return saved(figure, path)


def _draw_dots(axes: Axes, table: Scan, x: str, y: str, design: Design | None) -> None:
    across, up = table[x].ravel(), table[y].ravel()
    allowed = np.array(design.allowed if design else ~table.failed.ravel())
    axes.plot(across[allowed], up[allowed], ".", color="C0", label="Tried")
    if (outside := ~allowed & ~table.failed.ravel()).any():
        axes.plot(across[outside], up[outside], "x", color="C7", ms=4, label="Outside a limit")
    if design:
        best = np.all([table[n] == value for n, value in design.parameters.items()], axis=0)
        axes.plot(across[best], up[best], "*", color="C3", ms=12, label="Best")
    axes.grid(alpha=0.3)


def _draw_grid(axes: Axes, table: Scan, varied: list[str], result: str, legend: bool) -> None:
    x, values = table[varied[0]].squeeze(), table[result].squeeze()
    if len(varied) == 1:
        draw_curves(axes, np.atleast_1d(x), [np.atleast_1d(values)])
        _label(axes.yaxis, result)
        return
    x, y = x[:, 0], table[varied[1]].squeeze()[0]
    if len(y) > MOST_CURVES:
        across, up = x.argsort(), y.argsort()
        colours = axes.pcolormesh(x[across], y[up], values[across][:, up].T, rasterized=True)
        _label(axes.figure.colorbar(colours, ax=axes).ax.yaxis, result)
        _label(axes.yaxis, varied[1])
        return
    draw_curves(axes, x, list(values.T))
    _label(axes.yaxis, result)
    if legend:
        title, unit = _split(varied[1])
        texts = [with_unit(v, unit) if unit in _PREFIXED else f"{v:.4g} {unit}" for v in y]
        add_legend(axes, list(axes.lines), texts, shown(title))


def _split(name: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.*) \[(.*)\]", name, re.S)
    return (found[1], found[2]) if found else (name, "")


def _label(axis: Axis, name: str) -> None:
    title, unit = _split(name)
    if unit in _PREFIXED:
        label_axis(axis, shown(title), unit)
    else:
        axis.set_label_text(shown(title) + (f" [{unit}]" if unit else ""))
    axis.label.set(**PLAIN)
