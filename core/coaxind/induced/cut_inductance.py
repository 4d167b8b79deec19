"""The inductance matrix of windings together with the rings of solids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..checks import frozen
from ..constants import Array, Progress
from ..geometry.section import PolygonSection
from ..inductance import cross_inductance, inductance
from ..parts.conductor import Conductor
from .quadrilaterals import flatness
from .ring_matrix import ring_matrix


@dataclass(frozen=True, eq=False, repr=False)
class CutInductance:
    """matrix [H]. is_ring: the rows that are rings of solids; the others have an error bound.
    overlaps: the pairs of windings that overlap.
    """

    matrix: Array
    is_ring: Array
    winding_error: Array
    overlaps: list[tuple[str, str]]

    @property
    def error(self) -> Array:
        """0 among the rings, whose error is estimated with that of the cut."""
        error = np.zeros_like(self.matrix)
        error[~self.is_ring], error[:, ~self.is_ring] = self.winding_error, self.winding_error.T
        return error


def cut_inductance(
    conductors: Sequence[Conductor], is_ring: Array, tolerance: float, progress: Progress | None
) -> CutInductance:
    at, rest = np.flatnonzero(is_ring), np.flatnonzero(~is_ring)
    rings, windings = ([conductors[i] for i in index.tolist()] for index in (at, rest))
    matrix, error = np.empty((len(conductors),) * 2), np.empty((len(rest), len(conductors)))
    matrix[np.ix_(at, at)], needed = _among_rings(rings, progress)
    overlaps = []
    if windings:
        whole = inductance(windings, tolerance)
        overlaps = whole.overlaps
        matrix[np.ix_(rest, rest)], error[:, rest] = whole.matrix, whole.error
        mutual, error[:, at] = cross_inductance(windings, rings, min(tolerance, needed))
        matrix[np.ix_(rest, at)], matrix[np.ix_(at, rest)] = mutual, mutual.T
    return CutInductance(frozen(matrix), is_ring, error, overlaps)


def _among_rings(rings: list[Conductor], progress: Progress | None) -> tuple[Array, float]:
    """The matrix, and the tolerance at which the general method can tell stacked rings apart."""
    sections = [ring.sections[0] for ring in rings]
    polygons = [section for section in sections if isinstance(section, PolygonSection)]
    needed = 0.02 * float(np.clip(flatness(polygons).min(), 1e-6, 1e-2)) if polygons else 1e-5
    matrix = ring_matrix(polygons, progress) if len(polygons) == len(rings) else None
    if matrix is None or linalg.lapack.dpotrf(matrix, lower=True)[1]:
        matrix = inductance(rings, needed / 4, progress=progress).matrix
    return matrix, needed
