"""The numbers that must settle, as solids are cut finer, for a steady alternating current."""

from __future__ import annotations

import math

import numpy as np

from ..constants import Array
from .distribution import probe_field
from .network import Network, mode_response, port_matrices
from .refinement import Gauges

MINOR = 1e-2
"""What is less than this part of the largest of its kind is judged against that part."""


def ring_currents(network: Network, hertz: Array, drive: Array) -> Array:
    """Complex currents (rings, frequencies) for the currents `drive` in the ports."""
    modal, count = network.modal(), len(network.ports)
    modes = -mode_response(network, hertz) * (modal.inductance[count:, :count] @ drive)
    loops = np.vstack([np.outer(drive, np.ones(len(hertz))), modes.T])
    return modal.shapes @ loops.real + 1j * (modal.shapes @ loops.imag)


def alternating_gauges(network: Network, hertz: Array, probes: Array) -> Gauges:
    """R and L at the ports; and for each port driven alone, the probes and each solid's loss and
    own magnetic energy. Those two are the change that a passive body makes to the impedance.
    """
    rings = network.rings
    if not rings.parts:
        return []
    ohms, henries = port_matrices(network, hertz)
    omega = 2 * np.pi * hertz[:, None, None]
    impedance = ohms + 1j * omega * henries
    own = np.abs(np.einsum("fpp->fp", impedance))
    unscreened = omega * np.abs(network.inductance[: len(own.T), : len(own.T)])
    least = np.maximum(MINOR * unscreened, MINOR**2 * np.sqrt(own[:, :, None] * own[:, None]))
    gauges = [(impedance, np.maximum(np.abs(impedance), least))]
    gauges += [(x, x) for x in (np.einsum("fpp->fp", ohms), np.einsum("fpp->fp", henries))]

    sample = _sample(hertz)
    drives = np.eye(len(network.ports))
    currents = np.stack([ring_currents(network, sample, drive) for drive in drives], axis=-1)
    losses, energies = [], []
    for owner in sorted({owner for owner, _ in rings.parts}):
        body = slice(rings.of(owner).start, rings.of(owner).stop)
        mine = currents[body].reshape(len(rings.of(owner)), -1)
        losses.append(rings.resistance[body] @ np.abs(mine) ** 2)
        block = rings.inductance.matrix[body, body]
        energies.append(sum(np.sum(x * (block @ x), axis=0) for x in (mine.real, mine.imag)))
    gauges += [(x, np.maximum(x, MINOR * x.max(axis=0))) for x in map(np.array, (losses, energies))]
    if len(probes):
        direct = network.shapes[:, : len(drives)].toarray()[:, None]
        field = probe_field(rings, np.concatenate([direct, currents], axis=1), probes)
        size = np.hypot(np.abs(field.br), np.abs(field.bz))
        least = np.maximum(MINOR * size[0], MINOR**2 * size.max(axis=-1, keepdims=True))
        gauges += [(x[1:], np.maximum(size, least)[1:]) for x in (field.br, field.bz)]
    return gauges


def _sample(hertz: Array) -> Array:
    """The ends of the range and some three frequencies a decade between them."""
    given = np.unique(hertz)
    alternating = given[given > 0]
    if len(alternating) < 8:
        return given
    count = 2 + math.ceil(3 * math.log10(given[-1] / alternating[0]))
    return np.append(given[given == 0], np.geomspace(alternating[0], given[-1], count))
