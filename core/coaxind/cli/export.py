"""`coaxind export`: a file for another solver."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from ..constants import SOLID_TOLERANCE
from ..errors import CoaxindError
from ..formats.reading import stored_currents
from ..formats.suffixes import EXPORT_FORMATS
from .arguments import add_model_arguments, load_model, parse_currents
from .static import parse_range

_PASSED_ON = (
    "modes",
    "bench",
    "symbols",
    "frequency",
    "solid_tolerance",
    "table",
    "imas_version",
    "winding",
)
_MOST_FREQUENCIES = 100_000


def add_command(subparsers: Any) -> None:
    formats = "; ".join(f"{' '.join(ends)} {name}" for name, ends in EXPORT_FORMATS.items())
    parser = subparsers.add_parser(
        "export",
        help="write L and R for a circuit solver",
        description=f"Write L and R in the format that the suffix of OUT names: {formats}.",
    )
    add_model_arguments(parser)
    add = parser.add_argument
    add("--modes", type=_modes, metavar="none|all|N", help="SPICE, Modelica: closed loops as modes")
    add("--bench", action="store_const", const=True, help="SPICE: also write NAME_bench.cir")
    add(
        "--no-symbols",
        dest="symbols",
        action="store_const",
        const=False,
        help="SPICE: do not write NAME.kicad_sym and NAME.asy",
    )
    add("--frequency", type=float, metavar="HZ", help="the highest that solids must be good for")
    add(
        "--solid-tolerance",
        type=float,
        metavar="T",
        help=f"error of solids (default: {SOLID_TOLERANCE:g})",
    )
    add(
        "--sweep",
        type=float,
        nargs=3,
        metavar=("FROM", "TO", "COUNT"),
        help="Touchstone: frequencies in hertz, evenly spaced in their logarithm",
    )
    add("--table", metavar="NAME", help="CSV: L (default), R, error, A, B, C, D, flux or force")
    add("--imas-version", type=int, metavar="3|4", help="IMAS: data dictionary (default: 3)")
    add("--model", action="store_true", help="save the model itself as .json, not its L and R")
    add = parser.add_argument_group(
        "with cores",
        "Where a core saturates, circuits and arrays get a table of one winding's flux. With "
        "--current, circuits are linear about that operating point instead.",
    ).add_argument
    add("--current", action="append", default=[], metavar="NAME=AMPS", help="may be repeated")
    add("--winding", metavar="NAME", help="the table's winding (default: the first port)")
    add("--table-currents", metavar="FIRST:LAST:COUNT", help="default: up to full saturation")
    add("--move", action="append", metavar="NAME", help="arrays: a body that moves along z")
    add("--shifts", metavar="FIRST:LAST:COUNT", help="arrays: how far it moves, in metres")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if not args.output:
        raise CoaxindError("Give the file to write, as in -o coils.cir.")
    options = {name: getattr(args, name) for name in _PASSED_ON if getattr(args, name) is not None}
    if args.sweep:
        low, high, count = args.sweep
        if not (0 < low <= high < np.inf and 1 <= count <= _MOST_FREQUENCIES and count % 1 == 0):
            raise CoaxindError(
                f"--sweep needs 0 < FROM ≤ TO, and a whole COUNT up to {_MOST_FREQUENCIES:,}."
            )
        options["frequencies"] = np.geomspace(low, high, int(count))
    for name in ("table_currents", "shifts"):
        if text := getattr(args, name):
            options[name] = parse_range(text)
    options["moved"] = args.move
    options["currents"] = parse_currents(args.current) or None
    model = load_model(args)
    if args.output.lower().endswith(".fem") and not args.current:
        options["currents"] = stored_currents(Path(args.file), model) or None
    if args.model:
        model.save(args.output)
    else:
        model.export(args.output, args.tolerance, **options)
    print(f"Wrote {args.output}")


def _modes(text: str) -> bool | int:
    if text in ("none", "all"):
        return text == "all"
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("give none, all, or the number of slowest modes to keep")
    return int(text)
