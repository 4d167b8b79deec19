"""How the coupling of a charger falls as the phone slides off its pad.

Two flat spirals of litz lie 5 mm apart, with no ferrite. k passes through zero where the
receiver takes in as much of the returning flux as of the central one.
"""

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Charging coils: k against sideways offset"


def build() -> DocumentObject:
    pad = ci.Coil("spiral", 0.020, 10, 8e-5, strands=105).conductor("Pad")
    phone = ci.Coil("spiral", 0.016, 12, 8e-5, strands=40).conductor("Phone").moved(0.005)
    analysis = analysed("Offset", [pad, phone])
    coaxind_wb.configure(analysis, Tolerance=5e-4)  # what M of thin wires is known to near its null
    return coaxind_wb.add_study(
        analysis, "PositionSweep", Moved="Phone", Motion="Sideways along x", Stop=0.04, Points=21
    )
