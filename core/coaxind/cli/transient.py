"""`coaxind transient`: banks or waveforms on the ports, over time."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

from ..output.notes import warn
from ..output.table_writer import write_table
from .arguments import load_model
from .eddy import add_eddy_arguments, error_notes, tolerances
from .plot import add_transient_pictures, draw_transient, transient_pictures
from .static import check_table_path
from .tables import print_table
from .transient_circuit import add_circuit_arguments, circuit_of

if TYPE_CHECKING:
    from ..circuit import Transient


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "transient",
        help="discharge a bank, or apply a waveform, and follow the currents, motion and heat",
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
    add_circuit_arguments(parser)
    add_transient_pictures(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_table_path(args.output)
    result = circuit_of(args, load_model(args)).transient(
        args.duration, args.points, probes=args.probe, **tolerances(args)
    )
    warn(*result.notes)  # some were only kept in the result, which the shell does not show
    header, rows = result.table(args.forces)
    if args.output:
        write_table(args.output, header, rows, notes=result.notes)
    peaks = abs(rows).argmax(axis=0)
    summary = [
        [title, rows[peak, n], rows[peak, 0], rows[-1, n]]
        for n, (title, peak) in enumerate(zip(header, peaks, strict=True))
    ]
    print_table(["", "Peak", "At [s]", "At the end"], summary[1:], digits=5)
    _print_energy(result)
    if args.output:
        print(f"Wrote {args.output}")
    if transient_pictures(args):
        draw_transient(args, result)


def _print_energy(result: Transient) -> None:
    energy = result.energy
    rows = [["Stored at the start", energy.initial], ["Supplied", energy.supplied]]
    rows += [[f"Heat in {name}", joules] for name, joules in result.heat.items()]
    rows += [["Lost in switching", energy.switching]] if energy.switching else []
    rows += [["Magnetic at the end", energy.magnetic], ["Electric at the end", energy.electric]]
    if result.force:
        rows += [["Kinetic at the end", energy.kinetic], ["Potential gained", energy.potential]]
        rows += [["Lost in damping", energy.damping], ["Lost at the stops", energy.impact]]
    print()
    print_table(["", "Energy [J]"], rows, digits=5)
    print(f"The energy balance closes to {energy.imbalance:.1g}.")
    if result.force and math.isfinite(result.efficiency):
        print(f"The efficiency is {100 * result.efficiency:.4g} %.")
    for time, name, velocity in result.impacts[:5]:
        print(f"{name} strikes a stop at {time:.5g} s, at {velocity:.5g} m/s.")
    for note in error_notes(result.solid_error):
        print(note)
