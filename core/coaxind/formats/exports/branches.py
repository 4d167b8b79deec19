"""A network as the coupled branches that a circuit solver is given: in full, or as modes."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy import linalg

from ...constants import VERSION, Array
from ...errors import CoaxindError
from ...output.notes import warn
from ...response.model_network import Network

MOST_LOOPS_IN_FULL = 16  # a solver's time grows as the cube of the coupled loops or faster


@dataclass(frozen=True, eq=False)
class Branches:
    """The first `ports` of them have pins; the rest are closed. `notes` are for a comment."""

    names: list[str]
    ports: int
    inductance: Array
    resistance: Array
    modal: bool
    notes: list[str]


def branches(network: Network, modes: bool | int | None) -> Branches:
    """modes: False for every loop, True for every mode, or how many of the slowest to keep."""
    count, total = len(network.ports), len(network.names)
    if modes is None:
        shared = np.count_nonzero(network.resistance) > np.count_nonzero(
            network.resistance.diagonal()
        )
        modes = bool(shared) or total - count > MOST_LOOPS_IN_FULL
    if not isinstance(modes, Integral) or modes < 0:
        raise CoaxindError(f"modes must be True, False or the number to keep, not {modes!r:.40}.")
    modal = modes is not False and total > count
    source = network.modal() if modal else network
    henries, ohms = source.inductance, source.resistance
    notes = [f"Written by CoaxInd {VERSION}. SI units; L to a tolerance of {network.tolerance:g}."]
    if network.frequency is not None:
        notes.append(
            f"Solid conductors are good to {network.solid_error:.2g} "
            f"up to {network.frequency:.4g} Hz."
        )
    if modal:  # ports share no metal, so all but the diagonal is rounding, as is a vanishing R
        own = ohms.diagonal()
        ohms = np.diag(np.where(own > 1e-20 * network.resistance.max(), own, 0))

    # A closed loop with no resistance has no operating point. It only keeps its flux at zero.
    ideal = (np.arange(total) >= count) & (ohms.diagonal() == 0)
    kept = np.flatnonzero(~ideal)
    if ideal.any():
        mutual = henries[ideal]
        henries = henries - mutual.T @ linalg.solve(mutual[:, ideal], mutual, assume_a="pos")
        notes.append(f"{ideal.sum()} closed loops with no resistance are folded into L, exactly.")
    henries, ohms = henries[np.ix_(kept, kept)], ohms[np.ix_(kept, kept)]

    size = len(kept) if isinstance(modes, bool) else min(count + int(modes), len(kept))
    if size < len(kept):
        error = _truncation_error(henries, ohms.diagonal(), count, size)
        warn(
            f"Only the slowest {size - count} of {len(kept) - count} modes are kept: the port "
            f"currents err by up to {100 * error:.2g} %."
        )
    elif modal:
        notes.append(f"The closed loops are given as {size - count} modes of decay, exactly.")
    names = [source.names[index] for index in kept[:size]]
    return Branches(names, count, henries[:size, :size], ohms[:size, :size], modal, notes)


def _truncation_error(henries: Array, ohms: Array, count: int, size: int) -> float:
    """The worst relative error of the port currents, over frequency and over all voltages.

    Currents are weighed by √L, so that the figure does not depend on the ports' turns.
    """
    root = np.sqrt(henries.diagonal())
    coupling, rates = henries / np.outer(root, root), ohms / root**2
    slowest, fastest = rates[count:].min(), rates[count:].max()
    worst = 0.0
    for s in 1j * np.geomspace(slowest / 100, fastest * 1e4, 200):
        own = np.diag(rates[:count]) + s * coupling[:count, :count]
        weighted = coupling[:count, count:] * (s**2 / (rates[count:] + s))
        exact = own - weighted @ coupling[count:, :count]
        cut = own - weighted[:, : size - count] @ coupling[count:size, :count]
        worst = max(worst, float(np.linalg.norm(np.linalg.solve(cut, exact - cut), 2)))
    return worst
