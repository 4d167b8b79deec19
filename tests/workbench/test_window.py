"""The workbench in FreeCAD's real window, driven as a user drives it."""

import math
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from solids import App, Part, Z, feature, flange, henries, pair, rectangle, ring
from window import INSIDE, ROOT, in_window

if INSIDE:
    import FreeCADGui as Gui
    from PySide import QtCore, QtGui, QtWidgets

    from coaxind_wb.gui.notices import Notices
    from coaxind_wb.gui.panels.body_list import BodyList
    from coaxind_wb.gui.panels.preview import Preview
    from coaxind_wb.gui.views.matrix_view import MatrixView
    from coaxind_wb.gui.views.results_view import show_results
    from window_tools import (
        answering,
        cancelling,
        choose_file,
        click,
        edit,
        export,
        fill,
        find,
        message,
        panel_button,
        press,
        recorded,
        select,
        settle,
    )


def analysed(*extra):
    """A new document with `pair` and more rings, analysed by the button."""
    doc = App.newDocument()
    select(*pair(doc), *(feature(doc, name, ring(r, r + 0.01, 0, 0.1)) for name, r in extra))
    press("CoaxInd_Analyze")
    return doc.CoaxInd


def selected_labels():
    return sorted(obj.Label for obj in Gui.Selection.getSelection())


@in_window
def test_one_button_gives_labels_and_a_spreadsheet_and_one_undo_removes_them():
    doc = App.newDocument()
    bodies = [
        feature(doc, "Brooks", ring(1, 2, 0, 1)),
        feature(doc, "Wire", Part.makeTorus(100, 5)),
    ]
    Gui.Selection.addSelection(bodies[0], "Face2")  # as a click in the 3D view does
    Gui.Selection.addSelection(bodies[1])
    press("CoaxInd_Analyze")
    labels = doc.findObjects("App::AnnotationLabel")
    assert [label.LabelText for label in labels] == [
        ["Brooks: L = 2.5491 µH"],
        ["Wire: L = 418.07 nH"],
    ]
    assert all(label.ViewObject.isVisible() for label in labels)
    sheet = doc.CoaxInd.Spreadsheet
    assert (sheet.A3, sheet.C2) == ("Brooks", "Wire")
    assert henries(sheet.B3) == pytest.approx(1.5 * 1.699378210944e-6, rel=1e-4)
    assert henries(sheet.C4) == pytest.approx(4.18066e-7, rel=1e-4)
    coupling, roots = sheet.C8, math.sqrt(henries(sheet.B3) * henries(sheet.C4))
    assert coupling == pytest.approx(henries(sheet.C3) / roots)
    assert find(MatrixView).model.names == ["Brooks", "Wire"]
    Gui.runCommand("Std_Undo")
    settle()
    assert doc.Objects == bodies
    assert not Gui.getMainWindow().findChild(MatrixView).isVisible()
    Gui.runCommand("Std_Redo")
    assert doc.CoaxInd.ViewObject.claimChildren()[0] is doc.Inductances


@in_window
def test_a_click_on_a_feature_in_a_moved_part_takes_its_body():
    doc = App.newDocument()
    part, body = doc.addObject("App::Part", "Part"), doc.addObject("PartDesign::Body", "Body")
    part.addObject(body)
    body.newObject("PartDesign::AdditiveTorus", "Torus")
    part.Placement.Base = Z * 500
    doc.recompute()
    Gui.Selection.addSelection(doc.Name, "Part", "Body.Torus.Face1")
    press("CoaxInd_Analyze")
    assert wb.model(doc.CoaxInd)["Body"].sections[0].centroid == pytest.approx((0.01, 0.5))


@in_window
def test_with_nothing_selected_the_button_says_what_to_do():
    doc = App.newDocument()
    with message() as texts:
        press("CoaxInd_Analyze")
    assert "Select the solids" in texts[0] and doc.Objects == []


@in_window
def test_a_flange_is_refused_and_then_taken_by_a_section_angle():
    doc = App.newDocument()
    select(flange(doc, "<b>Flange"))
    press("CoaxInd_Analyze")
    assert '"<b>Flange" is not a body of revolution' in find(Notices).messages[0]
    panel_button("Ok")
    fill(UseSectionAngle=True, SectionAngle="45")  # still open, since the fault stands
    panel_button("Ok")
    assert not Gui.Control.activeDialog()
    assert doc.ConductorLabel.LabelText[1] == "section at 45°"
    assert "section at 45°" in find(MatrixView).notices.messages[0]


@in_window
def test_a_flat_face_is_asked_for_its_axis():
    doc = App.newDocument()
    face = Part.Face(rectangle(1, 2, 0, 1)).rotated(App.Vector(), App.Vector(1, 0, 0), -90)
    select(feature(doc, "Section", face))
    with answering(lambda dialog: dialog.accept()):
        press("CoaxInd_Analyze")
    assert doc.CoaxInd.Axis == "Y"
    assert doc.CoaxInd.Matrix == pytest.approx([1.5 * 1.699378210944e-6], rel=1e-4)


@in_window
def test_the_panel_sets_turns_materials_and_circuits_in_one_undo_step():
    analysis = analysed(("Screen", 0.3))
    before, sheet = wb.model(analysis), analysis.Spreadsheet
    cells = {cell: sheet.get(cell) for cell in sheet.getNonEmptyCells()}
    analysis.ViewObject.doubleClicked()
    settle()
    assert [len(polygons) for polygons, _ in find(Preview).shapes.values()] == [1, 1, 1]
    edit("Lower", Turns="30")
    edit("Screen", Closed=True, Material="Typed resistance", TypedResistance="2e-3")
    edit("Lower", "Upper", Material="Copper", Temperature="70", Circuit='It\'s "a" pair')
    assert selected_labels() == ["Lower", "Upper"] and find(Preview).picked == {"Lower", "Upper"}
    assert find(QtWidgets.QLineEdit, "Turns").text() == ""  # they differ in that
    edit("Upper", Connection="Parallel", Reversed=True, Tolerance="1e-6")
    assert wb.model(analysis) == before
    panel_button("Ok")

    model = wb.model(analysis)
    assert model.groups == (ci.Group('It\'s "a" pair', {"Lower": 1, "Upper": -1}, parallel=True),)
    assert (model["Lower"].turns, model["Screen"].closed, analysis.Tolerance) == (30, True, 1e-6)
    assert model["Upper"].resistivity == pytest.approx(1.7241e-8 * (1 + 50 * 0.00393))
    assert model["Screen"].resistance == pytest.approx(2e-3)
    assert find(MatrixView).model.names == ['It\'s "a" pair', "Screen"]
    Gui.runCommand("Std_Undo")
    assert wb.model(analysis) == before
    analysis.Document.recompute()
    assert {cell: sheet.get(cell) for cell in sheet.getNonEmptyCells()} == cells


@in_window
def test_a_bad_cell_is_named_and_the_other_edits_are_kept():
    analysis = analysed()
    press("CoaxInd_Edit")
    edit("Upper", Turns="__import__('os')")
    edit("Lower", Turns="12")
    with message() as texts:
        panel_button("Ok")
    assert '"Upper": "Turns" cannot be' in texts[0] and find(BodyList).selected() == ["Upper"]
    assert find(BodyList).item(0, 2).text() == "12" and wb.model(analysis)["Lower"].turns == 1
    fill(Turns="2")
    panel_button("Apply")
    fill(Turns="99")
    panel_button("Cancel")
    assert [conductor.turns for conductor in wb.model(analysis).conductors] == [12, 2]


@in_window
def test_a_circuit_is_dissolved_by_clearing_its_name_and_the_panel_closes_with_its_document():
    analysis = analysed()
    wb.connect(analysis, "Pair", ["Lower", "Upper"], closed=True)
    press("CoaxInd_Edit")
    edit("Lower", "Upper", Circuit="")
    panel_button("Apply")
    assert analysis.Document.getObjectsByLabel("Pair") == []
    assert [conductor.closed for conductor in wb.model(analysis).conductors] == [True, True]
    App.closeDocument(analysis.Document.Name)
    settle()
    assert not Gui.Control.activeDialog()


@in_window
def test_the_matrix_view_highlights_copies_and_follows_the_document():
    analysis = analysed(("=Far", 2.0))
    view = find(MatrixView)
    click(view.table.viewport(), view.table.visualRect(view.model.index(0, 2)).center())
    assert selected_labels() == ["=Far", "Lower"]
    picture = view.table.viewport().grab().toImage()
    corners = [view.table.visualRect(view.model.index(0, n)).topLeft() for n in range(3)]
    own, near, far = (picture.pixelColor(at + QtCore.QPoint(4, 4)).saturation() for at in corners)
    assert own > near > far

    wb.conductors(analysis)["Lower"].Turns = 10
    analysis.Document.recompute()
    settle()
    view.copy.click()
    rows = [line.split("\t") for line in QtWidgets.QApplication.clipboard().text().splitlines()]
    assert rows[0] == ["H", "Lower", "Upper", " =Far"]
    assert [float(cell) for row in rows[1:] for cell in row[1:]] == analysis.Matrix
    view.to_sheet.click()
    copy = analysis.Document.getObjectsByLabel("Inductances (copy)")[0]
    assert henries(copy.D3) == pytest.approx(analysis.Matrix[2], rel=1e-12, abs=0)
    view.kind.setCurrentIndex(1)
    assert view.model.data(view.model.index(1, 1)) == "1"
    view.kind.setCurrentIndex(0)


@in_window
def test_long_work_leaves_the_window_alive_and_can_be_cancelled():
    analysis = analysed()
    doc = analysis.Document
    select(*(feature(doc, "Turn", Part.makeTorus(300, 5, Z * 20 * n)) for n in range(40)))
    with cancelling() as seen:
        press("CoaxInd_AddBodies")
    assert seen == sorted(seen) and "Cancelled" in find(Notices).messages[0]
    assert analysis.Matrix == [] and doc.ConductorLabel.LabelText == ["Lower: L = ?"]
    Gui.runCommand("Std_Refresh")
    assert len(analysis.Names) == 42
    view = find(MatrixView)
    assert view.table.model().headerData(42, QtCore.Qt.Horizontal) is None  # Qt 6.8 asks for it
    settle()
    side = min(view.overview.width(), view.overview.height())
    click(view.overview, QtCore.QPoint(side - 1, 0))
    assert selected_labels() == ["Lower", analysis.Names[-1]]


@in_window
def test_the_export_command_writes_every_format_with_its_options(tmp_path):
    from coaxind.formats import EXPORT_FORMATS

    analysis = analysed(("Screen", 0.3), ("Case", 0.4))
    texts = []
    with answering(
        *export(tmp_path / "a.cir", "SPICE"), lambda b: (texts.append(b.text()), b.accept())
    ):
        press("CoaxInd_Export")
    assert "is not known" in texts[0] and list(tmp_path.iterdir()) == []

    for name, conductor in wb.conductors(analysis).items():
        conductor.Material, conductor.Closed = "Copper", name in ("Screen", "Case")
    options = {
        "SPICE subcircuit": {"modes": "Only the slowest modes", "kept": "1", "bench": True},
        "CSV table": {"table": "R"},
        "Touchstone impedance": {"lowest": "10", "highest": "1 kHz", "points": "3"},
        "IMAS machine": {"imas_version": "4"},
    }
    for text, suffixes in EXPORT_FORMATS.items():
        with answering(*export(tmp_path / "coils", text, **options.get(text, {}))):
            press("CoaxInd_Export")
        assert (tmp_path / f"coils{suffixes[0].replace('N', '2')}").stat().st_size, text
    assert len(list(tmp_path.glob("*.cir"))) == 2  # with the bench
    assert len(re.findall("^L", (tmp_path / "coils.cir").read_text(), re.M)) == 3
    assert "coupling_matrix" in (tmp_path / "coils.imas.json").read_text()
    lines = (tmp_path / "coils.s2p").read_text().splitlines()
    assert [float(line.split()[0]) for line in lines if line[0].isdigit()] == pytest.approx(
        [10, 100, 1e3]
    )


@in_window
def test_recorded_commands_run_again_as_a_macro(tmp_path):
    doc = App.newDocument()
    bodies = pair(doc)
    with recorded(tmp_path) as macro:
        select(*bodies)
        press("CoaxInd_Analyze")
        press("CoaxInd_Edit")
        edit("Upper", Turns="25")
        panel_button("Ok")
        with answering(*export(tmp_path / "coils.npz", "NumPy")):
            press("CoaxInd_Export")

    first = np.load(tmp_path / "coils.npz")["matrix"]
    (tmp_path / "coils.npz").unlink()
    App.closeDocument(doc.Name)
    pair(App.newDocument())
    runpy.run_path(str(macro), {"App": App, "Gui": Gui})
    assert np.array_equal(np.load(tmp_path / "coils.npz")["matrix"], first)
    assert App.ActiveDocument.Conductor001.Turns == 25 and not Gui.Control.activeDialog()


@in_window
def test_the_import_command_builds_solids_with_an_analysis():
    with answering(choose_file(ROOT / "examples" / "coils.csv")):
        press("CoaxInd_Import")
    direct = ci.load(ROOT / "examples" / "coils.csv").inductance()
    assert find(MatrixView).model.values == pytest.approx(direct.matrix, rel=2e-4)
    shown = [o.Label for o in App.ActiveDocument.findObjects("Part::Feature") if o.Visibility]
    assert shown == direct.names


@in_window
def test_every_command_has_a_tooltip_and_an_icon_and_the_menu_has_the_examples():
    press("CoaxInd_Example_demo")
    assert len(App.ActiveDocument.CoaxInd.Names) == 8
    names = [name for name in Gui.listCommands() if name.startswith("CoaxInd_")]
    for action in (Gui.Command.get(name).getAction()[0] for name in names):
        assert len(action.statusTip() or action.toolTip()) > 20, action.text()
        assert not action.icon().pixmap(24).isNull(), action.text()
    menus = {menu.title(): menu for menu in Gui.getMainWindow().findChildren(QtWidgets.QMenu)}
    assert "Small tokamak" in [action.text() for action in menus["Examples"].actions()]
    for obj in (App.ActiveDocument.CoaxInd, App.ActiveDocument.Conductor):
        assert not QtGui.QPixmap(obj.ViewObject.Proxy.getIcon()).isNull()


@in_window
def test_deleting_the_analysis_leaves_only_the_bodies():
    analysis = analysed()
    doc = analysis.Document
    wb.connect(analysis, "Pair", ["Lower", "Upper"])
    select(wb.conductors(analysis)["Upper"])
    Gui.runCommand("Std_Delete")
    assert len(doc.findObjects("App::AnnotationLabel")) == 1
    assert wb.inductance(analysis).names == ["Lower"]
    select(analysis)
    Gui.runCommand("Std_Delete")
    assert [obj.Label for obj in doc.Objects] == ["Lower", "Upper"]
    Gui.runCommand("Std_Undo")
    assert wb.inductance(doc.CoaxInd).names == ["Lower"]


@in_window
def test_a_document_saved_with_no_window_opens_with_its_labels_and_tree(tmp_path):
    doc = App.openDocument(shutil.copy(Path(__file__).with_name("format_1.FCStd"), tmp_path))
    settle()
    assert doc.ConductorLabel.ViewObject.isVisible() and doc.Shape.ViewObject.isVisible()
    assert doc.Inductances in doc.CoaxInd.ViewObject.claimChildren()
    doc.ConductorLabel.ViewObject.FontSize = 20
    doc.save()
    App.closeDocument(doc.Name)
    doc = App.openDocument(str(tmp_path / "format_1.FCStd"))
    assert doc.Conductor.ViewObject.claimChildren() == [doc.ConductorLabel]
    assert doc.ConductorLabel.ViewObject.FontSize == 20
    assert not [obj.Name for obj in doc.Objects if "Touched" in obj.State]


@in_window
def test_preferences_and_the_decimal_comma_are_followed():
    from coaxind_wb.objects.preferences import PATH

    def choose(dialog):
        dialog.findChild(QtWidgets.QSpinBox, "ToleranceDigits").setValue(6)
        dialog.findChild(QtWidgets.QSpinBox, "ShownDigits").setValue(3)
        dialog.findChild(QtWidgets.QSpinBox, "MostLabels").setValue(1)
        dialog.accept()

    Gui.activateWorkbench("CoaxIndWorkbench")
    general = App.ParamGet("User parameter:BaseApp/Preferences/General")
    try:
        with answering(choose):
            Gui.showPreferences("CoaxInd", 0)
        general.SetString("Language", "German")
        Gui.setLocale("German")
        general.SetInt("UseLocaleFormatting", 0)
        general.SetInt("UseLocaleFormatting", 1)  # FreeCAD takes up the language on this change
        QtCore.QLocale.setDefault(QtCore.QLocale("de"))  # which FreeCAD 1.0 leaves undone here
        analysis = analysed()
        label = analysis.Document.ConductorLabel
        press("CoaxInd_Edit")
        edit("Lower", Turns="2,5")
        panel_button("Ok")
        own = 1e6 * analysis.Matrix[0]
        assert wb.model(analysis)["Lower"].turns == 2.5
        assert label.LabelText == [f"Lower: L = {own:.3g} µH".replace(".", ",")]
        assert analysis.Tolerance == 1e-6 and not label.Visibility
    finally:
        general.SetInt("UseLocaleFormatting", 2)
        general.SetString("Language", "English")
        Gui.setLocale("English")
        QtCore.QLocale.setDefault(QtCore.QLocale.c())
        App.ParamGet(PATH).Clear()


@in_window
def test_text_that_lupdate_finds_is_shown_translated(tmp_path):
    catalogue = tmp_path / "CoaxInd_de.ts"
    sources = [str(path) for path in (ROOT / "coaxind_wb").rglob("*.py")]
    lupdate, lrelease = (shutil.which(f"{name}6") or name for name in ("lupdate", "lrelease"))
    subprocess.run([lupdate, *sources, "-ts", catalogue], check=True, capture_output=True)
    untranslated = r'<source>([^<]*)</source>\s*<translation type="unfinished"></translation>'
    marked = re.sub(
        untranslated, r"<source>\1</source><translation>«\1»</translation>", catalogue.read_text()
    )
    assert "«Analyse Inductances»" in marked and "«Connected the other way round»" in marked
    catalogue.write_text(marked)
    subprocess.run([lrelease, catalogue], check=True, capture_output=True)
    translator = QtCore.QTranslator()
    assert translator.load(str(catalogue.with_suffix(".qm")))
    analysis = analysed()
    QtWidgets.QApplication.installTranslator(translator)
    try:
        press("CoaxInd_Edit")
        assert find(BodyList).horizontalHeaderItem(2).text() == "«Turns»"
        edit("Lower", Material="«Superconductor»")
        panel_button("Ok")
    finally:
        QtWidgets.QApplication.removeTranslator(translator)
    assert wb.conductors(analysis)["Lower"].Material == "Superconductor"


@in_window
def test_text_stands_out_in_the_light_and_the_dark_theme():
    from window_tools import use_theme

    def contrast(widget, rect):
        picture = widget.grab(rect).toImage()
        pixels = ((x, y) for x in range(picture.width()) for y in range(picture.height()))
        levels = [picture.pixelColor(x, y).lightnessF() for x, y in pixels]
        return max(levels) - min(levels), np.median(levels)

    analysed()
    sweep = wb.add_study(App.ActiveDocument.CoaxInd, "PositionSweep", Moved="Upper", Points=2)
    backgrounds, papers = [], []
    for theme in ("FreeCAD Dark", "FreeCAD Light"):
        use_theme(theme)
        plot = show_results(sweep).plot
        settle(0.3)
        papers.append(plot.grab().toImage().pixelColor(2, 2).lightnessF())
        press("CoaxInd_Matrix")
        view = find(MatrixView)
        settle(0.5)
        for column in (0, 1):
            cell = view.table.visualRect(view.model.index(0, column)).adjusted(2, 2, -2, -2)
            assert contrast(view.table.viewport(), cell)[0] > 0.45, theme
        press("CoaxInd_Edit")
        table, preview = find(BodyList), find(Preview)
        settle(0.5)
        cell = table.visualRect(table.model().index(1, 1)).adjusted(2, 2, -2, -2)
        assert contrast(table.viewport(), cell)[0] > 0.45, theme
        box = preview
        while not box.inherits("Gui::TaskView::TaskBox"):  # which paints the background
            box = box.parentWidget()
        top = QtCore.QRect(preview.mapTo(box, QtCore.QPoint()), QtCore.QSize(preview.width(), 15))
        span, background = contrast(box, top)
        assert span > 0.45, theme
        backgrounds.append(background)
        panel_button("Cancel")
    assert backgrounds[0] < 0.4 < 0.7 < backgrounds[1] and papers[0] < 0.3 < 0.9 < papers[1]
