import json
import math
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
from export_models import ODD_NAMES, stack, two_coils_and_loops

SIX_SHAPES = Path(__file__).parent / "samples" / "six-shapes.imas.json"
S = ci.Section


def element(turns=1, **geometry):
    return {"turns_with_sign": turns, "geometry": geometry}


def box(r=1.0, width=0.1, height=0.1, turns=1):
    return element(turns, rectangle={"r": r, "z": 0, "width": width, "height": height})


@pytest.fixture
def load(tmp_path):
    def written_and_loaded(*coils, loops=()):
        machine = {"pf_active": {"coil": coils}, "pf_passive": {"loop": loops}}
        (tmp_path / "machine.json").write_text(json.dumps(machine))
        return ci.load(tmp_path / "machine.json")

    return written_and_loaded


def assert_same_region(section, corners):
    assert section.to_shapely().hausdorff_distance(S.polygon(corners).to_shapely()) < 1e-14


def test_all_six_geometry_types_give_their_regions_with_coils_first():
    model = ci.load(SIX_SHAPES)
    assert [c.turns for c in model.conductors] == [1, -2, 3, -4, 5, -6]
    assert [c.closed for c in model.conductors] == [False] * 4 + [True] * 2
    outline, rectangle, oblique, arcs, annulus, line = (c.sections[0] for c in model.conductors)
    assert_same_region(outline, [(1, 0), (1.2, 0), (1.2, 0.3)])
    assert_same_region(rectangle, [(1.9, 0.3), (2.1, 0.3), (2.1, 0.7), (1.9, 0.7)])
    assert_same_region(oblique, [(3, 0), (3.4, 0.3), (3.4, 0.5), (3, 0.2)])
    assert_same_region(line, [(6.04, -0.03), (6.34, 0.37), (6.26, 0.43), (5.96, 0.03)])
    assert annulus == S.circle(5, 0.1, 0.05, 0.02)
    assert arcs.area == pytest.approx(math.pi * 0.01 / 2, rel=1e-12)
    assert arcs.centroid == pytest.approx((4.1, -0.4 / (3 * math.pi)), rel=1e-7)


def test_the_old_oblique_is_centred_and_its_angles_get_a_warning(load):
    shape = {"r": 2, "z": 0, "length": 0.4, "thickness": 0.5, "alpha": 0, "beta": math.atan2(3, 4)}
    with pytest.warns(ci.CoaxindWarning, match='3.32.1.*"Old"'):
        model = load({"name": "Old", "element": [element(geometry_type=3, oblique=shape)]})
    corners = [(1.95, -0.2), (2.35, -0.2), (2.05, 0.2), (1.65, 0.2)]
    assert_same_region(model["Old"].sections[0], corners)


def arcs(points, radii):
    r, z = np.transpose(points).tolist()
    return element(arcs_of_circle={"r": r, "z": z, "curvature_radii": radii})


@pytest.mark.parametrize("direction", [1, -1])
def test_arcs_on_one_circle_are_a_round_wire(load, direction):
    points = [(1.1, 0), (1, 0.1), (0.9, 0), (1, -0.1)][::direction]
    [section] = load({"element": [arcs(points, [0.1] * 4)]}).conductors[0].sections
    assert (section.r, section.z, section.radius) == pytest.approx((1, 0, 0.1), abs=1e-14)


@pytest.mark.parametrize("bore", [0.05, 0.099])
def test_a_tube_drawn_as_arcs_has_the_inductance_of_the_annulus(load, bore):
    halves = [
        arcs(
            [(0.3, s * 0.1), (0.3, -s * 0.1), (0.3, -s * bore), (0.3, s * bore)], [0.1, 0, -bore, 0]
        )
        for s in (1, -1)
    ]
    drawn = load({"element": halves}).inductance(1e-9).matrix[0, 0]
    exact = ci.Model([ci.Conductor("Tube", S.circle(0.3, 0, 0.1, bore), 2)]).inductance(1e-9)
    assert drawn == pytest.approx(exact.matrix[0, 0], rel=3e-9, abs=0)


def test_repeated_and_missing_names_become_distinct_and_never_merge(load):
    named = [{"name": "A"}, {"name": "A"}, {"name": "A (2)"}, {"identifier": "B"}, {"name": " "}]
    model = load(*(item | {"element": [box(n + 1)]} for n, item in enumerate(named)))
    assert model.names == ["A", "A (3)", "A (2)", "B", "pf_active.coil[4]"]


def test_placeholders_of_zero_size_are_skipped_with_one_warning(load):
    unset = dict.fromkeys(("r", "z", "width", "height"), -9e40)
    placeholders = [
        {"name": "Zero", "element": [box(0, 0, 0)]},
        {"name": "Point", "element": [box(2, 0, 0)]},
        {"name": "Unset", "element": [element(geometry_type=-999999999, rectangle=unset)]},
        {"name": "Bare"},
    ]
    with pytest.warns(ci.CoaxindWarning, match='zero size: "Zero", "Point", "Unset", "Bare"'):
        assert load({"name": "Coil", "element": [box()]}, loops=placeholders).names == ["Coil"]


def test_resistance_is_preferred_and_an_unset_one_stays_unknown(load):
    model = load(
        {"name": "Coil", "element": [box(1)], "resistance": -9e40},
        loops=[
            {"name": "Both", "element": [box(2)], "resistance": 2e-3, "resistivity": 0.05},
            {"name": "Old", **box(3), "resistivity": 7e-7},
        ],
    )
    found = [(c.resistance, c.resistivity) for c in model.conductors]
    assert found == [(None, None), (2e-3, None), (None, 7e-7)]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (box(-1), "radius.*negative"),
        (box(0.01), "crosses the axis"),
        (box(2, 0, 0), "turns but no size"),
        (element(annulus={"r": 1, "z": 0, "radius_outer": -0.1}), '"radius_outer" is negative'),
        (element(geometry_type=7), "geometry_type.* is 7"),
        (element(geometry_type=1, **box()["geometry"]), 'values are under "rectangle"'),
        (element(outline={"r": [1, 2, 2], "z": [0, 0]}), "in pairs"),
        (arcs([(1, 0), (2, 0)], [0.1, 0]), "Arc 1"),
    ],
)
def test_a_bad_element_is_named(load, bad, message):
    with pytest.raises(
        ci.CoaxindError, match=rf'"PF" at .*coil\[0\]: element\[1\] "Top".*{message}'
    ):
        load({"name": "PF", "element": [box(), bad | {"name": "Top"}]})


@pytest.mark.filterwarnings("ignore:.*overlap")
@pytest.mark.parametrize("name", ["iter", "d3d"])
def test_real_machines_give_the_reference_matrix(machine, name):
    result = ci.load(machine(name).path).inductance(1e-5)
    np.testing.assert_allclose(result.matrix, machine(name).matrix, rtol=1e-5)


def checked_by_omas(path):
    import omas

    return omas.load_omas_json(str(path), consistency_check="strict", imas_version="3.41.0")


def test_omas_accepts_the_export_and_it_loads_back_with_the_same_inductances(tmp_path):
    holed = S.polygon([(7, 0), (8, 0), (8, 1), (7, 1)], [[(7.2, 0.2), (7.8, 0.3), (7.5, 0.8)]])
    coils = [ci.Conductor("Holed", holed, 7), ci.Conductor("Sheet", S.sheet((9, 0), (9.5, 1)))]
    model = ci.Model([*coils, *ci.load(SIX_SHAPES).conductors])
    model.export(tmp_path / "x.imas.json")
    ods, henries = checked_by_omas(tmp_path / "x.imas.json"), model.inductance().matrix
    assert np.array_equal(ods["em_coupling.mutual_active_active"], henries[:6, :6])
    assert np.array_equal(ods["em_coupling.mutual_passive_active"], henries[6:, :6])
    assert np.array_equal(ods["em_coupling.mutual_passive_passive"], henries[6:, 6:])
    assert "resistance" not in ods["pf_active.coil.0"]
    again = ci.load(tmp_path / "x.imas.json")
    assert [(c.name, c.resistance, c.closed) for c in again.conductors] == [
        (c.name, c.resistance, c.closed) for c in model.conductors
    ]
    np.testing.assert_allclose(again.inductance().matrix, henries, rtol=2e-4)


def test_version_4_has_coupling_matrices_and_keeps_odd_names(tmp_path):
    model = stack(ODD_NAMES)
    model.export(tmp_path / "x.imas.json", imas_version=4)
    [block] = json.loads((tmp_path / "x.imas.json").read_text())["em_coupling"]["coupling_matrix"]
    assert np.array_equal(block["data"], model.inductance().matrix)
    assert block["rows_uri"][0] == "#pf_active/coil(1)"
    assert ci.load(tmp_path / "x.imas.json").names == ODD_NAMES


def test_a_series_group_is_one_coil_and_a_parallel_group_is_a_circuit(tmp_path):
    model, members = two_coils_and_loops(), {"Drive": 1, "Pickup": -1}
    ci.Model(model.conductors, [ci.Group("Both", members)]).export(tmp_path / "x.imas.json")
    ods, signs = checked_by_omas(tmp_path / "x.imas.json"), np.array([1, -1])
    assert list(ods["pf_active.coil.0.element.:.turns_with_sign"]) == [100, 40]
    assert ods["pf_active.coil.0.resistance"] == pytest.approx(1.1)
    exact = signs @ model.inductance().matrix[:2, :2] @ signs
    assert ods["em_coupling.mutual_active_active"].item() == pytest.approx(exact)
    parallel = ci.Group("Both", members, parallel=True)
    ci.Model(model.conductors, [parallel]).export(tmp_path / "x.imas.json")
    connections = checked_by_omas(tmp_path / "x.imas.json")["pf_active.circuit.0.connections"]
    assert connections.tolist() == [[1, 0, 1, 0, 0, 1], [0, 1, 0, 1, 1, 0]]


def test_a_closed_solid_becomes_passive_loops_with_its_impedance(tmp_path):
    drive = two_coils_and_loops().conductors[0]
    ring = ci.Conductor("Ring", S.rectangle(0.13, 0.14, 0, 0.01), 1, 2e-8, True, closed=True)
    model = ci.Model([drive, ring])
    model.export(tmp_path / "x.imas.json", frequency=500)
    assert (
        "Ring 1"
        not in json.loads((tmp_path / "x.imas.json").read_text())["em_coupling"]["ids_properties"][
            "comment"
        ]
    )
    rings = ci.load(tmp_path / "x.imas.json")
    assert len(rings.names) > 4
    np.testing.assert_allclose(rings.impedance([500]).real, model.impedance([500]).real, 1e-2)
