"""The design study, on two thin loops whose M is Maxwell's."""

import contextlib
import shutil

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

import coaxind as ci
import coaxind_wb as wb
from coaxind_wb.examples import charging_radius
from coaxind_wb.objects.studies import DesignStudy
from coaxind_wb.objects.studies.design import design_study, plan
from coaxind_wb.objects.studies.design.addresses import Address
from coaxind_wb.objects.studies.design.items import Limit, Parameter
from coaxind_wb.objects.studies.design.readings import Reading
from design_cases import MU0, maxwell
from design_document import loops
from solids import App, Part

M = 'M("A", "B")'


def study_of(analysis, target, low, high, points=3, **settings):
    parameter = {"Target": target, "Low": low, "High": high, "Points": points}
    return wb.add_study(
        analysis, "DesignStudy", **{"Result": M, "Parameters": [parameter]} | settings
    )


def contents(doc, without=()):
    return {obj.Name: obj.Content for obj in doc.Objects if obj.Name not in without}


def test_a_varset_and_a_cell_are_swept_and_the_document_stays_as_it_was(doc):
    analysis = loops(doc)
    before, undos, documents = contents(doc), doc.UndoCount, list(App.listDocuments())
    radius = {"Target": "Sizes.Radius", "Low": 0.05, "High": 0.15, "Points": 3}
    gap = {"Target": "Data.gap", "Low": 0.05, "High": 0.1, "Points": 2}
    study = wb.add_study(analysis, "DesignStudy", Result=M, Parameters=[radius, gap])
    assert study.Columns == ["Sizes: Radius [m]", "Data: gap [m]", "M of A and B [H]"]
    exact = maxwell([0.05, 0.1], np.c_[[0.05, 0.1, 0.15]])
    assert wb.result(study)[study.Columns[2]] == pytest.approx(exact, rel=2e-4)
    assert {name: text for name, text in contents(doc).items() if name in before} == before
    assert doc.UndoCount == undos + 1 and list(App.listDocuments()) == documents
    assert App.ActiveDocument is doc

    wb.apply_best(study)
    assert (doc.Sizes.Radius.Value, doc.Data.gap.Value) == pytest.approx((150, 50))
    assert analysis.Matrix[1] == pytest.approx(exact.max(), rel=2e-4)
    assert study.Status == "Up to date" and not doc.Sizes.ExpressionEngine
    doc.undo()
    doc.recompute()
    assert (doc.Sizes.Radius.Value, doc.Data.gap.Value, study.Status) == (100, 200, "Up to date")


def test_a_search_finds_the_radius_that_couples_best_and_keeps_to_a_limit(doc):
    exact = minimize_scalar(lambda r: -maxwell(0.2, r), bounds=(0.05, 1), method="bounded")
    study = study_of(loops(doc), "Sizes.Radius", 0.05, 0.6, Method="Search")
    best = wb.result(study).best(largest=True)
    assert best["Sizes: Radius [m]"] == pytest.approx(exact.x, rel=0.02)

    own = lambda r: MU0 * r * (np.log(8 * r / 5e-4) - 1.75)  # noqa: E731
    wb.configure(study, Limits=[{"Result": "Conductor.Inductance", "Value": 1e-6}])
    wb.apply_best(study)
    allowed = brentq(lambda r: own(r) - 1e-6, 0.05, 1)
    assert doc.Sizes.Radius.Value == pytest.approx(1e3 * allowed, rel=5e-3)
    assert doc.Conductor.Inductance.getValueAs("H").Value <= 1e-6


def test_a_sketchs_constraint_is_swept_past_a_point_that_fails(doc, tmp_path):
    import Sketcher

    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    sketch.Placement.Rotation = App.Rotation(App.Vector(1, 0, 0), 90)
    sketch.addGeometry(Part.Circle(App.Vector(100, 0), App.Vector(0, 0, 1), 1))
    sketch.addConstraint(Sketcher.Constraint("DistanceX", 0, 3, 100))
    sketch.addConstraint(Sketcher.Constraint("Radius", 0, 1))
    sketch.renameConstraint(0, "Reach")
    ring = doc.addObject("Part::Revolution", "Ring")
    ring.Source, ring.Solid, ring.Axis = sketch, True, (0, 0, 1)
    doc.recompute()
    analysis = wb.analyze(ring)
    offered = Parameter.suggestions(analysis, "Target")
    assert list(offered)[:2] == ["Sketch.Constraints.Reach", "Sketch.Constraints[1]"]
    study = study_of(analysis, "Sketch.Constraints.Reach", 0, 0.2, Result="Conductor.Inductance")
    with pytest.warns(ci.CoaxindWarning, match="1 of the 3 points failed"):
        henries = wb.result(study)[study.Columns[1]]
        wb.export(study, tmp_path / "table.csv")
    radii = np.array([0.1, 0.2])
    assert np.isnan(henries[0]) and "failed" in (tmp_path / "table.csv").read_text("utf-8")
    assert henries[1:] == pytest.approx(MU0 * radii * (np.log(8e3 * radii) - 1.75), rel=2e-4)
    wb.apply_best(study)
    assert sketch.Geometry[0].Center.x == pytest.approx(200) and not sketch.ExpressionEngine


def test_a_studys_setting_and_whole_turns_are_swept_against_its_table(doc):
    """With no resistance, a bank's peak current is U √(C/L)."""
    analysis = loops(doc)
    for conductor in wb.conductors(analysis).values():
        wb.configure(conductor, Material="Superconductor")
    pulse = wb.add_study(analysis, "Transient", Port="A", Voltage=10, Duration=1e-4, Points=2001)
    [current] = (column for column in pulse.Columns if column.startswith("I A "))
    farads = {"Target": "Transient.Capacitance", "Low": 1e-5, "High": 4e-5, "Points": 2}
    turns = {"Target": "Conductor.Turns", "Low": 0.5, "High": 2.5, "Whole": True}
    result = f'largest("Transient", "{current}")'
    assert result in Limit.suggestions(analysis, "Result")
    study = wb.add_study(analysis, "DesignStudy", Result=result, Parameters=[farads, turns])
    exact = 10 * np.sqrt(np.c_[[1e-5, 4e-5]] / analysis.Matrix[0]) / [1, 2]
    assert wb.result(study)[study.Columns[2]] == pytest.approx(exact, rel=1e-3)
    assert study.Columns[0] == "Transient: Capacitance [F]"


def test_its_table_survives_saving_and_is_refused_once_the_document_has_changed(doc, tmp_path):
    study_of(loops(doc), "RingB.Radius1", 0.05, 0.15, Goal="Least")
    doc.saveAs(str(tmp_path / "design.FCStd"))
    App.closeDocument(doc.Name)
    document = App.openDocument(str(tmp_path / "design.FCStd"))
    study = document.DesignStudy
    assert wb.result(study).best() == {"B: Radius1 [m]": 0.05} and study.FormatVersion == 2
    wb.export(study, tmp_path / "plot.png")
    document.Data.set("A1", "=100 mm")
    for use in (wb.result, wb.apply_best):
        with pytest.raises(ci.CoaxindError, match="has changed.*Run the study again"):
            use(study)
    wb.run_design(study)
    assert study.Table[1] == pytest.approx(maxwell(0.1, 0.05), rel=2e-4)


def test_the_saved_sample_opens_with_its_table(tmp_path, root):
    sample = root / "tests" / "workbench" / "design_2.FCStd"
    document = App.openDocument(shutil.copy(sample, tmp_path))
    try:
        study = document.DesignStudy
        exact = maxwell(0.2, np.array([0.05, 0.1, 0.15]))
        assert wb.result(study)["M of A and B [H]"] == pytest.approx(exact, rel=2e-4)
        wb.apply_best(study)
        assert document.Sizes.Radius.Value == pytest.approx(100)  # the limit rules out 150
    finally:
        App.closeDocument(document.Name)


def test_a_cancelled_run_keeps_the_last_table_and_leaves_no_copy(doc, monkeypatch):
    def cancel(done):
        if done:
            raise ci.Cancelled("Cancelled.")

    study = study_of(loops(doc), "Sizes.Radius", 0.05, 0.15)
    before = contents(doc)
    monkeypatch.setattr(design_study, "watching", lambda obj: contextlib.nullcontext(cancel))
    with pytest.raises(ci.Cancelled):
        wb.run_design(study)
    assert contents(doc) == before and list(App.listDocuments()) == [doc.Name]


def test_a_body_from_another_document_is_followed(doc, tmp_path):
    other = App.newDocument()
    ring = other.addObject("Part::Torus", "Far")
    ring.Radius1, ring.Radius2 = 100, 0.5
    other.recompute()
    analysis = loops(doc)
    other.saveAs(str(tmp_path / "other.FCStd"))
    doc.saveAs(str(tmp_path / "own.FCStd"))
    link = doc.addObject("App::Link", "Link")
    link.LinkedObject, link.Label, link.Placement.Base.z = ring, "C", -50
    wb.add_bodies(analysis, [link])
    study = study_of(analysis, "Link.Placement.Base.z", -0.1, -0.05, 2, Result='M("A", "C")')
    assert study.Table[1::2] == pytest.approx(maxwell(np.array([0.1, 0.05])), rel=2e-4)


def test_the_form_starts_with_a_study_that_runs(doc):
    analysis = loops(doc)
    first = DesignStudy.first_settings(analysis)
    assert first["Result"] == 'k("A", "B")' and first["Parameters"][0]["Target"] == "Sizes.Radius"
    assert Parameter.unit_for(analysis, "Low", first["Parameters"][0]) == "m"
    offered = Parameter.suggestions(analysis, "Target")
    assert {"Data.gap", "RingB.Radius1", "Conductor.Turns"} <= offered.keys()
    assert not {"Data.A2", "RingA.Radius1", "RingB.Placement.Base.z"} & offered.keys()
    assert len(wb.add_study(analysis, "DesignStudy", **first).Table) == 22


@pytest.mark.parametrize(
    ("target", "settings", "message"),
    [
        ("RingA.Radius1", {}, "follows Sizes.Radius"),
        ("Data.A2", {}, r"follows gap \* 2"),
        ("Conductor.Inductance", {}, "is a result"),
        ("Nothing.Radius", {}, "no property of an object"),
        ("Sizes.Nothing", {}, "Cannot read"),
        ("Sizes.Label", {}, "no number"),
        ("Loose.Radius", {}, "No result here depends"),
        ("Sizes.Radius", {"Parameters": []}, "Add a parameter"),
        ("Sizes.Radius", {"Result": ""}, "Choose one"),
        ("Sizes.Radius", {"Result": 'k("A", "C")'}, 'no "C"'),
        ("Sizes.Radius", {"Result": 'last("Pulse", "I")'}, 'no study "Pulse"'),
        ("Sizes.Radius", {"Result": "Conductor.Resistance"}, "came out as nan"),
        ("Sizes.Radius", {"Parameters": [{"Target": "Sizes.Radius", "Low": 1}]}, "that rises"),
        (
            "Sizes.Radius",
            {"Parameters": [{"Target": "Sizes.Radius", "Low": -2, "High": -1}]},
            "11 of the 11 points failed.*= -2",
        ),
    ],
)
def test_a_fault_is_named_and_leaves_nothing(doc, target, settings, message):
    analysis = loops(doc)
    doc.addObject("Part::Sphere", "Loose")
    before = len(doc.Objects)
    with pytest.raises(ci.CoaxindError, match=message):
        study_of(analysis, target, 0.05, 0.15, 2, **settings)
    assert len(doc.Objects) == before and list(App.listDocuments()) == [doc.Name]


def test_a_sweep_in_which_no_point_keeps_the_limits_has_no_best(doc):
    limit = {"Result": M, "Side": "At least", "Value": 1.0}
    study = study_of(loops(doc), "Sizes.Radius", 0.05, 0.15, Limits=[limit], Goal=plan.LEAST)
    with pytest.raises(ci.CoaxindError, match="No point keeps the limits"):
        wb.apply_best(study)


def test_the_examples_pad_has_its_best_diameter_inside_the_range(doc):
    """A circle couples best with one of radius b, z away, at a radius near √(b² + z²): 29 mm."""
    study = charging_radius.build()
    assert study.Warnings == []
    wb.apply_best(study)
    pad = wb.model(study.Analysis)["Pad"]
    assert 0.05 < 2 * np.mean([turn.centroid[0] for turn in pad.sections]) < 0.075


def test_a_plain_cell_and_a_resistance_are_swept_against_an_expression_of_any_unit(doc):
    """At the centre of a loop, B/I = μ0/2r."""
    analysis = loops(doc)
    doc.Data.set("B1", "100")
    doc.Sizes.setExpression("Radius", "Data.B1 * 1 mm")
    wb.configure(doc.Conductor, Current=5, Material="Typed resistance", TypedResistance=1)
    wb.add_probe(analysis, 0, 0)
    ohms = {"Target": "Conductor.TypedResistance", "Low": 0.002, "High": 3, "Points": 2}
    cell = {"Target": "Data.B1", "Low": 50, "High": 100, "Points": 2}
    limit = {"Result": "Conductor.Resistance", "Side": "At least", "Value": 1}
    settings = {"Result": "Probe.Bz / Conductor.Current", "Limits": [limit]}
    study = wb.add_study(analysis, "DesignStudy", Parameters=[ohms, cell], **settings)
    table = np.reshape(study.Table, (4, 4))
    assert table[:, 2] == pytest.approx(MU0 / (2e-3 * table[:, 1]), rel=1e-4)
    assert table[:, 3] == pytest.approx([0.002, 0.002, 3, 3])
    wb.apply_best(study)
    assert doc.Data.getContents("B1") == "50" and doc.Conductor.TypedResistance.Value == 3e6


def test_any_text_is_read_or_refused_in_plain_words(doc):
    analysis = loops(doc)
    words = [
        "Sizes",
        "Data",
        "RingB",
        "<<A>>",
        "CoaxInd",
        ".",
        "Radius",
        "gap",
        "Placement",
        "Matrix",
    ]
    words += [
        "Constraints",
        "Shape",
        "Volume",
        "[",
        "1",
        "]",
        "k(",
        '"A"',
        ",",
        ")",
        "*",
        " ",
        "\\",
    ]

    @settings(max_examples=150)
    @given(st.lists(st.sampled_from(words), max_size=6).map("".join) | st.text(max_size=8))
    @example("RingB.Shape.Volume")
    @example("CoaxInd.Matrix[1]")
    def check(text):
        with contextlib.suppress(ci.CoaxindError):
            assert isinstance(Reading(analysis, text).value(), float)
        with contextlib.suppress(ci.CoaxindError):
            Address.parse(doc, text).check_input()
            assert text.strip() in ("Sizes.Radius", "Data.gap")

    check()
