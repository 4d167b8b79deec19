"""The two channels of a sensor as it travels over a meander grid."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coaxind import CoaxindError
from coaxind.constants import Progress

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
from ..grid import Grid, meander_of
from ..quantities import quantity, si
from ..references import Reference, check_recomputed, containers, global_shape
from .study import TABLE, Outcome, Study, checked_points

# fmt: off
_PROPERTIES = (
    Property("LinkGlobal", "Grid", "Base", "The grid that the sensor travels over", None,
        READ_ONLY),
    Property("LinkGlobal", "Sensor", "Sensor", QT_TRANSLATE_NOOP("App::Property",
        "A coil as a solid of revolution, or a flat outline, parallel to the grid")),
    Property("Float", "Turns", "Sensor", QT_TRANSLATE_NOOP("App::Property",
        "Its turns. Positive turns run anticlockwise about the grid's z"), 1.0),
    Property("Distance", "Start", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The first shift across the wires from where the sensor stands"), "-25.6 mm"),
    Property("Distance", "Stop", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "The last shift"), "25.6 mm"),
    Property("Integer", "Points", "Sweep", QT_TRANSLATE_NOOP("App::Property",
        "How many positions, evenly spaced"), 257),
    Property("ElectricalInductance", "Mutual", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The mutual inductance with the grid, where the sensor stands"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Mutual inductance")),
    Property("Distance", "PositionError", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The largest error of the position read from the two channels"), None, RESULT,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Position error")),
    Property("LinkListGlobal", "Containers", "Base", "The containers that move the two", None,
        HIDDEN),
)
# fmt: on


class GridCoupling(Study):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Grid coupling")
    icon = "coupling"
    properties = (*_PROPERTIES, *STATUS, *TABLE)

    def follow_containers(self, obj: DocumentObject) -> None:
        """FreeCAD tells no dependent object that a container around its input has moved."""
        found = (around for each in (obj.Grid, obj.Sensor) if each for around in containers(each))
        assign(obj, "Containers", [each for each in dict.fromkeys(found) if obj not in each.Group])

    def onChanged(self, obj: DocumentObject, name: str) -> None:
        if name == "Sensor" and not (obj.Document.Restoring or obj.Document.Transacting):
            self.follow_containers(obj)

    def solve(self, obj: DocumentObject, progress: Progress) -> Outcome:
        from ...shapes.sensor import placed_sensor

        if not is_a(obj.Grid, Grid) or not obj.Sensor:
            missing = "Sensor" if obj.Grid else "Grid"
            raise CoaxindError(f'"{obj.Label}" has no "{missing}". Choose one, or delete it.')
        if not obj.Turns:
            raise CoaxindError(f'"{obj.Label}" has no "Turns". Give a number other than 0.')
        meander, name = meander_of(obj.Grid), obj.Sensor.Label
        check_recomputed(Reference(obj.Sensor))
        shape = global_shape(Reference(obj.Sensor)).copy()
        shape.Placement = obj.Grid.getGlobalPlacement().inverse() * shape.Placement
        sensor, y, height, times = placed_sensor(name, shape, obj.Turns)
        box = shape.optimalBoundingBox()
        if max(-box.XMin, box.XMax) > obj.Grid.Length.Value / 2:
            raise CoaxindError(
                f'"{name}" reaches past the ends of the wires of "{obj.Grid.Label}". Move it over '
                'them, or raise the grid\'s "Length".'
            )
        travel = y + np.linspace(si(obj.Start, "m"), si(obj.Stop, "m"), checked_points(obj))
        try:
            unit = meander.channels(sensor, height, travel)
        except CoaxindError as error:
            raise CoaxindError(f'"{name}" over "{obj.Grid.Label}": {error}') from None
        channels = replace(
            unit,
            sine=times * unit.sine,
            cosine=times * unit.cosine,
            signal=abs(times) * unit.signal,
        )
        values = {
            "Mutual": quantity(times * meander.mutual(sensor, y, height), "H"),
            "PositionError": quantity(channels.worst_error, "m"),
        }
        return Outcome(channels, *channels.table(), values)

    def plots(self, obj: DocumentObject, result: Any) -> dict[str, Callable[..., Any]]:
        from coaxind.plots import plot_channels

        return {self.title: partial(plot_channels, result)}
