"""A Thomson actuator: a bank rings into a flat coil, and throws an aluminium disc and its load."""

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

from ._parts import analysed

TITLE = "Thomson actuator"


def build() -> DocumentObject:
    coil = ci.Conductor("Coil", ci.Section.rectangle(0.01, 0.045, -0.005, 0), 20, fill=0.85)
    disc = ci.Conductor(
        "Disc", ci.Section.rectangle(0, 0.05, 0.002, 0.008), solid=True, closed=True
    )
    analysis = analysed("Thomson", [coil, disc])
    for name, material in (("Coil", "Copper"), ("Disc", "Aluminium")):
        coaxind_wb.configure(coaxind_wb.conductors(analysis)[name], Material=material)
    shot = coaxind_wb.add_study(
        analysis,
        "Transient",
        Port="Coil",
        Capacitance=4e-3,
        Voltage=600,
        Resistance=5e-3,
        Inductance=1e-6,
        Moving=[{"Bodies": ["Disc"], "Mass": 0.37}],
        Warming=[{"Bodies": ["Coil", "Disc"]}],
        Duration=2e-3,
        Points=401,
    )
    coaxind_wb.add_study(shot, "FieldView", Time=3e-4)
    return shot
