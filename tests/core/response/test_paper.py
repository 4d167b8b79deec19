"""The examples show what Tiunov's preprint reports."""

import runpy

import numpy as np
import pytest

from coaxind import Conductor, Model


def test_the_field_gets_through_titanium_diaphragms_within_the_pulse_but_not_steel(root):
    results = runpy.run_path(root / "examples" / "diaphragms.py")["main"]()
    for metal, result in results.items():
        time, current = result.time, result.current["Solenoid"]
        assert np.ptp(time[current > 1250]) == pytest.approx(3e-3, rel=0.05)
        assert time[current > 2250][0] - time[current > 250][0] == pytest.approx(3e-4, rel=0.15)
        assert current[(time > 4e-4) & (time < 2.2e-3)] == pytest.approx(2500, rel=0.1)
        steady = result.model.field({"Solenoid": 2500}, 0.065, 0).bz
        through = time[result.probe_field.bz[:, 0] > 0.9 * steady]
        assert not len(through) if metal == "steel" else 1e-3 < through[0] < 2e-3
        assert result.energy.imbalance < 1e-6


def test_a_shorted_ring_at_200_khz_lets_almost_no_flux_through(root):
    empty, shorted = runpy.run_path(root / "examples" / "shorted_ring.py")["main"]()
    before, after = (abs(each.field(0.025, 0, 2e5).flux) for each in (empty, shorted))
    assert after < 0.02 * before
    wire = Model([Conductor("Ring", shorted.model["Ring"].sections)]).inductance().matrix[0, 0]
    # The ring of an ideal transformer; its field also acts back on the solenoid's currents.
    assert shorted.currents()["Ring"][0] == pytest.approx(-before / wire, rel=0.2)
