"""What a run through time leaves behind, whichever way it was integrated."""

from __future__ import annotations

import numpy as np

from ...constants import Array
from ...errors import CoaxindError
from .equations import Equations
from .topology import Topology

MOST_SWITCHINGS = 100_000


class Record:
    """Filled in by a run.

    currents: of every branch and loop. voltages: of the branches and the open ports.
    potential: of each node. All have a last axis over the times asked for.
    squares: ∫ i iᵀ dt. absorbed [J]: by each branch's source, or by its diode's drop.
    switchings: (time, branch, conducting).
    sudden_work, sudden_loss [J]: what sources gave in their jumps, and what switchings lost.
    initial, final [J]: the magnetic and the electric energy. peak [J]: the most of both on the way.
    """

    def __init__(self, equations: Equations, count: int) -> None:
        self.equations = equations
        self.currents = np.empty((len(equations.inductance), count))
        self.voltages = np.empty((equations.modes.start, count))
        nodes = (node for branch in equations.branches for node in (branch.a, branch.b))
        self.potential = {node: np.empty(count) for node in nodes}
        self.squares = np.zeros_like(equations.inductance)
        self.absorbed = np.zeros(len(equations.branches))
        self.switchings: list[tuple[float, int, bool]] = []
        self.sudden_work = self.sudden_loss = self.peak = 0.0
        self.initial = self.final = (0.0, 0.0)

    def put(self, at: Array, topology: Topology, currents: Array, voltages: Array) -> None:
        """Enter the columns for the times numbered `at`."""
        self.currents[:, at], self.voltages[:, at] = currents, voltages[: len(self.voltages)]
        for node, path in topology.tree.paths.items():
            self.potential[node][at] = path @ voltages[: len(path)]

    def switched(self, time: float, before: frozenset[int], after: frozenset[int]) -> None:
        """Enter a change in which switches and diodes are blocked."""
        self.switchings += [(time, n, n not in after) for n in sorted(before ^ after)]
        if len(self.switchings) > MOST_SWITCHINGS:
            name = self.equations.branches[self.switchings[-1][1]].name
            raise CoaxindError(
                f'The diodes, last of them "{name}", have switched {MOST_SWITCHINGS:,} times by '
                f"{time:g} s. Shorten the run, or damp the ringing with a resistance."
            )
