"""The grid object: a meander of straight wires along its own x, in its own plane z = 0."""

from __future__ import annotations

import FreeCAD as App
import Part

import coaxind as ci

from ..shapes.axis import MM
from .base import QT_TRANSLATE_NOOP, DocumentObject, Property, Proxy, check_format
from .quantities import si

_MOST_WIRES = 10_000  # each is an edge of the shape

# fmt: off
_PROPERTIES = (
    Property("Length", "Pitch", "Grid", QT_TRANSLATE_NOOP("App::Property",
        "The distance between neighbouring wires, which is half a period"), "25.6 mm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Pitch")),
    Property("Integer", "Wires", "Grid", QT_TRANSLATE_NOOP("App::Property",
        "How many wires. The middle one lies on the grid's x axis, with its current along +x"), 9,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Wires")),
    Property("Length", "Length", "Grid", QT_TRANSLATE_NOOP("App::Property",
        "How long the wires are drawn. They are computed as endless, with no end turns"), "200 mm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Length")),
    Property("Bool", "Endless", "Grid", QT_TRANSLATE_NOOP("App::Property",
        "Compute as if more wires went on to both sides"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Endless")),
)
# fmt: on


class Grid(Proxy):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Meander grid")
    icon = "grid"
    properties = _PROPERTIES
    view_provider = "coaxind_wb.gui.view_providers:GridView"

    def execute(self, obj: DocumentObject) -> None:
        drawn, half = _drawn(obj), obj.Length.Value / 2
        corners = [
            App.Vector(end * half * (-1) ** (n % 2), n * drawn.pitch / MM, 0)
            for n in drawn.wire_numbers
            for end in (-1, 1)
        ]
        obj.Shape = Part.makePolygon(corners)


def make_grid(document: App.Document) -> DocumentObject:
    grid = document.addObject("Part::FeaturePython", "Grid")
    Grid(grid)
    return grid


def meander_of(grid: DocumentObject) -> ci.Meander:
    drawn = _drawn(grid)
    return ci.Meander(drawn.pitch) if grid.Endless else drawn


def _drawn(grid: DocumentObject) -> ci.Meander:
    check_format(grid)
    for name in ("Pitch", "Length"):
        if not getattr(grid, name).Value > 0:
            raise ci.CoaxindError(f'The "{name}" of "{grid.Label}" must be above 0. Set it.')
    if not 1 <= grid.Wires <= _MOST_WIRES:
        raise ci.CoaxindError(
            f'"{grid.Label}" cannot have {grid.Wires} "Wires". Give 1 to {_MOST_WIRES:,}, or set '
            '"Endless".'
        )
    return ci.Meander(si(grid.Pitch, "m"), grid.Wires)
