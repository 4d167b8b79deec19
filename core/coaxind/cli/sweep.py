"""`coaxind sweep`: M, k and the force as one body moves or tilts."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

from .arguments import add_model_arguments, load_model, parse_currents
from .plot import add_plot_argument
from .static import add_current_argument, check_table_path, parse_range, report


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "sweep",
        help="move or tilt one body, and print M, k and the force",
        description="Print M, k and dM/dz between the moved conductor and each other one, and "
        "with --current the force on it along its motion. With cores, print each L and flux "
        "linkage too. With -o, write them as .csv or .xlsx.",
    )
    add_model_arguments(parser)
    parser.add_argument(
        "--move", required=True, metavar="NAME", help="the conductor or core to move"
    )
    parser.add_argument(
        "--carry",
        action="append",
        default=[],
        metavar="NAME",
        help="a further body that moves with it. May be repeated",
    )
    parser.add_argument(
        "--along",
        default="z",
        choices=["z", "x", "y", "tilt-x", "tilt-y"],
        help="the axis that it moves along, or tilts about through its centre (default: z)",
    )
    parser.add_argument(
        "--shifts",
        required=True,
        metavar="FIRST:LAST:COUNT",
        help="how far from where it stands, in metres, or in degrees for a tilt",
    )
    add_current_argument(parser)
    add_plot_argument(parser, "M, k and the force")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_table_path(args.output)
    shifts, currents = parse_range(args.shifts), parse_currents(args.current)
    result = load_model(args).sweep(
        args.move,
        np.radians(shifts) if args.along.startswith("tilt") else shifts,
        currents or None,
        args.tolerance,
        along=args.along.replace("-", " "),
        carrying=args.carry,
    )
    report(args, *result.table())
    if args.plot:
        from ..plots import plot_sweep

        plot_sweep(result, args.plot)
        print(f"Wrote {args.plot}")
