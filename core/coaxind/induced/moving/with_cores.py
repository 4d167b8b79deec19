"""Motion among linear cores and magnets: the whole model is solved at each of some positions."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.polynomial import chebyshev

from ...constants import Array, Progress
from ...errors import CoaxindError
from ...force.forces import mutual_gradient
from ...wound.matrix import wound_matrix
from ..eddy.layout import Piece
from ..medium.medium import Medium
from .eddies import Eddies, eddies_of
from .loops import Loops
from .magnetics import LinearMagnetics
from .position_table import PositionTable, along_slopes, blocks_of, tail_of, through_values
from .rigid import Detail, Rigid
from .travel import outline_points, shape_of


class Media:
    """The model's medium with its first part at any shift.

    Patterns of eddy current need the same unknowns everywhere, so with them one mesh is carried
    along. Without them each shift has a mesh of its own, which suits narrow gaps better.
    """

    def __init__(
        self, rigid: Rigid, pieces: Sequence[Piece], detail: Detail, probes: Array, tolerance: float
    ) -> None:
        self.rigid, self.pieces, self.detail, self.probes = rigid, tuple(pieces), detail, probes
        self.travel, self._tolerance = rigid.travels[0] if rigid.travels else None, tolerance
        model = rigid.model
        self.windings = [each for each in model.conductors if not each.solid]
        self.owners = [piece.owner for piece in pieces] + [
            model.names.index(c.name) for c in self.windings
        ]
        """The body of each row of a medium's forces."""
        moving = {body.name for body in self.travel.moving} if self.travel else set()
        self.moving = np.array([body.name in moving for body in model.bodies])
        self.start = self.travel.start if self.travel else 0.0
        self._carried: Medium | None = None

    def at(self, shift: float) -> Medium:
        if self._carried is None:
            return self._meshed(shift)
        rows, count = np.flatnonzero(self.moving[self.owners]), len(self.pieces)
        regions, windings = rows[rows < count].tolist(), (rows[rows >= count] - count).tolist()
        return self._carried.moved(regions, windings, shift - self.start)

    def shift_of(self, position: Array) -> float:
        if not self.travel:
            return 0.0
        return float(np.clip(self.travel.weights @ position, *self.travel.ends))

    def in_air(self, medium: Medium) -> tuple[Array, Array]:
        """The windings' own matrix, and its gradient where they see each other through air."""
        if not medium.windings:
            return np.zeros((0, 0)), np.zeros((0, 0))
        gradient = mutual_gradient(medium.windings, self._tolerance) * medium.linked
        return wound_matrix(medium.windings, self._tolerance).matrix, gradient

    def eddies(self, idle: Collection[str], progress: Progress) -> tuple[Eddies, Eddies]:
        """The patterns of the solids and conducting cores, and their coarser companion."""
        travel = self.travel
        stations = travel.stations(self.detail.spacing * 1.5) if travel else [0.0]
        base = self._meshed(self.start, self._focus(stations))
        self._carried = base
        first = stations.index(self.start)
        media = [self.at(self.start)]
        for shift in stations[:first] + stations[first + 1 :]:
            progress(0.0)
            media.append(self.at(shift))
        active = [each.name not in idle for each in self.windings]

        def with_loads(chosen: Sequence[Medium]) -> Iterator[tuple[Medium, Array]]:
            for medium in chosen:
                progress(0.0)
                yield medium, np.column_stack([medium.load[:, active], medium.magnets])

        fewer = [each.coarser() for n, each in enumerate(media) if n % 3 != 2]
        return (
            eddies_of(self.pieces, with_loads(media), *self.detail.snapshots(coarse=False)),
            eddies_of(self.pieces, with_loads(fewer), *self.detail.snapshots(coarse=True)),
        )

    def _meshed(self, shift: float, focus: tuple[Array, Array] | None = None) -> Medium:
        shifts = (self.moving[self.owners] * shift).tolist()
        regions = [
            replace(piece.region, sections=tuple(s.moved(dz) for s in piece.region.sections))
            for piece, dz in zip(self.pieces, shifts, strict=False)
        ]
        windings = [
            c.moved(dz) for c, dz in zip(self.windings, shifts[len(regions) :], strict=True)
        ]
        frequency = self.detail.band[1] / (2 * np.pi)
        return Medium(
            regions,
            windings,
            self.detail.order,
            frequency,
            probes=self.probes,
            forces=True,
            focus=focus,
        )

    def _focus(self, stations: Sequence[float]) -> tuple[Array, Array] | None:
        """Where each part's corners pass the other, and the size that the mesh needs there."""
        if not (travel := self.travel):
            return None
        sides = [body.moved(self.start) for body in travel.moving], list(travel.other)
        shapes = [shape_of(side) for side in sides]
        for body in sides[0]:
            if shape_of([body]).distance(shapes[1]) < 1e-6 * travel.size:
                raise CoaxindError(
                    f'"{body.name}" slides in contact with another body, which a transient with '
                    "cores and eddy currents cannot follow. Give it the clearance that it has."
                )
        found = []
        for side, sign in ((0, 1j), (1, -1j)):
            way = sign * (np.array(stations) - self.start)
            points = np.add.outer(outline_points(sides[side]), way).ravel()
            at = shapely.points(points.real, points.imag)
            found.append(
                points[shapely.distance(at, shapes[1 - side]) < shapely.distance(at, shapes[side])]
            )
        points = np.concatenate(found)
        return points, np.full(len(points), 0.05 * travel.size)


class WithCores:
    """The columns of its forms are the loops, and last the magnets.

    coarse: whether it is the companion, one order lower. Whichever of `twins` first needs a
    position has them all solved there, since they share the medium's integrals.
    """

    def __init__(self, media: Media, loops: Loops, coarse: bool, twins: list[WithCores]) -> None:
        self.rigid, self.loops = media.rigid, loops
        self._media, self._coarse, self._twins = media, coarse, twins
        self._found: dict[float, tuple[Array, Array, Array]] = {}
        self._strongest = 0.0
        twins.append(self)
        travel, nothing = media.travel, np.zeros((loops.count + 1,) * 2)
        self.tables = (
            [PositionTable(travel, self._sample, self._fit, media.detail.table)] if travel else []
        )
        self.magnetics = LinearMagnetics(nothing if travel else self._sample(0.0)[0], self.tables)

    def forces(self, amounts: Array, positions: Array) -> Array:
        columns = np.vstack([amounts, np.ones(amounts.shape[1])])
        parts = []
        for block, forms in self._along(positions, 1):
            half = np.einsum("kbnm,mk->kbn", forms, columns[:, block])
            parts.append(np.einsum("kbn,nk->bk", half, columns[:, block]))
        return np.hstack(parts)

    def probe_field(self, amounts: Array, positions: Array, points: Array) -> Array:
        columns = np.vstack([amounts, np.ones(amounts.shape[1])])
        parts = [
            np.einsum("kcpn,nk->cpk", each, columns[:, block])
            for block, each in self._along(positions, 2)
        ]
        return np.concatenate(parts, axis=-1)

    def field(self, amounts: Array, position: Array, points: Array) -> Array:
        medium, _, flux, currents = self._solved(self._media.at(self._media.shift_of(position)))
        columns = np.vstack([np.ones(amounts.shape[1]), amounts])
        return medium.field(flux @ columns, currents @ columns, points)

    def _along(self, positions: Array, which: int) -> Iterator[tuple[slice, Array]]:
        for block in blocks_of(positions.shape[1]):
            for table in self.tables:
                yield block, table.at_many(table.travel.weights @ positions[:, block], which)[0]
            if not self.tables:
                yield block, np.array([self._sample(0.0)[which]] * len(positions[0, block]))

    def _solved(self, medium: Medium) -> tuple[Medium, Array, Array, Array]:
        """The medium at its order, loads, flux and windings' currents; the magnets come first."""
        medium, loops = medium.coarser() if self._coarse else medium, self.loops
        loads = medium.load @ loops.in_windings
        for eddies, mix in zip(loops.eddies, loops.mixes, strict=True):
            loads = loads + eddies.loads() @ mix
        loads = np.column_stack([medium.magnets, loads])
        return medium, loads, medium.factor()(loads), np.pad(loops.in_windings, [(0, 0), (1, 0)])

    def _sample(self, shift: float) -> tuple[Array, Array, Array]:
        """Λ, each body's force as a form, and the field at the probes."""
        if shift not in self._found:
            medium = self._media.at(shift)
            air = self._media.in_air(medium)
            for twin in self._twins:
                twin._found[shift] = twin._measured(medium, *air)
        return self._found[shift]

    def _measured(self, medium: Medium, air: Array, gradient: Array) -> tuple[Array, Array, Array]:
        media, loops = self._media, self.loops
        medium, loads, flux, currents = self._solved(medium)
        matrix = currents.T @ medium.screened(air) @ currents + loads.T @ flux
        matrix[1:, 1:] += loops.pitch()
        voltages = {}
        for eddies, mix in zip(loops.eddies, loops.mixes, strict=True):
            voltages = eddies.voltages(np.pad(mix, [(0, 0), (1, 0)]))
        forms = medium.forces(flux, currents, voltages)
        among = currents[:, :, None] * (gradient @ currents)[:, None]
        forms[len(media.pieces) :] += (among + among.swapaxes(1, 2)) / 2
        forces = np.zeros((len(media.moving), *matrix.shape))
        np.add.at(forces, media.owners, forms)
        if len({*media.moving[len(self.rigid.model.conductors) :].tolist()}) == 1:
            # All cores are in one part, so the magnets' own energy changes only by its error.
            matrix[0, 0] = 0
            forces[:, 0, 0] -= (
                media.moving * (media.moving @ forces[:, 0, 0]) / max(media.moving.sum(), 1)
            )
        field = (
            medium.field(flux, currents, media.probes)
            if len(media.probes)
            else np.zeros((3, 0, len(matrix)))
        )
        # The magnets' column goes from first to last.
        matrix, forces = (np.roll(x, -1, (-2, -1)) for x in ((matrix + matrix.T) / 2, forces))
        return matrix, forces, np.roll(field, -1, -1)

    def _fit(
        self, nodes: Array, stretch: Array, samples: Sequence[tuple[Array, Array, Array]]
    ) -> tuple[list[Array], float]:
        matrices, forces, fields = map(np.array, zip(*samples, strict=True))
        slopes = 2 * forces[:, self._media.moving].sum(axis=1) * stretch[:, None, None]
        series = along_slopes(nodes, matrices, slopes)
        own = np.abs(matrices.diagonal(axis1=1, axis2=2)).max(axis=0)
        scale = np.sqrt(np.outer(own, own))
        pull = chebyshev.chebder(series) / np.where(scale > 0, scale, np.inf)
        # Where the forces have faded, their error need only be small beside the strongest.
        self._strongest = max(self._strongest, np.abs(pull).sum(axis=0).max())
        error = tail_of(pull).max() / (self._strongest or 1)
        at_probes = through_values(nodes, fields)
        if fields.size:
            units = np.where(own > 0, np.sqrt(own), np.inf)
            missed, sizes = (
                np.max(x / units, axis=(0, 2))
                for x in (tail_of(at_probes)[:2], np.abs(fields).max(axis=0)[:2])
            )
            error = max(error, np.max(missed / sizes.clip(1e-300)) / 3)
        return [series, through_values(nodes, forces), at_probes], float(error)
