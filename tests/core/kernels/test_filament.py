import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coaxind.constants import MU0
from coaxind.kernels.close_circles import AXIAL, MUTUAL, close_series
from coaxind.kernels.filament import filament_mutual
from coaxind.kernels.filament_field import circle_integrals


@settings(max_examples=200)
@given(st.floats(-6, 1), st.floats(-8, 5), st.sampled_from([1e-3, 1e-6, 1e-10, 1e-16]))
def test_filaments_follow_maxwell_at_any_distance(log_b, log_z, tolerance):
    b, z = 10**log_b, 10**log_z
    with mpmath.workdps(90):
        m = 4 * mpmath.mpf(b) / ((1 + mpmath.mpf(b)) ** 2 + mpmath.mpf(z) ** 2)
        shape = ((2 - m) * mpmath.ellipk(m) - 2 * mpmath.ellipe(m)) / mpmath.sqrt(m)
        exact = float(4e-7 * mpmath.pi * mpmath.sqrt(b) * shape)
    found = filament_mutual(np.ones(1), np.array([b]), np.array([z]), tolerance)[0]
    assert found == pytest.approx(exact, rel=tolerance + 1e-14, abs=0)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-7, 1e-9, 1e-12])
def test_the_short_series_of_close_circles_meet_their_tolerance_or_decline(tolerance):
    ratios = []
    for x in np.geomspace(1e-5, 0.3, 300):
        p, q = circle_integrals(1.0, np.array([x]))
        m = x / (x + 4)
        for series, at, exact in ((MUTUAL, x, MU0 * p), (AXIAL, m, q * x / (x + 4) ** 0.5)):
            if (found := close_series(series, np.array([at]), tolerance)) is not None:
                ratios.append(abs(found / exact - 1).item() / tolerance)
    assert len(ratios) > 200 and 0.01 < max(ratios) < 1
