"""Static solutions of saturating cores, over one port's current and a body's position."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from ...constants import Array
from ..magnetic.operating_point import operating_point
from ..medium.medium import Medium
from .loops import Loops
from .travel import shape_of
from .with_cores import Media


class OperatingPoints:
    """Static solutions for currents in the first of `loops`, kept by shift and current.

    A solution is (value and slope by current, entries). Its entries are the loops' flux, each
    body's force, the co-energy, and then Br, Bz and Φ at the probes.
    """

    def __init__(self, media: Media, loops: Loops, tolerance: float) -> None:
        self.media, self.loops, self._tolerance = media, loops, tolerance
        self.check_in: Callable[[], object] | None = None
        self.odd = not any(any(core.remanence) for core in loops.model.cores)
        """With no magnet, flux and field are odd in the current, and force and co-energy even."""
        self.forces = slice(loops.count, loops.count + len(media.moving))
        self._touching = any(
            shape_of([core]).distance(shape_of([other])) < 1e-9
            for core, other in combinations(loops.model.cores, 2)
        )
        self.shifts: list[float] = []
        self._found: dict[tuple[float, bool], dict[float, Array]] = {}
        self._media: dict[tuple[float, bool], tuple[Medium, Array, Array]] = {}
        self._fluxes: dict[tuple[float, bool], dict[float, Array]] = {}

    def at(self, shift: float, currents: Sequence[float], coarse: bool = False) -> Array:
        """A solution for each of `currents`. The `coarse` ones must follow the fine ones."""
        known = self._found.setdefault((shift, coarse), {})
        wanted = {abs(each) if self.odd else each for each in currents}
        if new := sorted(wanted - set(known), key=abs):
            known.update(zip(new, self._solved(shift, new, coarse), strict=True))
        table = np.array([known[abs(each) if self.odd else each] for each in currents])
        if self.odd:
            parity = -np.ones(table.shape[-1])
            parity[self.forces.start : self.forces.stop + 1] = 1
            table[np.array(currents) < 0] *= [parity, -parity]
        return table

    def deviation(self, shift: float, currents: Sequence[float]) -> Array:
        """What elements of one order less would add, from the lowest and the highest shift."""
        low, high = min(self.shifts), max(self.shifts)
        first, last = (-self.at(s, currents) + self.at(s, currents, True) for s in (low, high))
        return first + (last - first) * np.clip((shift - low) / ((high - low) or 1), 0, 1)

    def release(self) -> None:
        """Drop what only speeds up further solutions."""
        self._media.clear()
        self._fluxes.clear()
        self.check_in = None

    def field(self, current: float, shift: float, points: Array) -> Array:
        amperes = self.loops.in_windings[:, 0] * current
        return operating_point(self.media.at(shift), amperes, 1e-3).field(points)

    def _solved(self, shift: float, currents: list[float], coarse: bool) -> Array:
        if (shift, False) not in self._media:
            medium = self.media.at(shift)
            self._media[shift, False] = medium, *self.media.in_air(medium)
            self.shifts.append(shift)
        if (shift, coarse) not in self._media:
            fine, air, gradient = self._media[shift, False]
            self._media[shift, coarse] = fine.coarser(), air, gradient
        medium, air, gradient = self._media[shift, coarse]
        unit, fluxes = self.loops.in_windings[:, 0], self._fluxes.setdefault((shift, coarse), {})
        energies = []
        for current in currents:
            if self.check_in:
                self.check_in()
            guess = _guess(self._fluxes[shift, False], current)
            guess = None if guess is None else guess[medium.kept]
            point = operating_point(medium, current * unit, self._tolerance, guess)
            fluxes[current] = np.column_stack([point.flux, point.responses @ unit])
            energies.append(point.energy(air))
        # The stress where cores touch is found for one state at a time; all else for many at once.
        batches = [[each] for each in currents] if self._touching else [currents]
        flux = (np.hstack([fluxes[each] for each in batch]) for batch in batches)
        amperes = (np.outer(unit, [[each, 1] for each in batch]) for batch in batches)
        pairs = zip(flux, amperes, strict=True)
        found = np.concatenate([self._entries(medium, *pair, air, gradient) for pair in pairs])
        found[:, 0, self.forces.stop] = np.multiply(currents, found[:, 0, 0]) - energies
        return found

    def _entries(
        self, medium: Medium, flux: Array, currents: Array, air: Array, gradient: Array
    ) -> Array:
        """The columns of `flux` and `currents` are by turns a state and its slope."""
        media, columns = self.media, np.arange(flux.shape[1])
        linkage = medium.screened(air) @ currents + medium.load.T @ flux
        states = columns - columns % 2
        forms = medium.forces(flux, currents)[:, states, columns]
        at_state = currents[:, states]
        among = at_state * (gradient @ currents) + currents * (gradient @ at_state)
        forms[len(media.pieces) :] += among / 2
        forces = np.zeros((len(media.moving), len(columns)))
        np.add.at(forces, media.owners, forms * (1 + columns % 2))
        rows = [self.loops.in_windings.T @ linkage, forces, 0 * columns]
        if len(media.probes):
            rows.append(medium.field(flux, currents, media.probes).reshape(-1, len(columns)))
        return np.vstack(rows).T.reshape(len(columns) // 2, 2, -1)

    def rough_steps(self, nodes: Array, tolerance: float) -> tuple[Array, float]:
        """Which steps between `nodes` miss `tolerance` at the end shifts, and the worst error.

        A node's distance from the cubic over its two steps is that cubic's error. Each step's own
        is less by about the fourth power of its length.
        """
        steps, worst = np.diff(nodes), np.zeros(len(nodes) - 1)
        shifts = {self.media.start, min(self.shifts), max(self.shifts)}
        table = np.array([self.at(shift, nodes.tolist()) for shift in sorted(shifts)])
        values, slopes = table[:, :, 0], table[:, :, 1]
        width = steps[:-1] + steps[1:]
        weights = hermite(steps[:-1] / width, width)[0][..., None]
        ends = values[:, :-2], slopes[:, :-2], values[:, 2:], slopes[:, 2:]
        missed = np.abs(
            sum(w * end for w, end in zip(weights, ends, strict=True)) - values[:, 1:-1]
        )
        scale = np.abs(values).max(axis=(0, 1))
        scale[self.forces] = max(scale[self.forces].max(), 1e-300) if self.media.travel else np.inf
        scale[self.forces.stop] = np.inf
        probes = scale[self.forces.stop + 1 :].reshape(3, -1)
        probes[:2] = probes[:2].max(axis=0)
        relative = (missed / scale.clip(1e-300)).max(axis=(0, 2))
        # Where a voltage sets the flux, its error shows in the current over the small inductance.
        amperes = missed[..., 0] / slopes[:, 1:-1, 0] / np.abs(nodes).max()
        relative = np.maximum(relative, amperes.max(axis=0)) / (steps[:-1] * steps[1:]) ** 2 / 16
        worst[:-1] = relative * steps[:-1] ** 4
        worst[1:] = np.maximum(worst[1:], relative * steps[1:] ** 4)
        return worst > tolerance, float(worst.max())


def _guess(fluxes: dict[float, Array], current: float) -> Array | None:
    """The flux at `current`, from those known with their slopes, (size, 2)."""
    below, above = [i for i in fluxes if i <= current], [i for i in fluxes if i > current]
    if below and above:
        low, width = max(below), min(above) - max(below)
        ends = np.hstack([fluxes[low], fluxes[min(above)]])
        return ends @ hermite((current - low) / width, width)[0]
    nearest = min(fluxes, key=lambda other: abs(other - current), default=None)
    return None if nearest is None else fluxes[nearest] @ [1, current - nearest]


def hermite(t: Array | float, width: Array | float) -> Array:
    """Weights of (value, slope) at both ends of a step, for the value, slope and integral at t."""
    t2, t3, t4 = t * t, t**3, t**4
    return np.array(
        [
            [1 - 3 * t2 + 2 * t3, width * (t - 2 * t2 + t3), 3 * t2 - 2 * t3, width * (t3 - t2)],
            [6 * (t2 - t) / width, 1 - 4 * t + 3 * t2, 6 * (t - t2) / width, 3 * t2 - 2 * t],
            [
                width * (t - t3 + t4 / 2),
                width**2 * (t2 / 2 - 2 * t3 / 3 + t4 / 4),
                width * (t3 - t4 / 2),
                width**2 * (t4 / 4 - t3 / 3),
            ],
        ]
    )
