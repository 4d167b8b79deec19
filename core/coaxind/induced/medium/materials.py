"""What the regions' materials put into the elements: reluctance, conductance and remanence."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from ...constants import MU0, Array
from ...geometry.section import SheetSection
from ...parts.bh_curve import BHCurve
from ..mesh.region import Region
from .elements import Elements
from .panels import legendre, points_on
from .shape_functions import unit_gauss


class Materials:
    """Where regions overlap, their conductivities add and the more magnetic one counts."""

    def __init__(self, elements: Elements, regions: list[Region]) -> None:
        self.elements, self.regions = elements, regions
        mesh = elements.mesh
        rank = np.array([1 + region.magnetic for region in regions])
        self.owner = (mesh.faces.members * rank).argmax(axis=1)[mesh.face]
        self.curves = [
            (region.permeability, self.owner == k)
            for k, region in enumerate(regions)
            if isinstance(region.permeability, BHCurve)
        ]
        # A B-H curve's triangles get their own values from the flux.
        reluctivity = [1 / (MU0 * region.highest_permeability) for region in regions]
        self._reluctivity = np.array(reluctivity)[self.owner, None]
        self.remanence = np.array([complex(*region.remanence) for region in regions])[self.owner]
        self._t, weights = unit_gauss(elements.order + 3)
        self._sheet_x, tangent = points_on(mesh.series[elements.sheets], self._t)
        self._sheet_length = np.abs(tangent) * weights

    def covered(self, region: int) -> Array:
        """The mask of a region's triangles."""
        mesh = self.elements.mesh
        return mesh.faces.members[mesh.face, region]

    def sheets_of(self, region: int) -> Array:
        """The mask of a region's pieces among the sheets."""
        mesh = self.elements.mesh
        along = np.array([region in chain.sheets for chain in mesh.faces.chains])
        return along[mesh.chain[self.elements.sheets]]

    def reluctivities(self, b: Array, which: Array | slice = slice(None)) -> tuple[Array, Array]:
        """H/B and dH/dB at |B| = `b`, (triangles, points), in the triangles `which`."""
        secant = self._reluctivity[which] + np.zeros_like(b)
        slope = secant.copy()
        for curve, inside in self.curves:
            here = np.maximum(b[inside[which]], 1e-30)
            h, slope[inside[which]] = curve.field_strength(here)
            secant[inside[which]] = h / here
        return secant, slope

    def flux_density(self, gradient: Array) -> Array:
        """|B| at the rule's points."""
        return np.abs(gradient) / (2 * np.pi * self.elements.x.real)

    def stiffness(self, flux: Array | None) -> Array:
        """The triangles' matrices, for small changes about `flux`."""
        if flux is None or not self.curves:
            return self._stiffness_at_rest
        gradient = self.elements.gradient(flux)
        secant, slope = self.reluctivities(self.flux_density(gradient))
        along = gradient / np.maximum(np.abs(gradient), 1e-300)
        return self.elements.stiffness(secant, (slope - secant, along))

    @cached_property
    def _stiffness_at_rest(self) -> Array:
        return self.elements.stiffness(self.reluctivities(np.zeros((len(self.owner), 1)))[0])

    def restoring(self, flux: Array) -> Array:
        """∫ H · B(v) dV for each function v, without the magnets."""
        gradient = self.elements.gradient(flux)
        secant = self.reluctivities(self.flux_density(gradient))[0]
        return self.elements.tested(0.0, secant * gradient / (2 * np.pi * self.elements.x.real))

    def energy(self, flux: Array) -> float:
        """∫ H·dB over the triangles [J]."""
        elements = self.elements
        b = 1j * elements.gradient(flux) / (2 * np.pi * elements.x.real)
        density = self._reluctivity * np.abs(b - self.remanence[:, None]) ** 2 / 2
        for curve, inside in self.curves:
            density[inside] = curve.energy_density(np.abs(b[inside]))
        return float(np.sum(density * 2 * np.pi * elements.x.real * elements.area))

    @cached_property
    def magnets(self) -> Array:
        # B is i·∇Φ/(2πr), so the remanence stands for the gradient −i·Br.
        return self.elements.tested(0.0, -1j * self.remanence[:, None] * self._reluctivity)

    def mass(self, weights: Array) -> Array:
        """The triangles' ∫ σ u v dr dz/(2πr), summed over the regions with these `weights`."""
        mesh = self.elements.mesh
        sigma = mesh.faces.members @ (weights * [region.conductivity for region in self.regions])
        return sigma[mesh.face, None] * self.elements.mass(slice(None))

    def sheet_mass(self, weights: Array) -> Array:
        """The same for the pieces of the sheets."""
        conductance = np.zeros(len(self.elements.sheets))
        for k in np.flatnonzero(weights).tolist() if len(conductance) else []:
            conductance += weights[k] * self.regions[k].conductivity * self._thickness(k)
        return self._sheet_matrices(conductance)

    def mass_of(self, region: int) -> sparse.csr_array:
        """See `Medium.mass`."""
        elements, inside = self.elements, self.covered(region)
        whole = elements.assembled(elements.mass(inside), elements.unknowns[inside])
        if (on := self.sheets_of(region)).any():
            matrices = self._sheet_matrices(self._thickness(region))[on]
            whole += elements.assembled(matrices, elements.sheet_unknowns[on])
        return self.regions[region].conductivity * whole

    def one(self, region: int) -> Array:
        """See `Medium.one`."""
        elements = self.elements
        vector = np.zeros(elements.size + 1)
        vector[elements.unknowns[self.covered(region), :3]] = 1
        vector[elements.sheet_unknowns[self.sheets_of(region), 0]] = 1
        return vector[:-1]

    def samples(self, region: int) -> tuple[Array, Array, sparse.csr_array]:
        elements, inside, on = self.elements, self.covered(region), self.sheets_of(region)
        areas = self._sheet_length[on] * self._thickness(region)[on, None]
        return (
            np.append(elements.x[inside], self._sheet_x[on]),
            np.append(elements.area[inside], areas),
            self._evaluating(region, elements.functions[0], self._t),
        )

    def _evaluating(self, region: int, functions: Array, t: Array) -> sparse.csr_array:
        """Values where the triangles have `functions`, and then at `t` along the sheets."""
        elements, blocks = self.elements, []
        for unknowns, values in (
            (elements.unknowns[self.covered(region)], functions),
            (elements.sheet_unknowns[self.sheets_of(region)], legendre(t, elements.order - 1)),
        ):
            columns = np.repeat(unknowns, len(values), axis=0)
            starts = np.arange(len(columns) + 1) * values.shape[1]
            entries = np.tile(values.ravel(), len(unknowns)), columns.ravel(), starts
            blocks.append(sparse.csr_array(entries, shape=(len(columns), elements.size + 1)))
        return sparse.csr_array(sparse.vstack(blocks))[:, :-1]

    def _thickness(self, region: int) -> Array:
        """Of each piece of a sheet: 0 if it is not the region's, and 1 if it has no thickness."""
        on = self.sheets_of(region)
        thickness = np.zeros(len(on))
        if on.any():
            sheets = [s for s in self.regions[region].sections if isinstance(s, SheetSection)]
            a, b = np.array([(complex(*s.start), complex(*s.end)) for s in sheets]).T
            middles = self._sheet_x[on].mean(axis=1, keepdims=True)
            nearest = (np.abs(middles - a) + np.abs(middles - b) - np.abs(b - a)).argmin(axis=1)
            thickness[on] = np.array([s.thickness or 1.0 for s in sheets])[nearest]
        return thickness

    def _sheet_matrices(self, weight: Array) -> Array:
        basis = legendre(self._t, self.elements.order - 1)
        measure = weight[:, None] * self._sheet_length / (2 * np.pi * self._sheet_x.real)
        return measure @ (basis[:, :, None] * basis[:, None]).reshape(len(basis), -1)
