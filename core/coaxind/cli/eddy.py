"""What the commands for eddy currents share."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from typing import Any

from ..output.table_writer import write_table
from .arguments import add_model_arguments
from .tables import print_table


def add_solid_tolerance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--solid-tolerance",
        type=float,
        default=1e-2,
        metavar="T",
        help="relative error allowed in cutting solids into rings (default: %(default)g)",
    )


def add_eddy_arguments(parser: argparse.ArgumentParser, probes: bool = True) -> None:
    add_model_arguments(parser)
    add_solid_tolerance(parser)
    if probes:
        parser.add_argument(
            "--probe",
            type=float,
            nargs=2,
            action="append",
            default=[],
            metavar=("R", "Z"),
            help="also give B at this point, in metres; may be repeated",
        )


def tolerances(args: argparse.Namespace) -> dict[str, Any]:
    return {"tolerance": args.tolerance, "solid_tolerance": args.solid_tolerance}


def show(args: argparse.Namespace, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Print the table, or write it where -o says."""
    if args.output:
        write_table(args.output, header, rows)
        print(f"Wrote {args.output}")
    else:
        print_table(header, rows, digits=5)


def print_solid_error(error: float) -> None:
    if error:
        print(f"Cutting the solids into rings costs a relative error of about {error:.2g}.")
