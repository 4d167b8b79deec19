"""Solid conductors against closed forms. The reported error must cover the true one."""

import math
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, special

import eddy_cases as case
from coaxind import Cancelled, CoaxindError, CoaxindWarning, Conductor, Group, Model, Section
from coaxind.circuit import decay_modes, frequency_response
from coaxind.induced.eddy import fineness
from eddy_cases import COPPER, MU0
from peer_process import Peer


def solid(section, name="Solid", **options):
    return Conductor(name, section, **{"resistivity": COPPER, "solid": True} | options)


def within(found, expected, result, asked=1e-3):
    assert np.abs(found / expected - 1).max() <= result.solid_error <= asked


def test_a_sphere_decays_in_its_slowest_mode_as_a_bessel_function():
    modes = decay_modes(Model([case.sphere()]), 2)
    second = case.SPHERE_DECAY * (math.pi / 4.493409458) ** 2  # the first zero of j₁
    within(modes.times, np.array([2.953916e-3, second]), modes)
    density = modes.current_density(0)
    r, z = density.centres.T
    shape = special.spherical_jn(1, np.pi * np.hypot(r, z) / 0.02) * r / np.hypot(r, z)
    assert density.values / density.values.max() == pytest.approx(shape / shape.max(), abs=0.02)


@pytest.mark.parametrize(
    ("frequencies", "asked"),
    [([50], 1e-2), ([2e5], 1e-3), ([50, 1e3, 2e5], 1e-4)],
)
def test_a_sphere_changes_a_loops_impedance_as_its_series_says(frequencies, asked):
    response = frequency_response(case.sphere_in_loop(), frequencies, solid_tolerance=asked)
    alone = Model([case.loop()]).impedance(frequencies, tolerance=1e-8)
    change, expected = (
        (response.impedance - alone)[:, 0, 0],
        case.sphere_impedance_change(frequencies),
    )
    within(change.real, expected.real, response, asked)
    within(change.imag, expected.imag, response, asked)
    assert not response.axial_forces()["Sphere"].any()
    assert response.losses([3j])["Sphere"] == pytest.approx(change.real * 9 / 2)


@pytest.mark.parametrize(("wall", "published"), [(0.3, 0.754020), (2, 0.0198610)])
def test_a_long_tube_screens_an_axial_field(wall, published):
    source = Conductor("Source", Section.sheet((5, -50), (5, 50)), resistance=0)
    model = Model([source, solid(Section.rectangle(0.095, 0.105, -2, 2))])
    response = frequency_response(
        model, case.frequency_for(0.01 / wall), "Source", probes=[(0, 0)], solid_tolerance=1e-2
    )
    passed = response.probe_field().bz[0, 0] / model.field([1, 0], 0, 0).bz
    assert abs(passed) == pytest.approx(published, rel=0.01)
    assert passed == pytest.approx(case.tube_screening(0.095, 0.105, 0.01 / wall), rel=0.01)


@pytest.mark.parametrize(
    "strip",
    [
        solid(Section.sheet((1, -0.005), (1, 0.005)), resistivity=0),
        solid(Section.sheet((1, -0.005), (1, 0.005)), resistivity=None, resistance=5.0),
    ],
)
def test_a_strips_current_crowds_to_its_edges_at_high_frequency(strip):
    density = frequency_response(Model([strip]), 1e9).current_density(1e9)
    low, high = (
        np.array([s.bounds[n] for s in density.sections]).round(12) / 0.005 for n in (2, 3)
    )
    amperes = density.values * [s.area or s.length for s in density.sections]
    for start, stop in {(a, b) for a, b in zip(low, high, strict=True) if max(-a, b) < 0.9}:
        expected = (math.asin(stop) - math.asin(start)) / math.pi
        assert abs(amperes[low == start].sum()) == pytest.approx(expected, rel=0.01)
    assert amperes.sum() == pytest.approx(1)


@pytest.mark.parametrize(("gap", "lift", "loss"), [(0.0038, 3.29, 37.9), (0.0113, 1.007, 13.2)])
def test_team_28_lifts_and_heats_its_disc(gap, lift, loss):
    response = frequency_response(case.team_28(gap), 50)
    assert response.losses([20, 20])["Disc"][0] == pytest.approx(loss, rel=0.02)
    forces = response.axial_forces({"Inner": 20, "Outer": 20})
    assert forces["Disc"][0] == pytest.approx(lift, rel=0.02)
    assert sum(forces.values())[0] == pytest.approx(0, abs=lift * response.solid_error)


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
    outer, inner = (case.half_circle(radius, 120) for radius in (1.0005, 0.9995))
    modes = decay_modes(Model([solid(Section.polygon([*outer, *inner[::-1]]))]), 1)
    # The next term in d/a is that of the field within the wall.
    within(modes.times, MU0 * 1e-3 / (3 * COPPER) * (1 - 1e-3 / 2), modes)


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
        whole = frequency_response(
            Model([solid(pair, turns=turns)]), [0, 500], solid_tolerance=1e-2
        )
        expected = Model(apart, [group]).impedance([0, 500], solid_tolerance=1e-2)
        assert whole.impedance == pytest.approx(expected, rel=whole.solid_error)
        assert whole.currents()["Solid"] == pytest.approx(1)


def test_doubtful_solids_get_a_warning():
    with pytest.warns(CoaxindWarning, match='"Solid" is solid and has 5 turns'):
        assert Model([solid(WASHER, turns=5)]).impedance(0) == pytest.approx(25 * WASHER_OHMS, 0.01)
    with pytest.warns(CoaxindWarning, match='"Solid" and "Other" overlap'):
        Model([solid(WASHER), solid(WASHER.moved(0.0013), "Other", closed=True)]).impedance(0)


def test_a_tolerance_out_of_reach_is_reported(monkeypatch):
    monkeypatch.setattr(fineness, "HIGHEST_ORDER", 3)
    monkeypatch.setattr(fineness, "first_order", lambda tolerance: 3)
    with pytest.warns(CoaxindWarning, match="not the 1e-06 asked for"):
        response = frequency_response(case.sphere_in_loop(), 1e4, solid_tolerance=1e-6)
    within(response.resistance, case.sphere_impedance_change([1e4]).real, response, 0.1)
    assert "not the 1e-06 asked for" in response.notes[0]


def test_a_solid_that_nothing_drives_is_said_to_be_cut_open():
    coil, washer = case.loop(0.1), solid(WASHER.moved(0.002))
    with pytest.warns(CoaxindWarning, match='"Solid" is a port that nothing drives'):
        slit = frequency_response(Model([coil, washer]), 1e4, solid_tolerance=1e-2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        named = frequency_response(slit.model, 1e4, ["Loop", "Solid"], solid_tolerance=1e-2)
        whole = frequency_response(
            Model([coil, replace(washer, closed=True)]), 1e4, solid_tolerance=1e-2
        )
    z = named.impedance[0]
    assert slit.impedance == pytest.approx(named.impedance)
    assert whole.impedance[0, 0, 0] == pytest.approx(z[0, 0] - z[0, 1] ** 2 / z[1, 1], rel=1e-3)
    assert whole.currents()["Solid"] == pytest.approx(-z[0, 1] / z[1, 1], rel=1e-3)


def test_a_solid_on_the_axis_cannot_be_in_a_circuit():
    with pytest.raises(CoaxindError, match='"Sphere" is solid and reaches the axis'):
        Model([case.loop(), case.sphere()], [Group("Both", ["Loop", "Sphere"])]).impedance(50)


def test_an_ideal_sphere_keeps_the_flux_out_even_at_zero_frequency():
    model = Model([case.loop(), replace(case.sphere(), resistivity=0)])
    response = frequency_response(model, [0, 50])
    alone = Model([case.loop()]).inductance(1e-8).matrix[0, 0]
    n = np.arange(1, 30, 2)
    images = np.sum(special.lpmv(1, n, 0) ** 2 / (n * (n + 1)) * 0.5 ** (2 * n + 1))
    within(alone - response.inductance, MU0 * np.pi * case.LOOP_RADIUS * images, response)
    assert not response.resistance.any()
    assert decay_modes(model, 1).times[0] == math.inf


def test_an_ideal_disc_beside_a_lossy_ring_is_the_limit_of_a_good_conductor():
    def forces(resistivity):
        disc = solid(Section.rectangle(0, 0.03, 0.01, 0.016), "Disc", resistivity=resistivity)
        model = Model([case.loop(), disc, solid(WASHER.moved(-0.01), closed=True)])
        return np.ravel(
            [*frequency_response(model, 1e3, solid_tolerance=1e-2).axial_forces().values()]
        )

    assert forces(0) == pytest.approx(forces(1e-13), rel=0.01)


def test_many_modes_of_a_sphere_are_the_zeros_of_its_bessel_functions():
    grid = np.linspace(1, 20, 400)
    zeros = [
        optimize.brentq(lambda x, n=n: special.spherical_jn(n, x), grid[k], grid[k + 1])
        for n in range(14)
        for k in np.flatnonzero(np.diff(np.sign(special.spherical_jn(n, grid))))
    ]
    modes = decay_modes(Model([case.sphere()]), 20)
    within(modes.times, case.SPHERE_DECAY * (np.pi / np.sort(zeros)[:20]) ** 2, modes)


def test_a_sheet_with_a_thickness_has_a_skin_and_mitred_joints():
    corners = (0.01, 0.01), (0.03, 0.01), (0.03, 0.03)
    sheets = [Section.sheet(a, b, 1e-3) for a, b in zip(corners, corners[1:], strict=False)]
    outline = [(10, 9.5), (30.5, 9.5), (30.5, 30), (29.5, 30), (29.5, 10.5), (10, 10.5)]
    drawn = Model([case.loop(), solid(Section.polygon(np.array(outline) / 1e3), closed=True)])
    expected = Peer(drawn, frequency=1e5).impedance([1e5], ["Loop"]).real
    apart = [solid(sheet, name, closed=True) for sheet, name in zip(sheets, "AB", strict=True)]
    for bodies in ([solid(sheets, closed=True)], apart):
        response = frequency_response(Model([case.loop(), *bodies]), 1e5, solid_tolerance=1e-2)
        within(response.resistance, expected, response, 1e-2)
    with pytest.raises(CoaxindError, match='With its thickness, the solid sheet "Solid" reaches'):
        Model([solid(Section.sheet((0.001, 0), (0.001, 0.3), 0.01))]).impedance(50)


def test_a_digitised_outline_with_noise_acts_as_the_smooth_one():
    outline = case.half_circle(case.SPHERE_RADIUS, 5000)
    outline *= 1 + 2e-5 * np.random.default_rng(1).standard_normal((len(outline), 1))
    response = frequency_response(Model([case.loop(), solid(Section.polygon(outline))]), [50, 2e3])
    within(response.resistance[:, 0, 0], case.sphere_impedance_change([50, 2e3]).real, response)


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
    assert not response.resistance.flags.writeable
    with pytest.raises(CoaxindError, match="outside the range"):
        response.current_density(1000)
    with pytest.raises(CoaxindError, match="each of the 1 ports"):
        response.losses([1, 2])
