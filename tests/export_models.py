"""Models and exact solutions that the tests of files share."""

import numpy as np
from scipy import linalg

import coaxind as ci

ODD_NAMES = [
    *("PF 1", "pf_1", "gnd", "Катушка", "Обмотка", "=A1", "007", "0", "é", "e", "E", "end"),
    *("a\n.control\nquit 1\n.endc", 'say "x" \\', "*/ <html>", "@x;y,$z", "long " * 60 + "1"),
]


def two_coils_and_loops(loops=3):
    coils = [
        ci.Conductor("Drive", ci.Section.rectangle(0.1, 0.12, -0.1, 0.1), 100, resistance=0.3),
        ci.Conductor("Pickup", ci.Section.rectangle(0.3, 0.32, 0.1, 0.13), -40, resistance=0.8),
    ]
    edges = np.linspace(-0.1, 0.2, loops + 1)
    walls = [
        ci.Conductor(
            f"Wall {n}",
            ci.Section.rectangle(0.2, 0.204, edges[n], edges[n + 1]),
            resistance=1e-4 * (n + 1),
            closed=True,
        )
        for n in range(loops)
    ]
    return ci.Model(coils + walls)


def stack(names):
    return ci.Model(
        ci.Conductor(name, ci.Section.rectangle(0.2, 0.22, n / 20, n / 20 + 0.02), resistance=1e-3)
        for n, name in enumerate(names)
    )


def exact_step(henries, ohms, volts, times):
    rates, shapes = linalg.eigh(np.diag(ohms), henries)
    rates = np.maximum(rates, 1e-200)
    drive = shapes[: len(volts)].T @ volts
    return (-np.expm1(-np.outer(times, rates)) / rates * drive) @ shapes[: len(volts)].T


def assert_close(found, exact, tolerance=1e-4):
    assert (np.abs(found - exact).max(axis=0) <= tolerance * np.abs(exact).max(axis=0)).all()


def matrices(model):
    return model.inductance().matrix, np.array([c.resistance for c in model.conductors])
