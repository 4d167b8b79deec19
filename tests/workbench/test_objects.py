"""The analysis follows its document, and never shows a number that is out of date."""

import math
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from solids import TILTED, App, Part, Z, feature, henries, pair, ring

SAMPLE = Path(__file__).with_name("format_1.FCStd")


def expected(turns=(1, 1), dz=0.0):
    """The matrix of `solids.pair`, from plain numbers."""
    lower = ci.Conductor("Lower", ci.Section.rectangle(0.10, 0.12, 0.00, 0.03), turns[0])
    upper = ci.Conductor("Upper", ci.Section.rectangle(0.15, 0.18, 0.05 + dz, 0.07 + dz), turns[1])
    return pytest.approx(ci.Model([lower, upper]).inductance(1e-6).matrix, rel=1.1e-4, abs=0)


def stored(analysis):
    return np.reshape(analysis.Matrix, (len(analysis.Names),) * 2)


def assert_wiped(analysis, message):
    assert message in analysis.Status
    assert analysis.Matrix == analysis.Coupling == []
    for conductor in wb.conductors(analysis).values():
        assert math.isnan(conductor.Inductance.Value)
        assert conductor.Annotation.LabelText == [f"{conductor.BodyName}: L = ?"]
    assert analysis.Spreadsheet.A1 == "No results"
    assert analysis.Spreadsheet.getNonEmptyCells() == ["A1", "A2"]
    with pytest.raises(ci.CoaxindError, match=message):
        wb.inductance(analysis)


def test_results_stand_in_properties_labels_and_the_spreadsheet(doc):
    analysis = wb.analyze(pair(doc), [100, -20])
    matrix, sheet = stored(analysis), analysis.Spreadsheet
    assert matrix == expected((100, -20))
    lower = wb.conductors(analysis)["Lower"]
    assert henries(lower.Inductance) == pytest.approx(matrix[0, 0])
    assert lower.Annotation.LabelText == [f"Lower: L = {1e3 * matrix[0, 0]:.5g} mH"]
    assert lower.Annotation.BasePosition.isEqual(App.Vector(120, 0, 15), 1e-6)
    assert (sheet.B2, sheet.C2, sheet.A3, sheet.A4) == ("Lower", "Upper") * 2
    assert henries(sheet.C3) == pytest.approx(matrix[0, 1], rel=1e-13)
    assert pytest.approx(matrix[0, 1] / math.sqrt(matrix[0, 0] * matrix[1, 1])) == sheet.C8
    assert not [obj.Name for obj in doc.Objects if "Touched" in obj.State]


def test_expressions_follow_the_results_in_one_recompute(doc):
    reader = doc.addObject("App::VarSet", "Reader")
    analysis = wb.analyze(pair(doc))
    lower = wb.conductors(analysis)["Lower"]
    sources = {"Own": f"{lower.Name}.Inductance", "Cell": f"{analysis.Spreadsheet.Name}.B3"}
    sources["Entry"] = f"{analysis.Name}.Matrix[0] * 1 H"
    for name, text in sources.items():
        reader.addProperty("App::PropertyElectricalInductance", name)
        reader.setExpression(name, text)
    alone = doc.addObject("Spreadsheet::Sheet", "Alone")
    alone.set("A1", f"={lower.Name}.Inductance")
    doc.recompute()
    lower.Turns = 10
    doc.recompute()
    values = [*(getattr(reader, name) for name in sources), alone.A1]
    assert list(map(henries, values)) == pytest.approx([stored(analysis)[0, 0]] * 4)
    assert stored(analysis) == expected((10, 1))


def test_only_the_body_that_changed_is_cut_again(doc):
    bodies = pair(doc)
    for body in bodies:
        body.Placement = TILTED
    analysis = wb.analyze(bodies)
    cutter, before = analysis.Proxy.memory.cutter, wb.model(analysis)
    bodies[1].Placement = TILTED * App.Placement(Z * 30, App.Rotation())
    doc.recompute()
    assert stored(analysis) == expected(dz=0.03)
    assert cutter.cuts == 3
    assert wb.model(analysis)["Lower"] == before["Lower"]
    wb.conductors(analysis)["Upper"].Turns = 7
    doc.recompute()
    assert stored(analysis) == expected((1, 7), 0.03)
    assert cutter.cuts == 3


@pytest.mark.parametrize("later", [False, True], ids=["before", "after the analysis is made"])
def test_a_body_moves_with_its_containers(doc, later):
    lower, upper = pair(doc)
    analysis = wb.analyze([lower, upper]) if later else None
    inner, outer = doc.addObject("App::Part", "Inner"), doc.addObject("App::Part", "Outer")
    inner.addObject(upper)
    outer.addObject(inner)
    inner.Placement.Base = Z * 10
    analysis = analysis or wb.analyze([lower, upper])
    doc.recompute()
    assert stored(analysis) == expected(dz=0.01)
    outer.Placement.Base = Z * 20
    doc.recompute()
    assert stored(analysis) == expected(dz=0.03)


def test_a_body_inside_a_linked_container_is_told_from_the_original(doc):
    part, link = doc.addObject("App::Part", "Module"), doc.addObject("App::Link", "Copy")
    part.addObjects(pair(doc))
    link.LinkedObject, link.Placement.Base = part, Z * 100
    analysis = wb.analyze([part, link])
    assert analysis.Names == ["Lower", "Upper", "Copy.Lower", "Copy.Upper"]
    assert stored(analysis)[np.ix_([0, 3], [0, 3])] == expected(dz=0.1)


def test_one_undo_removes_the_analysis_and_redo_restores_it(doc):
    bodies = pair(doc)
    wb.analyze(bodies)
    doc.undo()
    assert doc.Objects == bodies
    doc.redo()
    assert wb.inductance(doc.CoaxInd).matrix == expected()


def test_undoing_a_change_restores_the_numbers(doc):
    analysis = wb.analyze(pair(doc))
    doc.openTransaction("Turns")
    wb.conductors(analysis)["Lower"].Turns = 5
    doc.recompute()
    doc.commitTransaction()
    doc.undo()
    assert stored(analysis) == expected()
    assert wb.inductance(analysis).matrix == expected()
    assert henries(analysis.Spreadsheet.B3) == pytest.approx(stored(analysis)[0, 0])


def test_a_solid_moved_off_the_axis_wipes_every_number_until_it_is_back(doc):
    bodies = pair(doc)
    analysis = wb.analyze(bodies)
    wb.conductors(analysis)["Lower"].Solid = True
    bodies[0].Placement.Base.x = 2
    doc.recompute()
    assert_wiped(analysis, '"Lower" is off the common axis: its own is 2 mm away')
    assert not analysis.isValid()
    bodies[0].Placement.Base.x = 0
    doc.recompute()
    assert analysis.isValid() and stored(analysis) == expected()


def test_a_deleted_body_is_named(doc):
    bodies = pair(doc)
    analysis = wb.analyze(bodies)
    doc.removeObject(bodies[1].Name)
    doc.recompute()
    assert_wiped(analysis, 'The body "Upper" was deleted')


def test_a_body_that_fails_to_recompute_wipes_every_number(doc):
    core = doc.addObject("Part::Cylinder", "Core")
    cut = doc.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = core, feature(doc, "Tool", ring(1, 2, 0, 1))
    analysis = wb.analyze([cut, *pair(doc)])
    core.Radius = 0
    doc.recompute()
    assert_wiped(analysis, '"Cut" is out of date: FreeCAD failed to recompute "Core"')
    core.Radius = 1
    doc.recompute()
    assert analysis.Names == ["Cut", "Lower", "Upper"]


def test_a_conductor_that_leaves_the_analysis_takes_no_number_with_it(doc):
    analysis = wb.analyze([*pair(doc), feature(doc, "Third", ring(1, 2, 0, 1))])
    _, upper, third = wb.conductors(analysis).values()
    label = third.Annotation
    analysis.removeObject(upper)
    doc.removeObject(third.Name)
    doc.recompute()
    assert analysis.Names == ["Lower"]
    assert math.isnan(upper.Inductance.Value) and label.LabelText == []
    assert "C3" not in analysis.Spreadsheet.getNonEmptyCells()


def test_other_objects_in_the_group_are_left_alone_even_when_they_fail(doc):
    analysis = wb.analyze(pair(doc))
    analysis.addObject(doc.addObject("Part::Cut", "Broken"))
    wb.conductors(analysis)["Lower"].Turns = 3
    doc.recompute()
    assert stored(analysis) == expected((3, 1))


def test_names_follow_the_labels_and_stay_text(doc):
    bodies = pair(doc)
    analysis = wb.analyze(bodies)
    bodies[0].Label, bodies[1].Label = "=A1", "3 mm"
    assert wb.inductance(analysis).names == analysis.Names == ["=A1", "3 mm"]
    assert (analysis.Spreadsheet.A3, analysis.Spreadsheet.A4) == ("=A1", "3 mm")


def test_the_users_own_cells_and_aliases_survive(doc):
    analysis = wb.analyze(pair(doc))
    sheet = analysis.Spreadsheet
    sheet.setAlias("C3", "mutual")
    sheet.set("H1", "=mutual * 2")
    for turns in (0, 4):
        wb.conductors(analysis)["Lower"].Turns = turns
        doc.recompute()
    assert henries(sheet.H1) == pytest.approx(2 * stored(analysis)[0, 1])


def test_added_bodies_join_the_matrix(doc):
    lower, upper = pair(doc)
    analysis = wb.analyze(lower)
    wb.add_bodies(analysis, upper, 12)
    assert stored(analysis) == expected((1, 12))


def test_a_large_analysis_keeps_its_matrix_out_of_the_live_sheet(doc, preference):
    preference("MostSheetRows", 1)
    analysis = wb.analyze(pair(doc))
    assert "To spreadsheet" in analysis.Spreadsheet.A1
    assert henries(wb.write_spreadsheet(analysis).C3) == pytest.approx(stored(analysis)[0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: wb.analyze([]), "nothing to analyse"),
        (lambda b: wb.analyze("Lower"), "not an object of a FreeCAD document"),
        (lambda b: wb.analyze([b[0].Shape]), "not an object of a FreeCAD document"),
        (lambda b: wb.analyze((b[0], "Nothing.")), 'holds no "Nothing."'),
        (lambda b: wb.analyze((b[0], "Face99")), '"Lower.Face99" is empty'),
        (lambda b: wb.analyze(b, [1, 2, 3]), "2 objects and 3 numbers"),
        (lambda b: wb.analyze(b, "ten"), 'turns of "Lower" must be a finite number'),
        (lambda b: wb.analyze(b, [1, 0]), '"Upper": It has no turns'),
        (lambda b: wb.analyze(b, tolerance=0), "out of range"),
        (lambda b: wb.analyze(b + b), '"Lower" is in the analysis twice'),
        (lambda b: wb.inductance(b[0]), '"Lower" is no analysis'),
        (lambda b: wb.model(None), "no object of an open document"),
    ],
)
@pytest.mark.parametrize("undo", [0, 1])
def test_a_bad_call_is_explained_and_changes_nothing(doc, call, message, undo):
    doc.UndoMode = undo
    bodies = pair(doc)
    with pytest.raises(ci.CoaxindError, match=message):
        call(bodies)
    assert doc.Objects == bodies


def test_a_saved_analysis_reopens_and_recomputes(doc, tmp_path):
    wb.analyze(pair(doc), [3, 4])
    doc.saveAs(str(tmp_path / "saved.FCStd"))
    App.closeDocument(doc.Name)
    analysis = App.openDocument(str(tmp_path / "saved.FCStd")).CoaxInd
    assert stored(analysis) == expected((3, 4))
    wb.conductors(analysis)["Upper"].Turns = 5
    analysis.Document.recompute()
    assert stored(analysis) == expected((3, 5))


def test_a_document_of_format_1_still_opens_and_recomputes(doc, tmp_path):
    """Saved from `pair` with 30 and 40 turns of copper, in a circuit with Upper reversed."""
    analysis = App.openDocument(str(shutil.copy(SAMPLE, tmp_path))).CoaxInd
    assert analysis.FormatVersion == 1
    model = wb.model(analysis)
    assert model.inductance().matrix == expected((30, 40))
    assert model.groups == (ci.Group("Pair", {"Lower": 1, "Upper": -1}),)
    assert model["Lower"].resistivity == pytest.approx(1.7241e-8)
    analysis.FormatVersion = 3
    with pytest.raises(ci.CoaxindError, match="saved by a newer CoaxInd"):
        wb.model(analysis)


def test_without_the_addon_the_document_shows_its_numbers(tmp_path):
    script = f"""
import sys
sys.path.append({str(Path(Part.__file__).parent)!r})
sys.modules["coaxind_wb"] = None
import FreeCAD
document = FreeCAD.openDocument({str(shutil.copy(SAMPLE, tmp_path))!r})
assert document.CoaxInd.Proxy is None
document.recompute()
shown = document.Conductor.Inductance, document.Inductances.B3
print("RESULT", *(each.getValueAs("H").Value for each in shown), document.CoaxInd.Matrix[0])
print(document.ConductorLabel.LabelText)
"""
    done = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    numbers, label = done.stdout.split("RESULT")[1].splitlines()[:2]
    own = expected((30, 40)).expected[0, 0]
    assert list(map(float, numbers.split())) == pytest.approx([own] * 3, rel=1e-4)
    assert f"L = {own * 1e6:.4g}"[:7] in label
