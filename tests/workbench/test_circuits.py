"""Circuits reduce L and R by the textbook rules, and exports carry them."""

import math

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind.formats import EXPORT_FORMATS
from solids import feature, henries, pair, ring


@pytest.fixture
def analysis(doc):
    made = wb.analyze([*pair(doc), feature(doc, "Screen", ring(0.3, 0.31, 0, 0.1))], [30, 20, 1])
    for conductor, ohms in zip(wb.conductors(made).values(), (2, 3, 0.001), strict=True):
        conductor.TypedResistance = f"{ohms} Ohm"
    wb.conductors(made)["Screen"].Closed = True
    return made


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("parallel", [False, True])
def test_two_coils_in_series_or_in_parallel(analysis, sign, parallel):
    circuit = wb.connect(analysis, "Pair", {"Lower": 1, "Upper": sign}, parallel=parallel)
    (first, mutual), (_, second) = wb.inductance(analysis).matrix[:2, :2]
    series = first + second + 2 * sign * mutual
    shunted = (first * second - mutual**2) / (first + second - 2 * sign * mutual)
    assert henries(circuit.Inductance) == pytest.approx(shunted if parallel else series)
    assert circuit.Resistance.getValueAs("Ohm").Value == pytest.approx(1.2 if parallel else 5)
    assert analysis.TerminalNames == ["Pair", "Screen"]
    sheet = analysis.Spreadsheet
    assert (sheet.A13, sheet.A15) == ("Inductance at the terminals", "Pair")
    assert henries(sheet.B15) == pytest.approx(henries(circuit.Inductance))


def test_the_export_holds_the_reduced_values_that_are_shown(analysis, tmp_path):
    wb.connect(analysis, "Pair", {"Lower": 1, "Upper": -1})
    wb.export(analysis, tmp_path / "pair.npz")
    saved = np.load(tmp_path / "pair.npz")
    assert saved["names"].tolist() == ["Pair", "Screen"]
    assert saved["matrix"].ravel() == pytest.approx(analysis.TerminalMatrix, rel=1e-12)
    assert np.diag(saved["R"]) == pytest.approx([5, 0.001])


@pytest.mark.parametrize("suffix", [s[0] for s in EXPORT_FORMATS.values() if s[0] != ".html"])
def test_every_format_gives_the_file_that_the_core_gives(analysis, tmp_path, suffix):
    ours, cores = (tmp_path / folder / f"coils{suffix}" for folder in ("workbench", "core"))
    for path in (ours, cores):
        path.parent.mkdir()
    wb.export(analysis, ours)
    wb.model(analysis).export(cores)
    if suffix in (".xlsx", ".mat", ".npz"):  # these hold the time of writing
        assert ours.stat().st_size == pytest.approx(cores.stat().st_size, rel=0.01)
    else:
        assert ours.read_text("utf-8") == cores.read_text("utf-8")


def test_connecting_again_replaces_the_circuit_and_deleting_it_frees_its_members(analysis):
    circuit = wb.connect(analysis, "Loop", {"Lower": 1, "Upper": -1})
    assert wb.connect(analysis, "Loop", ["Lower", "Screen"], closed=True) is circuit
    model = wb.model(analysis)
    assert model.groups == (ci.Group("Loop", ["Lower", "Screen"], closed=True),)
    assert model["Upper"].turns == 20
    analysis.Document.removeObject(circuit.Name)
    assert wb.model(analysis).groups == () and analysis.TerminalNames == []


def test_one_unknown_resistance_makes_the_circuits_unknown(analysis):
    wb.conductors(analysis)["Upper"].Material = "Material card"
    assert math.isnan(wb.connect(analysis, "Pair", ["Lower", "Upper"]).Resistance.Value)


@pytest.mark.parametrize(
    ("name", "members", "message"),
    [
        ("Pair", ["Lower", "Middle"], 'There is no "Middle"'),
        ("Pair", {"Lower": 2}, r"\+1 or -1"),
        ("Pair", ["Lower", "Lower"], "twice"),
        ("Upper", ["Lower"], "name of its own"),
        ("Inductances", ["Lower"], "name of its own"),
    ],
)
def test_a_bad_circuit_is_refused(analysis, name, members, message):
    before = analysis.Document.Objects
    with pytest.raises(ci.CoaxindError, match=message):
        wb.connect(analysis, name, members)
    assert analysis.Document.Objects == before
