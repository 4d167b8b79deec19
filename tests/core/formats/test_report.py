import io
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.cli import main
from coaxind.formats.report.markup import measured, table
from design_cases import loops, maxwell, mutual
from export_models import ODD_NAMES, stack
from report_reader import Page

pytestmark = pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
BOX = ci.Section.rectangle


@pytest.fixture
def report(tmp_path):
    def written(model, *tolerance, **options):
        model.export(tmp_path / "report.html", *tolerance, **options)
        return Page(tmp_path / "report.html")

    return written


def test_it_holds_maxwells_m_within_its_error_the_force_and_the_exact_model(report, tmp_path):
    page = report(loops(0.05), 1e-6, currents=[10, 20])
    value, error = page.table("Conductors: L and M [nH]")["A"]["B"].split("±")
    assert abs(page.number(value) * 1e-9 - maxwell(0.05)) <= page.number(error) * 1e-9 + 1e-14
    pull = 200 * (maxwell(0.050001) - maxwell(0.049999)) / 2e-6
    assert page.number(page.table("Body")["B"]["Force along +z [N]"]) == pytest.approx(pull, 1e-5)
    assert page.table("Sections")["B"]["Section [mm]"] == "circle of radius 0.01 at (100, 50)"
    (tmp_path / "model.json").write_bytes(page.attachments["model.json"])
    assert ci.load(tmp_path / "model.json") == loops(0.05) and len(page.pictures) == 2


def test_names_stay_text_and_nothing_is_fetched(report):
    names = [*ODD_NAMES, "<script>alert(1)</script>", '"><img src=x onerror=y>', "$a^$", "&amp;"]
    model = stack(names)
    found = ci.scan(lambda **p: 1, {"<i>$^$": [1, 2]}, lambda one: {"<u>$^$": one})
    page = report(model, studies={names[-4]: found}, notes=[names[-3]])
    assert not page.tags & {"script", "i", "u", "link", "iframe"}
    assert all(re.match("data:|#part-", address) for address in page.addresses)
    assert "url(" not in page.source and "@import" not in page.source
    shown = [name.replace("\n", "\\n") for name in names]
    assert list(page.table("Conductors")) == shown and names[-4] in page.headings


@given(st.text(min_size=1))
def test_any_text_is_one_cell(text):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            seen.append(tag)

    seen = []
    Tags().feed(table([text], [[text]], text))
    assert seen == ["table", "caption", "thead", "tr", "th", "tbody", "tr", "th"]


@given(st.floats(1e-6, 1e6), st.floats(1e-9, 0.1))
def test_a_printed_value_and_its_error_cover_the_true_ones(value, relative):
    shown, error = map(
        Page.number, re.sub("<.*?>", "", measured(value, relative * value)).split("±")
    )
    assert error >= relative * value * (1 - 1e-12) and abs(shown - value) <= error / 2


def test_every_warning_is_there_with_the_assumptions_and_those_of_the_studies(report):
    disc = ci.Conductor("Disc", BOX(0, 0.05, 0, 0.001), solid=True, closed=True)
    coils = [
        ci.Conductor(name, BOX(0.02, 0.04, 0.01, z), 9) for name, z in (("P", 0.02), ("Q", 0.03))
    ]
    failing = ci.scan(loops, {"gap": [0.1], "radius": [-1, 0.1]}, mutual)
    model = ci.Model([disc, *coils], notes=["From a table."])
    text = report(model, resistivity=2e-8, studies={"Radii": failing}).section("Warnings")
    for said in (
        "From a table.",
        "overlap",
        "uniform",
        "2e-08",
        "Radii: 1 of the 2",
        "quasi-static",
    ):
        assert said in text


def test_each_kind_of_study_gets_its_plot_and_its_whole_table(report):
    from coaxind.meander import Ring

    model = stack(["A", "B"])
    circuit = ci.Circuit(model)
    circuit.connect("A", 1, 0)
    circuit.voltage_source("Source", 1, 0, 1.0)
    circuit.free("B", mass=1)
    studies = {
        "Pulse": circuit.transient(1e-3),
        "Modes": model.decay_modes(ports=["A"]),
        "Travel": model.sweep("B", [0, 0.1]),
        "Grid": ci.Meander(0.02).channels(Ring(0.008), 0.005),
        "Search": ci.optimize(lambda x: x, {"x": (-1, 2)}, abs),
        "Mine": ci.plots.plot_sections(model),
    }
    page = report(model, studies=studies, frequencies=[0, 1e3])
    assert page.headings[-7:] == ["Impedance", *studies] and len(page.pictures) == 10
    assert all(p[:4] == b"\x89PNG" or len(ElementTree.fromstring(p)) for p in page.pictures)
    assert page.number(page.table("frequency [Hz]")["0"]["R A [ohm]"]) == 1e-3
    assert "mass 1 kg" in page.section("Pulse")
    rows = np.loadtxt(io.BytesIO(page.attachments["Pulse.csv"]), delimiter=",", skiprows=1)
    assert np.array_equal(rows, studies["Pulse"].table()[1])


def test_cores_magnets_groups_and_wound_coils_are_described(report):
    curve = ci.BHCurve([100, 1000, 1e4], [0.5, 1.4, 1.8])
    coils = [
        ci.Conductor(n, BOX(0.012, 0.02, z, z + 0.01), 50, 2e-8) for n, z in (("P", 0), ("Q", 0.02))
    ]
    cores = [ci.Core("Rod", BOX(0, 0.01, 0, 0.03), curve)]
    page = report(
        ci.Model(coils + cores, [ci.Group("G", {"P": 1, "Q": -1})]), 1e-2, currents={"G": 2}
    )
    assert page.table("Circuits")["G"]["Members"] == "P, Q (reversed)"
    assert list(page.table("The B-H curve of Rod")["B [T]"].values())[-1] == "1.8"
    assert list(page.table("Body")) == ["P", "Q", "Rod"]
    magnet = ci.Core("Magnet", BOX(0, 0.01, 0, 0.01), 1.05, remanence=1.2)
    assert "Steady currents" in report(ci.Model([magnet]), 1e-2).headings

    helix = ci.Conductor.helix("H", (0.02, 0), (0.02, 0.01), 3, 5e-4).placed((0.1, 0, 0), (1, 0, 0))
    page = report(ci.Model([coils[0], helix]), 1e-2, currents=[1, 1])
    assert "(100, 0, 0) mm" in page.section("Inputs") and "Fx [N]" in page.table("Body")["H"]
    assert len(page.pictures) == 2  # one for each axis


def test_a_machine_is_summed_up_and_its_whole_matrix_attached(report, machine):
    page = report(ci.load(machine("d3d").path))
    lines = page.attachments["L.csv"].decode().splitlines()[1:]
    found = np.array([line.split(",")[1:53] for line in lines], float)
    assert found == pytest.approx(machine("d3d").matrix, rel=1e-4)


def test_without_matplotlib_it_says_so_and_has_the_numbers(report, monkeypatch):
    monkeypatch.setitem(__import__("sys").modules, "matplotlib", None)
    page = report(loops(0.1))
    assert "pip install matplotlib" in page.section("Drawing") and page.table("Coupling factors k")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("r.html", {"studies": [1]}, "by their titles"),
        ("r.html", {"studies": {"Mine": 1}}, '"Mine" cannot be 1'),
        ("r.html", {"bench": True}, "option of"),
        ("r.csv", {"studies": {}}, r"option of \.html"),
        ("r.html", {"currents": {"C": 1}}, '"C"'),
    ],
)
def test_a_wrong_request_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(ci.CoaxindError, match=message):
        loops(0.1).export(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_shell_writes_it(tmp_path, root, capsys):
    words = ["report", str(root / "examples" / "coils.csv"), "--resistivity", "1.7e-8"]
    assert main(words) == 2 and "-o report.html" in capsys.readouterr().err
    assert main([*words, "--frequency", "50", "-o", str(tmp_path / "r.html")]) == 0
    assert Page(tmp_path / "r.html").headings[-2:] == ["Inductances", "Impedance"]
