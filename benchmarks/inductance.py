"""Speed, memory and error of the inductance matrix, beside filament codes on the same cores.

    python3 run.py exec pip install cfsem device_inductance
    python3 run.py exec python benchmarks/inductance.py [machines] [large] [--plot FILE]

Our times run from plain arrays of corners to the matrix. Each is the best of several runs.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from engine_cases import (
    best_time,
    compare,
    corners_of,
    filament_grid,
    machine,
    model_of,
    packed_rings,
    sparc_wires,
    vessel_rings,
)

import coaxind as ci
from coaxind.constants import Array
from coaxind.parallel import core_count

MACHINES = {
    "ITER": "iter",
    "DIII-D": "d3d",
    "Alcator C-Mod": "cmod",
    "KSTAR": "kstar/000003",
    "NSTX": "nstx/04202005Av1_0",
    "Pegasus": "pegasus",
}


def ours(corners: Array, tolerance: float) -> Array:
    return model_of(corners).inductance(tolerance).matrix


def filaments(corners: Array, side: int) -> Array:
    """The matrix by cfsem, with side × side filaments a ring. Its diagonal is left meaningless."""
    from cfsem import flux_circular_filament

    weights, r, z = filament_grid(corners, side)
    matrix = np.empty((len(corners), len(corners)))
    for n, row in enumerate(matrix):
        flux = flux_circular_filament(weights[n], r[n], z[n], r.ravel(), z.ravel())
        row[:] = np.einsum("nf,nf->n", flux.reshape(weights.shape), weights) if side > 1 else flux
    return matrix


def machines() -> None:
    for name, folder in MACHINES.items():
        corners = corners_of(folder)
        for tolerance in (1e-4, 1e-6) if folder == "iter" else (1e-4,):
            label = f"{name}, {len(corners)} rings, at {tolerance:.0e} / cfsem 4×4"
            compare(label, partial(ours, corners, tolerance), partial(filaments, corners, 4), 9)
            if folder in ("iter", "d3d"):
                error = np.abs(ours(corners, tolerance) / machine(folder).single_turn - 1).max()
                print(f"  our worst error {error:.1e}")
    sparc()


def sparc() -> None:
    from device_inductance import DeviceInductance

    coils = sparc_wires()

    def our_matrix() -> Array:
        wound = [
            ci.Conductor(name, [ci.Section.circle(*wire) for wire in wires], [1.0] * len(wires))
            for name, wires in coils.items()
        ]
        return ci.Model(wound).inductance(1e-4).matrix

    def element(r: float, z: float, radius: float) -> dict[str, float]:
        shape = {"r": r, "z": z, "radius_inner": 0.0, "radius_outer": radius}
        kind = {"geometry.geometry_type": 5, "turns_with_sign": 1.0}
        return kind | {f"geometry.annulus.{key}": value for key, value in shape.items()}

    plain = {
        name: {"name": name, "resistance": 1.0, "element": {w: element(*w) for w in wires}}
        for name, wires in coils.items()
    }

    def their_matrix() -> Array:
        return DeviceInductance({"pf_active.coil": plain}).coil_mutual_inductances

    compare("SPARC's coils at 1e-04 / device_inductance, plain dicts", our_matrix, their_matrix, 9)
    print(f"  the two differ by up to {np.abs(their_matrix() / our_matrix() - 1).max():.1e}")


def large() -> None:
    for name, shape in (("winding pack", packed_rings), ("vessel wall", vessel_rings)):
        many = shape(10_000)
        label = f"10,000 rings of a {name} at 1e-04 / cfsem 1×1"
        compare(label, partial(ours, many, 1e-4), partial(filaments, many, 1), 7)
        print(f"  peak memory / the matrix: {peak_memory(shape.__name__):.2f}")


def peak_memory(shape: str) -> float:
    """The peak of a whole fresh process, interpreter and libraries included, over the matrix."""
    script = (
        f"from engine_cases import model_of, {shape};"
        f"size = model_of({shape}(10_000)).inductance(1e-4).matrix.nbytes;"
        "peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0];"
        "print(1024 * int(peak) / size)"
    )
    path = f"import sys; sys.path.insert(0, {str(Path(__file__).resolve().parent)!r});"
    return float(subprocess.check_output([sys.executable, "-c", path + script]))


def worst_mutual(matrix: Array, exact: Array) -> float:
    return float(np.abs(matrix / exact - 1)[np.tril_indices(len(exact), -1)].max())


def plot(corners: Array, exact: Array, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    curves = {
        "CoaxInd, by tolerance": {f"1e-{n}": partial(ours, corners, 10.0**-n) for n in range(3, 9)},
        "cfsem, by filaments a ring": {
            f"{n}×{n}": partial(filaments, corners, n) for n in (1, 2, 4, 8)
        },
    }
    for name, runs in curves.items():
        timed = [best_time(run, 3) for run in runs.values()]
        points = [(seconds, worst_mutual(matrix, exact)) for seconds, matrix in timed]
        axes.loglog(*zip(*points, strict=True), "o-", label=name)
        for label, point in zip(runs, points, strict=True):
            axes.annotate(label, point, (6, 4), textcoords="offset points", fontsize=8)
            print(f"{name} {label}: {point[0]:.3f} s, worst error {point[1]:.1e}")
    axes.set(xlabel="Time [s]", ylabel="Worst relative error of a mutual", title="ITER, 323 rings")
    axes.margins(0.08)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    figure.savefig(path, dpi=110)


def main() -> None:
    parts = {"machines": machines, "large": large}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="machines, large, or by default both")
    parser.add_argument("--plot", type=Path, help="draw error against time into this file")
    arguments = parser.parse_args()
    print(f"{core_count()} cores")
    if arguments.plot:
        plot(corners_of("iter"), machine("iter").single_turn, arguments.plot)
    for name in arguments.parts or ([] if arguments.plot else parts):
        parts[name]()


if __name__ == "__main__":
    main()
