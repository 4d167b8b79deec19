"""The options that make a body a core or a magnet, add a helix, or give strands or an axis."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from ..checks import index_of
from ..errors import CoaxindError, quoted
from ..model import Model
from ..parts.conductor import Conductor
from ..parts.core import Core
from ..parts.parts import Body

BODY_OPTIONS = (
    (
        "--core",
        "NAME=MU_R|FILE|MATERIAL",
        "make a body a core: linear, with a B-H table, or listed",
    ),
    ("--magnet", "NAME=[BR_R,]BR_Z|MATERIAL", "make a body a magnet of this remanence, in tesla"),
    ("--saturation", "NAME=TESLA", "warn where a linear core passes this flux density"),
    ("--helix", "NAME=R0,Z0,R1,Z1,TURNS,WIRE_RADIUS", "add a solenoid, a flat spiral or a cone"),
    ("--strands", "NAME=DIAMETER", "of a winding's wire or litz strands, for its loss"),
    ("--place", "NAME=X,Y,Z[,DX,DY,DZ]", "give a winding its own origin and direction"),
)
_FORMS = {option[2:]: f"{option} {form}" for option, form, _ in BODY_OPTIONS}


def assignment(text: str, form: str, needs_name: bool = True) -> tuple[str, float]:
    """The two sides of NAME=NUMBER. `form` is what the error says to write."""
    name, _, value = text.rpartition("=")
    numbers = _numbers(value)
    if len(numbers) != 1 or (needs_name and not name):
        raise CoaxindError(f'Cannot read "{text}". Write {form}.')
    return name, numbers[0]


def matching(pattern: str, names: list[str]) -> list[str]:
    """The `names` that fit a pattern with * and ?. It is an error if there are none."""
    if pattern in names:
        return [pattern]
    found = [name for name in names if fnmatchcase(name, pattern.replace("[", "[[]"))]
    return found or [names[index_of(pattern, names)]]


def with_kinds(model: Model, args: argparse.Namespace) -> Model:
    """The model with the changes that `BODY_OPTIONS` ask for."""
    bodies: dict[str, Any] = {body.name: body for body in model.bodies}

    def each(option: str, kind: type | None = None) -> Iterator[tuple[str, str]]:
        for pattern, value in _given(args, option):
            names = [name for name, body in bodies.items() if isinstance(body, kind or object)]
            if pattern in bodies and pattern not in names or not names:
                needed = "core" if kind is Core else "conductor"
                raise CoaxindError(f'--{option} is for a {needed}, and "{pattern}" is none.')
            yield from ((name, value) for name in matching(pattern, names))

    for name, value in _given(args, "helix"):
        if name in bodies:
            raise CoaxindError(f'The name "{name}" is taken. Give the helix another.')
        r0, z0, r1, z1, turns, radius = _exactly(value, "helix", 6)
        bodies[name] = Conductor.helix(name, (r0, z0), (r1, z1), turns, radius)
    # A magnet comes first, so that --core can give it its recoil permeability.
    for name, value in each("magnet"):
        bodies[name] = _magnet(_as_core(bodies[name]), value)
    for name, value in each("core"):
        bodies[name] = _core(_as_core(bodies[name]), value)
    for name, value in each("saturation", Core):
        bodies[name] = replace(bodies[name], saturation=_exactly(value, "saturation", 1)[0])
    for name, value in each("strands", Conductor):
        bodies[name] = replace(bodies[name], strand_diameter=_exactly(value, "strands", 1)[0])
    for name, value in each("place", Conductor):
        numbers = _exactly(value, "place", 3, 6)
        bodies[name] = bodies[name].placed(numbers[:3], numbers[3:] or (0, 0, 1))
    return Model(bodies.values(), model.groups, notes=model.notes)


def _given(args: argparse.Namespace, option: str) -> Iterator[tuple[str, str]]:
    for text in getattr(args, option, []):
        name, _, value = text.rpartition("=")
        if not name or not value:
            raise CoaxindError(f'Cannot read "{text}". Write {_FORMS[option]}.')
        yield name, value


def _numbers(text: str) -> list[float]:
    """Those between commas, or none if anything else stands there."""
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _exactly(text: str, option: str, *counts: int) -> list[float]:
    if len(numbers := _numbers(text)) not in counts:
        raise CoaxindError(f'Cannot read "{text}". Write {_FORMS[option]}, in SI units.')
    return numbers


def _as_core(body: Body) -> Core:
    """A conductor keeps its resistivity only if it was solid, and so had eddy currents."""
    if isinstance(body, Core):
        return body
    if body.path or body.placement or any(abs(n) > 1 for n in body.section_turns):
        raise CoaxindError(
            f'"{body.name}" is a winding or lies off the axis, and cannot be a core. Name a body '
            "of one turn on the axis."
        )
    return Core(body.name, body.sections, 1, body.resistivity or None if body.solid else None)


def _core(core: Core, value: str) -> Core:
    from ..formats.tables.bh_table import read_bh_curve
    from ..parts.catalogue import CORES

    if len(numbers := _numbers(value)) == 1:
        return replace(core, permeability=numbers[0])
    if os.path.exists(value):
        return replace(core, permeability=read_bh_curve(value))
    material = CORES[_listed(value, CORES, "a number, the path of a B-H table")]
    return replace(
        core,
        permeability=material.permeability,
        resistivity=material.resistivity,
        saturation=material.saturation,
    )


def _magnet(core: Core, value: str) -> Core:
    from ..formats.tables.bodies import RECOIL_PERMEABILITY
    from ..parts.catalogue import MAGNETS

    if numbers := _numbers(value):
        recoil = core.permeability if any(core.remanence) else RECOIL_PERMEABILITY
        return Core(core.name, core.sections, recoil, core.resistivity, numbers)
    material = MAGNETS[_listed(value.removeprefix("-"), MAGNETS, "a remanence in tesla")]
    remanence = material.remanence * (-1 if value.startswith("-") else 1)
    return Core(core.name, core.sections, material.permeability, material.resistivity, remanence)


def _listed(text: str, catalogue: Mapping[str, object], others: str) -> str:
    """The material of that name, or of that last word, such as N87."""
    for name in catalogue:
        if text.lower() in (name.lower(), name.lower().split()[-1]):
            return name
    raise CoaxindError(f'Cannot read "{text}". Give {others}, or one of {quoted(catalogue)}.')
