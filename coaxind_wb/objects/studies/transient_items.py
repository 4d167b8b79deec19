"""What a transient holds several of: drives, loads, bodies that move and bodies that warm."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..base import QT_TRANSLATE_NOOP, Property
from .study import Item

BANK = QT_TRANSLATE_NOOP("CoaxInd", "Bank")
LADDER = QT_TRANSLATE_NOOP("CoaxInd", "Ladder")
VOLTAGE = QT_TRANSLATE_NOOP("CoaxInd", "Voltage source")
CURRENT = QT_TRANSLATE_NOOP("CoaxInd", "Current source")
NO_DRIVE = QT_TRANSLATE_NOOP("CoaxInd", "None")
STEP = QT_TRANSLATE_NOOP("CoaxInd", "Step")
SINE = QT_TRANSLATE_NOOP("CoaxInd", "Sine")
POINTS = QT_TRANSLATE_NOOP("CoaxInd", "Table")
PULSES = QT_TRANSLATE_NOOP("CoaxInd", "Pulses")

# fmt: off
DRIVE = (
    Property("Link", "Port", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or circuit that is driven. Windings with no drive or load are open unless "
        "marked closed"), among="port", title=QT_TRANSLATE_NOOP("CoaxInd", "Port")),
    Property("Enumeration", "Drive", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "A charged capacitor, a charged pulse-forming line, or a source"),
        [BANK, LADDER, VOLTAGE, CURRENT, NO_DRIVE], title=QT_TRANSLATE_NOOP("CoaxInd", "Drive")),
    Property("Enumeration", "Waveform", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "What the source puts out"), [STEP, SINE, POINTS, PULSES],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Waveform")),
    Property("ElectricPotential", "Voltage", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The charging voltage, or the source's peak"), "1 kV",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Voltage")),
    Property("ElectricCurrent", "Current", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The source's peak"), "1 A", title=QT_TRANSLATE_NOOP("CoaxInd", "Current")),
    Property("Frequency", "Frequency", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The frequency of the sine, or of the pulses"), "1 kHz",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Frequency")),
    Property("Angle", "Phase", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The phase at which the sine starts"), title=QT_TRANSLATE_NOOP("CoaxInd", "Phase"),
        since=2),
    Property("Time", "Width", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "How long each pulse lasts"), "0.0005 s", title=QT_TRANSLATE_NOOP("CoaxInd", "Pulse width"),
        since=2),
    Property("FloatList", "Times", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The waveform's times in seconds")),
    Property("FloatList", "Values", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The waveform's volts or amperes at those times")),
    Property("Integer", "Sections", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "How many sections the ladder has"), 4, title=QT_TRANSLATE_NOOP("CoaxInd", "Sections")),
    # FreeCAD saves its own type of capacitance in steps of 100 pF.
    Property("Precision", "Capacitance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "Farads in the bank, or in each section of the ladder"), 1e-3, unit="F",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Capacitance")),
    Property("ElectricalInductance", "SectionInductance", "Drive", QT_TRANSLATE_NOOP(
        "App::Property", "The inductance of each section of the ladder"), "100 uH",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Section inductance")),
    Property("ElectricalResistance", "Resistance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "In series with the port: the switch, the leads and any load"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Resistance")),
    Property("ElectricalInductance", "Inductance", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "In series with the port: the switch and the leads"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Inductance")),
    Property("Bool", "Crowbar", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "A diode across the port, which keeps its voltage from reversing"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Crowbar")),
    Property("Bool", "Thyristor", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The switch lets the current flow only forward, and ends the pulse at its first zero"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Thyristor"), since=2),
    Property("Time", "Delay", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "When the switch closes, or the waveform starts"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Delay"), since=2),
    Property("Link", "Trigger", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "A moving body that closes the switch when it reaches a position"), among="body?",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Fired by"), since=2),
    Property("Distance", "TriggerPosition", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "How far along the axis that body has then moved from its start"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Fired after"), since=2),
)

_LOAD = (
    Property("Link", "Port", "Load", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or circuit that the load is across"), among="port",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Port")),
    Property("ElectricalResistance", "Resistance", "Load", QT_TRANSLATE_NOOP("App::Property",
        "The load's resistance; 0 shorts the port"), "10 Ohm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Resistance")),
    Property("ElectricalInductance", "Inductance", "Load", QT_TRANSLATE_NOOP("App::Property",
        "In series with the resistance"), title=QT_TRANSLATE_NOOP("CoaxInd", "Inductance")),
    Property("Precision", "SeriesCapacitance", "Load", QT_TRANSLATE_NOOP("App::Property",
        "Farads in series with the resistance; 0 for no capacitor"), unit="F",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Series capacitance")),
    Property("Precision", "ParallelCapacitance", "Load", QT_TRANSLATE_NOOP("App::Property",
        "Farads across the load"), unit="F",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Parallel capacitance")),
    Property("Bool", "Rectifier", "Load", QT_TRANSLATE_NOOP("App::Property",
        "Feed the load, with its capacitors, through a bridge of ideal diodes"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Rectifier")),
)

_MOTION = (
    Property("LinkList", "Bodies", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "The bodies that move along the axis, fixed together"), among="body",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Bodies")),
    Property("Bool", "OwnMass", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "Count the bodies' mass, from their volume and material"), True,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Mass from the material")),
    Property("Mass", "Mass", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "Any further mass that moves with them; or all of it, if their own is not counted"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Added mass")),
    Property("Acceleration", "Gravity", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "Pulls against the direction of the axis: 9.81 m/s² if that points up"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Gravity")),
    Property("Precision", "Spring", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "The stiffness in N/m of a spring that pulls back toward the start"), unit="N/m",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Spring")),
    Property("Force", "Preload", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "A constant force along the axis, such as the spring's at the start"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Preload")),
    Property("Precision", "Damping", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "A force against the velocity, in N·s/m"), unit="N·s/m",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Damping")),
    Property("Velocity", "Velocity", "Motion", QT_TRANSLATE_NOOP("App::Property",
        "Along the axis, at the start"), title=QT_TRANSLATE_NOOP("CoaxInd", "Starting velocity")),
    Property("Bool", "LowerStop", "Stops", QT_TRANSLATE_NOOP("App::Property",
        "It comes to rest at a stop behind it"), title=QT_TRANSLATE_NOOP("CoaxInd", "Lower stop")),
    Property("Distance", "Lowest", "Stops", QT_TRANSLATE_NOOP("App::Property",
        "Where that is, from the start: 0 or less"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Lowest position")),
    Property("Bool", "UpperStop", "Stops", QT_TRANSLATE_NOOP("App::Property",
        "It comes to rest at a stop ahead of it"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Upper stop")),
    Property("Distance", "Highest", "Stops", QT_TRANSLATE_NOOP("App::Property",
        "Where that is, from the start: 0 or more"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Highest position")),
)

_HEATING = (
    Property("LinkList", "Bodies", "Heating", QT_TRANSLATE_NOOP("App::Property",
        "The bodies that keep their heat, and whose resistance follows it"), among="body",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Bodies")),
    Property("Bool", "FromMaterial", "Heating", QT_TRANSLATE_NOOP("App::Property",
        "Take the constants from each body's material"), True,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Constants from the material")),
    Property("Precision", "HeatCapacity", "Heating", QT_TRANSLATE_NOOP("App::Property",
        "In J/(m³·K): the density times the specific heat"), 3.45e6, unit="J/(m³·K)",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Heat capacity")),
    Property("Float", "Coefficient", "Heating", QT_TRANSLATE_NOOP("App::Property",
        "The part by which the resistivity grows for each kelvin"), 3.9e-3, unit="1/K",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Temperature coefficient")),
    Property("Precision", "Limit", "Heating", QT_TRANSLATE_NOOP("App::Property",
        "The rise in kelvin up to which those constants hold"), 300.0, unit="K",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Valid up to a rise of")),
)
# fmt: on

_SWITCHED = {"Port", "Voltage", "Resistance", "Inductance", "Delay", "Trigger", "TriggerPosition"}
_SHAPED = {"Port", "Waveform", "Delay", "Frequency", "Phase", "Width", "Times", "Values"}
_USED_BY = {
    BANK: _SWITCHED | {"Capacitance", "Crowbar", "Thyristor"},
    LADDER: _SWITCHED | {"Capacitance", "Sections", "SectionInductance", "Thyristor"},
    VOLTAGE: _SHAPED | {"Voltage", "Resistance", "Inductance"},
    CURRENT: _SHAPED | {"Current"},
    NO_DRIVE: set(),
}
_UNUSED_BY = {
    STEP: {"Frequency", "Phase", "Width", "Times", "Values"},
    SINE: {"Width", "Times", "Values"},
    POINTS: {"Frequency", "Phase", "Width", "Voltage", "Current"},
    PULSES: {"Phase", "Times", "Values"},
}


class Drive(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Drive")
    icon = "drive"
    properties = DRIVE

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        used = _USED_BY[settings["Drive"]]
        if "Waveform" in used:
            used = used - _UNUSED_BY[settings["Waveform"]]
        if "Trigger" in used:
            used = used - {"Delay" if settings.get("Trigger") else "TriggerPosition"}
        return set().union(*_USED_BY.values()) - used


class PortLoad(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Load")
    icon = "load"
    properties = _LOAD


class Motion(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Motion")
    icon = "motion"
    properties = _MOTION

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        stops = {"Lowest": "LowerStop", "Highest": "UpperStop"}
        return {place for place, there in stops.items() if not settings[there]}


class Heating(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Heating")
    icon = "heat"
    properties = _HEATING

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        return {"HeatCapacity", "Coefficient", "Limit"} if settings["FromMaterial"] else set()
