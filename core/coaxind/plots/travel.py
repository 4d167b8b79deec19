"""Pictures of bodies that move during a transient."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..parts.parts import Parts, can_saturate
from .field_lines import field_view
from .half_plane import Bounds

if TYPE_CHECKING:
    from matplotlib.collections import Collection

_FURTHEST = 1.5
"""A picture follows a body for up to this many of its own sizes."""


def has_fixed_patterns(source: Any) -> bool:
    """Whether it is a transient with no motion or saturation: one set of patterns serves it all."""
    if not hasattr(source, "position"):
        return False
    return not source.position and not can_saturate(source.model)


def shifts_at(source: Any, moment: float) -> dict[str, float]:
    """How far [m] each body has come by that time. Empty for any other result than a transient."""
    ways = getattr(source, "position", {})
    names = [body.name for body in source.model.bodies if body.name in ways] if ways else []
    return {name: float(np.interp(moment, source.time, ways[name])) for name in names}


def travelled_view(source: Any, model: Parts, bounds: Bounds | None) -> Bounds:
    """The user's `bounds`, or else a view of the model and of its bodies' ways."""
    inner, outer, low, high = field_view(model, bounds)
    if bounds is not None:
        return inner, outer, low, high
    size = max(outer - inner, high - low)
    lowest, highest = low, high
    for name in shifts_at(source, 0):
        way = source.position[name].clip(-_FURTHEST * size, _FURTHEST * size)
        ends = np.array([section.bounds[2:] for section in model[name].sections])
        lowest = min(lowest, ends.min() + way.min() - size / 8)
        highest = max(highest, ends.max() + way.max() + size / 8)
    return inner, outer, float(lowest), float(highest)


def carried(drawn: Collection, bodies: Sequence[str]) -> Callable[[Mapping[str, float]], None]:
    """What moves the paths of `drawn`, one for each of `bodies`, by those bodies' shifts."""
    from matplotlib.path import Path

    paths = drawn.get_paths()

    def move(shifts: Mapping[str, float]) -> None:
        drawn.set_paths(
            [
                Path(np.add(path.vertices, (0, shifts[name])), path.codes)
                if name in shifts
                else path
                for path, name in zip(paths, bodies, strict=True)
            ]
        )

    return move
