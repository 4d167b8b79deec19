"""What is refused or warned of, and that each cure leads to a right number."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
import iron_cases as cases
from coaxind.induced.magnetic import operating_point
from iron_cases import MU0, box, polygon

COIL = ci.Conductor("Coil", box(10, 20, 1, 8), 20)
H, B = np.array([100, 300, 1000, 1e4, 1e5]), np.array([0.5, 1.1, 1.45, 1.8, 2.2])


@pytest.mark.parametrize(
    ("h", "b", "cause"),
    [
        (H, B[[0, 2, 1, 3, 4]], "B falls or stalls at point 3"),
        (H[::-1], B, "H falls"),
        (H, 1e3 * B, "mT, gauss"),
        (B, H, "swapped"),
        (H / 1e6, B, "kA/m"),
        ([1e3, 1e7], [1.5, 2.0], "polarisation J"),
        ([-5, 10], [0.1, 1], "starts at"),
        (H, B[:3], "one B for each H"),
        (H, ["a"] * 5, "finite numbers"),
    ],
)
def test_a_bad_curve_is_refused_with_its_cause(h, b, cause):
    with pytest.raises(ci.CoaxindError, match=cause):
        ci.BHCurve(h, b)


@given(st.lists(st.floats(0.02, 1), min_size=2, max_size=12), st.floats(1, 3))
def test_a_curve_rises_through_its_points_and_goes_on_as_air(steps, growth):
    b = np.cumsum(steps) / sum(steps) * 2
    h = 50 * b + 1e4 * b**growth
    curve = pickle.loads(pickle.dumps(ci.BHCurve(h, b)))
    assert curve.field_strength(b)[0] == pytest.approx(h, rel=1e-12)
    fine = np.linspace(0, 2.5, 20_001)
    strength, slope = curve.field_strength(fine)
    assert slope.min() > 0 and slope[-1] == 1 / MU0
    area = np.sum(strength[1:] + strength[:-1]) / 2 * fine[1]
    assert curve.energy_density(2.5) == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"permeability": 2.5e-3}, "not in H/m"),
        ({"permeability": 5, "remanence": 1200}, "in tesla"),
        ({"permeability": ci.BHCurve(H, B), "remanence": 1}, "recoil"),
        ({"permeability": 5, "resistivity": -1}, "resistivity"),
    ],
)
def test_a_bad_core_is_refused_by_name(arguments, cause):
    with pytest.raises(ci.CoaxindError, match=f'Core "Rod": .*{cause}'):
        ci.Core("Rod", box(0, 5, 0, 9), **arguments)


@pytest.mark.parametrize("other", [COIL, ci.Core("Coil", box(10, 20, 1, 8), 10)])
def test_a_core_may_not_overlap(other):
    model = ci.Model(
        [ci.Conductor("Far", box(50, 51, 0, 1)), other, ci.Core("Rod", box(0, 11, 0, 9), 99)]
    )
    with pytest.raises(ci.CoaxindError, match='"Rod" overlaps "Coil"|"Coil" overlaps "Rod"'):
        model.inductance()


@pytest.mark.parametrize(
    "section",
    [
        box(20, 25, 0, 6),
        polygon([(0, 0), (8, 10), (0, 10)]),
        ci.Section.circle(0.005, 0.002, 0.002),
    ],
    ids=["corner", "cone", "ring"],
)
def test_cores_that_meet_in_a_point_are_refused_and_a_gap_cures_it(section):
    plate = ci.Core("Plate", box(0, 20, -3, 0), 2000)
    model = ci.Model(
        [ci.Conductor("Coil", box(10, 18, 1, 8), 20), plate, ci.Core("Tip", section, 2000)]
    )
    with pytest.raises(ci.CoaxindError, match="meet in a single point"):
        model.inductance()
    apart = model.moved("Tip", 1e-5)
    rough, fine = apart.inductance(1e-3), apart.inductance(1e-5)
    assert fine.misses == [] and abs(rough.matrix - fine.matrix) <= rough.error


def test_too_many_teeth_are_refused_at_once():
    teeth = [(r + n, z) for n in range(0, 1600, 2) for r, z in ((1, 0), (1, 9), (2, 9), (2, 0))]
    comb = polygon([(1, -5), *teeth, (1600, -5)])
    with pytest.raises(ci.CoaxindError, match='more than the limit.*"Comb"'):
        ci.Model([COIL.moved(0.02), ci.Core("Comb", comb, 100)]).inductance()


def test_a_tolerance_past_the_reach_of_cores_is_refused():
    with pytest.raises(ci.CoaxindError, match="goes down to 1e-06"):
        cases.rod().inductance(1e-8)


def test_newtons_method_says_when_it_fails(monkeypatch):
    monkeypatch.setattr(operating_point, "MOST_STEPS", 1)
    with pytest.raises(ci.CoaxindError, match='Newton.*"Rod"'):
        cases.rod(ci.BHCurve(H, B)).flux_linkage([500])


def test_a_linear_core_is_warned_of_past_its_saturation(recwarn):
    model = cases.rod().with_bodies([ci.Core("Rod", box(0, 5, -50, 50), 800, saturation=0.35)])
    # The coil's flux over the rod's area, within the few percent that passes beside the rod.
    per_ampere = cases.MATRICES[cases.rod][0][0] / 60 / (np.pi * 0.005**2)
    model.flux_linkage([0.85 * 0.35 / per_ampere])
    assert not recwarn
    with pytest.warns(ci.CoaxindWarning, match='"Rod", past its saturation at 0.35 T'):
        model.axial_forces([1.1 * 0.35 / per_ampere])


def test_a_curves_matrix_with_no_currents_says_where_it_holds():
    with pytest.warns(ci.CoaxindWarning, match="incremental one at zero current"):
        found = cases.rod(cases.froehlich_steel()).inductance()
    assert found.matrix == pytest.approx(
        cases.rod(1 + 1.8 / 700 / MU0).inductance().matrix, rel=1e-4
    )


def test_points_beside_a_corner_are_warned_of():
    r, z = np.meshgrid(np.linspace(0, 5.0001e-3, 8), np.linspace(0.04, 0.05, 8))
    with pytest.warns(ci.CoaxindWarning, match="infinite at a core's corners"):
        cases.rod().field([1], r, z)


def test_the_work_can_be_cancelled_and_its_result_pickles():
    def cancel(done):
        if done > 0:
            raise ci.Cancelled

    with pytest.raises(ci.Cancelled):
        cases.rod().inductance(progress=cancel)
    seen = []
    result = pickle.loads(pickle.dumps(cases.rod().inductance(progress=seen.append)))
    assert seen == sorted(seen) and seen[-1] == 1 and result.names == ["Coil"]
