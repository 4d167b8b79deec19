"""The currents in one round turn on its own: its direct current, and its modes of decay.

Lengths are in units of the wire's radius, and the conductivity is 1. A current density is
J = E/(2πr), where the loop voltage E is a sum of harmonics times radial polynomials. Its flux is
the sum of two: one that vanishes on the wire's surface and outside, and that of a current on the
surface. Cosines and sines do not mix, since a turn is its own mirror image.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...constants import MU0, Array
from .harmonics import orders, surface_inductance
from .radial import Radial


@dataclass(frozen=True, eq=False)
class TurnModes:
    """For each of several rings of one wire. Every mode loses 1 W, and none shares a loss with
    another. Mode 0 is the direct current; the others have no net current.

    times: (rings, modes), each mode's own L. linked: (rings, modes), its M with mode 0, or 0.
    moments: (rings, moments, modes), of its surface current.
    voltages: (rings, moments, radial functions in the metal, modes), its E.
    """

    times: Array
    linked: Array
    moments: Array
    voltages: Array


def turn_modes(rings: Array, radial: Radial) -> TurnModes:
    """`rings`: the radii of the turns' centre lines."""
    count, per_harmonic = 2 * radial.highest + 1, radial.degree + 1
    times, linked = np.zeros((2, len(rings), count * per_harmonic))
    moments = np.zeros((len(rings), count, count * per_harmonic))
    voltages = np.zeros((len(rings), count, per_harmonic, count * per_harmonic))
    surface, start = surface_inductance(rings, radial.highest), 0
    for rows in families(radial.highest):
        stiffness, mass = family_matrices(rings, radial, rows)
        metal, edge = _places(radial, len(rows))
        basis = _of_unit_loss(mass[:, metal][:, :, metal], None if start else radial.one)
        loads = mass[:, :, metal] @ basis
        enclosed = _enclosed_flux(stiffness, loads, edge)
        outer = loads[:, edge] - stiffness[:, edge] @ enclosed
        whole = _transposed(loads) @ enclosed
        whole += _transposed(outer) @ surface[:, rows][:, :, rows] @ outer
        eddies = slice(0 if start else 1, None)
        turn = np.tile(np.eye(len(metal)), (len(rings), 1, 1))
        turn[:, eddies, eddies] = np.linalg.eigh(whole[:, eddies, eddies])[1]
        whole, own = _transposed(turn) @ whole @ turn, slice(start, start + len(metal))
        times[:, own] = np.einsum("sii->si", whole).clip(0)
        if not start:
            linked[:, 1 : len(metal)] = whole[:, 0, 1:]
        moments[:, rows, own] = outer @ turn
        voltages[:, rows, :, own] = (basis @ turn).reshape(len(rings), len(rows), per_harmonic, -1)
        start += len(metal)
    return TurnModes(times, linked, moments, voltages)


def inner_flux(ring: float, radial: Radial, voltages: Array, on_surface: Array) -> Array:
    """The flux in a turn, (moments, radial functions, k), from E as in `TurnModes.voltages`
    and the harmonics of the flux on its surface, (moments, k).
    """
    flux = np.zeros((len(on_surface), radial.hollow + radial.degree + 1, on_surface.shape[1]))
    for rows in families(radial.highest):
        stiffness, mass = family_matrices(np.array([ring]), radial, rows)
        metal, edge = _places(radial, len(rows))
        loads = mass[:, :, metal] @ voltages[rows].reshape(len(metal), -1)
        inside = _enclosed_flux(stiffness, loads - stiffness[:, :, edge] @ on_surface[rows], edge)
        inside[0, edge] = on_surface[rows]
        flux[rows] = inside.reshape(len(rows), *flux.shape[1:])
    return flux


def families(highest: int) -> tuple[Array, Array]:
    """Where the cosines and the sines stand among the harmonics."""
    return np.r_[0, 1 : 2 * highest : 2], np.r_[2 : 2 * highest + 1 : 2]


def family_matrices(rings: Array, radial: Radial, rows: Array) -> tuple[Array, Array]:
    """∫ ∇u·∇v/(2πr μ0) over the wire and ∫ u v/(2πr) over its metal, for the harmonics `rows`."""
    m, sign = orders(radial.highest)[rows], 1 if rows[0] == 0 else -1
    rho, weights = radial.rule()
    values, slopes = (each[:, m] for each in radial.at(rho))
    # The mean of cos kθ/(R + ρ cos θ) around a circle is ratioᵏ/root.
    root = np.sqrt(rings[:, None] ** 2 - rho**2)
    ratio = (-rho / (rings[:, None] + root))[..., None] ** np.arange(2 * radial.highest + 1)
    ratio *= (weights * rho / (2 * root))[..., None]
    difference, total = ratio[..., np.abs(m[:, None] - m)], sign * ratio[..., m[:, None] + m]

    def integral(around: Array, along: Array) -> Array:
        pairs = np.einsum("qmi,qnj->mnqij", along, along).reshape(len(m), len(m), len(rho), -1)
        blocks = around.transpose(2, 3, 0, 1) @ pairs
        blocks = blocks.reshape(len(m), len(m), len(rings), *[along.shape[-1]] * 2)
        return blocks.transpose(2, 0, 3, 1, 4).reshape(len(rings), *[along[0].size] * 2)

    turning = values * m[:, None] / rho[:, None, None]
    stiffness = integral(difference + total, slopes) + integral(difference - total, turning)
    in_metal = values * (rho > radial.bore)[:, None, None]
    return stiffness / MU0, integral(difference + total, in_metal)


def _places(radial: Radial, harmonics: int) -> tuple[Array, Array]:
    """The functions that reach into the metal, and those that reach the surface."""
    index = np.arange(harmonics * (radial.hollow + radial.degree + 1)).reshape(harmonics, -1)
    return index[:, radial.hollow :].ravel(), index[:, -1]


def _enclosed_flux(stiffness: Array, loads: Array, edge: Array) -> Array:
    inner = np.setdiff1d(np.arange(stiffness.shape[1]), edge)
    flux = np.zeros_like(loads)
    flux[:, inner] = np.linalg.solve(stiffness[:, inner][:, :, inner], loads[:, inner])
    return flux


def _of_unit_loss(mass: Array, first: Array | None) -> Array:
    """A basis that is orthonormal in `mass`. Its first vector is along `first`, padded with 0."""
    start = np.eye(mass.shape[1])
    if first is not None:
        start[:, len(first) - 1] = start[:, 0]
        start[: len(first), 0] = first
    return start @ _transposed(np.linalg.inv(np.linalg.cholesky(start.T @ mass @ start)))


def _transposed(matrices: Array) -> Array:
    return matrices.swapaxes(-1, -2)
