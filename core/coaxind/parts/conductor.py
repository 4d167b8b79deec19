"""A body that carries current: a winding or a solid."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import check_name, finite, not_negative, positive
from ..errors import CoaxindError
from ..geometry.section import Section, SheetSection, checked_sections
from .placement import Z_AXIS, Placement, Vector
from .wire_path import WirePath, layered

FEWEST_TURNS, MOST_TURNS = 1e-12, 1e12


@dataclass(frozen=True, init=False)
class Conductor:
    """One or several sections in series, around the z axis.

    turns: one signed number, shared out by area, or one for each section. Positive turns carry a
        positive current anticlockwise seen from +z.
    resistivity [Ω·m], fill: give the resistance; `fill` is the part of the area that is metal.
    resistance [Ω]: of the whole conductor; takes the place of the two above.
    solid: False for a winding, whose current density is uniform; True where the current finds
        its own way, in impedances, transients and circuit exports.
    closed: True for a passive loop with no terminals, False for a port.
    strand_diameter [m]: of a winding's round wire or litz strands, for its loss at a frequency.
    path: the wire that the sections stand for; see `helix`.
    placement: where its own axis lies, if that is not the model's z axis; see `placed`.

    >>> Conductor("Coil", Section.rectangle(0.01, 0.02, 0, 0.03), 200, 1.72e-8, fill=0.6).turns
    200.0
    """

    name: str
    sections: tuple[Section, ...]
    turns: float | tuple[float, ...]
    resistivity: float | None
    solid: bool
    resistance: float | None
    fill: float
    closed: bool
    strand_diameter: float | None = None
    path: WirePath | None = None
    placement: Placement | None = None

    def __init__(
        self,
        name: str,
        sections: Section | Iterable[Section],
        turns: float | Iterable[float] = 1,
        resistivity: float | None = None,
        solid: bool = False,
        *,
        resistance: float | None = None,
        fill: float = 1.0,
        closed: bool = False,
        strand_diameter: float | None = None,
        path: WirePath | None = None,
        placement: Placement | None = None,
    ) -> None:
        check_name(name, "conductor")
        try:
            parts = checked_sections(sections)
            vars(self).update(
                name=name,
                sections=parts,
                turns=_checked_turns(turns, parts),
                resistivity=_unknown_or_not_negative(resistivity, "The resistivity"),
                solid=bool(solid),
                resistance=_unknown_or_not_negative(resistance, "The resistance"),
                fill=positive(fill, "The fill factor"),
                closed=bool(closed),
                strand_diameter=(
                    None
                    if strand_diameter is None
                    else positive(strand_diameter, "The strand diameter")
                ),
                path=path,
                placement=None if placement is None or placement == Z_AXIS else placement,
            )
            if self.fill > 1:
                raise CoaxindError(f"The fill factor is a fraction up to 1, not {self.fill:g}.")
            if placement is not None and not isinstance(placement, Placement):
                raise CoaxindError("Give it a placement with conductor.placed(origin, direction).")
            if path is not None:
                _check_path(self, path)
            if self.strand_diameter:
                _check_strands(self, self.strand_diameter)
        except CoaxindError as error:
            raise CoaxindError(f'Conductor "{name}": {error}') from None

    @classmethod
    def helix(
        cls,
        name: str,
        start: ArrayLike,
        end: ArrayLike,
        turns: float,
        wire_radius: float | None = None,
        resistivity: float | None = None,
        solid: bool = False,
        *,
        bore: float = 0.0,
        wire_size: ArrayLike | None = None,
        left_handed: bool = False,
        layers: int = 1,
        layer_pitch: float | None = None,
        start_angle: float = 0.0,
        leads: Iterable[Iterable[ArrayLike]] = ((), ()),
        resistance: float | None = None,
        fill: float = 1.0,
        closed: bool = False,
        strand_diameter: float | None = None,
    ) -> Conductor:
        """A wire wound as a solenoid, a flat spiral or a cone.

        Its `sections` are its coaxial turns, which give its fields and forces. Its inductances
        have the pitch and the leads in them, and are partial ones between the wire's two ends.

        Args:
            start, end: (r, z) [m] of the ends of the centre line; of the first layer, if several.
            turns: in all, and not necessarily whole. As for any conductor, positive turns carry a
                positive current anticlockwise seen from +z, whatever the hand.
            wire_radius, bore, wire_size, start_angle, leads: as for `WirePath`.
            left_handed: the wire runs clockwise as z rises, or in a flat spiral as r grows.
            layers: they share the turns equally and run to and fro, stacked outward, or along +z
                for flat spirals.
            layer_pitch: [m] from one layer to the next. By default they touch.
            resistivity, solid, resistance, fill, closed, strand_diameter: as for `Conductor`.

        Raises:
            CoaxindError: a value is out of range, or the turns overlap or cross the axis.

        >>> coil = Conductor.helix("Coil", (0.02, 0), (0.02, 0.0315), 10.5, 0.001)
        >>> round(coil.path.length, 3)
        1.32
        """
        check_name(name, "conductor")
        try:
            count = finite(turns, "The number of turns")
            (first, last), _ = layered(start, end, 1, 1, 1)
            across, along = last[0] - first[0], last[1] - first[1]
            path = WirePath(
                [first, first],
                1,
                wire_radius,
                bore=bore,
                wire_size=wire_size,
                clockwise=bool(left_handed) != ((along or across) < 0),
                start_angle=start_angle,
                leads=leads,
            )
            if layer_pitch is None:
                tilt, (width, height) = math.atan2(abs(across), abs(along)), path.sides
                flat = width * math.cos(tilt) + height * math.sin(tilt) if along else height
                layer_pitch = width if wire_radius else flat
            corners, legs = layered(start, end, abs(count), layers, layer_pitch)
            path = replace(path, points=tuple(corners), turns=tuple(legs))
        except CoaxindError as error:
            raise CoaxindError(f'Conductor "{name}": {error}') from None
        return cls(
            name,
            path.sections,
            count,
            resistivity,
            solid,
            resistance=resistance,
            fill=fill,
            closed=closed,
            strand_diameter=strand_diameter,
            path=path,
        )

    @property
    def section_turns(self) -> tuple[float, ...]:
        """The signed turns of each section."""
        if isinstance(self.turns, tuple):
            return self.turns
        if len(self.sections) == 1:
            return (self.turns,)
        if self.path:
            return tuple(math.copysign(share, self.turns) for share in self.path.shares)
        sizes = _sizes(self.sections)
        total = sum(sizes)
        return tuple(self.turns * size / total for size in sizes)

    @property
    def centre(self) -> Vector:
        """(x, y, z) [m] of the point on its axis that lies halfway up its sections."""
        _, _, lows, highs = zip(*(section.bounds for section in self.sections), strict=True)
        middle = (0, 0, (min(lows) + max(highs)) / 2)
        x, y, z = (self.placement or Z_AXIS).to_model(middle).tolist()
        return x, y, z

    def moved(self, dz: float) -> Conductor:
        """The same conductor, `dz` [m] further along the model's z axis."""
        if self.placement:
            x, y, z = self.placement.origin
            return self.placed((x, y, z + finite(dz, "The shift")), self.placement.direction)
        if self.path:
            path = self.path.moved(dz)
            return replace(self, sections=path.sections, path=path)
        return replace(self, sections=tuple(section.moved(dz) for section in self.sections))

    def placed(self, origin: ArrayLike, direction: ArrayLike = (0, 0, 1)) -> Conductor:
        """The same conductor on an axis of its own, in place of any that it had.

        Its sections stay in its own frame, and its turns count anticlockwise about its own +z.
        In a model with cores or solids, all bodies must still share one axis.

        Args:
            origin: (x, y, z) [m] at which its own z = 0 lies.
            direction: along which its own +z points; of any length.

        >>> pad = Conductor("Pad", Section.rectangle(0.008, 0.016, 0, 0.002), 14)
        >>> pad.placed((0.012, 0, 0.007)).centre
        (0.012, 0.0, 0.008)
        """
        try:
            placement = Placement(origin, direction)
        except CoaxindError as error:
            raise CoaxindError(f'Conductor "{self.name}": {error}') from None
        return replace(self, placement=placement)


def _check_path(conductor: Conductor, path: WirePath) -> None:
    """Sections or turns that were changed without the path would get the pitch of another coil."""
    if not isinstance(path, WirePath):
        raise CoaxindError("Make a swept wire with Conductor.helix.")
    turns = conductor.turns
    counted = not isinstance(turns, tuple) and math.isclose(abs(turns), path.total_turns)
    if not counted or conductor.sections != path.sections:
        raise CoaxindError(
            f"Its sections and its ±{path.total_turns:g} turns follow from the path of its wire. "
            "Make another with Conductor.helix, or give path=None for plain coaxial turns."
        )


def _check_strands(conductor: Conductor, diameter: float) -> None:
    if conductor.solid:
        raise CoaxindError(
            "A solid has no strands: its current finds its own way. Give solid=True or a strand "
            "diameter, and not both."
        )
    pairs = zip(conductor.sections, conductor.section_turns, strict=True)
    metal = conductor.fill * min(section.area / abs(turns) for section, turns in pairs if turns)
    if not metal:
        raise CoaxindError("A sheet with no thickness has no room for strands. Give it one.")
    if (widest := math.sqrt(4 * metal / math.pi)) < 0.75 * diameter:
        raise CoaxindError(
            f"A strand of {diameter:g} m does not fit: the metal of one turn makes a wire of "
            f"{widest:.3g} m. Give the diameter in metres, and check the turns and the fill."
        )


def _checked_turns(turns: Any, sections: tuple[Section, ...]) -> float | tuple[float, ...]:
    checked: float | tuple[float, ...]
    if type(turns) in (int, float) and len(sections) == 1 and FEWEST_TURNS <= turns <= MOST_TURNS:
        return float(turns)  # most conductors end here, which counts when there are thousands
    if isinstance(turns, np.ndarray):
        turns = turns.tolist()
    if isinstance(turns, Iterable) and not isinstance(turns, str):
        checked = tuple([finite(each, "The number of turns") for each in turns])
        if len(checked) != len(sections):
            raise CoaxindError(
                f"There are {len(sections)} sections and {len(checked)} numbers of turns. "
                "Give one number in all, or one for each section."
            )
    else:
        checked = finite(turns, "The number of turns")
        if len(sections) > 1 and not all(_sizes(sections)):
            raise CoaxindError(
                "Turns cannot be shared by area between sheets and massive sections. "
                "Give one number of turns for each section."
            )
    most = max(map(abs, checked)) if isinstance(checked, tuple) else abs(checked)
    if not most:
        raise CoaxindError("It has no turns. Give a number other than 0, or leave it out.")
    if not FEWEST_TURNS <= most <= MOST_TURNS:
        raise CoaxindError(
            f"{most:g} turns are out of range. Give from {FEWEST_TURNS:g} to {MOST_TURNS:g}."
        )
    return checked


def _sizes(sections: tuple[Section, ...]) -> list[float]:
    """What turns are shared by: area, or length where all are sheets with no thickness."""
    lengths = [s.length for s in sections if isinstance(s, SheetSection) and not s.thickness]
    return lengths if len(lengths) == len(sections) else [s.area for s in sections]


def _unknown_or_not_negative(value: Any, what: str) -> float | None:
    return None if value is None else not_negative(value, what)
