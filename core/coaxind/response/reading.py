"""Losses, forces and fields for given port currents, checked against the coarser solution.

Refinement cannot foresee every mix of currents, and some mix cancels any quantity to any depth.
So each value is found twice as it is read, and one that has sunk to its own error is warned of.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import Array
from ..field.at_points import Field
from ..output.notes import warn
from . import alternating
from .network import Network, loop_currents

MARGIN = 3.0
"""The coarser solution is at least this many times worse than the finer."""


@dataclass(frozen=True, eq=False)
class Reading:
    """solutions: the finer network and, if there is one, the coarser; each with its ports'
    currents, (frequencies, ports, 1). error: the relative one that was reported.
    """

    hertz: Array
    solutions: Sequence[tuple[Network, Array]]
    error: float

    def losses(self) -> dict[str, Array]:
        watts = [
            n.patterns.losses(loop_currents(n, self.hertz, d)[..., 0].T).clip(0) / 2
            for n, d in self.solutions
        ]
        named = [f'The loss in "{name}"' for name in self._bodies]
        self._check(named, watts[0], np.abs(watts[0] - watts[-1]), "W")
        return dict(zip(self._bodies, watts[0], strict=True))

    def forces(self) -> dict[str, Array]:
        newtons = [alternating.mean_forces(n, self.hertz, d)[..., 0] for n, d in self.solutions]
        size, apart = np.abs(newtons[0]), np.abs(newtons[0] - newtons[-1])
        # A force that symmetry makes nothing comes out as noise.
        network, drives = self.solutions[0]
        pull, rounding = alternating.force_scale(network, self.hertz, drives)
        apart[apart < rounding.T] = 0
        faint = (size <= self.error * pull.T).all(axis=1)
        faint &= size.max(axis=1) < 30 * apart.max(axis=1)
        for body in np.flatnonzero(faint):
            if alternating.is_mirrored(network.model, int(body)):
                newtons[0][body] = apart[body] = 0
        self._check([f'The force on "{name}"' for name in self._bodies], size, apart, "N")
        return dict(zip(self._bodies, newtons[0], strict=True))

    def field(self, probes: Array) -> Field:
        values = [
            alternating.probe_values(n, self.hertz, d, probes)[:, :, 0] for n, d in self.solutions
        ]
        size, apart = alternating.probe_sizes(values[0], values[-1])
        self._check([f"B at r={r:g} z={z:g}" for r, z in probes], size.T, apart.T, "T")
        return Field(*values[0])

    @property
    def _bodies(self) -> list[str]:
        return [body.name for body in self.solutions[0][0].model.bodies]

    def _check(self, names: list[str], size: Array, apart: Array, unit: str) -> None:
        """Warn where the two solutions are too far `apart` for a `size`: (names, frequencies)."""
        missed = apart > MARGIN * self.error * size
        rows = np.flatnonzero(missed.any(axis=1))
        if len(rows):
            row, hertz = rows[0], self.hertz[missed[rows[0]]]
            span = f"{hertz.min():.4g}" + (f" to {hertz.max():.4g}" if len(hertz) > 1 else "")
            more = f" So are {len(rows) - 1} more." if len(rows) > 1 else ""
            warn(
                f"{names[row]} is screened, cancelled or singular beyond what can be resolved at "
                f"{span} Hz: it is good only to a floor of {apart[row, missed[row]].max():.1e} "
                f"{unit}, and not to the relative {self.error:.1g} of the rest.{more} A tighter "
                "solid_tolerance lowers the floor, until rounding sets it."
            )
