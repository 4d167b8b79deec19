"""The size of a charging pad that couples best with a phone's coil, across a given gap.

The pad is a parametric coil, and a design study sweeps its diameter. Change the phone's height,
run the study again, and apply its best point.
"""

import FreeCAD as App

import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

TITLE = "Charging coils: the best diameter for a gap"


def build() -> DocumentObject:
    document = App.newDocument("Charging")
    litz = {"Winding": "Spiral", "WireDiameter": 8e-5}
    pad = coaxind_wb.add_coil(None, Diameter=0.02, Turns=10, Strands=105, Z=0, **litz)
    analysis = document.CoaxInd
    phone = coaxind_wb.add_coil(analysis, Diameter=0.016, Turns=12, Strands=40, Z=0.025, **litz)
    pad.Label, phone.Label = "Pad", "Phone"
    coaxind_wb.configure(analysis, Tolerance=5e-4)  # what M of the smallest pad is known to
    diameter = {"Target": f"{pad.Name}.Diameter", "Low": 0.01, "High": 0.09, "Points": 9}
    return coaxind_wb.add_study(
        analysis, "DesignStudy", Result='k("Pad", "Phone")', Parameters=[diameter]
    )
