"""From a transient's settings to the core's circuit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import coaxind as ci
from coaxind.checks import positive
from coaxind.circuit.waveforms import Waveform
from coaxind.response.loops import numbered

from ..base import DocumentObject
from ..materials import mass, thermal
from ..quantities import si
from .study import member_name
from .transient_items import BANK, CURRENT, LADDER, NO_DRIVE, POINTS, PULSES, SINE

Settings = Mapping[str, Any]


class Wiring:
    """circuit: as the settings of `study` describe it. masses [kg]: of each set that moves."""

    def __init__(self, study: DocumentObject, model: ci.Model, given: Settings) -> None:
        self.circuit, self.masses = ci.Circuit(model), list[float]()
        self._study = study
        self._taken = {each.name for each in (*model.bodies, *model.groups)}
        self._nodes: dict[str, str] = {}
        drives = [each for each in (given, *given["Drives"]) if each["Drive"] != NO_DRIVE]
        if not drives and not given["Moving"]:
            raise ci.CoaxindError(
                f'Nothing drives or moves in "{study.Label}". Choose a "Drive", or add a motion.'
            )
        for add, items in (
            (self._add_drive, drives),
            (self._add_load, given["Loads"]),
            (self._add_motion, given["Moving"]),
            (self._add_heating, given["Warming"]),
        ):
            for item in items:
                add(item)

    def _add_drive(self, given: Settings) -> None:
        circuit, drive, node = self.circuit, given["Drive"], self._node(given["Port"])
        name, volts, farads = self._new(drive), given["Voltage"], given["Capacitance"]
        ohms, henries, close = given["Resistance"], given["Inductance"], given["Delay"]
        if drive in (BANK, LADDER) and given["Trigger"]:
            close = ci.Reaches(
                member_name(self._study, given["Trigger"], "Trigger"), given["TriggerPosition"]
            )
        if drive in (BANK, LADDER) and given["Thyristor"]:
            port, node = node, f"{name} out"
            circuit.diode(f"{name} thyristor", *((node, port) if volts >= 0 else (port, node)))
        if drive == BANK:
            circuit.bank(name, node, 0, farads, volts, close, ohms, henries, given["Crowbar"])
        elif drive == CURRENT:
            circuit.current_source(name, node, 0, _waveform(given, given["Current"]))
        else:
            if henries:
                port, node = node, self._new("drive").removesuffix(" 1")
                circuit.inductor(self._new("Leads"), node, port, henries)
            if drive == LADDER:
                sections = given["Sections"], given["SectionInductance"], farads
                circuit.ladder(name, node, 0, *sections, volts, close, ohms)
            else:
                circuit.voltage_source(name, node, 0, _waveform(given, volts), ohms)

    def _add_load(self, given: Settings) -> None:
        circuit, name = self.circuit, self._new("Load")
        top, bottom = self._node(given["Port"]), "0"
        if given["Rectifier"]:
            ends, top, bottom = (top, bottom), f"{name} +", f"{name} -"
            for n, end in enumerate(ends):
                circuit.diode(f"{name} diode {2 * n + 1}", end, top)
                circuit.diode(f"{name} diode {2 * n + 2}", bottom, end)
        if given["ParallelCapacitance"]:
            circuit.capacitor(f"{name} parallel", top, bottom, given["ParallelCapacitance"])
        if given["SeriesCapacitance"]:
            circuit.capacitor(f"{name} series", top, f"{name} C", given["SeriesCapacitance"])
            top = f"{name} C"
        if given["Inductance"]:
            circuit.inductor(f"{name} inductance", top, f"{name} L", given["Inductance"])
            top = f"{name} L"
        circuit.resistor(name, top, bottom, given["Resistance"])

    def _add_motion(self, given: Settings) -> None:
        bodies, kilograms = self._bodies(given, "motion"), given["Mass"]
        for name, obj in bodies.items() if given["OwnMass"] else ():
            if (own := mass(obj, self.circuit.model[name])) is None:
                raise ci.CoaxindError(
                    f'The mass of "{name}" is not known. Give it a listed material or a material '
                    'card; or untick "Mass from the material", and type the whole as "Added mass".'
                )
            kilograms += own
        self.masses.append(kilograms)
        self.circuit.free(
            list(bodies),
            kilograms,
            given["Gravity"],
            given["Spring"],
            given["Damping"],
            (
                given["Lowest"] if given["LowerStop"] else None,
                given["Highest"] if given["UpperStop"] else None,
            ),
            velocity=given["Velocity"],
            preload=given["Preload"],
        )

    def _add_heating(self, given: Settings) -> None:
        for name, obj in self._bodies(given, "heating").items():
            capacity, coefficient, limit = (
                given["HeatCapacity"],
                given["Coefficient"],
                given["Limit"],
            )
            if given["FromMaterial"]:
                _, capacity, coefficient, hottest = thermal(obj)
                if capacity is None or coefficient is None or hottest is None:
                    raise ci.CoaxindError(
                        f'The material of "{name}" does not say how it warms. Choose a listed '
                        'metal; or untick "Constants from the material", and type them.'
                    )
                limit = max(hottest - si(obj.Temperature, "K"), 1e-9)
            self.circuit.warm(name, capacity, coefficient, limit=limit)

    def _bodies(self, given: Settings, kind: str) -> dict[str, DocumentObject]:
        if not given["Bodies"]:
            raise ci.CoaxindError(
                f'A {kind} of "{self._study.Label}" has no "Bodies". Choose some, or remove it.'
            )
        return {member_name(self._study, obj, "Bodies"): obj for obj in given["Bodies"]}

    def _node(self, member: DocumentObject) -> str:
        """The upper end of a port, which is connected the first time that it is asked for."""
        if (port := member_name(self._study, member, "Port")) not in self._nodes:
            self._nodes[port] = f"port {len(self._nodes) + 1}" if self._nodes else "port"
            self.circuit.connect(port, self._nodes[port], 0)
        return self._nodes[port]

    def _new(self, stem: str) -> str:
        (name,) = numbered([stem], self._taken)
        self._taken.add(name)
        return name


def _waveform(given: Settings, peak: float) -> Waveform:
    kind, delay = given["Waveform"], given["Delay"]
    if kind == SINE:
        return ci.Sine(peak, given["Frequency"], math.radians(given["Phase"]), delay)
    if kind == PULSES:
        period = 1 / positive(given["Frequency"], "The frequency of the pulses")
        return ci.Pulses(peak, given["Width"], period, delay)
    if kind != POINTS:
        return ci.Step(peak, delay)
    if not given["Times"]:
        raise ci.CoaxindError('The waveform has no points. Load a file, or fill in "Times".')
    return ci.Table([time + delay for time in given["Times"]], given["Values"])
