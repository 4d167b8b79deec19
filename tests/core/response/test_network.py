"""Resistance, groups, modes, and the refusal of matrices that no circuit can have."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, linalg

import coaxind as ci
from coaxind import CoaxindError, CoaxindWarning, Conductor, Group, Model, Section
from coaxind.circuit import decay_modes, frequency_response
from coaxind.parts.resistance import resistance
from eddy_cases import COPPER, loop, sphere

A = Conductor("A", Section.rectangle(0.1, 0.12, 0, 0.03), 10, resistance=0.2)
B = Conductor("B", Section.rectangle(0.13, 0.16, 0, 0.02), 7, resistance=0.05)
C = Conductor("C", Section.circle(0.1, 0.06, 0.004), resistance=1e-3, closed=True)
M = Model([A, B, C]).inductance().matrix


def test_a_winding_has_the_resistance_of_its_wire():
    coil = Conductor("Coil", Section.rectangle(0.1, 0.2, 0, 0.05), -200, COPPER, fill=0.6)
    length, wire = 200 * 2 * math.pi * 0.15, 0.6 * 0.005 / 200
    assert resistance(coil) == pytest.approx(COPPER * length / wire)
    assert resistance(replace(coil, resistance=3)) == 3


@pytest.mark.parametrize(
    ("section", "height"),
    [
        (Section.rectangle(1, 3, 0, 0.5), lambda r: 0.5),
        (
            Section.polygon([(1, 0), (3, 0), (1.00001, 1)]),
            lambda r: min((r - 1) / 1e-5, (3 - r) / 1.99999),
        ),
        (Section.circle(2, 0, 1), lambda r: 2 * math.sqrt(1 - (r - 2) ** 2)),
        (Section.sheet((1, 0), (3, 2), 1e-3), lambda r: 1e-3 * math.sqrt(2)),
    ],
)
def test_a_solids_direct_current_falls_as_one_over_the_radius(section, height):
    conductance = integrate.quad(lambda r: height(r) / (2 * math.pi * r), 1, 3, points=[1.00001])[0]
    solid = Conductor("Solid", section, resistivity=COPPER, solid=True)
    assert resistance(solid) == pytest.approx(COPPER / conductance, rel=1e-7)


def test_an_unknown_resistance_is_named_and_the_inductance_still_comes():
    bare = Conductor("Bare", Section.sheet((1, 0), (1, 1)), resistivity=COPPER)
    model = Model([replace(A, resistance=None), B, bare])
    network = model.network()
    assert network.unknown_resistance == ["A", "Bare"]
    assert network.terminal_resistance() == [None, 0.05, None]
    assert network.inductance[:2, :2] == pytest.approx(M[:2, :2], rel=2e-4)
    for ask in (lambda: network.resistance, network.modal, lambda: model.impedance(50)):
        with pytest.raises(CoaxindError, match='resistance of "A", "Bare" is not known'):
            ask()


def test_opposed_coils_in_series_lose_twice_their_mutual_inductance():
    network = Model([C, A, B], [Group("AB", {"A": 1, "B": -1})]).network()
    assert (network.names, network.ports) == (("AB", "C"), ("AB",))
    assert network.inductance[0] == pytest.approx(
        [M[0, 0] + M[1, 1] - 2 * M[0, 1], M[0, 2] - M[1, 2]]
    )
    assert network.resistance == pytest.approx(np.diag([0.25, 1e-3]))


@pytest.mark.parametrize("sign", [1, -1])
def test_coils_in_parallel_share_by_resistance_and_then_by_inductance(sign):
    network = Model([A, B], [Group("AB", {"A": 1, "B": sign}, parallel=True)]).network()
    names, matrix, error = network.terminal_inductance()
    fast = linalg.det(M[:2, :2]) / (M[0, 0] + M[1, 1] - 2 * sign * M[0, 1])
    assert (names, matrix[0, 0]) == (["AB"], pytest.approx(fast))
    assert 0 < error[0, 0] < 1e-3 * fast
    assert network.terminal_resistance() == [pytest.approx(0.04)]
    direct, quick = network.impedance([0, 1e9])[:, 0, 0]
    assert (direct, quick.imag / (2e9 * math.pi)) == pytest.approx((0.04, fast))


@given(st.integers(0, 10**6))
def test_any_grouping_has_the_impedance_of_kirchhoffs_laws(seed):
    random = np.random.default_rng(seed)
    ohms = 10 ** random.uniform(-4, 0, 7) * (random.random(7) > 0.3)
    turns, signs = random.integers(1, 9, 7), random.choice([-1, 1], 7).tolist()
    coils = [
        Conductor(
            str(n),
            Section.circle(0.1 + 0.01 * (n % 2), 0.02 * n, 0.003),
            turns[n],
            resistance=ohms[n],
        )
        for n in range(7)
    ]
    members = {str(n): signs[n] for n in range(7)}
    groups = [
        Group("P", {n: members[n] for n in "012"}, parallel=True),
        Group("S", {n: members[n] for n in "34"}),
        Group("Q", {n: members[n] for n in "56"}, parallel=True, closed=True),
    ]
    network = Model(coils, groups).network()
    hertz = 10 ** random.uniform(0, 5)
    branches = np.diag(ohms) + 2j * np.pi * hertz * Model(coils).inductance().matrix
    loops = np.delete(np.diag(signs), 4, axis=1)
    loops[4, 3] = signs[4]
    terminals = np.array([[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0]])
    expected = linalg.inv(terminals @ linalg.solve(loops.T @ branches @ loops, terminals.T))
    assert network.impedance(hertz)[0] == pytest.approx(expected, rel=1e-8)

    modal = network.modal()
    for matrix in (modal.resistance, modal.inductance):
        assert not np.triu(matrix[2:, 2:], 1).any()
    assert not modal.resistance[:2, 2:].any()
    assert (np.diff(modal.resistance.diagonal()[2:] / modal.inductance.diagonal()[2:]) >= 0).all()
    whole = modal.resistance + 2j * np.pi * hertz * modal.inductance
    assert linalg.inv(linalg.inv(whole)[:2, :2]) == pytest.approx(expected, rel=1e-7)


def test_a_superconducting_ring_screens_even_at_zero_frequency():
    response = frequency_response(Model([A, replace(C, resistance=0)]), [0, 50])
    assert response.inductance[:, 0, 0] == pytest.approx(M[0, 0] - M[0, 2] ** 2 / M[2, 2])
    assert decay_modes(response.model).times.tolist() == [math.inf]


def test_ports_come_in_the_order_asked_for_and_the_rest_are_closed():
    z = np.diag([0.2, 0.05, 1e-3]) + 100j * np.pi * M
    expected = linalg.inv(linalg.inv(z)[np.ix_([2, 0], [2, 0])])
    assert Model([A, B, C]).impedance([50], ports=["C", "A"])[0] == pytest.approx(expected)


def test_a_conductor_made_up_of_others_is_refused_with_them():
    halves = [Section.rectangle(0.1, 0.12, z, z + 0.015) for z in (0, 0.015)]
    low, high = (
        Conductor(n, s, resistance=1) for n, s in zip(("Low", "High"), halves, strict=True)
    )
    with pytest.raises(CoaxindError, match='current in "A", "Low", "High" stores no energy'):
        Model([A, B, low, C, high]).network().check_positive_definite()


def test_a_repeated_closed_loop_is_refused_wherever_it_would_matter():
    model = Model([A, C, replace(C, name="Twin")])
    circuit = ci.Circuit(model)
    circuit.connect("A", 1, 0)
    circuit.voltage_source("U", 1, 0, 1)
    for ask in (lambda: model.impedance(50), lambda: circuit.transient(1)):
        with pytest.raises(CoaxindError, match='"C", "Twin" stores no energy'):
            ask()


@pytest.mark.parametrize("name", ["iter", "d3d"])
@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_real_machines_are_positive_definite_at_the_loosest_usual_tolerance(machine, name):
    network = ci.load(machine(name).path).network(1e-3)
    network.check_positive_definite()
    assert linalg.eigvalsh(network.inductance)[0] > 0


def test_a_cut_network_says_how_far_it_holds_and_shows_the_uniform_matrix():
    model = Model([loop(), sphere(40)])
    network = pickle.loads(pickle.dumps(model.network(frequency=100, solid_tolerance=0.03)))
    assert (network.ports, network.frequency) == (("Loop",), 100)
    assert 0 < network.solid_error <= 0.03
    with pytest.warns(CoaxindWarning, match="solved for frequencies up to 100 Hz"):
        network.impedance(1000)
    uniform = model.network(solid_tolerance=None)
    assert uniform.names == ("Loop", "Sphere")
    assert network.terminal_inductance()[1] == pytest.approx(uniform.inductance)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ports": ["A"]}, '"A" is connected inside group "AB"'),
        ({"ports": ["X"]}, 'There is no "X"'),
        ({"ports": ["C", "C"]}, "listed 2 times"),
        ({"ports": ["Sphere"]}, '"Sphere" is solid and reaches the axis'),
        ({"ports": []}, "There is no port"),
        ({"frequencies": [-1]}, "cannot be negative"),
        ({"frequencies": [math.nan]}, "finite numbers"),
        ({"frequencies": "50 Hz"}, "finite numbers"),
        ({"solid_tolerance": 0}, "solid tolerance 0 is out of range"),
    ],
)
def test_bad_input_is_named(options, words):
    model = Model([A, B, C, sphere(8)], [Group("AB", ["A", "B"])])
    with pytest.raises(CoaxindError, match=words):
        model.impedance(**{"frequencies": 50} | options)


def test_the_decay_needs_no_resistance_of_an_open_coil():
    modes = decay_modes(Model([replace(A, resistance=None, resistivity=None), C]))
    assert modes.times == pytest.approx([M[2, 2] / C.resistance], rel=1e-4)
    assert modes.heat_shares() == {"A": 0, "C": 1}
    with pytest.raises(CoaxindError, match='resistance of "C" is not known'):
        decay_modes(Model([A, replace(C, resistance=None, resistivity=None)]))
