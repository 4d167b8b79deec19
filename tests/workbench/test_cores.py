"""Cores and magnets, from solids to the numbers on the document."""

import math
import shutil
from pathlib import Path

import Materials
import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind.constants import MU0
from coaxind.parts.catalogue import CORES, MAGNETS
from iron_cases import YOKE
from solids import TILTED, App, Part, feature, revolved, ring, value, wire

SAMPLE = Path(__file__).with_name("format_2.FCStd")
# Expected values are from finite elements of order 9 with the air meshed, or from a formula.
ROD = 3.292608e-4
H = np.append(0, np.geomspace(1, 1e6, 61))
B = MU0 * H + 1.8 * H / (700 + H)


def rod(doc):
    coil = feature(doc, "Coil", ring(0.0055, 0.007, -0.015, 0.015), TILTED)
    analysis = wb.analyze([feature(doc, "Rod", ring(0, 0.005, -0.05, 0.05), TILTED), coil], [1, 60])
    return analysis, *wb.bodies(analysis).values()


def solenoid(doc):
    shapes = revolved(wire(np.array(YOKE) / 1e3)), ring(0, 0.006, 0.017, 0.05)
    bodies = [*map(feature, [doc] * 2, ("Yoke", "Plunger"), shapes)]
    bodies.append(feature(doc, "Coil", ring(0.008, 0.016, 0.006, 0.034)))
    analysis = wb.analyze(bodies, [1, 1, 500], 1e-3)
    return analysis, *wb.bodies(analysis).values()


def test_a_core_has_no_row_and_follows_its_solid_and_its_permeability(doc):
    analysis, core, coil = rod(doc)
    wb.configure(core, Kind="Core", Permeability=800)
    assert analysis.Names == ["Coil"] and analysis.Matrix == pytest.approx([ROD], rel=1e-4)
    assert analysis.RelativeError <= 1e-4 and math.isnan(core.Inductance.Value)
    solved = wb.inductance(analysis).matrix
    wb.configure(coil, Material="Copper")
    assert wb.inductance(analysis).matrix is solved and coil.Resistance.Value > 0
    core.Body[0].Placement = TILTED * App.Placement(App.Vector(0, 0, 60), App.Rotation())
    doc.recompute()
    assert analysis.Matrix[0] < ROD / 3
    core.Body[0].Placement = TILTED * App.Placement(App.Vector(0.2, 0, 0), App.Rotation())
    doc.recompute()
    assert "0.2 mm away" in analysis.Status and "induces in a core" in analysis.Status


def test_the_cure_of_a_magnetic_card_gives_its_core(doc):
    analysis, core, _ = rod(doc)
    card = next(
        m for m in Materials.MaterialManager().Materials.values() if m.Name == "Iron-Generic"
    )
    card.setPhysicalValue("RelativePermeability", "800")
    core.Body[0].ShapeMaterial = card
    doc.recompute()
    cure = wb.cures(analysis)[0]
    wb.configure(cure.target, **cure.settings)
    assert analysis.Matrix == pytest.approx([ROD], rel=1e-4) and analysis.Warnings == []


def test_the_error_of_a_sphere_counts_its_curved_outline(doc):
    loop = feature(doc, "Loop", ring(0.0145, 0.0155, 0.0045, 0.0055))
    analysis = wb.analyze([loop, feature(doc, "Ball", Part.makeSphere(10))])
    wb.configure(wb.bodies(analysis)["Ball"], Kind="Core", Permeability=100)
    # The sphere's share is its Legendre series.
    assert abs(analysis.Matrix[0] / 8.15810013e-8 - 1) <= analysis.RelativeError <= 1e-4


def test_small_fillets_take_little_from_a_core_and_nothing_from_the_tolerance(doc):
    analysis, core, _ = rod(doc)
    shape = ring(0, 0.005, -0.05, 0.05)
    core.Body[0].Shape = shape.makeFillet(0.1, [edge for edge in shape.Edges if edge.isClosed()])
    core.Body[0].Placement = TILTED
    wb.configure(core, Kind="Core", Permeability=800)
    assert 0.999 * ROD < analysis.Matrix[0] < ROD and analysis.RelativeError <= 1e-4


def test_a_plunger_has_its_force_flux_and_a_warning_past_saturation(doc):
    analysis, yoke, plunger, coil = solenoid(doc)
    for core in (yoke, plunger):
        core.Kind, core.Permeability = "Core", 1000
    plunger.Saturation = "0.2 T"
    wb.configure(coil, Current=1)
    assert value(plunger.AxialForce, "N") == pytest.approx(-3.766323, rel=1e-3)
    assert value(coil.FluxLinkage, "Wb") == pytest.approx(0.02586987, rel=1e-3)
    # Its pull is about B²A/2μ0 over its face, and the peak is no less than that B.
    assert 1 < value(plunger.PeakField, "T") / math.sqrt(2 * MU0 * 3.77 / (math.pi * 36e-6)) < 3
    assert len(analysis.Warnings) == 1 and '"Plunger", past its saturation' in analysis.Warnings[0]
    assert len(plunger.Arrows) == 4 and "peak B" in plunger.Annotation.LabelText[1]


def test_a_curve_comes_from_a_file_or_a_spreadsheet_and_sets_the_operating_point(doc, tmp_path):
    analysis, yoke, plunger, coil = solenoid(doc)
    rows = [f"{1e3 * b:.12g};{h / 1e3:.12g}" for h, b in zip(H, B, strict=True)]
    (tmp_path / "steel.csv").write_text("\n".join(["B [mT];H [kA/m]", *rows]))
    wb.set_bh_curve(yoke, tmp_path / "steel.csv")
    sheet = doc.addObject("Spreadsheet::Sheet", "Steel")
    for row, (h, b) in enumerate(zip(H.tolist(), B.tolist(), strict=True), 1):
        sheet.set(f"A{row}", repr(h))
        sheet.set(f"B{row}", f"={b!r} T")
    doc.recompute()
    wb.set_bh_curve(plunger, sheet)
    wb.configure(coil, Current=5)
    assert value(coil.FluxLinkage, "Wb") == pytest.approx(0.1057376, rel=1e-3)
    assert value(plunger.AxialForce, "N") == pytest.approx(-63.4399, rel=1e-3)
    assert analysis.Matrix[0] < 0.7 * 0.1057376 / 5  # the slope, past the knee
    sheet.set("A9", "1")
    doc.recompute()
    assert '"Plunger": Spreadsheet "Steel": The B-H curve\'s H falls' in analysis.Status


def test_a_femm_problem_opens_at_its_operating_point(doc, tmp_path):
    steel, millimetres = ci.BHCurve(H, B), np.array(YOKE) / 1e3
    bodies = [
        ci.Core("Yoke", ci.Section.polygon(millimetres), steel),
        ci.Core("Plunger", ci.Section.rectangle(0, 0.006, 0.017, 0.05), steel),
        ci.Conductor("Coil", ci.Section.rectangle(0.008, 0.016, 0.006, 0.034), 500, 1.7e-8),
    ]
    ci.Model(bodies).export(tmp_path / "plunger.fem", currents=[5])
    analysis = wb.import_model(tmp_path / "plunger.fem", doc, 1e-2)
    (coil,) = wb.conductors(analysis).values()
    assert value(coil.FluxLinkage, "Wb") == pytest.approx(0.1057376, rel=1e-2)
    assert "FEMM solves" not in str(analysis.Warnings)


def test_magnets_alone_have_the_force_of_their_current_sheets(doc):
    heights = (0, 0.01), (0.012, 0.022)
    analysis = wb.analyze([feature(doc, "Magnet", ring(0, 0.01, *z)) for z in heights], 1, 1e-3)
    for magnet in wb.bodies(analysis).values():
        magnet.Kind, magnet.Remanence, magnet.RecoilPermeability = "Magnet", "1.2 T", 1
    wb.configure(magnet, Magnetisation="Along -z")
    sheets = [ci.Conductor(str(z), ci.Section.sheet((0.01, z[0]), (0.01, z[1]))) for z in heights]
    expected = ci.Model(sheets).axial_forces(np.array([1, -1]) * 1.2 * 0.01 / MU0)[1]
    assert expected > 0 and value(magnet.AxialForce, "N") == pytest.approx(expected, rel=1e-3)
    assert analysis.Status == "Up to date" and analysis.Names == []


def test_cores_come_back_from_their_solids(doc):
    def block(n):
        return ci.Section.rectangle(0.01, 0.02, 0.02 * n, 0.02 * n + 0.01)

    given = ci.Model(
        [
            ci.Core("Ferrite", block(1), 2000, saturation=40 / 100),
            ci.Conductor("Coil", block(0), 5),
            ci.Core("Steel", block(2), ci.BHCurve(H, B), 2e-7),
            ci.Core("Magnet", block(3), 1.1, remanence=(0.03, -0.04)),
        ],
        notes=["A column was ignored."],
    )
    analysis = wb.import_model(given, doc, 1e-2)
    back = wb.model(analysis)
    assert analysis.Warnings[0] == back.notes[0] == "A column was ignored."
    for core, found in zip(given.cores, back.cores, strict=True):
        assert (found.permeability, found.resistivity) == (core.permeability, core.resistivity)
        assert found.remanence == pytest.approx(core.remanence, abs=1e-12)
        assert found.saturation == pytest.approx(core.saturation)


def test_listed_steels_saturate_where_iron_does_and_magnets_have_their_grade():
    for material in CORES.values():
        if isinstance(curve := material.permeability, ci.BHCurve):
            assert 1.5 < curve.b[-1] - MU0 * curve.h[-1] < 2.4
    for name, magnet in MAGNETS.items():  # a grade is the largest energy product, in MGOe
        if name.startswith(("NdFeB", "SmCo")):
            product = magnet.remanence**2 / (4 * MU0 * magnet.permeability) / 7958
            assert product == pytest.approx(int(name[-2:]), rel=0.06)


def test_a_document_of_format_2_still_opens_and_recomputes(doc, tmp_path):
    opened = App.openDocument(shutil.copy(SAMPLE, tmp_path))
    stored = {obj.Name: obj.Matrix for obj in opened.Objects if hasattr(obj, "Matrix")}
    for obj in opened.Objects:
        obj.touch()
    opened.recompute()
    assert len(stored) == 2 and stored["CoaxInd"] == pytest.approx([ROD], rel=1e-3)
    for name, matrix in stored.items():
        assert opened.getObject(name).Matrix == pytest.approx(matrix, rel=2e-3)
    bodies = [obj for obj in opened.Objects if hasattr(obj, "Kind")]
    assert {obj.Kind for obj in bodies} == {"Winding", "Core", "Magnet", "Left out"}
    assert {obj.Label[:4] for obj in bodies if obj.FormatVersion == 1} == {"Plai"}
