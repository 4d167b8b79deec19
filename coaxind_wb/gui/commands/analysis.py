"""The workbench's commands. Importing this module registers them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import FreeCAD as App
import FreeCADGui as Gui
import Part
from PySide import QtCore, QtGui, QtWidgets

from coaxind import CoaxindError
from coaxind.formats import IMPORT_FORMATS

from ... import examples
from ...objects.base import QT_TRANSLATE_NOOP, DocumentObject
from ...objects.coil import Coil
from ...objects.preferences import preferred_tolerance
from ...objects.references import Reference, global_shape, references
from ...objects.solution import bodies_of
from ...shapes.axis import GLOBAL_AXES
from ...shapes.outlines import is_loose
from ...shapes.preparation import connected
from ..camera import face_field, look_at_everything
from ..panels.coil_panel import CoilPanel
from ..panels.export_dialog import ExportDialog, ask_path
from ..panels.form import first_settings
from ..panels.panel import show_panel
from ..panels.task_panel import open_panel
from ..progress import cancelled
from ..recording import keywords, run, source
from ..resources import icon, translate
from ..selection import current_analysis, idle_analysis, selected_bodies, selected_objects
from ..views.matrix_view import show_matrix
from ..views.results_view import show_results
from .command import Command


def _analyze() -> None:
    bodies = _required_bodies()
    options = f"tolerance={preferred_tolerance():g}"
    found = [each for body in bodies for each in references(body)]
    shapes = [global_shape(each) for each in found if not hasattr(each.target, "Mesh")]
    sections = _with_lines_connected(shapes)
    if len(shapes) == len(found) and all(map(_is_section, sections)):
        if not (axis := _ask_axis(sections[0].findPlane().Axis)):
            return
        options += f", axis={axis!r}"
    if run(f"analysis = coaxind_wb.analyze({_listed(bodies)}, {options}, strict=False)"):
        _present(_newest_analysis())


def _new_coil() -> None:
    if not App.ActiveDocument:
        run("App.newDocument()")
    document, analysis = App.ActiveDocument, current_analysis()
    call = f"coil = coaxind_wb.add_coil({source(analysis) if analysis else None}"

    def done(coil: DocumentObject) -> None:
        look_at_everything()
        _present(analysis or _newest_analysis())

    first = first_settings(Coil, analysis)
    panel = CoilPanel(document, Coil, first, analysis, done, make=lambda s: f"{call}{keywords(s)})")
    show_panel(panel, document)


def _add_bodies() -> None:
    analysis: DocumentObject = current_analysis()
    before = bodies_of(analysis)
    if run(f"coaxind_wb.add_bodies({source(analysis)}, {_listed(_required_bodies())})"):
        _present(analysis)
        if analysis.isValid():  # what is added later is seldom a winding of one turn
            _edit_soon(analysis, [obj for obj in bodies_of(analysis) if obj not in before])


def _edit() -> None:
    analysis = current_analysis()
    open_panel(analysis, selected_objects(analysis))


def _import() -> None:
    formats = IMPORT_FORMATS | {translate("CoaxInd", "DXF drawing"): (".dxf", ".DXF")}
    patterns = {name: " ".join(f"*{s}" for s in suffixes) for name, suffixes in formats.items()}
    every = {translate("CoaxInd", "All supported files"): " ".join(patterns.values())}
    path, _ = QtWidgets.QFileDialog.getOpenFileName(
        Gui.getMainWindow(),
        translate("CoaxInd", "Import coils"),
        "",
        ";;".join(f"{name} ({listed})" for name, listed in (every | patterns).items()),
    )
    tolerance = preferred_tolerance()
    if path and run(f"analysis = coaxind_wb.import_model({path!r}, tolerance={tolerance:g})"):
        look_at_everything()
        _present(_newest_analysis())


def _report() -> None:
    analysis: DocumentObject = current_analysis()
    path = ask_path(analysis.Document, translate("CoaxInd", "Report"), (".html",))
    if path and run(f"coaxind_wb.export({source(analysis)}, {path!r})"):
        box = QtWidgets.QMessageBox(Gui.getMainWindow(), windowTitle="CoaxInd")
        box.setTextFormat(QtCore.Qt.PlainText)
        box.setText(translate("CoaxInd", "The report is in {0}.").format(path))
        box.setStandardButtons(QtWidgets.QMessageBox.Open | QtWidgets.QMessageBox.Close)
        if box.exec() == QtWidgets.QMessageBox.Open:
            QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(path))
        box.deleteLater()


def _example(name: str) -> None:
    module = f"coaxind_wb.examples.{name}"
    if run(f"import {module}", f"{module}.build()"):
        if studies := [obj for obj in App.ActiveDocument.Objects if hasattr(obj, "Columns")]:
            show_results(studies[0])
        elif analysis := current_analysis():
            show_matrix(analysis)
        look_at_everything()
        face_field(App.ActiveDocument)


def _present(analysis: DocumentObject) -> None:
    Gui.Selection.clearSelection()
    Gui.Selection.addSelection(analysis)
    show_matrix(analysis)
    if not analysis.isValid() and analysis.Status != cancelled():
        _edit_soon(analysis)  # where the refusal is shown, and can be cured


def _edit_soon(analysis: DocumentObject, chosen: Sequence[DocumentObject] = ()) -> None:
    """After the command ends: a panel that opens within it keeps its undo step open for good."""
    QtCore.QTimer.singleShot(0, lambda: open_panel(analysis, chosen))


def _required_bodies() -> list[Reference]:
    if bodies := selected_bodies():
        return bodies
    raise CoaxindError(translate("CoaxInd", "Select the solids first, in the tree or the 3D view."))


def _listed(bodies: list[Reference]) -> str:
    items = (f"({source(obj)}, {path!r})" if path else source(obj) for obj, path in bodies)
    return f"[{', '.join(items)}]"


def _with_lines_connected(shapes: list[Part.Shape]) -> list[Part.Shape]:
    """Picked edges and loose lines become one shape, of the wires that they form."""
    lines, others = list[Part.Shape](), list[Part.Shape]()
    for shape in shapes:
        picked_edge = bool(shape.Edges) and shape.ShapeType == "Edge"
        (lines if picked_edge or is_loose(shape) else others).append(shape)
    return [*others, connected(Part.makeCompound(lines))] if lines else others


def _is_section(shape: Part.Shape) -> bool:
    """A flat spiral is none: it has an axis of its own."""
    closed = shape.Wires and all(wire.isClosed() for wire in shape.Wires)
    return bool(closed and not shape.Solids and shape.findPlane())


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


_COMMANDS = (
    Command(
        "CoaxInd_NewCoil",
        QT_TRANSLATE_NOOP("CoaxInd", "New Coil…"),
        QT_TRANSLATE_NOOP(
            "CoaxInd", "Makes a solenoid, a pack or a spiral from its turns and wire"
        ),
        icon(Coil.icon),
        _new_coil,
        lambda: not Gui.Control.activeDialog(),
    ),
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
        QT_TRANSLATE_NOOP("CoaxInd", "Edit Bodies"),
        QT_TRANSLATE_NOOP("CoaxInd", "Sets each body's kind, turns, material and circuit"),
        icon("conductor"),
        _edit,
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
        QT_TRANSLATE_NOOP(
            "CoaxInd", "Builds an analysis from a table, or a FEMM, EFIT, IMAS or DXF file"
        ),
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
    Command(
        "CoaxInd_Report",
        QT_TRANSLATE_NOOP("CoaxInd", "Report…"),
        QT_TRANSLATE_NOOP(
            "CoaxInd", "Writes one page with the inputs, results, plots and warnings"
        ),
        icon("report"),
        _report,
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
