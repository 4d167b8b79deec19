"""An induction heater: six turns of copper tube around a cold steel billet, up to 10 kHz.

The steel's permeability is taken as constant. Past its Curie point, set it to 1 and the
resistivity to about 1.2 µΩ·m, and the efficiency falls.
"""

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Induction heater"


def bodies() -> list[ci.Conductor | ci.Core]:
    ends = (0.035, -0.033), (0.035, 0.033)
    tube = ci.Conductor.helix("Coil", *ends, 6, 0.004, 1.7e-8, solid=True, bore=0.003)
    return [tube, ci.Core("Billet", ci.Section.rectangle(0, 0.025, -0.03, 0.05), 100, 2e-7)]


def build() -> DocumentObject:
    analysis = analysed("InductionHeater", bodies())
    coaxind_wb.configure(analysis, Tolerance=0.01)  # what an open helix beside steel is known to
    sweep = coaxind_wb.add_study(
        analysis, "FrequencySweep", Port="Coil", Current=500, Start=100, Stop=10e3, Points=21
    )
    coaxind_wb.add_study(sweep, "FieldView")
    return sweep
