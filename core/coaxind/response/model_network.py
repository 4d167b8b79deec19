"""From a model to its network of loop currents."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..checks import checked_tolerance, positive
from ..constants import MU0, Progress
from ..induced.cut_inductance import CutInductance
from ..induced.cutting import Solid, solids_of
from ..induced.rings import rings_of
from ..inductance import Inductance
from ..parts.parts import Parts
from ..parts.resistance import resistance
from .alternating import alternating_gauges
from .decay_modes import decay_gauges
from .loops import checked_ports
from .network import Network, connected
from .refinement import Gauges, Refinement

__all__ = ["Network", "network"]


def network(
    model: Parts,
    tolerance: float = 1e-4,
    *,
    ports: Sequence[str] | None = None,
    frequency: float | None = None,
    solid_tolerance: float | None = 1e-2,
    reuse: Network | Inductance | None = None,
    progress: Progress | None = None,
) -> Network:
    """The model after its groups are connected and its solids are cut into rings.

    ports: conductors or groups; all others are closed. By default, all not marked closed.
    frequency [Hz]: the highest at which the solids must hold. By default, the lowest at which
        one of them is ten skin depths thick, and at most 1 MHz.
    solid_tolerance: as for `frequency_response`. None leaves the solids' current uniform, as
        does a conductor of unknown resistance.
    reuse: an earlier result, whose inductances are kept where nothing is cut and nothing moved.
    """
    tolerance, names = checked_tolerance(tolerance), checked_ports(model, ports)
    highest = None if frequency is None else positive(frequency, "The frequency")
    known = all(resistance(body) is not None for body in model.conductors)
    solids = solids_of(model) if known and solid_tolerance is not None else []
    if not solids or solid_tolerance is None:
        earlier = reuse.rings.inductance if isinstance(reuse, Network) else reuse
        kept = None if isinstance(earlier, CutInductance) else earlier
        return connected(rings_of(model, {}, tolerance, kept, progress), names, tolerance)
    highest = highest or min(1e6, *map(_ten_skins_thick, solids))
    hertz = np.append(0, np.geomspace(1e-6 * highest, highest, 19))

    def solve(cut: Network) -> tuple[Network, Gauges]:
        if not names:
            return cut, decay_gauges(cut, 1)
        return cut, alternating_gauges(cut, hertz, np.empty((0, 2)))

    refinement = Refinement(model, solids, names, solve, tolerance, solid_tolerance, progress)
    found, error = refinement.settled((0, highest))
    return replace(found, frequency=highest, solid_error=error)


def _ten_skins_thick(solid: Solid) -> float:
    if not solid.resistivity or not solid.thickness:
        return math.inf
    return solid.resistivity / (math.pi * MU0 * (solid.thickness / 10) ** 2)
