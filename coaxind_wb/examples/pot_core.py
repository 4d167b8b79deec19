"""A transformer in a ferrite pot core of 26 mm, with a gap of 0.2 mm in its centre post.

The gap sets the inductance, and the space between the windings sets the leakage. Export it to
SPICE to use it in a converter.
"""

import coaxind as ci
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Transformer in a gapped pot core"
UPPER_HALF = [(12.8, 8), (2.7, 8), (2.7, 0.1), (5.7, 0.1), (5.7, 5.6), (10.8, 5.6)]
"""(r, z) in millimetres."""


def build() -> DocumentObject:
    outline = UPPER_HALF + [(r, -z) for r, z in reversed(UPPER_HALF)]
    pot = ci.Section.polygon([(r / 1e3, z / 1e3) for r, z in outline])
    windings = [
        ci.Conductor(
            name, ci.Section.rectangle(r, r + 0.0017, -0.005, 0.005), 20, 1.724e-8, fill=0.5
        )
        for name, r in (("Primary", 0.0062), ("Secondary", 0.0084))
    ]
    return analysed("PotCore", [*windings, ci.Core("Pot", pot, 2000, saturation=0.39)])
