"""A magnetic body: iron, ferrite or a permanent magnet."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..checks import check_name, finite, positive, real_numbers
from ..errors import CoaxindError
from ..geometry.section import Section, SheetSection, checked_sections
from .bh_curve import HIGHEST_PERMEABILITY, HIGHEST_POLARISATION, BHCurve


@dataclass(frozen=True, init=False)
class Core:
    """A magnetic body about the z axis. It has no terminals, and no row in the matrix.

    Args:
        name: differs from every other name in the model.
        sections: one `Section` or several. They may touch other bodies, but not overlap them.
        permeability: μr, or a `BHCurve`. For a magnet, its recoil μr.
        resistivity: [Ω·m]. None for ferrite or laminations; otherwise the core carries eddy
            currents, as a closed solid.
        remanence: a magnet's Br [T] along +z, or the pair (Br_r, Br_z). It is kept as the pair.
        saturation: the B [T] past which a linear core is warned of.

    Raises:
        CoaxindError: a value is out of range. The message names the core.

    >>> Core("Rod", Section.rectangle(0, 0.005, -0.05, 0.05), 800, saturation=0.35).remanence
    (0.0, 0.0)
    """

    name: str
    sections: tuple[Section, ...]
    permeability: float | BHCurve
    resistivity: float | None
    remanence: tuple[float, float]
    saturation: float | None

    def __init__(
        self,
        name: str,
        sections: Section | Iterable[Section],
        permeability: float | BHCurve,
        resistivity: float | None = None,
        remanence: float | Iterable[float] = 0,
        *,
        saturation: float | None = None,
    ) -> None:
        check_name(name, "core")
        try:
            vars(self).update(
                name=name,
                sections=checked_sections(sections),
                permeability=_checked_permeability(permeability),
                resistivity=_unknown_or_positive(resistivity, "The resistivity"),
                remanence=_checked_remanence(remanence),
                saturation=_unknown_or_positive(saturation, "The saturation"),
            )
            if any(isinstance(each, SheetSection) and not each.thickness for each in self.sections):
                raise CoaxindError("A sheet with no thickness carries no flux. Give it one.")
            if self.saturates and any(self.remanence):
                raise CoaxindError(
                    "A magnet takes a recoil permeability, such as 1.05, and not a B-H curve."
                )
        except CoaxindError as error:
            raise CoaxindError(f'Core "{name}": {error}') from None

    @property
    def saturates(self) -> bool:
        """Whether it has a B-H curve."""
        return isinstance(self.permeability, BHCurve)

    def moved(self, dz: float) -> Core:
        """The same core, `dz` [m] further along the axis."""
        return replace(self, sections=tuple(section.moved(dz) for section in self.sections))


def _checked_permeability(value: Any) -> float | BHCurve:
    if isinstance(value, BHCurve):
        return value
    relative = finite(value, "The permeability")
    if not 0.999 <= relative <= HIGHEST_PERMEABILITY:  # copper and water are a little under 1
        raise CoaxindError(
            f"The permeability is {relative:g}. Give the relative μr, from 1 to "
            f"{HIGHEST_PERMEABILITY:g} and not in H/m, or a BHCurve."
        )
    return relative


def _checked_remanence(value: Any) -> tuple[float, float]:
    given = real_numbers(value, "The remanence").tolist()
    if len(given) > 2 or max(map(abs, given)) > HIGHEST_POLARISATION:
        raise CoaxindError(
            f"The remanence is {value!r:.60}. Give Br along +z, or the pair (Br_r, Br_z), in "
            "tesla: NdFeB has about 1.3."
        )
    radial, axial = [0.0, *given][-2:]
    return radial, axial


def _unknown_or_positive(value: Any, what: str) -> float | None:
    return None if value is None else positive(value, what)
