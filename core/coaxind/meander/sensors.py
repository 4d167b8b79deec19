"""What can travel over a grid: a conductor, a ring, a frame or a flat outline."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import finite, finite_array, positive
from ..constants import Array
from ..errors import CoaxindError
from ..geometry.outline import LARGEST_COORDINATE
from ..geometry.section import PolygonSection, RoundSection, Section, SheetSection
from ..parts.axes import on_z_axis
from ..parts.conductor import Conductor

_SHORTEST = 1e-9


@dataclass(frozen=True)
class Ring:
    """A flat circle of thin wire, of `radius` [m].

    >>> Ring(0.01, turns=40).radius
    0.01
    """

    radius: float
    turns: float = 1

    def __post_init__(self) -> None:
        vars(self).update(
            radius=checked_length(self.radius, "The ring's radius"),
            turns=_checked_turns(self.turns),
        )


@dataclass(frozen=True)
class Frame:
    """A flat rectangle of thin wire, `length` [m] along the grid's wires and `width` across.

    >>> Frame(0.02, 0.01).outline.shape
    (4, 2)
    """

    length: float
    width: float
    turns: float = 1

    def __post_init__(self) -> None:
        vars(self).update(
            length=checked_length(self.length, "The frame's length"),
            width=checked_length(self.width, "The frame's width"),
            turns=_checked_turns(self.turns),
        )

    @property
    def outline(self) -> Array:
        """The corners (x, y), anticlockwise about the centre."""
        return np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (self.length / 2, self.width / 2)


Sensor = Conductor | Ring | Frame | ArrayLike
"""An array is a flat outline: points (x, y) in the order in which the current passes them."""


def checked_points(outline: Any) -> Array:
    """The points (n, 2) of a flat outline. It may cross itself, as a figure of eight does."""
    points = lengths(outline)
    if points is None or points.ndim != 2 or points.shape[1] != 2:
        raise CoaxindError(
            "A sensor is a Conductor, a Ring, a Frame or a list of finite points (x, y), "
            f"not {outline!r:.60}."
        )
    if len(points) < 3 or np.linalg.matrix_rank(points - points[0]) < 2:
        raise CoaxindError(
            "The outline encloses no area. Give at least three points that are not in one line."
        )
    return points


def checked_length(value: Any, what: str) -> float:
    length = positive(value, what)
    if not _SHORTEST <= length <= LARGEST_COORDINATE:
        raise CoaxindError(
            f"{what}, {length:g} m, is out of range. Give it in metres, from {_SHORTEST:g} to "
            f"{LARGEST_COORDINATE:g}."
        )
    return length


def lengths(given: Any) -> Array | None:
    """`given` as an array of finite coordinates, or None where it is anything else."""
    if (array := finite_array(given)) is None:
        return None
    if (largest := np.abs(array).max(initial=0)) > LARGEST_COORDINATE:
        raise CoaxindError(
            f"A length of {largest:g} m is past the limit of {LARGEST_COORDINATE:g} m. "
            "Give lengths in metres."
        )
    return array


def upright(sensor: Conductor) -> Conductor:
    """The conductor with its sections about the z axis. One on any other axis is refused."""
    return on_z_axis([sensor], "A meander's signal")[0]


def size_of(sensor: Sensor) -> float:
    """The half-width [m] across the wires, which is a coil's outer radius."""
    if isinstance(sensor, Ring):
        return sensor.radius
    if isinstance(sensor, Frame):
        return sensor.width / 2
    if isinstance(sensor, Conductor):
        return max(section.bounds[1] for section in upright(sensor).sections)
    return float(np.ptp(checked_points(sensor)[:, 1])) / 2


def resized(sensor: Sensor, size: float) -> Sensor:
    """The same shape and turns at another size. Its lowest point keeps its height."""
    factor = size / size_of(sensor)
    if isinstance(sensor, Ring):
        return replace(sensor, radius=size)
    if isinstance(sensor, Frame):
        return replace(sensor, length=sensor.length * factor, width=2 * size)
    if isinstance(sensor, Conductor):
        coil = upright(sensor)
        floor = min(section.bounds[2] for section in coil.sections)
        sections = tuple(_scaled(section, factor, floor) for section in coil.sections)
        turns = coil.section_turns if coil.path else coil.turns  # a helix becomes its turns
        return replace(coil, sections=sections, turns=turns, path=None, strand_diameter=None)
    return checked_points(sensor) * factor


def _scaled(section: Section, factor: float, floor: float) -> Section:
    def mapped(points: ArrayLike) -> Array:
        return (np.array(points) - (0, floor)) * factor + (0, floor)

    if isinstance(section, RoundSection):
        r, z = mapped(section.centroid)
        return Section.circle(r, z, section.radius * factor, section.bore * factor)
    if isinstance(section, SheetSection):
        thickness = section.thickness and section.thickness * factor
        return Section.sheet(mapped(section.start), mapped(section.end), thickness)
    assert isinstance(section, PolygonSection)
    return Section.polygon(mapped(section.outline), map(mapped, section.holes))


def _checked_turns(value: Any) -> float:
    turns = finite(value, "The number of turns")
    if not turns:
        raise CoaxindError("The sensor has no turns. Give a number other than 0, or leave it out.")
    return turns
