"""Drawings, picked edges, loads, tables of flux and links, by clicks and keys in the window."""

import math
import os
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from solids import App, Part, feature, pair
from window import INSIDE, in_window

if INSIDE:
    import FreeCADGui as Gui
    from PySide import QtCore, QtWidgets

    from coaxind_wb.gui.views.results_view import ResultsView, show_results
    from window_tools import (
        answering,
        choose_file,
        click,
        drawn_height,
        export,
        fill,
        find,
        keys,
        pick,
        press,
        settle,
    )

BROOKS = 1.6994e-6 * 0.03  # H in one turn: Brooks's coil of mean radius 30 mm
CORNERS = np.array([(20, -10, 0), (40, -10, 0), (40, 10, 0), (20, 10, 0)], float)
SIDES = np.stack([CORNERS, np.roll(CORNERS, -1, axis=0)], axis=1)


def printed():
    return Path(os.environ["COAXIND_WINDOW_FOLDER"], "log").read_text(errors="replace")


@in_window
def test_picked_edges_that_close_are_asked_for_their_axis():
    document = App.newDocument()
    lines = [*SIDES.tolist(), [(0, -30, 0), (0, 30, 0)]]
    feature(document, "Drawing", Part.makeCompound([Part.makeLine(*map(tuple, s)) for s in lines]))
    document.recompute()
    Gui.ActiveDocument.ActiveView.viewTop()
    Gui.ActiveDocument.ActiveView.fitAll()
    settle(1)
    pick(*SIDES.mean(axis=1))
    with answering(lambda question: question.accept()):
        press("CoaxInd_Analyze")
    assert document.CoaxInd.Axis == "Y"
    assert document.CoaxInd.Matrix == pytest.approx([BROOKS], rel=1e-4)


@in_window
def test_a_drawing_is_numbered_outward_and_each_warning_is_printed_once(tmp_path):
    half_disc = "0 ARC 8 0 10 70 20 0 40 4 50 0 51 180 0 LINE 8 0 10 66 20 0 11 74 21 0"
    square = " ".join(f"0 LINE 8 0 10 {a} 20 {b} 11 {c} 21 {d}" for (a, b, _), (c, d, _) in SIDES)
    entities = f"0 CIRCLE 8 0 10 50 20 0 40 5 {half_disc} {square} 0 LINE 8 0 10 0 20 0 11 0 21 9"
    words = f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()
    (tmp_path / "three rings.dxf").write_text("\n".join(words))
    with answering(choose_file(tmp_path / "three rings.dxf")):
        press("CoaxInd_Import")
    analysis = App.ActiveDocument.CoaxInd
    assert analysis.Names[0] == "Section 1"
    assert analysis.Matrix[0] == pytest.approx(BROOKS, rel=1e-4)
    assert [printed().count(warning) for warning in analysis.Warnings] == [1, 1]
    solids = [body.Body[0] for body in wb.bodies(analysis).values()]
    assert [each.ViewObject.DisplayMode == "Shaded" for each in solids] == [False, False, True]


@in_window
def test_a_load_is_typed_in_and_its_efficiency_chosen_with_the_keys():
    analysis = wb.analyze(pair(App.newDocument()), turns=10)
    for conductor in wb.conductors(analysis).values():
        wb.configure(conductor, TypedResistance=0.1)
    press("CoaxInd_FrequencySweep")
    add = find(QtWidgets.QPushButton, "AddSweepLoad")
    click(add, add.rect().center(), wait=0.6)
    keys(QtCore.Qt.Key_Tab, "5", QtCore.Qt.Key_Return)
    results = find(ResultsView)
    results.choice.setFocus()
    keys("E")
    _, mutual, _, second = analysis.Matrix
    omega = 2 * math.pi * 1e4
    gain = abs(omega * mutual / (5.1 + 1j * omega * second)) ** 2
    percent = results.plot.figure.axes[0].lines[0].get_ydata()
    assert percent[-1] / 100 == pytest.approx(5 * gain / (0.1 + 5.1 * gain), rel=1e-3)


@in_window
def test_a_table_of_flux_takes_its_bodies_currents_and_tolerance_from_the_dialog(tmp_path):
    steel = ci.BHCurve([0, 1e3, 1e5], [0, 1, 1.6])
    coil = ci.Conductor("Coil", ci.Section.rectangle(0.01, 0.015, -0.01, 0.01), 100)
    rod = ci.Core("Rod", ci.Section.rectangle(0, 0.005, -0.01, 0.01), steel)
    wb.import_model(ci.Model([coil, rod]), App.newDocument(), 1e-3)
    rows = {"first_shift": "0 m", "last_shift": "1 m", "steps": "2", "largest": "2"}
    save, name_file = export(tmp_path / "flux.csv", "CSV", **rows, current_steps="3")

    def choose(dialog):
        fill(format="CSV table (.csv)", table="flux")
        names = dialog.form.fields["moved"]
        on_the_name = names.visualItemRect(names.item(1)).center()
        on_the_box = QtCore.QPoint(10, on_the_name.y())
        for point, ticked in ((on_the_box, ["Rod"]), (on_the_name, []), (on_the_name, ["Rod"])):
            click(names.viewport(), point)
            assert dialog.form.values["moved"] == ticked
        save(dialog)

    with answering(choose, name_file):
        press("CoaxInd_Export")
    assert "to tolerance 0.01" in (tmp_path / "flux.csv").read_text("utf-8")
    amperes, inside, far = np.loadtxt(tmp_path / "flux.csv", delimiter=",", skiprows=1).T
    in_air = ci.Model([coil]).inductance().matrix[0, 0]
    assert amperes.tolist() == [0, 1, 2] and far == pytest.approx(in_air * amperes, rel=1e-2)
    assert inside[-1] > 1.3 * far[-1]


@in_window
def test_a_model_in_air_is_offered_no_table_of_flux():
    def look(dialog):
        tables = dialog.form.fields["table"]
        assert tables.findText("R") >= 0 and tables.findText("flux") < 0
        dialog.reject()

    wb.analyze(pair(App.newDocument()))
    with answering(look):
        press("CoaxInd_Export")


@in_window
def test_the_slider_moves_a_copy_of_a_body_inside_a_link():
    document = App.newDocument()
    part, link = document.addObject("App::Part", "Part"), document.addObject("App::Link", "Link")
    part.addObjects(solids := pair(document))
    link.LinkedObject, link.Placement.Base.z = part, 200
    bodies = wb.bodies(analysis := wb.analyze(link))
    thrown = {"Bodies": ["Link.Upper"], "OwnMass": False, "Mass": 1, "Velocity": 2}
    for conductor in bodies.values():
        wb.configure(conductor, Material="Copper")
    study = wb.add_study(analysis, "Transient", Drive="None", Duration=0.01, Moving=[thrown])
    results = show_results(study)
    settle()
    results.slider.bar.setValue(results.slider.bar.maximum())
    assert drawn_height(bodies["Link.Upper"]) == pytest.approx(200 + 50 + 20, rel=1e-4)
    assert drawn_height(bodies["Link.Lower"]) is None
    assert drawn_height(solids[1]) == pytest.approx(50)
    results.close()
    assert drawn_height(bodies["Link.Upper"]) is None
