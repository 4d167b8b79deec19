"""`coaxind forces`: the axial and hoop force on each conductor, and the stored energy."""

from __future__ import annotations

import argparse
import math
from typing import Any

from .arguments import add_model_arguments, load_model
from .static import add_current_argument, check_table_path, digits_for, needed_currents, report


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "forces",
        help="print the force on each conductor, and the stored energy",
        description="Print each conductor's force along +z, its outward hoop force summed around "
        "it, and the tension that this gives, in newtons. With -o, write them as .csv or .xlsx.",
    )
    add_model_arguments(parser, tolerance=1e-6)
    add_current_argument(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from ..force import stored_energy
    from ..parts.currents import conductor_currents

    check_table_path(args.output)
    model = load_model(args)
    amperes = conductor_currents(model, needed_currents(args, model))
    axial = model.axial_forces(amperes, args.tolerance)
    hoop = model.hoop_forces(amperes, args.tolerance)
    energy = stored_energy(model, amperes, args.tolerance)
    header = ["Conductor", "Current [A]", "Axial force [N]", "Hoop force [N]", "Tension [N]"]
    rows = zip(model.names, amperes, axial, hoop, hoop / (2 * math.pi), strict=True)
    report(args, header, list(rows), f"Stored energy {energy:.{digits_for(args) - 1}e} J.")
