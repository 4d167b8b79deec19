"""The currents that a user gives, as one number for each conductor."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..checks import finite, index_of
from ..constants import Array
from ..errors import CoaxindError, CoaxindWarning
from .parts import Parts

MOST_AMPERES = 1e30  # keeps every energy and force finite

Currents = Sequence[float] | Mapping[str, float] | Array
"""Amperes in each turn: one for each conductor, or by name, with 0 for those left out."""


def conductor_currents(model: Parts, currents: Currents) -> Array:
    """Amperes in each turn, in the model's order. A series group's name stands for its members."""
    if isinstance(currents, np.ndarray):
        currents = currents.tolist()
    if isinstance(currents, Mapping):
        named = _by_conductor(model, currents)
    else:
        listed = isinstance(currents, Iterable) and not isinstance(currents, str | set)
        given = list(currents) if listed else [currents]
        if len(given) != len(model.conductors):
            raise CoaxindError(
                f"There are {len(model.conductors)} conductors and {len(given)} currents. Give "
                f'one for each conductor, or give them by name: {{"{model.names[0]}": 10.0}}.'
            )
        named = {name: _amperes(name, each) for name, each in zip(model.names, given, strict=True)}
    if solid := [c.name for c in model.conductors if c.solid and named.get(c.name)]:
        warnings.warn(
            f'The current in solid conductors, such as "{solid[0]}", is taken as uniform. '
            "Its true distribution comes from a transient or an AC solution.",
            CoaxindWarning,
            stacklevel=3,
        )
    return np.array([named.get(name, 0.0) for name in model.names])


def _by_conductor(model: Parts, currents: Mapping[str, float]) -> dict[str, float]:
    groups = {group.name: group for group in model.groups}
    known = set(model.names)
    named: dict[str, float] = {}
    for name, value in currents.items():
        signs = {name: 1}
        if group := groups.get(name):
            if group.parallel:
                raise CoaxindError(
                    f'How a current divides in the parallel group "{name}" depends on time. '
                    f'Give the currents of its members, such as "{group.members[0]}".'
                )
            signs = dict(zip(group.members, group.signs, strict=True))
        elif name not in known:
            index_of(name, model.names + list(groups))
        for member, sign in signs.items():
            if member in named:
                raise CoaxindError(
                    f'The current of "{member}" is given by its name and by its group. Give one.'
                )
            named[member] = sign * _amperes(name, value)
    return named


def _amperes(name: str, value: object) -> float:
    if isinstance(value, complex | np.complexfloating):
        raise CoaxindError(
            f'The current of "{name}" is complex. Give real amperes: the real and the imaginary '
            "parts of phasors go in one at a time."
        )
    amperes = finite(value, f'The current of "{name}"')
    if abs(amperes) > MOST_AMPERES:
        raise CoaxindError(
            f'The current of "{name}", {amperes:g} A, is out of range. Give at most '
            f"{MOST_AMPERES:g} A."
        )
    return amperes
