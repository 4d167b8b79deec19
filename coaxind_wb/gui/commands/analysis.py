"""The workbench's commands. Importing this module registers them."""

from __future__ import annotations

from functools import partial

import FreeCAD as App
import FreeCADGui as Gui
from PySide import QtWidgets

from coaxind import CoaxindError
from coaxind.formats import IMPORT_FORMATS

from ... import examples
from ...objects.base import QT_TRANSLATE_NOOP, DocumentObject
from ...objects.preferences import preference
from ...objects.references import Reference, global_shape, references
from ...objects.studies.field_view import views_of
from ...shapes.axis import GLOBAL_AXES
from ..panels.export_dialog import ExportDialog
from ..panels.task_panel import open_panel
from ..recording import run, show_error, source
from ..resources import icon, translate
from ..selection import current_analysis, idle_analysis, selected_bodies
from ..views.matrix_view import show_matrix
from ..views.results_view import show_results
from .command import Command


def _analyze() -> None:
    bodies = _required_bodies()
    options = f"tolerance={10.0 ** -preference('ToleranceDigits'):g}"
    shapes = [global_shape(each) for body in bodies for each in references(body)]
    if all(shape.Edges and not shape.Solids and shape.findPlane() for shape in shapes):
        if not (axis := _ask_axis(shapes[0].findPlane().Axis)):
            return
        options += f", axis={axis!r}"
    if run(f"analysis = coaxind_wb.analyze({_listed(bodies)}, {options}, strict=False)"):
        _present(_newest_analysis())


def _add_bodies() -> None:
    analysis = current_analysis()
    if run(f"coaxind_wb.add_bodies({source(analysis)}, {_listed(_required_bodies())})"):
        _present(analysis)


def _import() -> None:
    patterns = {
        name: " ".join(f"*{s}" for s in suffixes) for name, suffixes in IMPORT_FORMATS.items()
    }
    every = {translate("CoaxInd", "All supported files"): " ".join(patterns.values())}
    path, _ = QtWidgets.QFileDialog.getOpenFileName(
        Gui.getMainWindow(),
        translate("CoaxInd", "Import coils"),
        "",
        ";;".join(f"{name} ({listed})" for name, listed in (every | patterns).items()),
    )
    tolerance = 10.0 ** -preference("ToleranceDigits")
    if path and run(f"analysis = coaxind_wb.import_model({path!r}, tolerance={tolerance:g})"):
        _look_at_everything()
        _present(_newest_analysis())


def _example(name: str) -> None:
    module = f"coaxind_wb.examples.{name}"
    if run(f"import {module}", f"{module}.build()"):
        _look_at_everything()
        if studies := [obj for obj in App.ActiveDocument.Objects if hasattr(obj, "Columns")]:
            show_results(studies[0])
            if views_of(studies[0]):
                Gui.ActiveDocument.ActiveView.viewFront()  # the plane of the field lines


def _present(analysis: DocumentObject) -> None:
    Gui.Selection.clearSelection()
    Gui.Selection.addSelection(analysis)
    show_matrix(analysis)
    if not analysis.Names:
        show_error(analysis.Status)


def _required_bodies() -> list[Reference]:
    if bodies := selected_bodies():
        return bodies
    raise CoaxindError(translate("CoaxInd", "Select the solids first, in the tree or the 3D view."))


def _listed(bodies: list[Reference]) -> str:
    items = (f"({source(obj)}, {path!r})" if path else source(obj) for obj, path in bodies)
    return f"[{', '.join(items)}]"


def _ask_axis(normal: App.Vector) -> str | None:
    """Offer first the axis that points up in the sketch: Y for the XY plane, as FEM has it."""
    names = sorted(
        "ZYX", key=lambda n: round(abs(normal.dot(App.Vector(*GLOBAL_AXES[n].direction))), 6)
    )
    question = translate("CoaxInd", "The sections turn about the axis:")
    name, chosen = QtWidgets.QInputDialog.getItem(
        Gui.getMainWindow(), "CoaxInd", question, names, 0, False
    )
    return name if chosen else None


def _newest_analysis() -> DocumentObject:
    return App.ActiveDocument.findObjects("App::DocumentObjectGroupPython")[-1]


def _look_at_everything() -> None:
    Gui.ActiveDocument.ActiveView.viewIsometric()
    Gui.ActiveDocument.ActiveView.fitAll()


_COMMANDS = (
    Command(
        "CoaxInd_Analyze",
        QT_TRANSLATE_NOOP("CoaxInd", "Analyse Inductances"),
        QT_TRANSLATE_NOOP(
            "CoaxInd", "Computes the inductance matrix of the selected solids, faces or sketches"
        ),
        icon("analysis"),
        _analyze,
        lambda: App.ActiveDocument and not Gui.Control.activeDialog(),
    ),
    Command(
        "CoaxInd_AddBodies",
        QT_TRANSLATE_NOOP("CoaxInd", "Add Bodies"),
        QT_TRANSLATE_NOOP("CoaxInd", "Adds the selected bodies to the analysis"),
        icon("add"),
        _add_bodies,
        idle_analysis,
    ),
    Command(
        "CoaxInd_Edit",
        QT_TRANSLATE_NOOP("CoaxInd", "Edit Conductors"),
        QT_TRANSLATE_NOOP("CoaxInd", "Sets turns, materials and circuits, and shows the sections"),
        icon("conductor"),
        lambda: open_panel(current_analysis()),
        idle_analysis,
    ),
    Command(
        "CoaxInd_Matrix",
        QT_TRANSLATE_NOOP("CoaxInd", "Show Matrix"),
        QT_TRANSLATE_NOOP("CoaxInd", "Shows the inductances over a heat map of the coupling"),
        icon("matrix"),
        lambda: show_matrix(current_analysis()),
        current_analysis,
    ),
    Command(
        "CoaxInd_Import",
        QT_TRANSLATE_NOOP("CoaxInd", "Import Coils…"),
        QT_TRANSLATE_NOOP("CoaxInd", "Builds solids and an analysis from a table or an IMAS file"),
        icon("import"),
        _import,
        lambda: not Gui.Control.activeDialog(),
    ),
    Command(
        "CoaxInd_Export",
        QT_TRANSLATE_NOOP("CoaxInd", "Export…"),
        QT_TRANSLATE_NOOP("CoaxInd", "Writes the inductances and resistances for another program"),
        icon("export"),
        lambda: ExportDialog(current_analysis()).exec(),
        idle_analysis,
    ),
)

COMMANDS = [command.register() for command in _COMMANDS]

EXAMPLES = [
    Command(
        f"CoaxInd_Example_{name}",
        title,
        QT_TRANSLATE_NOOP("CoaxInd", "Builds this example in a new document"),
        icon("workbench"),
        partial(_example, name),
        lambda: not Gui.Control.activeDialog(),
    ).register()
    for name, title in examples.titles().items()
]
