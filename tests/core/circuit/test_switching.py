"""No diode's turn is missed, whatever times are asked for; and sources that are hard to see."""

import math
import shutil
import subprocess
import warnings

import numpy as np
import pytest
from scipy import optimize

import coaxind as ci
from coaxind.circuit import Pulses, Sine, Table

R = 0.5
MODEL = ci.Model([ci.Conductor("Coil", ci.Section.rectangle(0.1, 0.12, 0, 0.05), 50, resistance=R)])
L = MODEL.inductance().matrix[0, 0]


def turn_ons(result, name):
    return np.array([time for time, which, on in result.switchings if which == name and on])


@pytest.mark.parametrize("points", [2, 61, 1001])
def test_a_lightly_loaded_rectifier_conducts_at_every_crest(points):
    circuit = ci.Circuit(MODEL)
    circuit.voltage_source("U", 1, 0, Sine(100, 60))
    circuit.diode("D", 1, 2)
    circuit.capacitor("C", 2, 0, 1e-3)
    circuit.resistor("Load", 2, 0, 1e5)
    on = turn_ons(circuit.transient(1, points), "D")
    omega = 120 * math.pi
    off = math.pi - math.atan(omega * 100)  # where the capacitor's current cancels the load's

    def apart(phase):
        return math.sin(phase) - math.sin(off) * math.exp((off - phase) / omega / 100)

    again = optimize.brentq(apart, 2 * math.pi, 2.5 * math.pi, xtol=1e-14)
    assert len(on) == 60
    assert on[1:] == pytest.approx((again + 2 * math.pi * np.arange(59)) / omega, rel=1e-8)
    assert 100 * (1 - np.sin(omega * on[1:])) == pytest.approx(0.0167, rel=0.01)


@pytest.mark.parametrize("drop", [99.9, 99.99999])
def test_a_diode_that_barely_conducts_takes_its_heat_at_every_crest(drop):
    circuit = ci.Circuit(MODEL)
    circuit.voltage_source("U", 1, 0, Sine(100, 60))
    circuit.diode("D", 1, 0, resistance=0.1, drop=drop)
    half = math.acos(drop / 100)
    joules = 60 * 100**2 / 0.1 * (half - math.sin(2 * half) / 2) / (120 * math.pi)
    result = circuit.transient(1)
    assert len(turn_ons(result, "D")) == 60
    assert result.heat["D"] == pytest.approx(joules, rel=1e-3)


def ngspice(folder, lines, duration, steps, wanted):
    """(time, a column for each of `wanted`), or None if it does not converge."""
    (folder / "out.txt").unlink(missing_ok=True)
    control = f"tran {duration / steps} {duration} 0 {duration / steps} uic\nwrdata out.txt "
    options = ".options reltol=1e-5 trtol=1 method=gear itl4=200"
    text = [
        "peer",
        *lines,
        options,
        ".control",
        control + " ".join(wanted),
        "quit",
        ".endc",
        ".end",
    ]
    (folder / "peer.cir").write_text("\n".join(text) + "\n")
    subprocess.run(["ngspice", "-b", "peer.cir"], cwd=folder, capture_output=True, timeout=100)
    table = np.loadtxt(folder / "out.txt")
    assert table[-1, 0] == pytest.approx(duration)
    return table[:, 0], table[:, 1::2].T


def spice_diode(name, a, b, ohms, drop):
    """Straight lines, as ours: it has none of a junction's own drop."""
    return f"B{name} {a} {b} I=max(v({a},{b})-{drop},0)/{ohms}+1e-8*v({a},{b})"


def test_a_three_phase_bridge_commutates_as_in_ngspice(tmp_path, require):
    require(shutil.which("ngspice"), "ngspice is not installed")
    circuit, lines = ci.Circuit(MODEL), ["L9 p m 55e-6", "R9 m n 0.1"]
    circuit.inductor("Load", "p", "m", 55e-6)
    circuit.resistor("R", "m", "n", 0.1)
    for k in range(3):
        circuit.voltage_source(f"U{k}", f"s{k}", 0, Sine(100, 50, -2 * math.pi * k / 3))
        circuit.inductor(f"L{k}", f"s{k}", f"l{k}", 1e-5)
        circuit.diode(f"P{k}", f"l{k}", "p", 1e-3)
        circuit.diode(f"N{k}", "n", f"l{k}", 1e-3)
        lines += [f"V{k} s{k} 0 sin(0 100 50 0 0 {-120 * k})", f"L{k} s{k} l{k} 1e-5"]
        lines += [spice_diode(f"P{k}", f"l{k}", "p", 1e-3, 0), f"R{k} s{k} l{k} 1e4"]
        lines += [spice_diode(f"N{k}", "n", f"l{k}", 1e-3, 0)]
    result = circuit.transient(0.04)
    time, (amperes,) = ngspice(tmp_path, lines, 0.04, 20_000, ["i(L9)"])
    assert result.current["Load"] == pytest.approx(np.interp(result.time, time, amperes), abs=0.2)
    assert result.energy.imbalance < 1e-8


def random_circuit(seed):
    """The same circuit for us and for ngspice. Every node has a capacitor, so none can jump."""
    random = np.random.default_rng(seed)
    circuit, lines = ci.Circuit(MODEL), [f"L0 1 x {L:.17g}", f"R0 x 0 {R}"]
    circuit.connect("Coil", 1, 0)
    for node in range(1, 5):
        farads, volts = 10 ** random.uniform(-5.5, -4), random.uniform(-30, 30)
        circuit.capacitor(f"C{node}", node, 0, farads, volts)
        circuit.resistor(f"Leak {node}", node, 0, 300)
        lines += [f"C{node} {node} 0 {farads} ic={volts}", f"RL{node} {node} 0 300"]
    kinds = ["sine", "pulses", "inductor", "switch", "switch", *["diode"] * 5]
    for n, kind in enumerate(kinds, 1):
        a, b = random.permutation(5)[:2].tolist()
        ohms, part = 10 ** random.uniform(-1, 1), random.uniform(0.1, 1)
        if kind == "diode":
            circuit.diode(f"D{n}", a, b, ohms, drop=5 * part)
            lines.append(spice_diode(n, a, b, ohms, 5 * part))
        elif kind == "inductor":
            circuit.inductor(f"L{n}", a, b, 1e-3 * part)
            lines.append(f"L{n} {a} {b} {1e-3 * part}")
        elif kind == "switch":
            on, off = np.sort(random.uniform(1e-4, 5e-3, 2))
            circuit.switch(f"S{n}", a, b, on, off, ohms)
            lines.append(f"VG{n} g{n} 0 pulse(0 1 {on} 1n 1n {off - on} 1)")
            lines.append(f"B{n} {a} {b} I=v(g{n})*v({a},{b})/{ohms}")
        else:
            width = 7e-4 * part
            ours, theirs = Sine(50, 2e3 * part), f"sin(0 50 {2e3 * part})"
            if kind == "pulses":
                ours = Pulses(40, width, 1e-3, 1e-4, 1e-5, 2e-5, base=-5)
                theirs = f"pulse(-5 40 1e-4 1e-5 2e-5 {width} 1e-3)"
            circuit.voltage_source(f"U{n}", a, b, ours, ohms)
            lines += [f"V{n} u{n} {b} {theirs}", f"R{n} u{n} {a} {ohms}"]
    return circuit, lines


@pytest.mark.parametrize("seed", range(8))
def test_random_diodes_and_switches_give_what_ngspice_gives(seed, tmp_path, require):
    require(shutil.which("ngspice"), "ngspice is not installed")
    circuit, lines = random_circuit(seed)
    result = circuit.transient(5e-3, 38)
    time, volts = ngspice(tmp_path, lines, 5e-3, 10_000, [f"v({node})" for node in range(1, 5)])
    for node, theirs in enumerate(volts, 1):
        expected = np.interp(result.time[1:], time, theirs)
        assert result.potential[str(node)][1:] == pytest.approx(expected, abs=0.01)
    assert len(result.switchings) > 6


def ideal_circuit(seed):
    """Many diodes among inductances, with floating nodes: they must turn together."""
    random = np.random.default_rng(seed)
    circuit = ci.Circuit(MODEL)
    circuit.connect("Coil", "p", "n")
    phases = int(random.integers(2, 6))
    for k in range(phases):
        phase = 2 * math.pi * k / phases + random.integers(2) * random.uniform(0, 1)
        circuit.voltage_source(f"U{k}", f"s{k}", 0, Sine(100, 50, phase))
        circuit.inductor(f"L{k}", f"s{k}", f"l{k}", 10 ** random.uniform(-7, -2))
        ohms, drop = random.choice([0, 1e-3, 1]), random.choice([0, 0, 0.7])
        circuit.diode(f"P{k}", f"l{k}", "p", ohms, drop=drop)
        circuit.diode(f"N{k}", "n", f"l{k}", ohms, drop=drop)
    if random.integers(2):
        circuit.capacitor("C", "p", "n", 10 ** random.uniform(-6, -2))
    if random.integers(2):
        circuit.diode("Freewheel", "n", "p", random.choice([0, 1e-2]))
    return circuit


@pytest.mark.parametrize("seed", range(12))
def test_ideal_bridges_obey_their_diodes_and_do_not_depend_on_the_points(seed):
    few, many = (ideal_circuit(seed).transient(0.03, points) for points in (4, 601))
    peak = np.abs(many.current["Coil"]).max()
    assert few.current["Coil"] == pytest.approx(many.current["Coil"][::200], abs=1e-7 * peak)
    assert many.energy.imbalance < 1e-7
    for name, branch in ideal_circuit(seed)._branches.items():
        if branch.kind == "diode":
            assert many.current[name].min() >= -1e-7 * peak
            beyond = many.voltage[name] - branch.resistance * many.current[name]
            assert beyond.max() <= branch.voltage + 1e-5


def driven(waveform, duration=0.1, points=1001, **options):
    circuit = ci.Circuit(MODEL)
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("U", 1, 0, waveform, **options)
    return circuit.transient(duration, points)


def after_a_pulse(time, start, width):
    rise = 1000 / R * -math.expm1(-width * R / L)
    return np.where(time > start, rise * np.exp(-np.abs(time - start - width) * R / L), 0)


@pytest.mark.parametrize("points", [7, 1001])
def test_a_brief_pulse_in_a_function_is_found_and_the_sampling_is_told(points):
    with pytest.warns(ci.CoaxindWarning, match="abruptly near 0.033.*every 5.4e-06 s.*resolution"):
        result = driven(lambda t: 1e3 if 0.03302 < t < 0.03307 else 0, points=points)
    assert result.current["Coil"] == pytest.approx(after_a_pulse(result.time, 0.03302, 5e-5), 1e-6)


def test_a_pulse_between_the_samples_is_warned_of_and_the_cure_finds_it():
    def needle(t):
        return 1e3 if 0.0330201 < t < 0.0330206 else 0.0

    with pytest.warns(ci.CoaxindWarning, match="was 0 at every look.*`resolution`"):
        driven(needle)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = driven(needle, resolution=5e-7)
    assert result.current["Coil"] == pytest.approx(
        after_a_pulse(result.time, 0.0330201, 5e-7), 1e-5
    )
    assert "sampled at least every 2e-07 s" in result.notes[0]


def test_a_train_of_pulses_is_the_sum_of_its_pulses():
    result = driven(Pulses(1e3, 2e-5, 3e-3, start=1.03e-3, count=7), 0.03, 101)
    expected = sum(after_a_pulse(result.time, 1.03e-3 + 3e-3 * n, 2e-5) for n in range(7))
    assert result.current["Coil"] == pytest.approx(expected, rel=1e-8)
    triangles = driven(Pulses(5, 0, 2e-3, rise=1e-3, fall=1e-3), 4e-3)
    table = driven(Table(np.arange(5) * 1e-3, [0, 5, 0, 5, 0]), 4e-3)
    assert triangles.current["Coil"] == pytest.approx(table.current["Coil"], rel=1e-9)


def test_pulses_that_do_not_fit_are_refused():
    with pytest.raises(ci.CoaxindError, match="no more than the period"):
        Pulses(1, 1e-3, 1e-3, rise=1e-4)
    with pytest.raises(ci.CoaxindError, match='"U": It has 1,000,001 pulses'):
        driven(Pulses(1, 1e-8, 1e-7))


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_integrator_for_changing_bodies_switches_as_the_exact_solution_does(seed):
    circuit = ideal_circuit(seed)
    exact = circuit.transient(0.02, 38)
    circuit.warm("Coil", 3e6, 0)
    stepped = circuit.transient(0.02, 38)
    peak = max(np.abs(each).max() for each in exact.current.values())
    for name, amperes in exact.current.items():
        assert stepped.current[name] == pytest.approx(amperes, abs=1e-5 * peak)
    assert stepped.heat == pytest.approx(exact.heat, abs=1e-5 * exact.energy.heat)
