"""A short list of common metals, core materials and magnets, with their sources.

The figures are nominal, at room temperature. Makers allow a ferrite's μr to vary by 20 to 25 %,
and a steel's curve depends on its treatment: for a final design, use your supplier's data.
Resistivities, densities and heat capacities are typical of each class of alloy.

>>> from coaxind import Core, Section
>>> ferrite = CORES["Ferrite N87"]
>>> rod = Section.rectangle(0, 0.005, -0.05, 0.05)
>>> Core("Rod", rod, ferrite.permeability, saturation=ferrite.saturation).permeability
2200.0
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ..constants import MU0
from .bh_curve import BHCurve

COLDEST, HOTTEST = -100.0, 250.0
"""The temperatures [°C] between which a metal's resistivity is close to a straight line."""


class Metal(NamedTuple):
    """A conductor at 20 °C.

    Attributes:
        resistivity: [Ω·m].
        coefficient: the relative rise of the resistivity for each kelvin.
        density: [kg/m³].
        specific_heat: [J/(kg·K)]. Times the density, it is the heat capacity of `Circuit.warm`.
    """

    resistivity: float
    coefficient: float
    density: float
    specific_heat: float


class Magnetic(NamedTuple):
    """A core material or a magnet, in the terms of `Core`.

    Attributes:
        permeability: μr or a curve. For a magnet, its recoil μr.
        density: [kg/m³].
        source: where the magnetic figures come from.
        resistivity: [Ω·m]; None for ferrites and laminations, which carry no eddy currents.
        saturation: the B [T] at which a linear material saturates.
        remanence: a magnet's Br [T].
    """

    permeability: float | BHCurve
    density: float
    source: str
    resistivity: float | None = None
    saturation: float | None = None
    remanence: float = 0.0


def _fitted(
    initial: float, steepest: float, a: float, b: float, power: float, saturated: float
) -> BHCurve:
    """The Modelica Standard Library's fit μr = 1 + (μi − 1 + a·x)/(1 + b·x + xⁿ), x = B/`steepest`.

    The fit knows no saturation, so the table ends where B − μ0·H reaches `saturated` [T], or
    else where it stops rising.
    """
    density = np.concatenate([[0.005, 0.01, 0.025], np.arange(1, 60) * 0.05])
    x = density / steepest
    strength = density / (MU0 * (1 + (initial - 1 + a * x) / (1 + b * x + x**power)))
    last = int(np.argmax(np.minimum(density - MU0 * strength, saturated)))
    return BHCurve(strength[: last + 1], density[: last + 1])


METALS: Mapping[str, Metal] = MappingProxyType(
    {
        "Copper": Metal(1.7241e-8, 3.93e-3, 8890, 385),  # annealed, 100 % IACS
        "Aluminium": Metal(2.8264e-8, 4.03e-3, 2700, 900),  # conductor grade, 61 % IACS
        "Aluminium 6061-T6": Metal(4.0e-8, 2.85e-3, 2700, 896),
        "Brass": Metal(6.2e-8, 1.5e-3, 8530, 375),  # 70/30
        "Silver": Metal(1.59e-8, 3.8e-3, 10490, 235),
        "Stainless steel 304": Metal(7.2e-7, 1.0e-3, 8000, 500),
        "Stainless steel 316": Metal(7.4e-7, 0.9e-3, 8000, 500),
        "Inconel 625": Metal(1.29e-6, 0.2e-3, 8440, 410),
        "Titanium Ti-6Al-4V": Metal(1.7e-6, 0.4e-3, 4430, 526),
    }
)

_FIT = "a typical curve, from the fit in the Modelica Standard Library's FluxTubes package"
_NOMINAL = "the maker's nominal initial μr and saturation at 25 °C"

CORES: Mapping[str, Magnetic] = MappingProxyType(
    {
        "Ferrite N87": Magnetic(2200, 4850, f"TDK MnZn: {_NOMINAL}", saturation=0.49),
        "Ferrite 3C90": Magnetic(2300, 4800, f"Ferroxcube MnZn: {_NOMINAL}", saturation=0.47),
        "Ferrite 3F3": Magnetic(2000, 4750, f"Ferroxcube MnZn: {_NOMINAL}", saturation=0.44),
        "Ferrite 78": Magnetic(2300, 4800, f"Fair-Rite MnZn: {_NOMINAL}", saturation=0.48),
        "Steel 1008": Magnetic(
            _fitted(200, 1.17, 8100, 2.59, 10, 2.1), 7870, f"Mild steel: {_FIT}", 1.4e-7
        ),
        "Steel 12L14": Magnetic(
            _fitted(10, 0.94, 5900, 4.19, 6.4, 2.1), 7870, f"Free-cutting steel: {_FIT}", 1.7e-7
        ),
        "Stainless steel 430": Magnetic(
            _fitted(274, 1.1, 970, 1.2, 8.3, 1.55), 7700, f"X6Cr17: {_FIT}", 6.0e-7
        ),
        "Pure iron RFe80": Magnetic(
            _fitted(123, 1.27, 44410, 6.4, 10, 2.15), 7870, f"Relay iron: {_FIT}", 1.1e-7
        ),
        "Laminations M330-50A": Magnetic(
            _fitted(500, 0.7, 24000, 9.38, 9.6, 2.0), 7650, f"Silicon steel at 50 Hz: {_FIT}"
        ),
        "Cobalt iron Vacoflux 50": Magnetic(
            _fitted(3850, 1.75, 11790, 2.63, 15.02, 2.3), 8120, f"Vacuumschmelze: {_FIT}", 4.2e-7
        ),
    }
)

_GRADE = "the middle of the grade's range of Br in the table of"
_NDFEB = f"Sintered NdFeB: {_GRADE} shanghaimagnet.com"

MAGNETS: Mapping[str, Magnetic] = MappingProxyType(
    {
        "NdFeB N35": Magnetic(1.05, 7500, _NDFEB, 1.5e-6, remanence=1.195),
        "NdFeB N42": Magnetic(1.05, 7500, _NDFEB, 1.5e-6, remanence=1.30),
        "NdFeB N48": Magnetic(1.05, 7500, _NDFEB, 1.5e-6, remanence=1.395),
        "NdFeB N52": Magnetic(1.05, 7500, _NDFEB, 1.5e-6, remanence=1.44),
        "SmCo 24": Magnetic(
            1.05, 8400, f"Sm2Co17: {_GRADE} horizonmagnets.com", 8.5e-7, remanence=0.985
        ),
        "Hard ferrite Y30": Magnetic(1.1, 4900, "Typical of the grade", remanence=0.385),
    }
)
