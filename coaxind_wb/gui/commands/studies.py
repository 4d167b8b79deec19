"""The commands for probes, grids and studies. Importing this module registers them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui

from coaxind import CoaxindError

from ...objects.base import QT_TRANSLATE_NOOP, DocumentObject, Proxy, is_a, undoable
from ...objects.conductor import Conductor
from ...objects.grid import Grid
from ...objects.probe import Probe
from ...objects.quantities import si
from ...objects.settings import choices_of, inputs_of
from ...objects.studies import KINDS, FieldView, GridCoupling, Study
from ...objects.studies.field_view import has_field
from ..panels.form import first_settings
from ..panels.panel import show_panel
from ..panels.settings_panel import SettingsPanel
from ..recording import keywords, run, source
from ..resources import icon, translate
from ..selection import current_analysis, idle_analysis, selected_bodies, selected_objects
from ..views.results_view import show_field, show_results
from .command import Command


def _open(
    kind: type[Proxy],
    make: Callable[[dict[str, Any]], str],
    done: Callable[[DocumentObject], object] = lambda obj: None,
    **settings: Any,
) -> None:
    document, analysis = App.ActiveDocument, current_analysis()
    first = first_settings(kind, analysis) | settings
    show_panel(SettingsPanel(document, kind, first, analysis, done, make=make), document)


def _study(kind: type[Study]) -> None:
    analysis = current_analysis()
    call = f"study = coaxind_wb.add_study({source(analysis)}, {kind.__name__!r}"
    chosen = _chosen_member(analysis, kind)
    _open(kind, lambda settings: f"{call}{keywords(settings)})", show_results, **chosen)


def _probe() -> None:
    call = f"probe = coaxind_wb.add_probe({source(current_analysis())}"
    _open(Probe, lambda settings: f"{call}, {settings['R']!r}, {settings['Z']!r})")


def _grid() -> None:
    if not App.ActiveDocument:
        run("App.newDocument()")
    _open(
        Grid, lambda settings: f"grid = coaxind_wb.add_grid(App.ActiveDocument{keywords(settings)})"
    )


def _field() -> None:
    selected = Gui.Selection.getSelection()
    study = next((o for o in selected if has_field(o)), None)
    show_field(study or current_analysis())
    if study:
        show_results(study)


def _coupling() -> None:
    document, selected = App.ActiveDocument, Gui.Selection.getSelection()
    grids = [o for o in selected if is_a(o, Grid)] or [o for o in document.Objects if is_a(o, Grid)]
    sensors = [each.obj.getSubObject(each.path, retType=1) for each in selected_bodies()]
    sensors += [obj.Body[0] for obj in selected if is_a(obj, Conductor) and obj.Body]
    sensors = [obj for obj in sensors if not is_a(obj, Grid)]
    if len(grids) != 1 or len(sensors) != 1:
        raise CoaxindError(
            translate("CoaxInd", "Select one coil, and its grid if there are several.")
            if grids
            else translate("CoaxInd", "There is no grid. Add a meander grid first.")
        )
    pitch, before = si(grids[0].Pitch, "m"), len(document.Objects)
    settings = f"Sensor={source(sensors[0])}{keywords({'Start': -pitch, 'Stop': pitch})}"
    lines = [f"study = coaxind_wb.add_study({source(grids[0])}, 'GridCoupling', {settings})"]
    wound = [obj for obj in dict.fromkeys(sensors[0].InList) if is_a(obj, Conductor)]
    if len(wound) == 1:
        lines += [f"study.setExpression('Turns', '{wound[0].Name}.Turns')"]
        lines += ["App.ActiveDocument.recompute()"]
    with undoable(document, "Add grid coupling"):
        if run(*lines):
            show_results(document.Objects[before])


def _chosen_member(analysis: DocumentObject, kind: type[Study]) -> dict[str, str]:
    """The selected body, or its circuit, as the study's first link."""
    link = next((each for each in inputs_of(kind).values() if each.among), None)
    if link is None or link.kind != "Link":
        return {}
    picked = [end for obj in selected_objects(analysis) for end in (obj, obj.Circuit)]
    choices = choices_of(analysis, link.among).items()
    return next(({link.name: name} for name, obj in choices if obj in picked), {})


def _study_command(kind: type[Study]) -> Command:
    text = translate("CoaxInd", kind.title)
    text = text.title() if text == kind.title else text  # English menus have capitals
    name, action = f"CoaxInd_{kind.__name__}", partial(_study, kind)
    return Command(
        name,
        f"{text}…",
        kind.tip,
        icon(kind.icon),
        action,
        idle_analysis,
    )


_COMMANDS = (
    *(_study_command(kind) for kind in KINDS.values() if kind not in (FieldView, GridCoupling)),
    Command(
        "CoaxInd_Probe",
        QT_TRANSLATE_NOOP("CoaxInd", "Add Probe…"),
        QT_TRANSLATE_NOOP("CoaxInd", "Adds a point at which every study gives the field"),
        icon(Probe.icon),
        _probe,
        idle_analysis,
    ),
    Command(
        "CoaxInd_Field",
        QT_TRANSLATE_NOOP("CoaxInd", "Show Field"),
        QT_TRANSLATE_NOOP(
            "CoaxInd",
            "Draws field lines and current density of the selected study, or of steady currents",
        ),
        icon("field"),
        _field,
        idle_analysis,
    ),
    Command(
        "CoaxInd_Grid",
        QT_TRANSLATE_NOOP("CoaxInd", "Add Meander Grid…"),
        QT_TRANSLATE_NOOP("CoaxInd", "Adds a grid of straight wires with alternating currents"),
        icon(Grid.icon),
        _grid,
        lambda: not Gui.Control.activeDialog(),
    ),
    Command(
        "CoaxInd_GridCoupling",
        QT_TRANSLATE_NOOP("CoaxInd", "Coupling with Grid"),
        QT_TRANSLATE_NOOP("CoaxInd", "Plots the selected coil's coupling as it crosses the grid"),
        icon("coupling"),
        _coupling,
        lambda: App.ActiveDocument and not Gui.Control.activeDialog(),
    ),
)

COMMANDS = [command.register() for command in _COMMANDS]
