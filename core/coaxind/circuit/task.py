"""All that one transient is asked to do."""

from __future__ import annotations

from dataclasses import dataclass

from ..constants import Array, Progress
from ..parts.parts import Parts, can_saturate
from ..response.loops import terminals
from .bodies import Free, Warm
from .elements import Branch
from .switching.pieces import Pieces


@dataclass(frozen=True, eq=False)
class Task:
    """The checked arguments of `Circuit.transient`, with its circuit.

    waveforms: by the index of their source among `branches`.
    """

    model: Parts
    branches: tuple[Branch, ...]
    waveforms: dict[int, Pieces]
    free: tuple[Free, ...]
    warm: tuple[Warm, ...]
    times: Array
    probes: Array
    tolerance: float
    solid_tolerance: float
    progress: Progress

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def driven(self) -> list[str]:
        """The ports that are in the circuit."""
        return [branch.name for branch in self.branches if branch.kind == "port"]

    @property
    def idle(self) -> list[str]:
        """The windings and groups that are left open."""
        taken = {*self.driven, *(body.name for body in self.model.conductors if body.solid)}
        return [g.name for g in terminals(self.model) if not g.closed and g.name not in taken]

    @property
    def ports(self) -> list[str]:
        return self.driven + self.idle

    @property
    def eddy(self) -> list[str]:
        """The bodies in which current finds its own way: solids, and cores that conduct."""
        solids = [body.name for body in self.model.conductors if body.solid]
        return solids + [core.name for core in self.model.cores if core.resistivity]

    @property
    def saturates(self) -> bool:
        return can_saturate(self.model)
