"""`coaxind report`: one page of HTML with the model, its results and all warnings."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..errors import CoaxindError
from .arguments import add_model_arguments, load_model, parse_currents
from .static import add_current_argument


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "report",
        help="write a page with the drawing, the inputs, the matrices and all warnings",
        description="Write a self-contained page of HTML that prints well. With --current it has "
        "the forces and the field too, and with --frequency the impedance and the losses.",
    )
    add_model_arguments(parser)
    add_current_argument(parser)
    parser.add_argument(
        "--frequency", type=float, nargs="+", metavar="HZ", help="add the impedance at these"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if not args.output or Path(args.output).suffix.lower() != ".html":
        raise CoaxindError("Give the page to write, as in -o report.html.")
    in_freecad = Path(args.file).suffix.lower() == ".fcstd"
    load_model(args).export(
        args.output,
        args.tolerance,
        currents=parse_currents(args.current) if args.current else None,
        frequencies=args.frequency,
        notes=["The document's currents and studies are left out. Report in FreeCAD has them."]
        * in_freecad,
    )
    print(f"Wrote {args.output}")
