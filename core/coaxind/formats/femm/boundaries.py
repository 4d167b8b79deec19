"""FEMM's ways to end the air. Ours never ends, so each is checked for what it would change."""

from __future__ import annotations

import re

import numpy as np
import shapely

from ...constants import MU0
from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import printable
from .problem import Edge, Problem, Property
from .regions import Drawing, Region

_PRESCRIBED, _SKIN, _MIXED, _DUAL_IMAGE, _PERIODIC = range(5)  # FEMM's numbers for the types
_NEGLIGIBLE = 1e-4  # of an inductance: the default tolerance


def open_shells(drawing: Drawing) -> list[Region]:
    """The outermost spherical shells, if they are those of FEMM's Open Boundary Builder.

    It names their materials u1, u2, …, and gives every other one a permeability under 1.
    """
    radii = [(region, drawing.shell(region)) for region in drawing.regions]
    shells = sorted(((r, found) for r, found in radii if found), key=lambda each: -each[1][1])
    reach = max((region.face.bounds[2] for region in drawing.regions), default=0.0)
    stack: list[Region] = []
    materials: list[Property] = []
    for region, (inner, outer) in shells:
        material = region.label.material
        alike = abs(outer - inner - np.diff(shells[0][1])[0]) < 1e-4 * outer
        if abs(outer - reach) > 1e-3 * outer or not alike or not material or material.curve:
            break
        stack.append(region)
        materials.append(material)
        reach = inner
    named = all(re.fullmatch(r"u\d+", material.name) for material in materials)
    return stack if named or any(material["mu_x"] < 0.9 for material in materials) else []


def check_boundaries(problem: Problem, drawing: Drawing, bodies: list[Region], open_: bool) -> None:
    """Refuse sources and walls, and warn of an outer boundary that is near enough to matter.

    open_: FEMM's problem has shells or an exterior region that stand for endless air.
    """
    meshed = shapely.union_all([r.face for r in drawing.regions if r.label.material])
    rim = meshed.boundary
    shapely.prepare(rim)
    near = 1e-9 * rim.length
    outer = []
    for edge, line in zip(problem.edges, drawing.lines, strict=True):
        if not edge.sweep and edge.start.real == edge.end.real == 0:
            continue
        if shapely.dwithin(rim, line.interpolate(0.5, normalized=True), near):
            outer.append((edge, line))
            _check_outer(edge.boundary, open_)
        elif edge.boundary:
            raise _refusal(edge.boundary, "lies inside the model, where it bars or drives the flux")
    for node, given in problem.marked_nodes:
        at_an_end = not node.real or shapely.dwithin(rim, shapely.Point(node.real, node.imag), near)
        if any(given[key] for key in ("i_re", "i_im", "a_re", "a_im")) or not at_an_end:
            raise CoaxindError(
                f'The point property "{printable(given.name)}" sets a current or a potential at a '
                "point, which CoaxInd cannot model. Draw a point current as a small circle in a "
                "circuit, and remove the property."
            )
    for region in drawing.regions:
        if not region.label.material:
            warn(
                f"The region of the <No Mesh> label in line {region.label.line} was read as air. "
                "In FEMM its edge is a boundary, like ideal iron if it has no property."
            )
    holes = shapely.union_all([r.face for r in drawing.regions if not r.label.material])
    outer = [(edge, line) for edge, line in outer if not holes.covers(line)]
    if bodies and outer and not open_:
        _check_distance(bodies, outer, near)


def _check_outer(boundary: Property | None, open_: bool) -> None:
    if boundary is None:
        return
    kind = boundary["bdrytype"]
    sources = {_PRESCRIBED: ("a_0", "a_1", "a_2"), _MIXED: ("c1", "c1i")}.get(int(kind), ())
    if any(boundary[key] for key in sources):
        raise _refusal(boundary, "applies a field from outside")
    if kind == _SKIN:
        raise _refusal(boundary, "stands for a conductor of small skin depth")
    if kind > _PERIODIC or (kind == _PERIODIC and not open_):
        raise _refusal(boundary, "repeats the model without end")


def _refusal(boundary: Property, cause: str) -> CoaxindError:
    return CoaxindError(
        f'The boundary "{printable(boundary.name)}" {cause}, and CoaxInd has only bodies in '
        "endless air. In FEMM, draw the coils or bodies that it stands for, and remove it."
    )


def _check_distance(
    bodies: list[Region], outer: list[tuple[Edge, shapely.LineString]], near: float
) -> None:
    tree = shapely.STRtree([region.face for region in bodies])
    for edge, line in outer:
        touching = tree.query(line.interpolate(0.5, normalized=True), "dwithin", distance=near)
        level = not edge.sweep and abs((edge.end - edge.start).imag) < near
        if len(touching) and level and edge.boundary is None:
            raise CoaxindError(
                f"The region of the {bodies[touching[0]].label} ends on the outer boundary at "
                f"z = {edge.start.imag:g} m, which FEMM takes as a plane of symmetry. Mirror the "
                "model in that plane and surround it with air."
            )
    corners = shapely.get_coordinates(tree.geometries)
    middle = (corners[:, 1].min() + corners[:, 1].max()) / 2
    size = float(np.hypot(corners[:, 0], corners[:, 1] - middle).max())
    effect = 0.0
    for edge, line in outer:
        distance = max(line.distance(shapely.Point(0, middle)), size)
        # A wall reflects the bodies' dipole field. A matched one reflects only the next term.
        effect = max(effect, (size / distance) ** (5 if _is_matched(edge, distance) else 3))
    if effect > _NEGLIGIBLE:
        amount = f"up to about {100 * effect:.1g} %" if effect < 0.095 else "10 % or more"
        warn(
            "FEMM's air ends at its outer boundary, and CoaxInd's is endless. That boundary is so "
            f"near that FEMM's numbers may differ by {amount}, unless iron keeps the flux from it. "
            "If it is a plane of symmetry, draw the other half; otherwise give FEMM an open one."
        )


def _is_matched(edge: Edge, distance: float) -> bool:
    """An asymptotic boundary lets a dipole's field pass if μ0·c0 = 2/distance."""
    if edge.boundary is None:
        return False
    kind, order = edge.boundary["bdrytype"], MU0 * edge.boundary["c0"] * distance
    return kind == _DUAL_IMAGE or (kind == _MIXED and abs(order - 2) < 0.2)
