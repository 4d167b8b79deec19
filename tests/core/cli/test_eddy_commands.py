"""The commands impedance, modes and transient."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import eddy_cases as case
from coaxind import Model
from coaxind.cli import main

LOOP = Model([case.loop(0.01)])
L = LOOP.inductance().matrix[0, 0]


@pytest.fixture(autouse=True)
def beside_the_models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case.sphere_in_loop().save("sphere.json")
    case.team_28(0.0038).save("team.json")
    LOOP.save("loop.json")


def written(command):
    assert main([*command.split(), "-o", "out.csv"]) == 0
    header, *rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines())
    columns = zip(header, np.transpose(rows), strict=False)  # the header may end in the notes
    return {key: x if key == "Mostly in" else x.astype(float) for key, x in columns}


def test_impedance_gives_the_spheres_series_and_its_error(capsys):
    table = written("impedance sphere.json --sweep 10 1000 3 --plot z.png")
    assert table["R Loop [ohm]"] == pytest.approx(
        case.sphere_impedance_change([10, 100, 1e3]).real, 0.01
    )
    assert "relative error of about" in capsys.readouterr().out
    assert Path("z.png").stat().st_size > 5000


def test_impedance_gives_team_28s_lift_and_loss():
    table = written(
        "impedance team.json --series C=Inner,Outer --frequency 50 --current C=20 --forces"
    )
    assert [table["Fz Disc [N]"][0], table["loss Disc [W]"][0]] == pytest.approx([3.29, 37.9], 0.02)


def test_modes_gives_the_spheres_decay():
    table = written("modes sphere.json --count 1")
    assert table["Decay time [s]"] == pytest.approx(case.SPHERE_DECAY, 0.01)
    assert table["Mostly in"].tolist() == ["Sphere"]


def test_a_bank_with_a_crowbar_turns_all_its_energy_to_heat(capsys):
    table = written(
        "transient loop.json --bank Loop=1e-3,100,0.001 --crowbar --duration 1e-3 --probe 0 0"
    )
    assert table["I Loop [A]"].min() == 0 < table["I bank 1 crowbar [A]"].max()
    assert table["Bz at r=0 z=0 [T]"] == pytest.approx(case.MU0 * table["I Loop [A]"] / 0.08, 1e-4)
    lines = capsys.readouterr().out.splitlines()
    assert sum(float(x.split()[-1]) for x in lines if x.startswith("Heat")) == pytest.approx(
        5, 1e-4
    )


@pytest.mark.parametrize(
    ("drive", "expected"),
    [
        ("--voltage Loop=2", lambda t: 200 * (1 - np.exp(-0.01 * t / L))),
        ("--current Loop=step:3,5e-5", lambda t: 3.0 * (t > 5e-5)),
        ("--current Loop=sine:3,1e4,90", lambda t: 3 * np.cos(2e4 * np.pi * t)),
        ("--current Loop=ramp.csv", lambda t: 2.5e4 * t),
    ],
)
def test_waveforms_drive_a_port(drive, expected):
    Path("ramp.csv").write_text("time [s];current [A]\n0;0\n0,0001;2,5\n")
    table = written(f"transient loop.json {drive} --duration 1e-4 --points 8")
    assert table["I Loop [A]"] == pytest.approx(expected(table["time [s]"]))


def test_a_ladder_starts_with_the_energy_of_its_capacitors(capsys):
    assert (
        main(["transient", "loop.json", "--ladder", "Loop=4,1e-6,1e-3,100", "--duration", "1e-3"])
        == 0
    )
    assert "2.0000e+01" in next(x for x in capsys.readouterr().out.splitlines() if "start" in x)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("impedance loop.json --sweep 10 1 5", "0 < LOW < HIGH"),
        ("impedance loop.json --frequency 50 --current X=1", 'no "X"'),
        ("modes loop.json", "Nothing can decay"),
        ("transient loop.json --duration 1", "Nothing drives"),
        ("transient loop.json --duration 1 --bank Loop=1mF,5", "FARADS,VOLTS"),
        ("transient loop.json --duration 1 --bank Lop=1,5", 'no "Lop"'),
        ("transient loop.json --duration 1 --voltage Loop=1 --voltage Loop=2", "loop of sources"),
        ("transient loop.json --duration 1 --voltage Loop=none.csv", "none.csv: No such file"),
        ("transient loop.json --duration 1 --voltage Loop=bad.csv", "Row 2"),
    ],
)
def test_bad_input_gets_one_message(command, words, capsys):
    Path("bad.csv").write_text("0,1\n1,2,3\n")
    assert main(command.split()) == 2
    assert words in capsys.readouterr().err


def test_impedance_takes_a_load_and_gives_the_leakage_of_a_pair():
    first = case.loop(0.01)
    pair = Model([first, replace(first.moved(0.01), name="Second")])
    pair.save("pair.json")
    mutual, omega = pair.inductance().matrix[0, 1], 2e5 * np.pi
    table = written(
        "impedance pair.json --frequency 1e5 --load Second=0.1,1e-5 --pair Loop Second --quality"
    )
    z = 0.01 + 1j * omega * L + (omega * mutual) ** 2 / (0.11 + 1j * omega * L + 1e5 / (1j * omega))
    assert table["efficiency"] == pytest.approx((1 - 0.01 / z.real) * 0.1 / 0.11, rel=1e-3)
    assert table["Q Loop"] == pytest.approx(z.imag / z.real, rel=1e-3)
    assert table["leakage [H]"] == pytest.approx(L - mutual**2 / L, rel=1e-3)
