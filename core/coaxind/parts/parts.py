"""The checked set of a model's bodies and groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..checks import index_of
from ..errors import CoaxindError, quoted
from .conductor import Conductor
from .core import Core
from .group import Group

Body = Conductor | Core
Same = TypeVar("Same", bound="Parts")


@dataclass(frozen=True, init=False, repr=False)
class Parts:
    """What a `Model` is made of. Every layer under the model computes on this."""

    conductors: tuple[Conductor, ...]
    groups: tuple[Group, ...]
    cores: tuple[Core, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was ignored or assumed in making the model. Every export repeats them."""

    def __init__(
        self,
        conductors: Iterable[Body],
        groups: Iterable[Group] = (),
        *,
        cores: Iterable[Core] = (),
        notes: Iterable[str] = (),
    ) -> None:
        bodies = _all_of((Conductor, Core), conductors) + _all_of((Core,), cores)
        vars(self).update(
            conductors=tuple(body for body in bodies if isinstance(body, Conductor)),
            groups=_all_of((Group,), groups),
            cores=tuple(body for body in bodies if isinstance(body, Core)),
            notes=tuple(dict.fromkeys([notes] if isinstance(notes, str) else map(str, notes))),
        )
        if not bodies:
            raise CoaxindError("The model is empty. Give it at least one conductor.")
        _check_names([body.name for body in bodies], self.names, self.groups)

    def __repr__(self) -> str:
        cores = f", {len(self.cores)} cores" if self.cores else ""
        return f"<Model of {len(self.conductors)} conductors{cores}, {len(self.groups)} groups>"

    @property
    def names(self) -> list[str]:
        """The conductors' names, in the order of a matrix's rows."""
        return [conductor.name for conductor in self.conductors]

    @property
    def bodies(self) -> tuple[Body, ...]:
        """The conductors, then the cores: the order of the forces."""
        return self.conductors + self.cores

    def __getitem__(self, name: str) -> Any:
        """The conductor or core of that name."""
        return self.bodies[index_of(name, [body.name for body in self.bodies])]

    def with_bodies(self: Same, changed: Iterable[Body]) -> Same:
        """The model with each of `changed` in the place of the body that has its name."""
        bodies = {body.name: body for body in self.bodies}
        for body in changed:
            if body.name not in bodies:
                index_of(body.name, list(bodies))
            bodies[body.name] = body
        return type(self)(bodies.values(), self.groups, notes=self.notes)

    def moved(self: Same, name: str, dz: float) -> Same:
        """The model with one conductor or core `dz` [m] further along the axis."""
        return self.with_bodies([self[name].moved(dz)])


def can_saturate(model: Parts) -> bool:
    """Whether any core has a B-H curve, so that results depend on the currents."""
    return any(core.saturates for core in model.cores)


def refuse_cores(model: Parts, work: str) -> None:
    """Stop `work`, such as "A meander's signal", that would ignore the model's cores."""
    if model.cores:
        raise CoaxindError(
            f"{work} cannot take cores into account, and the model has "
            f"{quoted(core.name for core in model.cores)}. For the result in air, use "
            "Model(model.conductors, model.groups)."
        )


def _all_of(kinds: tuple[type, ...], given: Any) -> tuple[Any, ...]:
    items = tuple(given) if isinstance(given, Iterable) else (given,)
    for item in items:
        if not isinstance(item, kinds):
            wanted = " and ".join(f"{kind.__name__}s" for kind in kinds)
            raise CoaxindError(f"The model needs a list of {wanted}, not {item!r:.60}.")
    return items


def _check_names(names: list[str], conductors: list[str], groups: Sequence[Group]) -> None:
    name, count = Counter(names + [group.name for group in groups]).most_common(1)[0]
    if count > 1:
        raise CoaxindError(f'The name "{name}" is used {count} times. Give each its own name.')
    known = set(conductors)
    owner: dict[str, str] = {}
    for group in groups:
        for member in group.members:
            if member not in known:
                raise CoaxindError(
                    f'Group "{group.name}" lists "{member}", but no conductor has that name.'
                )
            if member in owner:
                raise CoaxindError(
                    f'"{member}" is listed in group "{owner[member]}" and again in '
                    f'"{group.name}". List each conductor once.'
                )
            owner[member] = group.name
