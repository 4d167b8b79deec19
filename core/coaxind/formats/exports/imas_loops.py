"""Closed solids as passive loops of uniform current, which are all that IMAS knows.

A solid is peeled into layers that thicken with depth, as its eddy currents fade, and a grid cuts
the layers into loops. Both are made finer until the loops answer as the solid does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from scipy import linalg

from ...constants import MU0, Array, Progress
from ...errors import collected_warnings
from ...geometry.section import Section, SheetSection
from ...output.notes import warn
from ...output.safe_names import listed
from ...parts.conductor import Conductor
from ...parts.currents import Currents, conductor_currents
from ...parts.parts import Parts
from ...parts.resistance import series_parts, solid_resistivity
from ...response.loops import numbered, terminals
from ...response.model_network import Network, network

MOST_LOOPS = 600
"""Uniform loops converge slowly, and the time grows as the square of their number."""
_FINER = 1.45  # each level has about twice the loops of the last, and half the error
_THICKER = 1.4  # from one layer to the next


def passive_loops(
    solved: Network, tolerance: float, currents: Currents | None, progress: Progress | None
) -> tuple[Network, float]:
    """The network of a model with loops in place of its closed solids, and their relative error.

    Solids that are ports, in groups or of several turns stay whole.
    """
    model = solved.model
    closed = {terminal.name for terminal in terminals(model)} - set(solved.ports)
    solids = [
        body
        for body in model.conductors
        if body.solid and body.name in closed and len(series_parts(body)) == 1
    ]
    if not solids or solved.frequency is None:
        return solved, 0.0
    hertz = solved.frequency * np.array([1e-3, 1e-2, 0.1, 0.3, 1])
    named = None
    if currents is not None:
        amperes = zip(model.names, conductor_currents(model, currents).tolist(), strict=True)
        named = {name: each for name, each in amperes if name not in closed}
    exact = _answer(solved, hertz)
    found, error = solved, math.inf
    for level in range(12):
        loops = {body.name: _loops(body, solved.frequency, _FINER**level) for body in solids}
        if level and sum(map(len, loops.values())) > MOST_LOOPS:
            break
        # A driven solid keeps its skin effect here, so that only the loops' error is measured.
        with collected_warnings():  # of trials, and of loops as if they were wires
            found = network(
                _with_loops(model, loops),
                solved.tolerance,
                ports=solved.ports,
                frequency=solved.frequency,
                currents=named,
                progress=progress,
            )
            error = _difference(_answer(found, hertz), exact) + solved.solid_error
        if error <= tolerance:
            return found, error
    warn(
        f"Within the limit of {MOST_LOOPS:,} passive loops, those of "
        f"{listed([body.name for body in solids])} err by {error:.2g} up to "
        f"{solved.frequency:.4g} Hz, and not {tolerance:g}. Give a lower frequency, or export a "
        "circuit or a state space."
    )
    return found, error


def _answer(solved: Network, hertz: Array) -> Array:
    """The ports' R and ωL at each frequency; with no port, the slowest rate of decay."""
    if not solved.ports:
        return linalg.eigh(solved.resistance, solved.inductance, eigvals_only=True)[:1, None, None]
    impedance = solved.impedance(hertz)
    return np.concatenate([impedance.real, impedance.imag])


def _difference(found: Array, exact: Array) -> float:
    root = np.sqrt(np.abs(np.einsum("fii->fi", exact)))
    scale = root[:, :, None] * root[:, None]
    return float((np.abs(found - exact) / np.where(scale > 0, scale, np.inf)).max())


def _with_loops(model: Parts, loops: dict[str, list[Section]]) -> Parts:
    taken = {*(body.name for body in model.bodies), *(group.name for group in model.groups)}
    bodies = []
    for body in model.conductors:
        if body.name not in loops:
            bodies.append(body)
            continue
        sections, resistivity = loops[body.name], solid_resistivity(body)
        assert resistivity is not None
        for name, section in zip(
            numbered([body.name] * len(sections), taken), sections, strict=True
        ):
            # The resistivity of a bare sheet is in ohms a square.
            across = section.area or section.to_shapely().length
            ohms = resistivity * 2 * math.pi * section.centroid[0] / across
            bodies.append(Conductor(name, section, resistance=ohms, closed=True))
    return Parts(bodies, model.groups, cores=model.cores)


def _loops(solid: Conductor, hertz: float, fineness: float) -> list[Section]:
    skin = math.sqrt((solid_resistivity(solid) or 0.0) / (math.pi * MU0 * hertz))
    return [
        piece
        for section in solid.sections
        for piece in (
            _strips(section, fineness)
            if isinstance(section, SheetSection)
            else _cells(section.to_shapely(), skin, fineness)
        )
    ]


def _strips(sheet: SheetSection, fineness: float) -> Iterator[Section]:
    count = math.ceil(6 * fineness**2)
    points = np.transpose(
        [_graded(a, b, count) for a, b in zip(sheet.start, sheet.end, strict=True)]
    )
    return (Section.sheet(start, end, sheet.thickness) for start, end in pairwise(points))


def _graded(start: float, end: float, count: int) -> Array:
    """Closer toward both ends, where eddy currents crowd."""
    return start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def _cells(region: shapely.Geometry, skin: float, fineness: float) -> Iterator[Section]:
    r0, z0, r1, z1 = region.bounds
    pitch = region.length / (16 * fineness)
    r = _graded(r0, r1, math.ceil((r1 - r0) / pitch))
    z = _graded(z0, z1, math.ceil((z1 - z0) / pitch))
    boxes = shapely.box(r[:-1, None], z[:-1], r[1:, None], z[1:]).ravel()
    # With its mirror image, a body has no surface along the axis.
    outer = shapely.union(region, shapely.transform(region, lambda points: points * (-1, 1)))
    thickness = 2 * region.area / region.length
    step = max(min(skin, thickness), thickness / 100) / fineness
    while not outer.is_empty:
        inner = outer.buffer(-step, join_style="mitre")
        for piece in shapely.get_parts(shapely.intersection(outer.difference(inner), boxes)):
            if piece.area > 1e-9 * step * pitch:
                piece = piece.simplify(1e-9 * step)
                yield Section.polygon(piece.exterior.coords, [h.coords for h in piece.interiors])
        outer, step = inner, step * _THICKER
