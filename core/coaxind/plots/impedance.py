"""The impedance at the ports, and all else that a response gives, over frequency."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import index_of
from ..constants import Array
from ..errors import CoaxindError
from ..output.atomic import FilePath
from .curves import draw_curves, label_values, name_curves, stacked_panels, strongest
from .figure import check_kind, check_picture, saved
from .labels import label_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..circuit import FrequencyResponse

QUANTITIES = ("losses", "forces", "quality", "efficiency", "leakage")


def plot_impedance(response: FrequencyResponse, path: FilePath | None = None) -> Figure:
    """|Z|, R and L of each port, with the other ports open.

    >>> wire = ci.Conductor("Wire", ci.Section.circle(0.1, 0, 0.002), 1, 1.7e-8, solid=True)
    >>> response = ci.Model([wire]).frequency_response([1e2, 1e3, 1e4])
    >>> figure = plot_impedance(response, "impedance.png")
    """
    from ..circuit import FrequencyResponse

    check_picture(path)
    check_kind(response, FrequencyResponse, "Model.frequency_response")
    own = np.einsum("fpp->pf", response.impedance)
    names = strongest(dict(zip(response.ports, own, strict=True)))
    rows = [response.ports.index(name) for name in names]
    frequencies = response.frequencies
    figure, panels = stacked_panels(3)
    for axes, matrices, quantity, unit in (
        (panels[0], np.abs(response.impedance), "Impedance |Z|", "Ω"),
        (panels[1], response.resistance, "Resistance", "Ω"),
        (panels[2], response.inductance, "Inductance", "H"),
    ):
        values = np.einsum("fpp->pf", matrices)[rows]
        draw_curves(axes, frequencies, list(values))
        if _spans_decades(values):
            axes.set(yscale="log", ylabel=f"{quantity} [{unit}]")
        else:
            label_values(axes, quantity, unit)
    name_curves(panels[0], names, len(response.ports))
    _label_frequency(panels[2], frequencies)
    return saved(figure, path)


def plot_response(
    response: FrequencyResponse,
    quantity: str,
    path: FilePath | None = None,
    *,
    currents: Any = None,
) -> Figure:
    """One more quantity over frequency.

    Args:
        quantity: "losses" or "forces" of each body, "quality" of each port, "efficiency", or
            "leakage" for the coupling, leakage inductance and turns ratio of the first two ports.
        currents: the ports' peak amperes; by default 1 A in the first.

    >>> wire = ci.Conductor("Wire", ci.Section.circle(0.1, 0, 0.002), 1, 1.7e-8, solid=True)
    >>> response = ci.Model([wire]).frequency_response([1e2, 1e3, 1e4])
    >>> figure = plot_response(response, "quality")
    """
    from ..circuit import FrequencyResponse

    check_picture(path)
    check_kind(response, FrequencyResponse, "Model.frequency_response")
    index_of(quantity, QUANTITIES)
    rows = _panels(response, quantity, currents)
    figure, panels = stacked_panels(len(rows))
    if len(rows) == 1:
        figure.set_figheight(4.2)
    for axes, (label, unit, curves) in zip(panels, rows, strict=True):
        names = strongest({name: np.nan_to_num(curve) for name, curve in curves.items()})
        values = np.array([curves[name] for name in names])
        draw_curves(axes, response.frequencies, list(values))
        if quantity in ("losses", "quality") and _spans_decades(values[values != 0]):
            axes.set(yscale="log", ylabel=f"{label} [{unit}]" if unit else label)
        elif unit in ("", "%"):
            axes.set_ylabel(f"{label} [%]" if unit else label)
            axes.ticklabel_format(axis="y", useOffset=False)
            low, high = axes.get_ylim()
            margin = max(0.0, 1e-3 * abs(high) - (high - low))
            axes.set_ylim(low - margin, high + margin)
        else:
            label_values(axes, label, unit)
        if any(names):
            name_curves(axes, names, len(curves))
    _label_frequency(panels[-1], response.frequencies)
    return saved(figure, path)


def _panels(
    response: FrequencyResponse, quantity: str, currents: Any
) -> list[tuple[str, str, dict[str, Array]]]:
    """The label, the unit and the named curves of each panel."""
    if quantity == "losses":
        loads = {f"Load on {port}": row for port, row in response.delivered(currents).items()}
        return [("Mean loss", "W", _not_idle(response.losses(currents) | loads))]
    if quantity == "forces":
        return [("Mean axial force", "N", _not_idle(response.axial_forces(currents)))]
    if quantity == "quality":
        finite = np.where(np.isfinite(response.quality), response.quality, np.nan)
        return [("Quality factor Q", "", dict(zip(response.ports, finite.T, strict=True)))]
    if quantity == "efficiency":
        return [("Efficiency", "%", {"": 100 * response.efficiency(currents)})]
    every = response.without_loads()
    if len(every.ports) < 2:
        raise CoaxindError("A leakage inductance needs two ports, and this response has one.")
    pair = every.transformer(*every.ports[:2])
    return [
        ("Coupling k", "", {"": pair.coupling}),
        ("Leakage", "H", {"": pair.leakage}),
        ("Turns ratio", "", {"": pair.turns_ratio}),
    ]


def _not_idle(curves: dict[str, Array]) -> dict[str, Array]:
    return {name: curve for name, curve in curves.items() if curve.any()} or curves


def _label_frequency(axes: Axes, frequencies: Array) -> None:
    above_zero = frequencies[frequencies > 0]
    if not _spans_decades(above_zero):
        label_axis(axes.xaxis, "Frequency", "Hz")
        return
    if len(above_zero) == len(frequencies):
        axes.set_xscale("log")
    else:  # direct current keeps its place at the left
        axes.set_xscale("symlog", linthresh=above_zero.min(), linscale=0.5)
    axes.set_xlabel("Frequency [Hz]")


def _spans_decades(values: Array) -> bool:
    return bool(values.size and 0 < 30 * values.min() < values.max())
