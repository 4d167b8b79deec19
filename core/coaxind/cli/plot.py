"""`coaxind plot`, and the picture options of the other commands."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..errors import CoaxindError
from .arguments import add_model_arguments, load_model, parse_currents
from .eddy import add_solid_tolerance, tolerances

if TYPE_CHECKING:
    from ..circuit import Transient


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "plot",
        help="draw the sections, the field or the current density",
        description="Draw a model to a .png, .svg, .pdf or .jpg file: its sections, or with "
        "--current, --frequency or --mode its field lines over |B|.",
        epilog="For curves and films, give --plot to impedance, transient, sweep or meander.",
    )
    add_model_arguments(parser)
    parser.add_argument(
        "--current",
        action="append",
        default=[],
        metavar="NAME=AMPS",
        help="the current in each turn; its peak under AC. May be repeated",
    )
    state = parser.add_mutually_exclusive_group()
    state.add_argument(
        "--frequency", type=float, metavar="HZ", help="AC, by default 1 A in the first port"
    )
    state.add_argument("--mode", type=int, metavar="N", help="a decay mode; 1 is the slowest")
    parser.add_argument(
        "--density", action="store_true", help="draw the current density instead of the field"
    )
    add_solid_tolerance(parser)
    _add_bounds_argument(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from .. import plots
    from ..plots.figure import check_picture

    if not args.output:
        raise CoaxindError("Name the picture's file with -o, such as -o coils.png.")
    check_picture(args.output)
    model, currents = load_model(args), parse_currents(args.current)
    draw: Callable[..., object] = plots.plot_current_density if args.density else plots.plot_field
    if args.frequency is not None:
        response = model.frequency_response([args.frequency], **tolerances(args))
        draw(response, args.frequency, args.output, bounds=args.bounds, currents=currents or None)
    elif args.mode is not None:
        if args.mode < 1 or currents:
            raise CoaxindError("Give --mode a number from 1 up, and no --current: it has its own.")
        modes = model.decay_modes(args.mode, **tolerances(args))
        if args.mode > len(modes.times):
            raise CoaxindError(f"There is no mode {args.mode}: the model has {len(modes.times)}.")
        draw(modes, args.mode - 1, args.output, bounds=args.bounds)
    elif currents:
        draw(model, currents, args.output, bounds=args.bounds)
    elif args.density:
        raise CoaxindError("--density needs currents. Give --current, --frequency or --mode.")
    else:
        plots.plot_sections(model, args.output, bounds=args.bounds)
    print(f"Wrote {args.output}")


def add_plot_argument(parser: argparse.ArgumentParser, what: str) -> None:
    """Add `plot`, the path of a picture of `what`, which is checked before any work starts."""
    parser.add_argument(
        "--plot",
        action=_Picture,
        metavar="PICTURE",
        help=f"draw {what} to a .png, .svg, .pdf or .jpg file",
    )


def add_transient_pictures(parser: argparse.ArgumentParser) -> None:
    """Add the options that `draw_transient` acts on."""
    add_plot_argument(parser, "the waveforms")
    for option, text in (
        ("--plot-motion", "draw the position, velocity and force of the free bodies"),
        ("--plot-warming", "draw the rise in temperature"),
        ("--plot-field", "draw the field lines over |B| at one time"),
        ("--plot-density", "draw the current density at one time"),
    ):
        parser.add_argument(option, action=_Picture, metavar="PICTURE", help=text)
    parser.add_argument(
        "--at",
        type=float,
        metavar="SECONDS",
        help="that time (default: at the ports' peak current)",
    )
    parser.add_argument(
        "--animate", action=_Picture, metavar="GIF", help="draw the pulse as a film"
    )
    parser.add_argument(
        "--frames", type=int, default=40, metavar="N", help="in the film (default: %(default)d)"
    )
    _add_bounds_argument(parser)


def transient_pictures(args: argparse.Namespace) -> list[str]:
    """The paths of those that are asked for."""
    kinds = "plot", "plot_motion", "plot_warming", "plot_field", "plot_density", "animate"
    return [path for kind in kinds if (path := getattr(args, kind))]


def draw_transient(args: argparse.Namespace, transient: Transient) -> None:
    import numpy as np

    from .. import plots
    from ..plots.waveforms import leading_names

    currents = np.abs([transient.current[name] for name in leading_names(transient)])
    time = transient.time[currents.max(axis=0).argmax()] if args.at is None else args.at
    if args.plot:
        plots.plot_waveforms(transient, args.plot)
    if args.plot_motion:
        plots.plot_motion(transient, args.plot_motion)
    if args.plot_warming:
        plots.plot_warming(transient, args.plot_warming)
    if args.plot_field:
        plots.plot_field(transient, time, args.plot_field, bounds=args.bounds)
    if args.plot_density:
        plots.plot_current_density(transient, time, args.plot_density, bounds=args.bounds)
    if args.animate:
        plots.animate_pulse(transient, args.animate, frames=args.frames, bounds=args.bounds)
    for path in transient_pictures(args):
        print(f"Wrote {path}")


def _add_bounds_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bounds",
        type=float,
        nargs=4,
        metavar=("R_MIN", "R_MAX", "Z_MIN", "Z_MAX"),
        help="the part of the half-plane to draw, in metres",
    )


class _Picture(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, path: Any, option: str | None = None) -> None:
        from ..plots.figure import MOVING_SUFFIXES, STILL_SUFFIXES, check_picture

        check_picture(path, MOVING_SUFFIXES if self.dest == "animate" else STILL_SUFFIXES)
        setattr(namespace, self.dest, path)
