"""What the commands share: the model's arguments, and currents."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import CoaxindError, collected_warnings
from ..formats import load
from ..formats.cad import cad_model
from ..formats.placeholders import with_current_notes, without_resistance
from ..formats.suffixes import CAD_SUFFIXES
from ..model import Model
from ..output.notes import warn
from ..parts.group import Group
from .body_options import BODY_OPTIONS, assignment, matching, with_kinds


def add_model_arguments(parser: argparse.ArgumentParser, tolerance: float = 1e-4) -> None:
    """Add `file`, `tolerance`, `output`, and the changes that `load_model` makes to the model."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table, a model, a file of IMAS, EFIT or FEMM, or a .step, .dxf or .FCStd file",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        default=tolerance,
        metavar="T",
        help="relative error allowed (default: %(default)g)",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write to this file; the suffix chooses the format"
    )
    changes = parser.add_argument_group(
        "changes to the model", "Each may be repeated. NAME may hold the wildcards * and ?."
    )
    for option, metavar, text in (
        ("--series", "GROUP=NAME,-NAME", "connect conductors in series; a minus reverses one"),
        ("--parallel", "GROUP=NAME,-NAME", "connect conductors in parallel"),
        ("--closed", "NAME", "make a conductor or group a closed passive loop"),
        ("--port", "NAME", "give a closed conductor or group terminals"),
        ("--solid", "NAME", "let the current find its own way in a conductor"),
        ("--turns", "NAME=TURNS", "set a conductor's signed turns"),
        ("--resistivity", "[NAME=]OHM_M", "without NAME: for all that have no resistance"),
        ("--resistance", "[NAME=]OHMS", "the same; 0 for superconductors"),
        *BODY_OPTIONS,
    ):
        changes.add_argument(option, action="append", default=[], metavar=metavar, help=text)


def load_model(args: argparse.Namespace) -> Model:
    """The model in `args.file`, with the changes that the options ask for."""
    path = Path(args.file)
    output = getattr(args, "output", None)
    if output and os.path.exists(output) and os.path.exists(path) and path.samefile(output):
        raise CoaxindError(f'The output would overwrite the input "{path}". Choose another name.')
    is_cad = path.suffix.lower() in CAD_SUFFIXES
    # The warnings wait, since an option may be the cure of one.
    with collected_warnings() as notes:
        model = cad_model(path, args.tolerance) if is_cad else load(path)
    model = Model(model.bodies, model.groups, notes=[*model.notes, *notes])
    model = _connected(with_current_notes(_with_values(with_kinds(model, args), args)), args)
    warn(*model.notes)
    return model


def parse_currents(texts: Iterable[str]) -> dict[str, float]:
    """["A=10", "B=-2e3"] as amperes by name."""
    currents: dict[str, float] = {}
    for text in texts:
        name, amperes = assignment(text, "NAME=AMPS, such as Upper=1.5e3")
        if name in currents:
            raise CoaxindError(f'The current of "{name}" is given twice. Give it once.')
        currents[name] = amperes
    return currents


def _with_values(model: Model, args: argparse.Namespace) -> Model:
    conductors = {conductor.name: conductor for conductor in model.conductors}
    cores = {core.name: core for core in model.cores}
    settings = [
        (field, *assignment(text, f"--{field} NAME=NUMBER", needs_name=field == "turns"))
        for field in ("turns", "resistivity", "resistance")
        for text in getattr(args, field, [])
    ]
    for field, pattern, value in sorted(settings, key=lambda setting: not setting[1]):
        if field == "resistivity" and pattern in cores:
            cores[pattern] = replace(cores[pattern], resistivity=value or None)
            continue
        unknown = [] if pattern else without_resistance(model.with_bodies(conductors.values()))
        # A resistance in the file would take the place of the new resistivity.
        change: dict[str, Any] = {"resistance": None} if field == "resistivity" else {}
        change[field] = value
        for name in matching(pattern, model.names) if pattern else unknown:
            path = conductors[name].path
            if field == "turns" and path and not math.isclose(abs(value), path.total_turns):
                raise CoaxindError(
                    f'"{name}" is a helix of {path.total_turns:g} turns, so --turns can change '
                    "only their sign. Change its turns in the file, or in --helix."
                )
            conductors[name] = replace(conductors[name], **change)
    for pattern in getattr(args, "solid", []):
        for name in matching(pattern, model.names):
            conductors[name] = replace(conductors[name], solid=True)
    return model.with_bodies([*conductors.values(), *cores.values()])


def _connected(model: Model, args: argparse.Namespace) -> Model:
    groups = list(model.groups)
    for option in ("series", "parallel"):
        groups += [_group(text, option, model.names) for text in getattr(args, option, [])]
    names = model.names + [group.name for group in groups]
    owner = {member: group.name for group in groups for member in group.members}
    closed: dict[str, bool] = {}
    for option in ("closed", "port"):
        for pattern in getattr(args, option, []):
            if pattern in owner:
                raise CoaxindError(
                    f'"{pattern}" is part of group "{owner[pattern]}". Give --{option} the group.'
                )
            closed |= dict.fromkeys(matching(pattern, names), option == "closed")
    return Model(
        [replace(c, closed=closed[c.name]) if c.name in closed else c for c in model.conductors],
        [
            Group(
                group.name,
                dict(zip(group.members, group.signs, strict=True)),
                parallel=group.parallel,
                closed=closed.get(group.name, group.closed),
            )
            for group in groups
        ],
        cores=model.cores,
        notes=model.notes,
    )


def _group(text: str, option: str, names: list[str]) -> Group:
    name, _, listed = text.partition("=")
    if not listed:
        raise CoaxindError(f'Cannot read "{text}". Write --{option} GROUP=NAME,NAME,-NAME.')
    members: dict[str, int] = {}
    for word in listed.split(","):
        word = word if word in names else word.strip()
        backward = word.startswith("-") and word not in names
        for member in matching(word[1:] if backward else word, names):
            if member in members:
                raise CoaxindError(f'Group "{name}" lists "{member}" twice. List it once.')
            members[member] = -1 if backward else 1
    return Group(name, members, parallel=option == "parallel")
