"""Show bodies where a transient has moved them. Only the 3D scene changes, never the document."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import FreeCAD as App
from pivy import coin

from ..objects.base import DocumentObject
from ..objects.references import containers
from ..objects.solution import named_bodies
from ..shapes.axis import MM

_NODE = "CoaxIndShift"


def show_shifts(analysis: DocumentObject, shifts: Mapping[str, float]) -> None:
    """`shifts` [m] along the axis, by the bodies' names. All other bodies go back."""
    for name, obj in named_bodies(analysis).items():
        step = analysis.AxisDirection * (shifts.get(name, 0.0) / MM)
        for follower in (obj, obj.Annotation):
            _shift(follower, step)
        body, paths = obj.Body or (None, [])
        # A body inside a link is drawn by the same nodes as its other copies.
        if body and not any("." in path for path in paths):
            for container in reversed(containers(body)):
                step = container.Placement.Rotation.inverted().multVec(step)
            _shift(body, step)


def put_back(document: App.Document) -> None:
    """Draw every object where it is."""
    for obj in document.Objects:
        _shift(obj, App.Vector())


def shift_of(obj: DocumentObject) -> App.Vector:
    """How far the object is drawn from where it is."""
    node = _node(obj)
    return App.Vector(*node.getField("translation").getValue().getValue()) if node else App.Vector()


def _node(obj: DocumentObject) -> Any:
    root = obj.ViewObject.RootNode
    first = root.getChild(0) if root.getNumChildren() else None
    return first if first is not None and first.getName() == _NODE else None


def _shift(obj: DocumentObject | None, step: App.Vector) -> None:
    if not (obj and obj.ViewObject):
        return
    if _node(obj):
        obj.ViewObject.RootNode.removeChild(0)
    if step.Length:
        node = coin.SoTranslation()
        node.setName(_NODE)
        node.translation.setValue(*step)
        obj.ViewObject.RootNode.insertChild(node, 0)
