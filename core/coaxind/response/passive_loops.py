"""Closed solids as loops of uniform current, for formats that know nothing else."""

from __future__ import annotations

from dataclasses import replace

from ..constants import Progress
from ..induced.rings import rings_of
from .loops import numbered, terminals
from .network import Network, connected


def passive_loops(network: Network, progress: Progress | None = None) -> Network:
    """The network of a model in which each closed solid is cut into closed windings.

    Solids that are ports or in groups stay whole, and their current is taken as uniform.
    `solid_error` is that of the loops, up to `frequency`.
    """
    rings, model = network.rings, network.model
    closed = {g.name for g in terminals(model)} - set(network.ports)
    cut = [model.names[owner] for owner, _ in rings.parts]
    taken = {*model.names, *(group.name for group in model.groups)}
    bodies = []
    for owner, body in enumerate(model.conductors):
        if body.name not in closed or cut.count(body.name) != 1:
            bodies.append(body)
            continue
        own = rings.of(owner)
        for name, ring in zip(numbered([body.name] * len(own), taken), own, strict=True):
            ohms = float(rings.resistance[ring])
            bodies.append(replace(rings.conductors[ring], name=name, resistance=ohms, closed=True))
    loops = rings_of(type(model)(bodies, model.groups), {}, network.tolerance, progress=progress)
    found = connected(loops, network.ports, network.tolerance)
    return replace(found, frequency=network.frequency, solid_error=network.solid_error)
