import os
import re
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

import coaxind as ci
from coaxind.cli import main
from coaxind.cli.arguments import parse_currents

BROOKS = 1.5 * 1.699378210944e-6  # H, for r 1…2 m, z 0…1 m and one turn
TABLE = "name,r,z,dr,dz,turns\nLow,1.5,0.25,1,0.5,0.5\nHigh,1.5,0.75,1,0.5,-0.5\nWall,3,0,.1,1,1\n"


@pytest.fixture
def coaxind(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "coils.csv").write_text(TABLE)

    def run(line):
        return main(line.split()), *capsys.readouterr()

    return run


def python(root, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(root / "core"), str(root)])}
    return subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )


def test_halves_in_series_print_the_inductance_of_the_whole(coaxind):
    status, out, err = coaxind("matrix coils.csv --tolerance 1e-7 --series Both=Low,-High -o x.npz")
    header, first = (line.split() for line in out.splitlines()[:2])
    assert (status, err, header, first[0]) == (0, "", ["L", "[H]", "Both", "Wall"], "Both")
    assert float(first[1]) == pytest.approx(BROOKS, rel=1e-7)
    with np.load("x.npz") as data:
        assert list(data["names"]) == ["Both", "Wall"]
        assert data["matrix"][0, 0] == pytest.approx(BROOKS, rel=1e-7)


def test_options_connect_close_and_complete_the_model(coaxind):
    status, _, err = coaxind(
        "export coils.csv --parallel P=Low,-High --closed W* --resistance 0 --solid Wall "
        "--resistivity Wall=7e-7 --turns Low=-3 --model -o x.json"
    )
    model = ci.load("x.json")
    assert (status, err) == (0, "")
    assert model.groups == (ci.Group("P", {"Low": 1, "High": -1}, parallel=True),)
    assert [
        (c.turns, c.resistance, c.resistivity, c.closed, c.solid) for c in model.conductors
    ] == [
        (-3, 0, None, False, False),
        (-0.5, 0, None, False, False),
        (1, None, 7e-7, True, True),
    ]


def test_options_make_cores_magnets_helices_strands_and_axes(coaxind, tmp_path):
    (tmp_path / "steel.csv").write_text("B [mT];H [kA/m]\n1000;0,2\n1800;10")
    status, _, err = coaxind(
        "export coils.csv --core Wall=steel.csv --resistivity Wall=2e-7 --magnet High=0.6,-0.8 "
        "--core High=1.1 --core Low=n87 --saturation Low=0.3 --helix H=5,0,5,1,7.5,0.01 "
        "--strands H=1e-4 --place H=0,0,2,0,0,-1 --model -o x.json"
    )
    helix, low, high, wall = ci.load("x.json").bodies
    assert (status, err) == (0, "")
    made = ci.Conductor.helix("H", (5, 0), (5, 1), 7.5, 0.01, strand_diameter=1e-4)
    assert helix == made.placed((0, 0, 2), (0, 0, -1))
    assert (low.permeability, low.saturation) == (2200, 0.3)
    assert (high.permeability, high.remanence) == (1.1, (0.6, -0.8))
    assert (wall.permeability, wall.resistivity) == (ci.BHCurve([200, 1e4], [1, 1.8]), 2e-7)


def test_a_femm_file_prints_its_circuits_at_its_own_currents(coaxind):
    brooks = ci.Conductor("Coil", ci.Section.rectangle(1, 2, 0, 1), 10, resistance=2)
    ci.Model([brooks]).export("x.fem", currents=[3])
    status, out, _ = coaxind("matrix x.fem --error --tolerance 1e-6")
    rows = [line.split() for line in out.splitlines() if line.startswith("Coil")]
    (henries,), (error,), circuit = ([float(word) for word in row[1:]] for row in rows)
    assert status == 0 and abs(henries - 100 * BROOKS) < error < 1.01e-6 * henries
    assert circuit == pytest.approx([3, 300 * BROOKS, 2], rel=1e-6)


def test_each_formats_options_reach_it(coaxind, tmp_path):
    common = "export coils.csv --resistivity 2e-8 --closed Wall"
    status, _, err = coaxind(f"{common} --modes 0 --bench -o x.cir")
    assert status == 0 and err.startswith("coaxind: warning: Only the slowest 0 of 1 modes")
    assert ".inc x.cir" in (tmp_path / "x_bench.cir").read_text()
    assert coaxind(f"{common} --sweep 10 1000 3 -o x.s2p")[0] == 0
    assert np.loadtxt("x.s2p", comments=("!", "#"))[:, 0] == pytest.approx([10, 100, 1000])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("matrix absent.csv", "absent.csv.*name"),
        ("matrix coils.csv --tolerance tight", "--tolerance"),
        ("matrix coils.csv --tolerance -1e-3", "out of range"),
        ("matrix coils.csv -o coils.csv", "overwrite the input"),
        ("matrix coils.csv --closed Wal", 'no "Wal"'),
        ("matrix coils.csv --series Low", "GROUP=NAME"),
        ("matrix coils.csv --series S=Low,High --closed Low", 'part of group "S"'),
        ("matrix coils.csv --resistance Low=much", "Low=much"),
        ("matrix coils.csv -o x.cir", '"Low", "High", "Wall" is not known.*--resistivity'),
        ("matrix coils.csv --core Wall=mu", 'B-H table, or one of "Ferrite N87"'),
        ("matrix coils.csv --turns Wall=9 --magnet Wall=13", "in tesla"),
        ("matrix coils.csv --saturation Wall=1", '"Wall" is none'),
        ("matrix coils.csv --place Wall=1,2", "X,Y,Z"),
        ("export coils.csv --shifts 0:1:3 -o x.npz", "use a sweep"),
        ("export coils.csv", "-o coils.cir"),
        ("export coils.csv --sweep 0 1 2 -o x.s3p", "FROM"),
    ],
)
def test_bad_input_exits_2_with_one_message(coaxind, tmp_path, line, message):
    status, out, err = coaxind(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and re.search(message, err)
    assert [path.read_text() for path in tmp_path.iterdir()] == [TABLE]


def test_a_name_may_hold_an_equals_sign():
    assert parse_currents(["=A1=-2e3", "PF 1=5"]) == {"=A1": -2000, "PF 1": 5}


def test_without_freecad_a_cad_file_gets_the_cure(root):
    hidden = "import sys, coaxind.cli as c; sys.modules['FreeCAD'] = None; sys.exit(c.main())"
    done = python(root, "-c", hidden, "matrix", "coils.STEP")
    assert done.returncode == 2 and "needs FreeCAD" in done.stderr


def test_python_m_reads_a_step_file_through_freecad(root, require, tmp_path):
    require(find_spec("freecad"), "FreeCAD is not installed")
    step = str(tmp_path / "ring.step")
    tube = "Part.makeCylinder(2000, 1000).cut(Part.makeCylinder(1000, 1000))"
    made = python(root, "-c", f"import freecad, FreeCAD, Part; {tube}.exportStep({step!r})")
    assert made.returncode == 0, made.stderr
    done = python(root, "-m", "coaxind", "matrix", step)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("L [H]")
    assert float(done.stdout.splitlines()[1].split()[-1]) == pytest.approx(BROOKS, rel=1e-4)


def test_the_turns_of_a_helix_can_be_reversed_and_not_changed(coaxind):
    ci.Model([ci.Conductor.helix("H", (0.02, 0), (0.02, 0.03), 7.5, 0.001)]).save("helix.json")
    assert coaxind("matrix helix.json --turns H=-7.5")[0] == 0
    status, _, message = coaxind("matrix helix.json --turns H=20")
    assert status == 2 and "helix of 7.5 turns" in message and "--helix" in message
