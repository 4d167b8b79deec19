"""What may happen to a body during a transient: it moves, it warms, or it fires a switch."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..checks import check_name, finite, index_of, not_negative, positive
from ..errors import CoaxindError, quoted
from ..parts.core import Core
from ..parts.parts import Parts

LEAST_HEAT_CAPACITY = 5e3
"""[J/(m³·K)]. Metals have under 1,100 J/(kg·K), and copper passes this at 10 K."""

STEEPEST_COEFFICIENT = 0.2
"""[1/K]. Copper has 0.03 in liquid nitrogen."""


@dataclass(frozen=True)
class Reaches:
    """The moment at which a free body first gets to a position: a time for a switch or a bank.

    Args:
        name: a body that `Circuit.free` lets move.
        position: [m] along +z, counted from where it starts.

    >>> Reaches("Slug", 0.04)
    Reaches(name='Slug', position=0.04)
    """

    name: str
    position: float

    def __post_init__(self) -> None:
        check_name(self.name, "body")
        finite(self.position, "The position")


@dataclass(frozen=True)
class Free:
    """Bodies that move as one; see `Circuit.free`. `names` has the named groups too."""

    names: tuple[str, ...]
    bodies: tuple[str, ...]
    mass: float
    gravity: float
    spring: float
    damping: float
    stops: tuple[float, float]
    velocity: float
    preload: float


@dataclass(frozen=True)
class Warm:
    """One body that keeps its heat; see `Circuit.warm`."""

    name: str
    heat_capacity: float
    coefficient: float
    limit: float


def free_bodies(
    model: Parts,
    earlier: Sequence[Free],
    name: Any,
    mass: float,
    gravity: float,
    spring: float,
    damping: float,
    stops: Any,
    velocity: float,
    preload: float,
) -> Free:
    names, bodies = _named_bodies(model, name)
    if twice := [body for each in earlier for body in each.bodies if body in bodies]:
        raise CoaxindError(
            f"{quoted(twice)} is free already. To fix bodies together, free them in one list."
        )
    try:
        return Free(
            names,
            bodies,
            positive(mass, "The mass"),
            finite(gravity, "The gravity"),
            not_negative(spring, "The spring constant"),
            not_negative(damping, "The damping"),
            _checked_stops(stops),
            finite(velocity, "The velocity"),
            finite(preload, "The preload"),
        )
    except CoaxindError as error:
        raise CoaxindError(f'Free body "{names[0]}": {error}') from None


def warm_bodies(
    model: Parts,
    earlier: Sequence[Warm],
    name: Any,
    capacity: float,
    coefficient: float,
    limit: float,
) -> list[Warm]:
    found = []
    for each in _named_bodies(model, name)[1]:
        body = model[each]
        try:
            if each in (other.name for other in earlier):
                raise CoaxindError("It warms already. Give its constants once.")
            if isinstance(body, Core) and not body.resistivity:
                raise CoaxindError("No current flows in it. Give the core a resistivity.")
            if not all(section.area for section in body.sections):
                raise CoaxindError("A sheet with no thickness holds no heat. Give it one.")
            if positive(capacity, "The heat capacity") < LEAST_HEAT_CAPACITY:
                raise CoaxindError(
                    f"A heat capacity of {capacity:g} looks like one per kilogram. Give it in "
                    "J/(m³·K), times the density: copper has 3.45e6."
                )
            if abs(finite(coefficient, "The temperature coefficient")) > STEEPEST_COEFFICIENT:
                raise CoaxindError(
                    f"A temperature coefficient of {coefficient:g} looks like per cent. Give it in "
                    "1/K: copper has 0.0039."
                )
            found.append(
                Warm(each, float(capacity), float(coefficient), positive(limit, "The limit"))
            )
        except CoaxindError as error:
            raise CoaxindError(f'Warming body "{each}": {error}') from None
    return found


def check_triggers(moments: Iterable[tuple[str, float | Reaches]], free: Sequence[Free]) -> None:
    """Refuse a switch that waits for a body that does not move."""
    moving = {name for each in free for name in each.names}
    for switch, moment in moments:
        if isinstance(moment, Reaches) and moment.name not in moving:
            raise CoaxindError(
                f'"{switch}" waits for "{moment.name}" to reach a position, but no free body has '
                "that name. Let it move with Circuit.free."
            )


def _named_bodies(model: Parts, given: Any) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """All the names that `given` stands for, the given ones first; and the bodies among them."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names:
        raise CoaxindError("The list of bodies is empty. Name at least one.")
    members: dict[str, tuple[str, ...]] = {body.name: (body.name,) for body in model.bodies}
    members |= {group.name: group.members for group in model.groups}
    for name in names:
        index_of(name, list(members))
    bodies = tuple(dict.fromkeys(body for name in names for body in members[name]))
    return tuple(dict.fromkeys([*names, *bodies])), bodies


def _checked_stops(stops: Any) -> tuple[float, float]:
    """(lowest, highest), infinite where there is no stop."""
    given = (None, None) if stops is None else stops
    pair = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(pair) != 2:
        raise CoaxindError(
            f"The stops must be a pair (lowest, highest), with None for no stop, not {stops!r:.60}."
        )
    low, high = (
        endless if each is None or each == endless else finite(each, "A stop")
        for each, endless in zip(pair, (-math.inf, math.inf), strict=True)
    )
    if not low <= 0 <= high:
        raise CoaxindError(
            f"It starts outside its stops at {low:g} and {high:g} m. They count from where it "
            "starts, so give the lowest as 0 or less and the highest as 0 or more."
        )
    return low, high
