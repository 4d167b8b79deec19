"""What the examples share."""

from __future__ import annotations

from collections.abc import Iterable

import FreeCAD as App

import coaxind as ci
import coaxind_wb
from coaxind_wb.objects.base import DocumentObject

COPPER, STEEL = (0.85, 0.52, 0.28), (0.62, 0.70, 0.78)


def analysed(name: str, conductors: Iterable[ci.Conductor | ci.Core]) -> DocumentObject:
    """A new document with these conductors as solids: ports in copper, closed ones in grey."""
    analysis = coaxind_wb.import_model(ci.Model(conductors), App.newDocument(name))
    for conductor in coaxind_wb.conductors(analysis).values():
        paint(conductor.Body[0], STEEL if conductor.Closed else COPPER, transparency=60)
    return analysis


def paint(body: DocumentObject, colour: tuple[float, float, float], transparency: int = 0) -> None:
    if App.GuiUp:
        body.ViewObject.ShapeColor, body.ViewObject.Transparency = colour, transparency
