"""What a body can be, and which of its properties apply to each kind."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import magnetic, materials
from .base import QT_TRANSLATE_NOOP, DocumentObject

WINDING = QT_TRANSLATE_NOOP("CoaxInd", "Winding")
SOLID = QT_TRANSLATE_NOOP("CoaxInd", "Solid")
CORE = QT_TRANSLATE_NOOP("CoaxInd", "Core")
MAGNET = QT_TRANSLATE_NOOP("CoaxInd", "Magnet")
LEFT_OUT = QT_TRANSLATE_NOOP("CoaxInd", "Left out")
KINDS = [WINDING, SOLID, CORE, MAGNET, LEFT_OUT]
CONDUCTING, MAGNETIC = (WINDING, SOLID), (CORE, MAGNET)

RING, RINGS, SHEET, SWEPT, CURVE = "ring", "rings", "sheet", "swept wire", "curve"
"""The forms of a body's shape, which its analysis finds."""

_CHOICES = ("Kind", "Material", "CoreMaterial", "MagnetMaterial", "Magnetisation")
_SWITCHES = ("Circuit", "Laminated", "UseSectionAngle", "TurnsOfSolids")


def fields(obj: DocumentObject) -> list[str]:
    """The inputs that apply to the body as it is now, in the order of a form."""
    return applicable({name: getattr(obj, name) for name in _CHOICES + _SWITCHES}, obj.Form)


def results(obj: DocumentObject) -> list[str]:
    """The results that the body has."""
    if obj.Kind in CONDUCTING:
        aside = ["SideForce", "Torque"] * bool(obj.SideForce.Value > 0 or obj.Torque.Value > 0)
        forces = ["AxialForce", *aside, "HoopForce"]
        return ["Inductance", "Resistance", "FluxLinkage", *forces, "PeakField"]
    return ["AxialForce", "PeakField"] if obj.Kind in MAGNETIC else []


def applicable(settings: Mapping[str, Any], form: str = "") -> list[str]:
    """The inputs that apply at these `settings`. `form` is the body's, if it is known."""
    kind = settings["Kind"]
    if kind == LEFT_OUT:
        return ["Kind"]
    names = _of_conductor(settings, form) if kind in CONDUCTING else _of_core(settings)
    names += ["SheetThickness"] * (form in ("", SHEET))
    if form not in (SWEPT, CURVE):
        names += ["UseSectionAngle", *["SectionAngle"] * bool(settings["UseSectionAngle"])]
    return ["Kind", *names]


def _of_conductor(settings: Mapping[str, Any], form: str) -> list[str]:
    names = ["WireDiameter", "WireHeight", "WireBore"] * (form in ("", CURVE))
    names += ["Turns"] * (form not in (SWEPT, CURVE))
    names += ["TurnsOfSolids"] * (form == RINGS or bool(settings.get("TurnsOfSolids")))
    names += ["Current", "Material"]
    names += {
        materials.TYPED_RESISTIVITY: ["TypedResistivity"],
        materials.TYPED_RESISTANCE: ["TypedResistance"],
    }.get(settings["Material"], ["Temperature"] * (settings["Material"] in materials.METALS))
    names += ["FillFactor", *["StrandDiameter"] * (settings["Kind"] == WINDING)]
    return [*names, "Circuit", "Reversed", *["Closed"] * (not settings["Circuit"])]


def _of_core(settings: Mapping[str, Any]) -> list[str]:
    if settings["Kind"] == CORE:
        names = ["CoreMaterial"] + {
            magnetic.TYPED_PERMEABILITY: ["Permeability", "Saturation"],
            materials.CARD: ["Saturation"],
            magnetic.TABLE: ["CurveH", "CurveB"],
            magnetic.SPREADSHEET: ["CurveSheet"],
        }.get(settings["CoreMaterial"], [])
    else:
        typed = settings["MagnetMaterial"] == magnetic.TYPED_REMANENCE
        names = ["MagnetMaterial", *["Remanence", "RecoilPermeability"] * typed, "Magnetisation"]
        names += ["MagnetisationAngle"] * (settings["Magnetisation"] == magnetic.AT_AN_ANGLE)
    return [*names, "Laminated", *["CoreResistivity"] * (not settings["Laminated"])]
