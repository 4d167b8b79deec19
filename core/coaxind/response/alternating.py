"""How far two networks of one model differ in all that is read under alternating current."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import KDTree

from ..constants import MU0, Array
from ..field.at_points import unit_fields
from ..induced.eddy.reduction import whitening
from ..parts.parts import Parts
from .network import Network, loop_currents, port_matrices, screening
from .patterns import dense

MINOR = 1e-2
"""Where terms cancel to less than this part of their size, the error is relative to that part."""
CANCELLED = 1e-3
"""The same for a force, as a part of the pulls that it is the sum of; see `force_scale`."""
ROUNDING = 1e-12
"""The part of the whole loss or energy below which one body's share is lost in rounding."""
FAINTEST_FIELD = 1e-9
"""The error in B, as a part of the unscreened field, below which no refinement is tried."""


def impedance_change(fine: Network, coarse: Network, hertz: Array) -> float:
    """Of R, of L and of what the closed loops add to each, for the worst mix of port currents;
    and of each entry of Z, however weak its coupling.
    """
    (ohms, henries), (other_ohms, other_henries) = (port_matrices(n, hertz) for n in (fine, coarse))
    added, other = screening(fine, hertz), screening(coarse, hertz)
    own = np.einsum("fpp->fp", np.abs(added))
    changes = [
        _worst_mix(ohms, other_ohms, 0.0),
        _worst_mix(henries, other_henries, 0.0),
        _worst_mix(added.imag, other.imag, ROUNDING * own),
        _worst_mix(added.real, other.real, ROUNDING * own),
    ]
    s = 2j * np.pi * hertz[:, None, None]
    impedance, count = ohms + s * henries, len(fine.ports)
    apart = np.abs(ohms - other_ohms + s * (henries - other_henries))
    unscreened = np.abs(s * fine.modal().inductance[:count, :count])
    root = np.sqrt(np.abs(np.einsum("fpp->fp", s * henries)))
    least = np.maximum(MINOR**2 * unscreened, MINOR**3 * root[:, :, None] * root[:, None])
    return max(*changes, _largest(apart, np.maximum(np.abs(impedance), least)))


def body_change(fine: Network, coarse: Network, hertz: Array, target: float) -> float:
    """Of each solid's loss, for the worst mix of port currents; and of each body's force."""
    hertz, unit = sample(hertz), np.eye(len(fine.ports))
    products, other = (
        n._elements.loss_products(dense(n.modal().shapes) @ loop_currents(n, hertz, unit))
        for n in (fine, coarse)
    )
    whole = products.sum(axis=0)
    losses = 0.0
    if products.shape == other.shape:
        losses = _worst_mix(products, other, ROUNDING * np.einsum("fpp->fp", whole).real)
    drives = np.broadcast_to(unit, (len(hertz), *unit.shape))
    if len(unit) > 1 and len(products):  # the mixes that heat the solids most and least
        drives = np.concatenate([drives, whitening(whole)[..., [0, -1]]], axis=-1)
    forces, others = (mean_forces(n, hertz, drives) for n in (fine, coarse))
    (pull, rounding), size = force_scale(fine, hertz, drives), np.abs(forces)
    shares = np.ones(forces.shape)
    if len(products):  # a solid that carries little current is judged by its own small pull
        watts = np.einsum("fpk,bfpq,fqk->bfk", drives.conj(), products, drives).real.clip(0)
        shares[fine._elements.lossy_solids] = np.sqrt(watts / watts.sum(axis=0).clip(1e-300))
    pull = pull * np.maximum(shares, 1e-6)
    scale = np.maximum(size, CANCELLED * pull)
    for body in np.flatnonzero(
        (size < np.maximum(target * pull, 3 * np.abs(forces - others))).any(axis=(1, 2))
    ):
        if is_mirrored(fine.model, int(body)):  # its force is nothing but noise, and is given as 0
            scale[body] = np.maximum(size[body], pull[body])
    return max(losses, _largest(np.abs(forces - others), scale + rounding / target))


def mean_forces(network: Network, hertz: Array, drives: Array) -> Array:
    """[N], (bodies, frequencies, k), for peak currents as in `loop_currents`."""
    return network.modal().patterns.forces(loop_currents(network, hertz, drives).swapaxes(0, 1)) / 2


def force_scale(network: Network, hertz: Array, drives: Array) -> tuple[Array, Array]:
    """The size [N] of the pulls that a force is the sum of, and of rounding: (frequencies, k).

    A pull is the energy that the solids and cores add or take, over the size of the model. A core
    or a driven solid also pulls on itself, with all of the ports' energy.
    """
    model, count = network.model, len(network.ports)
    boxes = np.array([section.bounds for body in model.bodies for section in body.sections])
    size = max(boxes[:, 1].max(), boxes[:, 3].max() - boxes[:, 2].min())
    added, whole = (
        np.abs(np.sum(drives.conj() * (henries @ drives), axis=-2)) / (4 * size)
        for henries in (screening(network, hertz).real, network.modal().inductance[:count, :count])
    )
    if model.cores or any(piece.driven for piece in network._elements.system.layout.meshed):
        added += whole
    return added, ROUNDING * whole


def probe_change(
    fine: Network, coarse: Network, hertz: Array, probes: Array, target: float
) -> float:
    """Of B at each probe, for each port on its own, as far down as it can be resolved."""
    if not len(probes):
        return 0.0
    unit = np.eye(len(fine.ports))
    size, apart = probe_sizes(*(probe_values(n, hertz, unit, probes) for n in (fine, coarse)))
    return _largest(apart, np.maximum(size, _faintest(fine, probes, target)))


def probe_values(network: Network, hertz: Array, drives: Array, probes: Array) -> Array:
    """Br, Bz and the flux, (3, frequencies, k, probes)."""
    amounts = loop_currents(network, hertz, drives).swapaxes(0, 1)
    found = network.modal().patterns.field(probes[:, 0], probes[:, 1], amounts)
    return np.array([found.br, found.bz, found.flux])


def probe_sizes(values: Array, others: Array) -> tuple[Array, Array]:
    """|B|, and how far the other solution's B is from it."""
    return np.linalg.norm(values[:2], axis=0), np.linalg.norm((values - others)[:2], axis=0)


def sample(hertz: Array) -> Array:
    """The ends of the range and some two frequencies a decade between them."""
    given = np.unique(hertz)
    alternating = given[given > 0]
    if len(alternating) < 8:
        return given
    count = 2 + math.ceil(2 * math.log10(given[-1] / alternating[0]))
    return np.append(given[given == 0], np.geomspace(alternating[0], given[-1], count))


def _faintest(network: Network, probes: Array, target: float) -> Array:
    """The B [T] for 1 A, (ports, probes), against which any weaker one is judged."""
    conductors = network.model.conductors
    rows = [
        (n, s.centroid, t)
        for n, c in enumerate(conductors)
        for s, t in zip(c.sections, c.section_turns, strict=True)
    ]
    owners, centres, turns = map(np.array, zip(*rows, strict=True))
    distances = np.hypot(np.maximum(centres[:, :1], probes[:, 0]), centres[:, 1:] - probes[:, 1])
    each = MU0 / 2 * (np.abs(turns) * centres[:, 0] ** 2)[:, None] / distances**3
    currents = network.patterns.currents()[:, : len(network.ports)].T
    unsigned = np.abs(currents)[:, owners] @ each
    in_air = unit_fields(conductors, probes[:, 0], probes[:, 1], 1e-5)
    cancelled = np.hypot(currents @ in_air.br.T, currents @ in_air.bz.T) < 0.1 * MINOR * unsigned
    return unsigned * np.where(cancelled, MINOR, FAINTEST_FIELD / target)


def _worst_mix(products: Array, others: Array, floor: Array | float) -> float:
    """The largest relative change of xᴴ·products·x over all x."""
    mixes = whitening(products, floor)
    apart = mixes.conj().swapaxes(-1, -2) @ (products - others) @ mixes
    return float(np.abs(np.linalg.eigvalsh(apart)).max(initial=0.0))


def _largest(apart: Array, scale: Array) -> float:
    return float(np.nanmax(apart / np.where(scale > 0, scale, np.inf), initial=0.0))


def is_mirrored(model: Parts, body: int) -> bool:
    """Whether the sections' bounds are their own mirror image in the middle plane of `body`."""
    boxes = np.array([section.bounds for each in model.bodies for section in each.sections])
    own = np.array([section.bounds for section in model.bodies[body].sections])
    image = np.hstack([boxes[:, :2], own[:, 2].min() + own[:, 3].max() - boxes[:, :1:-1]])
    return bool(KDTree(boxes).query(image)[0].max() < 1e-7 * np.ptp(boxes))
