"""A bank, a ladder or a waveform on one port of an analysis, followed over time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import coaxind as ci
from coaxind.circuit import Sine, Step, Table
from coaxind.circuit.waveforms import Waveform
from coaxind.constants import Progress
from coaxind.plots import plot_waveforms
from coaxind.response.loops import numbered

from ..base import QT_TRANSLATE_NOOP, RESULT, STATUS, DocumentObject, Property
from ..quantities import quantity
from ..settings import read_settings
from .study import (
    ANALYSIS,
    SOLIDS,
    TABLE,
    Outcome,
    Study,
    checked_points,
    member_name,
    solution_for,
)

BANK = QT_TRANSLATE_NOOP("CoaxInd", "Bank")
LADDER = QT_TRANSLATE_NOOP("CoaxInd", "Ladder")
VOLTAGE = QT_TRANSLATE_NOOP("CoaxInd", "Voltage source")
CURRENT = QT_TRANSLATE_NOOP("CoaxInd", "Current source")
STEP = QT_TRANSLATE_NOOP("CoaxInd", "Step")
SINE = QT_TRANSLATE_NOOP("CoaxInd", "Sine")
POINTS = QT_TRANSLATE_NOOP("CoaxInd", "Table")

# fmt: off
_PROPERTIES = (
    Property("Link", "Port", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or circuit that is driven. Other windings are open unless marked closed")),
    Property("Enumeration", "Drive", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "A charged capacitor, a charged pulse-forming line, or a source. It starts at time 0"),
        [BANK, LADDER, VOLTAGE, CURRENT]),
    Property("Enumeration", "Waveform", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "What the source puts out"), [STEP, SINE, POINTS]),
    Property("ElectricPotential", "Voltage", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The charging voltage, or the source's peak"), "1 kV"),
    Property("ElectricCurrent", "Current", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The source's peak"), "1 A"),
    Property("Frequency", "Frequency", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The frequency of the sine"), "1 kHz"),
    Property("FloatList", "Times", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The waveform's times in seconds")),
    Property("FloatList", "Values", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The waveform's volts or amperes at those times")),
    Property("Integer", "Sections", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "How many sections the ladder has"), 4),
    # FreeCAD saves its own type of capacitance in steps of 100 pF.
    Property("Precision", "Capacitance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "Farads in the bank, or in each section of the ladder"), 1e-3, unit="F"),
    Property("ElectricalInductance", "SectionInductance", "Drive", QT_TRANSLATE_NOOP(
        "App::Property", "The inductance of each section of the ladder"), "100 uH"),
    Property("ElectricalResistance", "Resistance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "In series with the port: the switch, the leads and any load")),
    Property("ElectricalInductance", "Inductance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "In series with the port: the switch and the leads")),
    Property("Bool", "Crowbar", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "A diode across the port, which keeps its voltage from reversing")),
    Property("Time", "Duration", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "How long to follow it"), "0.01 s"),
    Property("Integer", "Points", "Solution", QT_TRANSLATE_NOOP("App::Property",
        "How many times are in the table. The solution between them is exact"), 1001),
    Property("ElectricCurrent", "PeakCurrent", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The port's largest current at the times of the table"), None, RESULT),
    Property("Precision", "Imbalance", "Results", QT_TRANSLATE_NOOP("App::Property",
        "By what part the energy balance fails to close"), None, RESULT),
)
# fmt: on

_USED_BY = {
    BANK: {"Voltage", "Capacitance", "Resistance", "Inductance", "Crowbar"},
    LADDER: {"Voltage", "Capacitance", "Resistance", "Inductance", "Sections", "SectionInductance"},
    VOLTAGE: {"Waveform", "Voltage", "Resistance", "Inductance", "Frequency", "Times", "Values"},
    CURRENT: {"Waveform", "Current", "Frequency", "Times", "Values"},
}
_UNUSED_BY = {
    STEP: {"Frequency", "Times", "Values"},
    SINE: {"Times", "Values"},
    POINTS: {"Frequency", "Voltage", "Current"},
}


class Transient(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Transient")
    icon = "transient"
    properties = (ANALYSIS, *_PROPERTIES, *SOLIDS, *STATUS, *TABLE)
    plot = staticmethod(plot_waveforms)

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        used = _USED_BY[settings["Drive"]]
        if "Waveform" in used:
            used = used - _UNUSED_BY[settings["Waveform"]]
        return set().union(*_USED_BY.values()) - used

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        solution, given = solution_for(obj), read_settings(obj)
        model, probes, tolerance = solution.model, solution.statics.probes, obj.Analysis.Tolerance
        port = member_name(obj, "Port")

        def compute() -> Outcome:
            result = _circuit(model, port, given).transient(
                given["Duration"],
                checked_points(obj),
                probes=probes,
                tolerance=tolerance,
                solid_tolerance=given["SolidTolerance"],
                progress=progress,
            )
            values = {
                "SolidError": result.solid_error,
                "PeakCurrent": quantity(max(result.current[port], key=abs), "A"),
                "Imbalance": result.energy.imbalance,
            }
            return Outcome(result, *result.table(given["Forces"]), values)

        return self.last((model, probes, tolerance, port, given), compute)


def _circuit(model: ci.Model, port: str, given: Mapping[str, Any]) -> ci.Circuit:
    drive, taken = given["Drive"], {*model.names, *(group.name for group in model.groups)}
    name, leads = numbered([drive, "Leads"], taken)
    volts, farads = given["Voltage"], given["Capacitance"]
    ohms, henries = given["Resistance"], given["Inductance"]
    circuit = ci.Circuit(model)
    circuit.connect(port, "port", 0)
    if drive == BANK:
        circuit.bank(name, "port", 0, farads, volts, 0, ohms, henries, given["Crowbar"])
    elif drive == CURRENT:
        circuit.current_source(name, "port", 0, _waveform(given, given["Current"]))
    else:
        node = "drive" if henries else "port"
        if henries:
            circuit.inductor(leads, node, "port", henries)
        if drive == LADDER:
            sections = given["Sections"], given["SectionInductance"], farads
            circuit.ladder(name, node, 0, *sections, volts, resistance=ohms)
        else:
            circuit.voltage_source(name, node, 0, _waveform(given, volts), ohms)
    return circuit


def _waveform(given: Mapping[str, Any], peak: float) -> Waveform:
    if given["Waveform"] != POINTS:
        return Sine(peak, given["Frequency"]) if given["Waveform"] == SINE else Step(peak)
    if not given["Times"]:
        raise ci.CoaxindError('The waveform has no points. Load a file, or fill in "Times".')
    return Table(given["Times"], given["Values"])
