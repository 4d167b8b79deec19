"""The eddies of the slowest modes of decay, whether or not a port excites them."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import linalg

from ...constants import Array
from .reduction import MOST_EDDIES, MOST_ROUNDS, MOST_VALUES, Relaxation
from .subspace import Modes, Subspace
from .system import System

SPARE = 3
"""Modes that are followed beyond those wanted, so that none is overtaken unseen."""


def slowest_modes(
    system: System, loops: Any, ohms: Array, ports: int, count: int, tolerance: float
) -> Modes:
    """Modes among which, with the closed loops, are the `count` slowest of the whole system.

    This is the block Lanczos method: the flux of a mode is the next guess at its current.
    """
    space, most = Subspace(system, loops, ohms), min(MOST_EDDIES, MOST_VALUES // system.size)
    noise = np.random.default_rng(0).standard_normal((system.size, min(count + SPARE, most // 4)))
    space.add(system.flux(system.eddies(noise)), 1e-6)
    relax, error = None, 0.0
    for _ in range(MOST_ROUNDS if space.count else 0):
        rates, amounts = _slowest(space, ports, count + SPARE)
        if not len(rates):
            break
        voltages = space.unbalanced(amounts, -rates)
        steps = voltages
        if system.ideal.any():
            relax = relax or Relaxation(system, rates[0])
            steps = relax(voltages, rates[:1])
        errors = np.sqrt(np.abs(np.einsum("ij,ij->j", voltages, system.weighed(steps))))
        error = float(errors[:count].max())
        if error <= tolerance or space.count >= most or not space.add(steps[:, errors > tolerance]):
            break
    # A time errs by the square of its mode's error, or among near equals by about that error.
    return space.modes(error if error > tolerance else 0.0)


def _slowest(space: Subspace, ports: int, count: int) -> tuple[Array, Array]:
    """The slowest rates above 0, and the amounts of the loops and eddies for a loss of 1 W."""
    ohms, henries = (x[ports:, ports:] for x in (space.resistance, space.inductance))
    # R + shift·L is definite and well scaled where either alone may not be.
    lossy = ohms.diagonal() > 0
    if not lossy.any():
        return np.zeros(0), np.zeros((len(space.inductance), 0))
    shift = np.min(ohms.diagonal()[lossy] / np.abs(henries.diagonal()[lossy]))
    vectors = linalg.eigh(henries, ohms + shift * henries)[1][:, ::-1]
    loss, energy = (np.einsum("ij,ij->j", vectors, x @ vectors) for x in (ohms, henries))
    kept = np.flatnonzero((loss > 1e-12) & (energy > 0))[:count]
    amounts = np.pad(vectors[:, kept] / np.sqrt(loss[kept]), [(ports, 0), (0, 0)])
    return loss[kept] / energy[kept], amounts
