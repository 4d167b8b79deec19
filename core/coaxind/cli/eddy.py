"""What the commands for eddy currents share."""

from __future__ import annotations

import argparse
from typing import Any

from ..constants import SOLID_TOLERANCE
from .arguments import add_model_arguments


def add_solid_tolerance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--solid-tolerance",
        type=float,
        default=SOLID_TOLERANCE,
        metavar="T",
        help="relative error allowed in the eddy currents of solids (default: %(default)g)",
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


def error_notes(error: float) -> list[str]:
    return [f"The solids and cores cost a relative error of about {error:.2g}."] if error else []


def add_operating_point(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bias",
        action="append",
        default=[],
        metavar="NAME=AMPS",
        help="a steady current about which cores that saturate are linear; may be repeated",
    )
