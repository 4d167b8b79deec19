"""A network in as few currents as its ports can excite."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..constants import Array
from .network import Network
from .patterns import Patterns, dense

NEGLIGIBLE = 1e-11
"""The singular value below which a direction of the modes' response is dropped."""


@dataclass(frozen=True)
class Reduced:
    """As a Network: the ports, then modes of 1 H each."""

    inductance: Array
    resistance: Array
    patterns: Patterns


def reduced(network: Network, driven: int, duration: float) -> Reduced:
    """The network as its first `driven` ports excite it, from rest, within `duration` [s].

    However many modes there are, their response to a port at any frequency lies, to NEGLIGIBLE,
    in a space of some ten dimensions for each decade of their rates. This is a projection on
    that space, which keeps the energy balance exact.
    """
    modal, count = network.modal(), len(network.ports)
    root = np.sqrt(modal.inductance.diagonal()[count:])
    rates = modal.resistance.diagonal()[count:] / root**2
    mutual = modal.inductance[count:, :count] / root[:, None]
    shapes = dense(modal.patterns.shapes)
    modes = shapes[:, count:] / root
    if len(rates) > 30 * driven:
        basis = _excited(rates, mutual[:, :driven], duration)
        # Singular values keep the digits of slow rates, which eigenvalues would lose.
        _, roots, turn = linalg.svd(np.sqrt(rates)[:, None] * basis, full_matrices=False)
        basis = basis @ turn.T
        rates, mutual, modes = roots**2, basis.T @ mutual, modes @ basis
    shapes = np.hstack([shapes[:, :count], modes])
    return Reduced(
        np.block([[modal.inductance[:count, :count], mutual.T], [mutual, np.eye(len(rates))]]),
        linalg.block_diag(modal.resistance[:count, :count], np.diag(rates)),
        Patterns(network.patterns.basis, shapes),
    )


def _excited(rates: Array, mutual: Array, duration: float) -> Array:
    low = 0.1 / duration
    high = 10 * max(rates.max(), 10 * low)
    omega = np.geomspace(low, high, math.ceil(8 * math.log10(high / low)))
    response = 1 / (rates[:, None] + 1j * omega)
    samples = np.hstack([response.real, response.imag])[:, :, None] * mutual[:, None]
    samples = samples.reshape(len(rates), -1)
    sizes = np.linalg.norm(samples, axis=0)
    if not sizes.any():
        return np.eye(len(rates), 1)
    vectors, values, _ = linalg.svd(samples[:, sizes > 0] / sizes[sizes > 0], full_matrices=False)
    return vectors[:, values > NEGLIGIBLE]
