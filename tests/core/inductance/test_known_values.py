"""Closed forms, and matrices from the tests' own slow integral."""

import numpy as np
import pytest
from scipy.special import ellipe, ellipk

import coaxind as ci
from contour_reference import slow_matrix
from hard_pairs import HARD_PAIRS
from random_sections import model_of

MU0 = 4e-7 * np.pi
pytestmark = pytest.mark.filterwarnings("ignore:Conductors overlap")


def self_inductance(section, turns=1, tolerance=1e-8):
    return ci.Model([ci.Conductor("A", section, turns)]).inductance(tolerance)["A", "A"]


def assert_honest(result, exact, good_to):
    assert not result.misses
    assert (np.abs(result.matrix - exact) <= result.error + good_to * exact).all()
    assert (result.error <= result.tolerance * result.matrix * (1 + 1e-15)).all()
    assert (np.abs(result.matrix / exact - 1) <= result.tolerance).all()


@pytest.mark.parametrize(
    ("bounds", "turns", "henries"),
    [
        ((1, 2, 0, 1), 1, 1.5 * 1.699378210944e-6),
        ((0.246, 0.70, 1.525, 1.625), 80, 5.62405993e-3),
        ((0.645, 0.787, -0.375, 0.375), 8388, 90.9085949),
    ],
    ids=["Brooks", "pancake", "solenoid"],
)
def test_rectangular_coils_have_their_tabulated_inductance(bounds, turns, henries):
    found = self_inductance(ci.Section.rectangle(*bounds), turns)
    assert found == pytest.approx(henries, rel=1e-8, abs=0)


@pytest.mark.parametrize("length", [1e-3, 0.1, 2, 300])
def test_a_cylindrical_sheet_follows_lorenz(length):
    m = 4 / (4 + length**2)
    k = np.sqrt(m)
    nagaoka = (
        4 / (3 * np.pi * np.sqrt(1 - m)) * ((1 - m) / m * (ellipk(m) - ellipe(m)) + ellipe(m) - k)
    )
    found = self_inductance(ci.Section.sheet((1, 0), (1, length)))
    assert found == pytest.approx(MU0 * np.pi / length * nagaoka, rel=1e-8, abs=0)


def test_a_full_disc_follows_its_closed_form():
    catalan = 0.915965594177219
    found = self_inductance(ci.Section.sheet((0, 0), (1, 0)))
    assert found == pytest.approx(MU0 * 2 / 3 * (2 * catalan - 1), rel=1e-8, abs=0)


@pytest.mark.parametrize(("ring", "radius", "digits"), [(0.1, 0.005, 1e-7), (8, 1e-6, 1e-10)])
def test_a_round_wire_follows_rayleigh_and_niven(ring, radius, digits):
    x = (radius / ring) ** 2
    henries = MU0 * ring * ((1 + x / 8) * np.log(8 * ring / radius) + x / 24 - 7 / 4)
    found = self_inductance(ci.Section.circle(ring, 0, radius))
    assert found == pytest.approx(henries, rel=digits, abs=0)


def test_a_thin_tube_has_no_internal_inductance():
    found = self_inductance(ci.Section.circle(1, 0, 1e-5, 1e-5 * (1 - 1e-9)))
    assert found == pytest.approx(MU0 * (np.log(8e5) - 2), rel=1e-8, abs=0)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5, 1e-6, 1e-8])
@pytest.mark.parametrize("name", ["iter", "d3d"])
def test_every_entry_of_a_real_machine_meets_the_tolerance(machine, name, tolerance):
    sections = (ci.Section.polygon(ring["outlines"][0]) for ring in machine(name).rings)
    result = model_of(sections).inductance(tolerance)
    assert_honest(result, machine(name).single_turn, 1e-9)
    assert np.linalg.eigvalsh(result.coupling).min() > 0


@pytest.mark.parametrize("name", HARD_PAIRS)
def test_hard_pairs_meet_the_tolerance(name):
    exact = slow_matrix(HARD_PAIRS[name])
    for tolerance in (1e-3, 1e-4, 1e-5, 1e-6):
        assert_honest(model_of(HARD_PAIRS[name]).inductance(tolerance), exact, 1e-8)
