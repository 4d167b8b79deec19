"""The keys, the room and the messages of the panels, in FreeCAD's real window."""

import itertools
import re

import numpy as np
import pytest

import coaxind_wb as wb
from solids import App, Part, feature, pair, ring, value
from window import INSIDE, in_window

if INSIDE:
    import FreeCADGui as Gui
    from PySide import QtCore, QtWidgets

    from coaxind_wb.gui import label_layout
    from coaxind_wb.gui.notices import Notices
    from coaxind_wb.gui.panels.body_list import BodyList
    from coaxind_wb.gui.property_texts import show_property_texts
    from coaxind_wb.gui.views.matrix_view import MatrixView
    from coaxind_wb.gui.views.results_view import ResultsView
    from window_tools import (
        answering,
        choose_file,
        edit,
        export,
        fill,
        find,
        keys,
        message,
        panel_button,
        press,
        select,
        settle,
    )

    Qt = QtCore.Qt


def opened_pair():
    analysis = wb.analyze(pair(App.newDocument()))
    press("CoaxInd_Edit")
    find(BodyList)
    settle(0.3)
    return analysis


def body_form():
    return find(QtWidgets.QComboBox, "Kind").parentWidget()


@in_window
def test_digits_go_to_the_turns_and_not_to_the_camera():
    analysis = opened_pair()
    view = Gui.ActiveDocument.ActiveView
    before = view.getCameraOrientation().Q
    keys("7", Qt.Key_Down, "24", Qt.Key_Return)
    assert find(BodyList).item(1, 2).text() == "24"
    find(QtWidgets.QComboBox, "Kind").setFocus()
    keys("3", Qt.Key_Delete)
    buttons = find(QtWidgets.QDialogButtonBox)
    buttons.button(QtWidgets.QDialogButtonBox.Apply).setFocus()
    keys("4", Qt.Key_Delete)
    assert before == view.getCameraOrientation().Q and analysis.Document.getObjectsByLabel("Upper")
    panel_button("Ok")
    assert [conductor.turns for conductor in wb.model(analysis).conductors] == [7, 24]


@in_window
def test_delete_leaves_a_body_out_and_never_removes_its_solid():
    analysis = opened_pair()
    objects = analysis.Document.Objects
    keys(Qt.Key_Delete)
    assert find(BodyList).item(0, 1).text() == "Left out" and body_form().used() == ["Kind"]
    panel_button("Cancel")
    assert analysis.Document.Objects == objects and analysis.Names == ["Lower", "Upper"]

    press("CoaxInd_Matrix")
    table = find(MatrixView).table
    table.setFocus()
    keys(Qt.Key_Right, Qt.Key_Delete)
    assert Gui.Selection.getSelection() and analysis.Document.Objects == objects


@in_window
def test_a_panel_that_opens_wins_the_keys_back_from_the_docks_tab_bar():
    """FreeCAD gives them to that bar on a timer, which may fire before or after the panel's."""
    wb.analyze(pair(App.newDocument()))
    bar = QtWidgets.QTabBar(Gui.getMainWindow())
    bar.show()
    bodies = []

    def take(_, now):
        if isinstance(now, BodyList) and not bodies:
            bodies.append(now)
            QtCore.QTimer.singleShot(0, bar.setFocus)

    QtWidgets.QApplication.instance().focusChanged.connect(take)
    press("CoaxInd_Edit")
    Gui.getMainWindow().activateWindow()
    settle(1)
    QtWidgets.QApplication.instance().focusChanged.disconnect(take)
    focus = QtWidgets.QApplication.focusWidget()
    bar.deleteLater()
    assert bodies == [focus]


@in_window
def test_an_expression_is_shown_typed_and_replaced_with_a_word():
    doc = App.newDocument()
    analysis = wb.analyze(pair(doc))
    doc.addObject("App::VarSet", "Sizes").addProperty("App::PropertyFloat", "Count")
    doc.Sizes.Count = 12
    doc.Conductor.setExpression("Turns", "Sizes.Count")
    doc.recompute()
    press("CoaxInd_Edit")
    assert find(QtWidgets.QLineEdit, "Turns").text() == "=Sizes.Count"
    edit("Upper", Turns="=Sizes.Missing")
    with message() as texts:
        panel_button("Apply")
    assert 'cannot follow "Sizes.Missing"' in texts[0]
    fill(Turns="=2 * Sizes.Count")
    edit("Lower", Turns="5")
    hints = [each.text() for each in body_form().findChildren(QtWidgets.QLabel) if each.isVisible()]
    assert "This replaces the expression Sizes.Count." in hints
    panel_button("Ok")
    doc.Sizes.Count = 20
    assert [conductor.turns for conductor in wb.model(analysis).conductors] == [5, 40]


@in_window
def test_each_kind_shows_only_its_own_fields_and_a_solid_is_closed():
    analysis = opened_pair()
    rows = {}
    for kind in ("Core", "Magnet", "Winding", "Solid"):
        edit("Upper", Kind=kind)
        rows[kind] = {name for name, field in body_form().fields.items() if field.isVisible()}
    assert "Permeability" in rows["Core"] and not {"Turns", "Remanence"} & rows["Core"]
    assert "Remanence" in rows["Magnet"] and "Permeability" not in rows["Magnet"]
    assert "StrandDiameter" in rows["Winding"] - rows["Solid"]
    assert find(QtWidgets.QCheckBox, "Closed").isChecked()
    panel_button("Apply")
    assert wb.model(analysis)["Upper"].solid and wb.model(analysis)["Upper"].closed
    edit("Lower", Kind="Solid", Closed=False)
    panel_button("Ok")
    assert wb.model(analysis)["Lower"].solid and not wb.model(analysis)["Lower"].closed


@in_window
def test_a_bracket_is_left_out_by_the_button_on_its_refusal():
    doc = App.newDocument()
    select(*pair(doc), feature(doc, "Nut & bolt", Part.makeBox(20, 10, 5, App.Vector(300, 0, 0))))
    press("CoaxInd_Analyze")
    notices = find(Notices)
    assert "not a body of revolution" in notices.messages[0]
    assert find(BodyList).selected() == ["Nut & bolt"]
    edit("Lower", Turns="7")
    next(b for b in notices.buttons if b.text() == 'Leave out "Nut && bolt"').click()
    settle()
    assert doc.CoaxInd.Names == ["Lower", "Upper"] and doc.Conductor.Turns == 7
    assert "Left out" in notices.messages[0]


@in_window
def test_every_warning_is_shown_in_the_matrix_the_panel_and_the_results():
    doc = App.newDocument()
    rings = [
        feature(doc, f"Ring{n}", ring(0.1, 0.12, 0.015 * n, 0.015 * n + 0.02)) for n in range(6)
    ]
    analysis = wb.analyze(rings, section_angle=10)
    assert len(analysis.Warnings) > 5 and any("overlap" in text for text in analysis.Warnings)
    for command in ("CoaxInd_Matrix", "CoaxInd_Edit"):
        press(command)
        assert find(Notices).messages == analysis.Warnings
    panel_button("Cancel")
    sweep = wb.add_study(analysis, "PositionSweep", Moved="Ring5", Points=2)
    sweep.ViewObject.doubleClicked()
    assert set(analysis.Warnings) <= set(find(ResultsView).notices.messages)


@in_window
def test_the_matrix_takes_only_its_rows_and_gives_way_to_the_panel():
    analysis = wb.analyze(pair(App.newDocument()), [30, 10])
    press("CoaxInd_Matrix")
    view = find(MatrixView)
    settle(0.3)
    rows = view.table.verticalHeader().length()
    assert 0 <= view.table.viewport().height() - rows < 20
    own, mutual, _, other = analysis.Matrix
    assert f"leakage {(own - mutual**2 / other) * 1e6:.5g} µH" in view.status.text()
    assert f"turns ratio {mutual / other:.4g}" in view.status.text()

    press("CoaxInd_Edit")
    table = find(BodyList)
    settle(0.6)
    assert not view.isVisible() and table.horizontalHeader().length() <= table.viewport().width()
    for widget in (table, find(QtWidgets.QComboBox, "Material")):
        assert widget.visibleRegion().boundingRect().size() == widget.size()
    panel_button("Cancel")
    settle(0.3)
    assert view.isVisible() and Gui.ActiveDocument.ActiveView.getViewer().isEnabledNaviCube()


@in_window
def test_labels_never_overlap_and_the_document_keeps_their_places():
    press("CoaxInd_Example_demo")
    doc, view = App.ActiveDocument, Gui.ActiveDocument.ActiveView
    labels = doc.findObjects("App::AnnotationLabel")
    places = [label.TextPosition for label in labels]
    for look in (view.viewTop, view.viewRear, view.viewIsometric):
        look()
        view.fitAll()
        settle(0.4)
        boxes = []
        for label, (*_, width, height) in zip(labels, label_layout.arrange(doc, view), strict=True):
            nodes = label.ViewObject.SwitchNode.getChild(0).getChildren()
            shift = [n.getField("translation") for n in nodes if n.getField("translation")][-1]
            corner = label.BasePosition + App.Vector(*shift.getValue().getValue())
            boxes.append(QtCore.QRectF(*view.getPointOnViewport(corner), width, height))
        assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))
        assert all(QtCore.QRectF(-2, -2, *np.add(view.getSize(), 4)).contains(b) for b in boxes)
    assert [label.TextPosition for label in labels] == places


@in_window
def test_the_property_editor_shows_significant_digits():
    doc = App.newDocument()
    analysis = wb.analyze(pair(doc))
    wb.configure(doc.Conductor, TypedResistance=7.7e-5)
    shown = {}
    for obj in (analysis, doc.Conductor):
        select(obj)
        settle(0.5)
        cells = [
            cell for each in show_property_texts() if each.isVisible() for cell in each.cells()
        ]
        shown |= {index.siblingAtColumn(0).data(): text for index, text in cells}
    assert (shown["Tolerance"], shown["Resistance"]) == ("1e-4", "77 µOhm")


@in_window
def test_under_an_imperial_schema_lengths_are_inches_everywhere_and_henries_stay():
    doc = App.newDocument()
    analysis, schema = wb.analyze(pair(doc), [30, 1]), App.Units.getSchema()
    doc.UnitSystem = 3  # inches, which FreeCAD takes up whenever the document is made active
    App.setActiveDocument(doc.Name)
    try:
        press("CoaxInd_Probe")
        fill(R="2", Z="10 mm")
        panel_button("Ok")
        assert (doc.Probe.R.Value, doc.Probe.Z.Value) == pytest.approx((50.8, 10))
        press("CoaxInd_PositionSweep")
        fill(Start="0", Stop="-4", Points="3")
        assert find(QtWidgets.QLineEdit, "Stop").text() == "-4 in"
        panel_button("Ok")
        results = find(ResultsView)
        results.plot.grab()
        axis = results.plot.figure.axes[-1].xaxis
        ticks = dict(zip((t.get_text() for t in axis.get_ticklabels()), axis.get_ticklocs()))  # noqa: B905
        assert axis.get_label_text().endswith("[in]") and ticks["-4"] == pytest.approx(-0.1016)
        assert results.model.data(results.model.index(2, 0)) == "-4"

        analysis.Spreadsheet.ViewObject.doubleClicked()
        cells = find(QtWidgets.QTableView, "cells").model()
        assert cells.index(2, 1).data() == f"{value(doc.Conductor.Inductance, 'H') * 1e6:.2f} µH"
    finally:
        App.Units.setSchema(schema)


@in_window
def test_new_coil_shows_l_while_typing_and_finds_the_turns_for_a_wanted_one():
    press("CoaxInd_NewCoil")
    fill(Name="Choke", Winding="Multilayer", Diameter="20", Length="10", Turns="100")
    fill(WireDiameter="0.9", Gap="0.1")  # a Brooks coil: its section is a square of 10 mm
    settle(0.3)
    estimate = find(QtWidgets.QLabel, "Estimate")
    henries = float(estimate.text().split()[2]) * 1e-6
    assert henries == pytest.approx(1.6994e-6 * 0.015 * 100**2, rel=0.01)
    fill(Turns="many")
    settle(0.3)
    assert '"Turns" cannot be' in estimate.text()
    find(QtWidgets.QLineEdit, "Wanted").setFocus()
    keys("1 mH", Qt.Key_Return)
    assert Gui.Control.activeDialog()
    panel_button("Ok")
    doc = App.ActiveDocument
    assert doc.CoaxInd.Names == ["Choke"] and doc.CoaxInd.Matrix == pytest.approx([1e-3], rel=1e-3)
    assert find(MatrixView).model.names == ["Choke"]

    doc.Coil.ViewObject.doubleClicked()
    fill(Turns="100")
    panel_button("Ok")
    assert doc.CoaxInd.Matrix == pytest.approx([henries], rel=1e-3)
    for _ in range(2):
        Gui.runCommand("Std_Undo")
    assert doc.Objects == []


@in_window
def test_a_body_clicked_in_the_view_takes_a_curve_from_a_file_and_is_exported(tmp_path):
    (tmp_path / "steel.csv").write_text("H [A/m],B [T]\n0,0\n200,0.8\n1000,1.4\n20000,1.9\n")
    doc = App.newDocument()
    coil, rod = feature(doc, "Coil", ring(0.01, 0.02, 0, 0.02)), Part.makeCylinder(8, 20)
    analysis = wb.analyze([coil, feature(doc, "Rod", rod)], [100, 1], 1e-3)
    wb.configure(doc.Conductor, Material="Copper")
    in_air = analysis.Matrix[0]
    press("CoaxInd_Edit")
    settle(0.3)  # until the panel has given its list the focus, which a click then takes away
    find(QtWidgets.QComboBox, "Kind").setFocus()
    select(doc.getObjectsByLabel("Rod")[0])
    settle(0.3)
    assert find(BodyList).selected() == ["Rod"]
    fill(Kind="Core", CoreMaterial="B-H table")
    with answering(choose_file(tmp_path / "steel.csv")):
        find(QtWidgets.QPushButton, "CurveH").click()
    panel_button("Ok")
    assert doc.Conductor001.CurveB[-1] == 1.9 and analysis.Matrix[0] > 1.5 * in_air
    linear = {"saturation": "Linear at the present currents"}
    with answering(*export(tmp_path / "coil.cir", "SPICE", **linear)):
        press("CoaxInd_Export")
    netlist = (tmp_path / "coil.cir").read_text("utf-8")
    first, second, k = map(float, re.findall(r"(?m)^[LK].* (\S+)$", netlist))  # in two parts
    henries = first + second + 2 * k * (first * second) ** 0.5
    assert henries == pytest.approx(analysis.Matrix[0], rel=2e-3)


@in_window
def test_a_tilted_coil_shows_its_own_axis_and_the_sense_of_its_turns():
    doc = App.newDocument()
    bodies = pair(doc)
    tilt = App.Rotation(App.Vector(0, 1, 0), 20)
    bodies[1].Placement = App.Placement(App.Vector(30, 0, 300), tilt) * bodies[1].Placement
    wb.analyze(bodies)
    coil = next(obj for obj in (doc.Conductor, doc.Conductor001) if obj.OffAxis)
    along = coil.Body[0].Placement.Rotation.multVec(App.Vector(0, 0, 1))
    for turns in (5, -5):
        wb.configure(coil, Turns=turns)
        foot, tip, start, end = coil.Sense[:4]
        assert (tip - foot).getAngle(along) < 1e-6
        assert (start - foot).cross(end - start).dot(along) * turns > 0
