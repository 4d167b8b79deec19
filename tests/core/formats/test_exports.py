"""Each array format, read back by the library that its users have."""

import csv
import json
import os
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.formats import EXPORT_FORMATS
from coaxind.output.atomic import written_whole
from coaxind.output.safe_names import identifiers
from coaxind.output.table_writer import write_table
from export_models import ODD_NAMES, stack, two_coils_and_loops

SUFFIXES = [suffix for suffixes in EXPORT_FORMATS.values() for suffix in suffixes]
SUFFIXES = [suffix for suffix in SUFFIXES if suffix not in (".fem", ".html")]  # no circuits
CIRCUITS = [".cir", ".lib", ".sub", ".mo", ".sNp"]
ARRAYS = [".npz", ".mat", ".json", ".xlsx"]


def read(path):
    if path.suffix == ".npz":
        with np.load(path) as file:
            return {key: file[key] for key in file}
    if path.suffix == ".mat":
        data = scipy.io.loadmat(path)
        texts = {key: [cell[0] for cell in data[key].ravel()] for key in ("names", "ports")}
        return data | texts | {"tolerance": data["tolerance"].item()}
    if path.suffix == ".json":
        data = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
        return data | {"R": np.array(data["R"], dtype=float)}
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    about = {key: [v for v in values if v is not None] for key, *values in sheets.pop("about")}
    return (
        about
        | {key: numbers(rows) for key, rows in sheets.items()}
        | {"tolerance": about["tolerance"][0]}
    )


def numbers(rows):
    return np.array([[np.nan if c == "unknown" else float(c) for c in r[1:]] for r in rows[1:]])


def csv_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def exact_impedance(model, hertz, ports):
    ohms = np.diag([conductor.resistance for conductor in model.conductors])
    admittance = np.linalg.inv(ohms + 2j * np.pi * hertz * model.inductance().matrix)
    return np.linalg.inv(admittance[np.ix_(ports, ports)])


@pytest.mark.parametrize("suffix", ARRAYS)
def test_arrays_keep_every_digit_and_their_state_space_has_the_ports_admittance(tmp_path, suffix):
    import control

    drive, pickup, *walls = two_coils_and_loops().conductors
    model = ci.Model([walls[0], drive, *walls[1:], pickup])
    model.export(tmp_path / f"x{suffix}")
    data = read(tmp_path / f"x{suffix}")
    assert (list(data["names"]), list(data["ports"])) == (model.names, ["Drive", "Pickup"])
    assert data["tolerance"] == 1e-4
    assert np.array_equal(data["L"], model.inductance().matrix)
    assert np.array_equal(data["R"], np.diag([c.resistance for c in model.conductors]))
    np.testing.assert_allclose(np.array(data["L"]) @ data["A"], -data["R"], atol=1e-12)
    system = control.ss(*(data[key] for key in "ABCD"))
    exact = np.linalg.inv(exact_impedance(model, 50, [1, 4]))
    np.testing.assert_allclose(system(2j * np.pi * 50), exact, rtol=1e-10)


def test_a_parallel_group_has_one_row_and_keeps_its_circulating_current_as_a_state(tmp_path):
    pair = ci.Model(two_coils_and_loops().conductors[:2])
    ci.Model(pair.conductors, [ci.Group("Both", pair.names, parallel=True)]).export(
        tmp_path / "x.npz"
    )
    data = read(tmp_path / "x.npz")
    assert data["matrix"].item() == pytest.approx(1 / np.linalg.inv(pair.inductance().matrix).sum())
    assert data["R"].item() == pytest.approx(0.3 * 0.8 / 1.1)
    admittance = data["C"] @ np.linalg.solve(100j * np.pi * np.eye(2) - data["A"], data["B"])
    assert admittance.item() == pytest.approx(
        np.linalg.inv(exact_impedance(pair, 50, [0, 1])).sum()
    )


def test_csv_has_the_labelled_matrix_then_resistances_and_closed_loops(tmp_path):
    model = two_coils_and_loops(1)
    model.export(tmp_path / "x.csv")
    rows = csv_rows(tmp_path / "x.csv")
    assert rows[0] == ["L [H] to tolerance 0.0001", *model.names, "R [ohm]", "closed"]
    henries = model.inductance().matrix
    assert np.array_equal(numbers(rows), np.c_[henries, [0.3, 0.8, 1e-4], [0, 0, 1]])
    model.export(tmp_path / "x.csv", table="B")
    np.testing.assert_allclose(numbers(csv_rows(tmp_path / "x.csv")), np.linalg.inv(henries)[:, :2])


@pytest.fixture
def partly_known():
    drive, pickup, wall = two_coils_and_loops(1).conductors
    return ci.Model([drive, replace(pickup, resistance=None), wall])


@pytest.mark.parametrize("suffix", ARRAYS)
def test_an_unknown_resistance_is_marked_and_leaves_out_the_state_space(
    tmp_path, partly_known, suffix
):
    partly_known.export(tmp_path / f"x{suffix}")
    data = read(tmp_path / f"x{suffix}")
    np.testing.assert_array_equal(data["R"].diagonal(), [0.3, np.nan, 1e-4])
    assert np.array_equal(data["L"], partly_known.inductance().matrix) and "A" not in data


def test_csv_marks_an_unknown_resistance(tmp_path, partly_known):
    partly_known.export(tmp_path / "x.csv")
    assert csv_rows(tmp_path / "x.csv")[2][4] == "unknown"


@pytest.mark.parametrize("suffix", CIRCUITS)
def test_circuits_refuse_an_unknown_resistance_by_name(tmp_path, partly_known, suffix):
    with pytest.raises(ci.CoaxindError, match='of "Pickup" is not known'):
        partly_known.export(tmp_path / f"x{suffix}")
    assert not list(tmp_path.iterdir())


def test_a_resistivity_given_to_export_fills_only_the_gaps(tmp_path, partly_known):
    partly_known.export(tmp_path / "x.npz", resistivity=2e-8)
    wound = 2e-8 * 40**2 * 2 * np.pi * 0.31 / (0.02 * 0.03)
    assert read(tmp_path / "x.npz")["R"].diagonal() == pytest.approx([0.3, wound, 1e-4])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_matrix_that_is_not_positive_definite_is_refused_with_its_conductors(tmp_path, suffix):
    drive, *others = two_coils_and_loops().conductors
    model = ci.Model([drive, *others, replace(drive, name="Twin")])
    with pytest.raises(ci.CoaxindError, match='positive definite.* in "Drive", "Twin" stores'):
        model.export(tmp_path / f"x{suffix}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ARRAYS)
def test_odd_names_come_back_as_they_were(tmp_path, suffix):
    stack(ODD_NAMES).export(tmp_path / f"x{suffix}")
    assert list(read(tmp_path / f"x{suffix}")["names"]) == ODD_NAMES


def test_text_never_becomes_a_formula(tmp_path):
    for suffix in (".csv", ".xlsx"):
        write_table(tmp_path / f"x{suffix}", ["=A1", "-B"], [["Катушка\x07", np.float64(-0.1)]])
    assert csv_rows(tmp_path / "x.csv") == [["'=A1", "'-B"], ["Катушка\x07", "-0.1"]]
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "x.xlsx").active for cell in row]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        ("=A1", "s"),
        ("-B", "s"),
        ("Катушка\\x07", "s"),
        (-0.1, "n"),
    ]


@given(st.lists(st.text("aA_ 12é", min_size=1, max_size=4) | st.text(), unique=True, max_size=30))
def test_safe_names_are_words_that_differ_even_without_case(names):
    words = identifiers(names, "coil")
    assert len({word.lower() for word in words}) == len(names)
    assert all(word.isascii() and word.isidentifier() and word[0] != "_" for word in words)


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("suffix", [".s{}p", ".sNp"])
def test_scikit_rf_reads_the_impedance(tmp_path, count, suffix):
    import skrf

    model, path = two_coils_and_loops(4), tmp_path / f"x{suffix.format(count)}"
    model.export(path, ports=model.names[:count], frequencies=[1e4, 0, 50])
    found = skrf.Network(str(path))
    assert list(found.f) == [0, 50, 1e4] and found.port_names[0] == "Drive"
    exact = [exact_impedance(model, hertz, range(count)) for hertz in found.f]
    np.testing.assert_allclose(found.z, exact, rtol=1e-9, atol=1e-13)


def test_modelica_pins_are_standard_and_names_stay_inside_their_strings(tmp_path):
    stack(["end", 'a"\\\nb']).export(tmp_path / "model.mo")
    text = (tmp_path / "model.mo").read_text()
    assert text.startswith("model model_2 ") and text.endswith("end model_2;\n")
    assert 'Modelica.Electrical.Analog.Interfaces.PositivePin end_p "end"\n' in text
    assert r'NegativePin a_b_n "a\"\\\\nb"' in text


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("x.pdf", {}, r"no export format.*\.cir"),
        ("x.s3p", {}, r"End the name in \.s2p"),
        ("x.csv", {"modes": True}, r"option of \.cir"),
        ("x.cir", {"modes": -1}, "number to keep"),
        ("x.cir", {"ports": []}, "no pins"),
        ("x.csv", {"table": "Z"}, "one of L, R"),
        ("x.imas.json", {"imas_version": 5}, "3 or 4"),
        ("no/x.csv", {}, "folder does not exist"),
    ],
)
def test_a_wrong_request_gets_its_cure_and_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(ci.CoaxindError, match=message):
        two_coils_and_loops().export(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    def rows():
        yield [1.0]
        raise OSError(28, "No space left on device")

    for name in ("x.csv", "x.xlsx"):
        (tmp_path / name).write_text("old")
        with pytest.raises(ci.CoaxindError, match="No space left"):
            write_table(tmp_path / name, ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_writing_keeps_a_link_and_the_files_permissions(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    with written_whole(tmp_path / "link") as draft:
        draft.write_text("new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_an_export_and_a_saved_model_are_never_taken_for_each_other(tmp_path):
    model = two_coils_and_loops()
    model.save(tmp_path / "model.json")
    with pytest.raises(ci.CoaxindError, match="holds a saved model"):
        model.export(tmp_path / "model.json")
    assert ci.load(tmp_path / "model.json") == model
    model.export(tmp_path / "matrices.json")
    with pytest.raises(ci.CoaxindError, match="export of matrices"):
        ci.load(tmp_path / "matrices.json")
    with pytest.raises(ci.CoaxindError, match="use export"):
        model.save(tmp_path / "x.imas.json")


def test_the_json_export_keeps_the_layout_of_version_1(tmp_path):
    saved = read(Path(__file__).parent / "samples" / "matrices-1.json")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        two_coils_and_loops(1).export(tmp_path / "x.json", 1e-8)
    written = read(tmp_path / "x.json")
    for key, value in saved.items():
        if key in ("matrix", "L", "R", *"ABCD"):
            np.testing.assert_allclose(written[key], value, rtol=1e-6)
        elif key != "error":
            assert written[key] == value
