"""TEAM workshop problem 28: two opposed coils at 50 Hz lift an aluminium disc, which settles.

The sizes are those of Karl, Fetzer, Kurz, Lehner and Rucker's description of the problem.
"""

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Levitating disc (TEAM 28)"


def build() -> DocumentObject:
    inner = ci.Section.rectangle(0.027, 0.055, -0.052, 0)
    outer = ci.Section.rectangle(0.08, 0.095, -0.052, 0)
    coils = ci.Conductor("Coils", [inner, outer], [960, -576], 1.72e-8, fill=0.75)
    plate = ci.Section.rectangle(0, 0.065, 0.0038, 0.0068)
    disc = ci.Conductor("Disc", plate, 1, 1 / 3.4e7, solid=True, closed=True)
    resting = {"Bodies": ["Disc"], "OwnMass": False, "Mass": 0.107, "LowerStop": True}
    lift = coaxind_wb.add_study(
        analysed("Levitation", [coils, disc]),
        "Transient",
        Port="Coils",
        Drive="Current source",
        Waveform="Sine",
        Current=20,
        Frequency=50,
        Moving=[{**resting, "Gravity": 9.81}],
        Duration=1.0,
        Points=1601,
    )
    coaxind_wb.add_study(lift, "FieldView", Time=0.075)
    return lift
