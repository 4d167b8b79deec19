"""scipy's stiff integrators, one step at a time."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator

import numpy as np
from scipy import integrate, sparse

from ...constants import Array
from ...errors import CoaxindError

MOST_DENSE_STATES = 60
"""LSODA's Jacobian is dense. Past this many temperatures, BDF with a sparse one is quicker."""

ONE_AT_A_TIME = threading.RLock()
"""Before scipy 1.17, LSODA keeps its state in common blocks, which threads would share."""

Rates = Callable[[float, Array], Array]


def steps(
    rates: Rates,
    jacobian: Rates,
    span: tuple[float, float],
    u: Array,
    rtol: float,
    atol: Array,
    longest: float,
) -> Iterator[tuple[float, float, Callable[..., Array]]]:
    """(start, stop, the state at any times between) for each step over `span`.

    `jacobian` gives a leading block of the whole, whose other entries are left at zero.
    """
    start, end = span
    block = jacobian(start, u)
    rest = len(u) - len(block)
    # The fastest mode sets the first step: at rest, the rates themselves would not show it.
    fastest = np.abs(np.linalg.eigvals(block)).max()
    first = min((end - start) / 8, longest, 0.1 / fastest if fastest else math.inf)
    first = min(max(first, 1e-14 * start), end - start)

    def in_full(time: float, state: Array) -> Array:
        return np.pad(jacobian(time, state), (0, rest))

    def in_sparse(time: float, state: Array) -> sparse.csc_matrix:
        matrix = sparse.csc_matrix(jacobian(time, state))
        matrix.resize(len(u), len(u))
        return matrix

    # BDF takes the mean error of all states, in which the temperatures would drown the currents.
    share = math.sqrt(len(block) / len(u))
    methods = [(integrate.LSODA, in_full, 1.0)] * (rest <= MOST_DENSE_STATES)
    for method, slopes, part in [*methods, (integrate.BDF, in_sparse, share)]:
        limits = {"first_step": min(first, end - start), "max_step": longest}
        solver = method(
            rates, start, u, end, rtol=rtol * part, atol=atol * part, jac=slopes, **limits
        )
        while solver.status == "running":
            solver.step()
            if solver.status == "failed" or not solver.t > start:
                break
            yield start, solver.t, solver.dense_output()
            start, u = solver.t, solver.y
        if solver.status == "finished":
            return
    raise CoaxindError(
        f"The integration cannot get past {start:g} s. Leave out resistances and inductances that "
        "are too small or large to matter, and check the masses."
    )
