"""The bodies that a position sweep moves, and where they stand at each shift."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..constants import Array
from ..errors import CoaxindError, quoted
from ..geometry.overlap import overlapping
from ..parts.axes import aligned
from ..parts.conductor import Conductor
from ..parts.parts import Body, Parts
from ..parts.placement import Z_AXIS, Placement

MOTIONS = {
    "z": (2, False),
    "x": (0, False),
    "y": (1, False),
    "tilt x": (0, True),
    "tilt y": (1, True),
}
"""The model's axis that each runs along or turns about, and whether it turns."""

Collision = tuple[float, Body, Body]


class Motion:
    """The body `name` and those that it is `carrying`, as one. They tilt about its centre."""

    def __init__(self, model: Parts, name: str, along: str, carrying: Sequence[str]) -> None:
        if not isinstance(along, str) or along not in MOTIONS:
            raise CoaxindError(f"A sweep runs along one of {quoted(MOTIONS)}, not {along!r:.40}.")
        carried = [carrying] if isinstance(carrying, str) else list(carrying)
        moving = {each: model[each] for each in (name, *carried)}
        self.model, self.along, (self.axis, self.tilts) = model, along, MOTIONS[along]
        self.bodies: list[Body] = list(moving.values())
        self.fixed = [body for body in model.bodies if body.name not in moving]
        if not self.fixed:
            what = "is the only conductor" if len(moving) == 1 else "carries all the other bodies"
            raise CoaxindError(f'"{name}" {what}. Add one for it to move past.')

    def at(self, shift: float) -> list[Body]:
        """The moving bodies after `shift` [m or rad]."""
        if self.along == "z":
            return [body.moved(shift) for body in self.bodies]
        return [self._placed(body, shift) for body in self.bodies]

    def check(self, shifts: Array) -> None:
        """Refuse, before any work, a position at which the model cannot be solved."""
        if self.tilts and np.abs(shifts).max() > 2 * math.pi * (1 + 1e-9):
            raise CoaxindError(
                f"A tilt of {np.abs(shifts).max():g} rad is more than a whole turn. Give radians, "
                "such as numpy.radians(30)."
            )
        induced = [b.name for b in self.model.bodies if not isinstance(b, Conductor) or b.solid]
        if not induced:
            return
        farthest = float(shifts[np.abs(shifts).argmax()])
        if self.along != "z":
            how = f"{math.degrees(farthest):.4g}°" if self.tilts else f"{farthest * 1e3:.4g} mm"
            raise CoaxindError(
                f'This sweep takes "{self.bodies[0].name}" off the axis, by up to {how}. What a '
                f'field induces in a core or a solid, such as "{induced[-1]}", is solved only '
                "for bodies on one axis. Sweep along z, or sweep a model of the windings alone."
            )
        aligned(self.model.with_bodies(self.at(farthest)))
        if self.model.cores:
            self._check_cores(shifts)

    def collisions(self, shifts: Array) -> list[Collision]:
        """Each shift along z at which a moving body overlaps one that stays, and those two."""
        model = aligned(self.model)
        moving, fixed = (
            [(section, body) for body in bodies for section in model[body.name].sections]
            for bodies in (self.bodies, self.fixed)
        )
        copies = [section.moved(shift) for shift in shifts for section, _ in moving]
        pairs = overlapping(copies, [section for section, _ in fixed]).tolist()
        return [
            (shifts[i // len(moving)], moving[i % len(moving)][1], fixed[j][1]) for i, j in pairs
        ]

    def _check_cores(self, shifts: Array) -> None:
        for shift, moving, fixed in self.collisions(shifts):
            if not (isinstance(moving, Conductor) and isinstance(fixed, Conductor)):
                raise CoaxindError(
                    f'At the shift {shift:g} m "{moving.name}" runs into "{fixed.name}", and a '
                    "core cannot overlap another body. Shorten the sweep, or move the two together."
                )

    def _placed(self, body: Body, shift: float) -> Conductor:
        leader = self.bodies[0]
        assert isinstance(body, Conductor) and isinstance(leader, Conductor)
        old, unit = body.placement or Z_AXIS, np.eye(3)[self.axis]
        if not self.tilts:
            return body.placed(old.origin + shift * unit, old.direction)
        cross, pivot = np.cross(np.eye(3), unit), np.array(leader.centre)
        turn = np.eye(3) + math.sin(shift) * cross + (1 - math.cos(shift)) * cross @ cross
        new = Placement(pivot + turn @ (old.origin - pivot), turn @ old.direction)
        # A placement does not hold the roll about the body's own axis, so a helix takes it up.
        roll = new.rotation.T @ turn @ old.rotation
        path = body.path and body.path.turned(math.atan2(roll[1, 0], roll[0, 0]))
        return replace(body, placement=new, path=path)
