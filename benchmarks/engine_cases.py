"""The geometries, the peers and the timing that the benchmarks of given currents share."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import coaxind as ci
from coaxind.constants import Array

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from machines import machine  # noqa: E402

warnings.filterwarnings("ignore", "Conductors overlap")

# SPARC's upper coils, from the example of device_inductance (MIT or Apache-2.0, Commonwealth Fusion
# Systems): turns along r and z, the first and last r and z of their centres, and the wire's radius.
SPARC = {
    "CS1I": (5, 56, 0.45862, 0.51958, 0.06025, 0.91275, 0.006858),
    "CS1O": (5, 27, 0.54288, 0.66832, 0.068574, 0.904426, 0.014112),
    "CS2": (5, 8, 0.4824, 0.6616, 1.050625, 1.381375, 0.02016),
    "CS3": (5, 8, 0.4824, 0.6616, 1.528625, 1.859375, 0.02016),
    "PF1": (5, 5, 0.816, 1.024, 2.1924, 2.4076, 0.0234),
    "PF2": (6, 5, 1.498333, 1.801667, 2.2924, 2.5076, 0.02421),
    "PF3": (7, 5, 2.516286, 2.783714, 2.169, 2.341, 0.01935),
    "PF4": (5, 6, 3.746, 3.954, 1.165417, 1.434583, 0.0234),
    "DV1": (5, 5, 2.0299, 2.1291, 1.3898, 1.4962, 0.01116),
    "DV2": (5, 5, 2.0299, 2.1291, 1.2198, 1.3262, 0.01116),
    "VS1": (5, 5, 2.3725, 2.4765, 0.645, 0.749, 0.0117),  # in the machine this one is turned
}


def best_time(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    times = []
    for _ in range(runs):
        result = None  # so that two large matrices are never held at once
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def compare(label: str, work: Callable[[], Any], peer: Callable[[], Any], runs: int) -> None:
    """Print the best times of both and their ratio. They take turns, and so share any noise."""

    def timed(job: Callable[[], Any]) -> tuple[float, float]:
        start = time.process_time()
        return best_time(job, 1)[0], time.process_time() - start

    ours, theirs = np.min([[timed(work), timed(peer)] for _ in range(runs)], axis=0)
    clock, processor = ours / theirs
    times = f"{ours[0]:7.3f} s / {theirs[0]:7.3f} s = {clock:5.2f}"
    print(f"{label:62} {times}   in processor time {processor:5.2f}", flush=True)


def model_of(corners: Array) -> ci.Model:
    return ci.Model(ci.Conductor(str(n), ci.Section.polygon(c)) for n, c in enumerate(corners))


def corners_of(name: str) -> Array:
    """The rings (n, 4, 2) of "iter", "d3d", or the machine in another of OMAS's sample folders."""
    if name in ("iter", "d3d"):
        return np.array([ring["outlines"][0] for ring in machine(name).rings])
    omas = Path(find_spec("omas").origin).parent  # type: ignore[union-attr, arg-type]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = ci.load(omas / "machine_mappings/support_files" / name / "mhdin_ods.json")
    outlines = [s.outline for c in model.conductors for s in c.sections]  # type: ignore[attr-defined]
    return np.array([(*outline, outline[-1])[:4] for outline in outlines])


def packed_rings(count: int) -> Array:
    """A square winding pack of 8 × 6 mm conductors at a pitch of 10 mm, from r = 1 m outward."""
    column, row = np.divmod(np.arange(count), round(count**0.5))
    inner = np.column_stack([1 + 0.01 * column, 0.01 * row])
    return inner[:, None] + np.array([[0, 0], [8, 0], [8, 6], [0, 6]]) * 1e-3


def vessel_rings(count: int) -> Array:
    """Ten layers of a D-shaped wall, in leaning quadrilaterals that touch."""
    angle = np.linspace(0, 2 * np.pi, count // 10 + 1)
    minor = np.linspace(2, 2.1, 11)[:, None]
    r, z = 6 + minor * np.cos(angle + 0.4 * np.sin(angle)), 1.8 * minor * np.sin(angle)
    grid = np.stack([r, z], -1)
    corners = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
    return np.stack(corners, 2).reshape(-1, 4, 2)


def sparc_wires() -> dict[str, list[tuple[float, float, float]]]:
    """r, z and the radius of each turn of SPARC's 22 coils."""
    return {
        name + side: [
            (r, sign * z, radius)
            for r in np.linspace(r0, r1, columns).tolist()
            for z in np.linspace(z0, z1, rows).tolist()
        ]
        for name, (columns, rows, r0, r1, z0, z1, radius) in SPARC.items()
        for side, sign in (("U", 1), ("L", -1))
    }


def filament_grid(corners: Array, side: int) -> tuple[Array, Array, Array]:
    """The weights, r and z (rings, side²) of the filaments that a filament code is given."""
    s, t = (x.ravel() for x in np.meshgrid(*[(np.arange(side) + 0.5) / side] * 2))
    a, b, c, d = (corners @ [1, 1j]).T[:, :, None]
    points = (a + (b - a) * s) * (1 - t) + (d + (c - d) * s) * t
    along, across = (b - a) * (1 - t) + (c - d) * t, (d - a) * (1 - s) + (c - b) * s
    areas = np.abs((along.conj() * across).imag)
    return areas / areas.sum(axis=1, keepdims=True), points.real.copy(), points.imag.copy()
