"""M, k and the force as one body moves or tilts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..constants import Array
from ..output.atomic import FilePath
from .curves import draw_curves, label_values, name_curves, stacked_panels, strongest
from .figure import check_kind, check_picture, saved
from .labels import PLAIN, label_axis, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..design.position_sweep import Sweep


def plot_sweep(sweep: Sweep, path: FilePath | None = None) -> Figure:
    """M and k with the most strongly coupled conductors, and the force or else the slope of M.

    With cores each L takes the place of what is missing, and so does the flux linkage.

    Args:
        sweep: from `Model.sweep`.
        path: a picture file to write, if any.

    >>> rings = [ci.Conductor(f"{r}", ci.Section.circle(r, 0, 0.001)) for r in (0.1, 0.05)]
    >>> figure = ci.plots.plot_sweep(ci.Model(rings).sweep("0.05", [0, 0.05, 0.1]))
    """
    from ..design.position_sweep import Sweep

    check_picture(path)
    check_kind(sweep, Sweep, "Model.sweep")
    axis = sweep.along[-1]
    x = np.degrees(sweep.shifts) if sweep.tilts else sweep.shifts
    panels = _panels(sweep)
    figure, stacked = stacked_panels(len(panels))
    stacked[0].set_title(f"{'Tilting' if sweep.tilts else 'Moving'} {shown(sweep.name)}", **PLAIN)
    named: list[tuple[str, ...]] = [()]
    for axes, (quantity, unit, names, values) in zip(stacked, panels, strict=True):
        if not names:
            draw_curves(axes, x, [values], [9])
        else:
            sizes = sweep.coupling if names is sweep.others else sweep.inductance
            assert sizes is not None
            kept = strongest(dict(zip(names, sizes.T, strict=True)))
            draw_curves(axes, x, [values[:, names.index(name)] for name in kept])
            if names not in named:
                name_curves(axes, kept, len(names))
                named.append(names)
        if unit:
            label_values(axes, quantity, unit)
        else:
            axes.set_ylabel(quantity)
    if sweep.tilts:
        stacked[-1].set_xlabel(f"Tilt about {axis} [°]")
    else:
        label_axis(stacked[-1].xaxis, f"Shift along {axis}", "m")
    return saved(figure, path)


def _panels(sweep: Sweep) -> list[tuple[str, str, tuple[str, ...], Array]]:
    """The quantity, unit, names of the curves and values of up to three. The force comes last."""
    axis, others = sweep.along[-1], sweep.others
    slope = ("∂M/∂θ", "H/rad") if sweep.tilts else (f"∂M/∂{axis}", "H/m")
    load = (f"Torque about {axis}", "N·m") if sweep.tilts else (f"Force along {axis}", "N")
    candidates = [
        ("Mutual inductance", "H", others, sweep.mutual),
        ("Coupling factor k", "", others, sweep.coupling),
        (*slope, others, sweep.gradient),
        ("Self inductance", "H", sweep.conductors, sweep.inductance),
        ("Flux linkage", "Wb", sweep.conductors, sweep.flux),
    ]
    panels = [
        (q, u, names, values) for q, u, names, values in candidates if names and values is not None
    ]
    return panels[:3] if sweep.force is None else [*panels[:2], (*load, (), sweep.force)]
