"""Windings that move and warm, against closed forms and an integration written out here."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special

import coaxind as ci
from coaxind import Section

MU0 = 4e-7 * math.pi


def hoop(name, r, z, turns=1, ohms=1e-3, **options):
    return ci.Conductor(name, Section.circle(r, z, 2e-5), turns, resistance=ohms, **options)


def mutual(a, b, z):
    m = 4 * a * b / ((a + b) ** 2 + z**2)
    return MU0 * math.sqrt(a * b / m) * ((2 - m) * special.ellipk(m) - 2 * special.ellipe(m))


def slope(a, b, z):
    return (mutual(a, b, z + 1e-6) - mutual(a, b, z - 1e-6)) / 2e-6


def close(found, expected, part):
    assert np.abs(found - expected).max() <= part * np.abs(expected).max()


def test_two_stages_with_thyristors_throw_a_ring_as_its_equations_say():
    stages = [hoop("A", 0.03, 0, 20, 0.05), hoop("B", 0.03, 0.04, 20, 0.05)]
    model = ci.Model([*stages, hoop("Ring", 0.025, 0.005, closed=True)])
    circuit = ci.Circuit(model)
    for name, close_at in (("A", 0), ("B", ci.Reaches("Ring", 0.04))):
        circuit.connect(name, name, 0)
        circuit.bank(f"Bank {name}", f"{name}+", 0, 2e-4, 1500, close_at)
        circuit.diode(f"Diode {name}", f"{name}+", name)
    circuit.free("Ring", 2e-3)
    pulse = circuit.transient(4e-3, 41)
    own = model.inductance(1e-7).matrix.diagonal()

    def stage(y, start, z0, live):
        """y: the ring's position, speed and current, then the live stage's current and voltage."""

        def rates(t, y):
            m, dm = (20 * live * f(0.03, 0.025, 0.005 + y[0] - z0) for f in (mutual, slope))
            volts = [
                -1e-3 * y[2] - dm * y[1] * y[3],
                live * (y[4] - 0.05 * y[3]) - dm * y[1] * y[2],
            ]
            rises = np.linalg.solve([[own[2], m], [m, own[0]]], volts)
            return [y[1], dm * y[2] * y[3] / 2e-3, *rises, -y[3] / 2e-4]

        def ends(t, y):
            return y[3] if live else (0.04 - y[0]) * (z0 == 0) + z0

        ends.terminal, ends.direction = True, -1
        options = {"rtol": 1e-10, "atol": 1e-12, "dense_output": True, "events": ends}
        return integrate.solve_ivp(rates, (start, 4e-3), y, "DOP853", **options)

    y, start, expected = [0, 0, 0], 0, np.empty((3, 41))
    for z0, live in ((0, 1), (0, 0), (0.04, 1), (0.04, 0)):
        if z0 and live:
            assert (pytest.approx(start, rel=1e-4), "Bank B switch", True) in pulse.switchings
        run = stage([*y[:3], 0, 1500], start, z0, live)
        expected[:, pulse.time >= start] = run.sol(
            pulse.time[pulse.time >= start].clip(0, run.t[-1])
        )[:3]
        y, start = run.y[:, -1], run.t[-1]
    for found, row in zip((pulse.position, pulse.velocity, pulse.current), expected, strict=True):
        close(found["Ring"], row, 2e-4)
    assert pulse.velocity["Ring"][-1] > 1.3 * pulse.velocity["Ring"][10] > 0
    assert pulse.energy.imbalance < 1e-5
    assert pulse.efficiency == pytest.approx(1e-3 * y[1] ** 2 / 450, rel=1e-3)


PAIR = ci.Model([hoop("Fixed", 0.03, 0, 50, 1.0), hoop("Free", 0.03, -0.02, 50, 1.0)])


def falling(**options):
    circuit = ci.Circuit(PAIR)
    circuit.free("Free", 0.2, **options)
    return circuit


def test_a_body_on_a_spring_rings_down_about_its_sag():
    pulse = falling(gravity=9.81, spring=500, damping=2, preload=0.5).transient(0.5, 51)
    sag, decay, t = (0.5 - 0.2 * 9.81) / 500, 5, pulse.time
    omega = math.sqrt(2500 - decay**2)
    swing = np.exp(-decay * t) * (np.cos(omega * t) + decay / omega * np.sin(omega * t))
    close(pulse.position["Free"], sag * (1 - swing), 1e-5)
    assert pulse.energy.damping == pytest.approx(
        -pulse.energy.potential - pulse.energy.kinetic, 1e-5
    )


def test_a_falling_body_gives_its_energy_to_the_stop():
    pulse = falling(gravity=9.81, stops=(-0.1, None)).transient(0.3, 4)
    ((time, name, speed),) = pulse.impacts
    assert (time, speed) == pytest.approx((math.sqrt(0.2 / 9.81), -math.sqrt(0.2 * 9.81)))
    assert (name, pulse.position["Free"][-1], pulse.velocity["Free"][-1]) == ("Free", -0.1, 0)
    assert pulse.energy.impact == pytest.approx(0.2 * 9.81 * 0.1)


def pulled(**options):
    circuit = ci.Circuit(ci.Model(PAIR.conductors, [ci.Group("Both", PAIR.names)]))
    circuit.connect("Both", 1, 0)
    circuit.current_source("I", 1, 0, ci.Table([0, 1], [0, 100]))
    circuit.free("Free", 0.2, gravity=9.81, **options)
    return circuit


def test_a_body_rests_on_its_stop_until_the_force_passes_its_weight():
    lift = math.sqrt(0.2 * 9.81 / (2500 * slope(0.03, 0.03, -0.02))) / 100
    pulse = pulled(stops=(0, 0.01)).transient([0.999 * lift, 1.001 * lift, 2 * lift])
    assert (
        pulse.position["Free"][0]
        == 0
        < pulse.position["Free"][1]
        < pulse.position["Free"][2]
        == 0.01
    )
    assert len(pulse.impacts) == 1
    amperes, henries = 200 * lift, PAIR.moved("Free", 0.01).inductance().matrix.sum()
    assert pulse.voltage["Both"][-1] == pytest.approx(2 * amperes + 100 * henries, rel=1e-6)
    assert pulse.energy.imbalance < 1e-5


def test_a_collision_names_the_bodies_and_its_cure_works():
    with pytest.raises(ci.CoaxindError, match='At 0.* s "Free" collides with "Fixed"') as caught:
        pulled(stops=(0, None)).transient(1)
    stop = float(re.search(r"\(None, (.*)\)", str(caught.value))[1])
    assert stop == pytest.approx(0.02 - 4e-5, abs=1e-6)
    assert pulled(stops=(0, stop)).transient(1, 3).position["Free"][-1] == stop


def test_a_fast_magnetic_ring_is_not_carried_past_a_distant_coil():
    """A shorted ring with no resistance keeps its flux, and the open coil sees it go by."""
    model = ci.Model([hoop("Ring", 0.02, -3, ohms=0), hoop("Pickup", 0.03, 0, 100, 1.0)])
    circuit = ci.Circuit(model)
    circuit.connect("Ring", 0, 0, current=10)
    circuit.connect("Pickup", 1, 0)
    circuit.resistor("Meter", 1, 0, 1e6)
    circuit.free("Ring", 1.0, velocity=100)
    pulse = circuit.transient([0.0299, 0.0302, 0.06])
    volts = [1e5 * slope(0.02, 0.03, z) for z in (-0.01, 0.02)]
    assert pulse.voltage["Pickup"][:2] == pytest.approx(volts, rel=1e-3)
    squared = integrate.quad(lambda z: (1e5 * slope(0.02, 0.03, z)) ** 2, -1, 1, points=[0])[0]
    assert pulse.heat["Meter"] == pytest.approx(squared / 100 / 1e6, rel=1e-3)


@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_free_bodies_keep_their_momentum_and_the_energy_balances(seed):
    random = np.random.default_rng(seed)
    radii, masses = 0.02 + 0.01 * random.permutation(3), 10 ** random.uniform(-2.5, -1, 3)
    rings = [hoop(f"H{n}", r, random.uniform(-0.02, 0.02), 10, 0.1) for n, r in enumerate(radii)]
    circuit = ci.Circuit(ci.Model(rings))
    for n, ring in enumerate(rings):
        circuit.connect(ring.name, n + 1, 0)
        volts, delay = random.uniform(-300, 300), n * random.uniform(0, 3e-4)
        circuit.bank(f"B{n}", n + 1, 0, 1e-3, volts, delay, 0.01, crowbar=bool(n % 2))
        circuit.free(ring.name, masses[n])
    circuit.warm("H0", 3e10, 0.004)
    pulse = circuit.transient(2e-3, 21)
    momenta = masses[:, None] * [pulse.velocity[ring.name] for ring in rings]
    assert np.abs(momenta.sum(axis=0)).max() < 1e-6 * np.abs(momenta).max()
    assert pulse.energy.imbalance < 1e-5
    close(pulse.axial_forces()["H1"], pulse.force["H1"], 1e-6)


BLOCK = ci.Conductor("Coil", Section.rectangle(0.02, 0.03, 0, 0.01), 100, 1.7e-8, fill=0.6)


def warmed(**options):
    circuit = ci.Circuit(ci.Model([BLOCK]))
    circuit.connect("Coil", 1, 0)
    circuit.current_source("I", 1, 0, 60)
    circuit.warm("Coil", 3.45e6, 0.0039, **options)
    return circuit.transient(2, 11)


def test_a_winding_at_constant_current_warms_exponentially():
    pulse = warmed()
    growth = np.exp(0.0039 * 1.7e-8 * (6000 / 0.6e-4) ** 2 / 3.45e6 * pulse.time)
    close(pulse.temperature["Coil"], (growth - 1) / 0.0039, 1e-5)
    close(pulse.voltage["Coil"], 60 * 1.7e-8 * 1e4 * 0.05 * math.pi / 0.6e-4 * growth, 1e-5)
    assert pulse.energy.imbalance < 1e-5
    with pytest.warns(ci.CoaxindWarning, match='"Coil" warms by up to 120.*past the rise of 50 K'):
        assert "past the rise" in warmed(limit=50).notes[0]


def test_a_switch_that_the_body_never_reaches_is_warned_of():
    circuit = falling(gravity=9.81)
    circuit.connect("Fixed", 1, 0)
    circuit.bank("Bank", 1, 0, 1e-3, 10, ci.Reaches("Free", 0.01))
    with pytest.warns(ci.CoaxindWarning, match='"Bank switch" never closed'):
        assert not circuit.transient(0.01, 3).current["Fixed"].any()


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda c: c.free("Fre", 1), 'There is no "Fre"'),
        (lambda c: c.free("Fixed", 0), '"Fixed": The mass must be greater'),
        (lambda c: c.free(["Fixed", "Free"], 1), '"Free" is free already'),
        (lambda c: c.free("Fixed", 1, stops=(0.01, 0.02)), "starts outside its stops"),
        (lambda c: c.free("Fixed", 1, stops=0.01), "must be a pair"),
        (lambda c: c.warm("Fixed", 385, 0.004), "looks like one per kilogram"),
        (lambda c: c.warm("Fixed", 3e6, 0.39), "looks like per cent"),
        (
            lambda c: [c.connect("Free", 1, 0), c.switch("S", 1, 0, ci.Reaches("Fixed", 1))],
            "no free",
        ),
    ],
)
def test_bad_input_is_named(build, words):
    circuit = falling()
    with pytest.raises(ci.CoaxindError, match=words):
        build(circuit)
        circuit.transient(0.1)
