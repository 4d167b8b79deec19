"""The force across the faces on which a body touches others: Maxwell's stress in a very thin gap.

That needs B across the face and H along it. H from the elements' gradient would converge only half
as fast as the energy. It is taken from what the body's own equations leave over on the face.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.legendre import legder
from scipy import linalg

from ...constants import MU0, Array
from ..mesh.bending import restricted
from .fields import Layers
from .panels import legendre, points_on
from .shape_functions import side_series, unit_gauss

if TYPE_CHECKING:
    from .medium import Medium


def contact_force(
    medium: Medium,
    region: int,
    owners: Array,
    flux: Array,
    voltage: Array | None,
    layers: dict[int, Layers],
) -> Array:
    """The bilinear form (n, n) of the columns of `flux`. owners: of each edge's two sides."""
    elements, order = medium.elements, medium.order
    edges = np.flatnonzero((owners >= 0).all(axis=1) & ((owners == region).sum(axis=1) == 1))
    backward = owners[edges, 1] == region  # each is to run with the body on its left
    ends = np.where(backward[:, None], elements.mesh.edges[edges, ::-1], elements.mesh.edges[edges])
    t, weights = unit_gauss(order + 2)
    x, tangent = points_on(
        restricted(elements.mesh.series[edges], 1.0 * backward, 1 - 2.0 * backward), t
    )
    series, numbers = side_series(order, ends), elements.along(ends)
    values = legendre(t, order) @ series
    slopes = legendre(t, order - 1) @ legder(series, scl=2, axis=1)

    # ∮ μ0·H v ds over the body's whole outline is its residual; the air's part of that is known.
    residual = MU0 * _residual(medium, region, flux, voltage)
    for number, room in medium.rooms.items():
        own = np.repeat(owners[room.edges].max(axis=1) == region, order + 1)[room.rows, None]
        residual[room.unknowns] += room.moments.T @ (own * layers[number][0][room.rows])
    free = np.intersect1d(numbers, medium.kept)
    place = np.where(np.isin(numbers, free), np.searchsorted(free, numbers), len(free))
    mass = np.zeros((len(free) + 1,) * 2)
    weighted = values * (weights * np.abs(tangent))[..., None]
    np.add.at(mass, (place[:, :, None], place[:, None]), weighted.swapaxes(1, 2) @ values)
    found = linalg.cho_solve(
        linalg.cho_factor(mass[:-1, :-1]), residual[np.searchsorted(medium.kept, free)]
    )
    along = values @ np.vstack([found, 0 * found[:1]])[place]

    whole = np.vstack([medium.lifted(flux), 0 * flux[:1]])
    across = -(slopes @ whole[numbers]) / (2 * np.pi * x.real * np.abs(tangent))[..., None]
    # Bn·B − ½B²n along z, where n·ds is −i times the tangent.
    dr, dz = (
        (np.pi * x.real * weights * each / MU0)[..., None] for each in (tangent.real, tangent.imag)
    )
    both = [0, 1], [0, 1]
    of_across = np.tensordot(across, 2 * dz * along - dr * across, both)
    return of_across + np.tensordot(along, dr * along, both)


def _residual(medium: Medium, region: int, flux: Array, voltage: Array | None) -> Array:
    """∫ H·B(v) − J v over the region alone. Column 0 has the magnets and sets saturation."""
    elements, materials = medium.elements, medium.materials
    whole, inside = medium.lifted(flux), (materials.owner == region)[:, None]
    secant = materials.reluctivities(materials.flux_density(elements.gradient(whole[:, 0])))[0]
    residual = elements.assembled(elements.stiffness(secant * inside)) @ whole
    residual[:, 0] -= elements.tested(0.0, -1j * materials.remanence[:, None] * secant * inside)
    residual = residual[medium.kept]
    return residual if voltage is None else residual - medium.mass(region) @ voltage
