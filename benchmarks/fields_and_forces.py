"""Forces beside the matrix of the same model, and tables of the field beside a filament code.

    python3 run.py exec python benchmarks/fields_and_forces.py [forces] [tables] [growth]

Times run from plain arrays of corners. `growth` repeats each job at ten times its size.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from engine_cases import compare, corners_of, filament_grid, model_of, packed_rings, vessel_rings

from coaxind.constants import Array


def outline(points: int) -> Array:
    """One D-shaped section, 0.6 m wide and 1 m tall, at r = 1 m."""
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    return np.column_stack([1 + 0.3 * np.cos(angle + 0.4 * np.sin(angle)), np.sin(angle) / 2])[None]


def matrix(corners: Array, tolerance: float) -> Any:
    return model_of(corners).inductance(tolerance)


def axial(corners: Array, tolerance: float, equal: bool = True) -> Array:
    """Random currents of both signs cancel more, so more of the forces are computed twice."""
    currents = (
        np.ones(len(corners)) if equal else np.random.default_rng(0).normal(size=len(corners))
    )
    return model_of(corners).axial_forces(currents, tolerance)


def hoop(corners: Array, tolerance: float) -> Array:
    return model_of(corners).hoop_forces(np.ones(len(corners)), tolerance)


def our_tables(corners: Array, n_r: int, n_z: int) -> Any:
    return model_of(corners).field_tables(np.linspace(1, 13, n_r), np.linspace(-8, 8, n_z), 1e-4)


def their_tables(corners: Array, n_r: int, n_z: int) -> Array:
    from cfsem import flux_circular_filament, flux_density_circular_filament

    grid = np.meshgrid(np.linspace(1, 13, n_r), np.linspace(-8, 8, n_z), indexing="ij")
    r, z = (each.ravel() for each in grid)
    found = np.empty((3, len(corners), len(r)))
    for n, ring in enumerate(zip(*filament_grid(corners, 4), strict=True)):
        found[0, n] = flux_circular_filament(*ring, r, z)
        found[1, n], found[2, n] = flux_density_circular_filament(*ring, r, z)
    return found


def forces() -> None:
    for tolerance in (1e-4, 1e-6):
        for name, corners in (("pack", packed_rings(1000)), ("wall", vessel_rings(1000))):
            for currents in ("equal", "random"):
                work: Any = partial(axial, corners, tolerance, currents == "equal")
                label = f"Axial, {name} of 1,000, {currents} currents, at {tolerance:.0e} / matrix"
                compare(label, work, partial(matrix, corners, tolerance), 5)
        hoops = {"outline of 500 points": outline(500), "pack of 1,000": packed_rings(1000)}
        for name, corners in hoops.items():
            work, peer = (partial(job, corners, tolerance) for job in (hoop, matrix))
            compare(f"Hoop, {name}, at {tolerance:.0e} / matrix", work, peer, 5)


def tables() -> None:
    work, peer = (partial(job, corners_of("iter"), 129, 257) for job in (our_tables, their_tables))
    compare("Flux and B of ITER's rings on 129 × 257 at 1e-04 / cfsem 4×4", work, peer, 2)


def growth() -> None:
    coils = corners_of("iter")[::3]  # all of them on the fine grid would take 2.6 GB
    jobs: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
        "Axial, pack of 10,000 / of 1,000": (
            partial(axial, packed_rings(10_000), 1e-4),
            partial(axial, packed_rings(1000), 1e-4),
        ),
        "Hoop, outline of 5,000 points / of 500": (
            partial(hoop, outline(5000), 1e-4),
            partial(hoop, outline(500), 1e-4),
        ),
        "Tables of 108 rings on 408 × 813 / on 129 × 257": (
            partial(our_tables, coils, 408, 813),
            partial(our_tables, coils, 129, 257),
        ),
        "Matrix, wall of 3,230 / ITER's 323, with 100 times the entries": (
            partial(matrix, vessel_rings(3230), 1e-4),
            partial(matrix, corners_of("iter"), 1e-4),
        ),
    }
    for label, pair in jobs.items():
        compare(label, *pair, 3)


if __name__ == "__main__":
    parts = {"forces": forces, "tables": tables, "growth": growth}
    for part in sys.argv[1:] or parts:
        parts[part]()
