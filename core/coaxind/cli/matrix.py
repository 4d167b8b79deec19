"""`coaxind matrix`: the inductances as a labelled table."""

from __future__ import annotations

import argparse
import math
from typing import Any

import numpy as np

from .arguments import add_model_arguments, load_model
from .tables import print_table

_MOST_SHOWN_BESIDE_A_FILE = 30


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "matrix",
        help="print the self and mutual inductances",
        description="Print the inductances in henries, with groups connected. With -o, export "
        "them too; `coaxind export` has the options of each format.",
    )
    add_model_arguments(parser)
    parser.add_argument("--coupling", action="store_true", help="print the coupling factors too")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    model = load_model(args)
    result = model.inductance(args.tolerance)
    names, matrix = list(result.names), result.matrix
    if model.groups:
        network = model.network(args.tolerance, solid_tolerance=None, reuse=result)
        names, matrix, _ = network.terminal_inductance()
    if args.output:
        model.export(args.output, args.tolerance, reuse=result)
    if not args.output or len(names) <= _MOST_SHOWN_BESIDE_A_FILE:
        digits = max(7, 2 + math.ceil(-math.log10(args.tolerance)))
        tables = {"L [H]": matrix}
        if args.coupling:
            tables["k"] = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        for corner, values in tables.items():
            rows = ([name, *row.tolist()] for name, row in zip(names, values, strict=True))
            print_table([corner, *names], rows, digits)
            print()
    misses = f", which {len(result.misses)} entries miss" if result.misses else ""
    print(f"Relative tolerance {args.tolerance:g}{misses}.")
    if args.output:
        print(f"Wrote {args.output}")
