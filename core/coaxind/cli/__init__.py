"""The shell. Each module here that has `add_command(subparsers)` is one command."""

from __future__ import annotations

import argparse
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

from ..constants import VERSION
from ..errors import CoaxindError, CoaxindWarning
from ..output.notes import carried


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Before Python 3.14, argparse takes -1e-3 and -0.5,0.5 for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise CoaxindError(f"{message}. See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, or 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # names that the terminal's code page lacks
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", CoaxindWarning)
        shown: dict[str, None] = {}  # in order, and each once
        warnings.showwarning = partial(_show_warning, shown)
        try:
            args = _parser().parse_args(argv)
            with carried(shown):
                args.run(args)
            sys.stdout.flush()
        except CoaxindError as error:
            print(f"coaxind: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("coaxind: interrupted.", file=sys.stderr)
            return 130
        except BrokenPipeError:  # as in `coaxind matrix FILE | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="coaxind",
        description="Inductances, eddy currents, fields and forces of coaxial bodies. SI units.",
    )
    parser.add_argument("--version", action="version", version=f"coaxind {VERSION}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(__path__):
        module = import_module(f"{__name__}.{found.name}")
        if hasattr(module, "add_command"):
            module.add_command(subparsers)
    return parser


def _show_warning(shown: dict[str, None], message: Warning | str, *where: Any, **more: Any) -> None:
    if str(message) not in shown:
        shown[str(message)] = None
        print(f"coaxind: warning: {message}", file=sys.stderr)
