"""A small tokamak: a solenoid, three pairs of poloidal coils and a D-shaped vessel.

python -m coaxind_wb.examples.demo [FOLDER] prints its matrix, and saves it with two exports.
"""

from __future__ import annotations

import argparse
import math
from pathlib import Path

import FreeCAD as App
import Part

import coaxind_wb
from coaxind import CoaxindError, Section
from coaxind.cli.tables import print_table
from coaxind_wb.objects.base import DocumentObject
from coaxind_wb.objects.building.bodies import make_body, make_sketch, revolve

from ._parts import COPPER, STEEL, paint

TITLE = "Small tokamak"

# Name, centre (r, z), width and height in metres, and turns.
COILS = [
    ("Solenoid", 0.15, 0.00, 0.08, 1.20, 240),
    ("PF1 upper", 0.42, 0.64, 0.11, 0.09, 40),
    ("PF1 lower", 0.42, -0.64, 0.11, 0.09, 40),
    ("PF2 upper", 0.86, 0.50, 0.09, 0.09, 24),
    ("PF2 lower", 0.86, -0.50, 0.09, 0.09, 24),
    ("PF3 upper", 1.06, 0.20, 0.07, 0.10, 16),
    ("PF3 lower", 1.06, -0.20, 0.07, 0.10, 16),
]


def build() -> DocumentObject:
    document = App.newDocument("Tokamak")
    bodies = [
        make_body(document, name, [Section.rectangle(r - w / 2, r + w / 2, z - h / 2, z + h / 2)])
        for name, r, z, w, h, _ in COILS
    ]
    vessel = _vessel(document)
    analysis = coaxind_wb.analyze([*bodies, vessel], [coil[-1] for coil in COILS] + [1])
    *coils, shell = coaxind_wb.conductors(analysis).values()
    for coil in coils:
        coil.Material, coil.FillFactor = "Copper", 0.7
    shell.Material, shell.Closed = "Stainless steel 316", True
    document.recompute()
    for body in bodies:
        paint(body, COPPER)
    paint(vessel, STEEL, transparency=45)
    return analysis


def _vessel(document: App.Document) -> DocumentObject:
    """A 12 mm wall: a straight inner leg and three tangent arcs. Sketches count in millimetres."""
    sketch = make_sketch(document)
    leg, corner, outer, half = 260.0, 170.0, 500.0, 300.0
    reach = ((outer - corner) ** 2 - half**2) ** 0.5
    centres = [App.Vector(leg + corner, half, 0), App.Vector(leg + corner - reach, 0, 0)]
    centres.append(App.Vector(leg + corner, -half, 0))
    joint, pi = (centres[0] - centres[1]).getAngle(App.Vector(1, 0, 0)), math.pi
    spans = [(joint, pi), (-joint, joint), (pi, 2 * pi - joint)]
    for wall in (0, 12):
        ends = App.Vector(leg - wall, half, 0), App.Vector(leg - wall, -half, 0)
        sketch.addGeometry(Part.LineSegment(*ends))
        for centre, radius, span in zip(centres, (corner, outer, corner), spans, strict=True):
            circle = Part.Circle(centre, App.Vector(0, 0, 1), radius + wall)
            sketch.addGeometry(Part.ArcOfCircle(circle, *span))
    vessel = revolve(sketch)
    vessel.Label = "Vessel"
    return vessel


def main() -> None:
    parser = argparse.ArgumentParser(description=TITLE)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("demo-output"))
    folder = parser.parse_args().folder
    analysis = build()
    result = coaxind_wb.inductance(analysis)
    rows = zip(result.names, result.matrix.tolist(), strict=True)
    print_table(["Henries", *result.names], ([name, *row] for name, row in rows), digits=5)
    print(result.summary())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        analysis.Document.saveAs(str(folder.resolve() / "tokamak.FCStd"))
        for name in ("tokamak.csv", "tokamak.cir"):
            coaxind_wb.export(analysis, folder / name)
    except (OSError, CoaxindError) as error:
        parser.error(f'cannot write into "{folder}": {error}')
    print(f"Saved tokamak.FCStd, tokamak.csv and tokamak.cir in {folder}")


if __name__ == "__main__":
    main()
