"""How the bodies of a transient move and warm up."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import CoaxindError
from ..output.atomic import FilePath
from .figure import check_kind, check_picture
from .waveforms import Panel, plot_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..circuit import Transient


def plot_motion(transient: Transient, path: FilePath | None = None) -> Figure:
    """The position, velocity and magnetic force of all that moves, over time.

    Raises:
        CoaxindError: nothing is free to move in the transient.

    >>> ring = ci.Conductor("Ring", ci.Section.circle(0.05, 0, 0.002), resistance=1e-3)
    >>> circuit = ci.Circuit(ci.Model([ring]))
    >>> circuit.free("Ring", mass=0.1, gravity=9.81, stops=(-0.2, None))
    >>> figure = ci.plots.plot_motion(circuit.transient(0.3))
    """
    _check(transient, path)
    if not transient.force:
        raise CoaxindError("Nothing moves in this transient. Let a body move with Circuit.free.")
    panels: list[Panel] = [
        (quantity, unit, {name: curves[name] for name in transient.force})
        for quantity, unit, curves in (
            ("Position", "m", transient.position),
            ("Velocity", "m/s", transient.velocity),
            ("Force", "N", transient.force),
        )
    ]
    return plot_panels(transient.time, panels, path)


def plot_warming(transient: Transient, path: FilePath | None = None) -> Figure:
    """The mean rise in temperature of each warming body, and that of each solid's hottest point.

    Raises:
        CoaxindError: nothing warms in the transient.

    >>> ring = ci.Conductor("Ring", ci.Section.circle(0.05, 0, 0.002), resistivity=1.7e-8)
    >>> circuit = ci.Circuit(ci.Model([ring]))
    >>> circuit.connect("Ring", 1, 0)
    >>> circuit.current_source("I", 1, 0, 500)
    >>> circuit.warm("Ring", 3.45e6, 0.0039)
    >>> figure = ci.plots.plot_warming(circuit.transient(1))
    """
    _check(transient, path)
    if not transient.temperature:
        raise CoaxindError("Nothing warms in this transient. Let a body warm with Circuit.warm.")
    curves = {}
    for name, rise in transient.temperature.items():
        curves[name] = rise
        if len(transient.temperature_map(name)) > 1:
            curves[f"{name}, hottest point"] = transient.peak_temperature[name]
    return plot_panels(transient.time, [("Temperature rise", "K", curves)], path)


def _check(transient: Transient, path: FilePath | None) -> None:
    from ..circuit import Transient

    check_picture(path)
    check_kind(transient, Transient, "Circuit.transient")
