"""The commands field, forces and sweep, on a thin solenoid and a loop."""

import csv
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
from coaxind.cli import main
from coaxind.constants import MU0

CURRENTS = "--current Solenoid=600 --current Loop=600"


@pytest.fixture(autouse=True)
def beside_the_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.csv").write_text("name,r,z,dr,dz,turns\nSolenoid,1,0,0,0.8,100\nLoop,1,0.5,1e-5,1e-5,1")


def written(command):
    assert main([*command.split(), "-o", "out.csv"]) == 0
    header, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    return dict(zip(header, np.transpose(rows), strict=True))


def test_field_gives_the_solenoids_closed_form_along_the_axis(capsys):
    table = written("field m.csv --current Solenoid=2 --at 0,-1:1:5 --at 0:0.5:2,3:4:2")
    r, z, bz = (table[key].astype(float) for key in ("r [m]", "z [m]", "Bz [T]"))
    assert z.tolist() == [-1, -0.5, 0, 0.5, 1, 3, 4, 3, 4] and r.tolist() == [0] * 7 + [0.5] * 2
    expected = MU0 * 125 * ((z + 0.4) / np.hypot(1, z + 0.4) - (z - 0.4) / np.hypot(1, z - 0.4))
    assert bz[:7] == pytest.approx(expected[:7], rel=1e-6)
    assert f"{expected[2]:.4e}"[:5] in capsys.readouterr().out


def test_a_magnet_needs_no_current_and_plain_iron_asks_for_one(capsys):
    rod = ci.Section.rectangle(0, 0.01, -0.01, 0.01)
    ci.Model([ci.Core("Magnet", rod, 1, remanence=1.2)]).save("magnet.json")
    ci.Model([ci.Core("Iron", rod, 100)]).save("iron.json")
    centre = written("field magnet.json --at 0,0 --tolerance 1e-4")["Bz [T]"].astype(float)
    assert centre == pytest.approx([1.2 / 2**0.5], rel=1e-4)
    assert main(["forces", "iron.json"]) == 2 and "No current flows" in capsys.readouterr().err


def test_field_on_a_sheets_edge_says_so(capsys):
    assert main(f"field m.csv {CURRENTS} --at 1,0.4".split()) == 0
    printed = capsys.readouterr()
    assert "nan" in printed.out and 'edge of the sheet "Solenoid"' in printed.err


def test_forces_gives_the_pull_the_tension_and_the_energy(capsys):
    table = written(f"forces m.csv {CURRENTS}")
    assert table["Axial force [N]"].astype(float) == pytest.approx([109.3467, -109.3467], abs=1e-4)
    capsys.readouterr()
    table = written("forces m.csv --current Loop=1000")
    logarithm = np.log(8 / 0.447049e-5)  # a square's mean distance from itself
    tension = MU0 * 1e6 * (logarithm - 1) / (4 * np.pi)
    assert table["Tension [N]"].astype(float) == pytest.approx([0, tension], rel=1e-6)
    energy = float(capsys.readouterr().out.split("Stored energy ")[1].split()[0])
    assert energy == pytest.approx(MU0 * 1e6 * (logarithm - 2) / 2, rel=1e-6)


def test_a_winding_off_the_axis_gets_side_forces_and_a_vector_field(capsys):
    Path("m.csv").write_text("name,r,z,dr,dz\nA,0.01,0,1e-4,1e-4\nB,0.01,0,1e-4,1e-4")
    model = "m.csv --place B=1,0,0 --current A=1000 --current B=1000 --tolerance 1e-4"
    moment = 1000 * np.pi * 1e-4  # two parallel dipoles, side by side and 1 m apart, repel
    table = written(f"forces {model}")
    push = 3 * MU0 * moment**2 / (4 * np.pi)
    assert table["Fx [N]"].astype(float) == pytest.approx([-push, push], rel=1e-3)
    table = written(f"field {model} --at 0.5,0,0")
    assert float(table["Bz [T]"][0]) == pytest.approx(-16 * MU0 * moment / (4 * np.pi), rel=1e-3)
    assert main(f"field {model} --at 0,0".split()) == 2
    assert "X,Y,Z" in capsys.readouterr().err


def test_forces_lists_a_core_with_the_reaction_to_its_coil():
    Path("m.csv").write_text("name,r,z,dr,dz\nCoil,0.02,0,0.005,0.01\nRod,0.005,0.02,0.01,0.02")
    table = written("forces m.csv --core Rod=100 --current Coil=1000 --tolerance 1e-3")
    assert table["Conductor"].tolist() == ["Coil", "Rod"]
    coil, rod = table["Axial force [N]"].astype(float)
    assert rod < 0 and coil == pytest.approx(-rod, rel=2e-3)


def test_sweep_gives_a_table_and_a_plot():
    table = written(f"sweep m.csv --move Loop --shifts -1:0:2 {CURRENTS} --plot s.png")
    assert table["Force [N]"].astype(float) == pytest.approx([109.3467, -109.3467], rel=1e-4)
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("field m.csv --at 0,0", '--current "Solenoid=100"'),
        ("forces m.csv --current Coil=1", 'no "Coil"'),
        (f"field m.csv {CURRENTS} --at 1", "Write R,Z"),
        (f"field m.csv {CURRENTS} --at -1,0", "r = -1"),
        (f"field m.csv {CURRENTS} --at 0,0:1", "FIRST:LAST:COUNT"),
        (f"field m.csv {CURRENTS} --at 0,0:1:1", "2 or more"),
        (f"field m.csv {CURRENTS} --at 0,0:1:2.5", "FIRST:LAST:COUNT"),
        (f"field m.csv {CURRENTS} --at 0,nan", "Cannot read"),
        (f"field m.csv {CURRENTS} --at 0,0:1:1e12", "too many"),
        (f"field m.csv {CURRENTS} --at 0:1:9999,0:1:9999", "at most 1,000,000"),
        (f"forces m.csv {CURRENTS} -o out.npz", ".csv or .xlsx"),
        (f"forces m.csv {CURRENTS} -o nowhere/out.csv", "folder"),
        (f"forces m.csv {CURRENTS} -o m.csv", "overwrite"),
        (f"field m.csv {CURRENTS} --at 0,0 --at 0,0,0", "all as X,Y,Z"),
        ("tables m.csv --grid 0:1:3,0:1:3", "-o tables.npz"),
        ("tables m.csv --grid 0:1:3 -o t.npz", "Write R,Z"),
        ("tables m.csv --grid 0:1:3,0 -o t.txt", ".npz, .mat"),
        ("tables m.csv --grid 0:1:1e5,0:1:1e5 -o t.npz", "the limit is"),
        ("sweep m.csv --move Coil --shifts 0:1:3", 'no "Coil"'),
    ],
)
def test_bad_input_gets_one_message(capsys, command, message):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
