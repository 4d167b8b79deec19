"""Exports of models with cores, helices, strands and placed windings."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

import coaxind as ci
import iron_cases as cases
from coaxind.constants import MU0

pytestmark = pytest.mark.filterwarnings("ignore:.*incremental", "ignore:.*linear about")

S = ci.Section
COIL = ci.Conductor("Coil", S.rectangle(0.006, 0.01, -0.01, 0.01), 400, resistance=0.5)
ROD = S.rectangle(0, 0.005, -0.04, 0.04)
STEEL = ci.BHCurve([100, 300, 1000, 10_000, 100_000], [0.5, 1.1, 1.45, 1.8, 2.0])
CHOKE = ci.Model([COIL, ci.Core("Rod", ROD, STEEL)])
# With a permeability of 1, a magnet is a sheet of current about its side.
MAGNET = ci.Core("Magnet", S.rectangle(0, 0.004, 0.005, 0.015), 1, remanence=1.2)
SHEET = ci.Conductor("Sheet", S.sheet((0.004, 0.005), (0.004, 0.015)), 1.2 * 0.01 / MU0)
MOTION = {"table_currents": [-2, 0, 3], "moved": ["Magnet"], "shifts": [0, 0.004]}


def run(ngspice, folder, source, analysis):
    lines = ["* test", ".include x.cir", ".options reltol=1e-6 trtol=1", f"V1 0 p {source}"]
    lines += ["X1 p 0 x", ".control", analysis, "wrdata out.txt i(V1)", "quit", ".endc", ".end", ""]
    (folder / "run.cir").write_text("\n".join(lines))
    ngspice("run.cir")
    return np.loadtxt(folder / "out.txt", ndmin=2).T


def test_ngspices_inrush_is_the_integral_of_the_table(ngspice, tmp_path):
    CHOKE.export(tmp_path / "x.cir", 1e-3, bench=True)
    CHOKE.export(tmp_path / "x.npz", 1e-3)
    with np.load(tmp_path / "x.npz") as data:
        columns = data["current"], data["flux"][:, 0], data["incremental_inductance"][:, 0]
    slope = CubicHermiteSpline(*columns).derivative()
    times, amperes = run(ngspice, tmp_path, "SIN(0 -20 50)", "tran 1e-5 0.04 0 1e-5 uic")

    def rate(time, current):
        return (20 * np.sin(100 * np.pi * time) - 0.5 * current) / slope(current)

    exact = solve_ivp(rate, (0, 0.041), [0.0], t_eval=times, rtol=1e-9, atol=1e-9).y[0]
    assert slope(exact.max()) < slope(0) / 8  # it does saturate
    assert np.abs(amperes - exact).max() < 1e-3 * exact.max()
    peak = CHOKE.flux_linkage([exact.max()], 1e-3).item()
    assert CubicHermiteSpline(*columns)(exact.max()) == pytest.approx(peak, rel=1e-3)
    stated = float(re.search(r"is (\S+) A", (tmp_path / "x_bench.cir").read_text())[1])
    last = re.findall(r"^\d+\t\S+\t(\S+)", ngspice("x_bench.cir"), re.M)[-1]
    assert float(last) == pytest.approx(stated, rel=1e-3)


def test_a_table_has_an_operating_point_and_the_right_small_signal(ngspice, tmp_path):
    """A magnet's standing flux drives no current, and the flux goes on past the table."""
    ci.Model([COIL, MAGNET]).export(tmp_path / "x.cir", table_currents=[-1, 0, 1])
    _, real, imaginary = run(ngspice, tmp_path, "DC -5 AC -1", "ac lin 1 100 100")
    henries = ci.Model([COIL]).inductance(1e-6).matrix.item()
    assert 1 / (real + 1j * imaginary) == pytest.approx(0.5 + 200j * np.pi * henries, rel=1e-4)
    _, amperes = run(ngspice, tmp_path, "DC 0", "tran 1e-4 1e-3 uic")
    assert np.abs(amperes).max() < 1e-9


def test_linear_cores_and_operating_currents_give_plain_circuits(ngspice, tmp_path):
    linear = ci.Model([COIL, ci.Core("Rod", ROD, 500)])
    for model, currents in ((linear, None), (CHOKE, [20])):
        model.export(tmp_path / "x.cir", 1e-3, currents=currents)
        _, real, imaginary = run(ngspice, tmp_path, "AC -1", "ac lin 1 100 100")
        henries = model.inductance(1e-3, currents).matrix.item()
        assert 1 / (real + 1j * imaginary) == pytest.approx(0.5 + 200j * np.pi * henries, rel=1e-3)


def read(path):
    if path.suffix == ".xlsx":
        sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
        tables = {key: np.array(sheets[key][1:]) for key in ("flux", "force")}
        axes = {"current": tables["flux"][:, 0], "position": sheets["flux"][0][1:]}
        return {key: rows[:, 1:] for key, rows in tables.items()} | axes
    if path.suffix == ".json":
        return json.loads(path.read_text())
    if path.suffix == ".mat":
        return scipy.io.loadmat(path)
    with np.load(path) as file:
        return dict(file)


def assert_is_the_voice_coils(data):
    assert list(np.ravel(data["current"])) == [-2, 0, 3]
    assert list(np.ravel(data["position"])) == [0, 0.004]
    for column, shift in enumerate(MOTION["shifts"]):
        air = ci.Model([COIL, SHEET.moved(shift)])
        for row, amperes in enumerate(MOTION["table_currents"]):
            flux, force = air.flux_linkage([amperes, 1])[0], air.axial_forces([amperes, 1])[1]
            assert data["flux"][row][column] == pytest.approx(flux, rel=1e-3)
            assert data["force"][row][column] == pytest.approx(force, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".json", ".xlsx"])
def test_arrays_give_flux_and_force_over_current_and_position(tmp_path, suffix):
    ci.Model([COIL, MAGNET]).export(tmp_path / f"x{suffix}", 1e-3, **MOTION)
    assert_is_the_voice_coils(read(tmp_path / f"x{suffix}"))


def test_only_a_file_with_a_table_is_version_2_and_it_keeps_its_layout(tmp_path):
    saved = read(Path(__file__).parent / "samples" / "matrices-2.json")
    assert_is_the_voice_coils(saved)
    model = ci.Model([COIL, MAGNET])
    model.export(tmp_path / "x.json", 1e-3, **MOTION)
    shapes = {key: np.shape(value) for key, value in read(tmp_path / "x.json").items()}
    assert shapes.items() >= {key: np.shape(value) for key, value in saved.items()}.items()
    assert read(tmp_path / "x.json")["version"] == saved["version"] == 2
    model.export(tmp_path / "x.json", 1e-3)
    assert read(tmp_path / "x.json")["version"] == 1
    model.export(tmp_path / "x.csv", 1e-3, table="force", **MOTION)
    header, *rows = csv.reader((tmp_path / "x.csv").read_text().splitlines())
    assert header[1:] == ["0.0", "0.004"]
    np.testing.assert_allclose(np.array(rows, float)[:, 1:], saved["force"], rtol=2e-3, atol=1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("table", "options", "column"),
    [("flux", {}, 0), ("force", {"moved": ["Plunger"], "shifts": [0]}, 1)],
)
def test_a_saturating_table_states_its_tolerance_and_is_not_called_linear(
    tmp_path, table, options, column
):
    model, path = cases.plunger(cases.froehlich_steel()), tmp_path / "x.csv"
    model.export(path, 1e-2, table=table, table_currents=[0, 5], **options)
    (corner, _), _, (_, at_5) = csv.reader(path.read_text().splitlines())
    assert "to tolerance 0.01" in corner and "linear" not in corner
    assert float(at_5) == pytest.approx(cases.SATURATING_PLUNGER[5][column], rel=1e-2)


def test_a_table_of_flux_warns_of_windings_that_overlap(tmp_path):
    model = ci.Model([COIL, replace(COIL.moved(0.005), name="Second"), MAGNET])
    with pytest.warns(ci.CoaxindWarning):
        model.export(tmp_path / "x.csv", 1e-2, table="flux", table_currents=[1])
    assert "overlap" in (tmp_path / "x.csv").read_text()


@pytest.mark.filterwarnings("error")
def test_saturating_cores_that_touch_pull_as_across_a_thin_gap_at_every_current(tmp_path):
    def model(gap):
        lower, upper = S.rectangle(0, 0.005, -0.02, 0), S.rectangle(0, 0.005, gap, 0.02)
        return ci.Model([COIL, ci.Core("Lower", lower, STEEL), ci.Core("Upper", upper, STEEL)])

    model(0).export(tmp_path / "x.csv", 3e-2, table="forces", table_currents=[0, 30])
    *_, (_, _, _, pull) = csv.reader((tmp_path / "x.csv").read_text().splitlines())
    assert float(pull) == pytest.approx(model(2e-5).axial_forces([30], 1e-2)[2], rel=3e-2)


@pytest.mark.parametrize("name", ["x.cir", "x.mo"])
def test_a_saturating_circuit_states_its_tolerance(tmp_path, name):
    CHOKE.export(tmp_path / name, 0.05)
    assert "to tolerance 0.05." in (tmp_path / name).read_text()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("x.cir", {}, 'one winding, not "Coil", "Second".*winding="Coil".*currents='),
        ("x.mo", {"winding": "Coil", "moved": ["Rod"]}, "no position"),
        ("x.cir", {"winding": "Coil", "currents": [1, 0]}, "either"),
        ("x.npz", {"moved": ["Rod"]}, "both the bodies that move and their shifts"),
        ("x.npz", {"table_currents": range(10_001)}, "limit is 10,000"),
        ("x.csv", {"winding": "Coil"}, 'table="flux"'),
        ("x.csv", {"table": "force"}, "Choose the other"),
        ("x.csv", {"table": "forces", "moved": ["Rod"], "shifts": [0]}, "Choose the other"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no current in")
def test_what_one_table_cannot_hold_is_refused(tmp_path, name, options, message):
    second = replace(COIL.moved(0.025), name="Second")
    with pytest.raises(ci.CoaxindError, match=message):
        ci.Model([*CHOKE.bodies, second]).export(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_imas_says_what_it_cannot_hold(tmp_path):
    helix = ci.Conductor.helix("Helix", (0.02, 0), (0.02, 0.03), 3, 0.001, strand_diameter=1e-4)
    model = ci.Model([helix, ci.Core("Rod", ROD, 500)])
    with pytest.warns(ci.CoaxindWarning):
        model.export(tmp_path / "x.imas.json", 1e-2)
    coupling = json.loads((tmp_path / "x.imas.json").read_text())["em_coupling"]
    for words in ('leaves out "Rod"', '"Helix" is written as its coaxial turns', "no strands"):
        assert words in coupling["ids_properties"]["comment"]
    henries = model.inductance(1e-2).matrix.item()
    assert coupling["mutual_active_active"] == [[pytest.approx(henries, rel=1e-2)]]
    with pytest.raises(ci.CoaxindError, match='"Coil" is 3 mm from'):
        ci.Model([COIL.placed((0.003, 0, 0))]).export(tmp_path / "x.imas.json")


def test_pitch_offset_and_strands_reach_a_netlist(ngspice, tmp_path):
    helix = ci.Conductor.helix("Helix", (0.02, 0), (0.02, 0.03), 3, 0.001, resistance=0.1)
    model = ci.Model([helix, replace(COIL, closed=True).placed((0.003, 0, 0), (0.1, 0, 1))])
    wire = replace(COIL, resistance=None, resistivity=1.7e-8, fill=0.6, strand_diameter=3.9e-4)
    for each in (model, ci.Model([wire])):
        each.export(tmp_path / "x.cir", frequency=2e4)
        _, real, imaginary = run(ngspice, tmp_path, "AC -1", "ac lin 1 2e4 2e4")
        found, exact = 1 / (real + 1j * imaginary).item(), each.impedance([2e4]).item()
        assert (found.real, found.imag) == pytest.approx((exact.real, exact.imag), rel=1e-3)
    assert exact.real > 1.2 * each.impedance([1]).item().real
