"""The kernels of the boundary integral: rings of current and of magnetic charge, and dipoles.

A source ring of radius s is seen from the radius r, at offsets Δr = r − s and Δz. With
R² = (r + s)² + Δz² and the elliptic integrals K and E of m = 4rs/R², a ring with μ0·I = 1 has
the flux G = R [(1 − m/2) K − E], and one that sends out a unit of flux has the potential
G₀ = K/(2π²R). Tangents are complex, dr + i dz, with the air on their right.
"""

import numpy as np
from scipy.special import ellipe, ellipkm1

from ..constants import Array


def galerkin_kernels(r: Array, s: Array, dr: Array, dz: Array, tx: Array, ty: Array) -> Array:
    """G, G₀, and ∂G/∂n over 2π times the radius: at the point seen, then at the source."""
    flux, potential, mild, steep = _parts(r, s, dr, dz)
    at_x = mild * (tx.imag - tx.real / r * dz) - s * steep * (tx.imag * dr - tx.real * dz)
    return np.array([flux, potential, at_x, _dipole(r, s, dr, dz, ty, mild, steep)])


def ring_flux(r: Array, s: Array, dr: Array, dz: Array, ty: Array) -> Array:
    """G alone, with a first axis of one."""
    return _parts(r, s, dr, dz)[0][None]


def field_kernels(r: Array, s: Array, dr: Array, dz: Array, ty: Array) -> Array:
    """Br, Bz and the flux of a ring of current; then Br and Bz of a ring of charge, and the flux of
    the dipoles that have the same field.
    """
    flux, _, mild, steep = _parts(r, s, dr, dz)
    over_r = np.divide(mild, r, out=np.zeros_like(mild), where=r > 0)
    return np.array(
        [
            dz * (s * steep - over_r) * (r > 0),
            mild - s * steep * dr,
            flux,
            (over_r + steep * dr) / (2 * np.pi) * (r > 0),
            steep * dz / (2 * np.pi),
            _dipole(r, s, dr, dz, ty, mild, steep),
        ]
    )


def _dipole(r: Array, s: Array, dr: Array, dz: Array, t: Array, mild: Array, steep: Array) -> Array:
    return mild * (t.imag + t.real / s * dz) + r * steep * (t.imag * dr - t.real * dz)


def _parts(r: Array, s: Array, dr: Array, dz: Array) -> tuple[Array, Array, Array, Array]:
    """G, G₀, (K − E)/(2πR), and E/(πR) over the squared distance."""
    near = dr * dr + dz * dz + 1e-200  # a point on its own ring is overwritten by the caller
    m = 4 * r * s + np.zeros_like(near)
    far = near + m
    m /= far
    k, e = ellipkm1(near / far), ellipe(m)
    half = m * k / 2
    rest = k - e - half
    if (small := m < 4e-3).any():  # far apart, or near the axis: the difference cancels
        x = m[small]
        rest[small] = np.pi / 32 * x * x * (1 + x * (3 / 4 + x * (75 / 128 + x * 245 / 512)))
    np.sqrt(far, out=far)
    scale = 1 / (2 * np.pi) / far
    return far * rest, k * scale / np.pi, (rest + half) * scale, 2 * e * scale / near
