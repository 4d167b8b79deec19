"""Cutting a model's solid conductors into rings, graded to the skin depth."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..constants import MU0, Array
from ..errors import CoaxindWarning
from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ..parts.conductor import Conductor
from ..parts.parts import Parts
from ..parts.resistance import series_parts, solid_resistivity
from .grid import grid_rings, is_four_sided, sheet_rings
from .layers import layered_rings, thickness_of
from .rings import Cuts
from .spacing import Spacing

Band = tuple[float, float]
"""The lowest and the highest frequency [Hz] that the rings must serve."""


@dataclass(frozen=True)
class Solid:
    """One section of a solid conductor. `features`: those of all other sections; see Spacing."""

    owner: int
    part: int
    shape: Section
    resistivity: float
    thickness: float
    features: Array

    def skin_depth(self, hertz: float) -> float:
        """δ [m]. For a sheet with no thickness, the width over which its edge current peaks."""
        r0, r1, z0, z1 = self.shape.bounds
        if not self.resistivity:  # a perfect conductor; this thin a skin is as good as none
            return 1e-3 * (self.thickness or math.hypot(r1 - r0, z1 - z0))
        if not hertz:
            return math.inf
        squared = self.resistivity / (math.pi * MU0 * hertz)
        return math.sqrt(squared) if self.thickness else squared

    def rings(self, band: Band, density: float) -> list[Section]:
        deepest, skin = map(self.skin_depth, band)
        spacing = Spacing(density, skin, deepest, self.features)
        if not self.resistivity:
            spacing = replace(spacing, skin=skin / density, deepest=skin / density)
        if isinstance(self.shape, SheetSection):
            return sheet_rings(self.shape, spacing)
        assert isinstance(self.shape, PolygonSection)
        if is_four_sided(self.shape):
            return grid_rings(self.shape, spacing)
        return layered_rings(self.shape, self.thickness, spacing)


def solids_of(model: Parts) -> list[Solid]:
    """The sections to cut: those of every solid conductor whose resistance is known."""
    resistivities = {
        owner: resistivity
        for owner, body in enumerate(model.conductors)
        if body.solid and (resistivity := solid_resistivity(body)) is not None
    }
    if not resistivities:
        return []
    sections = [
        (owner, part, section)
        for owner, body in enumerate(model.conductors)
        for part, (_, members) in enumerate(series_parts(body))
        for section in members
    ]
    features = [_features(section) for _, _, section in sections]
    source = np.repeat(np.arange(len(sections)), list(map(len, features)))
    everything = np.vstack(features)
    solids = []
    for number, (owner, part, section) in enumerate(sections):
        if owner in resistivities:
            shape = _outlined(section)
            thickness = thickness_of(shape.to_shapely()) if shape.area else 0.0
            near = _near(shape, everything[source != number])
            solids.append(Solid(owner, part, shape, resistivities[owner], thickness, near))
    _warn_of_turns([model.conductors[owner] for owner in resistivities])
    _warn_of_overlaps(model, [(owner, section) for owner, _, section in sections])
    return solids


def cut(solids: list[Solid], band: Band, density: float) -> Cuts:
    cuts: Cuts = {}
    for solid in solids:
        parts = cuts.setdefault(solid.owner, [])
        if solid.part == len(parts):
            parts.append([])
        parts[solid.part] += solid.rings(band, density)
    return cuts


def _outlined(section: Section) -> Section:
    """The section as a polygon, unless it is a sheet with no thickness."""
    if isinstance(section, RoundSection):
        return section.to_polygon(512)
    if not isinstance(section, SheetSection) or not section.thickness:
        return section
    start, end = complex(*section.start), complex(*section.end)
    side = 0.5j * section.thickness * (end - start) / section.length
    corners = [(p.real, p.imag) for p in (start - side, end - side, end + side, start + side)]
    if min(corners)[0] >= 0:
        return Section.polygon(corners)
    clipped = shapely.clip_by_rect(shapely.Polygon(corners), 0, -1e9, 1e9, 1e9)
    return Section.polygon(shapely.get_coordinates(clipped))


def _features(section: Section) -> Array:
    """Rows (r, z, size): where a section's own field changes fastest, and over what distance."""
    if isinstance(section, RoundSection):
        return np.array([[section.r, section.z, 0.0]])
    if isinstance(section, SheetSection):
        size = max(section.thickness or 0.0, section.length / 20)
        return np.array([[*section.start, size], [*section.end, size]])
    region = section.to_shapely()
    width = 2 * region.area / region.length
    corners = shapely.get_coordinates(region.exterior.simplify(width / 4))[:-1]
    return np.column_stack([corners, np.full(len(corners), max(width, region.length / 60))])


def _near(shape: Section, features: Array) -> Array:
    """The features that are close enough to make rings smaller than the shape's own size does."""
    r0, r1, z0, z1 = shape.bounds
    span = math.hypot(r1 - r0, z1 - z0)
    gap = np.linalg.norm(features[:, :2] - features[:, :2].clip([r0, z0], [r1, z1]), axis=1)
    near = features[gap + features[:, 2] < span]
    near[:, 2] = near[:, 2].clip(1e-5 * span)
    return near


def _warn_of_turns(solids: list[Conductor]) -> None:
    for body in solids:
        if (most := max(abs(turns) for turns, _ in series_parts(body))) > 1 + 1e-9:
            warnings.warn(
                f'"{body.name}" is solid and has {most:g} turns in one section. It is taken as '
                "one massive turn behind a transformer. Make it a winding, or give each turn "
                "its own section.",
                CoaxindWarning,
                stacklevel=4,
            )


def _warn_of_overlaps(model: Parts, sections: list[tuple[int, Section]]) -> None:
    regions = np.array([section.to_shapely() for _, section in sections])
    bodies = [model.conductors[owner] for owner, _ in sections]
    for i, j in shapely.STRtree(regions).query(regions, "intersects").T.tolist():
        if i < j and (bodies[i].solid or bodies[j].solid):
            shared = regions[i].intersection(regions[j]).area
            if shared > 1e-3 * min(regions[i].area, regions[j].area):
                warnings.warn(
                    f'"{bodies[i].name}" and "{bodies[j].name}" overlap, and where they do, each '
                    "conducts as if the other were not there. Check that this is meant.",
                    CoaxindWarning,
                    stacklevel=4,
                )
                return
