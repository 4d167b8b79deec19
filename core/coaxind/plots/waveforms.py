"""Currents, voltages and the field at probes over a transient."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..constants import Array
from ..output.atomic import FilePath
from .curves import draw_curves, label_values, name_curves, stacked_panels, strongest
from .figure import check_kind, check_picture, saved
from .labels import checked_names, label_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..circuit import Transient

Panel = tuple[str, str, dict[str, Array]]
"""A quantity, its unit, and its curves by name."""


def plot_waveforms(
    transient: Transient, path: FilePath | None = None, *, names: Sequence[str] | None = None
) -> Figure:
    """The ports' currents and voltages, the currents induced in other bodies, and B at probes.

    names: the conductors and circuit elements to show instead.

    >>> coil = ci.Conductor("Coil", ci.Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=0.5)
    >>> circuit = ci.Circuit(ci.Model([coil]))
    >>> circuit.connect("Coil", 1, 0)
    >>> circuit.bank("Bank", 1, 0, capacitance=1e-3, voltage=100)
    >>> figure = ci.plots.plot_waveforms(circuit.transient(0.01))
    """
    from ..circuit import Transient

    check_picture(path)
    check_kind(transient, Transient, "Circuit.transient")
    chosen = (
        leading_names(transient) if names is None else checked_names(names, [*transient.current])
    )
    grouped = {m for group in transient.model.groups if not group.closed for m in group.members}
    others = [n for n in transient.model.names if n not in grouped and n not in chosen]
    induced = {n: transient.current[n] for n in others if transient.current[n].any()}
    wanted = [
        ("Current", "A", {name: transient.current[name] for name in chosen}),
        ("Voltage", "V", {n: transient.voltage[n] for n in chosen if n in transient.voltage}),
        ("Induced current", "A", induced if names is None else {}),
        ("Field", "T", _probe_curves(transient)),
    ]
    return plot_panels(transient.time, wanted, path)


def plot_panels(time: Array, wanted: Sequence[Panel], path: FilePath | None) -> Figure:
    """Stacked over one axis of time. Panels with no curves are left out."""
    filled = [panel for panel in wanted if panel[2]]
    figure, panels = stacked_panels(len(filled))
    for axes, (quantity, unit, curves) in zip(panels, filled, strict=True):
        draw_waveforms(axes, time, curves, quantity, unit)
    label_axis(panels[-1].xaxis, "Time", "s")
    return saved(figure, path)


def leading_names(transient: Transient) -> list[str]:
    """The ports, or every conductor if none is connected."""
    return list(transient.ports) or transient.model.names


def draw_waveforms(
    axes: Axes, time: Array, curves: dict[str, Array], quantity: str, unit: str
) -> None:
    names = strongest(curves)
    draw_curves(axes, time, [curves[name] for name in names])
    name_curves(axes, names, len(curves))
    label_values(axes, quantity, unit)


def _probe_curves(transient: Transient) -> dict[str, Array]:
    curves = {}
    for index, (r, z) in enumerate(transient.probes):
        place = f"({r:.4g}, {z:.4g}) m"
        curves[f"{index + 1}: Bz at {place}"] = transient.probe_field.bz[:, index]
        if r:
            curves[f"{index + 1}: Br at {place}"] = transient.probe_field.br[:, index]
    return curves
