"""`coaxind field`: Br, Bz and the flux at points."""

from __future__ import annotations

import argparse
import math
from typing import Any

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..parts.axes import about_z
from .arguments import add_model_arguments, load_model
from .static import (
    MOST_VALUES,
    add_current_argument,
    check_table_path,
    needed_currents,
    parse_range,
    report,
)


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "field",
        help="print the field and the flux at points",
        description="Print Br, Bz and |B| in teslas, and the flux in webers through the circle "
        "that each point traces. With -o, write them as .csv or .xlsx.",
        epilog="For a picture, use `coaxind plot FILE --current NAME=AMPS`.",
    )
    add_model_arguments(parser, tolerance=1e-6)
    add_current_argument(parser)
    parser.add_argument(
        "--at",
        action="append",
        required=True,
        metavar="R,Z",
        help="a point, in metres. R or Z may be FIRST:LAST:COUNT, for a line or a grid. May be "
        "repeated. X,Y,Z gives the vector B, and serves windings off the z axis",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    check_table_path(args.output)
    points = [_points(text) for text in args.at]
    if len({len(each) for each in points}) > 1:
        raise CoaxindError("Give all the points as R,Z, or all as X,Y,Z.")
    if (count := sum(each.shape[1] for each in points)) > MOST_VALUES:
        raise CoaxindError(f"That is {count:,} points in all. Give at most {MOST_VALUES:,}.")
    at, model = np.hstack(points), load_model(args)
    currents = needed_currents(args, model)
    if len(at) == 3:
        b = model.field_at(currents, at.T, args.tolerance)
        header = ["x [m]", "y [m]", "z [m]", "Bx [T]", "By [T]", "Bz [T]", "|B| [T]"]
        columns = [*at, *b.T, np.linalg.norm(b, axis=1)]
    else:
        try:
            about_z(model, "A field in (r, z)")
        except CoaxindError:
            raise CoaxindError("A winding is off the z axis, so give points as X,Y,Z.") from None
        found = model.field(currents, at[0], at[1], args.tolerance)
        header = ["r [m]", "z [m]", "Br [T]", "Bz [T]", "|B| [T]", "Flux [Wb]"]
        columns = [*at, found.br, found.bz, found.magnitude, found.flux]
    report(args, header, np.column_stack(columns).tolist())


def _points(text: str) -> Array:
    """(2 or 3, points)."""
    if text.count(",") not in (1, 2):
        raise CoaxindError(f'Cannot read the point "{text}". Write R,Z, such as 0.5,-0.1.')
    ranges = [parse_range(part) for part in text.split(",")]
    if (count := math.prod(map(len, ranges))) > MOST_VALUES:
        raise CoaxindError(f'"{text}" is {count:,} points. Give at most {MOST_VALUES:,}.')
    return np.reshape(np.meshgrid(*ranges, indexing="ij"), (len(ranges), -1))
