"""The meshed bodies and the air around them as one linear system, K Φ = load · I + magnets."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...constants import MU0, Array, Progress
from ...field.at_points import unit_fields
from ...kernels.ring_layers import ring_flux
from ...parts.conductor import Conductor
from ..mesh.faces import faces_of
from ..mesh.features import source_features
from ..mesh.mesh import Mesh, mesh_of
from ..mesh.region import Region
from .elements import Elements
from .factorisation import Factorisation
from .materials import Materials
from .panels import legendre_rule, points_on, seen_from
from .room import Room, room_of
from .sources import MESHED, meshed_windings, rooms_of

LOWEST_ORDER, HIGHEST_ORDER = 3, 12
MOST_BOUNDARY_UNKNOWNS = 6000
"""The air's matrices are dense: this many take about 1.5 GB and half a minute."""
GAIN = 6.3
"""What one more order, and one more step toward each corner, divide the error by."""

Filaments = tuple[Array, Array]
"""Rings in the air: their points r + iz, (f,), and their currents, (f, n)."""


def order_for(tolerance: float) -> int:
    """The order that usually meets `tolerance`, as measured against the order below it."""
    order = math.ceil(math.log(0.25 / tolerance, GAIN + 3) + 0.5)
    return min(max(order, LOWEST_ORDER), HIGHEST_ORDER)


class Medium:
    """Finite elements in `regions`, with `windings` of uniform current as sources.

    frequency [Hz]: the highest, whose skin the mesh resolves.
    probes, filaments: points r + iz, where the field is wanted or thin rings will stand.
    forces: shrink the mesh further toward the ends of contacts, whose stress is singular.
    focus: more points, and the size that the mesh must have at each.
    roughest: the relative error allowed in smoothing outlines; by default it follows the order.

    The windings' flux linkage is `screened(air) @ I + load.T @ Φ`.
    """

    def __init__(
        self,
        regions: Sequence[Region],
        windings: Sequence[Conductor],
        order: int,
        frequency: float = 0.0,
        *,
        probes: ArrayLike = (),
        filaments: ArrayLike = (),
        forces: bool = False,
        focus: tuple[Array, Array] | None = None,
        roughest: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.regions, self.windings, self.order = tuple(regions), tuple(windings), order
        self.meshed = meshed_windings(windings, regions)
        self.outside = ~np.isin(np.arange(len(windings)), [w for w, _, _ in self.meshed])
        everything = [*regions, *(region for _, region, _ in self.meshed)]
        faces, error = faces_of(everything), GAIN ** (1.0 - order)
        self._joined, self._forces = bool(np.size(filaments)), forces
        outer = [windings[w] for w in np.flatnonzero(self.outside).tolist()]
        features = [
            source_features((s for winding in outer for s in winding.sections), error),
            (np.ravel(filaments), np.full(np.size(filaments), 1e-4 * faces.size)),
            (np.ravel(probes), np.full(np.size(probes), faces.size * error**0.5)),
            *([focus] if focus else []),
        ]
        points, sizes = map(np.concatenate, zip(*features, strict=True))
        most = MOST_BOUNDARY_UNKNOWNS // order
        roughest = roughest or error / 100
        mesh = mesh_of(
            faces, everything, error, roughest, frequency, (points + 0j, sizes), forces, most
        )
        self._assemble(mesh, everything, progress)

    def _assemble(self, mesh: Mesh, everything: list[Region], progress: Progress | None) -> None:
        self.elements = elements = Elements(mesh, self.order)
        self.materials = Materials(elements, everything)
        self.kept, self.roughness = np.arange(elements.size), mesh.roughness
        self.face_room, self.winding_room = rooms_of(
            mesh.faces, self.windings, ~self.outside, self._joined
        )
        sides = np.array([(chain.left, chain.right) for chain in mesh.faces.chains])[mesh.chain]
        beside, digits = self.face_room[sides], 0.8 * self.order + 2.5
        check_in = (lambda: progress(0.5)) if progress else lambda: None
        self.rooms: dict[int, Room] = {}
        for number in np.setdiff1d(beside, MESHED).tolist():
            edges = np.flatnonzero(beside.max(axis=1) == number)
            backward = beside[edges, 1] == MESHED
            self.rooms[number] = room_of(elements, edges, backward, digits, check_in)
        # The windings' own field at Gauss's points on each room's panels: (3, panels, points, w).
        self.incident = {number: self._incident(number) for number in self.rooms}

    @property
    def source_tolerance(self) -> float:
        """The relative error of the windings' own field, which `coarser` shares and cannot show."""
        return max(10 ** (-0.85 * self.order - 1.8), 1e-10)

    def _incident(self, number: int) -> Array:
        room, here = self.rooms[number], np.flatnonzero(self.winding_room == number)
        count = room.counts.near if self._forces else self.order + 2
        x, tangent = points_on(room.series, legendre_rule(count, self.order)[0])
        values = np.zeros((3, *x.shape, len(self.windings)))
        if len(here):
            # Just inside the body, in case a winding is a sheet that lies on its surface.
            x = x + 1e-11j * self.elements.mesh.faces.size * tangent / np.abs(tangent)
            tolerance = self.source_tolerance
            found = unit_fields([self.windings[w] for w in here], np.abs(x.real), x.imag, tolerance)
            values[..., here] = found.br, found.bz, found.flux
        return values

    def coarser(self) -> Medium:
        """One degree lower, on the same mesh and integrals. Its answers' distance from this one's
        estimates their error.

        At a corner's tip the error falls only as a power of the degree, so there the degree drops
        by a third: otherwise the distance would show only a part of it.
        """
        elements, mesh = self.elements, self.elements.mesh
        highest = np.array([self.order - 1, min(self.order - 1, round(self.order * 0.66))])
        kept = elements.degree <= highest[elements.at_tip.astype(int)]
        on_edges = highest[np.isin(mesh.edges, mesh.tips).any(axis=1).astype(int)]
        coarse = self._uncached()
        coarse.kept = np.flatnonzero(kept)
        coarse.rooms = {number: room.reduced(kept, on_edges) for number, room in self.rooms.items()}
        return coarse

    def moved(self, regions: Sequence[int], windings: Sequence[int], dz: float) -> Medium:
        """With those `regions` and `windings` `dz` [m] further along +z, and the same unknowns.

        They must touch nothing that stays. The mesh is not made again, so give the first medium
        `focus` points wherever corners will pass.
        """
        other = self._uncached()
        other.windings = tuple(
            c.moved(dz) if w in windings else c for w, c in enumerate(self.windings)
        )
        carried = [
            len(self.regions) + n for n, (w, _, _) in enumerate(self.meshed) if w in windings
        ]
        other._joined = True
        other._assemble(
            self.elements.mesh.moved([*regions, *carried], dz), self.materials.regions, None
        )
        return other

    def _uncached(self) -> Medium:
        other = copy.copy(self)
        for name in ("traces", "load", "magnets", "_factorisation"):
            vars(other).pop(name, None)
        return other

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_factorisation"}

    @property
    def size(self) -> int:
        return len(self.kept)

    def lifted(self, flux: Array) -> Array:
        """`flux`, (size, …), in all the unknowns of the elements."""
        whole = np.zeros((self.elements.size, *flux.shape[1:]), flux.dtype)
        whole[self.kept] = flux
        return whole

    @cached_property
    def _factorisation(self) -> Factorisation:
        return Factorisation(self.elements, self.kept, list(self.rooms.values()))

    def factor(
        self, shift: float | Array = 0.0, flux: Array | None = None
    ) -> Callable[[Array], Array]:
        """What solves (K + Σ shift · mass) Φ = b, with one `shift` [1/s] or one for each region.

        Saturating cores are linearised at `flux`.
        """
        shifts = np.append(shift + np.zeros(len(self.regions)), np.zeros(len(self.meshed)))
        matrices = self.materials.stiffness(None if flux is None else self.lifted(flux))
        if shifts.any():
            matrices = matrices + self.materials.mass(shifts)
        return self._factorisation.of(matrices, self.materials.sheet_mass(shifts))

    def factor_in_air(self) -> Callable[[Array], Array]:
        """The same as `factor()` if no region were magnetic."""
        no_sheets = self.materials.sheet_mass(np.zeros(len(self.materials.regions)))
        return self._factorisation.of(self.elements.stiffness(np.array(1 / MU0)), no_sheets)

    def restoring(self, flux: Array) -> Array:
        """K Φ for one vector, or the ampere-turns that it needs where cores saturate."""
        result = self.materials.restoring(self.lifted(flux))[self.kept]
        for room in self.rooms.values():
            result[room.unknowns] += room.stiffness @ flux[room.unknowns]
        return result

    def mass(self, region: int) -> sparse.csr_array:
        """∫ σ u v dr dz/(2πr) [S] over one region."""
        whole = self.materials.mass_of(region)
        return whole if self.size == self.elements.size else whole[self.kept][:, self.kept]

    def one(self, region: int) -> Array:
        """The vector of Φ = 1 in a region that is clear of the axis."""
        return self.materials.one(region)[self.kept]

    @cached_property
    def traces(self) -> Array:
        """(boundary unknowns, windings): each one's flux in air along the bodies' outlines."""
        return np.vstack(
            [
                room.whitened(self._moments(room, self.incident[number][2])[room.rows])
                for number, room in self.rooms.items()
            ]
        )

    def _moments(self, room: Room, values: Array) -> Array:
        moments = legendre_rule(values.shape[1], self.order)[1].T @ values
        return moments.reshape(room.legendre.shape[0], values.shape[-1])

    def filament_traces(self, points: Array) -> Array:
        """`traces` for one ampere in rings at `points`, which the medium was given as filaments."""
        (room,) = self.rooms.values()
        blocks = seen_from(room.series, np.ravel(points), ring_flux, self.order, room.counts.near)
        moments = np.vstack([each[0].reshape(len(each[0]), -1)[:, room.rows] for _, each in blocks])
        return room.whitened(MU0 * moments.T)

    def by_room(self, traces: Array) -> list[Array]:
        return np.split(traces, np.cumsum([len(room.rows) for room in self.rooms.values()])[:-1])

    def load_of(self, traces: Array) -> Array:
        """The load of sources in the air, from their `traces`."""
        load = np.zeros((self.size, *traces.shape[1:]))
        for room, part in zip(self.rooms.values(), self.by_room(traces), strict=True):
            load[room.unknowns] += room.moments.T @ room.whitened(part, back=True)
        return load

    def traces_of(self, flux: Array) -> Array:
        """The transpose of `load_of`."""
        parts = [room.whitened(room.moments @ flux[room.unknowns]) for room in self.rooms.values()]
        return np.concatenate(parts)

    @cached_property
    def load(self) -> Array:
        """(size, windings), for one ampere in each."""
        load = self.load_of(self.traces)
        for region, (w, _, turns) in enumerate(self.meshed, len(self.regions)):
            density = self.materials.covered(region)[:, None] * 1.0
            area = np.sum(density * self.elements.area)
            load[:, w] += self.elements.tested(density * turns / area)[self.kept]
        return load

    @cached_property
    def magnets(self) -> Array:
        """The magnets' load."""
        return self.materials.magnets[self.kept]

    @property
    def linked(self) -> Array:
        """(windings, windings): which pairs share a room, and so act on each other through air."""
        return (self.winding_room[:, None] == self.winding_room) & self.outside

    def screened(self, air: Array) -> Array:
        """The windings' matrix if no flux could enter the bodies, from their matrix in `air`."""
        return air * self.linked - self.traces.T @ self.traces

    def field(
        self,
        flux: Array,
        currents: Array,
        points: Array,
        filaments: Filaments | None = None,
        own: bool = True,
    ) -> Array:
        """Br, Bz and Φ, (3, points, n), of `flux` (size, n) and `currents` (windings, n).

        own: False leaves out the filaments' own field at the points that are `in_air`.
        """
        from .fields import field_at

        return field_at(self, flux, currents, np.ravel(points) + 0j, filaments, own)

    def in_air(self, points: Array) -> Array:
        return self.elements.located(np.ravel(points) + 0j)[0] < 0

    def forces(
        self,
        flux: Array,
        currents: Array,
        voltages: Mapping[int, Array] | None = None,
        filaments: Filaments | None = None,
    ) -> Array:
        """F, (regions + windings + filaments, n, n): a mix a of the columns has the forces aᵀFa.

        The forces that `linked` windings and filaments have on each other in air are left out.
        voltages: the loop voltage E, (size, n), of conducting regions, whose J is σE/(2πr).
        """
        from .forces import axial_forces

        return axial_forces(self, flux, currents, voltages or {}, filaments)

    def samples(self, region: int) -> tuple[Array, Array, sparse.csr_array]:
        """A region's quadrature points, their areas, and what evaluates a vector there."""
        points, areas, values = self.materials.samples(region)
        return points, areas, values[:, self.kept]
