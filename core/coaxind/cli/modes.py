"""`coaxind modes`: the decay times of closed loops and solids."""

from __future__ import annotations

import argparse
from typing import Any

from .arguments import load_model, parse_currents
from .eddy import add_eddy_arguments, add_operating_point, error_notes, tolerances
from .plot import add_plot_argument
from .static import check_table_path
from .tables import show_table


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "modes",
        help="print the slowest decay times of the eddy currents",
        description="Print the slowest decay times with the ports open, and the conductor that "
        "takes the most of each mode's heat. With -o, write them as .csv or .xlsx.",
    )
    add_eddy_arguments(parser, probes=False)
    parser.add_argument(
        "--count", type=int, default=5, metavar="N", help="of modes (default: %(default)d)"
    )
    add_operating_point(parser)
    add_plot_argument(parser, "the slowest mode's current density")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_table_path(args.output)
    modes = load_model(args).decay_modes(
        args.count, currents=parse_currents(args.bias) or None, **tolerances(args)
    )
    rows = []
    for index, time in enumerate(modes.times):
        name, share = max(modes.heat_shares(index).items(), key=lambda item: item[1])
        rows.append([index + 1, time, name if share else "", share])
    header = ["Mode", "Decay time [s]", "Mostly in", "Its share of the heat"]
    show_table(args.output, header, rows, 5, error_notes(modes.solid_error))
    if args.plot:
        from ..plots import plot_current_density

        plot_current_density(modes, 0, args.plot)
