"""A circuit's loops, each closed by the one branch that decides its current."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...constants import Array
from ...errors import CoaxindError, quoted
from ..elements import GROUND, Branch


class Rank(IntEnum):
    """The order in which branches join the tree. A loop holds none above the one that closes it."""

    SHORT = 0
    CAPACITIVE = 1
    RESISTIVE = 2
    INDUCTIVE = 3
    OPEN = 4
    FORCED = 5


@dataclass(frozen=True)
class Tree:
    """loops: for each rank, the branches' currents in its loops, (branches, loops).
    closers: the branch that closes each of those loops.
    paths: each node's potential as a sum of the branches' voltages.
    """

    loops: dict[Rank, Array]
    closers: dict[Rank, list[int]]
    paths: dict[str, Array]


def spanning_tree(branches: Sequence[Branch], blocked: frozenset[int]) -> Tree:
    """`blocked`: the switches and diodes that do not conduct."""
    ranks = [Rank.OPEN if n in blocked else _rank(branch) for n, branch in enumerate(branches)]
    unit = np.eye(len(branches))
    paths = {node: 0 * unit[0] for branch in branches for node in (branch.a, branch.b)}
    island = {node: node for node in paths}
    closers: dict[Rank, list[int]] = {rank: [] for rank in Rank}
    for index in sorted(
        range(len(branches)), key=lambda n: (ranks[n], _later(branches[n], ranks[n]))
    ):
        a, b = branches[index].a, branches[index].b
        if island[a] == island[b]:
            closers[ranks[index]].append(index)
            continue
        shift = paths[b] + unit[index] - paths[a]
        for node in [node for node in paths if island[node] == island[a]]:
            paths[node], island[node] = paths[node] + shift, island[b]
    paths = {node: path - paths[GROUND] for node, path in paths.items()}
    loops = {
        rank: np.array([unit[n] - paths[branches[n].a] + paths[branches[n].b] for n in links])
        .reshape(len(links), len(branches))
        .T
        for rank, links in closers.items()
    }
    tree = Tree(loops, closers, paths)
    _check_sources(branches, blocked, tree)
    return tree


def _rank(branch: Branch) -> Rank:
    if branch.kind == "current source":
        return Rank.FORCED
    if branch.inductance or branch.kind == "port":
        return Rank.INDUCTIVE
    if branch.resistance:
        return Rank.RESISTIVE
    return Rank.CAPACITIVE if branch.capacitance else Rank.SHORT


def _later(branch: Branch, rank: Rank) -> bool:
    """A shorted diode leaves the current to the switch; an open switch takes a diode's voltage."""
    return branch.kind == ("switch" if rank == Rank.OPEN else "diode")


def _check_sources(branches: Sequence[Branch], blocked: frozenset[int], tree: Tree) -> None:
    for loop in tree.loops[Rank.SHORT].T:
        members = [branches[n] for n in np.flatnonzero(loop).tolist()]
        drop = sum(sign * branch.voltage for sign, branch in zip(loop, branches, strict=True))
        if drop or any(branch.kind == "voltage source" for branch in members):
            raise CoaxindError(
                f"{quoted(branch.name for branch in members)} form a loop of sources with no "
                "resistance, whose current has no value. Give one of them a resistance."
            )
    forced = dict(zip(tree.closers[Rank.FORCED], tree.loops[Rank.FORCED].T, strict=True))
    for index, source in enumerate(branches):
        if source.kind != "current source":
            continue
        if index in forced:
            others = [n for n in np.flatnonzero(forced[index]).tolist() if n in blocked]
        else:
            others = [closer for closer, loop in forced.items() if loop[index]]
        if others or index not in forced:
            beyond = f" but through {quoted(branches[n].name for n in others)}" if others else ""
            raise CoaxindError(
                f'The current source "{source.name}" has no path for its current{beyond}. '
                "Put a resistor across it."
            )
