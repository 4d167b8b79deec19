"""`coaxind impedance`: R and L of the ports over frequency, and the losses by body."""

from __future__ import annotations

import argparse
import math
from typing import Any

from ..errors import CoaxindError
from .arguments import assignment, load_model, parse_currents
from .eddy import add_eddy_arguments, add_operating_point, error_notes, tolerances
from .plot import add_plot_argument
from .static import check_table_path
from .tables import show_table

MOST_FREQUENCIES = 100_000


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "impedance",
        help="print R and L over frequency, with eddy currents",
        description="Print R and L of the ports, and the mean loss in each conductor, at each "
        "frequency. Every conductor that is not closed is a port. With -o, write the table as "
        ".csv or .xlsx.",
    )
    add_eddy_arguments(parser)
    hertz = parser.add_mutually_exclusive_group(required=True)
    hertz.add_argument("--frequency", type=float, nargs="+", action="extend", metavar="HZ")
    hertz.add_argument(
        "--sweep",
        type=float,
        nargs=3,
        metavar=("LOW", "HIGH", "COUNT"),
        help="frequencies spaced evenly on a logarithmic scale",
    )
    parser.add_argument(
        "--current",
        action="append",
        default=[],
        metavar="PORT=AMPS",
        help="peak current for the losses, probes and forces (default: 1 A in the first port)",
    )
    parser.add_argument("--forces", action="store_true", help="also give the mean axial forces")
    parser.add_argument(
        "--load",
        action="append",
        default=[],
        metavar="PORT=OHMS[,FARADS]",
        help="a resistance on a port, and a capacitor in series with it; adds the efficiency",
    )
    parser.add_argument(
        "--pair",
        nargs=2,
        metavar=("PRIMARY", "SECONDARY"),
        help="also give the coupling, leakage inductance and turns ratio of two ports",
    )
    parser.add_argument("--quality", action="store_true", help="also give each port's Q")
    add_operating_point(parser)
    add_plot_argument(parser, "R and L over frequency")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from ..response.loops import checked_ports

    check_table_path(args.output)
    frequencies = args.frequency
    if args.sweep:
        low, high, count = args.sweep
        if not (0 < low < high < math.inf and 2 <= count <= MOST_FREQUENCIES and count % 1 == 0):
            raise CoaxindError(
                f"--sweep needs 0 < LOW < HIGH and a whole COUNT from 2 to {MOST_FREQUENCIES:,}, "
                "such as --sweep 10 1e5 41."
            )
        frequencies = np.geomspace(low, high, int(count))
    currents, loads = parse_currents(args.current) or None, dict(map(_load, args.load))
    bias = parse_currents(args.bias) or None
    model = load_model(args)
    # Naming the ports says that each is meant to be one, as a solid with a load or a drive is.
    idle = {c.name for c in model.conductors if c.solid} - {*loads, *(currents or ())}
    ports = checked_ports(model, None)
    response = model.frequency_response(
        frequencies,
        None if idle.intersection(ports[1:]) else ports,
        probes=args.probe,
        currents=bias,
        **tolerances(args),
    )
    pair = response.transformer(*args.pair) if args.pair else None
    response = response.with_loads(loads) if loads else response
    header, rows = response.table(currents, args.forces)
    more: dict[str, Any] = {}
    if args.quality:
        more |= {f"Q {port}": q for port, q in zip(response.ports, response.quality.T, strict=True)}
    if pair:
        more |= {"k": pair.coupling, "leakage [H]": pair.leakage, "turns ratio": pair.turns_ratio}
    notes = [] if currents else [f'Losses and fields are for 1 A peak in "{response.ports[0]}".']
    rows = np.column_stack([rows, *more.values()])
    show_table(args.output, [*header, *more], rows, 5, notes + error_notes(response.solid_error))
    if args.plot:
        from ..plots import plot_impedance

        plot_impedance(response, args.plot)


def _load(text: str) -> tuple[str, Any]:
    from ..response.loads import Load

    form = "PORT=OHMS or PORT=OHMS,FARADS, such as Rx=10,1e-7"
    name, _, values = text.rpartition("=")
    numbers = [assignment(f"{name}={value}", form)[1] for value in values.split(",", 1)]
    return name.strip(), Load(*numbers)
