"""What was warned of or assumed, from reading to writing, stands in the exported file."""

import json
import re
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pytest
import scipy.io

import coaxind as ci
from coaxind.cli import main
from coaxind.output.table_writer import write_table
from export_models import two_coils_and_loops

TABLE = "Sizes in mm\nname,r,z,dr,dz\nA,1,0,0.2,0.2\nB,1.1,0,0.2,0.2\n"


def text_of(path):
    if path.suffix == ".npz":
        with np.load(path) as file:
            return " ".join(file["notes"])
    if path.suffix == ".mat":
        return " ".join(cell[0] for cell in scipy.io.loadmat(path)["notes"].ravel())
    if path.suffix == ".xlsx":
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(path)])
    return re.sub(r"\n *(\*|//|! Note:) ", " ", path.read_text("utf-8"))


@pytest.mark.parametrize(
    "suffix", [".cir", ".mo", ".s2p", ".imas.json", ".csv", ".xlsx", ".npz", ".mat", ".json"]
)
def test_every_export_has_the_notes_of_the_reader_the_solver_and_the_caller(tmp_path, suffix):
    (tmp_path / "coils.csv").write_text(TABLE)
    with pytest.warns(ci.CoaxindWarning, match="read as metres"):
        model = ci.load(tmp_path / "coils.csv").moved("B", 0.01)
    with pytest.warns(ci.CoaxindWarning, match="overlap") as given:
        model.export(tmp_path / f"x{suffix}", resistivity=2e-8, notes=["Cut at 30 degrees."])
    assert {each.filename for each in given} == {__file__}
    text = text_of(tmp_path / f"x{suffix}")
    for words in ("read as metres", "overlap", "Cut at 30 degrees.", "2e-08 ohm m was assumed"):
        assert words in text


def test_a_note_cannot_leave_its_comment(tmp_path):
    notes = ["a\n.control\rquit\x0c\\", "x" * 500, "\u2028.end"]
    two_coils_and_loops().export(tmp_path / "plain.cir")
    two_coils_and_loops().export(tmp_path / "noted.cir", notes=notes)
    plain, noted = (
        (tmp_path / f"{name}.cir").read_text().replace(name, "").splitlines()
        for name in ("plain", "noted")
    )
    added = [line for line in noted if line not in plain]
    assert len(added) == 7
    assert all(re.fullmatch(r"\* .{0,125}[^\\]", line) for line in added)


def test_a_tables_notes_leave_its_rows_as_they_were(tmp_path):
    for name in ("x.csv", "x.xlsx"):
        write_table(tmp_path / name, ["t", "i"], [[0, 1.5], [1, 2.5]], ["One, two.", "Three\n."])
    assert np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1).tolist() == [
        [0, 1.5],
        [1, 2.5],
    ]
    assert 't,i,"Notes: One, two. Three\\n."' in (tmp_path / "x.csv").read_text()
    assert openpyxl.load_workbook(tmp_path / "x.xlsx")["Notes"]["A1"].value == "One, two."


def test_threads_that_load_at_once_keep_their_own_notes_and_lose_no_later_warning(tmp_path):
    for number in range(20):
        (tmp_path / f"{number}.csv").write_text(TABLE if number % 2 else TABLE.replace("mm", "m"))
    with warnings.catch_warnings(record=True) as given:
        with ThreadPoolExecutor(4) as pool:
            models = list(pool.map(ci.load, [tmp_path / f"{n}.csv" for n in range(20)]))
        warnings.warn("later", stacklevel=1)
    assert [len(model.notes) for model in models] == [0, 1] * 10
    assert str(given[-1].message) == "later"


def test_one_resistivity_replaces_the_placeholders_of_a_machine_but_no_superconductor(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    wall = {"geometry": {"rectangle": {"r": 1, "z": 0, "width": 0.01, "height": 0.4}}}
    loop = {"name": "Wall", "resistance": 0, "resistivity": 0, "element": [wall]}
    (tmp_path / "m.json").write_text(json.dumps({"pf_passive": {"loop": [loop]}}))
    (tmp_path / "t.csv").write_text("r,z,dr,dz,resistance,closed\n1,0,0.01,0.4,0,yes\n")
    for name, ohms in (("m.json", 7.4e-7 * 2 * np.pi / 0.004), ("t.csv", 0)):
        assert main(["export", name, "--resistivity", "7.4e-7", "-o", "x.npz"]) == 0
        with np.load("x.npz") as data:
            assert data["R"].item() == pytest.approx(ohms) and not len(data["notes"])
    assert capsys.readouterr().err == ""
    assert main(["matrix", "m.json"]) == 0
    assert "never decay" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="the limit on a file's size is POSIX's")
@pytest.mark.parametrize("rows", [1, 5000])
def test_a_workbook_that_cannot_be_written_gives_one_error_and_no_traceback(tmp_path, root, rows):
    program = f"""
import resource, signal, sys
sys.path.insert(0, {str(root / "core")!r})
import coaxind, openpyxl
from coaxind.output.table_writer import write_xlsx
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
try:
    write_xlsx("x.xlsx", dict.fromkeys("ab", [[0.1, 0.2]] * {rows}))
except coaxind.CoaxindError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-Bc", program], cwd=tmp_path, capture_output=True)
    assert done.stdout.startswith(b'Cannot write "x.xlsx"') and done.stderr == b""
    assert not list(tmp_path.iterdir())
