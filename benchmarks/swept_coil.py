"""A swept coil of 100 turns: the time of `coaxind_wb.analyze` over that of FreeCAD's own sweep.

python3 run.py exec python benchmarks/swept_coil.py

Exits 1 if the analysis takes more than three times as long as the sweep, or miscounts the turns.
"""

import sys
import time

import coaxind_wb

# isort: split
import FreeCAD as App

TURNS, RADIUS, PITCH, WIRE = 100, 20, 3, 1  # mm
LIMIT = 3


def part_sweep(document, turns):
    helix = document.addObject("Part::Helix", "Helix")
    helix.Radius, helix.Pitch, helix.Height = RADIUS, PITCH, PITCH * turns
    circle = document.addObject("Part::Circle", "Wire")
    circle.Radius = WIRE
    circle.Placement = App.Placement(
        App.Vector(RADIUS, 0, 0), App.Rotation(App.Vector(1, 0, 0), 90)
    )
    sweep = document.addObject("Part::Sweep", "Coil")
    sweep.Sections, sweep.Spine, sweep.Solid, sweep.Frenet = [circle], helix, True, True
    return sweep


def part_design_helix(document, turns):
    import Part

    body = document.addObject("PartDesign::Body", "Coil")
    sketch = body.newObject("Sketcher::SketchObject", "Wire")
    sketch.addGeometry(Part.Circle(App.Vector(RADIUS, 0, 0), App.Vector(0, 0, 1), WIRE))
    helix = body.newObject("PartDesign::AdditiveHelix", "Helix")
    helix.Profile, helix.ReferenceAxis = sketch, (sketch, ["V_Axis"])
    helix.Pitch, helix.Height = PITCH, PITCH * turns
    return body


def measured(draw, turns):
    """Processor seconds of the sweep and of the analysis, and the turns that were counted."""
    document = App.newDocument()
    coil = draw(document, turns)
    start = time.process_time()
    document.recompute()
    swept = time.process_time()
    analysis = coaxind_wb.analyze(coil)
    analysed = time.process_time()
    (conductor,) = coaxind_wb.conductors(analysis).values()
    return swept - start, analysed - swept, conductor.CountedTurns


def main():
    lines, passed = [], True
    for title, draw in (("Part sweep", part_sweep), ("PartDesign helix", part_design_helix)):
        measured(draw, 2)  # loads the libraries of both sides
        runs = [measured(draw, TURNS) for _ in range(3)]
        sweep, analysis, turns = map(min, zip(*runs, strict=True))
        passed &= analysis < LIMIT * sweep and turns == TURNS
        lines.append(
            f"{title:<18}sweep {sweep:.2f} s, analysis {analysis:.2f} s, "
            f"ratio {analysis / sweep:.2f}, {turns:g} turns"
        )
    print("", *lines, sep="\n")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
