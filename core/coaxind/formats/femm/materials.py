"""What a FEMM material makes of a region: a core, a magnet, or the metal of a conductor."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...constants import MU0
from ...errors import CoaxindError
from ...geometry.section import Section
from ...output.notes import warn
from ...output.safe_names import printable
from ...parts.bh_curve import BHCurve
from ...parts.core import Core
from .curves import AGREEMENT, departure
from .problem import Label, Property

# FEMM's <LamType>. 0 to 2 are bulk or laminated, and those past 6 are copper-clad aluminium.
MAGNET_WIRE, STRANDED_WIRE, LITZ_WIRE, SQUARE_WIRE = 3, 4, 5, 6


@dataclass(frozen=True)
class Metal:
    """The conductor in one region. `fill` may pass 1, which FEMM allows."""

    resistivity: float | None
    fill: float
    strand_diameter: float | None
    solid: bool


def is_wire(material: Property) -> bool:
    return material["lamtype"] >= MAGNET_WIRE


def is_magnetic(material: Property) -> bool:
    permeable = max(abs(material[key] - 1) for key in ("mu_x", "mu_y")) > 1e-4
    return bool(material["h_c"]) or (not is_wire(material) and (permeable or bool(material.curve)))


def conducts_in_bulk(material: Property, turns: float) -> bool:
    """Whether FEMM lets the current find its own way in such a region."""
    whole = not material["lamtype"] and not material["d_lam"]
    return whole and material["sigma"] > 0 and abs(turns) <= 1


def metal_of(material: Property, section: Section, turns: float) -> Metal:
    resistivity = 1e-6 / material["sigma"] if material["sigma"] > 0 else None  # from MS/m
    if not is_wire(material):
        return Metal(resistivity, 1.0, None, conducts_in_bulk(material, turns))
    kind, diameter, strands = material["lamtype"], material["wired"] * 1e-3, material["nstrands"]
    if diameter <= 0 or (strands < 1 and kind != SQUARE_WIRE):
        raise CoaxindError("Its wire has no diameter or no strands. Give the material both.")
    area = diameter**2 if kind == SQUARE_WIRE else strands * math.pi * diameter**2 / 4
    # Strands that are not insulated from each other act as one wire.
    strand = {MAGNET_WIRE: diameter, STRANDED_WIRE: diameter * strands**0.5, LITZ_WIRE: diameter}
    return Metal(resistivity, abs(turns) * area / section.area, strand.get(int(kind)), False)


def core_of(name: str, label: Label, material: Property, sections: list[Section]) -> Core:
    stacked = material["lamfill"]
    if not 0 < stacked <= 1:
        raise CoaxindError(f"Its lamination fill is {stacked:g}. Give a fraction up to 1.")
    on_edge = material["lamtype"] in (1, 2) and stacked < 1
    if on_edge or (not material.curve and material["mu_x"] != material["mu_y"]):
        raise CoaxindError(
            "Its permeability differs along r and z, and CoaxInd's cores are isotropic. Give the "
            "material one permeability, and no laminations parallel to r or z."
        )
    resistivity = 1e-6 / material["sigma"] if conducts_in_bulk(material, label.turns) else None
    if material.curve and not material["h_c"]:
        return Core(name, sections, _curve(material), resistivity)
    own = _recoil(material) if material.curve else material["mu_x"]
    permeability = stacked * own + (1 - stacked)
    strength = MU0 * permeability * material["h_c"]
    angle = math.radians(_direction(label)) if strength else 0.0
    remanence = [strength * round(part(angle), 15) + 0.0 for part in (math.cos, math.sin)]
    return Core(name, sections, permeability, resistivity, remanence)


def _recoil(material: Property) -> float:
    """The μr of a magnet whose curve is a straight line. FEMM stores it shifted to start at 0."""
    slopes = [b / (MU0 * h) for b, h in material.curve if h]
    if not slopes or max(slopes) - min(slopes) > 1e-4 * abs(slopes[-1]):
        raise CoaxindError(
            "It is a magnet with a B-H curve, which CoaxInd cannot model. Make the material "
            "linear, with the recoil permeability and coercivity of its operating point."
        )
    return slopes[-1]


def _direction(label: Label) -> float:
    try:
        return float(label.formula or label.direction) % 360
    except ValueError:
        raise CoaxindError(
            f'Its magnetisation follows the formula "{printable(label.formula):.40}", and a magnet '
            "in CoaxInd has one direction. Split it into regions, each with a fixed angle."
        ) from None


def _curve(material: Property) -> BHCurve:
    b, h = np.array(material.curve).T
    curve = BHCurve(h, material["lamfill"] * b + (1 - material["lamfill"]) * MU0 * h)
    if (differs := departure(curve, np.array(curve.h), np.array(curve.b))) > AGREEMENT:
        warn(
            f'The B-H curve of "{printable(material.name)}" passes through the file\'s points, and '
            f"FEMM's own spline strays from it by up to {100 * differs:.2g} % of B. More points, "
            "on a smooth curve, bring the two together."
        )
    return curve
