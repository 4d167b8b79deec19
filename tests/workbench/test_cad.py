"""Tables and machines become solids, and CAD files become models."""

import subprocess
import sys

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind.parts.resistance import resistance
from solids import TILTED, App, Part, feature, flange, pair, revolved, ring, wire

import Import  # isort: skip  (FreeCAD's, so it comes after FreeCAD is found)

Section = ci.Section
EVERY_KIND = ci.Model(
    [
        ci.Conductor("PF 1", Section.rectangle(0.1, 0.2, 0, 0.1), 12, 1.7e-8, fill=0.6),
        ci.Conductor("Катушка", Section.circle(0.3, 0.2, 0.01), -3, resistance=0.5),
        ci.Conductor("=A1", Section.circle(0.3, 0.3, 0.01, 0.008), resistance=0),
        ci.Conductor(
            "Opposed",
            [Section.rectangle(0.4, 0.42, z, z + 0.02) for z in (0, 0.02, 0.1)],
            [5, -2, 1],
        ),
        ci.Conductor("Even", [Section.rectangle(0.5, 0.52, z, z + 0.02) for z in (0, 0.1)], [4, 4]),
        ci.Conductor(
            "Duct",
            Section.polygon(
                [(0.6, 0), (0.7, 0), (0.65, 0.1)], [[(0.63, 0.01), (0.67, 0.01), (0.65, 0.05)]]
            ),
            resistivity=7e-7,
            solid=True,
            closed=True,
        ),
        ci.Conductor("Cone", Section.sheet((0.8, 0), (0.9, 0.1), 1e-3), 2, 2.8e-8),
        ci.Conductor("Disc", Section.sheet((0.8, -0.2), (0.9, -0.2))),
        ci.Conductor("Plate", Section.rectangle(0, 0.05, -0.3, -0.28)),
    ],
    [ci.Group("Shunt", {"PF 1": 1, "Катушка": -1}, parallel=True, closed=True)],
)


@pytest.mark.filterwarnings("ignore:The matrix takes the current in solid")
def test_a_model_comes_back_from_its_solids(doc):
    analysis = wb.import_model(EVERY_KIND, doc)
    back = wb.model(analysis)
    assert (back.names, back.groups) == (EVERY_KIND.names, EVERY_KIND.groups)
    assert back.inductance().matrix == pytest.approx(
        EVERY_KIND.inductance().matrix, rel=2e-4, abs=0
    )
    for given, found in zip(EVERY_KIND.conductors, back.conductors, strict=True):
        assert (found.solid, found.closed) == (given.solid, given.closed)
        assert resistance(found) == pytest.approx(resistance(given))
    doc.undo()
    assert doc.Objects == []


def test_an_imported_table_is_editable(doc, root):
    analysis = wb.import_model(root / "examples" / "coils.csv", doc)
    sketch = doc.getObjectsByLabel("Upper")[0].Source
    side = next(
        n for n, line in enumerate(sketch.Geometry) if line.StartPoint.x == line.EndPoint.x > 900
    )
    import Sketcher

    sketch.addConstraint(Sketcher.Constraint("DistanceX", side, 1, 1000))
    section = wb.model(analysis)["Upper"].sections[0]
    assert section.bounds[1] == pytest.approx(1.0) and len(section.outline) == 4


def test_an_import_reports_no_failure_on_the_way(doc, root):
    class Statuses(set):
        def slotChangedObject(self, obj, name):
            if name == "Status":
                self.add(obj.Status)

    App.addDocumentObserver(seen := Statuses())
    wb.import_model(root / "examples" / "coils.csv", doc)
    App.removeDocumentObserver(seen)
    assert seen == {"Up to date"}


def test_a_bad_table_builds_nothing(doc, tmp_path):
    (tmp_path / "bad.csv").write_text("name,r,z,dr,dz\nA,0.1,0,0.5,0.1\n")
    with pytest.raises(ci.CoaxindError, match="axis"):
        wb.import_model(tmp_path / "bad.csv", doc)
    assert doc.Objects == []


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_diii_d_keeps_its_matrix_as_solids(doc, machine):
    path = machine("d3d").path
    result, direct = wb.inductance(wb.import_model(path, doc)), ci.load(path).inductance()
    assert result.names == direct.names
    assert (np.abs(result.matrix - direct.matrix) <= result.error + direct.error).all()


@pytest.mark.filterwarnings("ignore:Conductors overlap")
def test_iter_on_a_tilted_axis_gives_the_reference_matrix(doc, machine):
    rings = machine("iter").rings
    bodies = [feature(doc, "Ring", revolved(*map(wire, r["outlines"])), TILTED) for r in rings]
    matrix = wb.inductance(wb.analyze(bodies)).matrix
    assert np.abs(matrix / machine("iter").single_turn - 1).max() < 1e-4


@pytest.fixture
def step_file(doc, tmp_path):
    part = doc.addObject("App::Part", "Machine")
    part.addObjects(
        [*pair(doc), feature(doc, "Loop", Part.makeTorus(100, 5, App.Vector(0, 0, 200)))]
    )
    part.Placement = TILTED
    doc.recompute()
    Import.export([part], str(tmp_path / "machine.step"))
    return tmp_path / "machine.step"


def test_a_step_assembly_gives_a_conductor_for_each_solid(doc, step_file):
    model = wb.read_model(step_file)
    assert sorted(model.names) == ["Loop", "Lower", "Upper"]
    assert model.inductance()["Loop", "Loop"] == pytest.approx(4.18066e-7, rel=1e-4)
    assert model["Lower"].sections[0].area == pytest.approx(0.02 * 0.03)
    assert list(App.listDocuments()) == [doc.Name] and App.ActiveDocument is doc


def test_the_shell_reads_a_step_file(step_file, root):
    command = [sys.executable, "-m", "coaxind", "matrix", str(step_file)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "4.1806" in done.stdout and "%" not in done.stdout and "PATH_TO" not in done.stdout


def test_a_document_gives_its_analysis_as_saved_and_stays_open_and_unchanged(doc, tmp_path):
    analysis = wb.analyze(pair(doc), [3, 4])
    feature(doc, "Not analysed", Part.makeBox(1, 1, 1))
    doc.saveAs(str(tmp_path / "coils.FCStd"))
    saved = (tmp_path / "coils.FCStd").read_bytes()
    wb.conductors(analysis)["Lower"].Turns = 9
    model = wb.read_model(tmp_path / "coils.FCStd", tolerance=1e-6)
    assert [conductor.turns for conductor in model.conductors] == [3, 4]
    assert analysis.Tolerance == 1e-4 and (tmp_path / "coils.FCStd").read_bytes() == saved


def test_a_document_with_no_analysis_gives_its_visible_solids(doc, tmp_path):
    cut = doc.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = feature(doc, "A", ring(1, 3, 0, 1)), feature(doc, "B", ring(2, 4, 0, 1))
    feature(doc, "Hidden", Part.makeBox(1, 1, 1)).Visibility = False
    doc.recompute()
    doc.saveAs(str(tmp_path / "cut.FCStd"))
    model = wb.read_model(tmp_path / "cut.FCStd")
    assert model.names == ["Cut"] and model["Cut"].sections[0].bounds == (1, 2, 0, 1)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("missing.step", None, "no file"),
        ("text.step", b"coils", "not a STEP file"),
        ("cut.step", b"ISO-10303-21;\nHEADER;", "no visible solid|cannot read"),
        ("text.FCStd", b"coils", "not a FreeCAD document"),
        ("empty.FCStd", b"PK\x05\x06" + bytes(18), "not a FreeCAD document"),
        ("coils.csv", b"r,z", "coaxind.load"),
    ],
)
def test_a_bad_file_is_explained(doc, tmp_path, name, content, message):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(ci.CoaxindError, match=message):
        wb.read_model(tmp_path / name)
    assert list(App.listDocuments()) == [doc.Name]


def test_a_flange_in_a_step_file_is_refused_by_name(doc, tmp_path):
    Import.export([flange(doc)], str(tmp_path / "flange.step"))
    with pytest.raises(ci.CoaxindError, match='"Flange" is not a body of revolution'):
        wb.read_model(tmp_path / "flange.step")
