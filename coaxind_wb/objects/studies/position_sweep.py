"""M, k and the force as one body of an analysis moves or tilts."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from coaxind import CoaxindError
from coaxind.constants import Progress

from ..base import QT_TRANSLATE_NOOP, STATUS, DocumentObject, Property
from ..settings import choices_of, read_settings
from .study import ANALYSIS, TABLE, Outcome, Study, checked_points, solution_for

_MOTIONS = {
    "Along the axis": "z",
    "Sideways along x": "x",
    "Sideways along y": "y",
    "Tilt about x": "tilt x",
    "Tilt about y": "tilt y",
}
_SHIFTS, _ANGLES = ("Start", "Stop"), ("StartAngle", "StopAngle")

# fmt: off
_PROPERTIES = (
    Property("Link", "Moved", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or core that moves. Its body stays where it is"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Moved"), among="body"),
    Property("LinkList", "Carried", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "Further bodies that move with it, such as its ferrite plate"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Moves with it"), among="body", since=2),
    Property("Enumeration", "Motion", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "In the analysis's frame, whose z is its axis. A tilt is about the body's centre. "
        "Cores and solids allow motion only along the axis"), list(_MOTIONS),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Motion"), since=2),
    Property("Distance", "Start", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first shift from where it stands"), "0 mm",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Start")),
    Property("Distance", "Stop", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last shift"), "100 mm", title=QT_TRANSLATE_NOOP("CoaxInd", "Stop")),
    Property("Angle", "StartAngle", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first tilt from how it stands"), "0 deg",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Start angle")),
    Property("Angle", "StopAngle", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last tilt"), "30 deg", title=QT_TRANSLATE_NOOP("CoaxInd", "Stop angle")),
    Property("Integer", "Points", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "How many positions, evenly spaced"), 41, title=QT_TRANSLATE_NOOP("CoaxInd", "Points")),
)
# fmt: on


class PositionSweep(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Position sweep")
    tip = QT_TRANSLATE_NOOP(
        "CoaxInd", "Plot M, k and the force as one body moves along the axis or sideways, or tilts"
    )
    icon = "position"
    properties = (ANALYSIS, *_PROPERTIES, *STATUS, *TABLE)

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        return set(_SHIFTS if _tilts(settings) else _ANGLES)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        from coaxind.design.position_sweep import sweep

        solution, given = solution_for(obj), read_settings(obj)
        model, tolerance = solution.model, obj.Analysis.Tolerance
        name, *carried = _names(obj)
        currents = solution.statics.currents if any(solution.statics.currents) else None
        first, last = (given[end] for end in (_ANGLES if _tilts(given) else _SHIFTS))
        steps = np.linspace(first, last, checked_points(obj))

        def compute() -> Outcome:
            result = sweep(
                model,
                name,
                np.radians(steps) if _tilts(given) else steps,
                currents,
                tolerance,
                along=_MOTIONS[given["Motion"]],
                carrying=carried,
                progress=progress,
            )
            columns, rows = result.table()
            return Outcome(result, columns, np.array(rows))

        return self.last((model, name, carried, currents, tolerance, given), compute)

    def plots(self, obj: DocumentObject, result: Any) -> dict[str, Callable[..., Any]]:
        from coaxind.plots import plot_sweep

        return {self.title: partial(plot_sweep, result)}


def _tilts(settings: Mapping[str, Any]) -> bool:
    return _MOTIONS[settings["Motion"]].startswith("tilt")


def _names(study: DocumentObject) -> list[str]:
    """Of the moved body and of those that it carries, as they are in the model."""
    names = {body.Name: name for name, body in choices_of(study.Analysis, "body").items()}
    if not study.Moved or study.Moved.Name not in names:
        raise CoaxindError(
            f'"{study.Label}" has no "Moved". Choose one from "{study.Analysis.Label}".'
        )
    if stray := [body.Label for body in study.Carried if body.Name not in names]:
        raise CoaxindError(
            f'"{study.Label}" carries "{stray[0]}", which is no conductor or core of '
            f'"{study.Analysis.Label}". Take it off that list.'
        )
    return [names[body.Name] for body in (study.Moved, *study.Carried)]
