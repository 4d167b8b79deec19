"""The 3D labels, as FreeCAD's own annotations that show without the addon, and the arrows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import FreeCAD as App
import numpy as np
import shapely

import coaxind as ci
from coaxind.constants import Array
from coaxind.geometry.outline import Point

from ...shapes.axis import MM, Axis
from ..base import DocumentObject, assign
from ..quantities import number_text, quantity_text, si
from ..solution import Solution

Body = ci.Conductor | ci.Core


def caption(name: str, henries: float) -> str:
    return f"{name}: L = {quantity_text(henries, 'H')}"


def show_labels(objects: Sequence[DocumentObject], solution: Solution) -> None:
    """`objects` are those of the model's bodies, in its order.

    A new label goes into a column beside the model; after that it stays where it is dragged.
    """
    bodies, forces = solution.model.bodies, _resolved_forces(solution)
    anchors = np.array([_anchor(body) for body in bodies])
    reach, (low, high) = anchors[:, 0].max(), (anchors[:, 1].min(), anchors[:, 1].max())
    spacing = max(1.3 * (high - low) / len(anchors), 0.2 * reach)
    places = np.argsort(np.lexsort(anchors.T)) - (len(anchors) - 1) / 2
    for row, (obj, body, (r, z)) in enumerate(zip(objects, bodies, anchors, strict=False)):
        axis = own_axis(solution, body)
        if hasattr(obj, "Sense"):
            assign(obj, "Sense", _sense(body, axis))
        if not (label := obj.Annotation):
            continue
        assign(label, "LabelText", _lines(obj, row, solution, forces[row]))
        angle = obj.SectionAngle.Value if obj.UseSectionAngle else 0
        assign(label, "BasePosition", axis.point(r, z, angle))
        if not label.TextPosition.Length:
            place = axis.point(1.35 * reach, (low + high) / 2 + spacing * places[row])
            label.TextPosition = place - label.BasePosition


def show_probe(probe: DocumentObject, row: int, solution: Solution) -> None:
    if not (label := probe.Annotation):
        return
    (r, z), (br, bz) = solution.statics.probes[row], solution.statics.fields[row]
    lines = [probe.Label]
    if any(solution.statics.currents) or br or bz:
        lines += [f"Br = {quantity_text(br, 'T')}", f"Bz = {quantity_text(bz, 'T')}"]
    assign(label, "LabelText", lines)
    assign(label, "BasePosition", solution.axis.point(r, z, 180))
    if not label.TextPosition.Length:
        reach = max(_anchor(body)[0] for body in solution.model.bodies)
        place = solution.axis.point(1.35 * reach, z + 0.3 * reach * (row + 1), 180)
        label.TextPosition = place - label.BasePosition


def force_arrows(solution: Solution) -> list[list[App.Vector]]:
    """For each body, (tail, tip) on both sides of its axis, to one scale for all."""
    forces, bodies = _resolved_forces(solution), solution.model.bodies
    if not forces.any():
        return [[] for _ in forces]
    reach = max(section.bounds[1] for body in bodies for section in body.sections)
    along = App.Vector(*solution.axis.direction) / MM
    arrows = []
    for body, length in zip(bodies, 0.3 * reach * forces / np.abs(forces).max(), strict=True):
        tails = [own_axis(solution, body).point(*_middle(body), angle) for angle in (0, 180)]
        ends = [end for tail in tails for end in (tail, tail + along * float(length))]
        arrows.append(ends if abs(length) > 1e-3 * reach else [])
    return arrows


def own_axis(solution: Solution, body: Body) -> Axis:
    """The axis of the body's sections: the common one, unless it is placed off that."""
    if not (placement := getattr(body, "placement", None)):
        return solution.axis
    frame = solution.axis.placement
    origin = frame.multVec(App.Vector(*placement.origin) / MM)
    direction = frame.Rotation.multVec(App.Vector(*placement.direction))
    return Axis.through(tuple(origin), tuple(direction))


def _resolved_forces(solution: Solution) -> Array:
    """With 0 for what is only the solver's noise, as in a symmetric core.

    The stored energy over the model's size is the scale of the pulls that cancel there.
    """
    model, forces = solution.model, solution.statics.axial
    reach = max(section.bounds[1] for body in model.bodies for section in body.sections)
    noise = 0.1 * solution.inductance.tolerance if model.cores else 1e-12
    return np.where(np.abs(forces) > noise * abs(solution.statics.energy) / reach, forces, 0.0)


def _lines(obj: DocumentObject, row: int, solution: Solution, force: float) -> list[str]:
    body, statics = solution.model.bodies[row], solution.statics
    if isinstance(body, ci.Core):
        lines, loaded = [f"{body.name}: {_material(body)}"], bool(statics.axial.any())
        if (peak := si(obj.PeakField, "T")) > 0:
            lines.append(f"peak B = {quantity_text(peak, 'T', 3)}")
    else:
        lines = [caption(body.name, solution.inductance.matrix[row, row])]
        loaded = bool(statics.currents[row])
        if body.path:
            lines.append(f"{number_text(math.fsum(body.section_turns))} turns")
    if loaded:
        lines.append(f"Fz = {quantity_text(force, 'N')}")
    if obj.UseSectionAngle:
        lines.append(f"section at {number_text(obj.SectionAngle.Value)}°")
    return lines


def _material(core: ci.Core) -> str:
    if any(core.remanence):
        return f"Br = {quantity_text(math.hypot(*core.remanence), 'T')}"
    linear = core.permeability
    return f"μr = {number_text(linear)}" if isinstance(linear, float | int) else "B-H curve"


def _sense(body: Body, axis: Axis) -> list[App.Vector]:
    """Pairs of points that draw an arrow along the own +z of a swept or placed coil, and one
    round it in the sense of a positive current."""
    if isinstance(body, ci.Core) or not (body.path or body.placement):
        return []
    _, outer, low, high = np.array([section.bounds for section in body.sections]).T
    size = 0.35 * outer.max()
    ring, top = high.max() + 0.3 * size, high.max() + 1.2 * size
    sign = math.copysign(1, math.fsum(body.section_turns))
    tip, end = axis.point(0, top), axis.point(size, ring, 300 * sign)
    arc = [axis.point(size, ring, angle * sign) for angle in range(0, 301, 15)]
    barbs = [(tip, axis.point(0.12 * size, top - 0.3 * size, a)) for a in range(0, 360, 90)]
    barbs += [(end, axis.point(part * size, ring, 280 * sign)) for part in (0.85, 1.2)]
    lines = [(axis.point(0, low.min()), tip), *pairwise(arc), *barbs]
    return [point for line in lines for point in line]


def _middle(body: Body) -> Point:
    """The centroid of the largest section, or of the middle turn of a wire."""
    sections = body.sections
    wire = getattr(body, "path", None)
    return (sections[len(sections) // 2] if wire else max(sections, key=lambda s: s.area)).centroid


def _anchor(body: Body) -> Point:
    """The outermost point of the largest section: the middle of that side, if it is upright."""
    section = max(body.sections, key=lambda each: (float(f"{each.area:.6g}"), each.bounds[1]))
    r, z = shapely.get_coordinates(section.to_shapely()).T
    outermost = z[r >= r.max() * (1 - 1e-9)]
    return r.max(), (outermost.min() + outermost.max()) / 2
