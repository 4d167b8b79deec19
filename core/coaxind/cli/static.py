"""What the commands for steady currents share: the currents, ranges of lengths, and the table."""

from __future__ import annotations

import argparse
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..constants import Array
from ..errors import CoaxindError
from ..model import Model
from ..output.atomic import check_writable, checked_path
from ..output.table_writer import import_openpyxl, table_suffix
from .arguments import parse_currents
from .tables import show_table

MOST_VALUES = 1_000_000


def add_current_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--current",
        action="append",
        default=[],
        metavar="NAME=AMPS",
        help="the current in each turn of a conductor or a series group; others carry none. "
        "May be repeated",
    )


def needed_currents(args: argparse.Namespace, model: Model) -> dict[str, float]:
    """Those of --current, which only a model with a magnet can do without."""
    if not args.current and not any(any(core.remanence) for core in model.cores):
        name = model.names[0] if model.names else "Coil"
        raise CoaxindError(f'No current flows. Give one, such as --current "{name}=100".')
    return parse_currents(args.current)


def parse_range(text: str) -> Array:
    """One number, or FIRST:LAST:COUNT as evenly spaced ones."""
    try:
        first, last, count = map(float, text.split(":") if ":" in text else (text, text, "1"))
    except ValueError:
        first = last = count = math.nan
    if not (math.isfinite(last - first) and count.is_integer() and count > (first != last)):
        raise CoaxindError(
            f'Cannot read "{text}". Write a length in metres, or FIRST:LAST:COUNT with a count '
            "of 2 or more, such as -0.1:0.1:21."
        )
    if count > MOST_VALUES:
        raise CoaxindError(f'"{text}" asks for too many values. Give at most {MOST_VALUES:,}.')
    # Weighing the two ends puts the middle of a symmetric range at exactly 0.
    steps = np.arange(count) / max(count - 1, 1)
    return first * steps[::-1] + last * steps if count > 1 else np.array([first])


def check_table_path(path: str | None) -> None:
    """Refuse a name that could not be written, before the work."""
    if path is None:
        return
    suffix = table_suffix(path)
    check_writable(checked_path(path))
    if suffix == ".xlsx":
        import_openpyxl()


def digits_for(args: argparse.Namespace) -> int:
    return max(7, 1 + math.ceil(-math.log10(args.tolerance)))


def report(
    args: argparse.Namespace, header: list[str], rows: Sequence[Sequence[Any]], *notes: str
) -> None:
    """Show the table to as many digits as the tolerance earns, and say what that is."""
    tolerance = f"Relative tolerance {args.tolerance:g}."
    show_table(args.output, header, rows, digits_for(args), [*notes, tolerance])
