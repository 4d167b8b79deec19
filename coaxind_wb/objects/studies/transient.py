"""Drives and loads on the ports of an analysis, with bodies that move and warm, over time."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

import coaxind as ci
from coaxind.constants import Progress

from ..base import QT_TRANSLATE_NOOP, RESULT, STATUS, DocumentObject, Property
from ..quantities import quantity
from ..settings import read_settings
from .study import ANALYSIS, SOLIDS, TABLE, Outcome, Study, checked_points, solution_for
from .transient_items import DRIVE, NO_DRIVE, PULSES, Drive, Heating, Motion, PortLoad

# fmt: off
_PROPERTIES = (
    Property("Time", "Duration", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "How long to follow it"), "0.01 s", title=QT_TRANSLATE_NOOP("CoaxInd", "Duration")),
    Property("LinkList", "Drives", "Circuit", QT_TRANSLATE_NOOP("App::Property",
        "Further drives. Those on one port are in parallel"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Further drives"), item=Drive, since=2),
    Property("LinkList", "Loads", "Circuit", QT_TRANSLATE_NOOP("App::Property",
        "Loads, each across a port"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Loads"), item=PortLoad, since=2),
    Property("LinkList", "Moving", "Bodies", QT_TRANSLATE_NOOP("App::Property",
        "Bodies that are free to move along the axis"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Moving bodies"), item=Motion, since=2),
    Property("LinkList", "Warming", "Bodies", QT_TRANSLATE_NOOP("App::Property",
        "Bodies that warm up"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Warming bodies"), item=Heating, since=2),
    Property("Integer", "Points", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "How many times are in the table. They do not affect its accuracy"), 1001,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Points")),
    Property("ElectricCurrent", "PeakCurrent", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The first port's largest current at the times of the table"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Peak current")),
    Property("Mass", "MovingMass", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The mass of the first set of moving bodies"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Moving mass")),
    Property("Distance", "FinalPosition", "Results", QT_TRANSLATE_NOOP("App::Property",
        "How far it has moved along the axis by the end"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Final position")),
    Property("Velocity", "FinalVelocity", "Results", QT_TRANSLATE_NOOP("App::Property",
        "Its velocity at the end"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Final velocity")),
    Property("Force", "PeakForce", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The largest magnetic force on it at the times of the table"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Peak force")),
    Property("Time", "ImpactTime", "Results", QT_TRANSLATE_NOOP("App::Property",
        "When a body first strikes a stop"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "First impact")),
    Property("Float", "Efficiency", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The work of the magnetic forces, as a part of the energy stored and supplied"), None,
        RESULT, unit="%", title=QT_TRANSLATE_NOOP("CoaxInd", "Efficiency")),
    Property("Float", "PeakRise", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The rise in kelvin of the hottest point of any warming body"), None, RESULT, unit="K",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Largest temperature rise")),
    Property("Precision", "Imbalance", "Results", QT_TRANSLATE_NOOP("App::Property",
        "By what part the energy balance fails to close"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Energy imbalance")),
)
# fmt: on


class Transient(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Transient")
    tip = QT_TRANSLATE_NOOP(
        "CoaxInd", "Discharge a bank or apply a waveform, and follow the currents, motion and heat"
    )
    icon = "transient"
    properties = (ANALYSIS, *DRIVE, *_PROPERTIES, *SOLIDS, *STATUS, *TABLE)

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        return Drive.unused(settings)

    def format_needed(self, obj: DocumentObject) -> int:
        newer = obj.Drive == NO_DRIVE or obj.Waveform == PULSES
        return max(super().format_needed(obj), 2 if newer else 1)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        from .transient_circuit import Wiring

        solution, given = solution_for(obj), read_settings(obj)
        probes, tolerance = solution.statics.probes, obj.Analysis.Tolerance
        wiring = Wiring(obj, solution.model, given)

        def compute() -> Outcome:
            result = wiring.circuit.transient(
                given["Duration"],
                checked_points(obj),
                probes=probes,
                tolerance=tolerance,
                solid_tolerance=given["SolidTolerance"],
                progress=progress,
            )
            return Outcome(result, *result.table(given["Forces"]), _values(result, wiring.masses))

        return self.last((vars(wiring.circuit), probes, tolerance, given), compute)

    def plots(self, obj: DocumentObject, result: Any) -> dict[str, Callable[..., Any]]:
        from coaxind.plots import plot_motion, plot_warming, plot_waveforms

        offered = (
            (self.title, plot_waveforms, True),
            (QT_TRANSLATE_NOOP("CoaxInd", "Motion"), plot_motion, result.force),
            (QT_TRANSLATE_NOOP("CoaxInd", "Temperature"), plot_warming, result.temperature),
        )
        return {title: partial(plot, result) for title, plot, applies in offered if applies}


def _values(result: ci.Transient, masses: list[float]) -> dict[str, Any]:
    """What does not apply is NaN, which is not shown."""
    nothing, mover = np.full(1, math.nan), next(iter(result.force), "")
    amperes = result.current[result.ports[0]] if result.ports else nothing
    rises = [float(rise[-1]) for rise in result.peak_temperature.values()]
    return {
        "SolidError": result.solid_error,
        "PeakCurrent": quantity(max(amperes, key=abs), "A"),
        "MovingMass": quantity(next(iter(masses), math.nan), "kg"),
        "FinalPosition": quantity(result.position.get(mover, nothing)[-1], "m"),
        "FinalVelocity": quantity(result.velocity.get(mover, nothing)[-1], "m/s"),
        "PeakForce": quantity(max(result.force.get(mover, nothing), key=abs), "N"),
        "ImpactTime": quantity(result.impacts[0][0] if result.impacts else math.nan, "s"),
        "Efficiency": result.efficiency if mover else math.nan,
        "PeakRise": max(rises, default=math.nan),
        "Imbalance": result.energy.imbalance,
    }
