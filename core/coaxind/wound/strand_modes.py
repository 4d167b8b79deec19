"""The eddy currents in a round strand, as a few shorted loops.

With κ = a √(−jωμ0/ρ), a strand's own current meets R_dc · κJ₀/2J₁, and a field across it gives it
the susceptibility 2J₂/J₀. Each is a sum of relaxations, one for each zero j of the denominator,
with the time constant μ0a²/ρj². A Gauss rule for that sum keeps its first moments in a few terms,
and is as passive as the whole.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy import special

from ..constants import Array

MOST_MODES = 8
MODE_ERROR = 1e-3
"""The relative error that keeping few modes may cause in the eddy loss at the highest frequency."""
_ZEROS = 200  # of the Bessel function: the terms of the full sum


def skin_modes(rate: float) -> tuple[Array, Array]:
    """(t, w), with which Z/R_dc = 1 + s/8 − s² Σ w t/(1 + s t), where s = jωμ0a²/ρ up to j·`rate`.

    The term s/8 is the strand's internal inductance, which the matrix already holds.
    """
    times = _times(1)
    return _few_modes(np.diag(times), times, rate)


def proximity_modes(rate: float, fill: float) -> tuple[Array, Array]:
    """(t, w), with which the susceptibility of the metal is −2s Σ w t/(1 + s t).

    fill: the metal's part of the space about a strand. The neighbours' eddy currents add to the
        field on it, as in Maxwell Garnett's rule: χ becomes χ/(1 − fill·χ/2).
    """
    times = _times(0)
    return _few_modes(np.diag(times) + fill * 4 * np.outer(times, times), 2 * times, rate)


@cache
def _times(order: int) -> Array:
    return special.jn_zeros(order, _ZEROS) ** -2.0


def _few_modes(times: Array, drive: Array, rate: float) -> tuple[Array, Array]:
    """Lanczos's reduction of driveᵀ (1 + s·times)⁻¹ drive, until it holds at s = j·`rate`."""
    whole = (drive @ np.linalg.solve(np.eye(len(drive)) + 1j * rate * times, drive)).real
    basis = drive[:, None] / np.linalg.norm(drive)
    while True:
        few, vectors = np.linalg.eigh(basis.T @ times @ basis)
        weights = (drive @ basis @ vectors) ** 2
        loss = np.sum(weights / (1 + (rate * few) ** 2))
        if abs(loss - whole) <= MODE_ERROR * whole or len(few) == MOST_MODES:
            return few, weights / few
        basis = np.linalg.qr(np.column_stack([basis, times @ basis[:, -1]]))[0]
