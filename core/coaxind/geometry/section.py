"""The cut through a body of revolution, in the (r, z) half-plane. Lengths are metres."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..checks import finite, positive
from ..constants import Array
from ..errors import CoaxindError
from .curves import circle_corners
from .outline import Outline, Point, check_region, checked_outline, plain_quadrilateral, signed_area
from .trapezoids import upright_trapezoids


class Section(ABC):
    """The cut through a body of revolution, in metres. It is immutable.

    Make one with `polygon`, `rectangle`, `circle` or `sheet`.

    >>> block = ci.Section.rectangle(1, 2, 0, 0.5)
    >>> block.area, block.centroid, block.moved(1).bounds
    (0.5, (1.5, 0.25), (1.0, 2.0, 1.0, 1.5))
    """

    @staticmethod
    def polygon(outline: ArrayLike, holes: Iterable[ArrayLike] = ()) -> PolygonSection:
        """The region inside `outline` and outside `holes`: points (r, z), in either direction.

        Raises:
            CoaxindError: an outline crosses itself or the axis, or has no area.

        >>> ci.Section.polygon([(1, 0), (2, 0), (1, 1)]).area
        0.5
        """
        if type(holes) is tuple and not holes and (corners := plain_quadrilateral(outline)):
            return PolygonSection(corners)
        outer = checked_outline(outline, "The outline")
        inner = tuple([checked_outline(hole, f"Hole {n}") for n, hole in enumerate(holes, 1)])
        check_region(outer, inner)
        return PolygonSection(outer, inner)

    @staticmethod
    def rectangle(r0: float, r1: float, z0: float, z1: float) -> PolygonSection:
        """The rectangle between two radii and two heights [m].

        >>> ci.Section.rectangle(r0=1, r1=3, z0=-1, z1=1).area
        4.0
        """
        r0, r1 = sorted((finite(r0, "r0"), finite(r1, "r1")))
        z0, z1 = sorted((finite(z0, "z0"), finite(z1, "z1")))
        if r0 == r1 or z0 == z1:
            raise CoaxindError(
                f"The rectangle r {r0:g}…{r1:g}, z {z0:g}…{z1:g} has no area. Give it a width "
                "and a height, or use Section.sheet for a conductor with no thickness."
            )
        return Section.polygon([(r0, z0), (r1, z0), (r1, z1), (r0, z1)])

    @staticmethod
    def circle(r: float, z: float, radius: float, bore: float = 0) -> RoundSection:
        """A round wire centred on (r, z); hollow if `bore`, the inner radius, is given.

        >>> ci.Section.circle(r=2, z=0, radius=0.5, bore=0.25).bounds
        (1.5, 2.5, -0.5, 0.5)
        """
        plain = type(r) is type(z) is type(radius) is float and type(bore) in (float, int)
        if plain and 0 <= bore < radius <= r < math.inf > abs(z):  # as a winding's many turns are
            return RoundSection(r, z, radius, float(bore))
        r, z = finite(r, "r"), finite(z, "z")
        radius, bore = positive(radius, "The wire's radius"), finite(bore, "The bore")
        if not 0 <= bore < radius:
            raise CoaxindError(
                f"The bore {bore:g} m must be at least 0 and less than the wire's radius "
                f"{radius:g} m. Both are radii, not diameters."
            )
        if radius > r:
            raise CoaxindError(
                f"A wire of radius {radius:g} m at r = {r:g} m crosses the axis. "
                "Move it outward or make it thinner."
            )
        return RoundSection(r, z, radius, bore)

    @staticmethod
    def sheet(start: ArrayLike, end: ArrayLike, thickness: float | None = None) -> SheetSection:
        """A cylinder, disc or cone between two points (r, z), its current spread evenly along it.

        Inductances and fields take it as having no thickness; `thickness` gives it a resistance.

        >>> ci.Section.sheet((1, 0), (4, 4)).length
        5.0
        """
        points = checked_outline([start, end], "The sheet", least=1)
        if len(points) < 2:
            raise CoaxindError(
                "The sheet's two ends coincide, and a filament's inductance is infinite. "
                "Give it a length, or use Section.circle."
            )
        if points[0][0] == points[1][0] == 0:
            raise CoaxindError("The sheet lies on the axis. Give it a radius.")
        if thickness is not None:
            thickness = positive(thickness, "The sheet's thickness")
        return SheetSection(points[0], points[1], thickness)

    @property
    @abstractmethod
    def area(self) -> float:
        """Area [m²]; 0 for a sheet that has no thickness."""

    @property
    @abstractmethod
    def centroid(self) -> Point:
        """(r, z) of the centre of area."""

    @property
    @abstractmethod
    def bounds(self) -> tuple[float, float, float, float]:
        """(r_min, r_max, z_min, z_max), in the order that `rectangle` takes."""

    @abstractmethod
    def trapezoids(self) -> Array:
        """Corners (n, 4, 2) of trapezoids with bases parallel to z that tile the section.

        Each runs anticlockwise from its lower inner corner. A triangle repeats a corner, a sheet
        is one flat trapezoid, and a round wire is shown by its polygon of 32 sides.
        """

    @abstractmethod
    def moved(self, dz: float) -> Section:
        """The same section, `dz` further along the axis."""

    @abstractmethod
    def mirrored(self, z: float = 0) -> Section:
        """The mirror image in the plane at height `z`."""

    @abstractmethod
    def to_shapely(self) -> shapely.Geometry:
        """The section as a shapely geometry, with x = r and y = z."""


@dataclass(frozen=True)
class PolygonSection(Section):
    """Straight edges. Every outline runs anticlockwise, holes too, and is not closed."""

    outline: Outline
    holes: tuple[Outline, ...] = ()

    @property
    def area(self) -> float:
        return signed_area(self.outline) - sum(map(signed_area, self.holes))

    @property
    def centroid(self) -> Point:
        centre = self.to_shapely().centroid
        return centre.x, centre.y

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        r, z = zip(*self.outline, strict=True)
        return min(r), max(r), min(z), max(z)

    def trapezoids(self) -> Array:
        return np.array(upright_trapezoids([self.outline, *self.holes]))

    def moved(self, dz: float) -> PolygonSection:
        return self._mapped(1, finite(dz, "The shift"))

    def mirrored(self, z: float = 0) -> PolygonSection:
        return self._mapped(-1, 2 * finite(z, "The mirror's height"))

    def _mapped(self, sign: int, dz: float) -> PolygonSection:
        rings = [[(r, sign * z + dz) for r, z in ring] for ring in (self.outline, *self.holes)]
        return Section.polygon(rings[0], rings[1:])

    def to_shapely(self) -> shapely.Polygon:
        return shapely.Polygon(self.outline, self.holes)


@dataclass(frozen=True)
class RoundSection(Section):
    """A round wire, hollow if `bore` > 0."""

    r: float
    z: float
    radius: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        return math.pi * (self.radius - self.bore) * (self.radius + self.bore)

    @property
    def centroid(self) -> Point:
        return self.r, self.z

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        a = self.radius
        return self.r - a, self.r + a, self.z - a, self.z + a

    def to_polygon(self, sides: int) -> PolygonSection:
        """The regular polygon of equal area. An even number of `sides` turns a flat to the axis."""
        unit = circle_corners(sides)

        def ring(radius: float) -> Outline:
            r, z = np.maximum(self.r + radius * unit.real, 0), self.z + radius * unit.imag
            return tuple(zip(r.tolist(), z.tolist(), strict=True))

        return PolygonSection(ring(self.radius), (ring(self.bore),) if self.bore else ())

    def trapezoids(self) -> Array:
        return self.to_polygon(32).trapezoids()

    def moved(self, dz: float) -> RoundSection:
        return replace(self, z=self.z + finite(dz, "The shift"))

    def mirrored(self, z: float = 0) -> RoundSection:
        return replace(self, z=2 * finite(z, "The mirror's height") - self.z)

    def to_shapely(self) -> shapely.Polygon:
        return self.to_polygon(64).to_shapely()


@dataclass(frozen=True)
class SheetSection(Section):
    """A straight line in the half-plane."""

    start: Point
    end: Point
    thickness: float | None = None

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def area(self) -> float:
        return self.length * (self.thickness or 0.0)

    @property
    def centroid(self) -> Point:
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        r, z = zip(self.start, self.end, strict=True)
        return min(r), max(r), min(z), max(z)

    def trapezoids(self) -> Array:
        inner, outer = sorted((self.start, self.end))
        return np.array([[inner, outer, outer, inner]])

    def moved(self, dz: float) -> SheetSection:
        return self._mapped(1, finite(dz, "The shift"))

    def mirrored(self, z: float = 0) -> SheetSection:
        return self._mapped(-1, 2 * finite(z, "The mirror's height"))

    def _mapped(self, sign: int, dz: float) -> SheetSection:
        start, end = ((r, sign * z + dz) for r, z in (self.start, self.end))
        return Section.sheet(start, end, self.thickness)

    def to_shapely(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])


def checked_sections(sections: Any) -> tuple[Section, ...]:
    if type(sections) is PolygonSection or isinstance(sections, Section):  # the first is quicker
        return (sections,)
    parts = tuple(sections) if isinstance(sections, Iterable) else ()
    if not parts or not all(issubclass(kind, Section) for kind in set(map(type, parts))):
        raise CoaxindError("Give one Section or a list of them, such as Section.rectangle(...).")
    return parts
