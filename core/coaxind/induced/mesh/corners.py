"""How singular the flux is at each corner, and so how small the triangles must be there.

Near a corner the flux varies as ρ^λ with the distance ρ. The triangles that touch it miss a part
(h/L)^2λ of the energy within L, so their size h follows from the error that is allowed.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...constants import Array
from .curves import Curves
from .faces import Faces, point_contact
from .region import Region

LEAST_EXPONENT = 0.3
"""A lower λ means magnetic bodies that meet in a point, through which the flux is ill defined."""
SMALLEST = 1e-10
"""No triangle is smaller than this part of the model: rounding would blur its corners."""


@dataclass(frozen=True)
class Corner:
    """A vertex of the outlines, with what sets the size of its triangles. Lengths are metres.

    length, reach: of the shortest and the longest curve that end here.
    skin: the least skin depth around it. least: the size under which rounding would show.
    static, screened: (λ, strength) of the static field, and of the field outside a thin skin.
    """

    point: complex
    length: float
    reach: float
    skin: float
    static: tuple[float, float]
    screened: tuple[float, float]
    least: float

    def size(self, length: float, error: float) -> float:
        """The size of the triangles here, where the next corner is `length` away."""

        def shrunk(exponent: float, strength: float) -> float:
            return (error / strength**2) ** (0.5 / exponent) if strength > 1e-9 else math.inf

        # Within the skin a conductor's corner is mild: only the current jumps, giving ρ² ln ρ.
        mild = min(max(length, self.reach / 12), self.skin) * shrunk(2, 0.1 * self.screened[1])
        # Outside it the loss is an integral along the surface, which takes ½ from λ.
        eddy = max(mild, length * shrunk(max(self.screened[0] - 0.5, 0.15), self.screened[1]))
        # 0.7 is measured: it leaves the tips about as much error as the rest of the mesh has.
        static = min(length, 4 * self.skin) * shrunk(self.static[0], 0.7 * self.static[1])
        return max(min(static, eddy), self.least)


def corners_of(
    faces: Faces, curves: Curves, regions: Sequence[Region], skins: Array, forces: bool
) -> list[Corner]:
    """forces: the stress on a contact is wanted, whose error falls only as h^(2λ − 1)."""
    highest = np.array([region.highest_permeability for region in regions])
    permeability = np.where(faces.members, highest, 1.0).max(axis=1).tolist()
    magnet = (faces.members @ np.array([any(region.remanence) for region in regions])).tolist()
    ideal = (faces.members @ np.array([region.ideal for region in regions])).tolist()
    filled = faces.filled.tolist()
    everyone = np.arange(len(curves.chain))
    tangents = np.angle(curves.at(everyone[:, None], np.array([0.0, 1.0]), 1) * [1, -1]).tolist()
    spokes = defaultdict(list)  # (direction, the face anticlockwise of it, length, is a sheet)
    for (a, b), (out, back), number in zip(
        curves.ends.tolist(), tangents, curves.chain.tolist(), strict=True
    ):
        chain = faces.chains[number]
        if a.real or b.real:
            spokes[a].append((out, chain.left, abs(b - a), chain.sheets, chain.right))
            spokes[b].append((back, chain.right, abs(b - a), chain.sheets, chain.left))

    corners = []
    for point, around in spokes.items():
        directions, sides, lengths, sheets, before = zip(*sorted(around), strict=True)
        if point.real:
            angles = np.diff([*directions, directions[0] + 2 * math.pi])
        else:  # from the axis below to the axis above
            angles, sides = np.diff([-math.pi / 2, *directions, math.pi / 2]), (before[0], *sides)
        materials = tuple(permeability[face] for face in sides)
        exponent = _exponent(tuple(angles.round(3)), materials, not point.real)
        if not point.real:  # the first and last sectors go on in their mirror images
            angles[[0, -1]] *= 2
        if exponent < LEAST_EXPONENT:
            present = np.flatnonzero(faces.members[list(sides)].any(axis=0))
            raise point_contact((regions[k].name for k in present.tolist()), point)
        turn = min(abs(angles.max() - math.pi) / (math.pi / 2), 1.0) if len(angles) == 2 else 1.0
        strength = max(min(3 * (1 - exponent), 1.0), turn * any(magnet[face] for face in sides))
        if forces and strength and sum(filled[face] for face in sides) > 1:
            exponent -= 0.5
        static = max(exponent, LEAST_EXPONENT / 2), strength
        screened = math.pi / max(angles.max(), math.pi), turn
        if any(sheets):  # a sheet's current may crowd to its edge as 1/√ρ, with no skin to stop it
            static = min(static[0], screened[0] * 1.5), max(strength, turn / 2)
        if any(ideal[face] for face in sides):
            static = min(static[0], screened[0]), max(static[1], turn)
        if not point.real:  # there is little volume near the axis, which adds ½ to λ
            static, screened = (static[0] + 0.5, static[1]), (screened[0] + 0.5, screened[1])
        skin = float(skins[list(sides)].min())
        least = SMALLEST * faces.size
        corners.append(Corner(point, min(lengths), max(lengths), skin, static, screened, least))
    return corners


@lru_cache(4096)
def _exponent(angles: tuple[float, ...], permeabilities: tuple[float, ...], on_axis: bool) -> float:
    """The least λ for which ρ^λ f(θ) has continuous flux and tangential H around the corner.

    on_axis: the sectors fill a half-plane, and f is 0 on both its sides.
    """
    if max(permeabilities) == min(permeabilities):
        return 1.0
    trials = np.linspace(0.005, 1.0, 200)
    turn = np.eye(2)  # carries (f, f′/λμ) once around; a solution makes its trace 2
    for angle, mu in zip(angles, permeabilities, strict=True):
        cos, sin = np.cos(trials * angle), np.sin(trials * angle)
        turn = np.array([[cos, mu * sin], [-sin / mu, cos]]).transpose(2, 0, 1) @ turn
    excess = -turn[:, 0, 1] if on_axis else np.trace(turn, axis1=1, axis2=2) - 2
    if not (past := np.flatnonzero(excess >= 0)).size:
        # The two roots about 1 lie too close to be seen: the corner is as weak as its contrast.
        contrast = 1 - min(permeabilities) / max(permeabilities)
        return 1 - 0.005 * contrast * max(abs(math.sin(a * (1 + on_axis))) for a in angles)
    if not (n := past[0]):
        return float(trials[0])
    return float(np.interp(0, excess[n - 1 : n + 1], trials[n - 1 : n + 1]))
