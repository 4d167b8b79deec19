"""Round and hollow turns, which take no mesh."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import eddy_cases as case
from coaxind import CoaxindError, Conductor, Core, Model, Section
from eddy_cases import COPPER, MU0
from peer_process import Peer


def turn(name, *circle, **options):
    return Conductor(name, Section.circle(*circle), resistivity=COPPER, solid=True, **options)


@pytest.mark.parametrize("skins", [0.5, 2, 30, 300])
def test_a_round_wire_has_the_skin_effect_of_bessel_functions(skins):
    hertz, ring = case.frequency_for(1e-3 / skins), 100
    response = Model([turn("Wire", ring, 0, 1e-3)]).frequency_response(hertz, solid_tolerance=1e-6)
    inner = COPPER * 2 * ring / 1e-6 * case.wire_impedance(1e-3, 1e-3 / skins)
    outer = MU0 * ring * (math.log(8e3 * ring) - 2)
    assert response.solid_error <= 1e-6
    assert response.resistance[0, 0, 0] == pytest.approx(inner.real, rel=response.solid_error)
    henries = outer + inner.imag / (2 * math.pi * hertz)
    assert response.inductance[0, 0, 0] == pytest.approx(henries, rel=response.solid_error)


@pytest.mark.parametrize("bore", [0.1, 0.75, 0.99])
def test_a_tube_has_the_resistance_of_its_bessel_functions(bore):
    skin = 1e-3 * (1 - bore) / 3
    model = Model([turn("Tube", 100, 0, 1e-3, 1e-3 * bore)])
    response = model.frequency_response(case.frequency_for(skin), solid_tolerance=1e-5)
    a, b = (1 + 1j) / skin * np.array([1e-3, 1e-3 * bore])
    i, k = special.iv, special.kv
    shape = (i(0, a) * k(1, b) + k(0, a) * i(1, b)) / (i(1, a) * k(1, b) - k(1, a) * i(1, b))
    expected = (100 * COPPER * a / 1e-6 * shape).real
    assert response.resistance[0, 0, 0] == pytest.approx(expected, rel=response.solid_error)


def test_ideal_wires_side_by_side_have_the_inductance_of_a_two_wire_line():
    wires = [Section.circle(100, z, 1e-3) for z in (0, 2.2e-3)]
    response = Model([Conductor("Line", wires, (1, -1), 0, True)]).frequency_response(0)
    expected = 2 * MU0 * 100 * math.acosh(1.1)
    assert response.inductance[0, 0, 0] == pytest.approx(expected, rel=response.solid_error)


def test_turns_that_touch_converge():
    model = Model([case.round_turns(3, 7, 0.012, pitch=1e-3, radius=0.5e-3)])
    loose, tight = (model.frequency_response([50, 1e5], solid_tolerance=t) for t in (1e-3, 1e-5))
    assert tight.solid_error <= 1e-5
    assert loose.resistance == pytest.approx(tight.resistance, rel=loose.solid_error)
    # At 50 Hz the current is uniform, which the integration over sections knows.
    uniform = Model([Conductor("Coil", model["Coil"].sections, 21)]).inductance(1e-6).matrix
    assert tight.inductance[0] == pytest.approx(uniform, rel=1e-3)


@pytest.fixture(scope="module")
def mixed():
    """Wires of three sizes in three roles, beside a winding, a ferrite and a meshed ring."""
    model = Model(
        [
            Conductor(
                "Coil",
                [Section.circle(0.0121, z, 2e-3, 1e-3) for z in (0, 0.0045)],
                2,
                COPPER,
                True,
            ),
            turn("Ring", 0.017, 0.002, 2.5e-3, closed=True),
            Conductor("Sense", Section.rectangle(0.012, 0.02, -0.008, -0.004), 7, resistance=0.0),
            Conductor(
                "Plate", Section.rectangle(0.004, 0.02, 0.013, 0.015), 1, COPPER, True, closed=True
            ),
            Core("Rod", Section.rectangle(0, 0.01, -0.012, 0.011), 200),
        ]
    )
    points = [
        (0.0135, 0.0003),
        (0.0121, 0.0),
        (0.0143, 0.001),
        (0.018, 0.003),
        (0.03, 0.0),
        (0.005, 0),
    ]
    ports, drive = ["Coil", "Sense"], [1, 0.1j]
    ours = model.frequency_response(5e3, ports, probes=points)
    return ours, Peer(model, 6, size=0.12, frequency=5e3).alternating(5e3, ports, drive), drive


def test_wires_beside_other_bodies_agree_with_finite_elements(mixed):
    ours, peer, drive = mixed
    assert ours.solid_error <= 1e-3
    assert ours.impedance[0] == pytest.approx(peer.impedance, rel=ours.solid_error)
    for found, expected in (
        (ours.losses(drive), peer.losses()),
        (ours.axial_forces(drive), peer.forces()),
    ):
        assert {k: v[0] for k, v in found.items()} == pytest.approx(expected, rel=ours.solid_error)


def test_the_field_is_right_inside_a_wire_in_its_bore_and_just_outside(mixed):
    ours, peer, drive = mixed
    found, (br, bz, flux) = ours.probe_field(drive), peer.field(*ours.probes.T)
    apart = np.hypot(np.abs(found.br[0] - br), np.abs(found.bz[0] - bz))
    assert (apart <= ours.solid_error * found.magnitude[0]).all()
    assert found.flux[0] == pytest.approx(flux, rel=ours.solid_error)


def test_the_cells_carry_each_bodys_current_and_the_quadrature_its_loss(mixed):
    ours, _, drive = mixed
    state = ours.state(5e3, drive)
    density = state.current_density()
    amperes = density.values * [section.area for section in density.sections]
    for name, turns in (("Coil", 2), ("Ring", 1), ("Plate", 1), ("Sense", 7)):
        total = amperes[np.equal(density.bodies, name)].sum()
        assert total == pytest.approx(turns * state.currents()[name], rel=1e-6)
    network = ours.model.network(ports=["Coil"], frequency=100, solid_tolerance=0.03)
    metals = [network.patterns.metal(name) for name in ("Coil", "Ring", "Plate")]
    ohms = sum(m.density.T * (2 * np.pi * m.r * m.area * m.resistivity) @ m.density for m in metals)
    assert ohms == pytest.approx(network.resistance, abs=1e-7)


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_any_set_of_wires_is_reciprocal_passive_and_free_of_net_force(seed):
    random = np.random.default_rng(seed)
    places = random.permutation(9)[:4]
    bodies = [
        turn(
            f"W{n}",
            0.01 + 0.002 * (n % 3),
            0.002 * (n // 3),
            a,
            a * random.choice([0, 0.6]),
            closed=n == places[3],
        )
        for n, a in zip(places, random.uniform(3e-4, 1e-3, 4), strict=True)
    ]
    response = Model(bodies).frequency_response(
        np.geomspace(1e2, 1e6, 9), [b.name for b in bodies[:3]]
    )
    drive = random.standard_normal(3) + 1j * random.standard_normal(3)
    assert np.linalg.eigvalsh(np.diff(response.resistance, axis=0)).min() > -1e-12
    assert np.linalg.eigvalsh(np.diff(response.inductance, axis=0)).max() < 1e-18
    power = (drive.conj() @ response.resistance @ drive).real / 2
    assert sum(response.losses(drive).values()) == pytest.approx(power, rel=1e-9)
    forces = np.array(list(response.axial_forces(drive).values()))
    assert np.abs(forces.sum(axis=0)).max() < 1e-9 * np.abs(forces).max()


def test_a_solid_helix_is_its_turns_with_the_pitch_and_its_wires_length():
    ends = (0.02, 0), (0.02, 0.03)
    solid, wound = (
        Conductor.helix("Coil", *ends, 3, 1e-3, COPPER, solid) for solid in (True, False)
    )
    response, uniform = Model([solid]).frequency_response([0, 1e6]), Model([wound]).network()
    assert response.resistance[0] == pytest.approx(uniform.resistance, rel=1e-9)
    assert response.inductance[0] == pytest.approx(uniform.inductance, rel=2e-3)
    alone = case.wire_impedance(1e-3, math.sqrt(COPPER / (math.pi * MU0 * 1e6))).real
    assert alone < response.resistance[1, 0, 0] / response.resistance[0, 0, 0] < 1.15 * alone


def test_too_many_turns_are_refused_at_once_with_a_cure():
    with pytest.raises(
        CoaxindError, match=r"3,200 round turns, and the limit is 3,000.*strand_diameter"
    ):
        Model([case.round_turns(32, 100, 0.01)]).impedance(50)
    with pytest.raises(CoaxindError, match=r"would take .* GB.*Loosen solid_tolerance"):
        Model([case.round_turns(25, 100, 0.01)]).impedance(1e6, solid_tolerance=1e-6)
