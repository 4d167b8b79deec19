"""A body as the solver of induced currents and magnetisation sees it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...constants import MU0
from ...errors import CoaxindError
from ...geometry.section import Section
from ...parts.bh_curve import BHCurve
from ...parts.core import Core


class TooLarge(CoaxindError):
    """The bodies need more unknowns than the solver's limit."""


@dataclass(frozen=True)
class Region:
    """Sections of one material under one loop voltage.

    conductivity: [S/m], or siemens per square for sheets that have no thickness.
    ideal: it has no resistance, whatever `conductivity` stands in for it. It needs no layers
        under its skin, but its corners are as sharp as at an endless frequency.
    """

    name: str
    sections: tuple[Section, ...]
    permeability: float | BHCurve = 1.0
    conductivity: float = 0.0
    remanence: tuple[float, float] = (0.0, 0.0)
    ideal: bool = False

    @staticmethod
    def of_core(core: Core) -> Region:
        conductivity = 1 / core.resistivity if core.resistivity else 0.0
        return Region(core.name, core.sections, core.permeability, conductivity, core.remanence)

    @property
    def magnetic(self) -> bool:
        return self.permeability != 1 or any(self.remanence)

    @property
    def highest_permeability(self) -> float:
        """μr, or the most that a B-H curve reaches: that makes the sharpest corners and skins."""
        curve = self.permeability
        if not isinstance(curve, BHCurve):
            return curve
        return max(b / (MU0 * h) for h, b in zip(curve.h[1:], curve.b[1:], strict=True))

    def skin_depth(self, frequency: float) -> float:
        rate = math.pi * frequency * MU0 * self.highest_permeability * self.conductivity
        return 1 / math.sqrt(rate) if rate and not self.ideal else math.inf
