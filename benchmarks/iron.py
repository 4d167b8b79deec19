"""Cores beside NGSolve, at a relative error of 1e-4.

Our time runs from the corners to the result, with the estimate of its error. The peer meshes the
air, and estimates nothing: its order and mesh are the quickest that a search found to reach 1e-4
of the known answer.
"""

import sys
import time
from pathlib import Path

import numpy as np

from coaxind.induced.magnetic.tables import flux_table

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import iron_cases as cases  # noqa: E402
from ngsolve_peer import Peer  # noqa: E402

TOLERANCE = 1e-4
PEER_SETTINGS = {
    cases.rod: {"order": 6, "levels": 2, "size": 0.4, "grading": 0.35},
    cases.charging_pair: {"order": 3, "levels": 2, "size": 1, "grading": 0.4},
    cases.gapped_pot: {"order": 4, "levels": 3, "size": 1, "grading": 0.65},
}
PLUNGER_SETTINGS = {"order": 4, "levels": 3, "size": 0.25, "grading": 0.5}


def timed(work, exact, repeats):
    """The least time, and the worst relative error."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        found = work()
        times.append(time.perf_counter() - start)
    return min(times), np.abs(np.asarray(found) / exact - 1).max()


def our_plunger():
    model, currents = cases.plunger(cases.froehlich_steel()), list(cases.SATURATING_PLUNGER)
    table = flux_table(model, "Coil", currents, moved=["Plunger"], tolerance=TOLERANCE)
    return np.column_stack([table.flux[0], table.force[0]])


def peers_plunger():
    peer = Peer(cases.plunger(cases.froehlich_steel()), far=10, **PLUNGER_SETTINGS)
    states = [peer.steady([amperes]) for amperes in cases.SATURATING_PLUNGER]
    return [(state.flux_linkage[0], state.forces()["Plunger"]) for state in states]


def report(name, ours, peers, exact, repeats):
    (own, own_error), (other, other_error) = (timed(f, exact, repeats) for f in (ours, peers))
    print(
        f"| {name} | {own:.3f} s | {own_error:.0e} | {other:.3f} s | {other_error:.0e} "
        f"| {own / other:.2f} |"
    )


def main():
    print("| Device | Ours | Our error | NGSolve | Its error | Ratio |\n|---|---|---|---|---|---|")
    for device, settings in PEER_SETTINGS.items():
        report(
            device.__name__.replace("_", " ").capitalize(),
            lambda device=device: device().inductance(TOLERANCE).matrix,
            lambda device=device, settings=settings: Peer(
                device(), far=10, **settings
            ).inductance(),
            np.array(cases.MATRICES[device]),
            7,
        )
    exact = np.array(list(cases.SATURATING_PLUNGER.values()))
    report("Saturating plunger, 3 currents", our_plunger, peers_plunger, exact, 2)


if __name__ == "__main__":
    main()
