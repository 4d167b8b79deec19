"""The flags of `coaxind transient` that describe its circuit and its bodies."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

from ..errors import CoaxindError

if TYPE_CHECKING:
    from ..circuit import Circuit, Reaches
    from ..circuit.waveforms import Waveform
    from ..parts.parts import Parts

WAVEFORMS = (
    "VALUE, step:VALUE,TIME, sine:PEAK,HZ[,DEGREES], "
    "pulses:VALUE,WIDTH,PERIOD[,START[,RISE[,FALL]]], or a .csv file of times and values"
)
DRIVES = {
    "bank": ("FARADS,VOLTS[,OHMS[,HENRIES[,CLOSE]]]", "a charged capacitor behind a switch"),
    "ladder": ("SECTIONS,HENRIES,FARADS,VOLTS[,OHMS[,CLOSE]]", "a pulse-forming line"),
    "voltage": ("WAVEFORM", "a voltage source"),
    "current": ("WAVEFORM", "a current source"),
    "load": ("OHMS[,HENRIES[,FARADS]]", "a load, its parts in series"),
}
BODIES = {
    "free": ("KG[,GRAVITY[,SPRING[,DAMPING[,PRELOAD]]]]", "let it move; A+B fixes two together"),
    "stops": ("LOWEST,HIGHEST", "a free body's stops, from its start; leave one empty for none"),
    "velocity": ("M/S", "a free body's velocity at the start"),
    "warm": ("HEAT_CAPACITY,COEFFICIENT[,LIMIT]", "let it warm, in J/(m3 K), 1/K and K"),
}


def add_circuit_arguments(parser: argparse.ArgumentParser) -> None:
    drives = parser.add_argument_group(
        "drives",
        f"Each may be repeated; those on one port are in parallel. WAVEFORM: {WAVEFORMS}. CLOSE: "
        "a time, or BODY@METRES for when a free body has moved that far.",
    )
    bodies = parser.add_argument_group("motion and heat", "In SI units, along +z.")
    for group, flags, subject in ((drives, DRIVES, "PORT"), (bodies, BODIES, "BODY")):
        for kind, (form, text) in flags.items():
            # argparse cannot wrap a metavar that holds brackets
            group.add_argument(
                f"--{kind}",
                action="append",
                default=[],
                metavar=f"{subject}=…",
                help=f"{text}: {form}",
            )
    drives.add_argument(
        "--crowbar", action="store_true", help="put a diode across each bank's port"
    )
    drives.add_argument(
        "--thyristor", action="store_true", help="let each bank's current flow only forward"
    )


def circuit_of(args: argparse.Namespace, model: Parts) -> Circuit:
    from ..circuit import Circuit
    from ..response.loops import numbered

    circuit = Circuit(model)
    drives = [(kind, text) for kind in DRIVES for text in getattr(args, kind)]
    for flag in ("crowbar", "thyristor"):
        if getattr(args, flag) and not args.bank:
            raise CoaxindError(f"--{flag} needs a bank. Give one, such as --bank Coil=1e-3,500.")
    if len(drives) == len(args.load) and not args.free:
        raise CoaxindError("Nothing drives the model. Give one, such as --bank Coil=1e-3,500.")
    taken = {each.name for each in (*model.bodies, *model.groups)}
    nodes: dict[str, int] = {}
    for (kind, text), name in zip(drives, numbered((k for k, _ in drives), taken), strict=True):
        port, values = _split(kind, text)
        if port not in nodes:
            nodes[port] = len(nodes) + 1
            circuit.connect(port, nodes[port], 0)
        _add_drive(circuit, args, kind, name, nodes[port], values)
    _add_bodies(circuit, args, taken)
    return circuit


def _add_drive(
    circuit: Circuit, args: argparse.Namespace, kind: str, name: str, node: int, values: str
) -> None:
    form = DRIVES[kind][0]
    if kind == "bank":
        (farads, volts, ohms, henries), close = _with_closing(values, 2, 4, form)
        outlet: str | int = f"{name} out" if args.thyristor else node
        circuit.bank(name, outlet, 0, farads, volts, close, ohms, henries, args.crowbar)
        if args.thyristor:
            circuit.diode(f"{name} thyristor", *((outlet, node) if volts >= 0 else (node, outlet)))
    elif kind == "ladder":
        (count, henries, farads, volts, ohms), close = _with_closing(values, 4, 5, form)
        sections: Any = int(count) if count.is_integer() else count
        circuit.ladder(name, node, 0, sections, henries, farads, volts, close, ohms)
    elif kind == "load":
        ohms, henries, farads = _numbers(values, 1, 3, form)
        end: str | int = f"{name} C" if farads else 0
        middle = f"{name} L" if henries else end
        circuit.resistor(name, node, middle, ohms)
        if henries:
            circuit.inductor(f"{name} inductance", middle, end, henries)
        if farads:
            circuit.capacitor(f"{name} capacitance", end, 0, farads)
    elif kind == "voltage":
        circuit.voltage_source(name, node, 0, _waveform(values, "V"))
    else:
        circuit.current_source(name, node, 0, _waveform(values, "A"))


def _add_bodies(circuit: Circuit, args: argparse.Namespace, known: set[str]) -> None:
    free, stops, speeds, warm = ([_split(kind, x) for x in getattr(args, kind)] for kind in BODIES)
    sets = {key: [key] if key in known else key.split("+") for key, _ in free + warm}
    for flag, given in (("stops", stops), ("velocity", speeds)):
        for name, _ in given:
            if not any(name in (key, *sets[key]) for key, _ in free):
                raise CoaxindError(f'--{flag} is for a free body. Add --free "{name}=KG".')
    for key, values in free:
        mass, gravity, spring, damping, preload = _numbers(values, 1, 5, BODIES["free"][0])
        ends, speed = (
            next((text for name, text in reversed(given) if name in (key, *sets[key])), default)
            for given, default in ((stops, ","), (speeds, "0"))
        )
        if ends.count(",") != 1:
            raise CoaxindError(f'Cannot read "{ends}". Write {BODIES["stops"][0]}.')
        low, high = (
            _numbers(end, 1, 1, BODIES["stops"][0])[0] if end.strip() else None
            for end in ends.split(",")
        )
        (velocity,) = _numbers(speed, 1, 1, BODIES["velocity"][0])
        mechanics = mass, gravity, spring, damping, (low, high)
        circuit.free(sets[key], *mechanics, velocity=velocity, preload=preload)
    for key, values in warm:
        capacity, coefficient, limit = _numbers(values, 2, 3, BODIES["warm"][0])
        circuit.warm(sets[key], capacity, coefficient, **({"limit": limit} if limit else {}))


def _split(kind: str, text: str) -> tuple[str, str]:
    name, _, values = text.rpartition("=")
    if not name:
        subject, (form, _) = ("PORT", DRIVES[kind]) if kind in DRIVES else ("BODY", BODIES[kind])
        raise CoaxindError(f'Cannot read "{text}". Write --{kind} {subject}={form}.')
    return name, values


def _with_closing(
    text: str, least: int, most: int, form: str
) -> tuple[list[float], float | Reaches]:
    """Up to `most` numbers, and then when the switch closes."""
    from ..circuit import Reaches

    if "@" not in text:
        *numbers, close = _numbers(text, least, most + 1, form)
        return numbers, close
    *words, last = text.split(",", most)
    if len(words) < most:
        raise CoaxindError(f'Cannot read "{text}". Write {form}, with every value before CLOSE.')
    body, _, position = last.rpartition("@")
    numbers = _numbers(",".join(words), most, most, form)
    return numbers, Reaches(body, *_numbers(position, 1, 1, form))


def _numbers(text: str, least: int, most: int, form: str) -> list[float]:
    """Between `least` and `most` numbers, filled up with zeros."""
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if not least <= len(numbers) <= most:
        raise CoaxindError(f'Cannot read "{text}". Write {form}.')
    return numbers + [0.0] * (most - len(numbers))


def _waveform(text: str, unit: str) -> Waveform:
    from ..circuit import Pulses, Sine, Step
    from ..formats.tables.waveform import read_waveform

    kind, _, values = text.partition(":")
    if kind == "sine":
        peak, hertz, degrees = _numbers(values, 2, 3, WAVEFORMS)
        return Sine(peak, hertz, math.radians(degrees))
    if kind == "pulses":
        value, width, period, start, rise, fall = _numbers(values, 3, 6, WAVEFORMS)
        return Pulses(value, width, period, start, rise, fall)
    if text.lower().endswith((".csv", ".txt")):
        return read_waveform(text, unit)
    return Step(*_numbers(values if kind == "step" else text, 1, 1 + (kind == "step"), WAVEFORMS))
