"""FEMM's problems, read and written."""

import math
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.constants import MU0
from coaxind.parts.resistance import resistance

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")

S = ci.Section
SENSOR = Path(__file__).parent / "samples" / "sensor.fem"  # drawn and saved by xfemm
BROOKS = 1.5 * 1.699378210944e-6  # H, for r 1…2 m, z 0…1 m and one turn
# A Brooks coil of 100 turns, and a ring of "Other" above it, in a sphere of air.
PROBLEM = """[Format] = 4.0
[Frequency] = 0
[LengthUnits] = meters
[ProblemType] = axisymmetric
[PointProps] = 1
<BeginPoint>
<PointName> = "Wire"
<I_re> = 5
<EndPoint>
[BdryProps] = 1
<BeginBdry>
<BdryName> = "Rim"
<BdryType> = 0
<EndBdry>
[BlockProps] = 3
<BeginBlock>
<BlockName> = "Air"
<EndBlock>
<BeginBlock>
<BlockName> = "Copper"
<Sigma> = 58
<EndBlock>
<BeginBlock>
<BlockName> = "Other"
<EndBlock>
[CircuitProps] = 1
<BeginCircuit>
<CircuitName> = "Coil"
<TotalAmps_re> = 3
<CircuitType> = 1
<EndCircuit>
[NumPoints] = 8
1 0 0 0
2 0 0 0
2 1 0 0
1 1 0 0
0 -200 0 0
0 200 0 0
1 2 0 0
2 2 0 0
[NumSegments] = 5
0 1 -1 0 0 0
1 2 -1 0 0 0
2 3 -1 0 0 0
3 0 -1 0 0 0
4 5 -1 0 0 0
[NumArcSegments] = 3
4 5 180 1 1 0 0
6 7 180 5 0 0 0
7 6 180 5 0 0 0
[NumHoles] = 0
[NumBlockLabels] = 3
1.5 0.5 2 -1 1 0 0 100 0
1.5 2 3 -1 0 0 0 1 0
50 0 1 -1 0 0 0 1 0
"""
OTHER, RING, COIL = '"Other"', "1.5 2 3 -1 0 0 0 1 0", "-1 1 0 0 100 0"
STEEL = "\n<BHPoints> = 4\n0 0\n0.5 100\n1 300\n1.5 700"


@pytest.fixture
def load(tmp_path):
    def changed_and_loaded(changes=None):
        text = PROBLEM
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, old + new if new[0] == "\n" else new)
        (tmp_path / "problem.fem").write_text(text)
        return ci.load(tmp_path / "problem.fem")

    return changed_and_loaded


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("meters", 1), ("centimeters", 0.01), ("millimeters", 1e-3), ("inches", 0.0254)]
    + [("mils", 2.54e-5), ("microns", 1e-6)],
)
def test_a_brooks_coil_has_its_inductance_in_every_unit(load, unit, metres):
    model = load({"meters": unit})
    assert model.names == ["Coil"]
    assert model.inductance(1e-7).matrix.item() == pytest.approx(1e4 * BROOKS * metres, rel=1e-7)
    assert resistance(model["Coil"]) == pytest.approx(1e4 * 3 * math.pi / (58e6 * metres))


@pytest.mark.parametrize("degrees", [1e-300, 1e-100, 1e-14, 1e-7, 1e-6, 1e-5])
def test_an_arc_that_hardly_turns_is_as_good_as_its_chord(load, degrees):
    arcs = {"[NumArcSegments] = 3": f"[NumArcSegments] = 4\n2 3 {degrees} 1 0 0 0"}
    model = load({"[NumSegments] = 5": "[NumSegments] = 4", "2 3 -1 0 0 0\n3": "3", **arcs})
    assert model.inductance(1e-7).matrix.item() == pytest.approx(1e4 * BROOKS, rel=1e-7)


@pytest.mark.parametrize(
    ("kind", "area", "strand"),
    [(3, 7 * math.pi, 2e-3), (4, 7 * math.pi, 2e-3 * 7**0.5), (5, 7 * math.pi, 2e-3), (6, 4, None)],
)
def test_each_type_of_wire_has_the_resistance_of_its_length(load, kind, area, strand):
    coil = load({'"Copper"': f"\n<LamType> = {kind}\n<NStrands> = 7\n<WireD> = 2"})["Coil"]
    assert resistance(coil) == pytest.approx(100 * 3 * math.pi / (58 * area))
    assert coil.strand_diameter == pytest.approx(strand)


def test_a_ring_is_a_closed_solid_a_core_or_a_magnet_by_its_material(load):
    ring = load({OTHER: "\n<Sigma> = 25"})["Other"]
    assert (ring.solid, ring.closed, ring.resistivity) == (True, True, pytest.approx(4e-8))
    assert ring.sections[0].bounds == pytest.approx((1, 2, 1.5, 2.5))
    assert ring.sections[0].area == pytest.approx(math.pi / 4, rel=1e-14)
    stack = "\n<Mu_x> = 1001\n<Mu_y> = 1001\n<Sigma> = 2\n<d_lam> = 0.3\n<LamFill> = 0.9"
    core = load({OTHER: stack})["Other"]
    assert (core.permeability, core.resistivity) == (pytest.approx(901), None)
    magnet = "\n<Mu_x> = 1.1\n<Mu_y> = 1.1\n<H_c> = 9e5"
    inward = load({OTHER: magnet, RING: "1.5 2 3 -1 0 180 0 1 0"})["Other"]
    assert inward.remanence == (pytest.approx(-1.1 * MU0 * 9e5), 0)


def test_a_magnet_whose_curve_is_straight_has_the_remanence_at_its_end(load):
    magnet = load({OTHER: "\n<H_c> = 9e5\n<BHPoints> = 3\n0 0\n0.6 4.5e5\n1.2 9e5"})["Other"]
    assert (magnet.permeability, *magnet.remanence) == pytest.approx((1.2 / (MU0 * 9e5), 1.2, 0))


def test_an_exterior_region_and_its_periodic_boundary_are_endless_air(load):
    kelvin = {
        "<BdryType> = 0": "<BdryType> = 4",
        "0 -200 0 0\n0 200": "0 -4 0 0\n0 4",
        "Points] = 8": "Points] = 10",
        "2 2 0 0": "\n0 5 0 0\n0 7 0 0",
        "NumSegments] = 5": "NumSegments] = 6\n8 9 -1 0 0 0",
        "ArcSegments] = 3": "ArcSegments] = 4\n8 9 180 1 1 0 0",
        "Labels] = 3": "Labels] = 4\n0.5 6 1 -1 0 0 0 1 1",
        "50 0 1": "3 0 1",
    }
    assert load(kelvin) == load()


def test_a_curve_keeps_its_points_and_the_files_current_is_named(load):
    with pytest.warns(ci.CoaxindWarning) as given:
        core = load({OTHER: STEEL})["Other"]
    assert core.permeability == ci.BHCurve([100, 300, 700], [0.5, 1, 1.5])
    assert ["spline" in str(given[0].message), '"Coil" = 3 A' in str(given[1].message)] == [
        True
    ] * 2


def test_regions_of_a_circuit_are_in_series_or_share_its_current(load):
    series = load({RING: "1.5 2 2 -1 1 0 0 -30 0"})["Coil"]
    assert series.turns == (100, -30) and not series.solid
    parallel = load({RING: "1.5 2 2 -1 1 0 0 1 0", "<CircuitType> = 1": "<CircuitType> = 0"})[
        "Coil"
    ]
    assert (parallel.turns, parallel.solid, len(parallel.sections)) == (1, True, 2)


def test_a_default_label_fills_the_regions_that_have_none(load):
    unlabelled = {"Labels] = 3": "Labels] = 2", f"{RING}\n": " "}
    with pytest.raises(
        ci.CoaxindError, match=r"around r = 1\.5 m, z = 1\.99\d* m|z = 2.* no block"
    ):
        load(unlabelled)
    assert load(unlabelled | {"50 0 1 -1 0 0 0 1 0": "50 0 1 -1 0 0 0 1 2"}).names == ["Coil"]


def test_the_shells_of_an_open_boundary_are_air_and_an_arc_keeps_its_area():
    model = ci.load(SENSOR)
    assert [body.name for body in model.bodies] == ["Drive", "Sense", "Magnet", "Ferrite"]
    assert model["Ferrite"].sections[0].area == pytest.approx(
        1.5e-4 + math.pi * 0.006**2 / 4, 1e-12
    )


def test_a_problem_with_a_core_and_a_magnet_has_the_flux_that_femm_finds():
    """The figures are xfemm's on 58,000 nodes, without its term for the field between wires."""
    flux = ci.load(SENSOR).flux_linkage({"Drive": 2})
    assert flux == pytest.approx([0.0252464, -0.00393534], rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"axisymmetric": "planar"}, "planar problem.*Axisymmetric"),
        ({"[Format] = 4.0": "[Format] = 1"}, "format 1"),
        ({"meters": "cubits"}, "cubits"),
        ({"[Frequency] = 0": '\n[PrevSoln] = "dc.ans"'}, "previous solution"),
        ({'"Rim"': "\n<A_1> = 0.1"}, '"Rim" applies a field'),
        ({"<BdryType> = 0": "<BdryType> = 4"}, '"Rim" repeats the model'),
        ({"<BdryType> = 0": "<BdryType> = 1"}, '"Rim" stands for a conductor'),
        ({"0 1 -1 0 0 0\n": "0 1 -1 1 0 0\n"}, '"Rim" lies inside'),
        ({"2 2 0 0": "2 2 1 0"}, '"Wire" sets a current'),
        ({OTHER: "\n<Mu_x> = 50"}, '"Other" in line 55.*differs along r and z'),
        ({OTHER: "\n<H_c> = 5e4" + STEEL}, "magnet with a B-H curve"),
        ({OTHER: "\n<H_c> = 9e5", RING: RING + ' "theta+90"'}, 'formula "theta\\+90"'),
        ({OTHER: "\n<Sigma> = 1", RING: RING[:-1] + "1"}, "exterior region"),
        ({'"Copper"': "\n<Mu_x> = 9\n<Mu_y> = 9"}, '"Copper".* magnetic and carries'),
        ({RING: "1.6 0.5 3 -1 0 0 0 1 0"}, "lie in one region"),
        ({RING: "900 0 3 -1 0 0 0 1 0"}, "no closed region"),
        ({RING: "1.5 2 9 -1 0 0 0 1 0"}, "Line 54 names a material"),
        ({"Labels] = 3": "Labels] = 4"}, "cut short"),
        ({"Points] = 8": "Points] = 1e9"}, "limit is 50,000"),
        ({"2 1 0 0": "2 1,0 0 0"}, '"1,0" where a number'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_modelled_is_refused_by_name(load, changes, message):
    with pytest.raises(ci.CoaxindError, match=message):
        load(changes)


def test_half_a_model_is_refused(tmp_path):
    half = PROBLEM[: PROBLEM.index("[NumPoints]")] + (
        "[NumPoints] = 7\n0 0\n1 0\n2 0\n90 0\n0 90\n1 1\n2 1\n[NumSegments] = 8\n"
        + "".join(f"{a} {b} -1 0\n" for a, b in ("01", "12", "23", "34", "40", "15", "56", "62"))
        + f"[NumBlockLabels] = 2\n1.5 0.5 2 {COIL}\n9 9 1 -1 0 0 0 1 0\n"
    )
    (tmp_path / "half.fem").write_text(half)
    with pytest.raises(ci.CoaxindError, match="plane of symmetry"):
        ci.load(tmp_path / "half.fem")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"0 -200": "0 -9", "0 200": "0 9", "50 0": "5 0"}, "may differ by up to about 1 %"),
        ({"[Frequency] = 0": "[Frequency] = 50"}, "at 50 Hz"),
        ({OTHER: "\n<J_re> = 2"}, r"drives with 1\.5708e\+06 A"),
        ({"Holes] = 0": "Holes] = 1\n1.5 2 0", "Labels] = 3": "Labels] = 2", RING: " "}, "No Mesh"),
        ({'"Copper"': "\n<LamType> = 3\n<NStrands> = 1\n<WireD> = 200"}, "fills 3.14 times"),
        ({RING: "1.5 2 3 -1 1 0 0 0 0"}, "0 turns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_makes_femm_differ_is_warned_of(load, changes, message):
    with pytest.warns(ci.CoaxindWarning, match=message):
        assert len(load(changes).notes) == 1


def written_and_read(model, **options):
    with tempfile.TemporaryDirectory() as folder:
        model.export(Path(folder, "x.fem"), **options)
        return ci.load(Path(folder, "x.fem")), Path(folder, "x.fem").read_text("utf-8")


def assert_same_regions(found, body):
    for mine, theirs in zip(found.sections, body.sections, strict=True):
        assert mine.to_shapely().symmetric_difference(theirs.to_shapely()).area < 1e-7 * mine.area


def test_a_written_model_comes_back_with_its_bodies():
    wires = [S.circle(0.035, 0.03 + 0.004 * n, 0.002, 0.001 * (n == 1)) for n in range(3)]
    pot = S.polygon(
        [(0, -0.03), (0.04, -0.03), (0.04, 0.02), (0, 0.02)],
        [[(0.02, -0.015), (0.035, -0.015), (0.035, 0.015), (0.02, 0.015)]],
    )
    model = ci.Model(
        [
            ci.Conductor("Coil", S.rectangle(0.02, 0.03, -0.015, 0.01), -400, 1.7e-8, fill=0.6),
            ci.Conductor("Tube", wires, [1, 1, 1], 1.7e-8, solid=True),
            ci.Conductor("Disc", S.rectangle(0, 0.03, 0.05, 0.051), 1, 3e-8, True, closed=True),
            ci.Core("Pot", pot, 2000, 1e-6),
            ci.Core("Magnet", S.rectangle(0.04, 0.05, -0.01, 0), 1.05, remanence=(0.6, -0.8)),
        ]
    )
    again, text = written_and_read(model, currents={"Tube": 7}, notes=['A "note".'])
    assert "<TotalAmps_re> = 7.0" in text and "A 'note'." in text
    for found, body in zip(again.bodies, model.bodies, strict=True):
        assert_same_regions(found, body)
        if isinstance(body, ci.Core):
            assert (found.name, found.permeability) == (body.name, body.permeability)
            assert (*found.remanence, found.resistivity) == pytest.approx(
                (*body.remanence, body.resistivity)
            )
        else:
            assert (found.name, found.turns, found.solid) == (body.name, body.turns, body.solid)
            assert resistance(found) == pytest.approx(resistance(body), rel=1e-7)


def test_series_groups_strands_and_fractions_of_a_turn_survive():
    litz = ci.Conductor("A", S.rectangle(1, 1.01, 0, 0.01), 12.5, 2e-8, strand_diameter=1e-4)
    model = ci.Model([litz, replace(litz.moved(0.1), name="B")], [ci.Group("G", {"A": 1, "B": -1})])
    with pytest.warns(ci.CoaxindWarning, match="Divide its flux linkage by 2"):
        [coil] = written_and_read(model)[0].conductors
    assert (coil.name, coil.turns, coil.strand_diameter) == ("G x2", (25, -25), 1e-4)
    assert resistance(coil) == pytest.approx(4 * 2 * resistance(litz))


def test_a_written_curve_follows_ours_past_its_end():
    curve = ci.BHCurve([100, 300, 1000, 10_000], [0.5, 1.1, 1.45, 1.8])
    model = ci.Model([ci.Core("Rod", S.rectangle(0, 1, 0, 1), curve)])
    with pytest.warns(ci.CoaxindWarning, match="spline strays"):  # at the very first millitesla
        table = written_and_read(model)[0]["Rod"].permeability
    assert table.b[-1] > 3
    density = np.linspace(0, 20, 200_001)
    ours = np.interp(table.h, curve.field_strength(density)[0], density)
    np.testing.assert_allclose(table.b, ours, rtol=1e-3)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (ci.Conductor("B", S.rectangle(1.5, 3, 0, 1), 2), '"A" overlaps "B"'),
        (ci.Conductor("B", S.sheet((3, 0), (3, 1)), 2), '"B", a sheet with no thickness'),
        (ci.Conductor("B", S.circle(3, 0, 0.1), 2).placed((0.1, 0, 0)), '"B" is 100 mm from'),
    ],
    ids=["overlap", "sheet", "aside"],
)
def test_what_femm_cannot_hold_is_refused_by_name(other, message):
    with pytest.raises(ci.CoaxindError, match=message):
        written_and_read(ci.Model([ci.Conductor("A", S.rectangle(1, 2, 0, 1), 5), other]))


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=9, unique=True),
    st.floats(1e-5, 10),
    st.floats(-1, 1),
)
def test_any_tiles_that_touch_come_back(tiles, size, lean):
    def tile(i, j):
        corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        return S.polygon([(size * r, size * (z + lean * r)) for r, z in corners])

    model = ci.Model(ci.Conductor(f"{i} {j}", tile(i, j), 2 + i) for i, j in tiles)
    again = written_and_read(model)[0]
    assert [(c.name, c.turns) for c in again.conductors] == [(f"{i} {j}", 2 + i) for i, j in tiles]
    for found, body in zip(again.conductors, model.conductors, strict=True):
        assert_same_regions(found, body)


@given(st.randoms(use_true_random=True))
def test_a_garbled_problem_gives_a_model_or_a_coaxind_error(random):
    words = PROBLEM.replace(OTHER, OTHER + STEEL).replace("\n", " \n ").split(" ")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", ci.CoaxindWarning)
        for _ in range(8):
            garbled = list(words)
            for _ in range(2):
                other = random.choice(["0", "-1", "2", "7", "1e-300", "1e29", "nan", "", "359.99"])
                garbled[random.randrange(len(words))] = other
            Path(folder, "x.fem").write_text(" ".join(garbled))
            try:
                assert ci.load(Path(folder, "x.fem")).bodies
            except ci.CoaxindError as error:
                assert "x.fem" in str(error)
