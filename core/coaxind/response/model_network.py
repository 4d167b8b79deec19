"""From a model to its network of loop currents."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..checks import checked_tolerance, positive
from ..constants import MU0, SOLID_TOLERANCE, Array, Progress
from ..errors import quoted
from ..induced.eddy.layout import layout_of
from ..induced.mesh.region import Region
from ..inductance import Inductance
from ..output.notes import noted, warn
from ..parts.axes import aligned
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..parts.resistance import resistance
from ..wound.strands import frequency_notes
from .alternating import impedance_change
from .assembly import uniform_network, with_strands
from .assumptions import has_eddies, operating_point, saturation_notes
from .decay_modes import decay_change
from .loops import checked_ports
from .network import Network
from .refinement import Problem, missed_notes, with_notes
from .uniform import uniform_inductance

__all__ = ["Network", "network"]

HIGHEST_DEFAULT = 1e6
"""[Hz]. Above it, the capacitance between turns seldom stays negligible."""


def network(
    model: Parts,
    tolerance: float = 1e-4,
    *,
    ports: Sequence[str] | None = None,
    frequency: float | None = None,
    solid_tolerance: float | None = SOLID_TOLERANCE,
    currents: Currents | None = None,
    reuse: Network | Inductance | None = None,
    progress: Progress | None = None,
) -> Network:
    """See `Model.network`. A conductor of unknown resistance leaves every current uniform."""
    tolerance, names = checked_tolerance(tolerance), checked_ports(model, ports)
    highest = None if frequency is None else positive(frequency, "The frequency")
    model, known = aligned(model), all(resistance(body) is not None for body in model.conductors)
    wire_notes = frequency_notes(model.conductors, highest) if highest else []
    if not known or solid_tolerance is None or not has_eddies(model):
        amperes = operating_point(model, currents)
        with noted() as warned:
            matrix = _matrix(model, tolerance, amperes, reuse, progress)
        found = replace(uniform_network(model, names, matrix, amperes, warned), tolerance=tolerance)
        notes = list(saturation_notes(model, amperes))
        if known and solid_tolerance is not None:
            found = with_strands(found, highest or HIGHEST_DEFAULT)
            notes += wire_notes
        elif solid_tolerance is not None and (
            cores := [c.name for c in model.cores if c.resistivity]
        ):
            notes.append(
                f"The eddy currents in {quoted(cores, 3)} are left out, since not every "
                "conductor's resistance is known. Give each a resistance or a resistivity."
            )
        return with_notes(found, *notes)

    highest = highest or _default_frequency(model)
    hertz = np.append(0, np.geomspace(1e-6 * highest, highest, 19))
    problem = Problem(
        model,
        names,
        (0, highest),
        tolerance,
        solid_tolerance,
        progress,
        currents=currents,
        ports_only=True,
    )
    step = problem.refined(
        lambda fine, coarse: (
            impedance_change(fine, coarse, hertz) if names else decay_change(fine, coarse, 3)
        )
    )
    found = replace(step.fine, frequency=highest)
    return with_notes(found, *wire_notes, *missed_notes(step.error, step.target))


def connected(model: Parts, matrix: Inductance) -> Network:
    """The network of uniform currents, from the `matrix` that this very model gave."""
    return uniform_network(aligned(model), checked_ports(model, None), matrix)


def _matrix(
    model: Parts,
    tolerance: float,
    amperes: Array | None,
    reuse: Network | Inductance | None,
    progress: Progress | None,
) -> Inductance:
    """A core acts on every entry, so with one only the network of an equal model is of use."""
    if isinstance(reuse, Network):
        given, earlier = reuse._uniform_part, reuse.model
        same = (earlier.conductors, earlier.cores) == (model.conductors, model.cores)
        same = same and reuse.tolerance <= tolerance and amperes is None and given.amperes is None
        if given.whole and given.inductance and model.cores and same:
            warn(*given.notes)
            return given.inductance
        reuse = given.inductance if given.whole and not earlier.cores else None
    return uniform_inductance(model, tolerance, amperes, reuse, progress)


def _default_frequency(model: Parts) -> float:
    """The lowest [Hz] at which some solid is ten skin depths thick."""
    layout = layout_of(model, (), 0.0)
    regions = [piece.region for piece in layout.wound + layout.meshed if not piece.ideal]
    return min([HIGHEST_DEFAULT, *map(_ten_skins_thick, regions)])


def _ten_skins_thick(region: Region) -> float:
    thickness = 0.0
    for section in region.sections:
        # The side of the rectangle that has the section's area and outline, or of its square.
        half = section.to_shapely().length / (4 if section.to_shapely().area else 2)
        spare = half**2 - section.area
        side = section.area / (half + math.sqrt(spare)) if spare > 0 else math.sqrt(section.area)
        thickness = max(thickness, side)
    rate = math.pi * MU0 * region.highest_permeability * region.conductivity * (thickness / 10) ** 2
    return 1 / rate if rate else math.inf
