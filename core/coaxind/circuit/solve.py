"""A run's states as currents, voltages, heat and energy."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..checks import frozen
from ..constants import Array
from ..field.at_points import Field
from ..response.distribution import probe_field
from ..response.network import Network
from ..response.reduction import reduced
from .elements import Branch
from .equations import equations
from .integration import Run
from .transient import EnergyBalance, Transient
from .waveforms import Pieces


def solve(
    network: Network,
    branches: Sequence[Branch],
    waveforms: dict[int, Pieces],
    times: Array,
    probes: Array,
) -> Transient:
    """`network`'s ports are those among `branches`, in their order, and then the open ones."""
    rings = network.rings
    driven = tuple(branch.name for branch in branches if branch.kind == "port")
    small = reduced(network, len(driven), times[-1])
    system = equations(branches, waveforms, small, len(network.ports))
    run = Run(system, times)
    currents, voltages, potential = _waveforms(run, len(times))
    amounts = currents[system.loops]

    names = [branch.name for branch in branches] + list(network.ports[len(driven) :])
    # Inside a source the current runs from b to a, so that voltage times current is what it gives.
    signs = [-1 if branch.waveform is not None else 1 for branch in branches]
    current = {b.name: sign * row for b, sign, row in zip(branches, signs, currents, strict=False)}
    bodies = rings.body_currents(small.shapes) @ amounts
    current |= {
        n: row for n, row in zip(rings.model.names, bodies, strict=True) if n not in current
    }

    squares, absorbed = _integrals(run)
    in_loops = squares[np.ix_(system.loops, system.loops)]
    in_rings = rings.resistance * np.sum(small.shapes @ in_loops * small.shapes, axis=1)
    heat = dict(zip(rings.model.names, rings.by_body(in_rings).tolist(), strict=True))
    given = [run.sudden_work]
    for index, branch in enumerate(branches):
        lost = branch.resistance * float(squares[index, index])
        if branch.kind == "diode" and branch.voltage:
            lost += absorbed[index]
        elif branch.waveform is not None:
            given.append(-absorbed[index])
        if branch.resistance or lost:
            heat[branch.name] = lost

    unit = probe_field(rings, small.shapes, probes)
    return Transient(
        times,
        {name: frozen(row + 0.0) for name, row in current.items()},
        dict(zip(names, frozen(voltages), strict=True)),
        potential,
        driven,
        tuple(branch.name for branch in branches if branch.kind != "port"),
        heat,
        _balance(run, given, sum(heat.values())),
        tuple((time, branches[index].name, on) for time, index, on in run.switchings),
        probes,
        Field(*(frozen(amounts.T @ each) for each in (unit.br, unit.bz, unit.flux))),
        0.0,
        rings,
        small.shapes,
        amounts,
    )


def _waveforms(run: Run, count: int) -> tuple[Array, Array, dict[str, Array]]:
    """Every current; the voltages of the branches and open ports; the nodes' potentials."""
    system = run.equations
    currents = np.empty((len(system.inductance), count))
    voltages = np.empty((system.modes.start, count))
    potential = {node: np.empty(count) for node in run.topology.tree.paths}
    for topology, visits in run.states.items():
        at, states = (np.array(each) for each in zip(*visits, strict=True))
        currents[:, at] = topology.currents @ states.T
        voltages[:, at] = across = topology.voltages[: len(voltages)] @ states.T
        for node, path in topology.tree.paths.items():
            potential[node][at] = path @ across[: len(path)]
    return currents, voltages, {node: frozen(values) for node, values in potential.items()}


def _integrals(run: Run) -> tuple[Array, list[float]]:
    """∫ i iᵀ dt, and the energy that each branch's source, or diode's drop, took in."""
    system = run.equations
    count = len(system.branches)
    forced = np.array([branch.kind == "current source" for branch in system.branches])
    squares, absorbed = np.zeros_like(system.inductance), np.zeros(count)
    for topology, propagator in run.propagators.items():
        weighted = topology.currents @ propagator.integral()
        squares += weighted @ topology.currents.T
        emf = np.pad(system.emf[:count], [(0, 0), (topology.free, 0)])
        across = np.where(forced[:, None], topology.voltages[:count], emf)
        absorbed += np.sum(weighted[:count] * across, axis=1)
    return squares, absorbed.tolist()


def _balance(run: Run, given: list[float], heat: float) -> EnergyBalance:
    system, topology = run.equations, run.topology
    initial = sum(system.stored(*system.start()))
    stored = system.stored(topology.currents @ run.state, run.state[topology.free :])
    terms = [initial, *given, *(-joules for joules in (*stored, heat, run.sudden_loss))]
    # A source may take back all that it gave, so the energy stored on the way counts too.
    passing = [
        sum(system.stored(each.currents @ state, state[each.free :]))
        for each, visits in run.states.items()
        for _, state in visits[:: 1 + len(visits) // 37]
    ]
    imbalance = abs(sum(terms)) / (max(*map(abs, terms), *passing) or 1.0)
    return EnergyBalance(initial, sum(given), *stored, heat, run.sudden_loss, imbalance)
