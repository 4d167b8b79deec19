"""The manual's five jobs go through in the real window, and give the numbers of their pages."""

import math
import re
import subprocess

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from solids import App, value
from window import INSIDE, ROOT, in_window

if INSIDE:
    import FreeCADGui as Gui
    from PySide import QtWidgets

    import window_jobs
    from coaxind_wb.examples import demo
    from coaxind_wb.gui.views.matrix_view import MatrixView
    from coaxind_wb.gui.views.results_view import ResultsView
    from window_tools import drawn_height, find, settle


def done(job, folder):
    list(job(folder))
    return App.ActiveDocument


def figures(page):
    """The numbers that the page sets in bold, with their units as the window shows them."""
    text = (ROOT / "docs" / "jobs" / f"{page}.md").read_text("utf-8")
    return re.findall(r"\*\*(\d[\d.]*)\s?([^*]*)\*\*", text)


def assert_shown(page, *texts):
    shown = " ".join(texts).replace("\xa0", " ").replace("Ohm", "Ω")
    assert figures(page)
    for number, unit in figures(page):
        found = map(float, re.findall(rf"(\d+\.?\d*) ?{re.escape(unit)}", shown))
        assert pytest.approx(float(number), rel=5e-3) in list(found), (number, unit, shown)


@in_window
def test_a_charging_pair_has_the_efficiency_of_its_two_loop_circuit(tmp_path):
    doc = done(window_jobs.charging_pair, tmp_path)
    _, mutual, _, second = doc.CoaxInd.Matrix
    r1, r2 = (value(obj.Resistance, "Ohm") for obj in (doc.Conductor, doc.Conductor001))
    omega = 2 * math.pi * 140e3
    gain = (omega * mutual / abs(r2 + 5 + 1j * omega * second - 1j / (omega * 100e-9))) ** 2
    lost = 1 - gain * 5 / (r1 + gain * (r2 + 5))
    assert 1 - doc.FrequencySweep.Efficiency == pytest.approx(lost, rel=0.2)  # litz adds a little
    assert doc.FrequencySweep.ViewObject.claimChildren() == doc.FrequencySweep.Loads
    labels = [line for obj in doc.findObjects("App::AnnotationLabel") for line in obj.LabelText]
    assert "Lower plate: μr = 2200" in labels and "12 turns" in labels
    assert_shown("charging-pair", find(ResultsView).status.text(), *labels)


@in_window
def test_a_heater_drawn_in_the_window_is_the_model_that_one_would_type(tmp_path):
    doc = done(window_jobs.induction_heater, tmp_path)
    path = wb.model(doc.CoaxInd)["Inductor"].path
    coil = ci.Conductor.helix("Coil", *path.points, 6, 0.003, 1.7241e-8, solid=True)
    billet = ci.Core("Billet", ci.Section.rectangle(0, 0.02, -0.01, 0.07), 100, 2.5e-7)
    typed = ci.Model([coil, billet]).frequency_response([1e4], solid_tolerance=1e-2)
    assert doc.FrequencySweep.Resistance == pytest.approx(typed.resistance[0, 0, 0], rel=1e-2)
    assert doc.FieldKey.LabelText[0] == "f = 10 kHz" and doc.FieldView.LinePoints
    assert_shown("induction-heater", find(ResultsView).status.text())


@in_window
def test_the_slider_moves_a_thomson_disc_in_the_view_and_not_in_the_document(tmp_path):
    doc = done(window_jobs.thomson_actuator, tmp_path)
    results, shot, disc = find(ResultsView), wb.result(doc.Transient), doc.Cylinder
    undos = doc.UndoCount
    assert doc.UndoNames[:4] == ["Add field", "Add transient", "Edit bodies", "Add bodies"]
    results.slider.bar.setValue(results.slider.bar.maximum())
    travel = 1e3 * shot.position["Disc"][-1]
    assert travel > 5 and drawn_height(disc) == pytest.approx(3 + travel, rel=1e-3)
    assert max(doc.FieldView.Cells[1::2]) == pytest.approx(7 + travel, rel=1e-3)
    assert disc.Placement.Base.z == 3 and doc.UndoCount == undos
    assert not [obj.Name for obj in doc.Objects if "Touched" in obj.State]
    assert_shown("thomson-actuator", results.status.text())

    Gui.runCommand("Std_Undo")
    settle(0.3)
    assert not doc.getObject("FieldView") and drawn_height(disc) == pytest.approx(3)
    results.slider.bar.setValue(results.slider.bar.maximum() // 2)  # with no field view too
    halfway = 1e3 * shot.position["Disc"][len(shot.time) // 2]
    assert drawn_height(disc) == pytest.approx(3 + halfway, rel=1e-3)
    results.close()
    assert drawn_height(disc) == pytest.approx(3)


@in_window
def test_a_pot_core_shows_its_flux_density_and_runs_in_ngspice(tmp_path):
    doc = done(window_jobs.transformer, tmp_path)
    gap_alone = 40**2 * 4e-7 * math.pi * math.pi * 0.0056**2 / 0.0003
    assert gap_alone < doc.CoaxInd.Matrix[0] < 1.2 * gap_alone  # fringing outweighs the ferrite
    view = doc.FieldView
    r, z = np.reshape(view.CoreCells, (-1, 4, 2)).mean(axis=1).T
    post = np.average(view.CoreShades, weights=r * ((r < 5.6) & (z > 3) & (z < 4)))
    top = float(doc.FieldKey.LabelText[-1].split()[-2]) * 1e-3
    mean = doc.CoaxInd.Matrix[0] / 40 / (math.pi * 0.0056**2)
    assert top * post == pytest.approx(mean, rel=0.05)
    assert doc.Conductor.Arrows == []  # by symmetry there is no force, only the solver's noise
    assert_shown("transformer", find(MatrixView).status.text(), *doc.ConductorLabel.LabelText)
    bench = ["ngspice", "-b", "transformer_bench.cir"]
    run = subprocess.run(bench, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "error" not in (run.stdout + run.stderr).lower()


@in_window
def test_a_tokamak_from_step_has_the_matrix_of_the_solids_that_it_came_from(tmp_path):
    doc = done(window_jobs.tokamak, tmp_path)
    view = find(MatrixView)
    assert "PF1" in view.model.names and "Bracket" in view.notices.messages[0]
    cells = (view.model.index(row, row).data() for row in range(view.model.rowCount()))
    assert_shown("tokamak", *cells)
    assert not QtWidgets.QApplication.activeModalWidget()
    for name in ("machine.cir", "machine.html"):
        assert "Left out of the analysis" in (tmp_path / name).read_text("utf-8")
    assert doc.CoaxInd.Matrix == pytest.approx(demo.build().Matrix, rel=2e-4)
