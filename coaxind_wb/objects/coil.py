"""The coil object: a solenoid, a multilayer pack or a spiral, from its diameter, turns and wire."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import FreeCAD as App
import Part

import coaxind as ci

from ..shapes.axis import MM
from ..shapes.wires.sweeping import draw_coarsely, wire_shape
from .base import (
    HIDDEN,
    QT_TRANSLATE_NOOP,
    RESULT,
    DocumentObject,
    Property,
    Proxy,
    assign,
    check_format,
    hide_unused,
)
from .notes import LastResult
from .quantities import quantity
from .settings import default_settings, read_settings

SOLENOID = QT_TRANSLATE_NOOP("CoaxInd", "Solenoid")
MULTILAYER = QT_TRANSLATE_NOOP("CoaxInd", "Multilayer")
SPIRAL = QT_TRANSLATE_NOOP("CoaxInd", "Spiral")
BY_DIAMETER, BY_GAUGE = QT_TRANSLATE_NOOP("CoaxInd", "Diameter"), "AWG"

# fmt: off
_PROPERTIES = (
    Property("Enumeration", "Winding", "Coil", QT_TRANSLATE_NOOP("App::Property",
        "One layer along the axis, a pack of many layers, or a flat spiral"),
        [SOLENOID, MULTILAYER, SPIRAL], title=QT_TRANSLATE_NOOP("CoaxInd", "Winding")),
    Property("Length", "Diameter", "Coil", QT_TRANSLATE_NOOP("App::Property",
        "The diameter inside the winding, which is that of its former"), "20 mm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Inner diameter")),
    Property("Float", "Turns", "Coil", QT_TRANSLATE_NOOP("App::Property",
        "Turns in all, not necessarily whole"), 10.0, title=QT_TRANSLATE_NOOP("CoaxInd", "Turns")),
    Property("Length", "Length", "Coil", QT_TRANSLATE_NOOP("App::Property",
        "Along the axis. With 0, a solenoid is close wound and a pack has a square section"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Length")),
    Property("Distance", "Z", "Coil", QT_TRANSLATE_NOOP("App::Property",
        "The height of its foot along the axis"), title=QT_TRANSLATE_NOOP("CoaxInd", "Foot at z")),
    Property("Enumeration", "WireSize", "Wire", QT_TRANSLATE_NOOP("App::Property",
        "How the size of the wire, or of one strand of litz, is given"), [BY_DIAMETER, BY_GAUGE],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Wire size by")),
    Property("Length", "WireDiameter", "Wire", QT_TRANSLATE_NOOP("App::Property",
        "The diameter of the metal of the wire, or of one strand of litz"), "1 mm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Wire diameter")),
    Property("Integer", "Gauge", "Wire", QT_TRANSLATE_NOOP("App::Property",
        "The American gauge of the wire, or of one strand of litz"), 22, title="AWG"),
    Property("Integer", "Strands", "Wire", QT_TRANSLATE_NOOP("App::Property",
        "1 for plain wire. More make litz, whose bundle is taken to be 55 % metal"), 1,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Litz strands")),
    Property("Length", "Gap", "Wire", QT_TRANSLATE_NOOP("App::Property",
        "Between turns. With 0 it is a tenth of the wire's diameter, for the enamel"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Gap between turns")),
    Property("Length", "WireLength", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The length of its wire, with no leads"), None, RESULT),
    # Its conductor follows these by expressions.
    Property("Length", "Strand", "Results", "One strand's diameter", None, RESULT | HIDDEN),
    Property("Length", "Bundle", "Results", "The whole wire's diameter", None, RESULT | HIDDEN),
    Property("Float", "Fill", "Results", "The metal's part of its section", None, RESULT | HIDDEN),
)
# fmt: on
_FOLLOWED = {
    "Turns": "Turns",
    "FillFactor": "Fill",
    "StrandDiameter": "Strand",
    "WireDiameter": "Bundle",
}


class Coil(Proxy):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Coil")
    icon = "coil"
    since = 2
    properties = _PROPERTIES
    view_provider = "coaxind_wb.gui.view_providers:CoilView"

    @cached_property
    def last(self) -> LastResult:
        return LastResult()

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        """The settings that the others leave without effect."""
        idle = {"Gauge" if settings["WireSize"] == BY_DIAMETER else "WireDiameter"}
        if settings["Winding"] == SPIRAL:
            return idle | {"Length"}
        return idle | {"Gap"} if settings["Winding"] == SOLENOID and settings["Length"] else idle

    @staticmethod
    def first_settings(analysis: DocumentObject | None) -> dict[str, Any]:
        """A further coil starts a little above all that the analysis holds."""
        if not (analysis and analysis.Names and analysis.isValid()):
            return {}
        bodies = analysis.Proxy.solution(analysis).model.bodies
        bounds = [section.bounds for body in bodies for section in body.sections]
        height = max(each[3] for each in bounds) + 0.2 * max(each[1] for each in bounds)
        return {"Z": float(f"{height:.3g}")}

    def execute(self, obj: DocumentObject) -> None:
        check_format(obj)
        settings = read_settings(obj)
        coil = design(settings)
        conductor, placement = coil.conductor().moved(settings["Z"]), obj.Placement
        obj.Shape = self.last(conductor, lambda: _shape(conductor))
        obj.Placement = placement
        assign(obj, "Fill", conductor.fill)
        lengths = coil.wire_length, coil.wire_diameter, coil.outer_wire_diameter
        for name, metres in zip(("WireLength", "Strand", "Bundle"), lengths, strict=True):
            assign(obj, name, quantity(metres, "m"))
        hide_unused(obj, settings, self.unused(settings))


def make_coil(document: App.Document) -> DocumentObject:
    coil = document.addObject("Part::FeaturePython", "Coil")
    Coil(coil)
    draw_coarsely(coil)
    return coil


def follow_coil(conductor: DocumentObject, coil: DocumentObject) -> None:
    """Have a conductor take its turns and its wire from the coil that is its body."""
    conductor.Material = "Copper"
    for setting, source in _FOLLOWED.items():
        conductor.setExpression(setting, f"{coil.Name}.{source}")


def turns_for(settings: Mapping[str, Any], inductance: float) -> float:
    """The turns, to four digits, that give a coil with these settings that L [H] in air."""
    given = {**default_settings(Coil), **settings, "Turns": 1.0}
    square = given["Winding"] == MULTILAYER and not given["Length"]
    for _ in range(12 if square else 1):  # the length of a square pack follows its turns
        before, given["Turns"] = given["Turns"], design(given).with_inductance(inductance).turns
        if abs(given["Turns"] / before - 1) < 1e-4:
            break
    return float(f"{given['Turns']:.4g}")


def design(settings: Mapping[str, Any]) -> ci.Coil:
    """The core's coil for these settings [SI]; those that are missing take their defaults."""
    given = {**default_settings(Coil), **settings}
    wire = (
        ci.awg_diameter(given["Gauge"]) if given["WireSize"] == BY_GAUGE else given["WireDiameter"]
    )
    sizes = given["Diameter"], given["Turns"], wire, given["Strands"]
    length, gap = given["Length"] or None, given["Gap"] or None
    if given["Winding"] == MULTILAYER and not length:
        pitch = ci.Coil("spiral", sizes[0], 1, *sizes[2:], None, gap).pitch
        length = pitch * max(given["Turns"], 1) ** 0.5
    if given["Winding"] == SPIRAL:
        length = None
    return ci.Coil(given["Winding"].lower(), *sizes, length, gap)


def _shape(conductor: ci.Conductor) -> Part.Shape:
    if conductor.path:
        return wire_shape(conductor.path)
    inner, outer, low, high = (each / MM for each in conductor.sections[0].bounds)
    corners = (inner, low), (outer, low), (outer, high), (inner, high), (inner, low)
    section = Part.Face(Part.makePolygon([App.Vector(r, 0, z) for r, z in corners]))
    return section.revolve(App.Vector(), App.Vector(0, 0, 1))
