"""How finely a model is solved, and the system that results."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ...constants import Array, Progress
from ..medium.medium import HIGHEST_ORDER, LOWEST_ORDER, Medium
from ..mesh.region import TooLarge
from ..wires.coupling import coupling_bytes
from ..wires.turns import Resolution, resolution_for
from ..wires.wires import Wires
from .layout import Layout
from .meshed import Meshed
from .system import System

GAIN = 5.0
"""The least that one more order of the elements is expected to divide the error by."""
CLOSEST = 1e-10
"""The error in the eddy currents below which their reduction meets rounding."""
MOST_BYTES = 1.5e9
"""For the round turns: their matrices, and the 120 eddies and fluxes of a usual reduction."""


def first_order(tolerance: float) -> int:
    """The order at which the loss of a thin skin usually meets `tolerance`: 3 for 1e-2."""
    return max(LOWEST_ORDER, math.ceil(0.9 - math.log10(tolerance)))


@dataclass(frozen=True)
class Fineness:
    """order: of the elements. turns, reduction: the relative errors aimed at in those two.
    roughest: the relative error that smoothing a digitised outline may cause.
    modes: how many of the slowest modes the mesh must be able to hold.
    """

    order: int
    turns: float
    reduction: float
    roughest: float
    modes: int = 0

    @staticmethod
    def first(tolerance: float, reduction: float, modes: int = 0) -> Fineness:
        return Fineness(first_order(tolerance), tolerance, reduction, 0.3 * tolerance, modes)

    def finer(self, shortfall: float) -> Fineness:
        """For an error `shortfall` times too large."""
        steps = min(max(math.ceil(math.log(shortfall, GAIN + 2)), 1), 3)
        return Fineness(
            min(self.order + steps, HIGHEST_ORDER),
            max(self.turns / (4 * GAIN**steps), CLOSEST),
            max(self.reduction / max(3 * shortfall, GAIN), CLOSEST),
            self.roughest,
            self.modes,
        )


def system_of(
    layout: Layout,
    air: Array,
    fineness: Fineness,
    probes: Array | None = None,
    amperes: Array | None = None,
    progress: Progress | None = None,
) -> System:
    """air: the windings' matrix in air. probes: points r + iz.
    amperes: in each conductor, at the operating point of cores that saturate.
    """
    wires = meshed = None
    if len(layout.turns):
        resolution = resolution_for(layout.turns, layout.frequency, fineness.turns)
        _check_memory(layout, resolution)
        wires = Wires(layout.turns, resolution)
    if layout.meshed:
        medium = Medium(
            [piece.region for piece in layout.meshed],
            [layout.model.conductors[index] for index in layout.windings],
            fineness.order,
            layout.frequency,
            probes=() if probes is None else probes,
            filaments=layout.turns.centres,
            forces=bool(layout.model.cores),
            focus=_for_modes(layout, fineness.modes),
            roughest=fineness.roughest,
            progress=progress,
        )
        meshed = Meshed(medium, layout.meshed)
    tolerance = min(max(min(fineness.reduction, fineness.turns) / 100, CLOSEST), 1e-6)
    return System(layout, air, wires, meshed, tolerance, amperes)


def _for_modes(layout: Layout, count: int) -> tuple[Array, Array] | None:
    """Points along the solids, with the size of a triangle that holds a half-wave of the last mode.

    Modes share a thin wall's length, or a thick body's area.
    """
    sections = [s for p in layout.meshed if p.region.conductivity for s in p.region.sections]
    if count < 4 or not sections:
        return None
    shapes = [section.to_shapely() for section in sections]
    lines = [shape.boundary if shape.area else shape for shape in shapes]
    area, length = (
        sum(map(measure, each))
        for measure, each in ((shapely.area, shapes), (shapely.length, lines))
    )
    size = max(length / count, 2 * math.sqrt(area / count))
    steps = [shapely.line_interpolate_point(x, np.arange(0, x.length, size)) for x in lines]
    points = shapely.get_coordinates(np.concatenate(steps)) @ [1, 1j]
    return points, np.full(len(points), size)


def has_few_triangles(system: System) -> bool:
    """A smooth body has a few large ones, which need one order more and can well afford it."""
    return system.meshed is not None and 0 < len(system.meshed.medium.elements.unknowns) < 100


def coarser(system: System) -> System:
    """The same system a step less fine, on the same mesh. It shows the finer one's error."""
    layout, wires, meshed = system.layout, system.wires, system.meshed
    return System(
        layout,
        system.air,
        wires and Wires(layout.turns, wires.resolution.coarser()),
        meshed and Meshed(meshed.medium.coarser(), layout.meshed),
        system.tolerance,
        system.amperes,
    )


def _check_memory(layout: Layout, resolution: Resolution) -> None:
    turns, moments = layout.turns, 2 * resolution.harmonics + 1
    modes, shapes = moments * (resolution.degree + 1), len(np.unique(turns.centres.real))
    needed = coupling_bytes(turns.centres, turns.radii, resolution.harmonics, resolution.accuracy)
    needed += 8 * modes * (len(turns) * (moments + 240) + shapes * modes)
    if needed > MOST_BYTES:
        raise TooLarge(
            f"The {len(turns):,} solid round turns would take {needed / 1e9:.1f} GB, and the limit "
            f"is {MOST_BYTES / 1e9:g} GB. Loosen solid_tolerance, lower the frequency, give "
            "touching turns the gap of their enamel, or make the coil a winding with a "
            "strand_diameter."
        )
