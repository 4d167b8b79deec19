"""Field lines and current density as plain geometry, for a viewer that is not matplotlib."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..circuit import FrequencyResponse, Transient
from ..constants import Array, Progress
from ..geometry.section import Section
from ..parts.parts import Parts
from .current_density import coloured_names
from .field_lines import flux_levels, grid_points
from .figure import check_picture
from .snapshot import Snapshot, snapshot
from .travel import has_fixed_patterns, shifts_at, travelled_view

_POINTS = 8000
_POINTS_AT_ONCE = 1000
_MOST_FRAMES = 201
_THINNEST = 0.004  # of the picture's size: what a sheet is widened to, so that it shows


def film_moments(result: Any) -> Array:
    """The times of a Transient or the frequencies of a FrequencyResponse, thinned if many."""
    every = result.frequencies if isinstance(result, FrequencyResponse) else result.time
    return every[:: -(-len(every) // _MOST_FRAMES)]


class Film:
    """The moments of a Transient or a FrequencyResponse, or the one of a Model with `currents`.

    Where one set of patterns serves a whole transient, the flux at all of `moments` is found in
    one pass, so that a slider can run through them. Otherwise each is found when it is asked for.

    progress: is told of every long step, and may be replaced between them.
    """

    def __init__(self, source: Any, currents: Any = None, progress: Progress | None = None) -> None:
        check_picture(None)
        self.source, self.currents, self.progress = source, currents, progress
        self.model: Parts = source if isinstance(source, Parts) else source.model
        self.alternating = isinstance(source, FrequencyResponse)
        self.bounds = travelled_view(source, self.model, None)
        self._r, self._z = grid_points(self.bounds, _POINTS)
        self.moments = np.zeros(1) if source is self.model else film_moments(source)
        self._fluxes: dict[float, Array] = {}
        sections, bodies, _ = self._density(self.moments[0])
        chosen = coloured_names(self.model, None).intersection(bodies) or set(bodies)
        coloured = np.array([body in chosen for body in bodies], bool)
        # A bare sheet's A/m cannot share a scale with A/m².
        massive = coloured & np.array([section.area > 0 for section in sections], bool)
        self.unit = "A/m²" if massive.any() else "A/m"
        rows = np.flatnonzero(massive if massive.any() else coloured)
        pieces = [self._quadrilaterals(sections[row]) for row in rows]
        self.cells = np.concatenate([np.empty((0, 4, 2)), *pieces])
        """Corners (cells, 4, 2) of the quadrilaterals that `shades` colours, as at the start."""
        self._rows = np.repeat(rows, np.array(list(map(len, pieces)), int))
        self._bodies = np.array(bodies)[self._rows]

    def shifts(self, moment: float) -> dict[str, float]:
        """How far [m] along z each free body has come."""
        return shifts_at(self.source, moment)

    def cells_at(self, moment: float) -> Array:
        """`cells`, moved with their bodies."""
        cells = self.cells.copy()
        for name, shift in self.shifts(moment).items():
            cells[self._bodies == name, :, 1] += shift
        return cells

    def lines(self, moment: float) -> list[Array]:
        """Field lines, each as points (r, z). Under AC they are those at phase 0."""
        from contourpy import contour_generator  # it comes with matplotlib

        shared = self._levels if isinstance(self.source, Transient) else None
        flux = self._flux(moment)
        contours = contour_generator(self._r, self._z, flux, line_type="Separate")
        levels = flux_levels(flux) if shared is None else shared
        return [np.asarray(line) for level in levels for line in contours.lines(level)]

    def shades(self, moment: float) -> tuple[Array, float]:
        """J in each cell as a part of the top of the scale, and that top.

        A transient has one scale throughout. Under AC, J is the amplitude.
        """
        values = self._density(moment)[2][self._rows]
        values = np.abs(values) if self.alternating else values
        top = max(float(np.abs(values).max(initial=0)), self._peak)
        return values / (top or 1), top

    @cached_property
    def _peak(self) -> float:
        if not isinstance(self.source, Transient):
            return 0.0
        values = self.source.current_density(self.moments).values
        return float(np.abs(values[:, self._rows]).max(initial=0))

    @cached_property
    def _levels(self) -> Array:
        """The same throughout a transient: from all its moments, or from its strongest currents."""
        if has_fixed_patterns(self.source):
            fluxes = self._on_grid(self.source.state(self.moments))
            self._fluxes |= dict(zip(map(_key, self.moments), fluxes, strict=True))
            return flux_levels(fluxes)
        currents = [self.source.current[name] for name in self.source.ports[:3]]
        peaks = {int(pick(each)) for each in currents for pick in (np.argmin, np.argmax)} or {0}
        return flux_levels(np.array([self._flux(self.source.time[n]) for n in peaks]))

    def _flux(self, moment: float) -> Array:
        if (key := _key(moment)) not in self._fluxes:
            if len(self._fluxes) > 2 * _MOST_FRAMES:
                self._fluxes.popitem()
            self._fluxes[key] = self._on_grid(self.snapshot_at(moment))
        return self._fluxes[key]

    def _on_grid(self, state: Any) -> Array:
        """In pieces, so that it can be cancelled; but cores would be solved anew for each piece."""
        anew = self.model.cores and not (self.alternating or has_fixed_patterns(self.source))
        count, parts = 1 if anew else _POINTS // _POINTS_AT_ONCE, list[Array]()
        for r, z in zip(
            np.array_split(self._r, count), np.array_split(self._z, count), strict=True
        ):
            if self.progress:
                self.progress(len(parts) / count)
            parts.append(state.field(r, z).flux.real)
        return np.concatenate(parts, axis=-2)

    def snapshot_at(self, moment: float) -> Snapshot:
        if self.source is self.model:
            return snapshot(self.model, self.currents, None)
        return snapshot(self.source, moment, self.currents)

    def _density(self, moment: float) -> tuple[tuple[Section, ...], tuple[str, ...], Array]:
        if isinstance(self.source, Transient):
            density = self.source.current_density([moment])  # a list keeps the cells in place
            return density.sections, density.bodies, density.values[0]
        return self.snapshot_at(moment).density()

    def _quadrilaterals(self, section: Section) -> Array:
        if section.area:
            return section.trapezoids()
        start, end = np.array(section.to_shapely().coords)
        size = max(self.bounds[1] - self.bounds[0], self.bounds[3] - self.bounds[2])
        side = (end - start)[::-1] * (1, -1) * _THINNEST * size / 2 / np.linalg.norm(end - start)
        return np.array([[start + side, end + side, end - side, start - side]])


def _key(moment: float) -> float:
    """A moment comes back from a property of FreeCAD with other last digits."""
    return float(f"{moment:.9g}")
