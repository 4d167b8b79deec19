"""The examples with cores, opened from the menu of the real window."""

import re
import subprocess

import numpy as np
import pytest

import coaxind_wb as wb
import iron_cases as cases
from solids import App, value
from window import INSIDE, in_window

if INSIDE:
    from window_tools import press, settle


def opened(example):
    press(f"CoaxInd_Example_{example}")
    settle()
    analysis = App.ActiveDocument.CoaxInd
    assert analysis.Status == "Up to date"
    return analysis, np.reshape(analysis.Matrix, (len(analysis.Names), -1))


@in_window
def test_the_charging_pairs_spirals_are_near_blocks_of_as_many_turns():
    analysis, matrix = opened("charging_pair")
    assert analysis.Warnings == []
    assert matrix == pytest.approx(np.array(cases.MATRICES[cases.charging_pair]), rel=0.02)
    assert [body.CountedTurns for body in wb.conductors(analysis).values()] == pytest.approx(
        [10, 15]
    )


@in_window
def test_the_plunger_is_pulled_in():
    analysis, _ = opened("plunger")
    bodies, (flux, force) = wb.bodies(analysis), cases.SATURATING_PLUNGER[5]
    assert value(bodies["Plunger"].AxialForce, "N") == pytest.approx(force, rel=1e-4)
    assert value(bodies["Coil"].FluxLinkage, "Wb") == pytest.approx(flux, rel=1e-4)


@in_window
def test_the_pot_core_has_its_leakage_in_ngspice(tmp_path):
    analysis, matrix = opened("pot_core")
    exact = np.array(cases.MATRICES[cases.gapped_pot])
    assert matrix == pytest.approx(exact, rel=1e-4)
    wb.export(analysis, tmp_path / "pot.cir")
    (tmp_path / "run.cir").write_text(
        "* secondary shorted\n.include pot.cir\nI1 0 a AC 1\nX1 a 0 0 0 pot\n"
        ".control\nac lin 1 1e6 1e6\nprint imag(v(a))\nquit\n.endc\n.end\n"
    )
    done = subprocess.run(
        ["ngspice", "-b", "run.cir"], cwd=tmp_path, capture_output=True, text=True
    )
    reactance = float(re.search(r"imag\(v\(a\)\) = (\S+)", done.stdout)[1])
    leakage = exact[0, 0] - exact[0, 1] ** 2 / exact[1, 1]
    assert reactance / (2e6 * np.pi) == pytest.approx(leakage, rel=1e-3)
