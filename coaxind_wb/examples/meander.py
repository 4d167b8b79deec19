"""A coil of 40 turns travels 5 mm over a grid of pitch 25.6 mm.

The grid and the height are from S. G. Alekseev's paper on coils over meander grids (2009).
"""

import FreeCAD as App

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject
from coaxind_wb.objects.building.bodies import make_body

from ._parts import STEEL, paint

TITLE = "Coil over a meander grid"


def build() -> DocumentObject:
    document = App.newDocument("Meander")
    grid = coaxind_wb.add_grid(document, Pitch=0.0256, Wires=9, Length=0.15, Endless=True)
    coil = make_body(document, "Coil", [ci.Section.rectangle(0.008, 0.010, 0.005, 0.009)])
    coil.Placement.Base.y = 12.8  # mm: between two wires, where M peaks
    paint(coil, STEEL)
    return coaxind_wb.add_study(grid, "GridCoupling", Sensor=coil, Turns=40)
