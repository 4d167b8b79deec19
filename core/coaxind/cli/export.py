"""`coaxind export`: a file for another solver."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

from ..constants import SOLID_TOLERANCE
from ..errors import CoaxindError
from ..formats.suffixes import EXPORT_FORMATS
from .arguments import add_model_arguments, load_model

_PASSED_ON = ("modes", "bench", "symbols", "frequency", "solid_tolerance", "table", "imas_version")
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
    add("--table", metavar="NAME", help="CSV: L (default), R, error, A, B, C or D")
    add("--imas-version", type=int, metavar="3|4", help="IMAS: data dictionary (default: 3)")
    add("--model", action="store_true", help="save the model itself as .json, not its L and R")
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
    model = load_model(args)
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
