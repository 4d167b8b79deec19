"""The impedance, losses, forces and efficiency of an analysis over frequency."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import coaxind as ci
from coaxind.constants import Progress
from coaxind.parts.parts import can_saturate

from ..base import QT_TRANSLATE_NOOP, RESULT, STATUS, DocumentObject, Property
from ..notes import warn
from ..quantities import quantity_text
from ..settings import choices_of, read_settings
from .study import (
    ANALYSIS,
    SOLIDS,
    TABLE,
    Item,
    Outcome,
    Study,
    checked_points,
    member_name,
    members_of,
    solution_for,
)


# fmt: off
class SweepLoad(Item):
    """A resistance on a port, with the capacitors that tune it."""

    title = QT_TRANSLATE_NOOP("CoaxInd", "Load")
    icon = "load"
    properties = (
        Property("Link", "Port", "Load", QT_TRANSLATE_NOOP("App::Property",
            "The conductor or circuit that it is connected to"), among="port"),
        Property("Float", "Resistance", "Load", QT_TRANSLATE_NOOP("App::Property",
            "In ohms; 0 shorts the port"), 10.0, unit="Ohm",
            title=QT_TRANSLATE_NOOP("CoaxInd", "Resistance")),
        Property("Float", "SeriesCapacitance", "Load", QT_TRANSLATE_NOOP("App::Property",
            "In farads, in series with the resistance; 0 for none"), 0.0, unit="F",
            title=QT_TRANSLATE_NOOP("CoaxInd", "Series capacitor")),
        Property("Float", "ParallelCapacitance", "Load", QT_TRANSLATE_NOOP("App::Property",
            "In farads, across the port; 0 for none"), 0.0, unit="F",
            title=QT_TRANSLATE_NOOP("CoaxInd", "Parallel capacitor")),
    )

    @staticmethod
    def first_settings(analysis: DocumentObject) -> dict[str, Any]:
        ports = list(choices_of(analysis, "port"))
        return {"Port": ports[1]} if len(ports) > 1 else {}


def _result(name: str, unit: str, title: str, tip: str) -> Property:
    return Property("Float", name, "Results", tip, math.nan, RESULT, unit=unit, title=title)


_PROPERTIES = (
    Property("Link", "Port", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or circuit that is driven. Other ports are open, or have a load"),
        among="port", title=QT_TRANSLATE_NOOP("CoaxInd", "Port")),
    Property("ElectricCurrent", "Current", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "Its peak current, for the losses, forces and fields"), "1 A",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Peak current")),
    Property("Frequency", "Start", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first frequency"), "10 Hz", title=QT_TRANSLATE_NOOP("CoaxInd", "Start")),
    Property("Frequency", "Stop", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last frequency, at which the figures above the plot are given"), "10 kHz",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Stop")),
    Property("Integer", "Points", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "How many frequencies, spaced by equal ratios"), 31,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Points")),
    Property("LinkList", "Loads", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "Loads on other ports. Their power counts toward the efficiency"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Loads"), item=SweepLoad, since=2),
    Property("Integer", "Modes", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "How many of the slowest decay times to find, with the ports open"), 0,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Decay times to find")),
    Property("Float", "LastFrequency", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The frequency of the figures that follow, in hertz"), math.nan, RESULT, unit="Hz",
        title=QT_TRANSLATE_NOOP("CoaxInd", "At")),
    _result("Inductance", "H", QT_TRANSLATE_NOOP("CoaxInd", "L"),
        QT_TRANSLATE_NOOP("App::Property", "Of the driven port at the last frequency, in henries")),
    _result("Resistance", "Ohm", QT_TRANSLATE_NOOP("CoaxInd", "R"),
        QT_TRANSLATE_NOOP("App::Property", "Of the driven port at the last frequency, in ohms")),
    _result("Quality", "", QT_TRANSLATE_NOOP("CoaxInd", "Q"),
        QT_TRANSLATE_NOOP("App::Property", "ωL/R of the driven port at the last frequency")),
    _result("UsefulPower", "W", QT_TRANSLATE_NOOP("CoaxInd", "Useful power"),
        QT_TRANSLATE_NOOP("App::Property",
        "In watts: in the loads, or with none, in the bodies that are not driven")),
    _result("Efficiency", "%", QT_TRANSLATE_NOOP("CoaxInd", "Efficiency"),
        QT_TRANSLATE_NOOP("App::Property", "The useful power over the driven port's")),
    _result("Coupling", "", QT_TRANSLATE_NOOP("CoaxInd", "Coupling k"),
        QT_TRANSLATE_NOOP("App::Property",
        "With the second port: that of the first load, or else the first that is not driven")),
    _result("Leakage", "H", QT_TRANSLATE_NOOP("CoaxInd", "Leakage inductance"),
        QT_TRANSLATE_NOOP("App::Property", "L(1 − k²) on the driven port's side, in henries")),
    _result("TurnsRatio", "", QT_TRANSLATE_NOOP("CoaxInd", "Turns ratio"),
        QT_TRANSLATE_NOOP("App::Property", "M over the second port's L")),
    Property("FloatList", "DecayTimes", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The slowest decay times, in seconds"), None, RESULT),
    Property("StringList", "Decay", "Results", QT_TRANSLATE_NOOP("App::Property",
        "Each decay time, and the body that takes the most of its heat"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Decay times")),
)
# fmt: on


class FrequencySweep(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Frequency sweep")
    tip = QT_TRANSLATE_NOOP(
        "CoaxInd", "Drive a port with a sine: its impedance, and the losses, forces and efficiency"
    )
    icon = "frequency"
    properties = (ANALYSIS, *_PROPERTIES, *SOLIDS, *STATUS, *TABLE)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        from coaxind.response.assumptions import open_solid_note
        from coaxind.response.loops import checked_ports

        solution, given = solution_for(obj), read_settings(obj)
        model, probes, tolerance = solution.model, solution.statics.probes, obj.Analysis.Tolerance
        port, loads = member_name(obj, obj.Port, "Port"), _loads(obj, given.pop("Loads"))
        if min(given["Start"], given["Stop"]) <= 0:
            raise ci.CoaxindError(
                f'"{obj.Label}" needs a "Start" and a "Stop" above 0 Hz. Set both.'
            )
        if port in loads:
            raise ci.CoaxindError(
                f'"{obj.Label}" both drives "{port}" and loads it. Put the load on another port.'
            )
        hertz = np.geomspace(given["Start"], given["Stop"], checked_points(obj))
        ports = list(dict.fromkeys([port, *loads, *checked_ports(model, None)]))
        saturates = can_saturate(model)
        bias = list(solution.statics.currents) if saturates else None

        def compute() -> Outcome:
            idle = ports[1 + len(loads) :]
            if solids := [name for name in idle if name in model.names and model[name].solid]:
                warn(open_solid_note(solids, "tick its Closed box", "give it a large load"))
            share = 0.7 if given["Modes"] else 1.0
            options = {"tolerance": tolerance, "solid_tolerance": given["SolidTolerance"]}
            whole = model.frequency_response(
                hertz,
                ports,
                probes=probes,
                currents=bias,
                progress=lambda done: progress(share * done),
                **options,
            )
            response, drive = whole.with_loads(loads) if loads else whole, {port: given["Current"]}
            values: dict[str, Any] = _figures(response, drive) | {"DecayTimes": [], "Decay": []}
            if given["Modes"]:
                modes = model.decay_modes(
                    given["Modes"],
                    ports,
                    currents=bias,
                    progress=lambda done: progress(share + (1 - share) * done),
                    **options,
                )
                values |= {"DecayTimes": modes.times.tolist(), "Decay": _described(modes)}
            return Outcome(response, *response.table(drive, given["Forces"]), values)

        return self.last((model, probes, tolerance, port, given, loads, bias), compute)

    def plots(self, obj: DocumentObject, result: Any) -> dict[str, Callable[..., Any]]:
        from coaxind.plots import plot_current_density, plot_impedance, plot_response
        from coaxind.response.assumptions import has_eddies

        model, drive = result.model, {result.ports[0]: read_settings(obj)["Current"]}
        several = len(model.bodies) > 1
        quantities = {
            QT_TRANSLATE_NOOP("CoaxInd", "Losses"): "losses",
            QT_TRANSLATE_NOOP("CoaxInd", "Forces"): "forces" if several else "",
            QT_TRANSLATE_NOOP("CoaxInd", "Q"): "quality" if result.resistance.any() else "",
            QT_TRANSLATE_NOOP("CoaxInd", "Efficiency"): "efficiency" if _delivers(result) else "",
            QT_TRANSLATE_NOOP("CoaxInd", "Leakage"): (
                "leakage" if len(result.without_loads().ports) > 1 else ""
            ),
        }
        plots = {QT_TRANSLATE_NOOP("CoaxInd", "Impedance"): partial(plot_impedance, result)}
        for title, quantity in quantities.items():
            if quantity:
                plots[title] = partial(plot_response, result, quantity, currents=drive)
        if has_eddies(model):
            plots[QT_TRANSLATE_NOOP("CoaxInd", "Current density")] = partial(
                plot_current_density, result, result.frequencies[-1], currents=drive
            )
        return dict(plots)


def _loads(study: DocumentObject, entries: list[dict[str, Any]]) -> dict[str, ci.Load]:
    names = {member.Name: name for name, member in members_of(study.Analysis).items()}
    loads: dict[str, ci.Load] = {}
    for item, entry in zip(study.Loads, entries, strict=True):
        name = names.get(entry["Port"].Name) if entry["Port"] else None
        if name is None or name in loads:
            raise ci.CoaxindError(
                f'"{item.Label}" of "{study.Label}" needs a "Port" that has no other load. '
                "Choose one, or remove the load."
            )
        try:
            series = entry["SeriesCapacitance"] or None
            loads[name] = ci.Load(entry["Resistance"], series, entry["ParallelCapacitance"])
        except ci.CoaxindError as error:
            raise ci.CoaxindError(f'"{item.Label}" of "{study.Label}": {error}') from None
    return loads


def _delivers(response: ci.FrequencyResponse) -> bool:
    """Whether power can go anywhere but into the driven port's own metal."""
    from coaxind.response.loops import terminals

    closed = {each.name for each in terminals(response.model)} - set(response.ports)
    return bool(closed) or any(core.resistivity for core in response.model.cores)


def _figures(response: ci.FrequencyResponse, drive: dict[str, float]) -> dict[str, Any]:
    """The values of the result properties, at the last frequency."""
    ohms, quality = response.resistance[-1, 0, 0], response.quality[-1, 0]
    efficiency = response.efficiency()[-1] if _delivers(response) else math.nan
    figures = {
        "LastFrequency": response.frequencies[-1],
        "Inductance": response.inductance[-1, 0, 0],
        "Resistance": ohms,
        "Quality": quality if math.isfinite(quality) else math.nan,
        "UsefulPower": efficiency * ohms * drive[response.ports[0]] ** 2 / 2,
        "Efficiency": efficiency,
        "SolidError": response.solid_error,
        **dict.fromkeys(("Coupling", "Leakage", "TurnsRatio"), math.nan),
    }
    if len((whole := response.without_loads()).ports) > 1:
        pair = whole.transformer(*whole.ports[:2])
        figures |= {"Coupling": pair.coupling[-1], "Leakage": pair.leakage[-1]}
        figures["TurnsRatio"] = pair.turns_ratio[-1]
    return {name: float(value) for name, value in figures.items()}


def _described(modes: ci.DecayModes) -> list[str]:
    lines = []
    for index, time in enumerate(modes.times):
        shares = modes.heat_shares(index)
        most = max(shares, key=shares.__getitem__)
        lines.append(f"{quantity_text(time, 's', 4)}, in {most}" if shares[most] else "∞")
    return lines
