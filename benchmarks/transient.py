"""Two transients, each beside a peer in the same run.

A bank with a crowbar into a coil among 2,000 closed rings, at 10,000 times. The peer is the usual
way to step such a system: the trapezoidal rule on the full matrices, factored once. It is timed
over 200 steps and scaled, and its time leaves out the inductances.

A Thomson actuator's shot, beside the same discharge with its disc held still. Both are timed from
the corners to the result, with the error estimate.

    python benchmarks/transient.py [rings | thomson]
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy import linalg

import coaxind as ci

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from motion_cases import thomson

POINTS, PEER_STEPS, DURATION, FARADS, VOLTS = 10_000, 200, 5e-3, 1e-3, 1000


def build_model():
    conductors = [ci.Conductor("Coil", ci.Section.rectangle(0.2, 0.22, -0.1, 0.1), 30, 1.7e-8)]
    for i, j in np.ndindex(10, 200):
        r, z = 0.15 + 0.002 * i, -0.2 + 0.002 * j
        ring = ci.Section.rectangle(r, r + 0.002, z, z + 0.002)
        conductors.append(ci.Conductor(f"Ring {i} {j}", ring, resistivity=7e-7, closed=True))
    return ci.Model(conductors)


def trapezoidal(inductance, resistance, step):
    drag = resistance.copy()
    drag[0, 0] += step / (2 * FARADS)
    factor = linalg.cho_factor(inductance + step / 2 * drag)
    kept = inductance - step / 2 * drag
    currents, volts, coil = np.zeros(len(drag)), VOLTS, [0.0]
    start = time.perf_counter()
    for _ in range(PEER_STEPS):
        flux = kept @ currents
        flux[0] += step * volts
        currents = linalg.cho_solve(factor, flux, check_finite=False)
        volts -= step * (coil[-1] + currents[0]) / (2 * FARADS)
        coil.append(currents[0])
    return np.array(coil), (time.perf_counter() - start) * POINTS / PEER_STEPS


def rings():
    model = build_model()
    circuit = ci.Circuit(model)
    circuit.connect("Coil", 1, 0)
    circuit.bank("Bank", 1, 0, FARADS, VOLTS, crowbar=True)
    start = time.perf_counter()
    result = circuit.transient(DURATION, POINTS)
    ours = time.perf_counter() - start
    start = time.perf_counter()
    network = model.network()
    matrices = time.perf_counter() - start
    stepped, theirs = trapezoidal(network.inductance, network.resistance, result.time[1])
    apart = np.abs(stepped - result.current["Coil"][: len(stepped)]).max() / stepped.max()
    print(f"ours: {ours:.1f} s, of which about {matrices:.1f} s for the inductances")
    print(f"trapezoidal rule: {theirs:.1f} s; peer / ours {theirs / ours:.1f}")
    print(
        f"the coil's currents differ by {apart:.1e}; energy balance {result.energy.imbalance:.1e}"
    )


def quickest(circuit):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        result = circuit.transient(2e-3)
        times.append(time.perf_counter() - start)
    return min(times), result


def shots():
    for case, still_case in (
        ("cold", "cold"),
        ("foil_cold", "foil_cold"),
        ("foil_hot", "foil_cold"),
    ):
        (moving, shot), (still, _) = quickest(thomson(case)), quickest(thomson(still_case, False))
        print(
            f"Thomson, {case}: {moving:.2f} s, held still and cold {still:.2f} s; ratio "
            f"{moving / still:.1f}; error {shot.solid_error:.0e}; energy balance "
            f"{shot.energy.imbalance:.0e}"
        )


if __name__ == "__main__":
    for name, run in (("rings", rings), ("thomson", shots)):
        if name in (sys.argv[1:] or [name]):
            run()
