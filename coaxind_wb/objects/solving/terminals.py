"""L and R at the terminals, from the matrix that the analysis already has."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import coaxind as ci
from coaxind.constants import Array
from coaxind.parts.resistance import combined


@dataclass(frozen=True)
class Terminals:
    """One row for each port and each closed loop, after the circuits are connected."""

    names: list[str]
    matrix: Array
    resistances: list[float | None]


def terminals_of(model: ci.Model, matrix: Array, resistances: list[float | None]) -> Terminals:
    """In a parallel circuit the current divides by inductance: all members link one flux."""
    if not model.groups:
        return Terminals(model.names, matrix, resistances)
    from coaxind.response.loops import terminals

    groups, row = terminals(model), {name: n for n, name in enumerate(model.names)}
    through, around = np.zeros((len(groups), len(row))), []
    for loop, group in zip(through, groups, strict=True):
        members = np.zeros((len(group.members), len(row)))
        members[range(len(members)), [row[name] for name in group.members]] = group.signs
        loop += members[0] if group.parallel else members.sum(axis=0)
        around += list(members[1:] - members[0]) * group.parallel
    if around:
        linked = np.array(around) @ matrix
        circulating = np.linalg.lstsq(linked @ np.transpose(around), linked @ through.T, 1e-12)[0]
        through -= circulating.T @ around
    connected = through @ matrix @ through.T
    ohms = [combined([resistances[row[name]] for name in g.members], g.parallel) for g in groups]
    return Terminals([group.name for group in groups], (connected + connected.T) / 2, ohms)
