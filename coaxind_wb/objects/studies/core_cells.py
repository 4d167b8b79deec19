"""The cores cut into small cells, for a picture of the flux density in them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

import coaxind as ci
from coaxind.constants import Array

_CELLS = 1200  # in all cores: smooth enough to see where they saturate, and quick for a slider
_MOST_ALONG_A_SIDE = 80


def core_cells(cores: Sequence[ci.Core], shifts: Mapping[str, float]) -> Array:
    """Corners (cells, 4, 2) [m] of quadrilaterals that tile the cores, each moved by its shift."""
    area = sum(section.area for core in cores for section in core.sections)
    side = (area / _CELLS) ** 0.5
    pieces = [
        _divided(corners, side) + (0, shifts.get(core.name, 0.0))
        for core in cores
        for section in core.sections
        if section.area
        for corners in section.trapezoids()
    ]
    return np.concatenate([np.empty((0, 4, 2)), *pieces])


def _divided(corners: Array, side: float) -> Array:
    """A trapezoid with upright bases, as cells no longer than about `side`."""
    inner_low, outer_low, outer_high, inner_high = corners
    width = outer_low[0] - inner_low[0]
    height = max(inner_high[1] - inner_low[1], outer_high[1] - outer_low[1])
    across, up = np.clip(np.ceil(np.array([width, height]) / side), 1, _MOST_ALONG_A_SIDE)
    low = np.linspace(inner_low, outer_low, int(across) + 1)
    high = np.linspace(inner_high, outer_high, int(across) + 1)
    nodes = np.linspace(low, high, int(up) + 1)
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2)
    return cells.reshape(-1, 4, 2)
