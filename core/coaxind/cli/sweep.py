"""`coaxind sweep`: M, k and the force as one conductor moves along the axis."""

from __future__ import annotations

import argparse
from typing import Any

from .arguments import add_model_arguments, load_model, parse_currents
from .plot import add_plot_argument
from .static import add_current_argument, check_table_path, parse_range, report


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "sweep",
        help="move one conductor along the axis, and print M, k and the force",
        description="Print M, k and dM/dz between the moved conductor and each other one, and "
        "with --current the force on it along +z. With -o, write them as .csv or .xlsx.",
    )
    add_model_arguments(parser)
    parser.add_argument("--move", required=True, metavar="NAME", help="the conductor to move")
    parser.add_argument(
        "--shifts",
        required=True,
        metavar="FIRST:LAST:COUNT",
        help="how far along +z from where it stands, in metres",
    )
    add_current_argument(parser)
    add_plot_argument(parser, "M, k and the force")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..design.position_sweep import sweep

    check_table_path(args.output)
    shifts, currents = parse_range(args.shifts), parse_currents(args.current)
    result = sweep(load_model(args), args.move, shifts, currents or None, args.tolerance)
    report(args, *result.table())
    if args.plot:
        from ..plots import plot_sweep

        plot_sweep(result, args.plot)
        print(f"Wrote {args.plot}")
