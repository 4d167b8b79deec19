"""`coaxind matrix`: the inductances as a labelled table."""

from __future__ import annotations

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.reading import stored_currents
from ..model import Model
from ..parts.currents import conductor_currents
from ..parts.parts import can_saturate
from ..parts.resistance import resistance
from .arguments import add_model_arguments, load_model, parse_currents
from .tables import MOST_SHOWN_BESIDE_A_FILE, print_table


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "matrix",
        help="print the self and mutual inductances",
        description="Print the inductances in henries, with groups connected. With -o, export "
        "them too; `coaxind export` has the options of each format.",
    )
    add_model_arguments(parser)
    parser.add_argument("--coupling", action="store_true", help="print the coupling factors too")
    parser.add_argument("--error", action="store_true", help="print the error of each entry too")
    parser.add_argument(
        "--current",
        action="append",
        default=[],
        metavar="NAME=AMPS",
        help="print the flux linkages at these currents, which are also the operating point of "
        "cores that saturate (default: those of a FEMM file). May be repeated",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..wound.assumptions import assumptions

    model = load_model(args)
    currents = parse_currents(args.current) or stored_currents(Path(args.file), model) or None
    point = currents if can_saturate(model) else None
    result = model.inductance(args.tolerance, point)
    names, matrix, error = list(result.names), result.matrix, result.error if args.error else None
    if model.groups:
        from ..response.model_network import connected

        names, matrix, error = connected(model, result).terminal_inductance()
    if args.output:
        is_femm = args.output.lower().endswith(".fem")
        model.export(
            args.output, args.tolerance, currents=currents if is_femm else point, reuse=result
        )
    digits = max(7, 2 + math.ceil(-math.log10(args.tolerance)))
    if not args.output or len(names) <= MOST_SHOWN_BESIDE_A_FILE:
        tables = {"L [H]" if point is None else "incremental L [H]": matrix}
        if args.error and error is not None:
            tables["error [H]"] = error
        if args.coupling:
            tables["k"] = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        for corner, values in tables.items():
            rows = ([name, *row.tolist()] for name, row in zip(names, values, strict=True))
            print_table([corner, *names], rows, digits)
            print()
    if currents is not None:
        _print_linkages(model, currents, args.tolerance, digits)
    misses = f", missed in {len(result.misses)} of the entries" if result.misses else ""
    print(f"Relative tolerance {args.tolerance:g}{misses}.", *assumptions(model.conductors))
    if args.output:
        print(f"Wrote {args.output}")


def _print_linkages(
    model: Model, currents: dict[str, float], tolerance: float, digits: int
) -> None:
    """What FEMM shows as a circuit's properties."""
    amperes = conductor_currents(model, currents).tolist()
    flux = model.flux_linkage(currents, tolerance).tolist()
    rows = zip(model.names, amperes, flux, map(resistance, model.conductors), strict=True)
    print_table(["name", "current [A]", "flux linkage [Wb]", "R [ohm]"], rows, digits)
    print()
