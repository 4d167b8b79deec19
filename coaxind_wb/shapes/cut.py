"""Cut a body with a half-plane through the axis."""

from __future__ import annotations

import math
from collections.abc import Sequence

import FreeCAD as App
import numpy as np
import Part

from coaxind import CoaxindError, Section

from .axis import MM, Axis
from .body import Body, alignment_limit
from .curves import HalfPlane
from .faceted import faceted_section
from .normals import ANALYTIC
from .profile import Profile, Region, edge_region, face_region

# Away from the seams and splits at round angles. A later one is tried if a cut comes out wrong.
_ANGLES = (37.3, 161.9, 283.1)


def cut(name: str, body: Body, axis: Axis, tolerance: float, angle: float | None) -> Profile:
    """The body's profile about its own `axis`; at `angle` [°] if one cut is to stand for it."""
    try:
        if body.plane is not None:
            profile = _flat(body, axis, tolerance)
        elif angle is not None:
            profile = _at_angle(body, axis, tolerance, angle)
        else:
            profile = _revolved(body, axis, tolerance)
        profile.sections(1)
    except CoaxindError as error:
        raise CoaxindError(f'"{name}" gives no section. {error}') from None
    except (Part.OCCError, App.Base.CADKernelError) as error:
        raise CoaxindError(
            f'FreeCAD could not cut "{name}" ({error}). Run Part > Check Geometry on it.'
        ) from None
    profile.doubt += max(region.doubt for region in profile.regions)
    return profile


def regions_at(body: Body, axis: Axis, tolerance: float, angle: float) -> list[Region]:
    """What the half-plane at `angle` [°] cuts."""
    pieces = enumerate(body.pieces)
    return [r for index, piece in pieces for r in _slice(piece, index, axis, angle, tolerance)]


def _revolved(body: Body, axis: Axis, tolerance: float) -> Profile:
    pieces = enumerate(body.pieces)
    regions = [r for index, piece in pieces for r in _whole(piece, index, axis, tolerance)]
    return Profile(regions, tolerance, 2 * body.fault)


def _whole(piece: Part.Shape, index: int, axis: Axis, tolerance: float) -> list[Region]:
    """The regions of one solid or face of revolution."""
    solid = bool(piece.Solids)
    section = faceted_section(piece, axis) if solid else None
    if section and math.isclose(_swept_volume([section]), piece.Volume, rel_tol=1e-7):
        return [Region(index, section)]
    # Pappus's rule checks the cut. FreeCAD's volume of a spline's solid can be a tenth off, so
    # there two cuts that agree check each other.
    exact = all(isinstance(face.Surface, ANALYTIC) for face in piece.Faces)
    volumes: list[float] = []
    for angle in _ANGLES:
        regions = _slice(piece, index, axis, angle, tolerance)
        swept = _swept_volume(Profile(regions, tolerance).sections(1))
        known = [abs(piece.Volume), *([] if exact else volumes)] if solid else [swept]
        if regions and any(math.isclose(swept, each, rel_tol=1e-3) for each in known):
            return regions
        volumes.append(swept)
    raise CoaxindError(
        "Its cut does not account for its volume, so the solid is probably faulty. "
        "Run Part > Check Geometry on it."
    )


def _at_angle(body: Body, axis: Axis, tolerance: float, angle: float) -> Profile:
    regions = regions_at(body, axis, tolerance, angle)
    if not regions:
        raise CoaxindError(f'There is no metal at {angle:g}°. Choose another "Section angle".')
    return Profile(regions, tolerance)


def _flat(body: Body, axis: Axis, tolerance: float) -> Profile:
    """A sketch or face in a plane through the axis is the section; one across it is a disc."""
    assert body.plane is not None
    shape, normal = body.shape, np.array(body.plane.Axis)
    lean = abs(float(normal @ axis.direction))
    if shape.Faces and lean > 0.5 and body.normals.azimuthal(axis).max() < 1e-7:
        return _at_angle(body, axis, tolerance, _ANGLES[0])
    centre = np.array(shape.BoundBox.Center)
    offset = abs(float(normal @ np.subtract(axis.origin, tuple(body.plane.Position))))
    if lean + offset / shape.BoundBox.DiagonalLength > alignment_limit(tolerance) / 10:
        raise CoaxindError(
            f"Its plane does not hold the axis: it is {math.degrees(math.asin(min(lean, 1))):.4g}° "
            f'askew and {offset:.4g} mm away. Move it, or choose another "Axis".'
        )
    radial = np.cross(normal, axis.direction)
    radial *= math.copysign(1 / np.linalg.norm(radial), radial @ (centre - axis.origin))
    plane = HalfPlane(np.array(axis.origin), np.array([radial, axis.direction]))
    faces = shape.Faces or _enclosed_faces(shape)
    return Profile([face_region(f, plane, n, tolerance) for n, f in enumerate(faces)], tolerance)


def _enclosed_faces(outlines: Part.Shape) -> list[Part.Face]:
    wires = outlines.Wires
    if sum(len(wire.Edges) for wire in wires) != len(outlines.Edges):
        raise CoaxindError("It has stray lines. Delete them, or make them construction geometry.")
    if len(wires) > 1 and len(wires[0].generalFuse(wires[1:])[0].Vertexes) != len(
        outlines.Vertexes
    ):
        raise CoaxindError(
            "Its outlines cross or touch. Keep them apart, or use a sketch for each."
        )
    return list(Part.makeFace(wires, "Part::FaceMakerBullseye").Faces)


def _slice(
    piece: Part.Shape, index: int, axis: Axis, angle: float, tolerance: float
) -> list[Region]:
    box = piece.BoundBox
    middle, reach = tuple(box.Center), box.DiagonalLength
    r, z = float(axis.distance(middle)) + reach, float(axis.height(middle))
    plane = HalfPlane(np.array(axis.origin), np.array([axis.radial(angle), axis.direction]))
    corners = np.array([(0, z - reach), (r, z - reach), (r, z + reach), (0, z + reach)])
    points = [App.Vector(*point) for point in plane.origin + corners @ plane.basis]
    blade = Part.Face(Part.makePolygon([*points, points[0]]))
    if not piece.Solids:
        return [edge_region(edge, plane, index) for edge in piece.section(blade).Edges]
    return [face_region(face, plane, index, tolerance) for face in piece.common(blade).Faces]


def _swept_volume(sections: Sequence[Section]) -> float:
    """[mm³]"""
    return sum(2 * math.pi * section.centroid[0] * section.area for section in sections) / MM**3
