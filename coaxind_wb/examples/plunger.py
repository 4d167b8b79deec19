"""A solenoid pulls its plunger across a gap of 2 mm, with 5 A in 500 turns.

The steel follows Fröhlich's law and saturates at 1.8 T. The pull is 63 N, where steel that never
saturated would give 98 N.
"""

import numpy as np

import coaxind as ci
import coaxind_wb
from coaxind.constants import MU0
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Plunger solenoid with saturating steel"
YOKE = [
    (0, 0),
    (20, 0),
    (20, 40),
    (6.5, 40),
    (6.5, 35),
    (17, 35),
    (17, 5),
    (6, 5),
    (6, 15),
    (0, 15),
]
"""(r, z) in millimetres."""


def build() -> DocumentObject:
    h = np.logspace(0, 7, 141)
    steel = ci.BHCurve(h, MU0 * h + 1.8 * h / (700 + h))
    window = ci.Section.rectangle(0.008, 0.016, 0.006, 0.034)
    analysis = analysed(
        "Solenoid",
        [
            ci.Conductor("Coil", window, 500, 1.724e-8, fill=0.6),
            ci.Core("Yoke", ci.Section.polygon(np.array(YOKE) / 1e3), steel),
            ci.Core("Plunger", ci.Section.rectangle(0, 0.006, 0.017, 0.05), steel),
        ],
    )
    coaxind_wb.configure(coaxind_wb.conductors(analysis)["Coil"], Current=5)
    return analysis
