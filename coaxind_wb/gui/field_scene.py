"""How a field view is drawn: its lines and its coloured cells, on both sides of the axis."""

from __future__ import annotations

import FreeCAD as App
import numpy as np
from pivy import coin

from ..objects.base import DocumentObject
from .scene import colour, group_of, moved
from .view_providers import DrawnView, ViewObject

_LINES = (0.1, 0.62, 0.35)  # reads on a light and on a dark background
_SCALE = np.array([(0.13, 0.35, 0.85), (1.0, 1.0, 1.0), (0.85, 0.1, 0.1)])
_OTHER_SIDE = App.Placement(App.Vector(), App.Rotation(App.Vector(0, 0, 1), 180))


class FieldScene(DrawnView):
    drawn_from = ("Plane", "LinePoints", "LineLengths", "Cells", "Shades")

    def doubleClicked(self, view: ViewObject) -> bool:
        from .views.results_view import show_results

        if view.Object.Study:
            show_results(view.Object.Study)
        return True

    def nodes(self, obj: DocumentObject) -> list[coin.SoNode]:
        half = group_of()
        # The lists change one at a time, and are drawn once they agree.
        if obj.LineLengths and len(obj.LinePoints) == 2 * sum(obj.LineLengths):
            half.addChild(_lines(obj.LinePoints, obj.LineLengths))
        if obj.Shades and len(obj.Cells) == 8 * len(obj.Shades):
            half.addChild(_cells(obj.Cells, obj.Shades))
        return [moved(obj.Plane), half, moved(_OTHER_SIDE), half]


def _points(flat: list[float]) -> coin.SoCoordinate3:
    points = np.insert(np.reshape(flat, (-1, 2)), 1, 0.0, axis=1)
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), points.tolist())
    return node


def _lines(flat: list[float], lengths: list[int]) -> coin.SoSeparator:
    style, lines = coin.SoDrawStyle(), coin.SoLineSet()
    style.lineWidth = 1.5
    lines.numVertices.setValues(0, len(lengths), lengths)
    return group_of(colour(_LINES), style, _points(flat), lines)


def _cells(flat: list[float], shades: list[float]) -> coin.SoSeparator:
    rgb = np.column_stack([np.interp(shades, (-1, 0, 1), part) for part in _SCALE.T])
    colours, binding, faces = coin.SoBaseColor(), coin.SoMaterialBinding(), coin.SoFaceSet()
    colours.rgb.setValues(0, len(rgb), rgb.tolist())
    binding.value = coin.SoMaterialBinding.PER_FACE
    faces.numVertices.setValues(0, len(rgb), [4] * len(rgb))
    return group_of(colours, binding, _points(flat), faces)
