"""Conductors connected in series or in parallel."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..checks import check_name
from ..errors import CoaxindError


@dataclass(frozen=True, init=False)
class Group:
    """Conductors in series or in parallel, which act as one port or one closed loop.

    Args:
        name: differs from every other name in the model.
        members: the conductors' names, or a dict of each name and its sign: +1, or −1 for reversed.
        parallel: False for series.
        closed: True for a shorted loop with no terminals, False for a port.

    Raises:
        CoaxindError: there are no members, or a sign is not ±1.

    >>> Group("Gradient", {"Upper": 1, "Lower": -1}).signs
    (1, -1)
    """

    name: str
    members: tuple[str, ...]
    signs: tuple[int, ...]
    parallel: bool
    closed: bool

    def __init__(
        self,
        name: str,
        members: Iterable[str] | Mapping[str, int],
        *,
        parallel: bool = False,
        closed: bool = False,
    ) -> None:
        check_name(name, "group")
        listed = isinstance(members, Iterable) and not isinstance(members, str)
        names = tuple(members) if listed else ()
        if not names or not all(isinstance(member, str) for member in names):
            raise CoaxindError(f'Group "{name}": give a list of the names of its conductors.')
        signs = tuple(members.values()) if isinstance(members, Mapping) else (1,) * len(names)
        for member, sign in zip(names, signs, strict=True):
            if sign not in (1, -1):
                raise CoaxindError(f'Group "{name}": give "{member}" +1 or -1, not {sign!r}.')
        vars(self).update(
            name=name,
            members=names,
            signs=tuple(map(int, signs)),
            parallel=bool(parallel),
            closed=bool(closed),
        )
