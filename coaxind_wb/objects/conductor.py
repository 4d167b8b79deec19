"""The object for one body of an analysis: its kind, and what the geometry does not say of it.

Documents know it as a conductor, though it may be a core or a magnet, or be left out.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import FreeCAD as App
import numpy as np

import coaxind as ci
from coaxind import CoaxindError
from coaxind.geometry.section import SheetSection

from ..shapes.axis import Axis
from . import kinds, magnetic, materials
from .base import HIDDEN, INPUT, DocumentObject, Proxy, assign, is_edit
from .body_properties import PROPERTIES
from .quantities import quantity
from .references import Reference, containers, reference_of

# Giving one of these a value shows the wish to use it.
_SWITCHES = {
    "SectionAngle": ("UseSectionAngle", True),
    "TypedResistivity": ("Material", materials.TYPED_RESISTIVITY),
    "TypedResistance": ("Material", materials.TYPED_RESISTANCE),
    "Permeability": ("CoreMaterial", magnetic.TYPED_PERMEABILITY),
    "CurveH": ("CoreMaterial", magnetic.TABLE),
    "CurveSheet": ("CoreMaterial", magnetic.SPREADSHEET),
    "Remanence": ("MagnetMaterial", magnetic.TYPED_REMANENCE),
    "MagnetisationAngle": ("Magnetisation", magnetic.AT_AN_ANGLE),
}


class Conductor(Proxy):
    """Its analysis does the work, and reports its faults."""

    icon = "conductor"
    properties = PROPERTIES
    view_provider = "coaxind_wb.gui.view_providers:ConductorView"
    _shown: set[str] | None = None

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        """The settings that the others leave without effect."""
        inputs = {each.name for each in PROPERTIES if each.flags == INPUT}
        return inputs - {"Body", *kinds.applicable(settings, settings.get("Form", ""))}

    def format_needed(self, obj: DocumentObject) -> int:
        """Format 1 knows windings and solids, as rings about the common axis.

        It takes a swept wire only by a section angle, with its turns typed.
        """
        typed = obj.UseSectionAngle and abs(abs(obj.Turns) - obj.CountedTurns) < 0.5
        ring = not obj.OffAxis and obj.Form != kinds.CURVE and (obj.Form != kinds.SWEPT or typed)
        plain = ring and obj.Kind in kinds.CONDUCTING and not obj.StrandDiameter.Value
        return 1 if plain else 2

    def migrate(self, obj: DocumentObject) -> None:
        """Format 1 has only the flag "Solid", which a CoaxInd of that format may have changed."""
        if obj.Kind in kinds.CONDUCTING:
            assign(obj, "Kind", kinds.SOLID if obj.Solid else kinds.WINDING)

    def onChanged(self, obj: DocumentObject, name: str) -> None:
        if not is_edit(obj):
            return
        if name in _SWITCHES and (name != "CurveSheet" or obj.CurveSheet):
            assign(obj, *_SWITCHES[name])
        elif name == "Solid" and obj.Solid != (obj.Kind == kinds.SOLID):
            obj.Kind = kinds.SOLID if obj.Solid else kinds.WINDING
        elif name == "Kind":
            _follow_kind(obj)

    def execute(self, obj: DocumentObject) -> None:
        follow_body(obj)
        self.show_applicable(obj)

    def show_applicable(self, obj: DocumentObject) -> None:
        """Keep the property editor to what applies to the body's kind and form."""
        shown = {"Body", "Description", *kinds.fields(obj), *kinds.results(obj)}
        if shown == self._shown:
            return
        self._shown = shown
        for name in (each.name for each in PROPERTIES if not each.flags & HIDDEN):
            if name != "BodyName" and ("Hidden" in obj.getEditorMode(name)) == (name in shown):
                obj.setPropertyStatus(name, "-Hidden" if name in shown else "Hidden")


def _follow_kind(obj: DocumentObject) -> None:
    """A solid ring that nothing connects or drives is a closed loop; a winding has terminals.

    Setting the older flag "Solid" has already brought the two into step, and closes nothing.
    """
    solid = obj.Kind == kinds.SOLID
    if assign(obj, "Solid", solid):
        driven = obj.Current.Value or any(getattr(o, "Port", None) is obj for o in obj.InList)
        has_ends = obj.Form in (kinds.SWEPT, kinds.CURVE)
        if not obj.Circuit and not (solid and (driven or has_ends)):
            assign(obj, "Closed", solid)


def make_conductor(document: App.Document, reference: Reference) -> DocumentObject:
    conductor = document.addObject("App::FeaturePython", "Conductor")
    Conductor(conductor)
    conductor.Body = (reference.obj, [reference.path] if reference.path else [])
    conductor.Annotation = document.addObject("App::AnnotationLabel", "ConductorLabel")
    follow_body(conductor)
    return conductor


def describe(obj: DocumentObject, body: ci.Conductor | ci.Core) -> None:
    """Give the object all that one of a model's bodies has besides its sections."""
    if isinstance(body, ci.Core):
        magnetic.describe_core(obj, body)
    else:
        _describe_conductor(obj, body)
    thicknesses = {s.thickness for s in body.sections if isinstance(s, SheetSection)}
    if len(thicknesses) > 1:
        raise CoaxindError(
            f'"{body.name}" has sheets of different thickness. Make each a body of its own, and '
            "connect conductors in series."
        )
    obj.SheetThickness = quantity(next(iter(thicknesses), None) or 0, "m")


def _describe_conductor(obj: DocumentObject, conductor: ci.Conductor) -> None:
    turns, areas = np.array(conductor.section_turns), [s.area for s in conductor.sections]
    even = all(areas) and np.allclose(turns / areas, turns[0] / areas[0], rtol=1e-12, atol=0)
    if not isinstance(conductor.turns, tuple):
        obj.Turns = conductor.turns
    elif len(turns) == 1 or (even and not conductor.solid):
        obj.Turns = math.fsum(turns)
    else:
        obj.TurnsOfSolids = turns.tolist()
    obj.Solid, obj.Closed, obj.FillFactor = conductor.solid, conductor.closed, conductor.fill
    if conductor.resistance:
        obj.TypedResistance = quantity(conductor.resistance, "Ohm")
    elif 0 in (conductor.resistance, conductor.resistivity):
        obj.Material = materials.SUPERCONDUCTOR
    elif conductor.resistivity:
        obj.TypedResistivity = conductor.resistivity
    obj.StrandDiameter = quantity(conductor.strand_diameter or 0, "m")
    if path := conductor.path:
        sizes = path.sides[0], path.sides[1] * bool(path.wire_size), 2 * path.bore
        obj.WireDiameter, obj.WireHeight, obj.WireBore = (quantity(size, "m") for size in sizes)
    if conductor.placement:
        # From a solid alone, its own axis is found pointing the way of the common one.
        along = Axis.through((0, 0, 0), conductor.placement.direction)
        upward = along.direction[2]
        if upward < -1e-9 or (
            upward <= 1e-9 and np.dot(along.direction, along.standard().direction) < 0
        ):
            obj.Turns = -obj.Turns


def follow_body(conductor: DocumentObject) -> None:
    """Take up a new label or a new container, of which FreeCAD tells no dependent object."""
    try:
        reference = reference_of(conductor)
    except CoaxindError:
        return  # the analysis reports it, under the last name that the body had
    assign(conductor, "Containers", containers(reference.obj))
    old = conductor.BodyName
    if assign(conductor, "BodyName", reference.name):
        conductor.touch()
        for obj, role in ((conductor, "conductor"), (conductor.Annotation, "label")):
            if obj and (not old or obj.Label.startswith(f"{old} ({role})")):
                obj.Label = f"{reference.name} ({role})"
