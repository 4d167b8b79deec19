"""Eddy currents over 100 frequencies at 1e-4, beside NGSolve with the air meshed.

    python benchmarks/eddy.py [sphere] [disc] [billet] [60] [100] [1000] [busy]

Both sides start from the dimensions, run on one thread, and are timed in CPU seconds. Our time
includes the estimate of our error. The peer has none: its order, mesh and air are the cheapest
that a short search found to come near 1e-4 in R and X against the known answer. It gets the sphere
as a true one, with the loop as a point load. On the coils its time is scaled from three
frequencies.
"""

import math
import os
import resource
import subprocess
import sys
import time
import warnings
from pathlib import Path

import ngsolve
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import coaxind as ci
import eddy_cases as case
from coaxind.blas_threads import one_blas_thread
from ngsolve_peer import Peer

TOLERANCE, COUNT = 1e-4, 100
KNOWN = case.known_cases()
TUNED = {
    name: dict(
        zip(("order", "levels", "ratio", "size", "far", "skin", "grading"), row, strict=True)
    )
    for name, row in {
        "sphere": (5, 0, 0.35, 0.25, 20, 1.5, 0.3),
        "disc": (6, 2, 0.2, 1, 8, 1.5, 0.9),
        "steel billet": (4, 1, 0.25, 1, 20, 1.5, 0.5),
        "60 turns": (4, 0, 0.25, 1, 20, 8, 0.5),
        "4 × 25 turns": (4, 0, 0.25, 0.25, 20, 8, 0.7),
    }.items()
}


def timed(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def error(found, exact):
    return max(np.abs(part(found) / part(exact) - 1).max() for part in (np.real, np.imag))


def peer_on_sphere(hertz, **settings):
    """The change that the sphere makes to the impedance of a filament."""
    ball = {"Sphere": (0, case.SPHERE_RADIUS)}
    peer = Peer(ci.Model([case.sphere(8)]), frequency=hertz[-1], sphere=ball, **settings)
    space, radius = peer._dynamic[0], case.LOOP_RADIUS / peer.unit
    point, flux, load = peer.mesh(radius, 0.0), space.components[0], np.zeros(space.ndof)
    element = ngsolve.ElementId(ngsolve.VOL, point.nr)
    values = flux.GetFE(element).CalcShape(*point.pnt).NumPy()
    load[list(flux.GetDofNrs(element))] = 2 * math.pi * peer.unit * radius**2 * values
    alone = load @ peer.solver(0)(load)
    return np.array([2j * math.pi * f * (load @ peer.solver(f)(load) - alone) for f in hertz])


def sphere():
    hertz, model = np.geomspace(50, 2e5, COUNT), case.sphere_in_loop()
    exact = case.sphere_impedance_change(hertz)
    ours, response = timed(lambda: model.frequency_response(hertz, solid_tolerance=TOLERANCE))
    alone = ci.Model([case.loop()]).impedance(hertz, tolerance=1e-9)
    theirs, change = timed(lambda: peer_on_sphere(hertz, **TUNED["sphere"]))
    found = error((response.impedance - alone)[:, 0, 0], exact)
    return ours, found, response.solid_error, theirs, error(change, exact)


def known(name, solved=COUNT):
    model, port, given, exact = KNOWN[name][:4]
    hertz = np.geomspace(given[0], given[-1], COUNT)
    ours, response = timed(lambda: model.frequency_response(hertz, solid_tolerance=TOLERANCE))
    found = response._network.impedance(given)[:, 0, 0]

    def prepared():
        peer = Peer(model, frequency=given[-1], **TUNED[name])
        peer.impedance(hertz[:1], [port])
        return peer

    start, peer = timed(prepared, 1)
    rest, _ = timed(lambda: peer.impedance(hertz[1:solved], [port]), 1)
    theirs = start + rest * (COUNT - 1) / (solved - 1)
    their_error = error(peer.impedance(given, [port])[:, 0, 0], exact)
    return ours, error(found, exact), response.solid_error, theirs, their_error


def thousand_turns():
    hertz = np.geomspace(1e4, 1e5, COUNT)
    small, large = (ci.Model([case.round_turns(*n, 0.012)]) for n in ((4, 25), (10, 100)))
    hundred, _ = timed(lambda: small.frequency_response(hertz))
    thousand, response = timed(lambda: large.frequency_response(hertz), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(
        f"1,000 turns at 1e-3: {thousand:.2f} s, {thousand / hundred:.0f} times that of 100; "
        f"estimate {response.solid_error:.0e}; the run's peak memory {peak:.2f} GB"
    )


def busy():
    """The heater in wall and CPU time, alone and then with a spinning process on every core."""
    model, _, hertz = KNOWN["heater"][:3]

    def wall():
        start = np.array([time.perf_counter(), time.process_time()])
        for _ in range(3):
            model.frequency_response(hertz, solid_tolerance=TOLERANCE)
        return ([time.perf_counter(), time.process_time()] - start) / 3

    alone, spin = np.minimum(wall(), wall()), [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(spin) for _ in range(os.cpu_count())]
    try:
        loaded = wall()
    finally:
        for other in others:
            other.kill()
            other.wait()
    longer, more = loaded / alone
    print(f"The heater: {alone[0]:.2f} s; on busy cores {longer:.1f} × that, {more:.1f} × the CPU")


ROWS = {
    "sphere": sphere,
    "disc": lambda: known("disc"),
    "billet": lambda: known("steel billet"),
    "60": lambda: known("60 turns", 3),
    "100": lambda: known("4 × 25 turns", 3),
}


def main(names):
    warnings.filterwarnings("ignore", "The wire of")
    ngsolve.SetNumThreads(1)
    if "1000" in names:  # first, so that the peak of memory is its own
        thousand_turns()
    if "busy" in names:
        busy()
    print("case     ours [s]  error    estimate  NGSolve [s]  error    ours / NGSolve")
    for name in (name for name in ROWS if name in names):
        with one_blas_thread():
            ours, missed, estimate, theirs, their_error = ROWS[name]()
        print(
            f"{name:<8} {ours:<9.3f} {missed:<8.0e} {estimate:<9.0e} {theirs:<12.2f} "
            f"{their_error:<8.0e} {ours / theirs:.4f}",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:] or [*ROWS, "1000", "busy"])
