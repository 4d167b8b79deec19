"""The steady flux in the cores at given currents, by Newton's method where they saturate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...constants import MU0, Array
from ...errors import CoaxindError, quoted
from ...parts.bh_curve import BHCurve
from ..medium.medium import Medium

MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    """`flux` in the unknowns of `medium`, for `currents` [A] in its windings and its magnets."""

    medium: Medium
    currents: Array
    flux: Array

    @cached_property
    def responses(self) -> Array:
        """(size, windings): how the flux changes for one more ampere in each winding."""
        return self.medium.factor(flux=self.flux)(self.medium.load)

    def inductance(self, air: Array) -> Array:
        """The incremental matrix [H], from the windings' matrix in `air`."""
        matrix = self.medium.screened(air) + self.medium.load.T @ self.responses
        return (matrix + matrix.T) / 2

    def flux_linkage(self, air: Array) -> Array:
        return self.medium.screened(air) @ self.currents + self.medium.load.T @ self.flux

    def energy(self, air: Array) -> float:
        """∫ H·dB over all space [J]. A magnet's counts from H = 0."""
        medium, flux = self.medium, self.flux
        in_air = self.currents @ medium.screened(air) @ self.currents
        in_air += sum(
            flux[r.unknowns] @ r.stiffness @ flux[r.unknowns] for r in medium.rooms.values()
        )
        return float(in_air / 2 + medium.materials.energy(medium.lifted(flux)))

    def surface_pull(self) -> float:
        """∮ B²/2μ0 over the bodies' surfaces [N]: the size of the forces before they cancel."""
        medium, pull = self.medium, 0.0
        traces = medium.by_room(medium.traces @ self.currents[:, None])
        for room, part in zip(medium.rooms.values(), traces, strict=True):
            along, across, _ = room.layers(self.flux[room.unknowns, None], part)
            middles = room.series[:, 0].real + room.series[:, 1].real / 2
            lengths = np.abs(room.series[:, 1])
            girth = 2 * np.pi * middles
            along, across = (each.reshape(len(girth), -1)[:, 0] for each in (along, across))
            pull += np.sum((along**2 * girth + across**2 / girth) / lengths)
        return float(pull / (2 * MU0))

    def field(self, points: Array) -> Array:
        """Br, Bz and Φ, (3, points)."""
        return self.medium.field(self.flux[:, None], self.currents[:, None], points)[..., 0]


def operating_point(
    medium: Medium, currents: Array, tolerance: float, start: Array | None = None
) -> OperatingPoint:
    """start: a flux near the answer. Newton's method needs none, but is quicker with one."""
    load = medium.load @ currents + medium.magnets
    if not medium.materials.curves or not load.any():
        both = medium.factor()(np.column_stack([load, medium.load]))
        point = OperatingPoint(medium, currents, both[:, 0])
        vars(point)["responses"] = both[:, 1:]
        return point

    flux = np.zeros(medium.size) if start is None else start
    residual = load - medium.restoring(flux)
    for _ in range(MOST_STEPS):
        solve = medium.factor(flux=flux)
        for _ in range(4):  # a factorisation costs ten steps, so it is kept while they gain well
            step = solve(residual)
            gain = float(residual @ step)  # twice the energy that the step would release
            if gain <= (tolerance / 30) ** 2 * abs(load @ flux):
                return OperatingPoint(medium, currents, flux + step)
            flux, residual = _line_search(lambda x: load - medium.restoring(x), flux, step, gain)
            if residual @ solve(residual) > gain / 30:
                break
    names = [r.name for r in medium.regions if isinstance(r.permeability, BHCurve)]
    raise CoaxindError(
        f"Newton's method did not settle in {MOST_STEPS} steps on the B-H curve of "
        f"{quoted(names)}. Its slope may jump up and down between points: smooth the table or "
        "thin it out."
    )


def _line_search(
    residual_at: Callable[[Array], Array], flux: Array, step: Array, gain: float
) -> tuple[Array, Array]:
    """The flux along `step` at which the energy is about least, and the residual there.

    The energy is convex, so its slope rises along the step and its zero can be bracketed.
    """
    (low, falling), (high, rising), t = (0.0, gain), (np.inf, 0.0), 1.0
    for _ in range(30):
        residual = residual_at(flux + t * step)
        slope = float(residual @ step)
        if abs(slope) < 0.1 * gain:
            break
        low, falling, high, rising = (
            (t, slope, high, rising) if slope > 0 else (low, falling, t, slope)
        )
        if high == np.inf:
            t *= 2
        else:
            t = low + (high - low) * min(max(falling / (falling - rising), 0.25), 0.75)
    else:
        residual = residual_at(flux + t * step)
    return flux + t * step, residual
