"""Show bodies where a transient has moved them. Only the 3D scene changes, never the document."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import FreeCAD as App
from pivy import coin

from ..objects.base import DocumentObject
from ..objects.references import Reference, containers, global_shape
from ..objects.solution import named_bodies
from ..shapes.axis import MM
from .scene import likeness

_SHIFT, _STAND_IN = "CoaxIndShift", "CoaxIndStandIn"  # the names of its nodes in the scene


def show_shifts(analysis: DocumentObject, shifts: Mapping[str, float]) -> None:
    """`shifts` [m] along the axis, by the bodies' names. All other bodies go back."""
    for name, obj in named_bodies(analysis).items():
        step = analysis.AxisDirection * (shifts.get(name, 0.0) / MM)
        for follower in (obj, obj.Annotation):
            _shift(follower, step)
        body, paths = obj.Body or (None, [])
        if body and any("." in path for path in paths):
            _show_stand_in(obj, Reference(body, paths[0]) if step.Length else None)
        elif body:
            for container in reversed(containers(body)):
                step = container.Placement.Rotation.inverted().multVec(step)
            _shift(body, step)


def put_back(document: App.Document) -> None:
    """Draw every object where it is."""
    for obj in document.Objects:
        _shift(obj, App.Vector())
        _show_stand_in(obj, None)


def shift_of(obj: DocumentObject) -> App.Vector:
    """How far the object is drawn from where it is."""
    node = _node(obj, _SHIFT)
    return App.Vector(*node.getField("translation").getValue().getValue()) if node else App.Vector()


def _node(obj: DocumentObject, name: str) -> Any:
    root = obj.ViewObject.RootNode
    children = (root.getChild(index) for index in range(root.getNumChildren()))
    return next((child for child in children if child.getName() == name), None)


def _shift(obj: DocumentObject | None, step: App.Vector) -> None:
    if not (obj and obj.ViewObject):
        return
    if old := _node(obj, _SHIFT):
        obj.ViewObject.RootNode.removeChild(old)
    if step.Length:
        node = coin.SoTranslation()
        node.setName(_SHIFT)
        node.translation.setValue(*step)
        obj.ViewObject.RootNode.insertChild(node, 0)


def _show_stand_in(conductor: DocumentObject, body: Reference | None) -> None:
    """Draw a copy of `body` that moves with its conductor; with None, take it away.

    A body inside a link cannot move itself: the same nodes draw every other copy of it.
    """
    if not conductor.ViewObject:
        return
    if old := _node(conductor, _STAND_IN):
        conductor.ViewObject.RootNode.removeChild(old)
    if body and body.target:
        node = likeness(global_shape(body))
        node.setName(_STAND_IN)
        conductor.ViewObject.RootNode.addChild(node)
