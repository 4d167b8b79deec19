"""A transient on solids cut finely enough for it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..constants import Array, Progress
from ..errors import CoaxindWarning, quoted
from ..induced.cutting import solids_of
from ..parts.parts import Parts
from ..response.alternating import MINOR
from ..response.loops import checked_ports, terminals
from ..response.network import Network, check_definite
from ..response.refinement import Gauges, Refinement, check_resistances
from .elements import Branch, check_nodes
from .equations import source_pieces
from .solve import solve
from .transient import Transient


def simulate(
    model: Parts,
    branches: Sequence[Branch],
    times: Array,
    probes: Array,
    tolerance: float,
    solid_tolerance: float,
    progress: Progress | None,
) -> Transient:
    check_nodes(branches)
    check_resistances(model)
    waveforms = source_pieces(branches, times)
    driven = [branch.name for branch in branches if branch.kind == "port"]
    solid = {body.name for body in model.conductors if body.solid}
    idle = [g.name for g in terminals(model) if not g.closed and g.name not in {*driven, *solid}]

    def solved(network: Network) -> tuple[Transient, Gauges]:
        used = np.r_[: len(driven), len(network.ports) : len(network.names)]
        if len(used):
            inductance = network.inductance[np.ix_(used, used)]
            check_definite(network.rings, network.shapes[:, used], inductance)
        result = solve(network, branches, waveforms, times, probes)
        return result, _gauges(result, solid, idle)

    solids, ports = solids_of(model), checked_ports(model, driven + idle)
    refinement = Refinement(model, solids, ports, solved, tolerance, solid_tolerance, progress)
    hertz = 1 / times[-1]
    if solids:
        rough = refinement.network(refinement.first_cut((0, hertz))[1], 0, 0)
        hertz = _pace(solved(rough)[0])
    result, error = refinement.settled((0, hertz))
    _warn(result)
    return replace(result, solid_error=error)


def _pace(result: Transient) -> float:
    """The frequency [Hz] of a sine that changes as fast as the ports' currents do."""
    time = np.append(0, result.time) if result.time[0] else result.time
    rates = [1 / time[-1]]
    peak = max((np.abs(result.current[port]).max() for port in result.ports), default=0)
    for port in result.ports:
        current = np.append(0, result.current[port])[-len(time) :]
        if size := max(np.abs(current).max(), MINOR * peak):
            rates.append(np.max(np.abs(np.diff(current)) / np.diff(time)) / size)
            rates.append(abs(current[0]) / size / time[1])
    return max(rates) / (2 * math.pi)


def _gauges(result: Transient, solid: set[str], idle: list[str]) -> Gauges:
    """The ports' currents, the open windings' voltages, the solids' heat, and B at the probes."""

    def against_peak(rows: Array) -> tuple[Array, Array]:
        peaks = np.abs(rows).max(axis=-1, keepdims=True, initial=0)
        return rows, np.maximum(peaks, MINOR * peaks.max(initial=0))

    count = len(result.time)
    # At the instant of a jump, a voltage depends on the skin's very first ring.
    smooth = np.ones(count, dtype=bool)
    smooth[0] = result.time[0] > 0
    field = result.probe_field
    size = against_peak(np.hypot(field.br, field.bz).T)[1]
    return [
        against_peak(np.reshape([result.current[port] for port in result.ports], (-1, count))),
        against_peak(np.reshape([result.voltage[n] for n in idle], (-1, count))[:, smooth]),
        against_peak(np.reshape([result.heat[name] for name in sorted(solid)], (-1, 1))),
        (field.br.T, size),
        (field.bz.T, size),
    ]


def _warn(result: Transient) -> None:
    energy = result.energy
    if energy.switching > 1e-6 * (energy.initial + abs(energy.supplied)):
        switches = dict.fromkeys(name for _, name, _ in result.switchings)
        where = f"as {quoted(switches)} switched" if switches else "at the start"
        warnings.warn(
            f"{energy.switching:.4g} J vanished {where}: an inductance's current was broken, or "
            "capacitors at different voltages were joined. The spike that would cause is not in "
            "the result. To see it, give the current a path through a resistor or a diode.",
            CoaxindWarning,
            stacklevel=4,
        )
    if not energy.imbalance <= 1e-6:
        warnings.warn(
            f"The energy balance is off by {energy.imbalance:.2g}, so rounding has spoilt the "
            "result. Leave out resistances and inductances that are too small or large to matter.",
            CoaxindWarning,
            stacklevel=4,
        )
