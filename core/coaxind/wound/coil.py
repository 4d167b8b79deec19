"""A coil as it is ordered: by its kind, its former, its turns and its wire."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from ..checks import finite, not_negative, positive, whole_number
from ..errors import CoaxindError, quoted
from ..geometry.section import Section
from ..parts.conductor import Conductor
from ..parts.resistance import resistance
from ..parts.wire_path import MOST_TURNS

KINDS = ("solenoid", "multilayer", "spiral")
COPPER = 1.724e-8
"""The resistivity [Ω·m] of annealed copper at 20 °C."""
LITZ_FILL = 0.55
"""The part of a litz bundle's section that is taken to be metal."""
ENAMEL = 0.1
"""The default gap between turns, as a part of the wire's diameter."""
_MOST_MULTILAYER_TURNS = 1e7
_QUICK_TURNS = 300  # past this many, L of a slender helix is that of a thin wire


def awg_diameter(gauge: float) -> float:
    """The diameter [m] of a wire of that American gauge. 00 is −1, and 0000 is −3.

    >>> round(awg_diameter(22) * 1e3, 3)
    0.644
    """
    if not -3 <= (number := finite(gauge, "The gauge")) <= 60:
        raise CoaxindError(f"AWG {number:g} is out of range. Give a gauge from -3 (0000) to 60.")
    return float(0.127e-3 * 92 ** ((36 - number) / 39))


@dataclass(frozen=True)
class Coil:
    """A coil of round wire or litz that stands on z = 0. Its values are quick enough for typing.

    Args:
        kind: "solenoid" or "spiral" (flat), which are helices, or "multilayer": a pack of
            uniform current, as deep as its turns need when they lie in rows and columns.
        diameter: [m] inside the winding, which is that of its former.
        turns: in all, and not necessarily whole.
        wire_diameter: [m] of the metal of the wire, or of one strand of litz; see `awg_diameter`.
        strands: more than 1 for litz, whose bundle is taken to be 55 % metal.
        length: [m] along the axis. A multilayer needs it. A solenoid's turns are spread over it,
            from the centre of one end of the wire to that of the other, whatever the `gap`.
        gap: [m] between turns. By default a tenth of the wire's diameter, for its enamel.
        resistivity: [Ω·m]; by default that of copper at 20 °C.

    Raises:
        CoaxindError: a value is out of range, or the turns do not fit.

    >>> coil = Coil("solenoid", 0.02, 30, awg_diameter(22))
    >>> round(coil.inductance * 1e6, 1), round(coil.resistance, 3), round(coil.wire_length, 2)
    (12.1, 0.103, 1.95)
    >>> round(coil.with_inductance(22e-6).turns, 1)
    48.1
    """

    kind: str
    diameter: float
    turns: float
    wire_diameter: float
    strands: int = 1
    length: float | None = None
    gap: float | None = None
    resistivity: float = COPPER

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise CoaxindError(f"A coil's kind is one of {quoted(KINDS)}, not {self.kind!r:.40}.")
        vars(self).update(
            diameter=positive(self.diameter, "The coil's diameter"),
            turns=positive(self.turns, "The number of turns"),
            wire_diameter=positive(self.wire_diameter, "The wire's diameter"),
            strands=whole_number(self.strands, "The number of strands", 1, 1_000_000),
            length=None if self.length is None else positive(self.length, "The coil's length"),
            gap=None if self.gap is None else not_negative(self.gap, "The gap"),
            resistivity=not_negative(self.resistivity, "The resistivity"),
        )
        if self.kind == "spiral" and self.length:
            raise CoaxindError("A flat spiral has no length. Spread its turns with a gap.")
        if self.kind == "multilayer" and (self.length or 0) < self.pitch:
            raise CoaxindError(
                f"A multilayer coil needs the length of its former: at least {self.pitch:.3g} m, "
                "for one turn in each layer."
            )
        if self.turns > self._most_turns * (1 + 1e-12):
            raise CoaxindError(
                f"This {self.kind} has room for at most {self._most_turns:,.6g} turns, not "
                f"{self.turns:g}. {self._more_room}"
            )

    @property
    def outer_wire_diameter(self) -> float:
        """[m] of the bare wire, or of the bundle of litz."""
        return self.wire_diameter * math.sqrt(self.strands / self._fill)

    @property
    def pitch(self) -> float:
        """[m] from one turn to the next."""
        if self.kind == "solenoid" and self.length:
            return self.length / self.turns
        wire = self.outer_wire_diameter
        return wire + (ENAMEL * wire if self.gap is None else self.gap)

    def conductor(self, name: str = "Coil") -> Conductor:
        """The coil as a winding, with its strands for the loss at a frequency."""
        inner, radius, pitch = self.diameter / 2, self.outer_wire_diameter / 2, self.pitch
        if self.kind == "multilayer":
            length = min(self.length or 0, max(self.turns, 1) * pitch)
            depth = self.turns * pitch**2 / length
            pack = Section.rectangle(inner, inner + depth, 0, length)
            fill = self._fill * math.pi * (radius / pitch) ** 2
            plain = Conductor(name, pack, self.turns, self.resistivity, fill=fill)
        else:
            r, z, run = inner + radius, radius, self.turns * pitch
            end = (r + run, z) if self.kind == "spiral" else (r, z + run)
            plain = Conductor.helix(
                name, (r, z), end, self.turns, radius, self.resistivity, fill=self._fill
            )
        return replace(plain, strand_diameter=self.wire_diameter)

    @cached_property
    def inductance(self) -> float:
        """L [H] in air at low frequency, to about 1e-3."""
        from .matrix import wound_matrix
        from .pitch import thin_inductance

        path = self._winding.path
        # A thin wire alone costs in proportion to its turns, and errs by (its radius/r)²/3.
        if path and self.turns > _QUICK_TURNS and self.diameter > 18 * self.outer_wire_diameter:
            return thin_inductance(path)
        return float(wound_matrix([self._winding], 1e-4).matrix[0, 0])

    @property
    def resistance(self) -> float:
        """R [Ω] to direct current. The twist of litz, which adds a few per cent, is left out."""
        return resistance(self._winding) or 0.0

    @property
    def wire_length(self) -> float:
        """[m], with no leads."""
        if path := self._winding.path:
            return path.length
        return 2 * math.pi * self._winding.sections[0].centroid[0] * self.turns

    def with_inductance(self, wanted: float) -> Coil:
        """The same coil with the turns, not rounded, that give it the `wanted` L [H].

        Raises:
            CoaxindError: it takes less than one turn, or more than there is room for.
        """
        from scipy.optimize import brentq

        wanted, most = positive(wanted, "The wanted inductance"), self._most_turns

        def excess(turns: float) -> float:
            return math.log(replace(self, turns=turns).inductance / wanted)

        low = high = min(1.0, most)
        if (over := excess(low)) > 0:
            raise CoaxindError(
                f"One turn already has {wanted * math.exp(over):.3g} H, more than the "
                f"{wanted:.3g} H wanted. Make the diameter smaller."
            )
        while over < 0:
            if high == most:
                raise CoaxindError(
                    f"The {most:,.6g} turns that this {self.kind} has room for give "
                    f"{wanted * math.exp(over):.3g} H of the {wanted:.3g} H wanted. "
                    f"{self._more_room}"
                )
            # L grows at most as the cube of the turns, so this does not overshoot by much.
            low, high = high, min(high * max(math.exp(-over / 3), 1.3), most)
            over = excess(high)
        return replace(self, turns=brentq(excess, low, high, rtol=1e-6) if low < high else low)

    @cached_property
    def _winding(self) -> Conductor:
        return self.conductor()

    @property
    def _fill(self) -> float:
        return 1.0 if self.strands == 1 else LITZ_FILL

    @property
    def _most_turns(self) -> float:
        if self.kind == "multilayer":
            return _MOST_MULTILAYER_TURNS
        return min(MOST_TURNS, (self.length or math.inf) / self.outer_wire_diameter)

    @property
    def _more_room(self) -> str:
        if self.kind == "multilayer":
            return "Make the diameter larger."
        longer = "longer, or " if self.length and self._most_turns < MOST_TURNS else ""
        return f"Make it {longer}a multilayer coil."
