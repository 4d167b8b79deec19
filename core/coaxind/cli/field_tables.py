"""`coaxind tables`: each conductor's flux and field on a grid, for an equilibrium code."""

from __future__ import annotations

import argparse
from typing import Any

from ..errors import CoaxindError
from .arguments import add_model_arguments, load_model
from .static import parse_range


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "tables",
        help="write each conductor's flux and field on a grid",
        description="Write the flux, Br and Bz of one ampere in each conductor on a grid, as "
        ".npz, .mat, .csv or .xlsx. The flux is through the whole circle, not per radian.",
    )
    add_model_arguments(parser)
    parser.add_argument(
        "--grid",
        required=True,
        metavar="R,Z",
        help="the radii and the heights in metres, each as FIRST:LAST:COUNT",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..formats.exports.field_tables import checked_tables_path

    if not args.output:
        raise CoaxindError("Name a file for the tables, such as -o tables.npz.")
    checked_tables_path(args.output)
    if args.grid.count(",") != 1:
        raise CoaxindError(f'Cannot read the grid "{args.grid}". Write R,Z: 1:9:129,-6:6:257.')
    r, z = map(parse_range, args.grid.split(","))
    tables = load_model(args).field_tables(r, z, args.tolerance)
    tables.export(args.output)
    print(f"{len(tables.names):,} conductors on {len(r):,} × {len(z):,} points.", end=" ")
    print(f"Relative tolerance {args.tolerance:g}.\nWrote {args.output}")
