"""Real FreeCAD bodies for the workbench's tests. Arguments are metres; FreeCAD counts in mm."""

import math

import coaxind_wb  # noqa: F401  (finds FreeCAD)

# isort: split
import FreeCAD as App
import Part

Z = App.Vector(0, 0, 1)
TILTED = App.Placement(App.Vector(120, -340, 75), App.Rotation(App.Vector(1, 2, 0.5), 41))


def at(r, z):
    return App.Vector(1e3 * r, 0, 1e3 * z)


def wire(points):
    return Part.makePolygon([at(*point) for point in (*points, points[0])])


def rectangle(r0, r1, z0, z1):
    return wire([(r0, z0), (r1, z0), (r1, z1), (r0, z1)])


def revolved(*wires, degrees=360):
    return Part.makeFace(list(wires), "Part::FaceMakerBullseye").revolve(App.Vector(), Z, degrees)


def ring(r0, r1, z0, z1):
    return revolved(rectangle(r0, r1, z0, z1))


def circle(r, z, radius):
    return Part.Wire(Part.makeCircle(1e3 * radius, at(r, z), App.Vector(0, 1, 0)))


def feature(document, label, shape, placement=None):
    obj = document.addObject("Part::Feature", "Shape")
    obj.Label, obj.Shape = label, shape
    if placement:
        obj.Placement = placement * obj.Placement
    return obj


def flange(document, label="Flange"):
    """The ring r 0.1…0.2, z 0…0.02, with a bolt hole on the X axis."""
    hole = Part.makeCylinder(8, 40, App.Vector(150, 0, -10))
    return feature(document, label, ring(0.1, 0.2, 0, 0.02).cut(hole))


def pair(document):
    lower = feature(document, "Lower", ring(0.10, 0.12, 0.00, 0.03))
    return [lower, feature(document, "Upper", ring(0.15, 0.18, 0.05, 0.07))]


def henries(quantity):
    return quantity.getValueAs("H").Value


def value(quantity, unit):
    return quantity.getValueAs(unit).Value


def helix_line(start, end, turns, left=False):
    """The centre line from (r, z) to (r, z), as FreeCAD's own Helix or Spiral makes it."""
    document = App.ActiveDocument
    (r0, z0), (r1, z1) = (1e3 * start[0], 1e3 * start[1]), (1e3 * end[0], 1e3 * end[1])
    if z0 == z1:
        line = document.addObject("Part::Spiral", "Path")
        line.Growth, line.Rotations = (r1 - r0) / turns, turns
    else:
        line = document.addObject("Part::Helix", "Path")
        line.Pitch, line.Height, line.LocalCoord = (z1 - z0) / turns, z1 - z0, int(left)
        line.Angle = math.degrees(math.atan2(r1 - r0, z1 - z0))
    line.Radius, line.Placement.Base.z = r0, z0
    line.recompute()
    return line


def swept(line, radius=None, sides=None, frenet=True, transition=0):
    """A round wire, or a rectangular one of (radial, axial) `sides`, along a line."""
    path = Part.Wire(line.Edges)
    edge = path.OrderedEdges[0]
    start, heading = edge.valueAt(edge.FirstParameter), edge.tangentAt(edge.FirstParameter)
    if sides:
        signs = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
        outline = Part.makePolygon([start + at(a * sides[0], b * sides[1]) / 2 for a, b in signs])
    else:
        outline = Part.Wire(Part.makeCircle(1e3 * radius, start, heading))
    return path.makePipeShell([outline], True, frenet, transition)
