"""Keep the 3D labels apart on the screen, whatever the camera does.

Only the scene's nodes are moved. The document keeps each label where it was put or dragged.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import FreeCAD as App
import FreeCADGui as Gui
import numpy as np
from pivy import coin
from PySide import QtCore, QtGui, QtWidgets

from coaxind.constants import Array

from ..objects.base import DocumentObject
from .body_motion import shift_of
from .camera import Camera

_PADDING, _GAP = 10, 2  # pixels: FreeCAD's around a label's text, and ours between labels
_MOST_LABELS = 200  # more cannot be read anyway
_WATCHED = ("LabelText", "BasePosition", "TextPosition", "Visibility")


def spread(corners: Array, sizes: Array, room: tuple[int, int]) -> Array:
    """New lower left `corners` (n, 2) for boxes of `sizes`: inside `room`, and with no overlap."""
    placed = np.clip(corners, 0, np.maximum(np.array(room) - sizes, 0)).astype(float)
    for members in _stacks(placed[:, 0], sizes[:, 0]):
        members = members[np.argsort(corners[members, 1], kind="stable")]
        heights, width = sizes[members, 1] + _GAP, sizes[members, 0].max() + _GAP
        count = min(math.ceil(heights.sum() / room[1]), len(members))
        left = max(min(placed[members, 0].min(), room[0] - count * width), 0)
        for column in range(count):
            part = members[column::count]
            placed[part, 1] = _stacked(placed[part, 1], heights[column::count], room[1])
            if count > 1:
                placed[part, 0] = left + column * width
    return placed


def _stacks(lefts: Array, widths: Array) -> list[Array]:
    """The groups of boxes that share some x, directly or through others."""
    order = np.argsort(lefts, kind="stable")
    reach = np.maximum.accumulate((lefts + widths)[order])
    return np.split(order, np.flatnonzero(lefts[order][1:] > reach[:-1]) + 1)


def _stacked(wanted: Array, heights: Array, top: float) -> Array:
    """The nearest bottoms that keep the order and do not overlap.

    Less the heights below it, each bottom must be no lower than the last: runs that break this
    move together, to their mean.
    """
    below = np.cumsum(heights) - heights
    runs: list[list[float]] = []
    for level in (wanted - below).tolist():
        runs.append([level])
        while len(runs) > 1 and np.mean(runs[-2]) > np.mean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    levels = np.concatenate([np.full(len(run), np.mean(run)) for run in runs])
    return np.asarray(np.clip(levels, 0, max(top - heights.sum(), 0)) + below)


def arrange(document: App.Document, view: Any) -> Array:
    """Returns each shown label's left, bottom, width and height on the screen."""
    found = document.findObjects("App::AnnotationLabel")
    shown = [each for each in found if each.Visibility and _is_ours(each)]
    labels = [each for each in shown if each.LabelText]
    for empty in (each for each in shown if not each.LabelText):
        _move_text(empty, App.Vector(), App.Vector())  # or its line would point at nothing
    if not 0 < len(labels) <= _MOST_LABELS:
        return np.empty((0, 4))
    camera, room = Camera(view), view.getSize()
    bases = [label.BasePosition + shift_of(label) for label in labels]
    tips = [base + label.TextPosition for base, label in zip(bases, labels, strict=True)]
    anchors, corners = (np.array([camera.pixel(p) for p in points]) for points in (bases, tips))
    sizes = np.array([_size(label) for label in labels])
    wanted = corners.copy()
    # FreeCAD hangs every label to the right of its line, which on the left covers the model.
    widths = np.where(corners[:, 0] < anchors[:, 0] - 1, sizes[:, 0], 0)
    wanted[:, 0] -= widths
    seen = ((anchors >= 0) & (anchors <= room)).all(axis=1)
    if seen.any():
        wanted[seen] = spread(wanted[seen], sizes[seen], room)
    for label, tip, step, width in zip(labels, tips, wanted - corners, widths, strict=True):
        corner = label.TextPosition + camera.offset(tip, *step)
        _move_text(label, corner, corner + camera.offset(tip, width, 0))
    return np.hstack([wanted, sizes])


def _is_ours(label: DocumentObject) -> bool:
    return bool(label.Name.rstrip("0123456789") in ("ConductorLabel", "ProbeLabel", "FieldKey"))


def _size(label: DocumentObject) -> tuple[float, float]:
    view = label.ViewObject
    metrics = QtGui.QFontMetrics(QtGui.QFont(view.FontName, int(view.FontSize)))
    width = max(metrics.horizontalAdvance(line) for line in label.LabelText)
    return width + _PADDING, metrics.height() * len(label.LabelText) + _PADDING


def _move_text(label: DocumentObject, corner: App.Vector, line_end: App.Vector) -> None:
    """FreeCAD draws a label as a line's two points, then a transform, then the picture."""
    line = label.ViewObject.SwitchNode.getChild(0)
    for node in (line.getChild(index) for index in range(line.getNumChildren())):
        if node.isOfType(coin.SoCoordinate3.getClassTypeId()):
            node.getField("point").set1Value(1, *line_end)
        elif node.isOfType(coin.SoTransform.getClassTypeId()):
            node.getField("translation").setValue(*corner)


class _Follower:
    """Looks a few times a second, since FreeCAD tells nobody when the camera moves."""

    def __init__(self) -> None:
        self.seen: object = None
        self.timer = QtCore.QTimer(Gui.getMainWindow(), interval=150)
        self.timer.timeout.connect(self._look)
        App.addDocumentObserver(self)

    def slotChangedObject(self, obj: DocumentObject, name: str) -> None:
        if name in _WATCHED:
            self.seen = None

    def _look(self) -> None:
        if not App.listDocuments():
            self.timer.stop()
        shown = Gui.ActiveDocument
        if not shown or shown.Document.Recomputing or not hasattr(shown.ActiveView, "getCamera"):
            return
        view = shown.ActiveView
        state = shown.Document.Name, _outlook(view), view.getSize()
        dragging = QtWidgets.QApplication.mouseButtons() & QtCore.Qt.LeftButton
        if state != self.seen and not dragging:
            self.seen = state
            arrange(shown.Document, view)


def _outlook(view: Any) -> list[str]:
    """The camera but for its clipping planes, which follow the labels."""
    return [line for line in view.getCamera().splitlines() if "Distance" not in line]


@cache
def _follower() -> _Follower:
    return _Follower()


def keep_labels_apart() -> None:
    _follower().seen = None
    _follower().timer.start()
