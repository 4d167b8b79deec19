"""The shape of one of the core's wires: the way back from a path to FreeCAD."""

from __future__ import annotations

import math

import FreeCAD as App
import numpy as np
import Part

from coaxind.constants import Array
from coaxind.parts.wire_path import WirePath

from ..axis import MM

MOST_SWEPT_TURNS = 200  # beyond this, the 3D view takes longer to draw a solid than is worth it


def draw_coarsely(obj: App.DocumentObject) -> None:
    """For an object that will hold a swept wire. FreeCAD 1.0 draws curves in steps of 6.4°, and
    then takes minutes over a coil's triangles.
    """
    if App.GuiUp:
        obj.ViewObject.AngularDeflection = max(obj.ViewObject.AngularDeflection.Value, 28.5)


def wire_shape(path: WirePath) -> Part.Shape:
    """A solid; or only the centre line, if it has corners or very many turns."""
    line = centre_line(path)
    if len(path.turns) > 1 or any(path.leads) or path.total_turns > MOST_SWEPT_TURNS:
        return line
    edge = line.OrderedEdges[0]
    start, heading = edge.valueAt(edge.FirstParameter), edge.tangentAt(edge.FirstParameter)
    if path.wire_radius:
        outline = Part.Wire(Part.makeCircle(path.wire_radius / MM, start, heading))
    else:
        outward = heading.cross(App.Vector(0, 0, 1)).normalize()
        across, along = (
            outward * (path.sides[0] / 2 / MM),
            outward.cross(heading) * (path.sides[1] / 2 / MM),
        )
        signs = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
        outline = Part.makePolygon([start + across * a + along * b for a, b in signs])
    outlines = [outline]
    if path.bore:
        outlines.append(Part.Wire(Part.makeCircle(path.bore / MM, start, heading)))
    walls, firsts, lasts = zip(*(_swept(line, each) for each in outlines), strict=True)
    ends = [Part.makeFace(list(each), "Part::FaceMakerBullseye") for each in (firsts, lasts)]
    shell = Part.makeCompound([face for part in (*walls, *ends) for face in part.Faces])
    shell.sewShape()
    solid = Part.Solid(shell.Shells[0])
    solid.fix(1e-7, 1e-7, 1e-4)
    return solid


def centre_line(path: WirePath) -> Part.Wire:
    """An edge for each turn, since FreeCAD sweeps a long edge badly."""
    (r, z), angles = np.transpose(path.points) / MM, path.angles
    corners = np.column_stack([r * np.cos(angles), r * np.sin(angles), z])
    first, last = (np.reshape(lead, (-1, 3)) / MM for lead in path.leads)
    edges = _straights([*first[::-1], corners[0]])
    for leg, turns in enumerate(path.turns):
        if not turns:
            edges += _straights(list(corners[leg : leg + 2]))
        ends = np.column_stack([angles, r, z])[leg : leg + 2]
        stops = np.linspace(ends[0], ends[1], math.ceil(turns - 1e-9) + 1)
        edges += map(_turn, stops[:-1], stops[1:])
    return Part.Wire(edges + _straights([corners[-1], *last]))


def _turn(start: Array, end: Array) -> Part.Edge:
    """A Bézier curve through points of up to one turn, between two of (angle, r, z)."""
    degree = 14  # follows a whole turn to 1e-9
    at = (1 - np.cos(np.linspace(0, np.pi, degree + 1)))[:, None] / 2
    angle, r, z = (start + at * (end - start)).T
    k = np.arange(degree + 1)
    basis = [math.comb(degree, n) for n in k] * at**k * (1 - at) ** (degree - k)
    poles = np.linalg.solve(basis, np.column_stack([r * np.cos(angle), r * np.sin(angle), z]))
    curve = Part.BSplineCurve()
    points = [App.Vector(*pole) for pole in poles]
    curve.buildFromPolesMultsKnots(points, [degree + 1] * 2, [0, 1], False, degree)
    return curve.toShape()


def _straights(points: list[Array]) -> list[Part.Edge]:
    pairs = zip(points, points[1:], strict=False)
    return [Part.makeLine(tuple(a), tuple(b)) for a, b in pairs if math.dist(a, b) > 1e-6]


def _swept(line: Part.Wire, outline: Part.Wire) -> tuple[Part.Shape, Part.Wire, Part.Wire]:
    pipe = Part.BRepOffsetAPI.MakePipeShell(line)
    pipe.setFrenetMode(True)
    pipe.add(outline, False, False)
    pipe.build()
    return pipe.shape(), pipe.firstShape(), pipe.lastShape()
