"""ITER's 323 rings as solids on a tilted axis, through `coaxind_wb.analyze`, stage by stage.

python3 run.py exec python benchmarks/iter_in_freecad.py

It exits 1 if an entry misses 1e-4.
"""

import sys
import time
import warnings
from collections import Counter
from contextlib import contextmanager

import numpy as np
from engine_cases import machine

import coaxind_wb
from coaxind import CoaxindWarning
from coaxind_wb.objects import analysis as analysis_module
from coaxind_wb.objects import solution
from coaxind_wb.objects.solving.cutting import Cutter

# isort: split
import FreeCAD as App
import Part

TOLERANCE = 1e-4
TILT = App.Placement(App.Vector(1500, -2300, 800), App.Rotation(App.Vector(1, 2, 0.5), 37))
STAGES = {
    "read the shapes and fit their axes": (Cutter, "survey"),
    "check them and cut the sections": (Cutter, "profiles"),
    "the core": (solution, "refine"),
    "properties, labels, spreadsheet": (analysis_module, "show_solution"),
}
seconds = Counter()


def timed(stage, function):
    def wrapper(*args, **kwargs):
        start = time.perf_counter()
        result = function(*args, **kwargs)
        seconds[stage] += time.perf_counter() - start
        return result

    return wrapper


@contextmanager
def reported(title):
    seconds.clear()
    start = time.perf_counter()
    yield
    total = time.perf_counter() - start
    seconds["document objects and the rest"] = total - sum(seconds.values())
    print(f"{title:<44}{total:6.2f} s")
    for stage, spent in seconds.items():
        print(f"    {stage:<40}{spent:6.2f} s")


def solid(document, outlines):
    wires = [
        Part.makePolygon([App.Vector(1e3 * r, 0, 1e3 * z) for r, z in points + points[:1]])
        for points in outlines
    ]
    obj = document.addObject("Part::Feature", "Ring")
    obj.Shape = Part.Face(wires).revolve(App.Vector(), App.Vector(0, 0, 1), 360)
    obj.Placement = TILT
    return obj


def main():
    warnings.simplefilter("ignore", CoaxindWarning)  # ITER has rings that overlap
    for stage, (owner, name) in STAGES.items():
        setattr(owner, name, timed(stage, getattr(owner, name)))

    document = App.newDocument()
    rings = machine("iter").rings
    bodies = [solid(document, ring["outlines"]) for ring in rings]
    document.recompute()
    with reported(f"Analyse {len(bodies)} solids"):
        analysis = coaxind_wb.analyze(bodies, tolerance=TOLERANCE)
    matrix = coaxind_wb.inductance(analysis).matrix
    with reported("Update after one body moves"):
        bodies[7].Placement = TILT * App.Placement(App.Vector(0, 0, 25), App.Rotation())
        document.recompute()
    error = np.abs(matrix / machine("iter").single_turn - 1).max()
    print(f"Largest relative error {error:.2g}, for a tolerance of {TOLERANCE:g}")
    return int(error > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
