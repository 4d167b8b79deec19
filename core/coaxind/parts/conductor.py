"""A body that carries current: a winding or a solid."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import check_name, finite, not_negative, positive
from ..errors import CoaxindError
from ..geometry.section import Section, SheetSection, checked_sections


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
    """

    name: str
    sections: tuple[Section, ...]
    turns: float | tuple[float, ...]
    resistivity: float | None
    solid: bool
    resistance: float | None
    fill: float
    closed: bool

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
            )
            if self.fill > 1:
                raise CoaxindError(f"The fill factor is a fraction up to 1, not {self.fill:g}.")
        except CoaxindError as error:
            raise CoaxindError(f'Conductor "{name}": {error}') from None

    @property
    def section_turns(self) -> tuple[float, ...]:
        """The signed turns of each section."""
        if isinstance(self.turns, tuple):
            return self.turns
        if len(self.sections) == 1:
            return (self.turns,)
        sizes = _sizes(self.sections)
        total = sum(sizes)
        return tuple(self.turns * size / total for size in sizes)

    def moved(self, dz: float) -> Conductor:
        """The same conductor, `dz` [m] further along the axis."""
        return replace(self, sections=tuple(section.moved(dz) for section in self.sections))


def _checked_turns(turns: Any, sections: tuple[Section, ...]) -> float | tuple[float, ...]:
    checked: float | tuple[float, ...]
    if isinstance(turns, np.ndarray):
        turns = turns.tolist()
    if isinstance(turns, Iterable) and not isinstance(turns, str):
        checked = tuple(finite(each, "The number of turns") for each in turns)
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
    if not (any(checked) if isinstance(checked, tuple) else checked):
        raise CoaxindError("It has no turns. Give a number other than 0, or leave it out.")
    return checked


def _sizes(sections: tuple[Section, ...]) -> list[float]:
    """What turns are shared by: area, or length where all are sheets with no thickness."""
    lengths = [s.length for s in sections if isinstance(s, SheetSection) and not s.thickness]
    return lengths if len(lengths) == len(sections) else [s.area for s in sections]


def _unknown_or_not_negative(value: Any, what: str) -> float | None:
    return None if value is None else not_negative(value, what)
