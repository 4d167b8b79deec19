"""Editable FreeCAD bodies from sections, about the Z axis."""

from __future__ import annotations

from collections.abc import Sequence

import FreeCAD as App
import Part
import Sketcher

import coaxind as ci
from coaxind import Section
from coaxind.geometry.outline import Point
from coaxind.geometry.section import PolygonSection, RoundSection, SheetSection

from ...shapes.axis import MM
from ...shapes.wires.sweeping import draw_coarsely, wire_shape
from ..base import DocumentObject

_XZ_PLANE = App.Placement(App.Vector(), App.Rotation(App.Vector(1, 0, 0), 90))
_MOST_JOINED_CORNERS = 64  # the sketch solver's time grows as the cube of the corners
_MOST_DRAWN_SIDES = 16  # the edges of more, as of a curve cut into sides, would blacken the ring


def make_body(document: App.Document, label: str, sections: Sequence[Section]) -> DocumentObject:
    """A revolved sketch for each section; a compound of them, in order, if there are several."""
    rings = [_ring(document, section) for section in sections]
    body = rings[0]
    if len(rings) > 1:
        body = document.addObject("Part::Compound", "Coil")
        body.Links = rings
        for ring in rings:
            ring.Visibility = False
    body.Label = label
    return body


def make_solid(document: App.Document, body: ci.Conductor | ci.Core) -> DocumentObject:
    """One of a model's bodies, where it lies."""
    if isinstance(body, ci.Conductor) and body.path:
        obj = document.addObject("Part::Feature", "Wire")
        draw_coarsely(obj)
        obj.Label, obj.Shape = body.name, wire_shape(body.path)
    else:
        obj = make_body(document, body.name, body.sections)
    if isinstance(body, ci.Conductor) and body.placement:
        x, y, z = (App.Vector(*column) for column in body.placement.rotation.T)
        origin = App.Vector(*body.placement.origin) / MM
        obj.Placement = App.Placement(origin, App.Rotation(x, y, z, "ZXY")) * obj.Placement
    return obj


def revolve(sketch: DocumentObject, solid: bool = True) -> DocumentObject:
    ring = sketch.Document.addObject("Part::Revolution", "Ring")
    ring.Source, ring.Solid, ring.Axis = sketch, solid, App.Vector(0, 0, 1)
    sketch.Visibility = False
    if ring.ViewObject and sketch.GeometryCount > _MOST_DRAWN_SIDES:
        ring.ViewObject.DisplayMode = "Shaded"
    return ring


def make_sketch(document: App.Document) -> DocumentObject:
    """An empty sketch whose x and y are r and z."""
    sketch = document.addObject("Sketcher::SketchObject", "Section")
    sketch.Placement = _XZ_PLANE
    return sketch


def _ring(document: App.Document, section: Section) -> DocumentObject:
    if isinstance(section, RoundSection) and not section.bore:
        torus = document.addObject("Part::Torus", "Ring")
        torus.Radius1, torus.Radius2 = section.r / MM, section.radius / MM
        torus.Placement.Base.z = section.z / MM
        return torus
    sketch = make_sketch(document)
    if isinstance(section, RoundSection):
        centre, normal = _vector(section.centroid), App.Vector(0, 0, 1)
        radii = (section.radius, section.bore)
        sketch.addGeometry([Part.Circle(centre, normal, radius / MM) for radius in radii])
        sketch.addConstraint(Sketcher.Constraint("Coincident", 0, 3, 1, 3))
    elif isinstance(section, SheetSection):
        sketch.addGeometry(Part.LineSegment(_vector(section.start), _vector(section.end)))
    else:
        assert isinstance(section, PolygonSection)
        for outline in (section.outline, *section.holes):
            _draw_outline(sketch, outline)
    return revolve(sketch, solid=not isinstance(section, SheetSection))


def _draw_outline(sketch: DocumentObject, outline: Sequence[Point]) -> None:
    """Lines that stay joined, and upright or level, when the user drags them."""
    sides = list(zip(outline, (*outline[1:], outline[0]), strict=True))
    lines = sketch.addGeometry([Part.LineSegment(_vector(a), _vector(b)) for a, b in sides])
    if len(sides) > _MOST_JOINED_CORNERS:
        return
    constraints = []
    for line, following, (a, b) in zip(lines, (*lines[1:], lines[0]), sides, strict=True):
        constraints.append(Sketcher.Constraint("Coincident", line, 2, following, 1))
        if a[0] == b[0] or a[1] == b[1]:
            constraints.append(
                Sketcher.Constraint("Vertical" if a[0] == b[0] else "Horizontal", line)
            )
    sketch.addConstraint(constraints)


def _vector(point: Point) -> App.Vector:
    return App.Vector(point[0] / MM, point[1] / MM, 0)
