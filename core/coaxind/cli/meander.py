"""`coaxind meander`: a sensor's channels over a grid, or the grid's field."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

from ..checks import finite
from ..errors import CoaxindError
from ..geometry.section import Section
from ..output.table_writer import write_table
from ..parts.conductor import Conductor
from .arguments import load_model
from .plot import add_plot_argument
from .tables import print_table

if TYPE_CHECKING:
    from ..constants import Array
    from ..meander import Channels, Meander
    from ..meander.sensors import Sensor

_MOST_POINTS = 100_000
_PRINTED_ROWS = 17
_RANGE: dict[str, Any] = {"type": float, "nargs": 2, "metavar": ("LEAST", "GREATEST")}


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "meander",
        help="a sensor over a meander grid: channels, harmonics and position error",
        description="The coupling of a sensor with a grid of long wires along x, at y = n·pitch, "
        "that carry a current to and fro. Lengths are metres.",
    )
    add = parser.add_argument
    add("--pitch", type=float, required=True, metavar="P", help="from one wire to the next")
    add("--wires", type=int, metavar="N", help="how many wires (default: endless)")
    level = parser.add_mutually_exclusive_group(required=True).add_argument
    level("--height", type=float, metavar="H", help="of the sensor's z = 0 over the wires")
    level("--heights", help="search for the best height in this range", **_RANGE)
    add("--travel", type=float, nargs=2, metavar=("FROM", "TO"), help="default: -pitch to pitch")
    add("--points", type=int, metavar="N", help="along the travel (default: 257; 17 are printed)")
    add("-o", "--output", metavar="OUT", help="write the table to a .csv or .xlsx file")
    add_plot_argument(parser, "the channels and the position error")
    _add_sensor_arguments(parser.add_argument_group("the sensor (choose one)"))
    add = parser.add_argument_group("the search for the least position error").add_argument
    add(
        "--sizes",
        help="scale the sensor to the best outer radius, or half-width, in this range",
        **_RANGE,
    )
    add("--least-signal", type=float, metavar="HENRIES", help="the least amplitude to accept")
    parser.set_defaults(run=run)


def _add_sensor_arguments(group: Any) -> None:
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="a model that holds the sensor")
    add("--ring", type=float, metavar="RADIUS", help="a thin ring")
    add(
        "--coil",
        type=float,
        nargs=3,
        metavar=("R_IN", "R_OUT", "LENGTH"),
        help="a multilayer coil, with z = 0 at its lower face",
    )
    add(
        "--frame",
        type=float,
        nargs=2,
        metavar=("LENGTH", "WIDTH"),
        help="a rectangle: along the wires, and across them",
    )
    add("--outline", nargs="+", metavar="X,Y", help="a flat outline, in the current's direction")
    add("--field", action="store_true", help="no sensor: By and Bz of one ampere")
    group.add_argument("--sensor", metavar="NAME", help="which conductor of FILE")
    group.add_argument(
        "--turns", dest="sensor_turns", type=float, metavar="N", help="of a ring, coil or frame"
    )


def run(args: argparse.Namespace) -> None:
    from ..meander import Meander

    _check_options(args)
    grid = Meander(args.pitch, args.wires)
    y, height = _travel(args), args.height
    if args.field:
        by, bz = grid.field(y, height)
        _put_table(args, ["y [m]", "By [T/A]", "Bz [T/A]"], [y, by, bz])
        return
    sensor = _sensor(args)
    if args.sizes or args.heights:
        from ..meander.sensors import size_of

        sizes, least = args.sizes or size_of(sensor), args.least_signal or 0.0
        best = grid.best_sensor(sensor, sizes, args.heights or height, least_signal=least, y=y)
        sensor, height, channels = best.sensor, best.height, best.channels
        print(f"Best size {best.size:.7g} m (outer radius or half-width), height {height:.7g} m\n")
    else:
        channels = grid.channels(sensor, height, y)
    header, rows = channels.table()
    _put_table(args, header, list(rows.T))
    _print_quality(grid, sensor, height, channels)
    if args.plot:
        from ..plots import plot_channels

        plot_channels(channels, args.plot)
        print(f"Wrote {args.plot}")


def _check_options(args: argparse.Namespace) -> None:
    searching = args.sizes or args.heights
    for wrong, message in (
        (args.sensor and not args.file, "--sensor names a conductor of FILE. Give the file."),
        (
            args.sensor_turns is not None and (args.file or args.outline or args.field),
            "--turns is for --ring, --coil and --frame. Leave it out.",
        ),
        (
            args.least_signal is not None and not searching,
            "--least-signal limits a search. Give --sizes or --heights.",
        ),
        (
            args.field and (searching or args.plot),
            "--field gives a table at one height. Leave out --plot and the search.",
        ),
        (
            args.points is not None and not 1 <= args.points <= _MOST_POINTS,
            f"Give --points a number from 1 to {_MOST_POINTS:,}.",
        ),
    ):
        if wrong:
            raise CoaxindError(message)


def _travel(args: argparse.Namespace) -> Array:
    import numpy as np

    start, end = (finite(y, "An end of --travel") for y in args.travel or (-args.pitch, args.pitch))
    # A long travel keeps its 128 points a pitch, or it would step over the error's peaks.
    periods = math.ceil(min(abs(end - start) / (2 * args.pitch), _MOST_POINTS // 256))
    return np.linspace(start, end, args.points or 256 * max(periods, 1) + 1)


def _sensor(args: argparse.Namespace) -> Sensor:
    from ..meander import Frame, Ring

    turns = 1 if args.sensor_turns is None else args.sensor_turns
    if args.ring is not None:
        return Ring(args.ring, turns)
    if args.frame:
        return Frame(args.frame[0], args.frame[1], turns)
    if args.coil:
        inner, outer, length = args.coil
        if length < 0:
            raise CoaxindError(f"The coil's length cannot be negative: {length:g} m.")
        if inner == outer or not length:
            return Conductor("Coil", Section.sheet((inner, 0), (outer, length)), turns)
        return Conductor("Coil", Section.rectangle(inner, outer, 0, length), turns)
    if args.outline:
        return [_point(text) for text in args.outline]
    model = load_model(args)
    if args.sensor is None and len(model.names) > 1:
        raise CoaxindError(
            f'"{args.file}" holds {len(model.names)} conductors. Name the sensor, such as '
            f'--sensor "{model.names[0]}".'
        )
    return model[model.names[0] if args.sensor is None else args.sensor]


def _point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise CoaxindError(f'Cannot read the point "{text}". Write X,Y, such as 0.01,0.') from None
    return x, y


def _put_table(args: argparse.Namespace, header: list[str], columns: list[Array]) -> None:
    rows = list(zip(*columns, strict=True))
    if args.output:
        write_table(args.output, header, rows)
        print(f"Wrote {args.output}")
    else:
        print_table(header, rows if args.points else rows[:: len(rows) // (_PRINTED_ROWS - 1)])


def _print_quality(grid: Meander, sensor: Sensor, height: float, channels: Channels) -> None:
    from ..meander import Meander

    found = Meander(grid.pitch).harmonics(sensor, height)
    print("\nHarmonics over an endless grid")
    print_table(
        ["order", "amplitude [H]", "of the fundamental"],
        zip(found.orders, found.amplitudes, found.amplitudes / channels.signal, strict=True),
    )
    print(
        f"\nWorst position error at the {len(channels.y)} points: {channels.worst_error:.3e} m, "
        f"{100 * channels.worst_error / grid.pitch:.3g} % of the pitch"
    )
