"""An induction coilgun. The second stage fires as the aluminium sleeve passes its middle."""

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Two-stage coilgun"


def build() -> DocumentObject:
    stages = [
        ci.Conductor(name, ci.Section.rectangle(0.017, 0.025, z, z + 0.02), 24, fill=0.7)
        for name, z in (("Stage 1", -0.01), ("Stage 2", 0.04))
    ]
    wall = ci.Section.rectangle(0.011, 0.015, 0, 0.02)
    analysis = analysed("Coilgun", [*stages, ci.Conductor("Sleeve", wall, solid=True, closed=True)])
    for name, conductor in coaxind_wb.conductors(analysis).items():
        coaxind_wb.configure(conductor, Material="Aluminium" if name == "Sleeve" else "Copper")
    bank = {"Capacitance": 3e-4, "Voltage": 2000, "Resistance": 0.01, "Thyristor": True}
    shot = coaxind_wb.add_study(
        analysis,
        "Transient",
        Port="Stage 1",
        **bank,
        Drives=[{"Port": "Stage 2", **bank, "Trigger": "Sleeve", "TriggerPosition": 0.046}],
        Moving=[{"Bodies": ["Sleeve"]}],
        Warming=[{"Bodies": ["Sleeve"]}],
        Duration=1.4e-3,
        Points=701,
    )
    coaxind_wb.add_study(shot, "FieldView", Time=1e-4)
    return shot
