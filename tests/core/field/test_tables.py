import csv
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import coaxind as ci
from biot_savart import slow_field
from coaxind.cli import main
from coaxind.field import unit_fields

S = ci.Section
BLOCK, WIRE = S.rectangle(1, 1.4, 0.8, 1.1), S.circle(2.2, -0.5, 0.05)
MODEL = ci.Model([ci.Conductor("PF 1", BLOCK, 40), ci.Conductor("=Pair", [WIRE, BLOCK], [3, -1])])
R, Z = [0, 1.2, 3], [-1, 0, 1, 2]


def expected(r, z):
    """Br, Bz and flux (3, conductors)."""
    block, wire = slow_field(BLOCK, r, z), slow_field(WIRE, r, z)
    return np.column_stack([40 * block, 3 * wire - block])


def test_each_conductor_has_its_own_table_with_its_turns():
    tables = pickle.loads(pickle.dumps(MODEL.field_tables(R, Z, 1e-8)))
    assert tables.flux.shape == (2, 3, 4)
    for i, j in ((0, 1), (1, 2), (2, 0)):
        found = np.array([tables.br, tables.bz, tables.flux])[..., i, j]
        assert found == pytest.approx(expected(R[i], Z[j]), rel=1e-6, abs=1e-22)
    assert (tables["=Pair"].bz == tables.bz[1]).all()
    with pytest.raises(ValueError, match="read-only"):
        tables.flux[0, 0, 0] = 1


def test_iters_tables_meet_the_tolerance_inside_and_between_its_conductors(machine):
    sections = [S.polygon(ring["outlines"][0]) for ring in machine("iter").rings]
    model = ci.Model(ci.Conductor(str(n), section) for n, section in enumerate(sections))
    r, z = np.linspace(0, 13, 65), np.linspace(-8, 8, 65)
    tables, rng = model.field_tables(r, z), np.random.default_rng(0)
    # So few points at a time take no clusters, and this tolerance no single precision.
    i, j = rng.integers(65, size=(2, 60))
    exact = unit_fields(model.conductors, r[i], z[j], 1e-8)
    br, bz, flux = (each[:, i, j].T for each in (tables.br, tables.bz, tables.flux))
    assert (np.hypot(br - exact.br, bz - exact.bz) <= 1e-4 * exact.magnitude).all()
    assert (np.abs(flux - exact.flux) <= 1e-4 * exact.flux).all()
    for n in range(0, 323, 80):
        point = (
            np.abs(r - sections[n].centroid[0]).argmin(),
            np.abs(z - sections[n].centroid[1]).argmin(),
        )
        slow = slow_field(sections[n], r[point[0]], z[point[1]])
        assert tables.flux[n][point] == pytest.approx(slow[2], rel=1e-4)
        assert abs(tables.bz[n][point] - slow[1]) <= 1e-4 * np.hypot(*slow[:2])


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".csv"])
def test_the_shell_writes_the_tables_with_what_was_assumed(tmp_path, suffix, capsys):
    source, path = str(tmp_path / "model.json"), tmp_path / f"tables{suffix}"
    MODEL.save(source)
    assert (
        main(
            [
                "tables",
                source,
                "--grid",
                "1.2:3:2,-1:2:4",
                "--solid",
                "PF*",
                "--turns",
                "PF*=1",
                "-o",
                str(path),
            ]
        )
        == 0
    )
    assert "2 conductors on 2 × 4 points" in capsys.readouterr().out
    if suffix == ".csv":
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        assert rows[12][0].lstrip("'") == "=Pair" and list(map(float, rows[12][1:3])) == [3, -1]
        flux, notes = float(rows[12][3]), header[-1]
    else:
        content = dict(np.load(path)) if suffix == ".npz" else loadmat(path, squeeze_me=True)
        assert list(content["names"]) == ["PF 1", "=Pair"]
        flux, notes = content["flux"][1, 1, 0], str(content["notes"])
    assert flux == pytest.approx(expected(3, -1)[2, 1], rel=2e-4)
    assert '"PF 1" as uniform' in notes


def test_a_file_of_version_1_is_what_is_written_today(tmp_path):
    MODEL.field_tables(R, Z, 1e-8).export(tmp_path / "new.npz")
    with (
        np.load(Path(__file__).with_name("tables_1.npz")) as old,
        np.load(tmp_path / "new.npz") as new,
    ):
        for key, values in old.items():
            if values.dtype.kind == "f":
                np.testing.assert_allclose(new[key], values, rtol=1e-6)
            else:
                np.testing.assert_array_equal(new[key], values)


def test_what_a_table_cannot_hold_is_refused(tmp_path):
    cored = ci.Model([*MODEL.conductors, ci.Core("Yoke", S.rectangle(0, 0.5, 0, 1), 100)])
    aside = ci.Model([MODEL.conductors[0].placed((0.1, 0, 0))])
    for call, message in (
        (lambda: cored.field_tables(R, Z), "cannot take cores"),
        (lambda: aside.field_tables(R, Z), "PF 1"),
        (lambda: MODEL.field_tables([R, R], Z), "radii"),
        (lambda: MODEL.field_tables([-1], Z), "r ≥ 0"),
        (lambda: MODEL.field_tables(np.ones(10**5), np.ones(10**5)), "10,000,000,000 points"),
        (lambda: MODEL.field_tables(R, Z).export(tmp_path / "a.txt"), r"End its name in \.npz"),
    ):
        with pytest.raises(ci.CoaxindError, match=message):
            call()
