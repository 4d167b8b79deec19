"""Studies in FreeCAD's real window, driven as a user drives them."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import coaxind_wb as wb
from solids import App, Part, Z, feature, henries, pair, value
from window import INSIDE, in_window

if INSIDE:
    import FreeCADGui as Gui
    from PySide import QtGui, QtWidgets

    from coaxind_wb.gui.views.matrix_view import MatrixView
    from coaxind_wb.gui.views.results_view import ResultsView
    from window_tools import (
        add_item,
        answering,
        cancelling,
        choose_file,
        edit,
        fill,
        find,
        message,
        panel_button,
        press,
        recorded,
        select,
        settle,
    )


def copper_pair():
    doc = App.newDocument()
    analysis = wb.analyze(pair(doc), [20, 1])
    wb.configure(doc.Conductor, Material="Copper")
    wb.configure(doc.Conductor001, Material="Copper", Solid=True, Closed=True)
    return analysis


def pixels_of(rgb, tmp_path):
    """How many pixels of the 3D view have this colour."""
    view = Gui.ActiveDocument.ActiveView
    view.viewFront()
    view.fitAll()
    settle()
    view.saveImage(str(tmp_path / "view.png"), 600, 600, "White")
    image = QtGui.QImage(str(tmp_path / "view.png")).convertToFormat(QtGui.QImage.Format_RGB888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 3)
    return int((np.abs(pixels / 255 - rgb).max(axis=1) < 0.05).sum())


RED, GREEN = (0.85, 0.1, 0.1), (0.1, 0.62, 0.35)


@in_window
def test_a_transient_is_made_in_its_panel_and_the_slider_moves_its_field(tmp_path):
    doc = copper_pair().Document
    press("CoaxInd_Probe")
    fill(R="0", Z="1.5 cm")
    panel_button("Ok")
    press("CoaxInd_Transient")
    fill(Capacitance="4,7 mF", Voltage="500")
    with message() as texts:
        panel_button("Ok")
    assert '"Voltage" cannot be "500"' in texts[0] and not doc.getObject("Transient")
    fill(Voltage="0.5 kV", Duration="4 ms", Resistance="20 mΩ", Crowbar=True)
    panel_button("Ok")
    pulse, results = doc.Transient, find(ResultsView)
    assert (pulse.Capacitance, value(pulse.Voltage, "V"), pulse.Crowbar) == (4.7e-3, 500, True)
    assert results.model.columns[-1] == "Bz at r=0 z=0.015 [T]" and len(results.model.rows) == 1001
    drawn = results.plot.figure.axes[0].lines[0].get_ydata()
    assert drawn.max() == pytest.approx(value(pulse.PeakCurrent, "A"))

    assert pixels_of(GREEN, tmp_path) == 0
    results.field.click()
    settle()
    assert pulse.ViewObject.claimChildren() == [doc.FieldView]
    assert pixels_of(GREEN, tmp_path) > 2000 and min(doc.FieldView.Shades) < -0.1
    results.slider.bar.setValue(0)
    assert doc.FieldView.Time.Value == 0 and not any(doc.FieldView.Shades)
    assert pixels_of(GREEN, tmp_path) == 0
    results.slider.bar.setValue(results.slider.bar.maximum() // 2)
    assert results.slider.moment.text() == "2 ms" and doc.FieldKey.LabelText[0] == "t = 2 ms"

    wb.configure(doc.Conductor, Turns=0)
    settle()
    assert results.plot.figure is None and "has no results" in results.notices.messages[0]
    assert pixels_of(GREEN, tmp_path) == 0 and not results.slider.isVisible()
    select(doc.CoaxInd)
    Gui.runCommand("Std_Delete")
    settle()
    assert [obj.Label for obj in doc.Objects] == ["Lower", "Upper"] and not results.isVisible()


@in_window
def test_a_waveform_is_loaded_from_a_file_and_a_double_click_edits_the_study(tmp_path):
    (tmp_path / "ramp.csv").write_text("t;I\n0;0\n0,01;250\n")
    doc = copper_pair().Document
    press("CoaxInd_Transient")
    capacitance = find(QtWidgets.QLineEdit, "Capacitance")
    fill(Drive="Current source", Waveform="Table")
    assert not capacitance.isVisible()
    with answering(choose_file(tmp_path / "ramp.csv")):
        find(QtWidgets.QPushButton, "Times").click()
    panel_button("Ok")
    assert value(doc.Transient.PeakCurrent, "A") == pytest.approx(250)
    doc.Transient.ViewObject.doubleClicked()
    fill(Duration="-5 ms")
    panel_button("Ok")
    assert Gui.Control.activeDialog() and doc.Transient.Table == []
    fill(Duration="5 ms")
    panel_button("Ok")
    assert value(doc.Transient.PeakCurrent, "A") == pytest.approx(125)


@in_window
def test_a_frequency_sweep_is_recorded_as_a_macro_and_saved(tmp_path):
    doc = copper_pair().Document
    with recorded(tmp_path) as macro:
        press("CoaxInd_FrequencySweep")
        fill(Start="50 Hz", Stop="5 kHz", Points="3")
        panel_button("Ok")
        with answering(choose_file(tmp_path / "sweep")):
            find(ResultsView).save.click()
    first = np.loadtxt(tmp_path / "sweep.csv", delimiter=",", skiprows=1)
    assert first[:, 0] == pytest.approx([50, 500, 5000]) and (np.diff(first[:, 2]) < 0).all()
    (tmp_path / "sweep.csv").unlink()
    App.closeDocument(doc.Name)
    doc = copper_pair().Document
    runpy.run_path(str(macro), {"App": App, "Gui": Gui})
    assert np.loadtxt(tmp_path / "sweep.csv", delimiter=",", skiprows=1) == pytest.approx(first)
    select(doc.FrequencySweep)
    press("CoaxInd_Field")
    assert doc.FieldKey.LabelText[0] == "f = 5 kHz"
    find(ResultsView).slider.bar.setValue(1)
    assert doc.FieldKey.LabelText[0] == "f = 500 Hz"


@in_window
def test_currents_in_the_table_give_arrows_the_energy_and_a_position_sweep(tmp_path):
    doc = App.newDocument()
    bodies = pair(doc)
    analysis = wb.analyze(bodies)
    assert pixels_of(RED, tmp_path) == 0
    press("CoaxInd_Edit")
    edit("Lower", "Upper", Current="1000")
    panel_button("Ok")
    assert pixels_of(RED, tmp_path) > 200
    press("CoaxInd_Matrix")
    assert f"Stored energy {sum(analysis.Matrix) * 5e8:.4g}"[:17] in find(MatrixView).status.text()
    select(bodies[1])
    press("CoaxInd_PositionSweep")
    panel_button("Ok")
    force = find(ResultsView).model.rows[0, 1]
    assert force == pytest.approx(value(doc.Conductor001.AxialForce, "N"), rel=2e-4) and force < 0


@in_window
def test_a_selected_coil_is_plotted_over_a_new_grid_with_its_conductors_turns():
    doc = App.newDocument()
    coil = feature(doc, "Coil", Part.makeTorus(10, 0.005, App.Vector(0, 5, 0) + Z * 5))
    select(coil)
    with message() as texts:
        press("CoaxInd_GridCoupling")
    assert "no grid" in texts[0]
    press("CoaxInd_Grid")
    fill(Pitch="0")
    with message() as texts:
        panel_button("Ok")
    assert "above 0" in texts[0]
    fill(Pitch="25.6 mm", Endless=True)
    panel_button("Ok")
    wb.analyze(coil, 7)
    before = doc.Objects
    select(coil)
    press("CoaxInd_GridCoupling")
    assert henries(doc.GridCoupling.Mutual) == pytest.approx(7 * 4.02133074e-9, rel=1e-6, abs=0)
    sine = find(ResultsView).plot.figure.axes[0].lines[0].get_ydata()
    assert sine.max() == pytest.approx(7 * 6.71790259e-9, rel=1e-3, abs=0)
    Gui.runCommand("Std_Undo")
    assert doc.Objects == before


@in_window
def test_saved_studies_open_with_their_field_drawn(tmp_path):
    doc = App.openDocument(shutil.copy(Path(__file__).with_name("studies_1.FCStd"), tmp_path))
    for _ in range(2):  # as saved with no window, then with one
        assert pixels_of(GREEN, tmp_path) > 1000 and pixels_of(RED, tmp_path) > 50
        assert not [obj.Name for obj in doc.Objects if "Touched" in obj.State]
        doc.PositionSweep.ViewObject.doubleClicked()
        assert find(ResultsView).plot.figure.axes
        panel_button("Cancel")
        doc.save()
        App.closeDocument(doc.Name)
        doc = App.openDocument(str(tmp_path / "studies_1.FCStd"))


@in_window
def test_the_papers_cases_open_from_the_menu_with_their_plots():
    for name in ("shorted_ring", "forces", "meander"):
        press(f"CoaxInd_Example_{name}")
        results = find(ResultsView)
        assert results.obj.Document is App.ActiveDocument and results.plot.figure.axes, name
        assert all(obj.isValid() for obj in App.ActiveDocument.Objects), name


@in_window
def test_show_field_can_be_cancelled_and_then_leaves_nothing():
    analysis = copper_pair()
    pulse = wb.add_study(analysis, "Transient", Port="Lower", SolidTolerance=1e-2)
    before = analysis.Document.Objects
    select(pulse)
    with cancelling() as seen, message():
        press("CoaxInd_Field")
    assert len(set(seen)) > 1 and analysis.Document.Objects == before


@in_window
def test_loads_are_added_changed_and_removed_in_the_form_and_undo_follows():
    doc = App.newDocument()
    analysis = wb.analyze(pair(doc), [20, 10])
    for conductor in wb.conductors(analysis).values():
        wb.configure(conductor, Material="Superconductor")
    press("CoaxInd_FrequencySweep")
    fill(Points="2")
    add_item("Loads", Port="Upper", Resistance="0")
    panel_button("Ok")
    own, mutual, _, other = analysis.Matrix
    sweep = doc.FrequencySweep
    assert sweep.Inductance == pytest.approx(own - mutual**2 / other, rel=1e-4)
    sweep.Loads[0].ViewObject.doubleClicked()
    find(QtWidgets.QToolButton, "Remove").click()
    panel_button("Ok")
    assert sweep.Inductance == pytest.approx(own, rel=1e-4) and not doc.getObject("PortLoad")
    Gui.runCommand("Std_Undo")
    assert sweep.Loads[0].Port is doc.Conductor001

    results = find(ResultsView)
    App.newDocument()
    settle(0.3)
    assert not results.isVisible()  # its numbers are not those of the new document
    App.setActiveDocument(doc.Name)
    settle(0.3)
    assert results.isVisible()
