"""`coaxind forces`: the axial and hoop force on each conductor, and the stored energy."""

from __future__ import annotations

import argparse
import math
from itertools import zip_longest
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
    from ..parts.axes import has_placements
    from ..parts.currents import conductor_currents

    check_table_path(args.output)
    model = load_model(args)
    amperes = conductor_currents(model, needed_currents(args, model))
    header = ["Conductor", "Current [A]", "Axial force [N]", "Hoop force [N]", "Tension [N]"]
    # The forces take a helix as its turns, and reach more digits than its wire's energy can.
    of_energy = max(args.tolerance, 1e-4 if any(each.path for each in model.conductors) else 0)
    energy = model.stored_energy(amperes, of_energy)
    looser = f", to a tolerance of {of_energy:g}" if of_energy > args.tolerance else ""
    notes, aside = [f"Stored energy {energy:.{digits_for(args) - 1}e} J{looser}."], []
    if has_placements(model):
        loads = model.forces(amperes, args.tolerance)
        axial, aside = loads.force[:, 2], [*loads.force.T[:2], *loads.torque.T]
        header += ["Fx [N]", "Fy [N]", *(f"Torque {axis} [N·m]" for axis in "xyz")]
        notes.append("Torques are about each body's centre.")
    else:
        axial = model.axial_forces(amperes, args.tolerance)
    hoop = model.hoop_forces(amperes, args.tolerance)
    # Cores follow the conductors. They have no current, and may have no hoop force.
    names = [body.name for body in model.bodies]
    rows = zip_longest(names, amperes, axial, hoop, hoop / (2 * math.pi), *aside, fillvalue="")
    report(args, header, list(rows), *notes)
