"""Netlists, run by real ngspice, against the exact solution of each conductor's own equation."""

import re
from dataclasses import replace

import numpy as np
import pytest

import coaxind as ci
from export_models import (
    ODD_NAMES,
    assert_close,
    exact_step,
    matrices,
    stack,
    two_coils_and_loops,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*overlap")


@pytest.fixture
def port_currents(ngspice, tmp_path):
    """Drive the subcircuit in coils.cir by position, and give (times or hertz, currents)."""

    def run(volts, analysis, lead=0):
        ports = range(len(volts))
        lines = ["* test", ".include coils.cir", ".options reltol=1e-6 trtol=1"]
        for n in ports:
            lines.append(f"V{n} 0 {'s' if lead else 'p'}{n} DC {-volts[n]} AC {-volts[n]}")
            lines += [f"R{n} s{n} p{n} {lead}"] if lead else []
        lines += [f"X1 {' '.join(f'p{n} 0' for n in ports)} coils", ".control", analysis]
        lines += ["set wr_singlescale", f"wrdata out.txt {' '.join(f'i(V{n})' for n in ports)}"]
        (tmp_path / "run.cir").write_text("\n".join([*lines, "quit", ".endc", ".end", ""]))
        ngspice("run.cir")
        data = np.loadtxt(tmp_path / "out.txt", ndmin=2)
        alternating = analysis.startswith("ac")
        return data[:, 0], data[:, 1::2] + 1j * data[:, 2::2] if alternating else data[:, 1:]

    return run


def exact_ac(henries, ohms, volts, hertz):
    drive = np.pad(volts, (0, len(ohms) - len(volts)))
    return np.array(
        [np.linalg.solve(np.diag(ohms) + 2j * np.pi * f * henries, drive) for f in hertz]
    )[:, : len(volts)]


@pytest.mark.parametrize("modes", [False, True])
def test_transient_and_ac_currents_are_exact_in_full_and_as_modes(port_currents, tmp_path, modes):
    model, volts = two_coils_and_loops(), [1.0, -0.4]
    model.export(tmp_path / "coils.cir", modes=modes)
    times, currents = port_currents(volts, "tran 2e-5 2e-2 0 2e-5 uic")
    assert_close(currents, exact_step(*matrices(model), volts, times))
    hertz, currents = port_currents(volts, "ac dec 3 1 1e6")
    np.testing.assert_allclose(currents, exact_ac(*matrices(model), volts, hertz), rtol=1e-6)


@pytest.mark.parametrize("name", ["iter", "d3d"])
def test_tokamaks_give_the_reference_port_currents(port_currents, tmp_path, machine, name):
    model = ci.load(machine(name).path)
    model.export(tmp_path / "coils.cir", 1e-7, resistance=0)
    henries = machine(name).matrix
    ohms = np.array([c.resistance if c.closed else 1e-3 for c in model.conductors])
    volts = np.cos(np.arange(sum(not c.closed for c in model.conductors)))
    times, currents = port_currents(volts, "tran 1e-3 0.2 0 1e-3 uic", lead=1e-3)
    assert_close(currents, exact_step(henries, ohms, volts, times))
    hertz, currents = port_currents(volts, "ac dec 1 0.01 1e4", lead=1e-3)
    np.testing.assert_allclose(currents, exact_ac(henries, ohms, volts, hertz), rtol=1e-4)


@pytest.mark.parametrize("modes", [False, True])
def test_a_parallel_pair_takes_the_sum_of_its_members_currents(port_currents, tmp_path, modes):
    model = two_coils_and_loops()
    group = ci.Group("Both", {"Drive": 1, "Pickup": -1}, parallel=True)
    ci.Model(model.conductors, [group]).export(tmp_path / "coils.cir", modes=modes)
    hertz, current = port_currents([1.0], "ac dec 2 0.1 1e5")
    exact = exact_ac(*matrices(model), [1.0, -1.0], hertz) @ [1, -1]
    np.testing.assert_allclose(current[:, 0], exact, rtol=1e-6)


def test_coils_in_series_opposition_lose_twice_their_mutual(port_currents, tmp_path):
    pair = ci.Model(two_coils_and_loops().conductors[:2])
    henries, ohms = matrices(pair)
    ci.Model(pair.conductors, [ci.Group("Both", {"Drive": 1, "Pickup": -1})]).export(
        tmp_path / "coils.cir"
    )
    hertz, current = port_currents([1.0], "ac dec 2 1 1e5")
    total = henries[0, 0] + henries[1, 1] - 2 * henries[0, 1]
    np.testing.assert_allclose(1 / current[:, 0], ohms.sum() + 2j * np.pi * hertz * total, 1e-6)


@pytest.mark.parametrize("modes", [False, True])
def test_superconducting_ports_and_loops_get_no_resistance(port_currents, tmp_path, modes):
    conductors = list(two_coils_and_loops().conductors)
    for index in (0, 3):
        conductors[index] = replace(conductors[index], resistance=0)
    model = ci.Model(conductors)
    model.export(tmp_path / "coils.cir", modes=modes)
    henries, ohms = matrices(model)
    ohms[:2] += 1e-4
    hertz, currents = port_currents([1.0, 0.5], "ac dec 1 1e-3 1e4", lead=1e-4)
    np.testing.assert_allclose(currents, exact_ac(henries, ohms, [1.0, 0.5], hertz), rtol=1e-6)


def test_a_netlist_carries_the_eddy_currents_of_a_solid_sphere(port_currents, tmp_path):
    """The change in a loop's impedance at 1 kHz, from the series in Bessel functions."""
    angles = np.linspace(0, np.pi, 65)
    outline = 0.02 * (1 + (np.pi / 64) ** 2 / 12) * np.c_[np.sin(angles).round(12), np.cos(angles)]
    loop = ci.Conductor("Loop", ci.Section.circle(0.04, 0, 1e-5), resistance=0)
    sphere = ci.Conductor("Sphere", ci.Section.polygon(outline), 1, 1 / 5.8e7, True, closed=True)
    ci.Model([loop, sphere]).export(
        tmp_path / "coils.cir", 1e-5, frequency=1e3, solid_tolerance=1e-2
    )
    _, current = port_currents([1.0], "ac lin 1 1e3 1e3", lead=1e-4)
    change = (
        1 / current[0, 0] - 1e-4 - 2e3j * np.pi * ci.Model([loop]).inductance(1e-6).matrix[0, 0]
    )
    assert (change.real, change.imag) == pytest.approx((9.0958521e-6, -5.3251391e-5), rel=1e-2)


def test_truncation_states_an_error_that_bounds_the_true_one_closely(port_currents, tmp_path):
    drive, _, *loops = two_coils_and_loops(loops=12).conductors
    model = ci.Model([drive, *loops])
    with pytest.warns(ci.CoaxindWarning, match="slowest 2 of 12 modes"):
        model.export(tmp_path / "coils.cir", modes=2)
    stated = float(re.search(r"up to (\S+) %", (tmp_path / "coils.cir").read_text())[1]) / 100
    hertz, currents = port_currents([1.0], "ac dec 10 0.1 1e8")
    true = np.abs(currents / exact_ac(*matrices(model), [1.0], hertz) - 1).max()
    assert true == pytest.approx(stated, rel=0.06)


def test_many_loops_become_modes_by_default_and_few_do_not(tmp_path):
    for loops, couplings in ((3, 10), (30, 1 + 2 * 30)):
        two_coils_and_loops(loops).export(tmp_path / "coils.lib")
        assert len(re.findall("^K", (tmp_path / "coils.lib").read_text(), re.M)) == couplings


def test_odd_names_neither_merge_nodes_nor_become_commands(port_currents, tmp_path):
    model = stack(ODD_NAMES)
    model.export(tmp_path / "coils.cir")
    volts = np.arange(1.0, len(ODD_NAMES) + 1)
    hertz, currents = port_currents(volts, "ac dec 1 10 1e5")
    np.testing.assert_allclose(currents, exact_ac(*matrices(model), volts, hertz), rtol=1e-6)
    lines = (tmp_path / "coils.cir").read_text("utf-8").splitlines()
    assert any(line.startswith("* port 4") and line.endswith('"Катушка"') for line in lines)
    assert max(map(len, lines)) <= 132
    allowed = r"\* .*|(\.subckt|\.ends|\+|[RLK]\w+)( [\w.+-]+)+"
    assert all(re.fullmatch(allowed, line, re.ASCII) for line in lines)


@pytest.mark.parametrize("name", ["coils.sub", "my катушки.cir", "gnd.lib"])
@pytest.mark.parametrize("ohms", [0.3, 0])
def test_the_bench_runs_as_it_is_and_gives_the_current_it_states(ngspice, tmp_path, name, ohms):
    first, *rest = two_coils_and_loops().conductors
    ci.Model([replace(first, resistance=ohms), *rest]).export(tmp_path / name, bench=True)
    [bench] = tmp_path.glob("*_bench.cir")
    stated = float(re.search(r"is (\S+) A", bench.read_text("utf-8"))[1])
    last = re.findall(r"^\d+\t\S+\t(\S+)", ngspice(bench.name), re.M)[-1]
    assert float(last) == pytest.approx(stated, rel=1e-4)


def test_the_symbols_have_the_subcircuits_pins_by_name_and_in_its_order(tmp_path):
    stack(ODD_NAMES).export(tmp_path / "my coils.lib")
    netlist, ltspice, kicad = (
        (tmp_path / f"my coils{suffix}").read_text("utf-8")
        for suffix in (".lib", ".asy", ".kicad_sym")
    )
    title, *pins = re.search(r"^\.subckt (.*)", netlist.replace("\n+", ""), re.M)[1].split()
    numbered = [(pin, str(number)) for number, pin in enumerate(pins, 1)]
    assert re.findall(r"PinName (\S+)\nPINATTR SpiceOrder (\d+)", ltspice) == numbered
    assert re.findall(r'\(name "(\S+)".*\(number "(\d+)"', kicad) == numbered
    assert f'"Sim.Pins" "{" ".join(f"{n}={pin}" for pin, n in numbered)}"' in kicad
    assert f'"Sim.Name" "{title}"' in kicad and '"Sim.Library" "my coils.lib"' in kicad
    assert f"Value {title}\nSYMATTR ModelFile my coils.lib\n" in ltspice
    for places, grid in (
        (re.findall(r"^PIN (\S+) (\S+)", ltspice, re.M), 16),
        (re.findall(r"line \(at (\S+) (\S+)", kicad), 2.54),
    ):
        steps = np.array(places, float) / grid
        assert len(set(places)) == len(pins) and np.abs(steps - steps.round()).max() < 1e-9


def test_a_symbol_that_a_user_drew_is_not_overwritten(tmp_path):
    (tmp_path / "x.asy").write_text("Version 4")
    with pytest.warns(ci.CoaxindWarning, match="x.asy.* left as it is"):
        two_coils_and_loops().export(tmp_path / "x.cir")
    assert (tmp_path / "x.asy").read_text() == "Version 4"
    two_coils_and_loops().export(tmp_path / "y.cir", symbols=False)
    assert [path.name for path in tmp_path.glob("y*")] == ["y.cir"]
