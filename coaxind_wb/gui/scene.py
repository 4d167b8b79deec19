"""Small pieces of FreeCAD's 3D scene."""

from __future__ import annotations

from collections.abc import Sequence

import FreeCAD as App
import Part
from pivy import coin

FORCE, SENSE = (0.85, 0.1, 0.1), (0.2, 0.5, 0.95)


def overlay(*nodes: coin.SoNode) -> coin.SoSeparator:
    """A group that is drawn unlit over the bodies, since what it shows lies inside them.

    It is brought forward in the depth buffer. As an annotation, it would cross the labels.
    """
    light, pick = coin.SoLightModel(), coin.SoPickStyle()
    light.model, pick.style = coin.SoLightModel.BASE_COLOR, coin.SoPickStyle.UNPICKABLE
    return group_of(light, pick, layer(0), *nodes)


def layer(depth: int) -> coin.SoDepthBuffer:
    """What follows is drawn over the bodies, and over the layers of greater `depth`."""
    node = coin.SoDepthBuffer()
    node.range.setValue(1e-4 * depth, 1e-4 * (depth + 1))
    return node


def segments(ends: Sequence[App.Vector], rgb: Sequence[float]) -> coin.SoSeparator:
    """A line between each two of `ends`."""
    points, lines, style = coin.SoCoordinate3(), coin.SoLineSet(), coin.SoDrawStyle()
    points.point.setValues(0, len(ends), [tuple(end) for end in ends])
    lines.numVertices.setValues(0, len(ends) // 2, [2] * (len(ends) // 2))
    style.lineWidth = 2
    return group_of(colour(rgb), style, points, lines)


def likeness(shape: Part.Shape) -> coin.SoSeparator:
    """A translucent picture of the shape's faces, which cannot be picked."""
    corners, triangles = shape.copy().tessellate(shape.BoundBox.DiagonalLength / 200)
    points, faces = coin.SoCoordinate3(), coin.SoIndexedFaceSet()
    points.point.setValues(0, len(corners), [tuple(corner) for corner in corners])
    indices = [index for triangle in triangles for index in (*triangle, -1)]  # −1 ends a face
    faces.coordIndex.setValues(0, len(indices), indices)
    material, pick = coin.SoMaterial(), coin.SoPickStyle()
    material.diffuseColor.setValue(*SENSE)
    material.transparency, pick.style = 0.3, coin.SoPickStyle.UNPICKABLE
    return group_of(pick, material, points, faces)


def group_of(*nodes: coin.SoNode) -> coin.SoSeparator:
    group = coin.SoSeparator()
    for node in nodes:
        group.addChild(node)
    return group


def colour(rgb: Sequence[float]) -> coin.SoBaseColor:
    node = coin.SoBaseColor()
    node.rgb.setValue(*rgb)
    return node


def moved(placement: App.Placement) -> coin.SoTransform:
    node = coin.SoTransform()
    node.translation.setValue(*placement.Base)
    node.rotation.setValue(*placement.Rotation.Q)
    return node


def arrow(tail: App.Vector, tip: App.Vector) -> coin.SoSeparator:
    """Coin's cylinders and cones stand along y, about their middles."""
    along = tip - tail
    turn, length = App.Rotation(App.Vector(0, 1, 0), along), along.Length
    shaft, head = coin.SoCylinder(), coin.SoCone()
    shaft.height, shaft.radius = 0.7 * length, 0.025 * length
    head.height, head.bottomRadius = 0.3 * length, 0.09 * length
    return group_of(
        colour(FORCE),
        group_of(moved(App.Placement(tail + along * 0.35, turn)), shaft),
        group_of(moved(App.Placement(tail + along * 0.85, turn)), head),
    )
