import runpy

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import ellipe, ellipk

import coaxind as ci


def test_the_charging_pads_best_radius_is_that_of_circles_of_thin_wire(root):
    """With fine strands R is nearly that at DC, so the best has the largest M/√(length)."""

    def merit(radius):
        a = radius - 1.3e-3 * (np.arange(10)[:, None] + 0.5)
        b = 0.02 - 1.3e-3 * (np.arange(8) + 0.5)
        m = 4 * a * b / ((a + b) ** 2 + 0.025**2)
        return np.sum(np.sqrt(a * b / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))) / np.sqrt(a.sum())

    exact = minimize_scalar(lambda r: -merit(r), bounds=(0.015, 0.12), method="bounded").x
    best = runpy.run_path(root / "examples" / "charging_radius.py")["best_radius"](0.025)
    assert best.parameters["radius"] == pytest.approx(exact, rel=0.02)


def test_the_diodes_stated_design_keeps_its_lines_flat_and_beats_others(
    root, tmp_path, monkeypatch
):
    """The whole search takes a minute, so this one starts beside its answer, and is cut short."""
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(root / "examples" / "insulated_diode.py")
    stated = {"inner_share": 0.64, "inner_turns": 20.6, "distance": 0.0145}
    with pytest.warns(ci.CoaxindWarning, match="limit of 3 points"):
        best = example["main"](stated, most_points=3)
    assert best.parameters == pytest.approx(stated) and best.constraints["Tilt"] <= 6
    assert -best.value == pytest.approx(0.0096, rel=0.03)
    assert (tmp_path / "insulated-diode.png").exists()
