"""What an analysis says of its accuracy. It knows some of the core's warnings by their words."""

import json
import warnings

import pytest

import coaxind_wb as wb
from solids import Part, feature, helix_line, ring, swept


def test_a_solid_is_not_said_to_carry_a_uniform_current(doc):
    analysis = wb.analyze(feature(doc, "Ring", ring(0.02, 0.03, 0, 0.005)))
    wb.configure(wb.bodies(analysis)["Ring"], Kind="Solid", Material="Copper")
    assert analysis.Matrix[0] > 0 and analysis.Warnings == []


@pytest.mark.parametrize("cored", [False, True])
def test_a_missed_tolerance_is_told_once_with_its_cause(doc, cored):
    helix = doc.addObject("Part::Helix", "Helix")
    helix.Radius, helix.Pitch, helix.Height = 10, 6, 12
    analysis = wb.analyze(helix, strict=False)
    wb.configure(wb.bodies(analysis)["Helix"], WireDiameter=0.004)
    if cored:
        (rod,) = wb.add_bodies(analysis, feature(doc, "Rod", ring(0, 0.005, -0.01, 0.02)))
        wb.configure(rod, Kind="Core", Permeability=100)
    (warning,) = analysis.Warnings
    assert "out of reach" in warning and ("beside a core" if cored else "thin wire") in warning


def test_an_export_of_a_curved_body_gives_the_error_with_its_cutting(doc, tmp_path):
    analysis = wb.analyze(feature(doc, "Ring", Part.makeSphere(30).cut(Part.makeSphere(20))))
    wb.export(analysis, tmp_path / "ring.json")
    assert f"error is up to {analysis.RelativeError:.2g}." in (tmp_path / "ring.json").read_text()


def test_an_export_of_a_swept_wire_speaks_only_of_the_tolerance_that_was_set(doc, tmp_path):
    line = helix_line((0.02, 0), (0.02, 0.036), 4.5).Shape
    analysis = wb.analyze(feature(doc, "Coil", swept(line, 3e-3)), tolerance=1e-4)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        wb.export(analysis, tmp_path / "coil.json")
    written = json.loads((tmp_path / "coil.json").read_text())
    assert "2.5e-05" not in " ".join([*(str(each.message) for each in caught), *written["notes"]])
    assert written["tolerance"] == 1e-4 and written["L"] == [analysis.Matrix]
