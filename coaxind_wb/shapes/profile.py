"""What a cut leaves in the half-plane, and its sections at any fineness."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import Part

from coaxind import CoaxindError, Section
from coaxind.constants import Array
from coaxind.parts.placement import Placement
from coaxind.parts.wire_path import WirePath

from .axis import MM, Axis
from .curves import HalfPlane, Loop, as_circle, loop, stroke

FINEST_LEVEL = 6
_KERNEL_PRECISION = 1e-7  # mm: FreeCAD takes points nearer than this as one


@dataclass(frozen=True)
class Region:
    """One connected part of a cut, from the body's solid number `solid`.

    A part that a Section holds as it is has `exact`; one with curves has `loops`, the outer first.
    `doubt` is the relative error in inductance that the CAD geometry itself leaves.
    """

    solid: int
    exact: Section | None = None
    loops: tuple[Loop, ...] = ()
    doubt: float = 0.0


@dataclass
class Profile:
    """A body's regions. Each level of `sections` has twice the sides of the one before.

    A swept wire has a `path`. Its r and z count from `axis`, which has a `placement` in the model
    where it is not the common one. `notes` are warnings that go with it.
    """

    regions: list[Region]
    tolerance: float
    doubt: float = 0.0
    path: WirePath | None = None
    axis: Axis | None = None
    placement: Placement | None = None
    notes: list[str] = field(default_factory=list)
    _levels: dict[int, tuple[Section, ...]] = field(default_factory=dict)
    _skipped: int | None = None

    @property
    def curved(self) -> bool:
        return any(region.exact is None for region in self.regions)

    def sections(self, level: int) -> tuple[Section, ...]:
        if self._skipped is None:
            self._skipped = self._coarsest_valid()
        return self._polygons(self._skipped + level if self.curved else 0)

    def _coarsest_valid(self) -> int:
        """The two sides of a thin curved wall cross each other until the chords are short."""
        for doublings in range(FINEST_LEVEL):
            try:
                self._polygons(doublings)
            except CoaxindError:
                continue
            return doublings
        return FINEST_LEVEL  # and its error goes to the caller

    def _polygons(self, doublings: int) -> tuple[Section, ...]:
        if doublings not in self._levels:
            # Equal-area polygons of 16 sides give a round wire's L to 2e-5, falling as sides⁻⁴.
            step = min(2 * math.pi / 16 * (self.tolerance / 1e-4) ** 0.25, math.pi / 6)
            self._levels[doublings] = tuple(
                region.exact or _polygon(region.loops, step, doublings) for region in self.regions
            )
        return self._levels[doublings]


def face_region(face: Part.Face, plane: HalfPlane, solid: int, tolerance: float) -> Region:
    outer = face.OuterWire
    wires = [outer, *(wire for wire in face.Wires if not wire.isSame(outer))]
    loops = tuple(loop(wire, plane) for wire in wires)
    strokes = [each for strokes in loops for each in strokes]
    traces = np.concatenate([each.trace for each in strokes])
    if traces[:, 0].min() < -max(10 * _KERNEL_PRECISION, 1e-9 * traces[:, 0].max()):
        raise CoaxindError(
            f"It crosses the axis by {-traces[:, 0].min():.4g} mm. Draw only one half of it."
        )
    # A cut through a spline surface is itself a fit, good to the tolerance of its edges.
    fitted = [s.edge.Tolerance for s in strokes if isinstance(s.edge.Curve, Part.BSplineCurve)]
    slack = max([_KERNEL_PRECISION, *fitted]) - _KERNEL_PRECISION
    doubt = slack / np.ptp(traces, axis=0).max()
    if round_wire := _round_wire(loops, tolerance):
        return Region(solid, round_wire[0], doubt=doubt + round_wire[1])
    if any(each.curved for each in strokes):
        return Region(solid, loops=loops, doubt=doubt)
    return Region(solid, _polygon(loops, 0, 0), doubt=doubt)


def edge_region(edge: Part.Edge, plane: HalfPlane, solid: int) -> Region:
    line = stroke(edge, plane)
    if line.curved:
        raise CoaxindError(
            "It is a curved surface with no thickness. Only cylinders, cones and discs can be "
            "sheets: thicken it into a solid."
        )
    return Region(solid, Section.sheet(*metres(line.trace, np.abs(line.trace).max())))


def _round_wire(loops: tuple[Loop, ...], tolerance: float) -> tuple[Section, float] | None:
    """The circle or concentric annulus that the loops are, and the relative doubt in that."""
    circles = [circle for circle in map(as_circle, loops[:2]) if circle]
    if len(circles) != len(loops):
        return None
    centre, radius, _ = circles[0]
    bore = circles[1][1] if len(circles) == 2 else 0.0
    departure = max(off + math.dist(middle, centre) for middle, _, off in circles)
    if departure > max(tolerance / 50, 1e-11) * (radius - bore):
        return None
    scale = np.abs(centre).max()
    (r, z), (outer, inner) = metres(np.array([centre, (radius, bore)]), scale).tolist()
    return Section.circle(r, z, min(outer, r), inner), 2 * departure / (radius - bore)


def _polygon(loops: tuple[Loop, ...], step: float, doublings: int) -> Section:
    rings = [np.concatenate([each.corners(step, doublings) for each in ring]) for ring in loops]
    scale = np.abs(rings[0]).max()
    return Section.polygon(metres(rings[0], scale), [metres(ring, scale) for ring in rings[1:]])


def metres(points: Array, scale: float) -> Array:
    """Points to 12 digits, so that a tilted axis leaves upright edges upright."""
    rounded = np.round(points * MM, 12 - math.ceil(math.log10(scale * MM))) + 0.0
    on_axis = points[:, 0] < min(10 * _KERNEL_PRECISION, 1e-6 * scale)
    rounded[on_axis, 0] = 0
    return rounded
