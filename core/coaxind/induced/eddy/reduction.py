"""The few eddies that the ports can excite within a band of frequencies.

At each of some frequencies the small circuit is solved, and the voltage that it leaves unbalanced
in the solids is turned into a new eddy by an approximate inverse. For the meshed bodies that
inverse is exact at a real shift near the frequency, which makes this a rational Krylov method.
For round turns it is each turn's own, so no matrix of all turns is ever factorised.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...constants import Array
from .meshed import Solve
from .subspace import Modes, Subspace
from .system import System

Band = tuple[float, float]
"""The lowest and the highest frequency [Hz] that a solution must serve."""

SAMPLES_A_DECADE = 2
DECADES_A_SHIFT = 1.7
MOST_ROUNDS = 60
MOST_VALUES = 40_000_000
"""Of all eddies together: with their fluxes and room to grow, about 1 GB."""
MOST_EDDIES = 3000
HARDNESS = 1e7
"""An ideal solid is relaxed as at this many times its own slowest rate."""


def weakest_mix(ports: int) -> float:
    """Mixes of the ports' currents are resolved until they cancel to this part of a loss.

    With many ports, some mix cancels at any body to any depth, and to follow it never ends.
    """
    return 1e-6 if ports <= 6 else 1e-3


def whitening(products: Array, floor: Array | float = 0.0) -> Array:
    """Mixes of the ports, as columns, that make the Hermitian (..., ports, ports) the identity.

    floor: is added to the diagonal, beside what `weakest_mix` adds.
    """
    ports = products.shape[-1]
    own = np.abs(np.einsum("...pp->...p", products))
    scale = 1 / np.sqrt(np.where(own + floor > 0, own + floor, np.inf))
    values, turn = np.linalg.eigh(products * scale[..., None] * scale[..., None, :])
    least = weakest_mix(ports) + np.einsum("...p,...pq->...q", floor * scale**2, np.abs(turn) ** 2)
    return scale[..., None] * turn / np.sqrt(np.abs(values) + least)[..., None, :]


class Relaxation:
    """An approximate (R + sL)⁻¹ on eddies, for rates s of sizes from `low` to `high` [1/s]."""

    def __init__(self, system: System, low: float, high: float) -> None:
        self.system, count = system, max(1, math.ceil(math.log10(high / low) / DECADES_A_SHIFT))
        self._shifts = low * (high / low) ** ((np.arange(count) + 0.6) / count)
        self._solves: dict[float, Solve] = {}

    def __call__(self, voltages: Array, s: complex) -> Array:
        system, found = self.system, voltages.copy()
        if wires := system.wires:
            own = (~wires.turns.ideal[:, None] + s * wires.times).reshape(-1, 1)
            found[system.in_wires] /= np.where(own == 0, np.inf, own)
        if system.meshed and system.meshed.size:
            parts = np.ascontiguousarray(voltages[system.in_mesh])
            relaxed = self._nearest(abs(s))(parts.view(float))
            found[system.in_mesh] = np.ascontiguousarray(relaxed).view(parts.dtype)
        return system.eddies(found)

    def _nearest(self, rate: float) -> Solve:
        system, shift = self.system, self._shifts[np.abs(np.log(self._shifts / rate)).argmin()]
        if shift not in self._solves:
            assert system.meshed
            direct = system.direct[0].tocsr()[system.in_mesh].tocsc()
            direct = direct[:, np.flatnonzero(np.diff(direct.indptr))]
            hardness = HARDNESS * 2 * math.pi * system.layout.frequency
            self._solves[shift] = system.meshed.relaxation(shift, direct, hardness)
        return self._solves[shift]


def excited_modes(
    system: System, loops: Any, ohms: Array, ports: int, band: Band, tolerance: float
) -> Modes:
    """Modes that give the eddies to `tolerance`, for any currents in the first `ports` loops.

    loops: (size, loops), sparse. ohms: their R.
    """
    space = Subspace(system, loops, ohms)
    if not space.add(space.fluxes[:ports].T, 1e-3):
        return space.modes(0.0)
    space.add(space.fluxes[space.loops :].T)
    rates, slowest = _rates(space, band)
    relax = Relaxation(system, min(max(rates[0], 0.5 * slowest), rates[-1]), rates[-1])
    errors, history = np.full(len(rates), np.inf), []
    most = min(MOST_EDDIES, MOST_VALUES // system.size)
    # Each round visits the frequencies in an order that jumps about, as new ones teach the most.
    order = np.argsort((np.arange(len(rates))[::-1] * 0.381966) % 1)
    while errors.max() > tolerance and len(history) < MOST_ROUNDS and space.count < most:
        for index in order[errors[order] > tolerance]:
            errors[index] = _improve(space, relax, ports, 1j * rates[index], tolerance)
        history.append(errors.max())
        if len(history) > 6 and history[-1] > 0.8 * history[-6]:  # rounding allows no more
            break
    left = float(errors.max())
    return space.modes(left if left > tolerance else 0.0, _needed(space, ports, rates, tolerance))


def _rates(space: Subspace, band: Band) -> tuple[Array, float]:
    """The angular frequencies to sample, and a guess at the eddies' slowest rate.

    Well under the slowest rate of the whole circuit, the currents keep their shape.
    """
    times, lossy = space.inductance.diagonal(), space.resistance.diagonal()
    times = np.divide(times, lossy, out=np.zeros_like(times), where=lossy > 0)
    in_eddies = times[space.loops :].max() or 1 / (2 * math.pi * space.system.layout.frequency)
    high = max(2 * math.pi * band[1], 0.1 / in_eddies)
    low = min(max(2 * math.pi * band[0], 0.1 / max(in_eddies, times.max()), 1e-12 * high), high)
    count = 1 + math.ceil(SAMPLES_A_DECADE * math.log10(high / low) - 1e-9)
    return np.geomspace(low, high, count), 1 / in_eddies


def _response(space: Subspace, ports: int, s: complex) -> tuple[Array, Array]:
    """The amounts for 1 A in each port, and the products of the eddies that they hold."""
    impedance = space.resistance + s * space.inductance
    induced = np.linalg.solve(impedance[ports:, ports:], -impedance[ports:, :ports])
    eddies = induced[space.loops - ports :]
    # An ideal eddy has no loss to be measured by, so a small part of its energy stands in.
    weights = np.where(space.ideal, 1e-3 * abs(s) * space.inductance.diagonal()[space.loops :], 1)
    return np.vstack([np.eye(ports), induced]), eddies.conj().T @ (weights[:, None] * eddies)


def _improve(space: Subspace, relax: Relaxation, ports: int, s: complex, tolerance: float) -> float:
    """Add what the worst mixes of the ports lack at the rate `s`. Gives their error before."""
    amounts, products = _response(space, ports, s)
    voltages = space.unbalanced(amounts @ whitening(products), s)
    steps = relax(voltages, s)
    squares = voltages.conj().T @ space.system.weighed(steps)
    _, errors, mixes = np.linalg.svd(squares)
    if errors[0] > tolerance**2:
        space.add(steps @ mixes[errors > max(tolerance**2, 1e-6 * errors[0])].conj().T)
    return math.sqrt(errors[0])


def _needed(space: Subspace, ports: int, rates: Array, tolerance: float) -> Array:
    """The lossy eddies that the solutions are made of; the rest were only steps on the way."""
    solutions = []
    for rate in np.concatenate([rates, np.sqrt(rates[1:] * rates[:-1])]):
        amounts, products = _response(space, ports, 1j * rate)
        eddies = (amounts[space.loops :] * ~space.ideal[:, None]) @ whitening(products)
        solutions += [eddies.real, eddies.imag]
    basis, sizes, _ = np.linalg.svd(np.hstack(solutions), full_matrices=False)
    return basis[:, sizes > tolerance]
