"""Circuits against their closed forms, and against a general-purpose integrator."""

import csv
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from coaxind import Circuit, CoaxindError, CoaxindWarning, Conductor, Group, Model, Section
from coaxind.circuit import Sine, Step, Table, frequency_response
from eddy_cases import COPPER, SPHERE_DECAY, sphere_in_loop, team_28

R = 0.5
COIL = Conductor("Coil", Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=R)
MODEL = Model([COIL])
L = MODEL.inductance().matrix[0, 0]
TAU = L / R


def with_coil(model=MODEL, **options):
    circuit = Circuit(model)
    circuit.connect("Coil", "a", 0, **options)
    return circuit


def solved(circuit, *args, **options):
    result = circuit.transient(*args, **options)
    assert result.energy.imbalance < 1e-8
    return result


def close(found, expected, part=1e-8):
    assert np.abs(found - expected).max() <= part * np.abs(expected).max()


def test_a_step_of_voltage_raises_the_current_exponentially():
    circuit = with_coil()
    circuit.voltage_source("U", "a", 0, Step(10, TAU))
    result = solved(circuit, 5 * TAU)
    late = np.maximum(result.time - TAU, 0)
    close(result.current["Coil"], 10 / R * (1 - np.exp(-late / TAU)))
    close(result.current["U"], result.current["Coil"])
    assert result.energy.supplied == pytest.approx(100 / R * TAU * (3 + math.exp(-4)), rel=1e-9)


@pytest.mark.parametrize("points", [2, 7, 1001])
def test_a_bank_rings_the_same_however_few_points_are_asked_for(points):
    circuit = with_coil()
    circuit.bank("Bank", "a", 0, 1e-4, 1000, resistance=0.1, inductance=1e-4)
    result = solved(circuit, 0.01, points)
    damping = (R + 0.1) / (2 * (L + 1e-4))
    omega = math.sqrt(1 / ((L + 1e-4) * 1e-4) - damping**2)
    t = result.time
    close(
        result.current["Coil"],
        1000 / (omega * (L + 1e-4)) * np.exp(-damping * t) * np.sin(omega * t),
    )
    assert result.heat["Coil"] / result.heat["Bank switch"] == pytest.approx(R / 0.1)


def test_a_critically_damped_bank_needs_no_eigenvectors():
    circuit = with_coil()
    circuit.capacitor("C", "a", 0, 4 * L / R**2, 100)
    result = solved(circuit, np.geomspace(1e-6, 20, 50) * TAU)
    close(result.current["Coil"], 100 / L * result.time * np.exp(-result.time / (2 * TAU)))


@pytest.mark.parametrize("points", [3, 501])
@pytest.mark.parametrize("volts", [1000, -1000])
def test_a_crowbar_holds_the_current_once_the_bank_is_empty(points, volts):
    circuit = with_coil()
    circuit.bank("Bank", "a", 0, 1e-4, volts, crowbar=True)
    result = solved(circuit, 4 * TAU, points)
    damping = R / (2 * L)
    omega = math.sqrt(1 / (L * 1e-4) - damping**2)
    empty = (math.pi - math.atan(omega / damping)) / omega
    early = np.minimum(result.time, empty)
    ringing = volts / (omega * L) * np.exp(-damping * early) * np.sin(omega * early)
    close(result.current["Coil"], ringing * np.exp(-(result.time - early) / TAU))
    assert result.switchings[-1] == (pytest.approx(empty, rel=1e-8), "Bank crowbar", True)


def test_a_series_diode_passes_half_a_swing_and_leaves_the_bank_reversed():
    circuit = with_coil()
    circuit.capacitor("C", "top", 0, 1e-6, 100)
    circuit.switch("S", "top", "b", close=1e-3)
    circuit.diode("D", "b", "a", drop=2)
    result = solved(circuit, 0.1, 4)
    damping = R / (2 * L)
    omega = math.sqrt(1 / (L * 1e-6) - damping**2)
    assert result.voltage["C"][-1] == pytest.approx(2 - 98 * math.exp(-damping * math.pi / omega))
    assert result.heat["D"] == pytest.approx(2 * 1e-6 * (100 - result.voltage["C"][-1]))


def test_a_freewheeling_diode_takes_the_current_of_an_opened_switch():
    circuit = with_coil()
    circuit.voltage_source("U", "top", 0, 10)
    circuit.switch("S", "top", "a", open=TAU)
    circuit.diode("D", 0, "a")
    result = solved(circuit, 3 * TAU)
    early = np.minimum(result.time, TAU)
    rising = 10 / R * (1 - np.exp(-early / TAU))
    close(result.current["Coil"], rising * np.exp(-(result.time - early) / TAU))


def test_a_bridge_rectifies_a_sine():
    circuit = with_coil()
    circuit.voltage_source("U", "p", "n", Sine(10, 50))
    for name, anode, cathode in [("1", "p", "a"), ("2", "n", "a"), ("3", 0, "p"), ("4", 0, "n")]:
        circuit.diode(name, anode, cathode)
    result = solved(circuit, 0.1)
    close(result.voltage["Coil"], np.abs(10 * np.sin(100 * np.pi * result.time)))


def test_breaking_a_current_is_reported_with_the_energy_that_it_loses():
    circuit = with_coil(current=3)
    circuit.switch("S", "a", 0, open=TAU)
    with pytest.warns(CoaxindWarning, match='vanished as "S" switched'):
        result = solved(circuit, 2 * TAU)
    assert result.energy.switching == pytest.approx(L * (3 / math.e) ** 2 / 2)
    assert result.current["Coil"][-1] == 0


def test_joined_capacitors_share_their_charge():
    circuit = Circuit(MODEL)
    circuit.capacitor("A", 1, 0, 1e-3, 90)
    circuit.capacitor("B", 2, 0, 2e-3)
    circuit.switch("S", 1, 2, close=0.5)
    with pytest.warns(CoaxindWarning, match="2.7 J vanished"):
        result = solved(circuit, 1, 3)
    close(result.potential["2"], np.array([0, 30, 30]))


def test_a_sine_of_current_gives_the_voltage_of_the_impedance():
    circuit = with_coil()
    circuit.current_source("I", "a", 0, Sine(2, 300, phase=0.4))
    result = solved(circuit, 0.01)
    phasor = 2 * np.exp(1j * (600 * np.pi * result.time + 0.4))
    close(result.current["Coil"], phasor.imag)
    close(result.voltage["I"], ((R + 600j * np.pi * L) * phasor).imag)


def test_a_capacitor_across_a_source_draws_its_slope():
    circuit = with_coil()
    circuit.voltage_source("U", "a", 0, Sine(5, 100))
    circuit.capacitor("C", "a", 0, 1e-3)
    result = solved(circuit, 0.02)
    close(result.current["C"], np.pi * np.cos(200 * np.pi * result.time))


@pytest.mark.parametrize(
    "waveform",
    [
        Table([-1e-3, 0.7e-3, 1.1e-3, 1.1e-3, 2.345e-3], [0, 10, 10, -4, 1]),
        Table([1e-3, 2e-3], [3, 5]),
        lambda t: 10 * math.exp(-(((t - 1e-3) / 2e-4) ** 2)),
        lambda t: 5.0 if 0.37e-3 < t < 2.1e-3 else -1.0,
    ],
)
def test_tables_and_functions_agree_with_the_convolution_integral(waveform):
    table = isinstance(waveform, Table)
    volts = (lambda t: np.interp(t, waveform.times, waveform.values)) if table else waveform
    circuit = with_coil()
    circuit.voltage_source("U", "a", 0, waveform, resolution=1e-4)
    result = solved(circuit, 3e-3, 8)
    kinks = [0.37e-3, 0.7e-3, 1e-3, 1.1e-3, 2e-3, 2.1e-3, 2.345e-3]

    def convolved(t):
        return integrate.quad(
            lambda s: volts(s) * math.exp((s - t) / TAU) / L, 0, t, points=kinks, epsrel=1e-11
        )[0]

    close(result.current["Coil"], np.array([convolved(t) for t in result.time]))


def test_banks_fire_in_turn_into_coupled_coils():
    other = Conductor("Other", Section.rectangle(0.13, 0.14, 0, 0.05), 20, resistance=0.2)
    ring = Conductor("Ring", Section.circle(0.08, 0, 0.004), resistivity=COPPER, closed=True)
    pickup = Conductor("Pickup", Section.circle(0.05, 0.1, 0.001), 10, resistance=9)
    model = Model([COIL, ring, other, pickup])
    circuit = with_coil(model)
    circuit.connect("Other", "b", 0)
    circuit.bank("A", "a", 0, 1e-4, 500)
    circuit.bank("B", "b", 0, 3e-4, -200, close=1e-3, inductance=1e-5)
    result = solved(circuit, 4e-3, 41)
    m = model.inductance().matrix + np.diag([0, 0, 1e-5, 0])
    r = np.array([R, COPPER * 0.16 / 0.004**2, 0.2])

    def slope(t, y, n):
        rates = np.zeros(3)
        rates[:n] = np.linalg.solve(m[:n, :n], ([y[3], 0, y[4]] - r * y[:3])[:n])
        return [*rates, -y[0] / 1e-4, -y[2] / 3e-4]

    def run(y, times, n):
        options = {"t_eval": times, "args": [n], "rtol": 1e-11, "atol": 1e-11, "method": "DOP853"}
        return integrate.solve_ivp(slope, times[[0, -1]], y, **options).y

    first = run([0, 0, 0, 500, -200], result.time[:11], 2)
    second = run(first[:, -1], result.time[10:], 3)
    for name, expected in zip(model.names[:3], np.hstack([first[:, :-1], second]), strict=False):
        close(result.current[name], expected)
    close(
        result.voltage["Pickup"][10:], np.array([m[3, :3] @ slope(0, y, 3)[:3] for y in second.T])
    )
    assert not result.current["Pickup"].any()


def test_a_matched_ladder_gives_half_its_voltage_for_twice_its_delay():
    circuit = Circuit(MODEL)
    circuit.ladder("Line", "a", 0, 40, 1e-4, 1e-4, 100)
    circuit.resistor("Load", "a", 0, 1)
    result = solved(circuit, 0.012)
    volts = result.voltage["Load"]
    assert volts[(result.time > 1e-3) & (result.time < 6e-3)] == pytest.approx(50, rel=0.02)
    assert result.time[volts > 25].max() == pytest.approx(8e-3, rel=0.02)


@given(st.integers(0, 10**6))
def test_energy_balances_and_diodes_are_obeyed_in_any_circuit(seed):
    random = np.random.default_rng(seed)
    circuit = with_coil()
    nodes = ["a", "b", "c", 0]
    for node in nodes[:3]:
        circuit.resistor(f"Leak {node}", node, 0, 10 ** random.uniform(0, 4))
        circuit.resistor(f"Bleed {node}", node, 0, 1e6)
    for n in range(7):
        a, b = (nodes[i] for i in random.permutation(4)[:2])
        size, name = 10 ** random.uniform(-2, 0), f"X{n}"
        match random.integers(6):
            case 0:
                circuit.bank(name, a, b, 1e-3 * size, 100, 3e-3 * size, 0.01, 1e-6, n % 2)
            case 1:
                circuit.inductor(name, a, b, 1e-3 * size)
            case 2:
                circuit.diode(name, a, b, resistance=size * (n % 2), drop=0.7)
            case 3:
                circuit.voltage_source(name, a, b, Sine(50, 1e3 * size, 1), resistance=size)
            case 4:
                circuit.current_source(name, a, b, Table([0, 5e-3 * size], [0, 10]))
            case 5:
                circuit.capacitor(name, a, b, 1e-4 * size)
    result = circuit.transient(0.01, 101)
    assert result.energy.imbalance < 1e-6
    amperes = max(np.abs(x).max() for x in result.current.values())
    volts = max(np.abs(x).max() for x in result.voltage.values())
    for name, branch in circuit._branches.items():
        if branch.kind == "diode":
            assert result.current[name].min() >= -1e-7 * amperes
            beyond = result.voltage[name] - branch.resistance * result.current[name]
            assert beyond.max() <= branch.voltage + 1e-7 * volts


@pytest.fixture(scope="module")
def sphere_after_a_ramp():
    circuit = Circuit(sphere_in_loop())
    circuit.connect("Loop", 1, 0)
    circuit.current_source("I", 1, 0, Table([0, 1e-3], [0, 100]))
    return circuit.transient(0.02, 201, probes=[(0, 0), (0.01, 0.03)], solid_tolerance=0.02)


def test_the_field_soaks_into_a_sphere_as_its_series_says(sphere_after_a_ramp):
    result = sphere_after_a_ramp
    n = np.arange(1, 20001)[:, None]
    tau = SPHERE_DECAY / n**2

    def ramp(t):
        t = np.maximum(t, 0)
        return (t + np.sum(2 * (-1.0) ** n * tau * -np.expm1(-t / tau), axis=0)) / 1e-3

    steady = 4e-7 * np.pi * 100 / 0.08
    expected = steady * (ramp(result.time) - ramp(result.time - 1e-3))
    close(result.probe_field.bz[:, 0], expected, result.solid_error)
    assert 0 < result.solid_error <= 0.02
    assert result.energy.imbalance < 1e-6


def test_the_field_at_any_time_is_that_of_the_probes(sphere_after_a_ramp):
    result = sphere_after_a_ramp
    close(
        result.field(0.01, 0.03, result.time[[5, 60]]).br, result.probe_field.br[[5, 60], 1], 1e-4
    )
    assert result.field([[0.01, 0.02]], [[0.0], [0.1]], 0.01).bz.shape == (2, 2)
    with pytest.raises(CoaxindError, match="outside the transient"):
        result.field(0, 0, 0.03)


def test_the_heat_is_the_integral_of_the_current_density_squared(sphere_after_a_ramp):
    result = sphere_after_a_ramp
    density = result.current_density(result.time)
    inside = np.array(density.bodies) == "Sphere"
    volumes = 2 * np.pi * density.centres[:, 0] * [s.area for s in density.sections]
    power = COPPER * density.values[:, inside] ** 2 @ volumes[inside]
    assert integrate.simpson(power, x=result.time) == pytest.approx(result.heat["Sphere"], rel=5e-3)


def test_a_transient_pickles_and_saves_as_a_table(sphere_after_a_ramp, tmp_path):
    result = pickle.loads(pickle.dumps(sphere_after_a_ramp))
    result.save(tmp_path / "pulse.csv")
    with open(tmp_path / "pulse.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["I Loop [A]"]) for row in rows] == result.current["Loop"].tolist()
    assert float(rows[9]["Bz at r=0.01 z=0.03 [T]"]) == result.probe_field.bz[9, 1]


def test_a_transient_cannot_be_changed_even_after_pickling(sphere_after_a_ramp):
    for result in (sphere_after_a_ramp, pickle.loads(pickle.dumps(sphere_after_a_ramp))):
        for mapping in (result.current, result.voltage, result.potential, result.heat):
            with pytest.raises(TypeError, match="cannot be changed"):
                mapping["Loop"] = 0
        for array in (result.current["Loop"], result.time, result.axial_forces()["Loop"]):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1


def test_an_undriven_solid_port_is_warned_of_and_the_cure_opens_it():
    ring = Conductor("Ring", Section.rectangle(0.08, 0.09, 0, 0.002), 1, COPPER, solid=True)

    def ring_current(*groups):
        circuit = with_coil(Model([COIL, ring], groups))
        circuit.voltage_source("U", "a", 0, 1)
        return np.abs(circuit.transient(1e-3, solid_tolerance=0.1).current["Ring"]).max()

    with pytest.warns(CoaxindWarning, match='closed ring in a transient, and so is "Ring"'):
        assert ring_current() > 1
    assert ring_current(Group("Slit", ["Ring"])) < 1e-9


def test_the_force_of_a_long_sine_averages_to_the_steady_lift():
    model = Model(team_28(0.0038).conductors, [Group("Coils", ["Inner", "Outer"])])
    circuit = Circuit(model)
    circuit.connect("Coils", 1, 0)
    circuit.current_source("I", 1, 0, Sine(20, 50))
    result = solved(circuit, 0.1, 501)
    forces = result.axial_forces()
    steady = frequency_response(model, 50)
    assert forces["Disc"][-100:].mean() == pytest.approx(3.29, rel=0.02)
    assert forces["Inner"][-100:].mean() == pytest.approx(
        steady.axial_forces([20])["Inner"][0], 0.01
    )
    close(forces["Inner"] + forces["Outer"], -forces["Disc"], 1e-5)
    close(result.current["Outer"], result.current["Coils"])


def refusal(build):
    circuit = with_coil()
    with pytest.raises(CoaxindError) as caught:
        build(circuit)
        circuit.transient(1e-3)
    return str(caught.value)


def test_a_floating_node_is_named():
    assert 'Node "typo" is floating' in refusal(lambda c: c.resistor("R", "a", "typo", 1))
    island = refusal(
        lambda c: [
            c.resistor(n, *ends, 1) for n, ends in zip("PQR", ["xy", "xy", "a0"], strict=True)
        ]
    )
    assert '"x", "y" are floating' in island


def test_a_loop_of_sources_is_named():
    assert '"U", "V" form a loop' in refusal(
        lambda c: [c.voltage_source(n, "a", 0, 1) for n in "UV"]
    )
    shorted = refusal(lambda c: [c.voltage_source("U", "a", 0, 1), c.switch("S", "a", 0, 5e-4)])
    assert 'At 0.0005 s: "U", "S" form a loop' in shorted


def test_a_current_source_with_no_path_is_named():
    blocked = refusal(lambda c: [c.current_source("I", "b", 0, 1), c.switch("S", "b", "a", 5e-4)])
    assert '"I" has no path for its current but through "S"' in blocked
    both = refusal(lambda c: [c.current_source("I", "b", 0, 1), c.current_source("J", "a", "b", 2)])
    assert '"I"' in both and '"J"' in both


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda c: c.resistor("R", "a", 0, -1), '"R": The resistance cannot be negative'),
        (lambda c: c.capacitor("C", "a", 0, 0), '"C": The capacitance must be greater'),
        (lambda c: c.resistor("Coil", "a", 0, 1), "name is in use"),
        (lambda c: c.resistor("R", "a", "a", 1), "Both its ends"),
        (lambda c: c.resistor("R", 1.5, 0, 1), "A node is named by"),
        (lambda c: c.connect("Coyl", "a", 0), 'There is no "Coyl"'),
        (lambda c: c.switch("S", "a", 0, close=2, open=1), "open after it closes"),
        (lambda c: c.ladder("N", "a", 0, 3, [1, 2], 1, 1), '"N": The inductance has 2 values'),
        (lambda c: c.voltage_source("U", "a", 0, "5 V"), '"U": A waveform'),
        (lambda c: c.voltage_source("U", "a", 0, lambda t: math.nan), '"U": Its value at 0 s'),
        (lambda c: Table([0, 2, 1], [0, 0, 0]), "goes back at point 3"),
        (lambda c: c.transient(-1), "duration must be greater"),
        (lambda c: c.transient([0, 2, 1]), "times must rise"),
        (lambda c: c.transient(1, probes=[(-1, 0)]), "probes must be"),
    ],
)
def test_bad_input_is_named(build, words):
    assert words in refusal(build)


def test_a_refused_bank_leaves_nothing_behind():
    circuit = with_coil()
    with pytest.raises(CoaxindError, match="Bank switch"):
        circuit.bank("Bank", "a", 0, 1e-3, 10, resistance=-1)
    circuit.bank("Bank", "a", 0, 1e-3, 10)
    assert solved(circuit, 1e-3).elements == ("Bank", "Bank switch")
