"""`coaxind transient`: banks or waveforms on the ports, over time."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

from ..errors import CoaxindError
from ..output.table_writer import write_table
from .arguments import load_model
from .eddy import add_eddy_arguments, print_solid_error, tolerances
from .plot import add_transient_pictures, draw_transient
from .static import check_table_path
from .tables import print_table

if TYPE_CHECKING:
    from ..circuit import Circuit, Transient
    from ..circuit.waveforms import Waveform

WAVEFORMS = "VALUE, step:VALUE,TIME, sine:PEAK,HZ[,DEGREES], or a .csv file of times and values"
DRIVES = {
    "bank": ("FARADS,VOLTS[,OHMS[,HENRIES[,CLOSE]]]", "a charged capacitor behind a switch"),
    "ladder": ("SECTIONS,HENRIES,FARADS,VOLTS[,OHMS[,CLOSE]]", "a pulse-forming line"),
    "voltage": ("WAVEFORM", "a voltage source"),
    "current": ("WAVEFORM", "a current source"),
}


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "transient",
        help="discharge a bank, or apply a waveform, and follow the currents",
        description="Solve a transient, and print the peaks, the heat and the energy balance. "
        "With -o, write the waveforms as .csv or .xlsx. Windings that have no drive are open "
        "unless closed, and solids are closed.",
    )
    add_eddy_arguments(parser)
    parser.add_argument("--duration", type=float, required=True, metavar="SECONDS")
    parser.add_argument(
        "--points", type=int, default=1001, metavar="N", help="in time (default: %(default)d)"
    )
    parser.add_argument("--forces", action="store_true", help="also give the axial forces")
    drives = parser.add_argument_group(
        "drives", f"Each may be repeated; those on one port are in parallel. WAVEFORM: {WAVEFORMS}."
    )
    for kind, (form, text) in DRIVES.items():
        # argparse cannot wrap a metavar that holds brackets
        drives.add_argument(
            f"--{kind}", action="append", default=[], metavar="PORT=…", help=f"{text}: {form}"
        )
    drives.add_argument(
        "--crowbar", action="store_true", help="put a diode across each bank's port"
    )
    add_transient_pictures(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_table_path(args.output)
    result = _circuit(args).transient(
        args.duration, args.points, probes=args.probe, **tolerances(args)
    )
    header, rows = result.table(args.forces)
    if args.output:
        write_table(args.output, header, rows)
    peaks = abs(rows).argmax(axis=0)
    summary = [
        [title, rows[peak, n], rows[peak, 0], rows[-1, n]]
        for n, (title, peak) in enumerate(zip(header, peaks, strict=True))
    ]
    print_table(["", "Peak", "At [s]", "At the end"], summary[1:], digits=5)
    _print_energy(result)
    if args.output:
        print(f"Wrote {args.output}")
    if args.plot or args.plot_field or args.plot_density or args.animate:
        draw_transient(args, result)


def _circuit(args: argparse.Namespace) -> Circuit:
    from ..circuit import Circuit
    from ..response.loops import numbered

    circuit = Circuit(load_model(args))
    drives = [(kind, text) for kind in DRIVES for text in getattr(args, kind)]
    if not drives or (args.crowbar and not args.bank):
        what = "--crowbar needs a bank" if drives else "Nothing drives the model"
        raise CoaxindError(f"{what}. Give one, such as --bank Coil=1e-3,500.")
    taken = [*circuit.model.names, *(group.name for group in circuit.model.groups)]
    nodes: dict[str, int] = {}
    for (kind, text), name in zip(
        drives, numbered((k for k, _ in drives), set(taken)), strict=True
    ):
        port, _, values = text.rpartition("=")
        if not port:
            raise CoaxindError(f'Cannot read "{text}". Write --{kind} PORT={DRIVES[kind][0]}.')
        if port not in nodes:
            nodes[port] = len(nodes) + 1
            circuit.connect(port, nodes[port], 0)
        ends = name, nodes[port], 0
        if kind == "bank":
            farads, volts, ohms, henries, close = _numbers(values, 2, 5, DRIVES[kind][0])
            circuit.bank(*ends, farads, volts, close, ohms, henries, args.crowbar)
        elif kind == "ladder":
            count, henries, farads, volts, ohms, close = _numbers(values, 4, 6, DRIVES[kind][0])
            sections: Any = int(count) if count.is_integer() else count
            circuit.ladder(*ends, sections, henries, farads, volts, close, ohms)
        elif kind == "voltage":
            circuit.voltage_source(*ends, _waveform(values))
        else:
            circuit.current_source(*ends, _waveform(values))
    return circuit


def _numbers(text: str, least: int, most: int, form: str) -> list[float]:
    """Between `least` and `most` numbers, filled up with zeros."""
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if not least <= len(numbers) <= most:
        raise CoaxindError(f'Cannot read "{text}". Write {form}.')
    return numbers + [0.0] * (most - len(numbers))


def _waveform(text: str) -> Waveform:
    from ..circuit import Sine, Step
    from ..formats.tables.waveform import read_waveform

    kind, _, values = text.partition(":")
    if kind == "sine":
        peak, hertz, degrees = _numbers(values, 2, 3, WAVEFORMS)
        return Sine(peak, hertz, math.radians(degrees))
    if text.lower().endswith((".csv", ".txt")):
        return read_waveform(text)
    return Step(*_numbers(values if kind == "step" else text, 1, 1 + (kind == "step"), WAVEFORMS))


def _print_energy(result: Transient) -> None:
    energy = result.energy
    rows = [["Stored at the start", energy.initial], ["Supplied", energy.supplied]]
    rows += [[f"Heat in {name}", joules] for name, joules in result.heat.items()]
    rows += [["Lost in switching", energy.switching]] if energy.switching else []
    rows += [["Magnetic at the end", energy.magnetic], ["Electric at the end", energy.electric]]
    print()
    print_table(["", "Energy [J]"], rows, digits=5)
    print(f"The energy balance closes to {energy.imbalance:.1g}.")
    print_solid_error(result.solid_error)
