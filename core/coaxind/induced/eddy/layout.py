"""Which of a model's bodies are windings, which are round turns, and which need a mesh."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...constants import MU0, Array
from ...errors import CoaxindError
from ...geometry.section import RoundSection, Section
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from ...parts.resistance import reaches_axis, series_parts, solid_resistivity
from ..magnetic.settled import core_regions
from ..mesh.region import Region, TooLarge
from ..wires.turns import Turns
from .walls import Walls

MOST_TURNS = 3000
FATTEST = 0.6
"""The largest wire radius, over its ring's, for which harmonics converge faster than a mesh."""
TOUCHING = 1e-6
"""An overlap of this part of a wire's radius is put down to rounding."""
IDEAL_SKIN = 0.02
"""An ideal solid is meshed as for a skin of this part of its thickness, to show its current."""


@dataclass(frozen=True)
class Piece:
    """Metal or iron under one loop voltage.

    owner: its index among the model's bodies. turns: its current for one ampere in that body.
    driven: whether terminals set its net current. If not, it is a closed ring.
    ideal: whether it has no resistance. Its region's conductivity then only sets a scale.
    """

    owner: int
    turns: float
    region: Region
    driven: bool = False
    ideal: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    """windings: the indices of the conductors whose current is uniform.
    wound: the pieces made of round sections, and `turns` those sections, in order.
    to_mesh: from each turn's surface to the nearest meshed piece [m].
    frequency [Hz]: the highest.
    """

    model: Parts
    windings: Array
    wound: tuple[Piece, ...]
    turns: Turns
    to_mesh: Array
    meshed: tuple[Piece, ...]
    frequency: float

    @property
    def shorted(self) -> set[str]:
        """The solids that are nothing but closed rings, and so need no loop of their own."""
        pieces = self.wound + self.meshed
        owners = {p.owner for p in pieces} - {p.owner for p in pieces if p.driven}
        return {self.model.bodies[owner].name for owner in owners}


def layout_of(model: Parts, closed: Collection[str] = (), frequency: float | None = None) -> Layout:
    """closed: the conductors that are short-circuited on their own.
    frequency [Hz]: the highest. None takes every current as uniform, with no eddies at all.
    """
    solid = [frequency is not None and body.solid for body in model.conductors]
    hertz, count = frequency or 0.0, len(solid)
    walls = Walls(s for n, body in enumerate(model.conductors) if solid[n] for s in body.sections)
    pieces = [
        piece
        for owner, body in enumerate(model.conductors)
        if solid[owner]
        for piece in _pieces(owner, body, body.name in closed, hertz or 1.0, walls)
    ]
    for owner, region in enumerate(core_regions(model), count):
        region = replace(region, conductivity=0.0) if frequency is None else region
        pieces.append(Piece(owner, 1.0, region))
    if any(piece.ideal for piece in pieces):
        hertz = hertz or 1.0
    windings = np.flatnonzero(np.logical_not(solid))
    uniform = [section for index in windings for section in model.conductors[index].sections]
    wound, meshed = _round_and_meshed(pieces, uniform, count)
    rows = [(piece, section) for piece in wound for section in piece.region.sections]
    centres, radii = _discs([section for _, section in rows])
    to_mesh = _clearance(centres, radii, [s for piece in meshed for s in piece.region.sections])
    turns = Turns(
        centres,
        radii,
        np.array([section.bore for _, section in rows if isinstance(section, RoundSection)]),
        np.array([piece.region.conductivity for piece, _ in rows]),
        np.array([piece.ideal for piece, _ in rows], dtype=bool),
        np.array([piece.owner for piece, _ in rows], dtype=int),
        np.minimum(to_mesh, _clearance(centres, radii, uniform)).clip(0),
    )
    return Layout(model, windings, wound, turns, to_mesh.clip(0), meshed, hertz)


def _pieces(owner: int, body: Conductor, closed: bool, hertz: float, walls: Walls) -> list[Piece]:
    resistivity, parts, pieces = solid_resistivity(body), series_parts(body), []
    if body.path and body.resistivity and body.resistance is None:
        resistivity = body.resistivity / body.fill  # its leads and pitch add only to R at 0 Hz
    for turns, sections in parts:
        conductivity = 1 / resistivity if resistivity else _ideal_conductivity(sections, hertz)
        # On the axis a ring has neither resistance nor inductance: it shorts any terminals.
        sections = walls.of(sections)
        clear = all(s.bounds[0] > 1e-9 * s.bounds[1] for s in sections)
        if not (clear or closed or reaches_axis(body)):
            raise CoaxindError(
                f'With its thickness, the solid sheet "{body.name}" reaches the axis, so it has '
                "no terminals. Mark it closed, or make it thinner."
            )
        driven = clear and not (closed and len(parts) == 1)
        region = Region(body.name, sections, conductivity=conductivity, ideal=not resistivity)
        pieces.append(Piece(owner, turns, region, driven, not resistivity))
    return pieces


def _ideal_conductivity(sections: tuple[Section, ...], hertz: float) -> float:
    """The conductivity that gives an ideal solid the skin of `IDEAL_SKIN` at `hertz`."""
    shapes = [section.to_shapely() for section in sections]
    area, outline = sum(s.area for s in sections), sum(shape.length for shape in shapes)
    squared = (IDEAL_SKIN * 2 * area / outline) ** 2 if area else IDEAL_SKIN**2 * outline
    return 1 / (math.pi * hertz * MU0 * squared)


def _round_and_meshed(
    pieces: list[Piece], uniform: list[Section], conductors: int
) -> tuple[tuple[Piece, ...], tuple[Piece, ...]]:
    """The pieces that are slender round wires with nothing else inside them, and the rest."""
    slender = [
        piece.owner < conductors
        and all(
            isinstance(s, RoundSection) and s.radius <= FATTEST * s.r for s in piece.region.sections
        )
        for piece in pieces
    ]
    rows = [(n, s) for n, piece in enumerate(pieces) for s in piece.region.sections]
    rounds = [(n, section) for n, section in rows if slender[n]]
    if len(rounds) > MOST_TURNS:
        raise TooLarge(
            f"The solids have {len(rounds):,} round turns, and the limit is {MOST_TURNS:,}. Make "
            "the coil a winding with a strand_diameter, which gives its loss at a frequency."
        )
    centres, radii = _discs([section for _, section in rounds])
    gaps = np.abs(centres[:, None] - centres) - radii
    np.fill_diagonal(gaps, np.inf)
    others = uniform + [section for n, section in rows if not slender[n]]
    gaps = np.minimum(gaps.min(axis=1, initial=np.inf) - radii, _clearance(centres, radii, others))
    for index in np.flatnonzero(gaps < -TOUCHING * radii):
        slender[rounds[index][0]] = False
    wound = tuple(piece for piece, kept in zip(pieces, slender, strict=True) if kept)
    return wound, tuple(piece for piece, kept in zip(pieces, slender, strict=True) if not kept)


def _discs(sections: list[Section]) -> tuple[Array, Array]:
    rounds = [section for section in sections if isinstance(section, RoundSection)]
    centres = np.array([complex(each.r, each.z) for each in rounds], dtype=complex)
    return centres, np.array([each.radius for each in rounds])


def _clearance(centres: Array, radii: Array, sections: list[Section]) -> Array:
    """From each disc to the nearest of `sections`; negative where they overlap."""
    least = np.full(len(centres), np.inf)
    if not len(centres):
        return least
    points = shapely.points(centres.real, centres.imag)
    for section in sections:
        if isinstance(section, RoundSection):
            apart = np.abs(centres - complex(section.r, section.z))
            distance = np.maximum(apart - section.radius, section.bore - apart)
        else:
            distance = shapely.distance(points, section.to_shapely())
            distance -= (getattr(section, "thickness", None) or 0.0) / 2
        least = np.minimum(least, distance - radii)
    return least
