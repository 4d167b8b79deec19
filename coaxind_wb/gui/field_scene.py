"""How a field view is drawn: its lines and its coloured cells, on both sides of the axis."""

from __future__ import annotations

from contextlib import suppress

import FreeCAD as App
import numpy as np
from numpy.typing import ArrayLike
from pivy import coin
from PySide import QtCore

from coaxind.constants import Array

from ..objects.analysis import Analysis
from ..objects.base import DocumentObject, is_a
from ..objects.studies import FieldView
from .body_motion import put_back, show_shifts
from .label_layout import keep_labels_apart
from .scene import colour, group_of, layer, moved
from .view_providers import DrawnView, ViewObject

_LINES = (0.1, 0.62, 0.35)  # reads on a light and on a dark background
_FLUX_DENSITY = np.array([(0.2, 0.1, 0.35), (0.7, 0.2, 0.5), (0.98, 0.55, 0.2), (1.0, 0.95, 0.4)])
_DENSITY = np.array([(0.13, 0.35, 0.85), (1.0, 1.0, 1.0), (0.85, 0.1, 0.1)])
_OTHER_SIDE = App.Placement(App.Vector(), App.Rotation(App.Vector(0, 0, 1), 180))


class FieldScene(DrawnView):
    drawn_from = (
        "Plane",
        "LinePoints",
        "LineLengths",
        "Cells",
        "Shades",
        "CoreCells",
        "CoreShades",
    )

    def updateData(self, obj: DocumentObject, name: str) -> None:
        super().updateData(obj, name)
        if name == "Shifts":
            _move_bodies(obj, obj.Visibility)

    def onChanged(self, view: ViewObject, name: str) -> None:
        if name == "Visibility" and getattr(view.Object, "Shifts", None):
            _move_bodies(view.Object, view.Visibility)

    def finishRestoring(self) -> None:
        QtCore.QTimer.singleShot(0, self._follow_restoring)

    def _follow_restoring(self) -> None:
        with suppress(ReferenceError):  # the document was opened only for a moment
            self.onChanged(self.obj.ViewObject, "Visibility")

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
            half.addChild(_cells(obj.Cells, obj.Shades, _DENSITY, 1))
        if obj.CoreShades and len(obj.CoreCells) == 8 * len(obj.CoreShades):
            levels = 2 * np.array(obj.CoreShades) - 1
            half.addChild(_cells(obj.CoreCells, levels, _FLUX_DENSITY, 2))
        return [moved(obj.Plane), half, moved(_OTHER_SIDE), half]


class _Removal:
    """However a view goes, by Delete or by undo, its bodies go back to where they are."""

    def slotDeletedObject(self, obj: DocumentObject) -> None:
        if getattr(obj, "Shifts", None) and is_a(obj, FieldView):
            put_back(obj.Document)
            keep_labels_apart()


App.addDocumentObserver(_Removal())


def _move_bodies(obj: DocumentObject, shown: bool) -> None:
    if is_a(obj.Analysis, Analysis) and not obj.Document.Restoring:
        shifts = dict(zip(obj.Moved, obj.Shifts, strict=False)) if shown else {}
        show_shifts(obj.Analysis, shifts)
        keep_labels_apart()


def _points(flat: list[float]) -> coin.SoCoordinate3:
    points = np.insert(np.reshape(flat, (-1, 2)), 1, 0.0, axis=1)
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), points.tolist())
    return node


def _lines(flat: list[float], lengths: list[int]) -> coin.SoSeparator:
    """Over the cells they are dotted: crowded into a core, they would hide its colours."""
    style, dotted, lines = coin.SoDrawStyle(), coin.SoDrawStyle(), coin.SoLineSet()
    style.lineWidth, dotted.lineWidth, dotted.linePattern = 1.5, 1, 0x0303
    lines.numVertices.setValues(0, len(lengths), lengths)
    behind, over = group_of(layer(3), style, lines), group_of(dotted, lines)
    return group_of(colour(_LINES), _points(flat), behind, over)


def _cells(flat: list[float], shades: ArrayLike, scale: Array, depth: int) -> coin.SoSeparator:
    """`shades` run from −1 to 1 over the colours of `scale`."""
    stops = np.linspace(-1, 1, len(scale))
    rgb = np.column_stack([np.interp(np.asarray(shades), stops, part) for part in scale.T])
    colours, binding, faces = coin.SoBaseColor(), coin.SoMaterialBinding(), coin.SoFaceSet()
    colours.rgb.setValues(0, len(rgb), rgb.tolist())
    binding.value = coin.SoMaterialBinding.PER_FACE
    faces.numVertices.setValues(0, len(rgb), [4] * len(rgb))
    return group_of(layer(depth), colours, binding, _points(flat), faces)
