"""M, k and the force as one conductor moves along the axis."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..output.atomic import FilePath
from .curves import draw_curves, label_values, name_curves, stacked_panels, strongest
from .figure import check_kind, check_picture, saved
from .labels import PLAIN, label_axis, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..design.position_sweep import Sweep


def plot_sweep(sweep: Sweep, path: FilePath | None = None) -> Figure:
    """M and k with the most strongly coupled conductors, and the force; without currents, ∂M/∂z."""
    from ..design.position_sweep import Sweep

    check_picture(path)
    check_kind(sweep, Sweep, "coaxind.sweep.sweep")
    names = strongest(dict(zip(sweep.others, sweep.coupling.T, strict=True)))
    columns = [sweep.others.index(name) for name in names]
    figure, (mutual, coupling, force) = stacked_panels(3)
    mutual.set_title(f"Moving {shown(sweep.name)}", **PLAIN)
    draw_curves(mutual, sweep.shifts, list(sweep.mutual.T[columns]))
    name_curves(mutual, names, len(sweep.others))
    label_values(mutual, "Mutual inductance", "H")
    draw_curves(coupling, sweep.shifts, list(sweep.coupling.T[columns]))
    coupling.set_ylabel("Coupling factor k")
    if sweep.force is None:
        draw_curves(force, sweep.shifts, list(sweep.gradient.T[columns]))
        label_values(force, "∂M/∂z", "H/m")
    else:
        draw_curves(force, sweep.shifts, [sweep.force], [9])
        label_values(force, "Force along z", "N")
    label_axis(force.xaxis, "Shift along z", "m")
    return saved(figure, path)
