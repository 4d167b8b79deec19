"""Field lines and current density as plain geometry, for a viewer that is not matplotlib."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..circuit import FrequencyResponse
from ..constants import Array
from ..geometry.section import Section
from ..parts.parts import Parts
from .current_density import coloured_names
from .field_lines import field_view, flux_levels, grid_points
from .figure import check_picture
from .snapshot import snapshot

_POINTS = 8000
_MOST_FRAMES = 201
_THINNEST = 0.004  # of the picture's size: what a sheet is widened to, so that it shows


def film_moments(result: Any) -> Array:
    """The times of a Transient or the frequencies of a FrequencyResponse, thinned if many."""
    every = result.frequencies if isinstance(result, FrequencyResponse) else result.time
    return every[:: -(-len(every) // _MOST_FRAMES)]


class Film:
    """The moments of a Transient or a FrequencyResponse, or the one of a Model with `currents`.

    The flux at all of `moments` is found in one pass, so that a slider can run through them.
    """

    def __init__(self, source: Any, currents: Any = None) -> None:
        check_picture(None)
        self.source, self.currents = source, currents
        self.model: Parts = source if isinstance(source, Parts) else source.model
        self.alternating = isinstance(source, FrequencyResponse)
        self.bounds = field_view(self.model, None)
        self._r, self._z = grid_points(self.bounds, _POINTS)
        self.moments = np.zeros(1) if source is self.model else film_moments(source)
        sections, bodies, _ = self._density(self.moments[0])
        chosen = coloured_names(self.model, None)
        coloured = np.array([body in chosen for body in bodies])
        # A bare sheet's A/m cannot share a scale with A/m².
        massive = coloured & [section.area > 0 for section in sections]
        self.unit = "A/m²" if massive.any() else "A/m"
        rows = np.flatnonzero(massive if massive.any() else coloured)
        pieces = [self._quadrilaterals(sections[row]) for row in rows]
        self.cells = np.concatenate(pieces)
        """Corners (cells, 4, 2) of the quadrilaterals that `shades` colours."""
        self._rows = np.repeat(rows, list(map(len, pieces)))

    def lines(self, moment: float) -> list[Array]:
        """Field lines, each as points (r, z). Under AC they are those at phase 0."""
        from contourpy import contour_generator  # it comes with matplotlib

        known = np.flatnonzero(np.isclose(self.moments, moment, rtol=1e-9, atol=0))
        flux = self._fluxes[known[0]] if len(known) else self._flux(np.array([moment]))[0]
        levels = flux_levels(flux if self.alternating else self._fluxes)
        contours = contour_generator(self._r, self._z, flux, line_type="Separate")
        return [np.asarray(line) for level in levels for line in contours.lines(level)]

    def shades(self, moment: float) -> tuple[Array, float]:
        """J in each cell as a part of the top of the scale, and that top.

        A transient has one scale throughout. Under AC, J is the amplitude.
        """
        values = self._density(moment)[2][self._rows]
        values = np.abs(values) if self.alternating else values
        top = max(float(np.abs(values).max()), self._peak)
        return values / (top or 1), top

    @cached_property
    def _peak(self) -> float:
        if self.alternating or self.source is self.model:
            return 0.0
        return float(np.abs(self.source.current_density(self.moments).values[:, self._rows]).max())

    @cached_property
    def _fluxes(self) -> Array:
        return self._flux(self.moments)

    def _flux(self, moments: Array) -> Array:
        if self.source is self.model:
            return snapshot(self.model, self.currents, None).field(self._r, self._z).flux[None]
        drive = (self.currents,) if self.alternating else ()
        return np.asarray(self.source.field(self._r, self._z, moments, *drive).flux.real)

    def _density(self, moment: float) -> tuple[tuple[Section, ...], tuple[str, ...], Array]:
        if self.source is self.model:
            return snapshot(self.model, self.currents, None).density()
        return snapshot(self.source, moment, self.currents).density()

    def _quadrilaterals(self, section: Section) -> Array:
        if section.area:
            return section.trapezoids()
        start, end = np.array(section.to_shapely().coords)
        size = max(self.bounds[1] - self.bounds[0], self.bounds[3] - self.bounds[2])
        side = (end - start)[::-1] * (1, -1) * _THINNEST * size / 2 / np.linalg.norm(end - start)
        return np.array([[start + side, end + side, end - side, start - side]])
