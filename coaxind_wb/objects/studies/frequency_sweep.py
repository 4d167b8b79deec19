"""The impedance, losses and fields of an analysis over frequency."""

from __future__ import annotations

import numpy as np

from coaxind import CoaxindError
from coaxind.circuit import frequency_response
from coaxind.constants import Progress
from coaxind.plots import plot_impedance
from coaxind.response.loops import checked_ports

from ..base import QT_TRANSLATE_NOOP, STATUS, DocumentObject, Property
from ..settings import read_settings
from .study import (
    ANALYSIS,
    SOLIDS,
    TABLE,
    Outcome,
    Study,
    checked_points,
    member_name,
    solution_for,
)

# fmt: off
_PROPERTIES = (
    Property("Link", "Port", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "The conductor or circuit that is driven. The other ports are open")),
    Property("ElectricCurrent", "Current", "Drive", QT_TRANSLATE_NOOP("App::Property",
        "Its peak current, for the losses, forces and fields"), "1 A"),
    Property("Frequency", "Start", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first frequency"), "10 Hz"),
    Property("Frequency", "Stop", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last frequency"), "10 kHz"),
    Property("Integer", "Points", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "How many frequencies, spaced by equal ratios"), 31),
)
# fmt: on


class FrequencySweep(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Frequency sweep")
    icon = "frequency"
    properties = (ANALYSIS, *_PROPERTIES, *SOLIDS, *STATUS, *TABLE)
    plot = staticmethod(plot_impedance)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        solution, given = solution_for(obj), read_settings(obj)
        model, probes, tolerance = solution.model, solution.statics.probes, obj.Analysis.Tolerance
        port = member_name(obj, "Port")
        if min(given["Start"], given["Stop"]) <= 0:
            raise CoaxindError(f'"{obj.Label}" needs a "Start" and a "Stop" above 0 Hz. Set both.')
        hertz = np.geomspace(given["Start"], given["Stop"], checked_points(obj))

        def compute() -> Outcome:
            response = frequency_response(
                model,
                hertz,
                list(dict.fromkeys([port, *checked_ports(model, None)])),
                probes=probes,
                tolerance=tolerance,
                solid_tolerance=given["SolidTolerance"],
                progress=progress,
            )
            table = response.table({port: given["Current"]}, given["Forces"])
            return Outcome(response, *table, {"SolidError": response.solid_error})

        return self.last((model, probes, tolerance, port, given), compute)
