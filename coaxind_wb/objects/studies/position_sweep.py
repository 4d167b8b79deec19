"""M, k and the force as one conductor of an analysis moves along the axis."""

from __future__ import annotations

import numpy as np

from coaxind.constants import Progress
from coaxind.design.position_sweep import sweep
from coaxind.plots import plot_sweep

from ..base import QT_TRANSLATE_NOOP, STATUS, DocumentObject, Property
from ..settings import read_settings
from .study import (
    ANALYSIS,
    TABLE,
    Outcome,
    Study,
    checked_points,
    member_name,
    solution_for,
)

# fmt: off
_PROPERTIES = (
    Property("Link", "Moved", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The conductor that moves. Its body stays where it is")),
    Property("Distance", "Start", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first shift along +z from where it stands"), "0 mm"),
    Property("Distance", "Stop", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last shift"), "100 mm"),
    Property("Integer", "Points", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "How many positions, evenly spaced"), 41),
)
# fmt: on


class PositionSweep(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Position sweep")
    icon = "position"
    properties = (ANALYSIS, *_PROPERTIES, *STATUS, *TABLE)
    plot = staticmethod(plot_sweep)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        solution, given = solution_for(obj), read_settings(obj)
        model, name, tolerance = solution.model, member_name(obj, "Moved"), obj.Analysis.Tolerance
        currents = solution.statics.currents if any(solution.statics.currents) else None
        shifts = np.linspace(given["Start"], given["Stop"], checked_points(obj))

        def compute() -> Outcome:
            result = sweep(model, name, shifts, currents, tolerance, progress=progress)
            columns, rows = result.table()
            return Outcome(result, columns, np.array(rows))

        return self.last((model, name, currents, tolerance, given), compute)
