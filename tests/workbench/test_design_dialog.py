"""A design study in the real window: its form, its plot, its buttons, and cancelling a run."""

import pytest

from design_cases import maxwell
from window import in_window


@in_window
def test_a_sweep_is_set_up_run_cancelled_and_applied():
    import FreeCAD as App
    import FreeCADGui as Gui
    from PySide import QtCore, QtWidgets

    from coaxind_wb.gui import progress
    from coaxind_wb.gui.panels.form import ItemsField
    from coaxind_wb.gui.views.results_view import ResultsView
    from design_document import loops
    from window_tools import fill, find, panel_button, press, select, settle

    document = App.newDocument()
    select(loops(document))
    press("CoaxInd_DesignStudy")
    fill(Result="M of A and B")
    [row] = find(ItemsField, "Parameters").forms
    fill(row, Target="Data: gap")
    fill(row, Low="5 cm", High="10 cm", Points="3")
    find(QtWidgets.QPushButton, "AddLimit").click()
    [row] = find(ItemsField, "Limits").forms
    fill(row, Result="k of A and B")
    fill(row, Value="0.13")
    panel_button("Ok")
    study, view = document.DesignStudy, find(ResultsView)
    assert study.Table[1::3] == pytest.approx(maxwell([0.05, 0.075, 0.1]), rel=2e-4)
    assert document.Data.gap.Value == 200 and list(App.listDocuments()) == [document.Name]
    assert Gui.ActiveDocument.Document is document and not Gui.Control.activeDialog()

    def cancel():
        dialog = QtWidgets.QApplication.activeModalWidget()
        if isinstance(dialog, QtWidgets.QProgressDialog):
            cancelled.append(dialog.findChild(QtWidgets.QPushButton).click())

    table, cancelled, patience = study.Table, [], progress.PATIENCE
    timer = QtCore.QTimer(interval=1, timeout=cancel)
    timer.start()
    study.Parameters[0].Points, progress.PATIENCE = 500, 0.2
    document.recompute()
    try:
        view.buttons["Run again"].click()
    finally:
        timer.stop()
        progress.PATIENCE = patience
    assert cancelled and study.Table == table and list(App.listDocuments()) == [document.Name]

    study.Parameters[0].Points = 3
    view.buttons["Apply the best point"].click()
    settle()
    assert document.Data.gap.Value == pytest.approx(75)  # at 50 mm, k is over its limit
    assert document.CoaxInd.Matrix[1] == pytest.approx(maxwell(0.075), rel=2e-4)
    assert study.Status == "Up to date"
