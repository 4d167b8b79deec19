"""Field lines, J and the cores' |B| in the 3D view: steady, at a time or at a frequency."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from coaxind import CoaxindError
from coaxind.constants import Array, Progress

from ...shapes.axis import MM
from ..base import (
    HIDDEN,
    QT_TRANSLATE_NOOP,
    READ_ONLY,
    RESULT,
    STATUS,
    DocumentObject,
    Property,
    assign,
    is_a,
)
from ..notes import warn
from ..quantities import quantity, quantity_text, si
from ..solving.statics import is_excited
from .core_cells import core_cells
from .frequency_sweep import FrequencySweep
from .study import ANALYSIS, Outcome, Study, solution_for
from .transient import Transient

if TYPE_CHECKING:
    from coaxind.plots.film import Film

_DRAWN = RESULT | HIDDEN

# fmt: off
_PROPERTIES = (
    Property("Link", "Study", "Base", "The transient or sweep that it shows, if any", None,
        READ_ONLY),
    Property("Time", "Time", "Field", QT_TRANSLATE_NOOP("App::Property",
        "The moment of the transient that is shown")),
    Property("Frequency", "Frequency", "Field", QT_TRANSLATE_NOOP("App::Property",
        "The frequency of the sweep that is shown")),
    Property("Angle", "Angle", "Field", QT_TRANSLATE_NOOP("App::Property",
        "Where about the axis the picture's plane lies")),
    Property("Bool", "FieldLines", "Field", QT_TRANSLATE_NOOP("App::Property",
        "Show field lines, at the same fluxes throughout a transient"), True),
    Property("Bool", "CurrentDensity", "Field", QT_TRANSLATE_NOOP("App::Property",
        "Colour the solid conductors, or else all, by their current density"), True),
    Property("Bool", "FluxDensity", "Field", QT_TRANSLATE_NOOP("App::Property",
        "Colour the cores by their flux density"), True),
    Property("Placement", "Plane", "Results", "Takes (r, 0, z) into space", None, _DRAWN),
    Property("FloatList", "LinePoints", "Results", "r and z of each point [mm]", None, _DRAWN),
    Property("IntegerList", "LineLengths", "Results", "The points of each line", None, _DRAWN),
    Property("FloatList", "Cells", "Results", "r and z of four corners each [mm]", None, _DRAWN),
    Property("FloatList", "Shades", "Results", "Their colours, from −1 to 1", None, _DRAWN),
    Property("FloatList", "CoreCells", "Results", "The cores' cells, as in Cells", None, _DRAWN),
    Property("FloatList", "CoreShades", "Results", "Their |B|, from 0 to 1", None, _DRAWN),
    Property("StringList", "Moved", "Results", "The bodies that have moved", None, _DRAWN),
    Property("FloatList", "Shifts", "Results", "How far along the axis [m]", None, _DRAWN),
    Property("LinkHidden", "Annotation", "Results", "Its key in the 3D view", None, _DRAWN),
)
# fmt: on


class FieldView(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Field")
    icon = "field"
    properties = (ANALYSIS, *_PROPERTIES, *STATUS)
    view_provider = "coaxind_wb.gui.field_scene:FieldScene"

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        from coaxind.plots.film import Film

        solution, name = solution_for(obj), moment_of(obj)
        source: Any = solution.model
        currents: Any = solution.statics.currents
        if name:
            shown = obj.Study.Proxy.outcome(obj.Study)
            warn(*shown.notes)
            source, currents = shown.result, None
            if name == "Frequency":
                currents = {source.ports[0]: si(obj.Study.Current, "A")}
        elif not is_excited(solution.model, currents):
            raise CoaxindError(
                'No conductor has a "Current", so there is no field. Give one a current, or show '
                "the field of a transient or a frequency sweep."
            )
        film = self.last((source, currents), lambda: Film(source, currents, progress))
        film.progress = progress  # a film that was kept has that of an earlier call
        moment = _moment(obj, name, source) if name else 0.0
        lines = film.lines(moment) if obj.FieldLines else []
        shades, top = film.shades(moment) if obj.CurrentDensity else (np.empty(0), 0.0)
        shifts = film.shifts(moment)
        # A core with eddy currents has its colours from those.
        eddying = bool(name) and obj.CurrentDensity
        plain = [core for core in film.model.cores if not (eddying and core.resistivity)]
        cores = core_cells(plain if obj.FluxDensity else (), shifts)
        teslas = _flux_density(film, moment, cores)
        # A sharp inner corner has no greatest |B|, and must not set the scale.
        highest = float(np.percentile(teslas, 98)) if len(teslas) else 0.0
        plane = solution.axis.placement
        plane.rotate((0, 0, 0), (0, 0, 1), obj.Angle.Value)
        values = {
            "Plane": plane,
            "LinePoints": _millimetres(np.concatenate([np.empty((0, 2)), *lines])),
            "LineLengths": [len(line) for line in lines],
            "Cells": _millimetres(film.cells_at(moment)) if len(shades) else [],
            "Shades": shades.tolist(),
            "CoreCells": _millimetres(cores),
            "CoreShades": np.minimum(teslas / (highest or 1), 1).tolist(),
            "Moved": list(shifts),
            "Shifts": list(shifts.values()),
        }
        if key := obj.Annotation:
            assign(key, "LabelText", _key(name, moment, top, film.unit, highest))
            assign(key, "BasePosition", solution.axis.point(0, film.bounds[3]))
        return Outcome(film, values=values)

    def show(self, obj: DocumentObject, outcome: Outcome) -> None:
        super().show(obj, outcome)
        for name in UNITS.keys() - {moment_of(obj)}:
            obj.setEditorMode(name, ["Hidden"])

    def wipe(self, obj: DocumentObject, message: str) -> None:
        super().wipe(obj, message)
        if obj.Annotation:
            assign(obj.Annotation, "LabelText", [])


UNITS: Mapping[str, str] = {"Time": "s", "Frequency": "Hz"}


def moment_of(view: DocumentObject) -> str:
    """The setting that picks what the view shows; "" for steady currents."""
    if is_a(view.Study, Transient):
        return "Time"
    return "Frequency" if is_a(view.Study, FrequencySweep) else ""


def has_field(study: DocumentObject) -> bool:
    """Whether a field view can show it."""
    return is_a(study, Transient) or is_a(study, FrequencySweep)


def views_of(study: DocumentObject) -> list[DocumentObject]:
    return [obj for obj in study.InList if is_a(obj, FieldView) and obj.Study is study]


def _moment(view: DocumentObject, name: str, result: Any) -> float:
    """A new view of a sweep has no frequency yet, and takes the last."""
    if name == "Frequency" and not view.Frequency.Value:
        view.Frequency = quantity(result.frequencies[-1], "Hz")
    return float(f"{si(getattr(view, name), UNITS[name]):.15g}")


def _flux_density(film: Film, moment: float, cells: Array) -> Array:
    """|B| [T] in the middle of each cell. Under AC, it is that of the two components' peaks."""
    if not len(cells):
        return np.empty(0)
    field = film.snapshot_at(moment).field(*cells.mean(axis=1).T)
    return np.asarray(np.hypot(np.abs(field.br), np.abs(field.bz)))


def _key(name: str, moment: float, top: float, unit: str, teslas: float) -> list[str]:
    lines = [f"{name[0].lower()} = {quantity_text(moment, UNITS[name], 4)}"] if name else []
    if top:
        size = f"{quantity_text(top, 'A', 3)}{unit.removeprefix('A')}"
        scale = "Peak J: white 0, red {0}" if name == "Frequency" else "J: blue −{0}, red +{0}"
        lines.append(scale.format(size))
    if teslas:
        lines.append(f"|B| in cores: violet 0, yellow from {quantity_text(teslas, 'T', 3)}")
    return lines


def _millimetres(points: Array) -> list[float]:
    return list((points / MM).ravel().tolist())
