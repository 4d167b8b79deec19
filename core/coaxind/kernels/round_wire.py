"""A ring of round wire, solid or hollow, without a polygon.

Outside its sources the flux ψ obeys ψ_rr + ψ_zz = ψ_r/r. That turns the mean of ψ over a circle
of radius a about (R, z) into a series in the derivatives by s = r² alone:

    mean = Σₖ (−1/2)ₖ/k! · (−a²)ᵏ ψ⁽ᵏ⁾/k!

So to anything outside it, however close, the wire is a few filaments in its own midplane: the
Gauss rule that has these moments. They lie within a²/2R of its centre.
"""

import math

import numpy as np

from ..constants import Array
from .filament import mutual_from_distances

MOST_FILAMENTS = 8
FATTEST = 0.6
"""The largest a/R at which the orders here reach `ROUND_ERROR`."""
ROUND_ERROR = 1e-11
_RULE = np.polynomial.legendre.leggauss(20)


def equivalent_filaments(bore: Array, count: int) -> tuple[Array, Array]:
    """t and weights, (wires, count), of filaments at r² = R² − a²t. `bore` is in units of a."""
    bores, wire = np.unique(bore, return_inverse=True)
    k = np.arange(2 * count)
    of_a_circle = np.cumprod(np.append(1, (k[1:] - 1.5) / k[1:]))
    moments = of_a_circle * np.cumsum(bores[:, None] ** (2 * k), axis=1) / (k + 1)
    hankel = moments[:, k[:count, None] + k[:count]]
    shifted = moments[:, k[:count, None] + k[:count] + 1]
    t = np.linalg.eigvals(np.linalg.solve(hankel, shifted)).real
    weights = np.linalg.solve(t[:, None] ** k[:count, None], moments[:, :count, None])[..., 0]
    return t[wire], weights[wire]


def round_self_inductance(
    ring: Array, radius: Array, bore: Array, tolerance: float = ROUND_ERROR
) -> Array:
    """L [H] of one turn of radius `ring`, of a wire with the given outer and inner radii [m].

    Each circle about the wire's centre links the flux of the metal inside it; by symmetry that is
    half of all pairs. The circles crowd to the bore, where the flux has a logarithm.
    """
    shapes, wire = np.unique(radius / ring + 1j * bore / radius, return_inverse=True)
    a, b = shapes.real[:, None], shapes.imag[:, None]
    # Each filament, and each angle around a circle, gains a factor of (a/R)² or better.
    count = math.ceil(math.log(tolerance) / (2 * math.log(min(a.max(), 0.9))))
    filaments, angles = min(max(count - 1, 1), 6), min(count + 1, 14)
    x, dx = _RULE
    x = (x + 1) / 2
    rho = b + (1 - b) * x**2
    share = 4 * rho * (rho + b) * x**3 * dx / (1 + b) ** 2
    t, weights = (
        each.reshape(*rho.shape, -1) for each in equivalent_filaments((b / rho).ravel(), filaments)
    )
    size = (a * rho)[..., None]
    source = -(size**2) * t / (1 + np.sqrt(1 - size**2 * t))  # r − R, without cancellation
    total = np.zeros(len(shapes))
    for angle in (np.arange(angles) + 0.5) * np.pi / angles:
        out, up = size * np.cos(angle), size * np.sin(angle)
        product, near = (1 + out) * (1 + source), np.hypot(out - source, up)
        flux = mutual_from_distances(product, near, np.sqrt(near**2 + 4 * product), tolerance / 100)
        total += np.einsum("wcf,wcf,wc->w", flux, weights, share)
    return ring * total[wire] / angles
