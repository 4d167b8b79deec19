"""The few eddies that the ports can excite within a band of frequencies.

At each of some frequencies the small circuit is solved, and the voltage that it leaves unbalanced
in the solids is turned into a new eddy by an approximate inverse. For the meshed bodies that
inverse is exact at a real shift near the frequency, which makes this a rational Krylov method.
For round turns it is each turn's own, so no matrix of all turns is ever factorised.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...constants import Array
from .meshed import Solve
from .subspace import Modes, Subspace
from .system import System

Band = tuple[float, float]
"""The lowest and the highest frequency [Hz] that a solution must serve."""

SAMPLES_PER_DECADE = 2
DECADES_PER_SHIFT = 2
"""The decades of frequency that share one real shift, and so one factorisation."""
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
    """An approximate (R + sL)⁻¹ on eddies. For the meshed bodies it is exact at s = `shift`."""

    def __init__(self, system: System, shift: float) -> None:
        self.system, self.shift = system, shift

    def __call__(self, voltages: Array, rates: Array) -> Array:
        """rates: s for each column."""
        system, found = self.system, voltages.copy()
        if wires := system.wires:
            own = ~wires.turns.ideal[:, None, None] + rates * wires.times[..., None]
            found[system.in_wires] /= np.where(own == 0, np.inf, own).reshape(wires.size, -1)
        if system.meshed and system.meshed.size and self.shift:
            parts = np.ascontiguousarray(voltages[system.in_mesh]).view(float)
            basis, mixes = _few_columns(parts, system.meshed.mass @ parts)
            found[system.in_mesh] = (self._solve(basis) @ mixes).view(voltages.dtype)
        return system.eddies(found)

    @cached_property
    def _solve(self) -> Solve:
        system = self.system
        assert system.meshed
        direct = system.direct[0].tocsr()[system.in_mesh].tocsc()
        direct = direct[:, np.flatnonzero(np.diff(direct.indptr))]
        hardness = HARDNESS * 2 * math.pi * system.layout.frequency
        return system.meshed.relaxation(self.shift, direct, hardness)


def _few_columns(columns: Array, weighed: Array) -> tuple[Array, Array]:
    """`columns` as basis · mixes. With no round turns, what a port leaves unbalanced has the same
    shape at every frequency.
    """
    products = columns.T @ weighed
    sizes = np.sqrt(products.diagonal().clip(1e-300))
    values, turn = np.linalg.eigh(products / sizes / sizes[:, None])
    turn = turn[:, values > 1e-10]
    return columns @ (turn / sizes[:, None]), turn.T * sizes


def excited_modes(
    system: System, loops: Any, ohms: Array, ports: int, band: Band, tolerance: float
) -> Modes:
    """Modes that give the eddies to `tolerance`, for any currents in the first `ports` loops.

    loops: (size, loops), sparse. ohms: their R.
    """
    space = Subspace(system, loops, ohms)
    if not space.add(space.fluxes[:ports].T, 1e-3):
        return space.modes(0.0)
    rates, slowest = _rates(space, band)
    groups = _groups(system, rates, slowest)
    errors, history = np.full(len(rates), np.inf), list[float]()
    most = min(MOST_EDDIES, MOST_VALUES // system.size)
    while errors.max() > tolerance and len(history) < MOST_ROUNDS and space.count < most:
        steps = [np.empty((system.size, 0))]
        for relax, members in groups:
            if len(members := members[errors[members] > tolerance]):
                errors[members], lacking = _lacking(space, relax, ports, rates[members], tolerance)
                steps.append(lacking)
        history.append(errors.max())
        stalled = len(history) > 6 and history[-1] > 0.8 * history[-6]  # at rounding's limit
        if stalled or not space.add(np.hstack(steps)):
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
    count = 1 + math.ceil(SAMPLES_PER_DECADE * math.log10(high / low) - 1e-9)
    return np.geomspace(low, high, count), 1 / in_eddies


def _groups(system: System, rates: Array, slowest: float) -> list[tuple[Relaxation, Array]]:
    """The indices of the rates that share each shift. Slow ones need none, and no factorisation."""
    slow = (rates < 3 * slowest) & ~system.ideal.any()
    groups = [(Relaxation(system, 0.0), np.flatnonzero(slow))]
    if len(fast := np.flatnonzero(~slow)):
        count = math.ceil(len(fast) / (SAMPLES_PER_DECADE * DECADES_PER_SHIFT))
        for members in np.array_split(fast, count):
            low, high = rates[members[[0, -1]]]
            groups.append((Relaxation(system, low**0.35 * high**0.65), members))
    return groups


def _response(space: Subspace, ports: int, rates: Array) -> Array:
    """The amounts of the loops and eddies, (rates, amounts, ports), for those mixes of the ports'
    currents that give the eddies a loss of 1 W and share none.
    """
    ohms, henries, found = space.resistance, space.inductance, []
    for part in np.array_split(rates, min(len(rates), 1 + len(rates) * ohms.size // 10**6)):
        impedance = ohms[ports:] + 1j * part[:, None, None] * henries[ports:]
        found.append(np.linalg.solve(impedance[..., ports:], -impedance[..., :ports]))
    induced = np.concatenate(found)
    eddies = induced[:, space.loops - ports :]
    # An ideal eddy has no loss to be measured by, so a small part of its energy stands in.
    weights = np.where(space.ideal, 1e-3 * rates[:, None] * henries.diagonal()[space.loops :], 1)
    mixes = whitening(eddies.conj().swapaxes(1, 2) @ (weights[..., None] * eddies))
    return np.concatenate([mixes, induced @ mixes], axis=1)


def _lacking(
    space: Subspace, relax: Relaxation, ports: int, rates: Array, tolerance: float
) -> tuple[Array, Array]:
    """The error of the worst mix of the ports at each rate, and what the worst rate lacks."""
    amounts, s = np.hstack(list(_response(space, ports, rates))), np.repeat(1j * rates, ports)
    voltages = space.unbalanced(amounts, s)
    steps = relax(voltages, s)
    left, right = (
        each.reshape(len(each), len(rates), ports).swapaxes(0, 1)
        for each in (space.system.weighed(voltages), steps)
    )
    _, squares, mixes = np.linalg.svd(left.conj().swapaxes(1, 2) @ right)
    worst = int(squares[:, 0].argmax())
    wanted = squares[worst] > max(tolerance**2, 1e-6 * squares[worst, 0])
    lacking = right[worst] @ mixes[worst, wanted].conj().T
    if relax.shift and not space.system.wires and squares[worst, 0] > (10 * tolerance) ** 2:
        # The next vector of the Krylov space will be needed too, and is cheaper now than later.
        further = relax(lacking, np.full(lacking.shape[1], 1j * rates[worst]))
        along = np.sum(space.system.weighed(lacking).conj() * [further, lacking], axis=1)
        lacking = np.hstack([lacking, further - lacking * (along[0] / along[1])])
    return np.sqrt(squares[:, 0]), lacking


def _needed(space: Subspace, ports: int, rates: Array, tolerance: float) -> Array:
    """The lossy eddies that the solutions are made of; the rest were only steps on the way."""
    rates = np.concatenate([rates, np.sqrt(rates[1:] * rates[:-1])])
    eddies = np.hstack(list(_response(space, ports, rates)))[space.loops :] * ~space.ideal[:, None]
    basis, sizes, _ = np.linalg.svd(np.hstack([eddies.real, eddies.imag]), full_matrices=False)
    return basis[:, sizes > 0.3 * tolerance]
