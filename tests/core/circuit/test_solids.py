"""Solid conductors against closed forms. The reported error must cover the true one."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, special

import eddy_cases as case
from coaxind import Cancelled, CoaxindError, CoaxindWarning, Conductor, Group, Model, Section
from coaxind.circuit import decay_modes, frequency_response
from coaxind.response import refinement
from eddy_cases import COPPER, MU0


def solid(section, name="Solid", **options):
    return Conductor(name, section, **{"resistivity": COPPER, "solid": True} | options)


def within(found, expected, result, asked=0.01):
    assert np.abs(found / expected - 1).max() <= result.solid_error <= asked


def test_a_sphere_decays_in_its_slowest_mode_as_a_bessel_function():
    modes = decay_modes(Model([case.sphere()]), 2)
    second = case.SPHERE_DECAY * (math.pi / 4.493409458) ** 2  # the first zero of j₁
    within(modes.times, np.array([2.953916e-3, second]), modes)
    density = modes.current_density(0)
    r, z = density.centres.T
    shape = special.spherical_jn(1, np.pi * np.hypot(r, z) / 0.02) * r / np.hypot(r, z)
    assert density.values / density.values.max() == pytest.approx(shape / shape.max(), abs=0.03)


@pytest.mark.parametrize(
    ("frequencies", "asked"),
    [([50], 0.01), ([1e3], 0.01), ([2e5], 0.01), ([50, 1e3, 2e5], 0.01), ([50], 0.002)],
)
def test_a_sphere_changes_a_loops_impedance_as_its_series_says(frequencies, asked):
    response = frequency_response(case.sphere_in_loop(), frequencies, solid_tolerance=asked)
    alone = Model([case.loop()]).impedance(frequencies)
    change, expected = (
        (response.impedance - alone)[:, 0, 0],
        case.sphere_impedance_change(frequencies),
    )
    within(change.real, expected.real, response, asked)
    within(change.imag, expected.imag, response, asked)
    assert response.losses([3j])["Sphere"] == pytest.approx(change.real * 9 / 2)


@pytest.mark.parametrize(("wall", "published"), [(0.3, 0.754020), (1, 0.100748), (2, 0.0198610)])
def test_a_long_tube_screens_an_axial_field(wall, published):
    source = Conductor("Source", Section.sheet((5, -50), (5, 50)), resistance=0)
    model = Model([source, solid(Section.rectangle(0.095, 0.105, -2, 2))])
    response = frequency_response(model, case.frequency_for(0.01 / wall), "Source", probes=[(0, 0)])
    passed = response.probe_field().bz[0, 0] / model.field([1, 0], 0, 0).bz
    assert abs(passed) == pytest.approx(published, rel=0.01)
    assert passed == pytest.approx(case.tube_screening(0.095, 0.105, 0.01 / wall), rel=0.01)


@pytest.mark.parametrize(
    "strip",
    [
        solid(Section.sheet((1, -0.005), (1, 0.005)), resistivity=0),
        solid(Section.sheet((1, -0.005), (1, 0.005), thickness=2e-6)),
    ],
)
def test_a_strips_current_crowds_to_its_edges_at_high_frequency(strip):
    density = frequency_response(Model([strip]), 1e9, solid_tolerance=0.005).current_density(1e9)
    low, high = (
        np.array([s.bounds[n] for s in density.sections]).round(12) / 0.005 for n in (2, 3)
    )
    amperes = density.values * [s.area or s.length for s in density.sections]
    for start, stop in {(a, b) for a, b in zip(low, high, strict=True) if max(-a, b) < 0.9}:
        expected = (math.asin(stop) - math.asin(start)) / math.pi
        assert abs(amperes[low == start].sum()) == pytest.approx(expected, rel=0.01)
    assert amperes.sum() == pytest.approx(1)


@pytest.mark.parametrize("skins", [0.5, 2, 30])
def test_a_round_wire_has_the_skin_effect_of_bessel_functions(skins):
    hertz = case.frequency_for(1e-3 / skins)
    response = frequency_response(Model([solid(Section.circle(1, 0, 1e-3))]), hertz)
    inner = COPPER * 2 / 1e-6 * case.wire_impedance(1e-3, 1e-3 / skins)
    within(response.resistance, inner.real, response)
    within(
        response.inductance,
        MU0 * (math.log(8e3) - 2) + inner.imag / (2 * math.pi * hertz),
        response,
    )


@pytest.mark.parametrize(("gap", "lift", "loss"), [(0.0038, 3.29, 37.9), (0.0113, 1.007, 13.2)])
def test_team_28_lifts_and_heats_its_disc(gap, lift, loss):
    response = frequency_response(case.team_28(gap), 50)
    assert response.losses([20, 20])["Disc"][0] == pytest.approx(loss, rel=0.02)
    forces = response.axial_forces({"Inner": 20, "Outer": 20})
    assert forces["Disc"][0] == pytest.approx(lift, rel=0.02)
    assert sum(forces.values())[0] == pytest.approx(0, abs=1e-9)


def test_a_small_coil_over_a_wide_plate_agrees_with_the_half_space_integral():
    radius, height, hertz = 0.004, 0.001, 2e4
    coil = Conductor("Coil", Section.circle(radius, height, 1e-5), resistance=0)
    response = frequency_response(Model([coil, solid(Section.rectangle(0, 0.1, -0.01, 0))]), hertz)
    omega = 2 * math.pi * hertz

    def reflected(k):
        inside = np.sqrt(k**2 + 1j * omega * MU0 / COPPER)
        return special.j1(k * radius) ** 2 * np.exp(-2 * k * height) * (k - inside) / (k + inside)

    integral = integrate.quad(reflected, 0, 20 / height, complex_func=True, limit=200)[0]
    expected = 1j * omega * MU0 * math.pi * radius**2 * integral
    change = response.impedance - Model([coil]).impedance(hertz)
    within(change.real, expected.real, response)
    within(change.imag, expected.imag, response)


def test_a_thin_spherical_shell_decays_in_a_third_of_mu_sigma_a_d():
    angle = np.linspace(0, np.pi, 121)
    arc = np.column_stack([np.sin(angle), np.cos(angle)])
    modes = decay_modes(Model([solid(Section.polygon([*1.0005 * arc, *0.9995 * arc[::-1]]))]), 1)
    within(modes.times, MU0 * 1e-3 / (3 * COPPER), modes)


WASHER = Section.rectangle(0.01, 0.05, 0, 0.002)
WASHER_OHMS = 2 * math.pi * COPPER / (0.002 * math.log(5))


def test_a_solid_given_its_resistance_acts_as_the_metal_that_has_it():
    given = frequency_response(
        Model([solid(WASHER, resistivity=None, resistance=WASHER_OHMS)]), [0, 1e3]
    )
    within(given.resistance[0], WASHER_OHMS, given)
    assert given.impedance == pytest.approx(Model([solid(WASHER)]).impedance([0, 1e3]))


def test_sections_of_a_solid_are_turns_in_series_unless_they_share_one_turn():
    pair = [WASHER, WASHER.moved(0.01)]
    apart = [solid(section, name) for section, name in zip(pair, "AB", strict=True)]
    for turns, group in [
        (2, Group("G", ["A", "B"])),
        ((1, -1), Group("G", {"A": 1, "B": -1})),
        (1, Group("G", ["A", "B"], parallel=True)),
    ]:
        whole = frequency_response(Model([solid(pair, turns=turns)]), [0, 500])
        expected = Model(apart, [group]).impedance([0, 500])
        assert whole.impedance == pytest.approx(expected, rel=whole.solid_error)
        assert whole.currents()["Solid"] == pytest.approx(1)


def test_doubtful_solids_get_a_warning():
    with pytest.warns(CoaxindWarning, match='"Solid" is solid and has 5 turns'):
        assert Model([solid(WASHER, turns=5)]).impedance(0) == pytest.approx(25 * WASHER_OHMS, 0.01)
    with pytest.warns(CoaxindWarning, match='"Solid" and "Other" overlap'):
        Model([solid(WASHER), solid(WASHER.moved(0.0013), "Other")]).impedance(0)


def test_a_tolerance_out_of_reach_is_reported(monkeypatch):
    monkeypatch.setattr(refinement, "MOST_RINGS", 150)
    with pytest.warns(CoaxindWarning, match="not the 0.0001 asked for"):
        response = frequency_response(case.sphere_in_loop(), 50, solid_tolerance=1e-4)
    within(response.resistance, case.sphere_impedance_change([50]).real, response)
    many = [solid(Section.circle(1, n, 0.1), f"Wire {n}") for n in range(40)]
    with pytest.raises(CoaxindError, match='need more than 150 rings; the most go to "Wire'):
        Model(many).impedance(50)


def test_progress_rises_to_one_and_can_cancel():
    seen = []
    case.team_28(0.004).impedance(50, progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1 and len(seen) > 3

    def stop(done):
        raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        case.team_28(0.004).impedance(50, progress=stop)


def test_a_response_pickles_and_keeps_to_the_range_that_it_was_solved_for():
    model = Model([case.loop(0.1), solid(WASHER.moved(0.002), closed=True)])
    response = pickle.loads(
        pickle.dumps(frequency_response(model, [10, 100], probes=[(0.02, 0.01)]))
    )
    assert response.field(0.02, 0.01, 100, [2]).br == pytest.approx(
        2 * response.probe_field().br[1, 0]
    )
    assert sum(response.losses().values()) == pytest.approx(response.resistance[:, 0, 0] / 2)
    with pytest.raises(CoaxindError, match="outside the range"):
        response.current_density(1000)
    with pytest.raises(CoaxindError, match="each of the 1 ports"):
        response.losses([1, 2])
