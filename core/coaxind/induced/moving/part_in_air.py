"""One rigid set of windings and solids, with no core anywhere: its modes and its own field."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import shapely

from ...constants import Array, Progress
from ...field.at_points import unit_fields
from ...force.forces import mutual_gradient
from ...parts.conductor import Conductor
from ..eddy.layout import Piece
from ..medium.medium import Medium
from ..medium.panels import legendre_rule, points_on
from .eddies import Eddies, eddies_of
from .loops import Loops
from .rigid import Detail, Rigid
from .travel import shape_of

MOST_COPIES = 60
"""Past this many copies of the other parts' windings, rings on their outlines stand in for them."""


def own_eddies(
    rigid: Rigid,
    part: int,
    pieces: Sequence[Piece],
    idle: Collection[str],
    detail: Detail,
    progress: Progress,
) -> tuple[Eddies, Eddies]:
    """The patterns of a part's solids, `pieces`, and their coarser companion.

    The part is meshed alone, among copies of the other parts' windings all along their ways.
    `idle` windings carry no current.
    """
    own = [body for body in rigid.parts[part] if isinstance(body, Conductor) and not body.solid]
    copies: list[Conductor] = []
    in_coarse = [body.name not in idle for body in own]
    outlines = [np.empty(0, complex)]
    for pair, travel in zip(rigid.pairs, rigid.travels, strict=True):
        if part not in pair:
            continue
        others, sign = (travel.other, -1) if part == pair[0] else (travel.moving, 1)
        shifts = sign * np.array(travel.stations(detail.spacing))
        active = [b for b in others if isinstance(b, Conductor) and b.name not in idle]
        windings = [body for body in active if not body.solid]
        windings = windings if len(windings) * len(shifts) <= MOST_COPIES else []
        copies += [body.moved(shift) for shift in shifts.tolist() for body in windings]
        start = int(np.abs(shifts).argmin())
        in_coarse += [
            (n - start) % 3 != 1 or len(shifts) < 3 for n in range(len(shifts)) for _ in windings
        ]
        if rest := [body for body in active if body not in windings]:
            points = shapely.get_coordinates(shape_of(rest).segmentize(travel.size / 24)) @ [1, 1j]
            outlines.append(np.add.outer(points, 1j * shifts).ravel())
    rings = _thinned(np.concatenate(outlines), pieces, detail.spacing)
    # One ring, however far, makes all the air one room, through which the other parts may pass.
    _, _, outer, high = shape_of(rigid.parts[part]).bounds
    medium = Medium(
        [piece.region for piece in pieces],
        [*own, *copies],
        detail.order,
        detail.band[1] / (2 * np.pi),
        filaments=np.append(rings, complex(20 * outer, high)),
        progress=progress,
    )
    found = []
    for coarse in (False, True):
        level = medium.coarser() if coarse else medium
        used = np.array(in_coarse if coarse else in_coarse[: len(own)] + [True] * len(copies), bool)
        loads = [level.load[:, used]]
        if len(rings):
            loads.append(
                level.load_of(level.filament_traces(rings[np.arange(len(rings)) % 4 < 4 - coarse]))
            )
        found.append(eddies_of(pieces, [(level, np.hstack(loads))], *detail.snapshots(coarse)))
    return found[0], found[1]


def _thinned(points: Array, pieces: Sequence[Piece], spacing: float) -> Array:
    """Enough of `points` that the rest give the solids nothing new: about one for each distance."""
    solids = shapely.GeometryCollection([s.to_shapely() for p in pieces for s in p.region.sections])
    inner, low, outer, high = solids.bounds
    distance = shapely.distance(shapely.points(points.real, points.imag), solids)
    reach = 1.5 * spacing * np.maximum(distance, 0.03 * min(max(outer - inner, high - low), outer))
    left, kept = points.real > 0.3 * reach, []
    for index in np.argsort(distance, kind="stable").tolist():
        if left[index]:
            kept.append(index)
            left &= np.abs(points - points[index]) > reach
    return points[kept]


class PartInAir:
    """Its elements are its windings, and then every pattern in each of its solids.

    spread: the elements' currents, (elements, loops). owners: the body of each.
    rings, in_rings: points r + iz on the solids' outlines, and currents there (rings, patterns in
        solids) that link any outer source as those patterns do.
    """

    def __init__(self, loops: Loops, names: Collection[str], tolerance: float) -> None:
        model, self._tolerance = loops.model, tolerance
        own = [n for n, each in enumerate(loops.windings) if each.name in names]
        self.windings, self._currents = [loops.windings[n] for n in own], loops.in_windings[own]
        self.spread = self._currents
        self.owners = [model.names.index(c.name) for c in self.windings]
        self.eddies: Eddies | None = None
        self.inductance = np.zeros((loops.count,) * 2)
        """The loops' inductances within the part, less those among its windings."""
        for eddies, mix in zip(loops.eddies, loops.mixes, strict=True):
            if model.names[eddies.owners[0]] in names:
                self._add_solids(eddies, mix)
        self._gradient = mutual_gradient(self.windings, tolerance) if len(own) > 1 else None

    def _add_solids(self, eddies: Eddies, mix: Array) -> None:
        self.eddies, self._mix, medium = eddies, mix, eddies.medium
        loads = np.hstack([eddies.loads(owner) for owner in eddies.owners])
        self.by_element = medium.factor()(loads)
        self._flux = sum(np.split(self.by_element, len(eddies.owners), axis=1))
        self.spread = np.vstack([self.spread, *[mix] * len(eddies.owners)])
        self.owners = self.owners + np.repeat(eddies.owners, len(eddies)).tolist()
        count = len(self.windings)
        linked = self._currents.T @ (medium.load[:, :count].T @ self._flux) @ mix
        own = mix.T @ (eddies.loads().T @ self._flux) @ mix
        self.inductance = (own + own.T) / 2 + linked + linked.T
        # The transpose of the way from a source's flux on the outlines to its load.
        (room,) = medium.rooms.values()
        nodes, weights = legendre_rule(room.counts.near, medium.order)
        moments = np.zeros((room.legendre.shape[0], loads.shape[1]))
        moments[room.rows] = room.whitened(medium.traces_of(self.by_element), back=True)
        points = points_on(room.series, nodes)[0]
        self.rings = np.abs(points.real).ravel() + 1j * points.imag.ravel()
        self.in_rings = (weights @ moments.reshape(len(points), weights.shape[1], -1)).reshape(
            points.size, -1
        )

    def own_forces(self, amounts: Array, bodies: int) -> Array:
        """The forces among its own bodies, (bodies, k)."""
        forces, count = np.zeros((bodies, amounts.shape[1])), len(self.windings)
        currents = self._currents @ amounts
        if self._gradient is not None:
            forces[self.owners[:count]] += currents * (self._gradient @ currents)
        if self.eddies and len(set(self.owners)) > 1:
            medium, columns = self.eddies.medium, np.eye(count + len(self.eddies))
            flux = np.hstack([medium.factor()(medium.load[:, :count]), self._flux])
            in_windings = np.eye(len(medium.windings), len(columns))
            in_windings[:, count:] = 0
            forms = medium.forces(flux, in_windings, self.eddies.voltages(columns[count:]))
            mixed = np.vstack([currents, self._mix @ amounts])
            owners = [piece.owner for piece in self.eddies.pieces] + self.owners[:count]
            for owner, form in zip(owners, forms, strict=False):
                forces[owner] += np.sum(mixed * (form @ mixed), axis=0)
            if self._gradient is not None:  # a winding inside a solid is meshed, and counted there
                unlinked = self._gradient * ~medium.linked[:count, :count]
                forces[self.owners[:count]] -= currents * (unlinked @ currents)
        return forces

    def solids_field(self, flux: Array, points: Array) -> Array:
        """Br, Bz and Φ, (3, points, columns), of currents in the solids that cause `flux`."""
        assert self.eddies
        medium = self.eddies.medium
        return medium.field(flux, np.zeros((len(medium.windings), flux.shape[1])), points)

    def field(self, amounts: Array, points: Array) -> Array:
        """Br, Bz and Φ, (3, points, k), at `points` in its own frame."""
        found = np.zeros((3, len(points), amounts.shape[1]))
        if self.windings:
            unit = unit_fields(self.windings, points.real, points.imag, self._tolerance)
            found += np.array([unit.br, unit.bz, unit.flux]) @ (self._currents @ amounts)
        if self.eddies:
            found += self.solids_field(self._flux @ (self._mix @ amounts), points)
        return found
