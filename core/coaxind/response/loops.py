"""Independent loop currents of a model's conductors, after its groups are connected."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..checks import index_of
from ..errors import CoaxindError
from ..parts.group import Group
from ..parts.parts import Parts
from ..parts.resistance import reaches_axis

Loop = dict[int, float]
"""The current in each conductor, by its index, for one ampere of the loop."""


def terminals(model: Parts) -> list[Group]:
    """The groups, and each other conductor as a group of one, in the model's order."""
    group_of = {member: group for group in model.groups for member in group.members}
    found: dict[str, Group] = {}
    for conductor in model.conductors:
        closed = conductor.closed or (conductor.solid and reaches_axis(conductor))
        group = group_of.get(conductor.name) or Group(
            conductor.name, [conductor.name], closed=closed
        )
        found.setdefault(group.name, group)
    return list(found.values())


def checked_ports(model: Parts, ports: Iterable[str] | str | None) -> tuple[str, ...]:
    """The names of the ports: those given, in their order, or all that are not marked closed."""
    groups = terminals(model)
    if ports is None:
        return tuple(group.name for group in groups if not group.closed)
    chosen = (
        tuple(ports) if isinstance(ports, Iterable) and not isinstance(ports, str) else (ports,)
    )
    names = [group.name for group in groups]
    for port in chosen:
        for group in model.groups:
            if port in group.members:
                raise CoaxindError(
                    f'"{port}" is connected inside group "{group.name}". Use the group as the port.'
                )
        index_of(port, names)
        if port in model.names and model[port].solid and reaches_axis(model[port]):
            raise CoaxindError(
                f'"{port}" is solid and reaches the axis, so it has no terminals to drive. '
                "Leave it out of the ports, or give it a bore."
            )
    for port, count in Counter(chosen).items():
        if count > 1:
            raise CoaxindError(f'The port "{port}" is listed {count} times. List it once.')
    return chosen


@dataclass(frozen=True)
class Connections:
    """`through`: a loop through each terminal. `around`: loops within parallel groups."""

    through: dict[str, Loop]
    around: list[tuple[str, Loop]]


def connections(model: Parts) -> Connections:
    """The loops that the groups make."""
    index = {name: number for number, name in enumerate(model.names)}
    through, around = {}, []
    for group in terminals(model):
        members = [
            (index[name], sign) for name, sign in zip(group.members, group.signs, strict=True)
        ]
        part = 1 / len(members) if group.parallel else 1.0
        through[group.name] = {member: part * sign for member, sign in members}
        if group.parallel:
            back = {members[0][0]: -float(members[0][1])}
            around += [(group.name, {member: float(sign)} | back) for member, sign in members[1:]]
    return Connections(through, around)


def independent_loops(
    model: Parts, ports: Sequence[str], shorted: Collection[str] = ()
) -> tuple[list[str], sparse.csc_array]:
    """Names of the loops, ports first, and the conductors' currents in each: (conductors, loops).

    shorted: the solids whose currents are all among their modes.
    """
    joined = connections(model)
    named = {port: joined.through[port] for port in ports}
    named |= {name: loop for name, loop in joined.through.items() if name not in shorted}
    taken = {*joined.through, *model.names}
    names = [*named, *numbered([f"{name} loop" for name, _ in joined.around], taken)]
    loops = [*named.values(), *(loop for _, loop in joined.around)]
    return names, as_matrix(loops, len(model.conductors))


def numbered(stems: Iterable[str], taken: set[str]) -> list[str]:
    """Each stem with the next number that gives a name not yet taken."""
    count: Counter[str] = Counter()
    names = []
    for stem in stems:
        count[stem] += 1
        while f"{stem} {count[stem]}" in taken:
            count[stem] += 1
        names.append(f"{stem} {count[stem]}")
    return names


def as_matrix(loops: Sequence[Loop], conductors: int) -> sparse.csc_array:
    starts = np.cumsum([0, *map(len, loops)])
    rows = np.array([index for loop in loops for index in loop], dtype=int)
    values = np.array([value for loop in loops for value in loop.values()], dtype=float)
    return sparse.csc_array((values, rows, starts), shape=(conductors, len(loops)))
