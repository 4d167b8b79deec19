"""A wireless charger: two flat spirals of litz, each on a ferrite plate, 5 mm apart.

The plates more than double each inductance, and raise the coupling too. Leave one out in Edit
Bodies to see by how much.
"""

from typing import Any

import coaxind as ci
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Charging pair with ferrite plates"


def build() -> DocumentObject:
    litz: dict[str, Any] = {"resistivity": 1.724e-8, "fill": 0.5, "strand_diameter": 8e-5}
    pad = ci.Conductor.helix("Pad", (0.01, 7.5e-4), (0.0215, 7.5e-4), 10, 5.5e-4, **litz)
    phone = ci.Conductor.helix("Phone", (0.009, 6.55e-3), (0.018, 6.55e-3), 15, 2.5e-4, **litz)
    base = ci.Core("Base", ci.Section.rectangle(0, 0.025, -0.0025, 0), 2000, saturation=0.39)
    lid = ci.Core("Lid", ci.Section.rectangle(0, 0.02, 0.007, 0.0076), 800, saturation=0.39)
    return analysed("Charger", [pad, phone, base, lid])
