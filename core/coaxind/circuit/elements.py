"""The one form that every element of a circuit takes: a branch between two nodes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..errors import CoaxindError, quoted
from .bodies import Reaches
from .waveforms import Waveform

GROUND = "0"

Kind = Literal[
    "port",
    "resistor",
    "inductor",
    "capacitor",
    "switch",
    "diode",
    "voltage source",
    "current source",
]


@dataclass(frozen=True)
class Branch:
    """Resistance, inductance and a capacitor, source or diode's drop, in series from a to b."""

    name: str
    kind: Kind
    a: str
    b: str
    resistance: float = 0.0
    inductance: float = 0.0
    capacitance: float = 0.0
    voltage: float = 0.0  # a capacitor's at the start, or a diode's drop
    current: float = 0.0  # at the start
    waveform: Waveform | None = None
    resolution: float | None = None  # the shortest feature of a waveform that is a function
    close: float | Reaches = 0.0
    open: float | Reaches = math.inf


def check_nodes(branches: Sequence[Branch]) -> None:
    """Refuse a node that leads nowhere, and nodes with no path to ground."""
    if not branches:
        raise CoaxindError("The circuit is empty. Connect a conductor, and give it a source.")
    ends = Counter(node for branch in branches for node in (branch.a, branch.b))
    for branch in branches:
        for node in (branch.a, branch.b):
            if ends[node] == 1 and node != GROUND:
                raise CoaxindError(
                    f'Node "{node}" is floating: only "{branch.name}" is connected to it. Connect '
                    "it or check its spelling. A winding left out of the circuit is open, and its "
                    "voltage is reported."
                )
    reached = {GROUND}
    while more := {n for e in branches if (e.a in reached) != (e.b in reached) for n in (e.a, e.b)}:
        reached |= more
    if adrift := [node for node in ends if node not in reached]:
        raise CoaxindError(
            f"Nodes {quoted(adrift)} are floating: nothing joins them to ground. "
            "Make one of them node 0."
        )
